//! The search for the best gluing. `docs/internals/gluing.md` describes it at length.
//!
//! A `task` is a code under one score, with one user to glue. A search has these stages.
//!
//! 1. `scores` chooses the tasks, or `per_word` does for its method.
//! 2. `screen` scans them over n in floating point, and keeps each task and n that might win. At one
//!    n, `windows` bounds the best gain and lists the few windows that might reach it.
//! 3. `decide` counts those exactly, and picks the winner on integers alone.
//! 4. `account` says what was covered, and so in what sense the winner is the best.
//!
//! `improve` is the way in. It has `linear` or `per_word` run the first two stages. They give a
//! `survey`, which the last two turn into what is `found`. Meanwhile `cost` refuses work that is too
//! large, and `keeper` has the best so far ready for an interruption.
//!
//! Apart from the search, `curve` gives the best rate at each n, and `theory` the paper's bounds.

mod account;
mod cost;
mod curve;
mod decide;
mod found;
mod improve;
mod keeper;
mod linear;
mod options;
pub mod per_word;
mod scores;
mod screen;
mod survey;
mod task;
pub mod theory;
mod windows;

#[cfg(test)]
mod tests;

pub use account::{INTERRUPTED, reservation};
pub use cost::Jump;
pub use curve::{Curve, curve, curve_through};
pub use found::Found;
pub use improve::{find, find_with_keeper, improve, iterate, record_interruption};
pub use keeper::Keeper;
pub use options::{Method, Options};
pub use theory::feasible;
