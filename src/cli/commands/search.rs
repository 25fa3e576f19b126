//! `cosidon search`

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use crate::cli::advice::explain;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::files;
use crate::cli::interrupt;
use crate::cli::options::one_of;
use crate::code::Seed;
use crate::engine::Engine;
use crate::error::Result;
use crate::library::{PreparedSearch, SearchOptions, SearchResult};
use crate::report::{Standing, fields, join, seed_text};
use crate::search::Strategy;
use crate::sweep::SeedStream;

pub(super) fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds < 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "expected a number of seconds above 0 and below 1e9".into())
}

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
    /// The time limit [default: 10, unless --steps is given]
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// A limit on moves; with --threads 1 and --rng-seed, the search is repeatable
    #[arg(long, value_name = "K")]
    steps: Option<u64>,
    /// The random seed [default: a fresh one, which is reported]
    #[arg(long, value_name = "K")]
    rng_seed: Option<u64>,
    /// With --sizes, how walks move [default: heat-bath]
    #[arg(long, value_parser = one_of(&[("tabu", Strategy::Tabu), ("heat-bath", Strategy::HeatBath)]))]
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
        for (number, start) in (1..).zip(files::starts(path, Some(args.dimension))?.codes) {
            let added = search.add_start(number, &start);
            added.map_err(|error| error.at(path.display()))?;
        }
    }
    Ok(search)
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
        Err(reason) => {
            let json = json!({
                "reason": explain(&reason),
                "colliding_pairs": result.colliding_pairs,
                "search": account(&result),
            });
            context.answer(&json, String::new)?;
            return Err(reason);
        }
    };

    let standing = Standing::of_seed(seed)?;
    let mut json = json!(seed);
    json["rate"] = seed.rate().into();
    json["search"] = account(&result);
    standing.add_to(&mut json);
    let saved = if result.interrupted {
        interrupt::save(context, args.out.as_deref(), &json)
    } else {
        destination.write_json(&json)
    };
    // Even if the disk is full, the result is not lost.
    context.answer(&json, || to_text(&result, seed, &standing))?;
    saved
}

/// The JSON field `search`.
fn account(result: &SearchResult) -> Value {
    let mut json = json!({
        "rng_seed": result.rng_seed,
        "steps": result.steps,
        "classes": result.classes,
    });
    if result.interrupted {
        json["interrupted"] = true.into();
    }
    json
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
