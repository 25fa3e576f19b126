//! Seeds: reading them, deciding unique decodability, equivalence, and counting words by score.

mod canonical;
mod collision;
mod distribution;
mod expand;
mod means;
mod paper;
pub mod read;
mod seed;
mod seed_json;
mod words;

pub use canonical::canonical_form;
pub use collision::{
    collision_memory, count_sums, find_collision, find_collision_watched, find_equal_sums,
};
pub use distribution::{Distribution, Profile};
pub use paper::PAPER_USERS;
pub use seed::{Body, Collision, Seed};
pub use seed_json::{read_seed, read_words, words_to_json};
pub use words::{Code, Word, ones, score_of, with_own_scores};
