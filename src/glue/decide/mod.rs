//! Counts the shortlisted settings exactly, and picks the winner on those integers alone.
//!
//! `count` has the engine count the words of every setting. `choose` takes one setting for each user.

mod choose;
mod count;

use std::collections::BTreeMap;

use self::choose::Counted;
use super::cost::admit_solving;
use super::task::{Shortlist, Task, TaskShortlist};
use super::windows::Powers;
use crate::certificate::{Base, Certificate};
use crate::engine::{Engine, FloatPoly};
use crate::error::Result;

/// The best code of several tasks.
pub struct Winner {
    /// The index of its task.
    pub task: usize,
    pub code: Counted,
}

/// For each shortlist, in ascending order of n, its best code; `None` if some user is left no word.
pub fn decide(
    engine: &Engine,
    task: &Task,
    shortlists: &[Shortlist],
) -> Result<Vec<Option<Counted>>> {
    let all_sizes = count::sizes(engine, task, shortlists)?;
    let mut codes = Vec::new();
    for (list, sizes) in shortlists.iter().zip(&all_sizes) {
        codes.push(choose::best(task, list, sizes));
    }
    Ok(codes)
}

/// The best code of all shortlists. Ties go to the earlier task.
pub fn winner(
    engine: &Engine,
    tasks: &[Task],
    shortlists: Vec<TaskShortlist>,
) -> Result<Option<Winner>> {
    let mut by_task = BTreeMap::<usize, Vec<Shortlist>>::new();
    for TaskShortlist { task, list } in shortlists {
        by_task.entry(task).or_default().push(list);
    }
    let mut winner: Option<Winner> = None;
    for (task, lists) in by_task {
        for code in decide(engine, &tasks[task], &lists)?.into_iter().flatten() {
            if winner.as_ref().is_none_or(|best| code.beats(&best.code)) {
                winner = Some(Winner { task, code });
            }
        }
    }
    Ok(winner)
}

/// The best gluing of a task at one n, if it gains.
///
/// `sure_gain` is a gain that it surely reaches, or 0. A higher one leaves far fewer windows to compare.
pub fn certify(
    engine: &Engine,
    base: &Base,
    task: &Task,
    n: usize,
    sure_gain: f64,
) -> Result<Option<Certificate>> {
    admit_solving(engine, &[(task, n)])?;
    let mut powers = Powers::new(task, FloatPoly::FINE);
    let Some(optimum) = powers.solve_at(engine, task, n, sure_gain.max(0.0))? else {
        return Ok(None);
    };
    let best = decide(engine, task, &[optimum.shortlist(task)])?.pop();
    let gaining = best.flatten().filter(|code| code.gains(task));
    Ok(gaining.map(|code| code.into_certificate(base.clone(), task)))
}
