//! `cosidon concat`

use std::path::PathBuf;

use crate::cli::context::Context;
use crate::cli::files::{self, Destination};
use crate::cli::options::Reading;
use crate::code::Seed;
use crate::engine::log2;
use crate::error::Result;
use crate::limits::EXPANDED_WORDS;
use crate::report::seed_text;

#[derive(clap::Args)]
pub struct Args {
    /// Seeds with equally many users; the first takes the lowest coordinates
    #[arg(required = true)]
    seeds: Vec<PathBuf>,
    /// Write every codeword out, instead of listing the parts
    #[arg(long)]
    expand: bool,
    /// Save the seed as JSON
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// Bytes for writing out every word: the word itself, its value in JSON and its text.
fn expansion_bytes(seed: &Seed) -> f64 {
    const BYTES_A_WORD: f64 = 160.0;
    let users = seed.weights().users;
    let words: f64 = users.iter().map(|user| log2(&user.size()).exp2()).sum();
    // More words than this are refused for that reason.
    words.min(EXPANDED_WORDS.into()) * BYTES_A_WORD
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(args.out.as_deref(), &args.seeds)?;
    let parts: Vec<Seed> = args
        .seeds
        .iter()
        .map(|path| files::seed(context, path, &args.reading))
        .collect::<Result<_>>()?;
    let seed = Seed::concatenate(&parts)?;
    seed.refuse_collision_within(&context.watch())?;
    let seed = if args.expand {
        context.memory().require(expansion_bytes(&seed))?;
        seed.expanded()?.into()
    } else {
        seed
    };
    destination.write_json(&seed)?;
    context.answer(&seed, || match &args.out {
        Some(path) => format!(
            "wrote a seed of dimension {} to {}\n",
            seed.dimension(),
            path.display()
        ),
        None => seed_text(&seed),
    })
}
