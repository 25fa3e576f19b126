//! Chooses the linear scores and the glued users that are worth screening.

mod few_blocks;
pub mod first_tasks;
mod model;
pub mod normal;
pub mod ties;
pub mod weighted;
