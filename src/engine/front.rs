//! The engine as the rest of the crate sees it: choice of back end, and fallback.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_bigint::BigUint;

use super::cpu::Cpu;
use super::event::{Event, Observer};
use super::gpu::{self, Gpu};
use super::reference::Reference;
use super::{Compute, Job, Query, Rows, Run, Sink};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{self, at_most};
use crate::memory::MemoryBudget;
use crate::stop::Stop;

/// Where the arithmetic runs. All back ends give the same integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The CPU, or a physical GPU for a job that repays its start-up.
    #[default]
    Auto,
    /// All cores, with the widest vector instructions that they have.
    Cpu,
    /// The shaders, on any adapter, software ones included. It never falls back to the CPU.
    Gpu,
    /// Plain big integers.
    Reference,
}

/// Computes powers of polynomials on one back end. Keep it: a GPU is set up only once.
pub struct Engine {
    backend: Backend,
    pub(crate) cpu: Cpu,
    /// Opened at once for `Gpu`, and for `Auto` when a job first looks large enough.
    gpu: OnceLock<Option<Gpu>>,
    gpu_failed: AtomicBool,
    gpu_ran: AtomicBool,
    pub(crate) memory: MemoryBudget,
    /// Once it is requested, no further count or batch of the screen is started.
    pub(crate) stop: Stop,
    pub(crate) observer: Observer,
    /// Whether `Auto` gives the GPU every job, whatever the cost model says.
    eager: bool,
}

impl Engine {
    /// Sets up a back end. Only [`Backend::Gpu`] can fail, if there is no adapter.
    pub fn new(backend: Backend) -> Result<Self> {
        let gpu = if backend == Backend::Gpu {
            Some(Gpu::open(gpu::Accept::Any)?)
        } else {
            None
        };
        Ok(Self::assemble(backend, gpu))
    }

    /// With a GPU handed to it, `Auto` uses that GPU until it fails.
    pub(crate) fn assemble(backend: Backend, gpu: Option<Gpu>) -> Self {
        Self {
            backend,
            cpu: Cpu::best(),
            eager: gpu.is_some(),
            gpu: gpu.map_or_else(OnceLock::new, |gpu| Some(gpu).into()),
            gpu_failed: false.into(),
            gpu_ran: false.into(),
            memory: MemoryBudget::default(),
            stop: Stop::default(),
            observer: Box::new(|_| {}),
        }
    }

    /// The name of the back end that has done the work so far.
    pub(crate) fn name(&self) -> &'static str {
        match self.backend {
            Backend::Reference => "reference",
            Backend::Gpu => "gpu",
            _ if self.gpu_ran.load(Relaxed) && !self.gpu_failed.load(Relaxed) => "gpu",
            _ => "cpu",
        }
    }

    pub(crate) fn gpu(&self) -> Option<&Gpu> {
        self.gpu
            .get()?
            .as_ref()
            .filter(|_| !self.gpu_failed.load(Relaxed))
    }

    /// How many independent candidates one call of `advance` should carry.
    pub(crate) fn batch(&self) -> usize {
        if self.backend == Backend::Gpu {
            64
        } else {
            2 * rayon::current_num_threads()
        }
    }

    /// How many independent jobs should be under way at once. A GPU screens them in shared batches.
    pub(crate) fn jobs(&self) -> usize {
        const JOBS_ON_A_GPU: usize = 16;
        rayon::current_num_threads().max(if self.backend == Backend::Gpu {
            JOBS_ON_A_GPU
        } else {
            1
        })
    }

    fn host(&self) -> &dyn Compute {
        if self.backend == Backend::Reference {
            &Reference
        } else {
            &self.cpu
        }
    }

    fn gpu_for(&self, job: Job) -> Option<&Gpu> {
        if self.eager || self.backend != Backend::Auto {
            return self.gpu();
        }
        let cpu_seconds = self.cpu.seconds(job);
        if cpu_seconds < gpu::START_UP_SECONDS {
            return None;
        }
        let cost = gpu::Cost::of(job);
        if !cost.beats(cpu_seconds, f64::INFINITY) || self.require_memory(cost.host_bytes).is_err()
        {
            return None;
        }
        self.gpu
            .get_or_init(|| Gpu::open(gpu::Accept::Physical).ok());
        self.gpu().filter(|gpu| {
            gpu.product_rate()
                .is_ok_and(|rate| cost.beats(cpu_seconds, rate))
        })
    }

    /// Under `Auto`, turns a device failure into a warning and retires the GPU.
    fn survive(&self, error: Error) -> Result<()> {
        if self.backend != Backend::Auto || error.kind() != ErrorKind::Device {
            return Err(error);
        }
        if !self.gpu_failed.swap(true, Relaxed) {
            self.report(Event::Warning(&format!("{error}; finishing on the CPU")));
        }
        Ok(())
    }

    /// Refuses a job whose estimated need is over the budget.
    pub(crate) fn require_memory(&self, bytes: f64) -> Result<()> {
        self.memory.require(bytes)
    }

    /// Tells the observer.
    pub(crate) fn report(&self, event: Event) {
        (self.observer)(event);
    }

    /// Refuses a power that is past the limits.
    pub(crate) fn admit(degree: usize, n: usize) -> Result<()> {
        at_most("n", n, limits::BLOCKS)?;
        at_most(
            "the degree of the power",
            n as u64 * degree as u64,
            limits::DEGREE,
        )
    }

    /// Hands the exact answer to each query, in ascending order of n, to `sink`.
    pub(crate) fn sums(&self, poly: &[BigUint], queries: &[Query], sink: Sink) -> Result<()> {
        let Some(last) = queries.last() else {
            return Ok(());
        };
        Self::admit(poly.len() - 1, last.n)?;
        self.stop.check()?;
        let sink: Sink = &mut |sums| {
            sink(sums)?;
            self.stop.check()
        };
        let mut job = Job { poly, queries };
        let tick = |fraction| self.report(Event::Advanced(fraction));
        self.report(Event::Stage("counting"));
        if poly.len() == 1 {
            // One coefficient has nothing to be convolved with.
            self.require_memory(Reference.memory(job))?;
            return Reference.sums(job, &tick, sink);
        }
        if let Some(gpu) = self.gpu_for(job) {
            self.require_memory(gpu.memory(job))?;
            self.gpu_ran.store(true, Relaxed);
            let mut done = 0;
            let outcome = gpu.sums(job, &tick, &mut |sums| {
                done += 1;
                sink(sums)
            });
            let Err(error) = outcome else { return Ok(()) };
            self.survive(error)?;
            job.queries = &queries[done..];
        }
        self.require_memory(self.host().memory(job))?;
        self.host().sums(job, &tick, sink)
    }

    /// The exact answer to one query.
    pub(crate) fn answer(&self, poly: &[BigUint], query: Query) -> Result<Vec<BigUint>> {
        let mut answer = Vec::new();
        self.sums(poly, &[query], &mut |sums| {
            answer = sums;
            Ok(())
        })?;
        Ok(answer)
    }

    /// Carries out runs of approximate convolution.
    ///
    /// The cost model never picks a GPU for these: all rows must be read back and checked, which
    /// costs the host about what computing them does.
    pub(crate) fn advance(&self, runs: &[Run]) -> Result<Vec<Rows>> {
        self.stop.check()?;
        match self
            .gpu()
            .filter(|_| self.eager)
            .map(|gpu| gpu.advance(runs))
        {
            Some(Ok(rows)) => return Ok(rows),
            Some(Err(error)) => self.survive(error)?,
            None => {}
        }
        self.host().advance(runs)
    }
}
