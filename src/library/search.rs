//! One search for a seed, from its options to its best find.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::code::{Code, Seed};
use crate::engine::{Engine, Event};
use crate::error::{Error, Result};
use crate::search::{Search, SearchLimits, SearchSettings, Strategy};

/// The time limit where neither limit is given.
const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// How often the observer hears that time is passing.
const BEAT: Duration = Duration::from_millis(200);
/// A time limit is below this: some thirty years, which every clock can add.
const ENDLESS: Duration = Duration::from_secs(1_000_000_000);

/// What seed to search for, and for how long. Start from [`SearchOptions::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The number of users, T.
    pub users: usize,
    /// The length of a word, d.
    pub dimension: usize,
    /// The number of words of each user; the search then ends at its first find. `None` makes the
    /// sum rate as high as it can.
    pub sizes: Option<Vec<usize>>,
    /// A limit on the time. With neither this nor `steps`, it is ten seconds.
    pub time: Option<Duration>,
    /// A limit on the moves tried. With this alone, one thread and an `rng_seed`, a search is repeatable.
    pub steps: Option<u64>,
    /// The random seed. `None` takes a fresh one, which the result reports.
    pub rng_seed: Option<u64>,
    /// Uniquely decodable seeds to build on. They may have other numbers of users, and shorter words.
    pub starts: Vec<Seed>,
    /// With `sizes`, go on after the first find.
    pub(crate) keep_going: bool,
    pub(crate) strategy: Strategy,
}

impl SearchOptions {
    /// Ten seconds of search for the highest sum rate.
    pub fn new(users: usize, dimension: usize) -> Self {
        Self {
            users,
            dimension,
            sizes: None,
            time: None,
            steps: None,
            rng_seed: None,
            starts: Vec::new(),
            keep_going: false,
            strategy: Strategy::default(),
        }
    }
}

/// How a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchResult {
    /// The uniquely decodable seed of the highest sum rate that was met, if any was.
    pub best: Option<Seed>,
    /// If sizes were asked for and not found, the fewest colliding pairs of sums in a code of those sizes.
    pub colliding_pairs: Option<u64>,
    /// The moves tried, by all threads together.
    pub steps: u64,
    /// The number of inequivalent good seeds that were met.
    pub classes: u64,
    /// The random seed that was used.
    pub rng_seed: u64,
    /// Whether the engine's stop ended the search.
    pub interrupted: bool,
}

impl SearchResult {
    /// The best seed, or an error of kind [`Negative`](crate::ErrorKind::Negative) that says how
    /// near the search came.
    pub fn seed(&self) -> Result<&Seed> {
        if let Some(seed) = &self.best {
            return Ok(seed);
        }
        let mut reason = format!("nothing found by step {}", self.steps);
        if self.interrupted {
            reason = format!("interrupted, with {reason}");
        }
        if let Some(pairs) = self.colliding_pairs {
            reason += &format!("; the nearest code had {pairs} colliding pairs of sums");
        }
        Err(Error::negative(reason))
    }
}

/// Searches for a uniquely decodable seed, on as many threads as the current `rayon` pool has.
///
/// The engine lends its observer and its memory limit. Its stop ends the search as a limit does,
/// with the best seed so far and no error.
pub fn search(engine: &Engine, options: &SearchOptions) -> Result<SearchResult> {
    PreparedSearch::new(engine, options)?.run(engine, |_| Ok(()))
}

/// A search whose options have been accepted, for a caller that wants to hear of every find.
pub struct PreparedSearch {
    search: Search,
    time: Option<Duration>,
    steps: Option<u64>,
    rng_seed: u64,
}

impl PreparedSearch {
    pub fn new(engine: &Engine, options: &SearchOptions) -> Result<Self> {
        let time = match (options.time, options.steps) {
            (None, None) => Some(DEFAULT_TIME),
            (time, _) => time,
        };
        if time.is_some_and(|time| time.is_zero() || time >= ENDLESS) {
            return Err(Error::input(
                "the time limit must be above 0 and below 1e9 seconds",
            ));
        }
        // A short one is easy to copy, and a reader of JSON keeps it exact.
        let fresh_seed = || fastrand::u32(..).into();
        let rng_seed = options.rng_seed.unwrap_or_else(fresh_seed);
        let search = Search::new(SearchSettings {
            sizes: options.sizes.clone(),
            keep_going: options.keep_going,
            strategy: options.strategy,
            rng_seed,
            threads: rayon::current_num_threads(),
            ..SearchSettings::new(options.users, options.dimension)
        })?;
        engine.require_memory(search.bytes())?;

        let mut prepared = Self {
            search,
            time,
            steps: options.steps,
            rng_seed,
        };
        for (number, start) in (1..).zip(&options.starts) {
            prepared.add_start(number, &start.expanded()?)?;
        }
        Ok(prepared)
    }

    /// Adds a seed to build on. An error calls it by `number`.
    pub fn add_start(&mut self, number: usize, start: &Code) -> Result<()> {
        let added = self.search.add_start(start);
        added.map_err(|error| error.at(format_args!("seed {number} to start from")))
    }

    /// `on_find` gets one seed of each class as it is met, and its error ends the search.
    pub fn run(
        mut self,
        engine: &Engine,
        on_find: impl Fn(&Code) -> Result<()> + Sync,
    ) -> Result<SearchResult> {
        let limits = SearchLimits {
            time: self.time,
            steps: self.steps,
            stop: engine.stop.clone(),
        };
        let best_volume = AtomicUsize::new(0);
        let announce = |code: &Code| {
            let volume = code.sizes().iter().product();
            if volume > best_volume.fetch_max(volume, Relaxed) {
                engine.report(Event::Best(&Seed::from(code.clone()).rate()));
            }
            on_find(code)
        };
        engine.report(Event::Stage("searching"));
        let status = with_countdown(engine, self.time, || self.search.run(&limits, &announce))?;
        Ok(SearchResult {
            best: status.best.map(Seed::from),
            colliding_pairs: status.nearest,
            steps: status.steps,
            classes: status.classes,
            rng_seed: self.rng_seed,
            interrupted: engine.stop.is_requested(),
        })
    }
}

/// Reports the passing of a time limit while `work` runs.
fn with_countdown<T>(engine: &Engine, limit: Option<Duration>, work: impl FnOnce() -> T) -> T {
    let Some(limit) = limit else { return work() };
    let (running, finished) = mpsc::channel::<()>();
    let beat = move || {
        while finished.recv_timeout(BEAT) == Err(RecvTimeoutError::Timeout) {
            engine.report(Event::Advanced(BEAT.div_duration_f64(limit)));
        }
    };
    thread::scope(|scope| {
        // If no thread is to be had, the search says so itself.
        let _ = thread::Builder::new().spawn_scoped(scope, beat);
        // Dropping this, even in a panic, ends the beat.
        let _running = running;
        work()
    })
}
