//! What can be proved without a search.
//!
//! `entropy` bounds every sum rate from above, and `feasible` shows that no code has some weight
//! distributions. `guarantee` is the paper's Theorem 2, which rests on the users' `moments`.

mod entropy;
pub mod feasible;
mod guarantee;
mod moments;

pub use entropy::upper_bound;
pub use guarantee::guarantee;
pub use moments::{Fraction, Moments, mean};
