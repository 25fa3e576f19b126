//! Running a long call without the GIL, so that other threads run and Ctrl-C stops it.
//!
//! The work runs on other threads, which never touch Python. The calling thread waits, and wakes
//! now and then to run Python's signal handlers and the caller's `progress` function.

use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{mem, thread};

use cosidon::{Backend, Engine, ErrorKind, Event, Stop};
use pyo3::exceptions::PyRuntimeWarning;
use pyo3::prelude::*;

use crate::errors::{InputError, exception, internal_fault, one_of, wrong_type};
use crate::integers::optional;
use crate::workers::{self, SharedEngine};

/// How often the calling thread wakes. A person takes this for at once.
const POLL: Duration = Duration::from_millis(50);
/// How long an interrupted call waits for its work to end. After that the work ends unwatched.
const GRACE: Duration = Duration::from_millis(500);
const BACKENDS: [(&str, Backend); 4] = [
    ("auto", Backend::Auto),
    ("cpu", Backend::Cpu),
    ("gpu", Backend::Gpu),
    ("reference", Backend::Reference),
];

/// In bytes, or 0 for the memory that is available.
static MEMORY_LIMIT: AtomicU64 = AtomicU64::new(0);

/// Refuses, from now on, any job that would need more than `limit` bytes.
///
/// None restores the default, which is the memory that is available when a job starts.
#[pyfunction]
#[pyo3(signature = (limit))]
pub fn set_memory_limit(limit: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
    let bytes = optional(limit, "the memory limit")?;
    if bytes == Some(0) {
        return Err(InputError::new_err("the memory limit must be above 0"));
    }
    MEMORY_LIMIT.store(bytes.unwrap_or(0), Relaxed);
    Ok(())
}

/// How one call is to be run.
pub struct Job<'py> {
    py: Python<'py>,
    backend: Backend,
    threads: Option<NonZero<usize>>,
    progress: Option<Bound<'py, PyAny>>,
}

/// What the work has said since the calling thread last looked.
#[derive(Default)]
struct News {
    stage: String,
    done: f64,
    best: Option<String>,
    has_changed: bool,
    warnings: Vec<String>,
}

/// The work's result or error, unless it panicked.
type Ending<T> = thread::Result<cosidon::Result<T>>;

impl<'py> Job<'py> {
    pub fn on_cpu(py: Python<'py>) -> Self {
        Self {
            py,
            backend: Backend::Cpu,
            threads: None,
            progress: None,
        }
    }

    pub fn on_backend(py: Python<'py>, name: &str) -> PyResult<Self> {
        Ok(Self {
            backend: one_of("backend", name, &BACKENDS)?,
            ..Self::on_cpu(py)
        })
    }

    pub fn with_threads(self, threads: Option<NonZero<usize>>) -> Self {
        Self { threads, ..self }
    }

    pub fn watched_by(self, progress: Option<Bound<'py, PyAny>>) -> PyResult<Self> {
        match &progress {
            Some(other) if !other.is_callable() => Err(wrong_type("progress", "a function", other)),
            _ => Ok(Self { progress, ..self }),
        }
    }

