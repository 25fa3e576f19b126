//! Searching for a gluing so that a signal loses nothing, and saving what an interrupted run has.

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use serde_json::Value;

use super::context::Context;
use super::files::{self, Destination};
use crate::certificate::{Base, Certificate};
use crate::engine::{Backend, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::{self, Found, Keeper, Options};

const POLL: Duration = Duration::from_millis(20);
/// How long an interrupted run waits for its latest lead to be counted.
const PATIENCE: Duration = Duration::from_millis(800);

pub enum Outcome {
    Finished(Box<Found>),
    /// The best that had been counted.
    Interrupted(Box<Certificate>),
}

/// Runs the search on another thread, so that a signal need not wait for an exact count to end.
pub fn find(context: &Context, base: Base, options: &Options) -> Result<Outcome> {
    let mut engine = context.engine()?;
    let stop = context.stop_on_signal()?;
    engine.stop = stop.clone();
    let keeper = start_keeper(context, base.clone())?;
    let (sender, receiver) = mpsc::channel();
    let search = {
        let (keeper, options) = (keeper.clone(), options.clone());
        spawn(move || {
            let found = glue::find_with_keeper(&engine, base, &options, Some(&keeper));
            // After an interruption nobody is waiting.
            let _ = sender.send(found);
        })?
    };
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
        return Ok(Outcome::Finished(found.into()));
    }
    let best = keeper.close(PATIENCE);
    if let Ok(Ok(found)) = receiver.try_recv() {
        return Ok(Outcome::Finished(found.into()));
    }
    let mut best = best.ok_or_else(|| {
        Error::interrupted("interrupted before any gain was counted, so nothing is saved")
    })?;
    glue::record_interruption(&mut best, options.method);
    Ok(Outcome::Interrupted(best.into()))
}

/// A keeper that counts on a thread pool of its own, where it need not queue behind the search.
fn start_keeper(context: &Context, base: Base) -> Result<Arc<Keeper>> {
    let engine = context.silent_engine(Backend::Cpu)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let pool = pool.map_err(no_thread)?;
    let keeper = Arc::new(Keeper::default());
    let (served, progress) = (keeper.clone(), context.progress.clone());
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
pub fn save(context: &Context, out: Option<&Path>, result: &Value) -> Result<()> {
    let Some(out) = out else { return Ok(()) };
    let mut path = out.to_path_buf();
    if holds_better(out, result) {
        path.add_extension("interrupted");
        context.warn(&format!(
            "{} holds a better result and is left as it is; this one is saved as {}",
            out.display(),
            path.display()
        ));
    }
    Destination::new(Some(&path), &[])?.write_json(result)
}

/// Whether the file states a higher rate for as many users.
fn holds_better(path: &Path, new: &Value) -> bool {
    let read = |bytes: &[u8]| serde_json::from_slice::<Value>(bytes).map_err(Error::input);
    let Some(Ok(old)) = path.is_file().then(|| files::parse(path, read)) else {
        return false;
    };
    let users = |result: &Value| {
        let list = result.get("sizes").or(result.get("codes"))?;
        list.as_array().map(Vec::len)
    };
    let rate = |result: &Value| result["rate"].as_str()?.parse::<f64>().ok();
    users(&old) == users(new) && rate(&old) > rate(new)
}
