//! `cosidon concat` puts seeds side by side.

use std::path::PathBuf;

use crate::answers::seeds;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::files;
use crate::cli::options::ReadingArgs;
use crate::error::Result;
use crate::report::seed_text;

#[derive(clap::Args)]
pub struct Args {
    /// Seeds with equally many users; the first takes the lowest coordinates
    #[arg(required = true)]
    seeds: Vec<PathBuf>,
    /// Write every codeword out, instead of listing the seeds as parts
    #[arg(long)]
    expand: bool,
    /// Save the seed as JSON
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(args.out.as_deref(), &args.seeds)?;
    let mut parts = Vec::new();
    for path in &args.seeds {
        parts.push(files::seed(context, path, &args.reading)?);
    }
    let seed = seeds::concatenation(&parts, args.expand, &context.watch())?;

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
