//! What a run begins from. It may be a code that `combine` makes from others, a few small users from
//! `cores` to build on, or a `symmetry` to keep. `invariants` recognises a start that was tried before.

pub mod combine;
pub mod cores;
mod invariants;
pub mod symmetry;

pub use invariants::{digest, fingerprint};
