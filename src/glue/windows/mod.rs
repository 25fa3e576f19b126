//! The best windows and thresholds of one task at one n, in floating point.
//!
//! `powers` raises the task's distributions to the n-th power, and `tails` sums each from both ends.
//! `cutoffs` lists the places at which each user can be cut, with what each costs and loses.
//! `relaxation` and its `cases` rule out most of them, and often the whole n. `frontier` adds up the
//! rest user by user. `optimum` runs these steps, and lists the settings that might be the best.
//!
//! A setting is dropped only on a proved bound, so no best one ever is.

mod cases;
mod cutoffs;
pub mod frontier;
mod optimum;
mod powers;
mod relaxation;
mod tails;

pub use cutoffs::{Deficit, UserCutoffs};
pub use optimum::Optimum;
pub use powers::Powers;
pub use relaxation::{Prices, ROUNDING};
pub use tails::Tails;
