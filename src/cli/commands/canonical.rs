//! `cosidon canonical`

use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::code::{Seed, canonical_form};
use crate::error::{Error, Result};
use crate::report::seed_text;

pub fn run(context: &Context, args: Args) -> Result<()> {
    let code = files::seed(context, &args.seed, &args.reading)?.expanded()?;

    let seed = Seed::from(canonical_form(&code).ok_or_else(|| {
        Error::limit(format!(
            "the dimension {} is past the limit of canonical forms",
            code.dimension
        ))
    })?);
    context.answer(&seed, || seed_text(&seed))
}
