//! Seeds, and what can be known of them without gluing.
//!
//! | Files | Their job |
//! |---|---|
//! | `words`, `seed` | What a word, a code and a seed are |
//! | `collision`, `decodability` | Whether a code, and so a seed, is uniquely decodable |
//! | `distribution`, `means` | Counting words by score |
//! | `seed_json` | A seed as it stands in a certificate |
//! | `read` | A seed as people write it |
//! | `paper` | The seeds of Balogh et al. |
//! | `expand` | Writing out the words of a concatenation |
//! | `canonical` | One representative of each class of equivalent codes |

mod canonical;
mod collision;
mod decodability;
mod distribution;
mod expand;
mod means;
mod paper;
pub mod read;
mod seed;
mod seed_json;
mod words;

pub use canonical::{canonical_form, representative};
pub use collision::{
    collision_memory, count_sums, find_collision, find_collision_watched, find_equal_sums,
};
pub use decodability::Collision;
pub use distribution::{Distribution, Profile};
pub use paper::PAPER_USERS;
pub use seed::{Body, Seed};
pub use seed_json::{read_seed, read_words, words_to_json};
#[cfg(test)]
pub use words::tuples;
pub use words::{Code, Word, coordinate, ones, score_of, with_own_scores};
