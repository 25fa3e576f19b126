//! The engine as the rest of the crate sees it: choice of back end, and fallback.

use std::cell::LazyCell;
use std::sync::Arc;

use num_bigint::BigUint;

use super::auto::{Chooser, Offer};
use super::cpu::{Algorithm, Cpu};
use super::event::{Event, Observer};
use super::gpu::{AdapterFilter, Gpu, GpuCost};
use super::reference::Reference;
use super::{
    Compute, Job, Monitor, PowerRun, ProbedStretch, Query, RunPowers, ScreenSize, Sink, TailBound,
};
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
///
/// It also holds what all long work needs: an observer, a [`Stop`] and a memory limit. Clones are
/// cheap and share the GPU, so each job can have a clone with its own observer and stop.
#[derive(Clone)]
pub struct Engine {
    backend: Backend,
    pub(crate) cpu: Cpu,
    chooser: Arc<Chooser>,
    pub(crate) memory: MemoryBudget,
    /// Once it is requested, counts and screens end where they are, with an error.
    pub(crate) stop: Stop,
    pub(crate) observer: Observer,
}

impl Engine {
    /// Sets up a back end. Only [`Backend::Gpu`] can fail, if no adapter will open.
    ///
    /// The variables `WGPU_ADAPTER_NAME` and `WGPU_BACKEND` narrow the choice of adapter.
    pub fn new(backend: Backend) -> Result<Self> {
        Self::on_adapter(backend, AdapterFilter::default())
    }

    /// The same engine, telling `observer` how its work goes. Calls may come from any thread.
    #[must_use]
    pub fn with_observer(mut self, observer: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.observer = Arc::new(observer);
        self
    }

