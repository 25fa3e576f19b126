//! Results for people: tables in several formats, descriptions and plots.

mod describe;
pub mod plot;
mod scores;
mod table;

pub use describe::{CONDITION, describe, fields, join, seed_text, shortened, user_rows};
pub use table::{Cell, Format, Table};
