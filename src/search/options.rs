//! What to search for, and the limits on that.

use std::time::Duration;

use crate::code::{Code, find_collision};
use crate::error::{Error, Result};
use crate::limits::at_most;
use crate::stop::Stop;

const MAX_USERS: usize = 16;
/// Ten coordinates fill a packed difference.
const MAX_DIMENSION: usize = 10;
/// Users times dimension. Past this, one table of differences takes seconds.
const MAX_AREA: usize = 100;
const MAX_THREADS: usize = 1024;
/// The product of the sizes.
pub const MAX_SUMS: u64 = 1 << 22;

/// How a walk at fixed sizes chooses its moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// The best move that does not undo a recent one.
    Tabu,
    /// A random move, exponentially less likely the more collisions it leaves.
    #[default]
    HeatBath,
}

/// The settings of a search. With neither `time` nor `steps`, only a find, an error or `stop` ends it.
#[derive(Clone, Debug)]
pub struct Options {
    /// The number of users, T.
    pub users: usize,
    /// The length of the words, d.
    pub dimension: usize,
    /// The number of words of each user, or `None` to make their product as large as possible.
    pub sizes: Option<Vec<usize>>,
    /// How walks at fixed sizes move.
    pub strategy: Strategy,
    /// A limit on the time.
    pub time: Option<Duration>,
    /// A limit on the moves tried, by all threads together.
    pub steps: Option<u64>,
    /// Different values give independent searches.
    pub rng_seed: u64,
    /// The number of threads, or 0 for one a core.
    pub threads: usize,
    /// With `sizes`, go on after the first seed.
    pub keep_going: bool,
    /// Uniquely decodable codes of this dimension, with any number of users, for runs to start from.
    pub starts: Vec<Code>,
    /// Ends the search as a limit does, with the best so far.
    pub stop: Stop,
}

impl Options {
    /// Refuses options that are malformed or past a limit.
    pub fn validate(&self) -> Result<()> {
        let Self {
            users, dimension, ..
        } = *self;
        if users == 0 || dimension == 0 {
            return Err(Error::input(
                "a search needs at least one user and a dimension of at least 1",
            ));
        }
        at_most("the number of users in a search", users, MAX_USERS)?;
        at_most("the dimension of a search", dimension, MAX_DIMENSION)?;
        at_most(
            "users times dimension in a search",
            users * dimension,
            MAX_AREA,
        )?;
        at_most("the number of threads", self.threads, MAX_THREADS)?;

        let Some(sizes) = &self.sizes else {
            return Ok(());
        };
        if sizes.len() != users {
            return Err(Error::input(format!(
                "{users} users need {users} sizes, not {}",
                sizes.len()
            )));
        }
        let words = 1 << dimension;
        if let Some((user, size)) = (1..)
            .zip(sizes)
            .find(|(_, size)| !(1..=words).contains(*size))
        {
            return Err(Error::input(format!(
                "user {user} has size {size}, but in dimension {dimension} a size is from 1 to {words}"
            )));
        }
        let sums = sizes.iter().map(|&size| size as u128).product();
        at_most(
            "the product of the sizes in a search",
            sums,
            u128::from(MAX_SUMS),
        )
    }

    /// An estimate of the memory that a search with valid options needs.
    pub fn bytes(&self) -> f64 {
        // The sets and the counts of the differences in {-2..2}^d.
        const A_DIFFERENCE: f64 = 2.0;
        // A user's list of differences, if it has a quarter of all words.
        const A_PAIR_OF_WORDS: f64 = 1.0;
        // A batch of partial sums.
        const A_USER: f64 = 300e3;
        // Two lists of sums, while the colliding pairs are counted.
        const A_SUM: f64 = 16.0;
        let dimension = self.dimension as i32;
        let a_thread = A_DIFFERENCE * 5f64.powi(dimension)
            + A_PAIR_OF_WORDS * 4f64.powi(dimension)
            + A_USER * self.users as f64;
        let sums: usize = self.sizes.iter().flatten().product();
        self.threads.max(1) as f64 * a_thread + A_SUM * sums as f64
    }

    /// Refuses a start that does not fit the search, or that is not uniquely decodable.
    pub fn check_starts(&self) -> Result<()> {
        let check = |(number, start)| {
            self.admit(start)
                .map_err(|error| error.at(format_args!("seed {number} to start from")))
        };
        (1..).zip(&self.starts).try_for_each(check)
    }

    fn admit(&self, start: &Code) -> Result<()> {
        if start.dimension != self.dimension {
            return Err(Error::input(format!(
                "its dimension is {}, not {}",
                start.dimension, self.dimension
            )));
        }
        let sums = start.sizes().into_iter().map(|size| size as u128).product();
        at_most("the product of its sizes", sums, u128::from(MAX_SUMS))?;
        find_collision(start)?.map_or(Ok(()), |_| {
            Err(Error::input("it is not uniquely decodable"))
        })
    }
}
