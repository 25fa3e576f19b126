//! What a search for a gluing covered. Every claim of optimality, and every "no gain", is made here.
//!
//! `coverage` is the account itself. `wording` tells it to a person, and `notes` leaves it in a
//! certificate.

mod coverage;
mod notes;
mod wording;

pub use coverage::{Choices, Coverage, Span, SpanEnd, Windows};
pub use notes::{SearchNotes, reservation};
pub use wording::INTERRUPTED;
