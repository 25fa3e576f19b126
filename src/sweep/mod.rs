//! A *sweep* improves many seeds, and writes one line of results for each.
//!
//! It reads its seeds as `input` says, and may take only a `shard` of them, so that many machines can
//! share the work. A `run` appends its `results` to a `journal`, so one that is killed can be resumed.
//! Each result holds the sweep's `settings`, so that those of different sweeps are never mixed.
//! `collect` ranks results and merges shards. `stream` is the file of seeds that a search writes.

mod collect;
mod input;
mod journal;
mod results;
mod run;
mod settings;
mod shard;
mod stream;

pub use collect::{Merged, Ranked, merge, summarise};
pub use journal::{Journal, LOCKED, ends_line, read_line};
pub use run::{Sweep, SweepCounts};
pub use shard::Shard;
pub use stream::SeedStream;
