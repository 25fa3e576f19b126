//! What the commands work out, as typed results. The command line only prints them.
//!
//! Each file puts the rest of the crate to work on one question. The result is a figure, or a type
//! whose `Serialize` form is the command's JSON, so the order and the names of its fields are fixed.

pub mod bounds;
pub mod curve;
pub mod figures;
pub mod hunt;
pub mod improvement;
pub mod machine;
pub mod paper_table;
pub mod record_table;
pub mod seeds;
pub mod summary;
pub mod verdict;

use crate::error::Error;

/// Puts an error into the caller's words, for a result that holds the reason for a no.
pub type Explain = fn(&Error) -> String;
