//! Improving many seeds: in shards, resumably, with one line of output a seed.

mod collect;
mod input;
mod journal;
mod record;
mod run;
mod stream;

pub use collect::{Merged, Ranked, Summary, merge, summarise};
pub use journal::{Journal, LOCKED};
pub use record::{Shard, read_line};
pub use run::Sweep;
pub use stream::SeedStream;
