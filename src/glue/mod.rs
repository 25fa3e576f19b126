//! The search for the best gluing.
//!
//! A task is a code under one score, with one user to glue. `screen` scans tasks over n in floats
//! and keeps what might win; `shortlist` narrows each such n to a few windows; `decide` counts those
//! exactly and picks the winner.

mod curve;
mod decide;
mod improve;
mod knobs;
mod model;
mod normal;
mod opening;
mod options;
mod relaxation;
mod scan;
mod scores;
mod screen;
mod short;
mod shortlist;
mod step1;
mod task;
pub mod theory;

#[cfg(test)]
mod tests;

pub use curve::{Curve, curve};
pub use improve::{find, improve, iterate};
pub use options::{Method, Options};
