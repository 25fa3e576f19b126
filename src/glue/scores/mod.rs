//! Chooses the linear scores and the glued users that are worth screening.
//!
//! `first_tasks` lists those that the options call for, among them the `ties` of the paper's Step 1.
//! The `weighted` method adds more, from three sources:
//!
//! - `few_blocks` tries all `small_scores` at n = 1 and 2;
//! - `enumeration` ranks all small scores;
//! - `rounding` rounds the best real score.
//!
//! The last two propose each score as a `candidate`. Its gain is estimated by a `normal`
//! approximation, from the seed's `moments`. No estimate does more than choose what is screened.

mod candidate;
mod enumeration;
mod few_blocks;
mod first_tasks;
mod moments;
mod normal;
mod rounding;
mod small_scores;
pub mod ties;
pub mod weighted;

pub use first_tasks::FirstTasks;
pub use normal::first_gain;
