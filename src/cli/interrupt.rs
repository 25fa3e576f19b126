//! Searching for a gluing so that a signal still leaves a result, and saving such a result.
//!
//! The search ranks gluings in floating point, and counts exactly only at its end. So a keeper, on
//! a thread of its own, counts each new leader as it appears. After a signal, the keeper's best
//! certificate is the result.

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::context::Context;
use super::destination::Destination;
use super::files;
use crate::certificate::{Base, Certificate};
use crate::engine::{Backend, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::{self, Found, Keeper, Options};

/// How often the waiting thread looks for a request to stop.
const POLL: Duration = Duration::from_millis(20);
/// How long an interrupted run waits for its latest leader to be counted.
const PATIENCE: Duration = Duration::from_millis(800);

/// How a search ended.
pub enum Ending {
    Finished(Box<Found>),
    /// The best that had been counted.
    Interrupted(Box<Certificate>),
}

/// Runs the search on another thread, so that a signal need not wait for an exact count to end.
pub fn find(context: &Context, base: Base, options: &Options) -> Result<Ending> {
    let mut engine = context.engine()?;
    let stop = context.stop_on_signal()?;
    engine.stop = stop.clone();
    let keeper = start_keeper(context, base.clone())?;
    let (sender, receiver) = mpsc::channel();
    let search = spawn({
        let keeper = keeper.clone();
        let options = options.clone();
        move || {
            let found = glue::find_with_keeper(&engine, base, &options, Some(&keeper));
            // After an interruption nobody is waiting.
            let _ = sender.send(found);
        }
    })?;

    while !stop.is_requested() {
        let found = match receiver.recv_timeout(POLL) {
            Err(mpsc::RecvTimeoutError::Timeout) => continue,
            Ok(Err(error)) if error.kind() == ErrorKind::Interrupted => break,
            found => found,
        };
        keeper.close(Duration::ZERO);
        if let Err(panic) = search.join() {
            std::panic::resume_unwind(panic);
        }
        let found = found.map_err(Error::input)??;
        return Ok(Ending::Finished(found.into()));
    }

    let best = keeper.close(PATIENCE);
    // The search may have finished while the keeper was waited for.
    if let Ok(Ok(found)) = receiver.try_recv() {
        return Ok(Ending::Finished(found.into()));
    }
    let mut best = best.ok_or_else(|| {
        Error::interrupted("interrupted before any gain was counted, so nothing is saved")
    })?;
    glue::record_interruption(&mut best, options.method);
    Ok(Ending::Interrupted(best.into()))
}

/// A keeper that counts on a thread pool of its own, where it need not queue behind the search.
fn start_keeper(context: &Context, base: Base) -> Result<Arc<Keeper>> {
    let engine = context.silent_engine(Backend::Cpu)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let pool = pool.map_err(no_thread)?;
    let keeper = Arc::new(Keeper::default());
    let served = keeper.clone();
    let progress = context.progress.clone();
    pool.spawn(move || {
        served.serve(&engine, &base, |best| {
            let text = format!("{} at n = {}", best.rate, best.gluing.n);
            progress.observe(Event::Best(&text));
        });
    });
    Ok(keeper)
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Result<thread::JoinHandle<()>> {
    thread::Builder::new().spawn(work).map_err(no_thread)
}

fn no_thread(error: impl std::fmt::Display) -> Error {
    Error::limit(format!("a thread could not be started: {error}"))
}

/// Saves an interrupted run's seed or certificate. It goes beside a better one, never over it.
pub fn save(context: &Context, out: Option<&Path>, result: &impl Serialize) -> Result<()> {
    let Some(out) = out else { return Ok(()) };
    let json = serde_json::to_string(result).map_err(Error::input)? + "\n";
    let mut path = out.to_path_buf();
    if holds_better(out, &json) {
        path.add_extension("interrupted");
        context.warn(&format!(
            "{} holds a better result and is left as it is; this one is saved as {}",
            out.display(),
            path.display()
        ));
    }
    Destination::new(Some(&path), &[])?.write(&json)
}

/// Whether the file states a higher rate than the new JSON does, for as many users.
fn holds_better(path: &Path, new: &str) -> bool {
    if !path.is_file() {
        return false;
    }
    let old = files::parse(path, SavedResult::parse);
    match (old, SavedResult::parse(new.as_bytes())) {
        (Ok(old), Ok(new)) => old.users() == new.users() && old.rate() > new.rate(),
        _ => false,
    }
}

/// The fields by which saved results are compared. A certificate has `sizes`, and a seed `codes`.
#[derive(Deserialize)]
struct SavedResult {
    rate: String,
    sizes: Option<Vec<IgnoredAny>>,
    codes: Option<Vec<IgnoredAny>>,
}

impl SavedResult {
    fn parse(json: &[u8]) -> Result<Self> {
        serde_json::from_slice(json).map_err(Error::input)
    }

    fn users(&self) -> Option<usize> {
        self.sizes.as_ref().or(self.codes.as_ref()).map(Vec::len)
    }

    fn rate(&self) -> Option<f64> {
        self.rate.parse().ok()
    }
}
