//! `cosidon weights` gives the weight distribution of a user's n-th power.

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::listing::{ListOf, Listing};
use crate::cli::options::SeedFile;
use crate::error::Result;
use crate::library;

#[derive(clap::Args)]
pub struct Args {
    /// The user, counted from 1
    #[arg(long, value_name = "I")]
    user: usize,
    /// The power n of the user's code
    #[arg(long)]
    n: std::num::NonZero<usize>,
    #[command(flatten)]
    seed: SeedFile,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed.seed, &args.seed.reading)?;
    let engine = context.engine()?;
    let counts = library::weights_in_turn(&engine, &seed, args.user, args.n.get())?;
    let mut listing = Listing::new(context, &engine, ListOf::Weights, counts.len() - 1);
    let mut by_weight = counts.enumerate();
    let outcome = by_weight.try_for_each(|(weight, count)| listing.push(weight, count));
    listing.finish(outcome)
}
