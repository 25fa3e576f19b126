//! `cosidon.search`

use std::num::NonZero;
use std::time::Duration;

use cosidon::{SearchOptions, SearchResult};
use pyo3::prelude::*;

use crate::errors::{InputError, exception};
use crate::integers::{collection, natural, optional, sequence};
use crate::job::Job;
use crate::seed::Seed;

/// As on the command line.
const MOST_THREADS: usize = 1024;

/// Searches for a uniquely decodable seed of a high sum rate, and returns the best that it met.
///
/// It raises NegativeError if it found none. After Ctrl-C, the best seed so far is the attribute
/// `best` of the KeyboardInterrupt.
///
/// seconds, steps
///     Limits on the time and on the moves tried. With neither, it runs for 10 seconds.
/// sizes
///     Look for these numbers of words, and stop at the first find.
/// starts
///     Seeds to build on. They may have other numbers of users, and shorter words.
/// rng_seed, threads
///     With an rng_seed, threads=1 and only steps as its limit, a search is repeatable.
///
/// >>> search(users=2, dimension=2, sizes=[3, 2]).sizes
/// [3, 2]
#[pyfunction]
#[pyo3(signature = (
    users, dimension, *, seconds = None, steps = None, sizes = None, starts = None,
    rng_seed = None, threads = None, progress = None
))]
pub fn search<'py>(
    py: Python<'py>,
    users: &Bound<'py, PyAny>,
    dimension: &Bound<'py, PyAny>,
    seconds: Option<f64>,
    steps: Option<&Bound<'py, PyAny>>,
    sizes: Option<&Bound<'py, PyAny>>,
    starts: Option<&Bound<'py, PyAny>>,
    rng_seed: Option<&Bound<'py, PyAny>>,
    threads: Option<&Bound<'py, PyAny>>,
    progress: Option<Bound<'py, PyAny>>,
) -> PyResult<Seed> {
    let users = natural(users, "users")?;
    let mut options = SearchOptions::new(users, natural(dimension, "dimension")?);
    // The library refuses a time of zero, in words that fit every time that is no duration.
    options.time = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or_default());
    options.steps = optional(steps, "steps")?;
    options.rng_seed = optional(rng_seed, "rng_seed")?;
    if let Some(sizes) = sizes {
        options.sizes = Some(sequence(sizes, "sizes", |size| natural(size, "a size"))?);
    }
    if let Some(starts) = starts {
        let read = |start: &_| Ok(Seed::from_argument(start)?.as_ref().clone());
        options.starts = collection(starts, "starts", read)?;
    }

    let job = Job::on_cpu(py).with_threads(thread_count(threads)?);
    let keep_best = |interruption: &PyErr, result: SearchResult| {
        let best = result.best.map(Seed::from);
        interruption.value(py).setattr("best", best)
    };
    let work = move |engine: &_| cosidon::search(engine, &options);
    let result = job.watched_by(progress)?.run_or_salvage(work, keep_best)?;
    Ok(result.seed().map_err(exception)?.clone().into())
}

fn thread_count(threads: Option<&Bound<'_, PyAny>>) -> PyResult<Option<NonZero<usize>>> {
    match optional(threads, "threads")? {
        None => Ok(None),
        Some(threads @ 1..=MOST_THREADS) => Ok(NonZero::new(threads)),
        Some(_) => Err(InputError::new_err(format!(
            "threads must be from 1 to {MOST_THREADS}"
        ))),
    }
}
