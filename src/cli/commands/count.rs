//! `cosidon count`

use std::ops::RangeInclusive;

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::listing::{ListOf, Listing};
use crate::cli::options::{SeedFile, range, user_index};
use crate::engine::{Engine, Query};
use crate::error::Result;

/// A query and the allocation of its two cuts.
const BYTES_A_QUERY: f64 = 64.0;

#[derive(clap::Args)]
pub struct Args {
    /// The user, from 1
    #[arg(long, value_name = "I")]
    user: usize,
    /// The numbers of blocks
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
    let user = &seed.weights().users[user_index(args.user, seed.users())?];
    Engine::admit(user.degree(), *args.n.end())?;
    context
        .memory()
        .require(args.n.clone().count() as f64 * BYTES_A_QUERY)?;
    let within = i64::try_from(args.within).unwrap_or(i64::MAX);
    let queries: Vec<Query> = args
        .n
        .clone()
        .map(|n| Query::range(n, user.indices(n, user.around_mean(n, within))))
        .collect();
    let engine = context.engine()?;
    let (mut listing, mut exponents) = (
        Listing::new(context, &engine, ListOf::Counts, *args.n.end()),
        args.n,
    );
    let outcome = engine.sums(&user.counts, &queries, &mut |sums| {
        sums.into_iter()
            .zip(&mut exponents)
            .try_for_each(|(count, n)| listing.push(n, count))
    });
    listing.finish(outcome)
}
