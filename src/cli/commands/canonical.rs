//! `cosidon canonical` gives the canonical form of a seed.

use crate::answers::seeds;
use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::error::Result;
use crate::report::seed_text;

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed, &args.reading)?;
    let canonical = seeds::canonical(&seed)?;
    context.answer(&canonical, || seed_text(&canonical))
}