    /// The same engine, whose work ends soon after `stop` is requested, with an error of kind
    /// [`Interrupted`](ErrorKind::Interrupted). [`Backend::Reference`] first finishes the
    /// coefficient that it is at.
    #[must_use]
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.stop = stop;
        self
    }

    /// The same engine, refusing jobs that would need more than this many bytes. By default the
    /// limit is the memory that is available when a job starts.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: u64) -> Self {
        self.memory = MemoryBudget::new(Some(bytes));
        self.cpu.memory = self.memory;
        self
    }

    pub(crate) fn on_adapter(backend: Backend, adapters: AdapterFilter) -> Result<Self> {
        let chooser = match backend {
            Backend::Auto => Chooser::by_cost(adapters),
            Backend::Gpu => Chooser::forced(Some(Gpu::open(&adapters)?)),
            Backend::Cpu | Backend::Reference => Chooser::forced(None),
        };
        Ok(Self::with_chooser(backend, chooser))
    }

    /// Gives every job to this GPU. `Auto` does so until the GPU fails.
    pub(crate) fn on_gpu(backend: Backend, gpu: Gpu) -> Self {
        Self::with_chooser(backend, Chooser::forced(Some(gpu)))
    }

    pub(super) fn with_chooser(backend: Backend, chooser: Chooser) -> Self {
        Self {
            backend,
            cpu: Cpu::best(),
            chooser: Arc::new(chooser),
            memory: MemoryBudget::default(),
            stop: Stop::default(),
            observer: Arc::new(|_| {}),
        }
    }

    /// The name of the back end that has done the work so far.
    pub(crate) fn name(&self) -> &'static str {
        match self.backend {
            Backend::Reference => "reference",
            _ if self.chooser.is_in_use() => "gpu",
            _ => "cpu",
        }
    }

    pub(crate) fn gpu(&self) -> Option<&Gpu> {
        self.chooser.gpu()
    }

    /// How many independent candidates should be screened side by side.
    pub(crate) fn batch(&self) -> usize {
        const CANDIDATES_ON_A_GPU: usize = 64;
        /// More than one, so that a thread which finishes early has something left to take.
        const CANDIDATES_A_THREAD: usize = 2;
        if self.chooser.is_in_use() {
            CANDIDATES_ON_A_GPU
        } else {
            CANDIDATES_A_THREAD * rayon::current_num_threads()
        }
    }

    /// How many independent jobs should be under way at once. A GPU serves them in shared batches.
    /// Under `Auto` the number grows when the GPU comes into use.
    pub(crate) fn jobs(&self) -> usize {
        const JOBS_ON_A_GPU: usize = 16;
        let threads = rayon::current_num_threads();
        if self.chooser.is_in_use() {
            threads.max(JOBS_ON_A_GPU)
        } else {
            threads
        }
    }

    /// What does the work that no GPU takes: the reference if that was asked for, or else `cpu`.
    fn host<'a>(&self, cpu: &'a Cpu) -> &'a dyn Compute {
        if self.backend == Backend::Reference {
            &Reference
        } else {
            cpu
        }
    }

    /// The GPU, if it should take a job and the job fits in memory there.
    ///
    /// `cost` is told the job's seconds on the CPU. Neither closure is called more than once.
    fn gpu_for(
        &self,
        offer: impl FnOnce() -> Offer,
        cost: impl FnOnce(f64) -> GpuCost,
    ) -> Result<Option<&Gpu>> {
        if self.chooser.is_forced() {
            let gpu = self.chooser.gpu();
            if gpu.is_some() {
                // Only the bytes matter here, and they do not depend on the CPU's time.
                self.require_memory(cost(0.0).host_bytes)?;
            }
            return Ok(gpu);
        }
        let cost_if_it_fits = |cpu_seconds| {
            let cost = cost(cpu_seconds);
            self.require_memory(cost.host_bytes).is_ok().then_some(cost)
        };
        match self.chooser.choose(offer, cost_if_it_fits) {
            Ok(gpu) => Ok(gpu),
            Err(error) => {
                self.survive(error)?;
                Ok(None)
            }
        }
    }

    /// Under `Auto`, turns a device failure into a warning and retires the GPU.
    fn survive(&self, error: Error) -> Result<()> {
        if self.backend != Backend::Auto || error.kind() != ErrorKind::Device {
            return Err(error);
        }
        if self.chooser.retire() {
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
        let power_degree = n as u64 * degree as u64;
        at_most("the degree of the power", power_degree, limits::DEGREE)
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
        let report = |fraction| self.report(Event::Advanced(fraction));
        let monitor = Monitor::new(&self.stop, &report);
        self.report(Event::Stage("counting"));

        let mut job = Job { poly, queries };
        if job.degree() == 0 {
            // One coefficient has nothing to be convolved with, so no other algorithm applies.
            return self.sums_on_host(self.cpu.preferring(Algorithm::Direct), job, monitor, sink);
        }
        job.queries = self.sums_on_gpu(job, monitor, sink)?;
        if job.queries.is_empty() {
            return Ok(());
        }
        self.sums_on_host(self.cpu, job, monitor, sink)
    }

    fn sums_on_host(&self, cpu: Cpu, job: Job, monitor: Monitor, sink: Sink) -> Result<()> {
        let host = self.host(&cpu);
        self.require_memory(host.memory(job))?;
        host.sums(job, monitor, sink)
    }

    /// Gives a job to the GPU if that should take it, and returns the queries left for the host.
    fn sums_on_gpu<'a>(&self, job: Job<'a>, monitor: Monitor, sink: Sink) -> Result<&'a [Query]> {
        let offer = || Offer {
            cpu_seconds: self.cpu.seconds(job),
            share: 1.0,
        };
        let Some(gpu) = self.gpu_for(offer, |_| GpuCost::of_sums(job))? else {
            return Ok(job.queries);
        };
        let mut answered = 0;
        let outcome = gpu.sums(job, monitor, &mut |sums| {
            answered += 1;
            sink(sums)
        });
        if let Err(error) = outcome {
            self.survive(error)?;
        }
        Ok(&job.queries[answered..])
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

    /// Carries out runs of approximate convolution on the host.
    pub(crate) fn advance(&self, runs: &[PowerRun]) -> Result<Vec<RunPowers>> {
        self.stop.check()?;
        self.host(&self.cpu).advance(runs, &self.stop)
    }

    /// Whether a screen should go through `bounds`. If not, the caller is expected to `advance` by
    /// `rows` rows, and to ask again.
    pub(crate) fn screens_on_gpu(
        &self,
        size: impl Fn() -> ScreenSize,
        rows: usize,
    ) -> Result<bool> {
        let size = LazyCell::new(size);
        let offer = || Offer {
            cpu_seconds: size.cpu_seconds(&self.cpu),
            share: rows as f64 / size.rows as f64,
        };
        let cost = |cpu_seconds| GpuCost::of_screen(&size, cpu_seconds);
        Ok(self.gpu_for(offer, cost)?.is_some())
    }

    /// For each stretch, the bound of each of its probes, where the GPU can prove one.
    pub(crate) fn bounds(
        &self,
        stretches: &[ProbedStretch],
    ) -> Result<Vec<Vec<Option<TailBound>>>> {
        self.stop.check()?;
        if let Some(gpu) = self.gpu() {
            match gpu.bounds(stretches, &self.stop) {
                Ok(bounds) => return Ok(bounds),
                Err(error) => self.survive(error)?,
            }
        }
        let unproved = |stretch: &ProbedStretch| vec![None; stretch.probes.len()];
        Ok(stretches.iter().map(unproved).collect())
    }
}
