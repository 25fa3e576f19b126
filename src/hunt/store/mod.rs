//! What a hunt keeps in its `folder`, and shares there with its other runs.
//!
//! That is the `best` certificate, and a journal with a `line` for each change to a class. From those
//! lines every run builds the same `ledger` in memory. `files` has the locks and the atomic writes.

pub mod best;
mod files;
pub mod folder;
pub mod ledger;
pub mod line;
