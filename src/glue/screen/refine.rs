//! Solves the survivors of a scan again, in double precision and with long tails.

use rayon::prelude::*;

use super::leader::announce;
use super::scan::Survivor;
use crate::engine::{Engine, Event, FloatPoly};
use crate::error::Result;
use crate::glue::cost::admit_solving;
use crate::glue::keeper::Keeper;
use crate::glue::task::Task;
use crate::glue::windows::{Optimum, Powers};

/// A task and an n that the floats cannot rule out.
pub struct Contender {
    /// The index of the task in its screen.
    pub task: usize,
    pub optimum: Optimum,
}

/// The survivors that may still reach the gain `to_beat`, in order of task and n.
pub fn refine(
    engine: &Engine,
    keeper: Option<&Keeper>,
    tasks: &[Task],
    mut survivors: Vec<Survivor>,
    to_beat: f64,
) -> Result<Vec<Contender>> {
    survivors.sort_unstable_by_key(|survivor| (survivor.task, survivor.n));
    let by_task: Vec<&[Survivor]> = survivors.chunk_by(|a, b| a.task == b.task).collect();
    let mut at_last_n = Vec::new();
    for last in by_task.iter().filter_map(|own| own.last()) {
        at_last_n.push((&tasks[last.task], last.n));
    }
    admit_solving(engine, &at_last_n)?;

    engine.report(Event::Stage("refining"));
    let refiner = Refiner {
        engine,
        keeper,
        tasks,
        to_beat,
        share_of_stage: 1.0 / survivors.len() as f64,
    };
    let refined: Result<Vec<_>> = by_task.par_iter().map(|own| refiner.of_task(own)).collect();
    engine.stop.check()?;
    Ok(refined?.into_iter().flatten().collect())
}

/// What the threads share, each of which refines one task at a time.
struct Refiner<'a> {
    engine: &'a Engine,
    keeper: Option<&'a Keeper>,
    tasks: &'a [Task],
    to_beat: f64,
    /// That of each survivor.
    share_of_stage: f64,
}

impl Refiner<'_> {
    /// Solves the survivors of one task, which ascend in n.
    fn of_task(&self, survivors: &[Survivor]) -> Result<Vec<Contender>> {
        let index = survivors[0].task;
        let task = &self.tasks[index];
        let mut powers = Powers::new(task, FloatPoly::FINE);
        let mut to_beat = self.to_beat;
        let mut contenders: Vec<Contender> = Vec::new();
        for survivor in survivors {
            self.engine.stop.check()?;
            if let Some(optimum) = powers.solve_at(self.engine, task, survivor.n, to_beat)? {
                to_beat = to_beat.max(optimum.least_gain());
                announce(self.keeper, task, optimum.n, optimum.least_gain());
                contenders.retain(|earlier| earlier.optimum.may_reach(to_beat));
                contenders.push(Contender {
                    task: index,
                    optimum,
                });
            }
            self.engine.report(Event::Advanced(self.share_of_stage));
        }
        Ok(contenders)
    }
}
