//! What to search.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// The last n by default. A scan mostly ends far sooner, at the stopping bound.
const DEFAULT_LAST_N: usize = 20_000;
/// The greatest effort, at which the lists that rank scores may take gigabytes.
const MOST_EFFORT: f64 = 1000.0;

/// How the score, the windows and the thresholds are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Hamming weight after the best negations, and windows symmetric about the means.
    Paper,
    /// Any integer score, any windows and any thresholds. It is never worse than `Paper`.
    #[default]
    Weighted,
    /// Any high code, and any integer score for every word. It is never worse than `Weighted`.
    ///
    /// It takes seeds by codewords with at most 2²² sums, and writes certificates of version 2.
    PerWord,
}

/// What to search. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The weighted method by default.
    pub method: Method,
    /// Glue the first user, and negate no coordinate.
    pub as_given: bool,
    /// The numbers of blocks to try. The scan stops early once no larger n can win.
    pub n: RangeInclusive<usize>,
    /// For the paper's method, the half-width of the window of each user that is not glued.
    pub g: Option<Vec<u32>>,
    /// For the weighted method, the only score to try. For the per-word method, the linear one to
    /// start from.
    pub score: Option<Vec<i64>>,
    /// Scales the work spent on looking for scores. It is 1 by default.
    pub effort: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            as_given: false,
            n: 1..=DEFAULT_LAST_N,
            g: None,
            score: None,
            effort: 1.0,
        }
    }
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Weighted => "weighted",
            Self::PerWord => "per-word",
        }
    }
}

impl Options {
    /// Refuses options that are wrong whatever the seed.
    pub(crate) fn validate(&self) -> Result<()> {
        if *self.n.start() == 0 {
            return Err(Error::input("n must be at least 1"));
        }
        if self.n.is_empty() {
            return Err(Error::input("the range of n is empty"));
        }
        if !(self.effort > 0.0 && self.effort <= MOST_EFFORT) {
            return Err(Error::input(format!(
                "the effort must be above 0 and at most {MOST_EFFORT}"
            )));
        }
        if self.method != Method::Paper && self.g.is_some() {
            return Err(Error::input("g belongs to the paper's method"));
        }
        if self.method == Method::Paper && self.score.is_some() {
            return Err(Error::input("a score belongs to the weighted method"));
        }
        at_most("n", *self.n.end(), limits::BLOCKS)
    }

    pub(super) fn is_one_n(&self) -> bool {
        self.n.start() == self.n.end()
    }

    /// Whether nothing is left to search but the ties of Step 1.
    pub(crate) fn is_one_choice(&self) -> bool {
        self.is_one_n() && self.g.is_some()
    }

    /// Whether a code is wanted even if it gains nothing, as for the paper's method at one n.
    pub(super) fn allows_loss(&self) -> bool {
        self.method == Method::Paper && self.is_one_n()
    }
}
