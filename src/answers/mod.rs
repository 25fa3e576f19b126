//! What the commands work out, as typed results. The command line only prints them.
//!
//! Each file puts the rest of the crate to work on one question. The result is a figure, or a type
//! whose `Serialize` form is the command's JSON, so the order and the names of its fields are fixed.

pub mod figures;
pub mod paper_table;