    /// Runs the work to its end, or until a signal handler or `progress` raises an exception.
    pub fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Engine) -> cosidon::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run_or_salvage(work, |_, _| Ok(()))
    }

    /// As `run`. If work that was interrupted still has a result, `salvage` gets it, with the
    /// exception that is about to be raised.
    pub fn run_or_salvage<T: Send + 'static>(
        self,
        work: impl FnOnce(&Engine) -> cosidon::Result<T> + Send + 'static,
        salvage: impl FnOnce(&PyErr, T) -> PyResult<()>,
    ) -> PyResult<T> {
        let pool = match self.threads {
            Some(threads) => workers::new_pool(threads.get())?,
            None => workers::take_pool(self.py)?,
        };
        let stop = Stop::default();
        let news = Arc::<Mutex<News>>::default();
        let set_up = self.set_up(stop.clone(), news.clone());
        let (sender, mut receiver) = mpsc::channel();
        pool.spawn(move || {
            let ending = panic::catch_unwind(AssertUnwindSafe(|| work(&set_up()?)));
            // After an interruption, nobody may be waiting.
            let _ = sender.send(ending);
        });

        loop {
            let ending = self.wait(&mut receiver, POLL);
            if let Err(interruption) = self.py.check_signals().and_then(|()| self.tell(&news)) {
                stop.request();
                if let Some(Ok(Ok(result))) = ending.or_else(|| self.wait(&mut receiver, GRACE)) {
                    salvage(&interruption, result)?;
                }
                return Err(interruption);
            }
            if let Some(ending) = ending {
                if self.threads.is_none() {
                    workers::keep_pool(self.py, pool);
                }
                return self.conclude(ending);
            }
        }
    }

    /// A function that makes this job's engine, to be called without the GIL.
    fn set_up(
        &self,
        stop: Stop,
        news: Arc<Mutex<News>>,
    ) -> impl FnOnce() -> cosidon::Result<Engine> + use<> {
        let backend = self.backend;
        let shared = workers::engine(self.py, backend);
        let memory_limit = MEMORY_LIMIT.load(Relaxed);
        move || {
            let mut engine = open(&shared, backend)?.with_stop(stop);
            if memory_limit > 0 {
                engine = engine.with_memory_limit(memory_limit);
            }
            Ok(engine.with_observer(move |event| lock(&news).hear(event)))
        }
    }

    fn wait<T: Send>(&self, receiver: &mut Receiver<T>, time: Duration) -> Option<T> {
        self.py.detach(move || receiver.recv_timeout(time).ok())
    }

    /// Passes the news on to Python. The lock is not held meanwhile, so the work never waits for that.
    fn tell(&self, news: &Mutex<News>) -> PyResult<()> {
        let news = lock(news).take();
        for text in news.warnings {
            let category = self.py.get_type::<PyRuntimeWarning>();
            let warnings = self.py.import("warnings")?;
            warnings.call_method1("warn", (text, category))?;
        }
        if let Some(progress) = &self.progress
            && news.has_changed
        {
            let class = self.py.import("cosidon._values")?.getattr("Progress")?;
            progress.call1((class.call1((news.stage, news.done, news.best))?,))?;
        }
        Ok(())
    }

    fn conclude<T>(&self, ending: Ending<T>) -> PyResult<T> {
        let result = ending.map_err(|panic| internal_fault(&*panic))?;
        if let Err(error) = &result
            && error.kind() == ErrorKind::Device
        {
            workers::forget_engine(self.py, self.backend);
        }
        result.map_err(exception)
    }
}

impl News {
    fn hear(&mut self, event: Event) {
        match event {
            Event::Stage(stage) => {
                self.stage = stage.into();
                self.done = 0.0;
            }
            Event::Advanced(fraction) => self.done = (self.done + fraction).min(1.0),
            Event::Best(best) => self.best = Some(best.into()),
            Event::Warning(text) => return self.warnings.push(text.into()),
            _ => return,
        }
        self.has_changed = true;
    }

    /// The news so far, which then counts as told.
    fn take(&mut self) -> Self {
        Self {
            stage: self.stage.clone(),
            done: self.done,
            best: self.best.clone(),
            has_changed: mem::take(&mut self.has_changed),
            warnings: mem::take(&mut self.warnings),
        }
    }
}

fn lock(news: &Mutex<News>) -> MutexGuard<'_, News> {
    news.lock().unwrap_or_else(PoisonError::into_inner)
}

fn open(shared: &SharedEngine, backend: Backend) -> cosidon::Result<Engine> {
    if let Some(engine) = shared.get() {
        return Ok(engine.clone());
    }
    let engine = Engine::new(backend)?;
    Ok(shared.get_or_init(|| engine).clone())
}
