//! What a run begins from: a core to build on, a code made from others, or a symmetry to keep.

pub mod combine;
pub mod cores;
mod invariants;
pub mod symmetry;

pub use invariants::{digest, fingerprint};
