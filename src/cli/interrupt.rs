//! Searching for a gluing so that a signal still leaves a result.
//!
//! The search ranks gluings in floating point, and counts exactly only at its end. So a keeper, on
//! a thread of its own, counts each new leader as it appears. After a signal, the keeper's best
//! certificate is the result.

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::context::Context;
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
        let received = match receiver.recv_timeout(POLL) {
            Err(mpsc::RecvTimeoutError::Timeout) => continue,
            Ok(Err(error)) if error.kind() == ErrorKind::Interrupted => break,
            received => received,
        };
        keeper.close(Duration::ZERO);
        if let Err(panic) = search.join() {
            std::panic::resume_unwind(panic);
        }
        let found = received.expect("a search that does not panic sends its outcome");
        return Ok(Ending::Finished(found?.into()));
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
