//! Finds seeds. `docs/search.md` describes the method.

mod anneal;
mod budget;
mod climb;
mod conflicts;
mod crowding;
mod differences;
mod finds;
mod graph;
mod lean;
mod options;
mod runs;
mod schedule;
mod sizes;
mod starts;
mod symmetry;
#[cfg(test)]
mod tests;
mod walk;
mod worker;

use std::num::NonZero;
use std::thread;

use fastrand::Rng;

use self::budget::Budget;
use self::finds::Finds;
pub use self::options::{Options, Strategy};
use crate::code::Code;
use crate::error::{Error, Result};

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The first seed found with the greatest product of sizes.
    pub best: Option<Code>,
    /// When no seed of the given sizes was found, the fewest colliding pairs of sums seen.
    pub nearest: Option<u64>,
    /// The moves tried, by all threads together.
    pub steps: u64,
    /// The inequivalent seeds reported.
    pub classes: u64,
}

/// Searches for uniquely decodable codes.
///
/// `on_find` gets one verified seed of each class, as it is met and never two at a time; its error
/// ends the search. With sizes, the users are in the order asked. Without, it gets the seeds at or
/// just under the best sum rate so far. One thread with a limit on steps alone is repeatable.
pub fn search(
    options: &Options,
    on_find: &(dyn Fn(&Code) -> Result<()> + Sync),
) -> Result<Outcome> {
    options.validate()?;
    options.check_starts()?;
    let threads = match options.threads {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        threads => threads,
    };
    let budget = Budget::new(options.time, options.steps).heeding(options.stop.clone());
    let finds = Finds::new(options, &budget, on_find);
    let mut rng = Rng::with_seed(options.rng_seed);
    let mut efforts = thread::scope(|scope| {
        let spawn = |_| {
            let (rng, budget, finds) = (rng.fork(), &budget, &finds);
            let work = move || worker::run(options, finds, rng, budget.meter());
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(|error| {
                    budget.stop();
                    Error::limit(format!("cannot start {threads} threads: {error}"))
                })
        };
        let handles = (0..threads).map(spawn).collect::<Result<Vec<_>>>()?;
        let joined = handles.into_iter().map(|handle| handle.join());
        Ok(joined
            .map(|effort| effort.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect::<Vec<_>>())
    })?;
    let steps = efforts.iter().map(|effort| effort.steps).sum();
    let mut nearest = None;
    if let Some(sizes) = options.sizes.as_ref().filter(|_| finds.best_volume() == 0) {
        // Climbs hold no code of the full sizes, so the largest of theirs is completed at random.
        efforts.sort_by_key(|effort| std::cmp::Reverse(differences::volume(&effort.largest)));
        let pad = |(user, &size): (&differences::User, _)| {
            walk::padded(user.clone(), size, options.dimension, &mut rng)
        };
        let completed: Vec<_> = efforts[0].largest.iter().zip(sizes).map(pad).collect();
        match differences::colliding_pairs(&completed) {
            0 => finds.offer(&completed),
            pairs => {
                nearest = Some(
                    efforts
                        .iter()
                        .map(|effort| effort.fewest)
                        .fold(pairs, u64::min),
                )
            }
        }
    }
    let tally = finds.into_tally();
    tally.error.map_or(
        Ok(Outcome {
            best: tally.best,
            nearest,
            steps,
            classes: tally.classes,
        }),
        Err,
    )
}
