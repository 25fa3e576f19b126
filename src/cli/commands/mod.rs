//! The commands. Each has a file, which reads its arguments, makes one call and prints the result.
//!
//! A new command also needs a task in `help`, and a line in `ignored::global_options`.

mod bench;
mod bounds;
mod canonical;
mod check;
mod completions;
mod concat;
mod count;
mod curve;
mod decode;
mod devices;
mod encode;
mod hunt;
mod improve;
mod merge;
mod plot;
mod records;
mod search;
mod seed;
mod selftest;
mod shaders;
mod summary;
mod sweep;
mod table;
mod verify;
mod weights;

use super::context::Context;
use super::help::texts;
use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Reproduce Table 1 of Balogh et al. from their seven seeds
    #[command(after_help = texts::TABLE)]
    Table,
    /// Show the best rate shipped for each number of users
    #[command(after_help = texts::RECORDS)]
    Records(records::Args),
    /// Decide whether a seed is uniquely decodable
    #[command(after_help = texts::VERIFY)]
    Verify(verify::Args),
    /// Glue a seed into a longer code of higher rate
    #[command(after_help = texts::IMPROVE)]
    Improve(improve::Args),
    /// Verify a certificate, trusting nothing in it
    #[command(after_help = texts::CHECK)]
    Check(check::Args),
    /// Print the seed that a certificate rests on
    #[command(after_help = texts::SEED)]
    Seed(seed::Args),
    /// Map a user's message to its word of a certificate's code
    #[command(after_help = texts::ENCODE)]
    Encode(encode::Args),
    /// Map a received sum back to every user's message
    #[command(after_help = texts::DECODE)]
    Decode(decode::Args),
    /// Count the words of a user's n-th power by Hamming weight
    #[command(after_help = texts::WEIGHTS)]
    Weights(weights::Args),
    /// Count the words of a user's n-th power near the mean weight
    #[command(after_help = texts::COUNT)]
    Count(count::Args),
    /// Show the upper bound, and what the paper guarantees for a seed
    #[command(after_help = texts::BOUNDS)]
    Bounds(bounds::Args),
    /// List the best rate of a gluing for each power n of the seed
    #[command(after_help = texts::CURVE)]
    Curve(curve::Args),
    /// Draw a figure in SVG
    #[command(after_help = texts::PLOT)]
    Plot(plot::Args),
    /// Search for a seed of a given dimension, and glue nothing
    #[command(after_help = texts::SEARCH)]
    Search(search::Args),
    /// Search for seeds and glue them, keeping the best certificate
    #[command(after_help = texts::HUNT)]
    Hunt(hunt::Args),
    /// Put seeds side by side, to make one of larger dimension
    #[command(after_help = texts::CONCAT)]
    Concat(concat::Args),
    /// Bring a seed to the form that all equivalent seeds share
    #[command(after_help = texts::CANONICAL)]
    Canonical(canonical::Args),
    /// Improve every seed of a file, resuming where it left off
    #[command(after_help = texts::SWEEP)]
    Sweep(sweep::Args),
    /// Join the shards of a sweep, or say which are missing
    #[command(after_help = texts::MERGE)]
    Merge(merge::Args),
    /// Rank the results of one or more sweeps
    #[command(after_help = texts::SUMMARY)]
    Summary(summary::Args),
    /// List the GPUs and the processor's vector instructions
    #[command(after_help = texts::DEVICES)]
    Devices,
    /// Check this machine's CPU and GPU against known answers
    #[command(after_help = texts::SELFTEST)]
    Selftest,
    /// Time this machine's CPU and GPU
    #[command(after_help = texts::BENCH)]
    Bench,
    /// Write the WGSL of every kernel to a folder
    #[command(hide = true, after_help = texts::SHADERS)]
    Shaders(shaders::Args),
    /// Print a completion script for a shell
    #[command(after_help = texts::COMPLETIONS)]
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Table => table::run(context),
            Self::Records(args) => records::run(context, args),
            Self::Verify(args) => verify::run(context, args),
            Self::Improve(args) => improve::run(context, args),
            Self::Check(args) => check::run(context, args),
            Self::Seed(args) => seed::run(context, args),
            Self::Encode(args) => encode::run(context, args),
            Self::Decode(args) => decode::run(context, args),
            Self::Weights(args) => weights::run(context, args),
            Self::Count(args) => count::run(context, args),
            Self::Bounds(args) => bounds::run(context, args),
            Self::Curve(args) => curve::run(context, args),
            Self::Plot(args) => plot::run(context, args),
            Self::Search(args) => search::run(context, args),
            Self::Hunt(args) => hunt::run(context, args),
            Self::Concat(args) => concat::run(context, args),
            Self::Canonical(args) => canonical::run(context, args),
            Self::Sweep(args) => sweep::run(context, args),
            Self::Merge(args) => merge::run(context, args),
            Self::Summary(args) => summary::run(context, args),
            Self::Devices => devices::run(context),
            Self::Selftest => selftest::run(context),
            Self::Bench => bench::run(context),
            Self::Shaders(args) => shaders::run(args),
            Self::Completions(args) => completions::run(context, args),
        }
    }
}
