//! From nothing to the best certificate that can be found. `docs/internals/hunt.md` describes the method.
//!
//! A hunt takes turns at three things: `seeking` seeds, `gluing` new classes cheaply, and gluing
//! the leaders thoroughly. All that it learns goes into a `folder`, which other runs may share.
//! That holds the `best` certificate, and a journal of `line`s from which each run builds the same
//! `ledger` of `class`es. `promise` guesses what a seed will gain, and `run` shares out the time.

mod best;
mod class;
mod folder;
mod gluing;
mod ledger;
mod line;
mod promise;
mod run;
mod seeking;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

pub use best::FILE as BEST_FILE;
pub use class::Rate;
pub use run::hunt;

use crate::certificate::Certificate;
use crate::code::Code;
use crate::error::Error;
use crate::stop::Stop;

/// The dimensions that are searched unless others are asked for.
pub const DIMENSIONS: RangeInclusive<usize> = 2..=10;

/// What to hunt for, where, and until when. With no limit, only `stop` or a failure ends a hunt.
pub struct Options {
    pub users: usize,
    pub folder: PathBuf,
    pub dimensions: RangeInclusive<usize>,
    pub rng_seed: u64,
    /// Uniquely decodable seeds to search from. Those with as many users as the hunt are glued first.
    pub starts: Vec<Code>,
    /// Certificates to beat. Those with as many users as the hunt are checked, and may be its best.
    pub certificates: Vec<Certificate>,
    pub time: Option<Duration>,
    /// A limit on turns. With it no choice depends on the clock, so one thread is repeatable.
    pub steps: Option<u64>,
    /// A rate that is enough.
    pub until: Option<Rate>,
    pub stop: Stop,
}

/// Where a hunt stands when a run of it ends.
pub struct Outcome {
    /// It has been checked.
    pub best: Option<Certificate>,
    /// The shipped record for as many users.
    pub record: Option<Certificate>,
    /// The classes that the folder holds, glued or waiting.
    pub seeds: usize,
    /// The classes that this run was the first to glue.
    pub glued: u64,
    pub dimensions: Vec<Holding>,
    /// What ended the run early, such as a full disk. `best` may then be better than the folder's.
    pub failure: Option<Error>,
}

/// What the folder holds of one dimension.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Holding {
    pub dimension: usize,
    pub glued: usize,
    pub waiting: usize,
    /// The greatest product of sizes.
    pub volume: u64,
    /// The best rate of a class that has been glued.
    pub rate: Option<Rate>,
}

impl Holding {
    /// The best rate that is known of its seeds, whether they are glued yet or not.
    fn best_rate(&self) -> f64 {
        let largest = class::Family {
            dimension: self.dimension,
            volume: self.volume,
        };
        largest.rate().max(self.rate.map_or(0.0, Rate::bits))
    }
}
