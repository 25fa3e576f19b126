//! The threads and engines that are kept from one call to the next.
//!
//! Each job has a thread pool to itself, so that a short one never waits behind a long one. A
//! forked child, as Sage's `@parallel` makes, inherits none of its parent's threads, so it starts
//! afresh. All of this is touched only under the GIL, and so no fork can find the lock taken.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use cosidon::{Backend, Engine};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::LimitError;

/// What a program's main thread usually has, and the command line therefore.
const STACK_BYTES: usize = 8 << 20;

/// An engine that is set up by the first job that needs it, since a GPU is slow to open.
pub type SharedEngine = Arc<OnceLock<Engine>>;

struct Kept {
    process: u32,
    idle_pools: Vec<ThreadPool>,
    engines: Vec<(Backend, SharedEngine)>,
}

fn with_kept<T>(_gil: Python<'_>, action: impl FnOnce(&mut Kept) -> T) -> T {
    static KEPT: Mutex<Option<Kept>> = Mutex::new(None);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    // Dropping a parent's pools or GPU could wait for threads that do not exist here.
    std::mem::forget(kept.take_if(|kept| kept.process != process));
    action(kept.get_or_insert_with(|| Kept {
        process,
        idle_pools: Vec::new(),
        engines: Vec::new(),
    }))
}

/// A pool with one thread a core. Give it back with `keep_pool` once it is idle.
pub fn take_pool(py: Python<'_>) -> PyResult<ThreadPool> {
    match with_kept(py, |kept| kept.idle_pools.pop()) {
        Some(pool) => Ok(pool),
        None => new_pool(0),
    }
}

pub fn keep_pool(py: Python<'_>, pool: ThreadPool) {
    with_kept(py, |kept| kept.idle_pools.push(pool));
}

/// A pool of so many threads. With 0 it has one a core, or `RAYON_NUM_THREADS`.
pub fn new_pool(threads: usize) -> PyResult<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads);
    let pool = builder.stack_size(STACK_BYTES).build();
    pool.map_err(|error| LimitError::new_err(format!("threads could not be started: {error}")))
}

pub fn engine(py: Python<'_>, backend: Backend) -> SharedEngine {
    with_kept(py, |kept| {
        if let Some((_, engine)) = kept.engines.iter().find(|(known, _)| *known == backend) {
            return engine.clone();
        }
        let engine = SharedEngine::default();
        kept.engines.push((backend, engine.clone()));
        engine
    })
}

/// After a device has failed, lets the next job open it anew.
pub fn forget_engine(py: Python<'_>, backend: Backend) {
    with_kept(py, |kept| {
        kept.engines.retain(|(known, _)| *known != backend)
    });
}
