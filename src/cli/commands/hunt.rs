//! `cosidon hunt`

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::search::seconds;
use crate::certificate::{Certificate, rate, records};
use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::options::range;
use crate::code::Seed;
use crate::engine::Event;
use crate::error::{Error, Result};
use crate::hunt::{self, Holding, Options, Outcome, Rate};
use crate::report::{Cell, Standing, fields};

#[derive(clap::Args)]
pub struct Args {
    /// The number of users
    #[arg(long, value_name = "T")]
    users: usize,
    /// The hunt's folder; if it exists the hunt goes on, and many runs may share it
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// The lengths of the seeds to search for [default: 2..10]
    #[arg(long, value_name = "D|A..B", value_parser = range)]
    dimension: Option<RangeInclusive<usize>>,
    /// The time limit [default: none; Ctrl-C ends the hunt and loses nothing]
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// A limit on turns of searching or gluing; with --threads 1 and --rng-seed, the hunt is repeatable
    #[arg(long, value_name = "K")]
    steps: Option<u64>,
    /// Stop once the best rate is at least this
    #[arg(long, value_name = "RATE")]
    until: Option<Rate>,
    /// The random seed [default: a fresh one, which is reported]
    #[arg(long, value_name = "K")]
    rng_seed: Option<u64>,
    /// Also start from this seed, certificate, or file of one in JSON a line; it may be repeated
    #[arg(long, value_name = "SEEDS")]
    from: Vec<PathBuf>,
    /// Also start from the shipped records
    #[arg(long)]
    from_records: bool,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let mut options = Options {
        users: args.users,
        folder: args.dir,
        dimensions: args.dimension.unwrap_or(hunt::DIMENSIONS),
        rng_seed: args.rng_seed.unwrap_or_else(|| fastrand::u32(..).into()),
        starts: Vec::new(),
        certificates: Vec::new(),
        time: args.seconds,
        steps: args.steps,
        until: args.until,
        stop: Default::default(),
    };
    for path in &args.from {
        add_starts(context, path, &mut options)?;
    }
    if args.from_records {
        for record in records::all()? {
            // A seed for one user more or fewer is soon made to fit.
            if record.sizes.len().abs_diff(args.users) <= 1 {
                options.starts.push(record.seed().expanded()?);
                options.certificates.push(record);
            }
        }
    }
    let engine = context.silent_engine(context.global.backend)?;
    options.stop = context.stop_on_signal()?;
    let outcome = hunt::hunt(engine, &options, &|event| context.progress.observe(event))?;
    context.progress.clear();
    // Even if the disk is full, the result is not lost.
    print(context, &options, &outcome)?;
    match outcome {
        Outcome {
            failure: Some(failure),
            ..
        } => Err(failure),
        Outcome { best: None, .. } => Err(Error::negative("no seed has been found yet")),
        _ => Ok(()),
    }
}

/// Reads the seeds of a file, and its certificate if it is one. Nothing false gets past here.
fn add_starts(context: &Context, path: &Path, options: &mut Options) -> Result<()> {
    let name = files::name(path);
    let starts = files::starts(path, None)?;
    context
        .progress
        .observe(Event::Stage("checking the starts"));
    for (number, code) in (1..).zip(starts.codes) {
        let verdict = Seed::from(code.clone()).verify();
        verdict.map_err(|error| error.at(format_args!("{name}: seed {number} to start from")))?;
        options.starts.push(code);
    }
    for certificate in starts.certificates {
        let verdict = certificate.check_within(&context.watch());
        verdict.map_err(|error| error.at(&name))?;
        options.certificates.push(certificate);
    }
    Ok(())
}

fn seed_rate(holding: &Holding) -> String {
    let dimension = holding.dimension as u64;
    rate::rounded_down(&holding.volume.into(), dimension, rate::DECIMALS)
}

fn print(context: &Context, options: &Options, outcome: &Outcome) -> Result<()> {
    let mut dimensions = Vec::new();
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for holding in &outcome.dimensions {
        dimensions.push(json!({
            "dimension": holding.dimension,
            "glued": holding.glued,
            "waiting": holding.waiting,
            "seed_rate": seed_rate(holding),
            "rate": holding.rate,
        }));
        rows.push(vec![
            Cell::number(holding.dimension),
            Cell::number(holding.glued),
            Cell::number(holding.waiting),
            Cell::number(seed_rate(holding)),
            Cell::optional(holding.rate),
        ]);
    }
    let standing = outcome.best.as_ref().map(Standing::of).transpose()?;
    let json = json!({
        "best": outcome.best,
        "seeds": outcome.seeds,
        "record": outcome.record.as_ref().map(Certificate::rate),
        "beats_record": standing.as_ref().is_some_and(Standing::beats_record),
    "standing": standing.as_ref().map(Standing::word),
        "glued": outcome.glued,
        "dimensions": dimensions,
        "rng_seed": options.rng_seed,
        "interrupted": options.stop.is_requested(),
    });
    if context.is_for_a_person() {
        context.print(&(summary(options, outcome, standing) + "\n"))?;
    }
    let headers = ["d", "glued", "waiting", "best seed rate", "best rate"];
    context.table(&json, &headers, &rows, "")
}

fn summary(options: &Options, outcome: &Outcome, standing: Option<Standing>) -> String {
    let mut lines = Vec::new();
    if let Some(best) = &outcome.best {
        let (dimension, n) = (best.seed().dimension(), best.gluing.n);
        let text = format!("{}, from a seed with d = {dimension} at n = {n}", best.rate);
        lines.push(("best", text));
    }
    if let Some(standing) = standing {
        lines.push(("standing", standing.to_string()));
    }
    if outcome.best.is_some() && outcome.failure.is_none() {
        let path = options.folder.join(hunt::BEST_FILE);
        lines.push(("certificate", path.display().to_string()));
    }
    let classes = format!("{}; this run glued {}", outcome.seeds, outcome.glued);
    lines.push(("classes", classes));
    lines.push(("rng seed", options.rng_seed.to_string()));
    fields(&lines)
}
