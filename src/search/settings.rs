//! What a caller asks of a search: what to look for and for how long. Settings that are malformed, or
//! too large for the tables, are refused here before any work begins.

use std::num::NonZero;
use std::thread;
use std::time::Duration;

use crate::code::{Code, find_collision};
use crate::error::{Error, Result};
use crate::limits::at_most;
use crate::stop::Stop;

/// The most users of a search.
pub const MAX_USERS: usize = 16;
/// The greatest dimension of a search. Ten coordinates fill a packed vector.
const MAX_DIMENSION: usize = 10;
/// The greatest product of the sizes.
pub const MAX_SUMS: u64 = 1 << 26;
/// The most threads of a search. Each has tables of its own.
const MAX_THREADS: usize = 1024;
/// About the most that gluing with linear scores adds to a sum rate.
const DEFAULT_SLACK: f64 = 0.016;

/// How a walk at fixed sizes chooses its moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// The best move that does not undo a recent one.
    Tabu,
    /// A random move, exponentially less likely the more collisions it leaves.
    #[default]
    HeatBath,
}

/// What to search for.
#[derive(Clone, Debug)]
pub struct SearchSettings {
    /// The number of users, T.
    pub users: usize,
    /// The length of the words, d.
    pub dimension: usize,
    /// The number of words of each user, or `None` to make their product as large as possible.
    pub sizes: Option<Vec<usize>>,
    /// With `sizes`, go on after the first seed.
    pub keep_going: bool,
    /// Without `sizes`, how far under the best sum rate so far a seed is still reported.
    pub slack: f64,
    /// How walks at fixed sizes move.
    pub strategy: Strategy,
    /// Different values give independent searches.
    pub rng_seed: u64,
    /// The number of threads, or 0 for one a core.
    pub threads: usize,
}

/// How long to search. With neither `time` nor `steps`, only a find, an error or `stop` ends it.
#[derive(Clone, Debug, Default)]
pub struct SearchLimits {
    /// A limit on the time.
    pub time: Option<Duration>,
    /// A limit on the moves tried, by all threads together.
    pub steps: Option<u64>,
    /// Ends the round as a limit does, with the best so far.
    pub stop: Stop,
}

impl SearchSettings {
    /// A search for the largest product of sizes, on every core.
    pub fn new(users: usize, dimension: usize) -> Self {
        Self {
            users,
            dimension,
            sizes: None,
            keep_going: false,
            slack: DEFAULT_SLACK,
            strategy: Strategy::default(),
            rng_seed: 0,
            threads: 0,
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        let wanted = match self.threads {
            0 => thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        };
        // A pool has no more than this, whatever it is asked for.
        wanted.min(rayon::max_num_threads())
    }

    /// An estimate of the memory of all threads together.
    pub(super) fn bytes(&self) -> f64 {
        // The sets and the counts of the differences in {-2..2}^d, for this and all shorter lengths.
        const BYTES_PER_DIFFERENCE: f64 = 2.0;
        // A user's list of differences, if it has a quarter of all words.
        const BYTES_PER_PAIR_OF_WORDS: f64 = 1.0;
        // A batch of partial sums, and the codes and cores that are remembered.
        const BYTES_PER_USER: f64 = 600e3;
        let dimension = self.dimension as i32;
        let per_thread = BYTES_PER_DIFFERENCE * 5f64.powi(dimension)
            + BYTES_PER_PAIR_OF_WORDS * 4f64.powi(dimension)
            + BYTES_PER_USER * self.users as f64;
        self.thread_count() as f64 * per_thread
    }

    /// Refuses settings that are malformed or past a limit.
    pub(super) fn validate(&self) -> Result<()> {
        if self.users == 0 || self.dimension == 0 {
            return Err(Error::input(
                "a search needs at least one user and a dimension of at least 1",
            ));
        }
        at_most("the number of users in a search", self.users, MAX_USERS)?;
        at_most("the dimension of a search", self.dimension, MAX_DIMENSION)?;
        at_most("the number of threads", self.threads, MAX_THREADS)?;
        if self.slack.is_nan() || self.slack < 0.0 {
            return Err(Error::input("the slack of a search must be at least 0"));
        }
        match &self.sizes {
            Some(sizes) => self.validate_sizes(sizes),
            None => Ok(()),
        }
    }

    fn validate_sizes(&self, sizes: &[usize]) -> Result<()> {
        let users = self.users;
        let dimension = self.dimension;
        if sizes.len() != users {
            return Err(Error::input(format!(
                "{users} users need {users} sizes, not {}",
                sizes.len()
            )));
        }
        let words = 1 << dimension;
        for (user, &size) in (1..).zip(sizes) {
            if size == 0 || size > words {
                return Err(Error::input(format!(
                    "user {user} has size {size}, but in dimension {dimension} a size is from 1 to {words}"
                )));
            }
        }
        check_product("the product of the sizes in a search", sizes)
    }

    /// Refuses a start that does not fit the search, or that is not uniquely decodable.
    pub(super) fn validate_start(&self, start: &Code) -> Result<()> {
        if start.dimension > self.dimension {
            return Err(Error::input(format!(
                "its dimension is {}, which is more than the {} of the search",
                start.dimension, self.dimension
            )));
        }
        check_product("the product of its sizes", &start.sizes())?;
        match find_collision(start)? {
            Some(_) => Err(Error::input("it is not uniquely decodable")),
            None => Ok(()),
        }
    }
}

/// Refuses sizes whose product is above `MAX_SUMS`. `what` names that product in the error.
fn check_product(what: &str, sizes: &[usize]) -> Result<()> {
    let mut product = 1u64;
    for &size in sizes {
        let Some(greater) = product.checked_mul(size as u64) else {
            return Err(Error::limit(format!(
                "{what} is 2^64 or more, past the limit of {MAX_SUMS}"
            )));
        };
        product = greater;
    }
    at_most(what, product, MAX_SUMS)
}
