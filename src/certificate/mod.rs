//! Certificates: their format, their checker, and the encoder and decoder of their codes.
//!
//! A certificate claims that a glued code exists, and `docs/construction.md` proves that the claim
//! is true if eight premises hold. Read `claim` first, and then `check`.

// The trusted path, which alone decides whether a certificate is accepted.
// `examples/trusted_path.rs` builds a checker from these files.
mod check;
mod claim;
mod construction;
mod cost;
mod count;
mod parse;
mod premise;
pub mod rate;
mod watch;

// What the rest of the crate does with certificates.
mod budget;
mod codec;
mod exact_rate;
mod methods;
pub mod records;
mod stages;
mod write;

#[cfg(test)]
pub mod tests;

pub use claim::{Base, Certificate, Gluing, PerWord};
pub use codec::Codebook;
pub use construction::{Blocks, Piece};
pub use exact_rate::ExactRate;
pub use methods::SearchClaim;
pub use watch::{CheckEvent, Watch};
