//! What a scoring is worth, in floats. This guides the search, and decides nothing.
//!
//! There are two measures. `normal` needs only the `moments` of the scores, so it is quick and
//! smooth, but rough at small n. `gain` counts the words that the best windows and `halves` keep at
//! one n, as `shares` in single precision. `candidate` uses both to choose a scoring's n.

mod candidate;
mod gain;
mod halves;
mod moments;
mod normal;
mod shares;

pub use candidate::Candidate;
pub use gain::{GainCounter, MOST_SEPARATION, gain_by_size};
pub use normal::{NormalEstimate, ratio_for};
