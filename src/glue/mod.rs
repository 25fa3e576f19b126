//! The search for the best gluing.
//!
//! A task is a code under one score, with one user to glue. `screen` scans tasks over n in floats
//! and keeps what might win; `shortlist` narrows each such n to a few windows; `decide` counts those
//! exactly and picks the winner. `survey` says which tasks are screened, `coverage` is the account of
//! that, and `keeper` has the best so far ready for an interruption. `scores` and `per_word` search
//! for the scores of the tasks.

mod coverage;
mod curve;
mod decide;
pub mod feasible;
pub mod footprint;
mod improve;
mod keeper;
mod knobs;
mod model;
mod normal;
mod opening;
mod options;
pub mod per_word;
mod relaxation;
mod scan;
mod scores;
mod screen;
mod short;
mod shortlist;
mod step1;
mod survey;
mod task;
pub mod theory;

#[cfg(test)]
mod exhaustive;
#[cfg(test)]
mod tests;

pub use coverage::{INTERRUPTED, record_interruption, reservation};
pub use curve::{Curve, curve, curve_through};
pub use improve::{Found, find, find_with_keeper, improve, iterate};
pub use keeper::Keeper;
pub use options::{Method, Options};
