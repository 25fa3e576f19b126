//! Stage 2: scorings for the annealing to start from.
//!
//! `relaxation` finds the best real scores for one high code, and `exchange` a better high code for
//! those scores. `blend` makes real scores out of two earlier candidates instead. Either way,
//! `rounding` turns the real scores into integers that meet the premise.

mod blend;
mod exchange;
mod relaxation;
mod rounding;

pub use blend::{likeness, random_blend};
pub use exchange::better_high_code;
pub use relaxation::Relaxation;
pub use rounding::{MOST_SPAN, Measure, best_roundings};
