//! The loop around stages 2 and 3: many short trials, which learn from each other.
//!
//! `rounds` plans the trials, within a `budget`, and turns more and more to the users that gain
//! most. Each user has a `pool` of its best candidates, which chooses the `start` of a trial.
//! `trial` goes from that start to new candidates, in the `steps` that the start calls for.

mod budget;
mod pool;
mod rounds;
mod start;
mod steps;
mod trial;

pub use rounds::{ScoreSearch, SearchScope};
