//! One file a command.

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
use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Reproduce Table 1 of Balogh et al. from their seven seeds
    #[command(
        after_help = "Example:\n  cosidon table\n  cosidon table --backend gpu --format latex"
    )]
    Table,
    /// Show the best certificate known for each number of users
    #[command(
        after_help = "Example:\n  cosidon records\n  cosidon records --users 7 -o t7.cert.json"
    )]
    Records(records::Args),
    /// Decide whether a seed is uniquely decodable
    #[command(
        after_help = "Example:\n  cosidon verify paper-2\n  cosidon verify my-code.txt --dimension 6"
    )]
    Verify(verify::Args),
    /// Find the best gluing of a seed, or glue a certificate's code again
    #[command(
        after_help = "Example:\n  cosidon improve paper-2 -o t2.cert.json\n  cosidon improve paper-2 --method per-word\n  cosidon improve paper-2 --method paper --n 142 --g 24"
    )]
    Improve(improve::Args),
    /// Verify a certificate, trusting nothing in it
    #[command(
        after_help = "Example:\n  cosidon check t2.cert.json\n  cosidon check t2.cert.json --format latex > theorem.tex"
    )]
    Check(check::Args),
    /// Give back the seed that a certificate rests on
    #[command(after_help = "Example:\n  cosidon seed t2.cert.json -o seed.json")]
    Seed(seed::Args),
    /// Map a user's message to its codeword
    #[command(after_help = "Example:\n  cosidon encode t2.cert.json --user 1 --message 12345")]
    Encode(encode::Args),
    /// Map a received sum back to every user's message
    #[command(
        after_help = "Example:\n  cosidon decode t2.cert.json --sum - --json\n  cosidon decode tiny.cert.json --sum 1,0,2,1"
    )]
    Decode(decode::Args),
    /// Count the words of a user's n-th power by Hamming weight
    #[command(after_help = "Example:\n  cosidon weights paper-2 --user 1 --n 10")]
    Weights(weights::Args),
    /// Count the words of a user's n-th power near the mean weight
    #[command(after_help = "Example:\n  cosidon count paper-2 --user 1 --n 1..2000 --within 40")]
    Count(count::Args),
    /// Show the entropy upper bound, and what the paper's Theorem 2 guarantees for a seed
    #[command(after_help = "Example:\n  cosidon bounds --users 2..12\n  cosidon bounds paper-6")]
    Bounds(bounds::Args),
    /// List the best exact rate at each n
    #[command(after_help = "Example:\n  cosidon curve paper-6 --format csv > curve.csv")]
    Curve(curve::Args),
    /// Draw an SVG figure
    #[command(
        after_help = "Example:\n  cosidon plot rate paper-2 -o rate.svg\n  cosidon plot windows t2.cert.json -o windows.svg\n  cosidon plot records -o records.svg"
    )]
    Plot(plot::Args),
    /// Search for uniquely decodable codes
    #[command(
        after_help = "Example:\n  cosidon search --users 7 --dimension 5 --seconds 10 -o seed.json\n  cosidon search --users 2 --dimension 6 --sizes 15,16 --keep-going --stream seeds.jsonl"
    )]
    Search(search::Args),
    /// Search for seeds and glue them, keeping the best certificate in a folder
    #[command(
        after_help = "Example:\n  cosidon hunt --users 5 --dir t5 --seconds 60\n  cosidon hunt --users 7 --dir t7 --dimension 7..9 --from-records --seconds 3600"
    )]
    Hunt(hunt::Args),
    /// Put seeds side by side, to make one of larger dimension
    #[command(after_help = "Example:\n  cosidon concat paper-2 paper-2 paper-2 -o d18.json")]
    Concat(concat::Args),
    /// Give the canonical form of a seed under equivalence
    #[command(after_help = "Example:\n  cosidon canonical paper-4")]
    Canonical(canonical::Args),
    /// Improve many seeds, one a line, resuming where it left off
    #[command(
        after_help = "Example:\n  cosidon sweep seeds.jsonl --out results.jsonl\n  cosidon sweep seeds.jsonl --out shard-3.jsonl --shard 3/16"
    )]
    Sweep(sweep::Args),
    /// Join the shards of a sweep, or say which are missing
    #[command(
        after_help = "Example:\n  cosidon merge shard-0.jsonl shard-1.jsonl --out results.jsonl"
    )]
    Merge(merge::Args),
    /// Rank the results of one or more sweeps
    #[command(after_help = "Example:\n  cosidon summary results.jsonl --top 5 -o best.cert.json")]
    Summary(summary::Args),
    /// List the GPU adapters and the processor's vector instructions
    #[command(after_help = "Example:\n  cosidon devices")]
    Devices,
    /// Check this machine's CPU and GPU against known answers
    #[command(after_help = "Example:\n  cosidon selftest --backend gpu")]
    Selftest,
    /// Time the back ends on this machine, beside the cost model's predictions
    #[command(after_help = "Example:\n  cosidon bench --format markdown")]
    Bench,
    /// Write the WGSL of every kernel to a folder
    #[command(hide = true, after_help = "Example:\n  cosidon shaders wgsl")]
    Shaders(shaders::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  cosidon completions bash > ~/.local/share/bash-completion/completions/cosidon"
    )]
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
