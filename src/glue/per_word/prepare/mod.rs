//! Stage 1: what is worked out once for each user that may be glued.
//!
//! The result is a `Premise`: the words that a high code may have, and the shared sums of each.
//!
//! | File | Its job |
//! |---|---|
//! | `other_users` | Numbers the tuples of the users that are not glued, and scores them quickly |
//! | `sum_keys` | Stands for a sum by 64 bits |
//! | `user_pairs`, `differences` | List the pairs of tuples whose sums differ as two words can |
//! | `shared_sums` | Lists the shared sums of each high word, from those pairs or by look-up |
//! | `word_set`, `conflict_graph` | Say which words cannot be in one high code, and swap words |
//! | `high_codes` | Collects high codes by a random walk in that graph |
//! | `premise` | Puts all this together |

mod conflict_graph;
mod differences;
mod high_codes;
mod other_users;
mod premise;
mod shared_sums;
mod sum_keys;
mod user_pairs;
mod word_set;

pub use conflict_graph::HighCode;
pub use high_codes::{Among, HighCodes, complement};
pub use other_users::WordPair;
pub use premise::Premise;
pub use shared_sums::SharedSum;
pub use sum_keys::SumIndex;
