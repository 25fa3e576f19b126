//! `cosidon hunt` searches for seeds and glues them, keeping the best certificate in a folder.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use crate::answers::hunt::{DimensionRow, HuntResult, add_checked_starts, add_records};
use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::options::{range, seconds};
use crate::engine::Event;
use crate::error::{Error, Result};
use crate::hunt::{self, DecimalRate, HuntSettings};
use crate::report::{Cell, fields};

const HEADERS: [&str; 5] = ["d", "glued", "waiting", "best seed rate", "best rate"];

#[derive(clap::Args)]
pub struct Args {
    /// The number of users
    #[arg(long, value_name = "T")]
    users: usize,
    /// The folder that keeps the results; a later run goes on from it, and many runs may share it
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// The dimensions of the seeds to search for [default: 2..10]
    #[arg(long, value_name = "D|A..B", value_parser = range)]
    dimension: Option<RangeInclusive<usize>>,
    /// The time limit, in seconds [default: none; Ctrl-C ends the hunt, and the folder keeps what is finished]
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// A limit on work, in turns of searching or gluing; with --threads 1 and --rng-seed, the hunt is repeatable
    #[arg(long, value_name = "K")]
    steps: Option<u64>,
    /// Stop once the best rate is at least this
    #[arg(long, value_name = "RATE")]
    until: Option<DecimalRate>,
    /// The start of the random number generator [default: a fresh one, which is reported]
    #[arg(long, value_name = "K")]
    rng_seed: Option<u64>,
    /// Also start from this seed, certificate, or file with one in JSON on each line; the option may be repeated
    #[arg(long, value_name = "SEEDS")]
    from: Vec<PathBuf>,
    /// Also start from the shipped records
    #[arg(long)]
    from_records: bool,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let mut settings = settings(context, args)?;
    let engine = context.silent_engine(context.global.backend)?;
    settings.stop = context.stop_on_signal()?;
    let outcome = hunt::hunt(engine, &settings, &|event| context.progress.observe(event))?;
    let result = HuntResult::new(&settings, outcome)?;

    // The result is printed before a failure is reported, so that a full disk does not lose it.
    context.progress.clear();
    if context.is_for_a_person() {
        context.print(&(overview(&settings, &result) + "\n"))?;
    }
    let rows: Vec<_> = result.dimensions.iter().map(cells).collect();
    context.table(&result, &HEADERS, &rows, "")?;

    if let Some(failure) = result.failure {
        return Err(failure);
    }
    if result.best.is_none() {
        return Err(Error::negative("no seed has been found yet"));
    }
    Ok(())
}

/// The hunt that the arguments describe, with the seeds to start from read and checked.
fn settings(context: &Context, args: Args) -> Result<HuntSettings> {
    let mut settings = HuntSettings {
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
        let starts = files::starts(path, None)?;
        let stage = Event::Stage("checking the starts");
        context.progress.observe(stage);
        add_checked_starts(
            &mut settings,
            starts.codes,
            starts.certificates,
            &context.watch(),
        )
        .map_err(|error| error.at(files::name(path)))?;
    }
    if args.from_records {
        add_records(&mut settings)?;
    }
    Ok(settings)
}

fn overview(settings: &HuntSettings, result: &HuntResult) -> String {
    let mut lines = Vec::new();
    if let Some(best) = &result.best {
        let text = format!(
            "{}, from a seed with d = {} at n = {}",
            best.rate,
            best.seed().dimension(),
            best.gluing.n
        );
        lines.push(("best", text));
    }
    if let Some(standing) = &result.standing {
        lines.push(("standing", standing.to_string()));
    }
    if result.best.is_some() && result.failure.is_none() {
        let path = settings.folder.join(hunt::BEST_FILE);
        lines.push(("certificate", path.display().to_string()));
    }
    let classes = format!("{}; this run glued {}", result.seeds, result.glued);
    lines.push(("classes", classes));
    lines.push(("rng seed", result.rng_seed.to_string()));
    fields(&lines)
}

fn cells(row: &DimensionRow) -> Vec<Cell> {
    vec![
        Cell::number(row.dimension),
        Cell::number(row.glued),
        Cell::number(row.waiting),
        Cell::number(&row.seed_rate),
        Cell::optional(row.rate),
    ]
}
