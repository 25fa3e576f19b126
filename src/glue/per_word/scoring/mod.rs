//! What the search changes, and how it is kept within premise 4.
//!
//! `scores` has the `Scoring` itself. `tighten` fits the glued user's scores to the others', so that
//! the later stages may change scores freely.

mod scores;
mod tighten;

pub use scores::{Scoring, Side, extent, span, stride};
pub use tighten::{SHARED_SUM_WORK, Tightener};
