//! Sets results out for people: as tables, in words, as theorems in LaTeX and as figures.
//!
//! Everything here takes a finished result and returns text. Nothing searches, and nothing prints.

mod cell;
mod describe;
pub mod latex;
pub mod plot;
mod scores;
mod seeds;
mod standing;
mod table;
mod text;

pub use cell::Cell;
pub use describe::{CONDITION, describe, user_rows};
pub use seeds::{seed_text, users_as_read};
pub use standing::{Standing, StandingFields};
pub use table::{Format, Table};
pub use text::{NamedValue, fields, join, shortened};
