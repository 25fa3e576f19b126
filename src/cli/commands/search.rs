//! `cosidon search` looks for a seed, and glues nothing.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use crate::cli::advice::explain;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::files;
use crate::cli::interrupted_result;
use crate::cli::options::{one_of, seconds};
use crate::code::Seed;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::library::{PreparedSearch, SearchOptions, SearchResult};
use crate::report::{Standing, StandingFields, fields, join, seed_text};
use crate::search::Strategy;
use crate::sweep::SeedStream;

const STRATEGIES: &[(&str, Strategy)] =
    &[("tabu", Strategy::Tabu), ("heat-bath", Strategy::HeatBath)];

#[derive(clap::Args)]
pub struct Args {
    /// The number of users
    #[arg(long, value_name = "T")]
    users: usize,
    /// The length of a word
    #[arg(long, value_name = "D")]
    dimension: usize,
    /// Look for these sizes, and stop at the first seed [default: explore sizes, and keep the best]
    #[arg(long, value_name = "A,B,..", value_delimiter = ',')]
    sizes: Option<Vec<usize>>,
    /// The time limit, in seconds [default: 10, unless --steps is given]
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// A limit on work, in attempts to change a code; with --threads 1 and --rng-seed, the search is repeatable
    #[arg(long, value_name = "K")]
    steps: Option<u64>,
    /// The start of the random number generator [default: a fresh one, which is reported]
    #[arg(long, value_name = "K")]
    rng_seed: Option<u64>,
    /// With --sizes, the rule by which equal sums are removed from a code of those sizes [default: heat-bath]
    #[arg(long, value_parser = one_of(STRATEGIES))]
    strategy: Option<Strategy>,
    /// With --sizes, go on after the first seed
    #[arg(long)]
    keep_going: bool,
    /// Also start from this seed, or from those of a file that --stream wrote; they may be shorter
    /// than D, and the option may be repeated
    #[arg(long, value_name = "SEEDS")]
    from: Vec<PathBuf>,
    /// Append every inequivalent seed to this JSONL file, as it is met
    #[arg(long, value_name = "FILE")]
    stream: Option<PathBuf>,
    /// Save the best seed
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// It can be read back as a seed.
#[derive(Serialize)]
struct FoundJson<'a> {
    #[serde(flatten)]
    seed: &'a Seed,
    rate: String,
    search: RunJson,
    #[serde(flatten)]
    standing: StandingFields,
}

#[derive(Serialize)]
struct NotFoundJson {
    reason: String,
    colliding_pairs: Option<u64>,
    search: RunJson,
}

/// How the search went, whatever it found.
#[derive(Serialize)]
struct RunJson {
    rng_seed: u64,
    steps: u64,
    classes: u64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    interrupted: bool,
}

impl RunJson {
    fn of(result: &SearchResult) -> Self {
        Self {
            rng_seed: result.rng_seed,
            steps: result.steps,
            classes: result.classes,
            interrupted: result.interrupted,
        }
    }
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let engine = context.cpu_engine()?;
    let search = prepare(context, &engine, &args)?;
    let engine = engine.with_stop(context.stop_on_signal()?);
    let stream = args.stream.as_deref().map(SeedStream::open).transpose()?;
    if let Some(warning) = stream.as_ref().and_then(SeedStream::warning) {
        context.warn(&warning);
    }
    let inputs = [args.stream.as_slice(), args.from.as_slice()].concat();
    let destination = Destination::new(args.out.as_deref(), &inputs)?;

    let result = search.run(&engine, |code| match &stream {
        Some(stream) => stream.add(code),
        None => Ok(()),
    })?;
    let seed = match result.seed() {
        Ok(seed) => seed,
        Err(reason) => return conclude_without_seed(context, &result, reason),
    };

    let standing = Standing::of_seed(seed)?;
    let json = FoundJson {
        seed,
        rate: seed.rate(),
        search: RunJson::of(&result),
        standing: standing.fields(),
    };
    let saved = if result.interrupted {
        interrupted_result::save(context, args.out.as_deref(), &json)
    } else {
        destination.write_json(&json)
    };
    // The result is printed before a failure to save it is reported, so that it is not lost.
    context.answer(&json, || to_text(&result, seed, &standing))?;
    saved
}

/// The search that the arguments describe, with its starts.
fn prepare(context: &Context, engine: &Engine, args: &Args) -> Result<PreparedSearch> {
    let options = SearchOptions {
        sizes: args.sizes.clone(),
        time: args.seconds,
        steps: args.steps,
        rng_seed: args.rng_seed,
        keep_going: args.keep_going,
        strategy: args.strategy.unwrap_or_default(),
        ..SearchOptions::new(args.users, args.dimension)
    };
    let mut search = PreparedSearch::new(engine, &options)?;
    if args.sizes.is_none() {
        context.note_ignored(&["keep_going"], "without --sizes a search always goes on");
        context.note_ignored(&["strategy"], "without --sizes a search makes no walks");
    }
    for path in &args.from {
        let starts = files::starts(path, Some(args.dimension))?;
        for (number, start) in (1..).zip(starts.codes) {
            let added = search.add_start(number, &start);
            added.map_err(|error| error.at(files::name(path)))?;
        }
    }
    Ok(search)
}

fn conclude_without_seed(context: &Context, result: &SearchResult, reason: Error) -> Result<()> {
    let json = NotFoundJson {
        reason: explain(&reason),
        colliding_pairs: result.colliding_pairs,
        search: RunJson::of(result),
    };
    context.answer(&json, String::new)?;
    Err(reason)
}

/// The seed under some comments, so that the whole text reads back as a seed.
fn to_text(result: &SearchResult, seed: &Seed, standing: &Standing) -> String {
    let mut comments = vec![
        ("# rate", seed.rate()),
        ("# standing", format!("before gluing, {standing}")),
        ("# sizes", join(seed.sizes(), ",")),
        ("# classes met", result.classes.to_string()),
        ("# rng seed", result.rng_seed.to_string()),
    ];
    if result.interrupted {
        let when = format!("this is the best by step {}", result.steps);
        comments.push(("# interrupted", when));
    }
    fields(&comments) + &seed_text(seed)
}
