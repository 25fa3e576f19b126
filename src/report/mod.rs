//! Results for people: tables in several formats, descriptions, theorems and plots.

mod describe;
pub mod latex;
pub mod plot;
mod scores;
mod standing;
mod table;

pub use describe::{CONDITION, Field, describe, fields, join, seed_text, shortened, user_rows};
pub use standing::{Standing, StandingFields};
pub use table::{Cell, Format, Table};
