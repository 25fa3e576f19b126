//! What every command is handed: the global flags, and the engine and the output that they ask for.

mod output;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use parking_lot::Mutex;

use super::ignored::GivenOptions;
use super::options::Global;
use super::progress::ProgressLine;
use super::signals::Signals;
use crate::certificate::Watch;
use crate::engine::gpu::AdapterFilter;
use crate::engine::{Backend, Engine, Event};
use crate::error::{Error, Result};
use crate::memory::MemoryBudget;
use crate::stop::Stop;

pub struct Context {
    pub global: Global,
    pub progress: Arc<ProgressLine>,
    pub signals: Signals,
    given: GivenOptions,
    /// The engine that was left to choose between the CPU and a GPU, to be asked what it chose.
    auto_engine: Mutex<Option<Engine>>,
    /// Whether anything has been written to standard output.
    printed: AtomicBool,
    /// Whether the reader of standard output has gone away.
    closed: AtomicBool,
}

impl Context {
    pub fn new(global: Global, given: GivenOptions) -> Self {
        Self {
            progress: Arc::new(ProgressLine::new(global.quiet)),
            global,
            given,
            signals: Signals::default(),
            auto_engine: Mutex::new(None),
            printed: false.into(),
            closed: false.into(),
        }
    }

    pub fn start_threads(&self) -> Result<()> {
        // Given 0, rayon starts one thread for each core.
        let threads = self.global.threads.unwrap_or(0);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global()
            .map_err(|error| Error::limit(format!("the threads could not be started: {error}")))
    }

    pub fn memory(&self) -> MemoryBudget {
        MemoryBudget::new(self.global.max_memory)
    }

    /// The adapters that the flags allow.
    pub fn adapter(&self) -> AdapterFilter {
        AdapterFilter {
            adapter: self.global.adapter.clone(),
            physical_only: false,
        }
    }

    /// The budget and the progress line, for checking a certificate.
    pub fn watch(&self) -> Watch<'_> {
        Watch::new(self.memory(), |step| self.progress.observe(step.into()))
    }

    /// For a command that saves what it has: a flag that SIGINT and SIGTERM set from now on.
    ///
    /// Once the command returns, the process ends with that signal's status.
    pub fn stop_on_signal(&self) -> Result<Stop> {
        let stop = Stop::default();
        self.signals.turn_into(stop.clone())?;
        Ok(stop)
    }

    /// The engine that the flags ask for, reporting its progress.
    pub fn engine(&self) -> Result<Engine> {
        self.reporting_engine(self.global.backend)
    }

    /// As `engine`, for work that never uses a GPU, and so must not fail for lack of one.
    pub fn cpu_engine(&self) -> Result<Engine> {
        self.reporting_engine(Backend::Cpu)
    }

    fn reporting_engine(&self, backend: Backend) -> Result<Engine> {
        let engine = self.silent_engine(backend)?;
        let progress = self.progress.clone();
        Ok(engine.with_observer(move |event| progress.observe(event)))
    }

    /// An engine that reports only warnings, for a command that tracks progress itself.
    pub fn silent_engine(&self, backend: Backend) -> Result<Engine> {
        let mut engine = Engine::on_adapter(backend, self.adapter())?;
        if backend == Backend::Auto {
            *self.auto_engine.lock() = Some(engine.clone());
        }
        if let Some(bytes) = self.global.max_memory {
            engine = engine.with_memory_limit(bytes);
        }
        let progress = self.progress.clone();
        Ok(engine.with_observer(move |event| {
            if let Event::Warning(_) = event {
                progress.observe(event);
            }
        }))
    }
}
