//! `cosidon canonical`

use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::code::{Seed, canonical_form};
use crate::error::{Error, Result};
use crate::report::seed_text;

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed, &args.reading)?.expanded()?;
    let canonical = seed.parts().and_then(|parts| canonical_form(&parts[0]));
    let seed = Seed::from(canonical.ok_or_else(|| {
        Error::limit(format!("the dimension {} is past the limit of canonical forms", seed.dimension()))
    })?);
    context.answer(&seed, || seed_text(&seed))
}
