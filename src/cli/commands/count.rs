//! `cosidon count` counts the words of a user's n-th power that lie near the mean weight.

use std::ops::RangeInclusive;

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::listing::{ListOf, Listing};
use crate::cli::options::{SeedFile, range};
use crate::error::Result;
use crate::library::Counting;

#[derive(clap::Args)]
pub struct Args {
    /// The user, counted from 1
    #[arg(long, value_name = "I")]
    user: usize,
    /// The powers n of the user's code
    #[arg(long, value_name = "N|A..B", value_parser = range)]
    n: RangeInclusive<usize>,
    /// The greatest distance from the mean weight
    #[arg(long, value_name = "G")]
    within: u64,
    #[command(flatten)]
    seed: SeedFile,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed.seed, &args.seed.reading)?;
    let engine = context.engine()?;
    let counting = Counting::new(&engine, &seed, args.user, args.n.clone(), args.within)?;
    let mut listing = Listing::new(context, &engine, ListOf::Counts, *args.n.end());
    let outcome = counting.run(&engine, |n, count| listing.push(n, count));
    listing.finish(outcome)
}
