//! Finds seeds: short uniquely decodable codes. `docs/internals/search.md` describes the method.
//!
//! A search is run in *rounds*, one for each call of `Search::run`. In a round every thread searches
//! alone, and the threads share only the limits in `budget` and the seeds reported in `finds`. The
//! *volume* of a code is the product of its users' sizes, which a search tries to make large.
//!
//! The folders are the stages of a search, and each uses only those before it:
//!
//! 1. `tables` says which words may share a user, given the other users.
//! 2. `moves` changes a code with the help of those tables.
//! 3. `starts` builds the codes that moves begin from.
//! 4. `runs` joins a start to some moves, and decides which run to make next.

mod budget;
mod finds;
mod moves;
mod runs;
mod settings;
mod starts;
mod tables;
#[cfg(test)]
mod tests;
mod users;

use std::sync::Barrier;

use fastrand::Rng;
use parking_lot::Mutex;
use rayon::{BroadcastContext, ThreadBuilder, ThreadPoolBuilder};

use self::budget::RoundBudget;
use self::finds::{Finds, OnFind, Reported};
use self::runs::Experience;
pub use self::settings::{SearchLimits, SearchSettings, Strategy};
use self::tables::colliding_pairs;
use self::users::{from_code, pad, volume};
use crate::code::Code;
use crate::error::{Error, Result};

/// Where a search stands, after all its rounds so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchStatus {
    /// The first seed found with the greatest product of sizes.
    pub best: Option<Code>,
    /// When no seed of the given sizes was found, the fewest colliding pairs of sums seen.
    pub nearest: Option<u64>,
    /// The moves tried, by all threads together.
    pub steps: u64,
    /// The inequivalent seeds reported.
    pub classes: u64,
}

/// A search for uniquely decodable codes, which runs in rounds and keeps what it has learnt
/// from one to the next. Between rounds it holds no threads and no large tables.
pub struct Search {
    settings: SearchSettings,
    reported: Mutex<Reported>,
    /// One for each thread.
    experiences: Vec<Experience>,
    rng: Rng,
    steps: u64,
}

impl Search {
    /// A search that knows no code yet. Settings that are malformed or past a limit are refused.
    pub fn new(settings: SearchSettings) -> Result<Self> {
        settings.validate()?;
        let mut rng = Rng::with_seed(settings.rng_seed);
        let experiences = (0..settings.thread_count())
            .map(|_| Experience::new(&settings, rng.fork()))
            .collect();
        Ok(Self {
            settings,
            reported: Mutex::default(),
            experiences,
            rng,
            steps: 0,
        })
    }

    /// An estimate of the memory that a round needs.
    pub fn bytes(&self) -> f64 {
        self.settings.bytes()
    }

    /// Gives later rounds a seed to build on. It may have any number of users, and any dimension
    /// up to that of the search. One that is not uniquely decodable is refused.
    pub fn add_start(&mut self, start: &Code) -> Result<()> {
        self.settings.validate_start(start)?;
        let users = from_code(start);
        for experience in &mut self.experiences {
            experience.add_start(&users);
        }
        Ok(())
    }

    /// Searches for one more round. On one thread, rounds limited by steps alone are repeatable.
    ///
    /// `on_find` gets one verified seed of each class that no round has reported yet, as it is met
    /// and never two at a time; its error ends the round. With sizes, the users are in the order
    /// asked. Without, it gets the canonical forms of the seeds within the slack of the best so far.
    pub fn run(&mut self, limits: &SearchLimits, on_find: OnFind) -> Result<SearchStatus> {
        let budget = RoundBudget::new(limits);
        let finds = Finds {
            settings: &self.settings,
            budget: &budget,
            on_find,
            reported: &self.reported,
        };
        if finds.is_closed(&self.reported.lock()) {
            budget.end();
        }
        self.steps += run_threads(&mut self.experiences, &finds)?;
        let nearest = nearest_miss(&self.experiences, &finds, &mut self.rng);

        let reported = self.reported.get_mut();
        if let Some(error) = reported.error.take() {
            return Err(error);
        }
        Ok(SearchStatus {
            best: reported.best.clone(),
            nearest,
            steps: self.steps,
            classes: reported.classes,
        })
    }
}

/// Runs a thread for each `Experience` until the budget ends, and returns the steps that they took.
///
/// The threads form a pool of their own. The check of a seed is parallel, and from a plain thread it
/// would run on the global pool, which has no threads in a process that has been forked.
fn run_threads(experiences: &mut [Experience], finds: &Finds) -> Result<u64> {
    let threads = experiences.len();
    let experiences: Vec<_> = experiences.iter_mut().map(Mutex::new).collect();
    // A thread that helped with a check before it began could begin in the middle of that check,
    // which would then have to wait for the whole round.
    let all_begun = Barrier::new(threads);
    let work = |thread: BroadcastContext| {
        all_begun.wait();
        runs::work(&mut experiences[thread.index()].lock(), finds)
    };

    let steps = ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_scoped(ThreadBuilder::run, |pool| pool.broadcast(work))
        .map_err(|error| Error::limit(format!("cannot start {threads} threads: {error}")))?;
    Ok(steps.iter().sum())
}

/// If sizes were asked for and not found, the fewest colliding pairs in a code of those sizes.
///
/// Only walks hold such codes, and large sizes get no walk. So the largest uniquely decodable code
/// met is completed at random too, and reported if by luck nothing collides.
fn nearest_miss(experiences: &[Experience], finds: &Finds, rng: &mut Rng) -> Option<u64> {
    let mut sizes = finds.settings.sizes.clone()?;
    if finds.best_volume() > 0 {
        return None;
    }
    sizes.sort_unstable();
    let largest = experiences.iter().map(Experience::largest);
    let mut users = largest.max_by_key(|users| volume(users))?.to_vec();
    for (user, size) in users.iter_mut().zip(sizes) {
        pad(user, size, finds.settings.dimension, rng);
    }
    let pairs = colliding_pairs(&users);
    if pairs == 0 {
        finds.offer(&users);
        return None;
    }
    let in_walks = experiences.iter().map(|each| each.fewest_collisions);
    Some(in_walks.fold(pairs, u64::min))
}
