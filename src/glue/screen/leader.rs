//! Tells the keeper of a task and an n that lead the screen.

use crate::glue::decide::certify;
use crate::glue::keeper::Keeper;
use crate::glue::task::Task;

/// Tells the keeper, if there is one, that a task surely reaches a gain at n.
pub fn announce(keeper: Option<&Keeper>, task: &Task, n: usize, gain: f64) {
    let Some(keeper) = keeper else {
        return;
    };
    // The gain of any other task may be over a larger seed than the base.
    if task.is_linear() {
        keeper.offer(gain, || {
            let task = task.clone();
            Box::new(move |engine, base| certify(engine, base, &task, n, gain))
        });
    }
}
