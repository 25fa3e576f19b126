//! `cosidon search`

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::json;

use crate::certificate::Base;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::files;
use crate::cli::interrupt;
use crate::cli::options::one_of;
use crate::code::{Code, Seed};
use crate::engine::Event;
use crate::error::{Error, Result};
use crate::report::{Standing, fields, join, seed_text};
use crate::search::{Search, SearchLimits, SearchSettings, Strategy};
use crate::sweep::SeedStream;

/// The time limit where neither limit is given.
const DEFAULT_TIME: Duration = Duration::from_secs(10);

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
fn prepare(context: &Context, args: &Args, rng_seed: u64) -> Result<Search> {
    let mut search = Search::new(SearchSettings {
        sizes: args.sizes.clone(),
        keep_going: args.keep_going,
        strategy: args.strategy.unwrap_or_default(),
        rng_seed,
        threads: rayon::current_num_threads(),
        ..SearchSettings::new(args.users, args.dimension)
    })?;
    context.memory().require(search.bytes())?;
    if args.sizes.is_none() {
        context.note_ignored(&["keep_going"], "without --sizes a search always goes on");
        context.note_ignored(&["strategy"], "without --sizes a search makes no walks");
    }
    for path in &args.from {
        for (number, start) in (1..).zip(files::starts(path, Some(args.dimension))?.codes) {
            search.add_start(&start).map_err(|error| {
                let error = error.at(format_args!("seed {number} to start from"));
                error.at(path.display())
            })?;
        }
    }
    Ok(search)
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let rng_seed = args.rng_seed.unwrap_or_else(|| fastrand::u32(..).into());
    let mut search = prepare(context, &args, rng_seed)?;
    let default_time = args.steps.is_none().then_some(DEFAULT_TIME);
    let limits = SearchLimits {
        time: args.seconds.or(default_time),
        steps: args.steps,
        stop: context.stop_on_signal()?,
    };
    let stream = args.stream.as_deref().map(SeedStream::open).transpose()?;
    if let Some(warning) = stream.as_ref().and_then(SeedStream::warning) {
        context.warn(&warning);
    }
    let inputs = [args.stream.as_slice(), args.from.as_slice()].concat();
    let destination = Destination::new(args.out.as_deref(), &inputs)?;
    let best_volume = AtomicUsize::new(0);
    let on_find = |code: &Code| {
        let volume = code.sizes().iter().product();
        if volume > best_volume.fetch_max(volume, Relaxed) {
            let rate = Base::Seed(code.clone().into()).rate();
            context.progress.observe(Event::Best(&rate));
        }
        stream.as_ref().map_or(Ok(()), |stream| stream.add(code))
    };
    let outcome = with_countdown(context, limits.time, || search.run(&limits, &on_find))?;
    let interrupted = limits.stop.is_requested();
    let mut json =
        json!({"rng_seed": rng_seed, "steps": outcome.steps, "classes": outcome.classes});
    if interrupted {
        json["interrupted"] = true.into();
    }
    let Some(code) = outcome.best else {
        let nearest = outcome.nearest.map_or(String::new(), |pairs| {
            format!("; the nearest code had {pairs} colliding pairs of sums")
        });
        let cause = if interrupted {
            "interrupted, with "
        } else {
            ""
        };
        let reason = format!("{cause}nothing found by step {}{nearest}", outcome.steps);
        context.answer(
            &json!({"reason": reason, "colliding_pairs": outcome.nearest, "search": json}),
            String::new,
        )?;
        return Err(Error::negative(reason));
    };
    let (sizes, seed) = (join(code.sizes(), ","), Seed::from(code));
    let rate = Base::Seed(seed.clone()).rate();
    let standing = Standing::of_seed(&seed)?;
    let mut summary = vec![
        ("# rate", rate.clone()),
        ("# standing", format!("before gluing, {standing}")),
        ("# sizes", sizes),
        ("# classes met", outcome.classes.to_string()),
        ("# rng seed", rng_seed.to_string()),
    ];
    if interrupted {
        summary.push((
            "# interrupted",
            format!("this is the best by step {}", outcome.steps),
        ));
    }
    let mut found = json!(seed);
    (found["rate"], found["search"]) = (rate.into(), json);
    standing.add_to(&mut found);
    let saved = if interrupted {
        interrupt::save(context, args.out.as_deref(), &found)
    } else {
        destination.write_json(&found)
    };
    // Even if the disk is full, the result is not lost.
    context.answer(&found, || fields(&summary) + &seed_text(&seed))?;
    saved
}

/// Shows the passing of a time limit while `work` runs.
fn with_countdown<T>(context: &Context, limit: Option<Duration>, work: impl FnOnce() -> T) -> T {
    const BEAT: Duration = Duration::from_millis(200);
    context.progress.observe(Event::Stage("searching"));
    let Some(limit) = limit else { return work() };
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(BEAT) == Err(mpsc::RecvTimeoutError::Timeout) {
                context
                    .progress
                    .observe(Event::Advanced(BEAT.div_duration_f64(limit)));
            }
        });
        let _running = running;
        work()
    })
}
