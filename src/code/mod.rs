//! Seeds: reading them, deciding unique decodability, equivalence, and counting words by score.

mod canonical;
mod collision;
mod distribution;
pub mod read;
mod seed;
mod words;

pub use canonical::canonical_form;
pub use collision::find_collision;
pub use distribution::{Distribution, Profile};
pub use seed::{PAPER_USERS, Seed};
pub use words::{Code, Word, ones, score_of};
