//! LaTeX that needs no package, and stays within the margins of `article` at any of its sizes.

mod table;
mod text;
mod theorem;

pub(super) use table::table;
pub use theorem::{seed, theorem};
