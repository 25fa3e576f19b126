//! The per-word method: a search for a high code, and for a score for every word.
//! `docs/internals/per-word.md` describes it at length.
//!
//! # Stages
//!
//! `stages` takes a seed through these.
//!
//! 1. `prepare` lists, for each user that may be glued, the high codes to choose from and the
//!    inequalities that premise 4 puts on the scores.
//! 2. `starts` makes a scoring to start from, by rounding real scores.
//! 3. `anneal` improves a scoring by small random changes.
//! 4. `finish` turns the best scorings into tasks, which are screened and counted as any others are.
//!
//! `trials` repeats stages 2 and 3 many times. Both change a `scoring`, and `estimate` its gain in
//! floats. So they only propose: a fault in them can cost rate, but cannot make a false certificate.
//!
//! # Words
//!
//! | Word | Meaning |
//! |---|---|
//! | low code | The glued user's own code. It and the high code are that user's two *sides* |
//! | other users | The users that are not glued |
//! | shared sum | A sum of both the seed and the high seed. Each is one inequality of premise 4 |
//! | scoring | A high code, and a score for each word of it and of the seed |
//! | candidate | A scoring that meets premise 4, with its best n and its estimated gain |
//! | trial | One short search from one start, which hands in some candidates |
//! | gain | The natural logarithm of the factor by which gluing multiplies the tuples, per block |
//! | span | The greatest score of a code less its least |
//! | margin | The high code's mean score less the low code's |
//! | separation | The distance that the windows and thresholds need between the halves' mean scores |
//! | ratio | The margin over the separation at n = 1. A gain goes by its square |
//! | work | Operations, counted in units of about a nanosecond. An *allowance* is a limit on it |

mod admit;
mod anneal;
mod estimate;
mod finish;
mod hash;
mod prepare;
mod random;
mod remarks;
mod restate;
mod scoring;
mod stages;
mod starts;
mod substitutes;
mod trials;

#[cfg(test)]
mod tests;

pub use remarks::{advice, larger_seed};
pub(super) use restate::restate;
pub(super) use stages::{survey, survey_of};
pub use substitutes::substitutes;
