//! `cosidon weights`

use num_bigint::BigUint;

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::listing::{ListOf, Listing};
use crate::cli::options::{SeedFile, user_index};
use crate::engine::{Engine, Query, log2};
use crate::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The user, from 1
    #[arg(long, value_name = "I")]
    user: usize,
    /// The number of blocks
    #[arg(long)]
    n: std::num::NonZero<usize>,
    #[command(flatten)]
    seed: SeedFile,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let (seed, n) = (
        files::seed(context, &args.seed.seed, &args.seed.reading)?,
        args.n.get(),
    );
    let user = &seed.weights().users[user_index(args.user, seed.users())?];
    Engine::admit(seed.dimension(), n)?;
    let engine = context.engine()?;
    engine.require_memory(
        (n * user.degree()) as f64 * (n as f64 * log2(&user.size()) / 8.0 + 56.0),
    )?;
    let mut counts = engine.answer(&user.counts, Query::all(n, user.degree()))?;
    let mut listing = Listing::new(context, &engine, ListOf::Weights, n * seed.dimension());
    let outcome = (0..=n * seed.dimension()).try_for_each(|weight| {
        let count = user
            .indices(n, [weight as i64; 2])
            .next()
            .map_or(BigUint::ZERO, |k| std::mem::take(&mut counts[k]));
        listing.push(weight, count)
    });
    listing.finish(outcome)
}
