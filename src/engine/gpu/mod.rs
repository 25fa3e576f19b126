//! The GPU back end. Nothing that a device computes is used before the CPU has checked it.
//!
//! It does two kinds of work: exact sums (`exact`), and bounds on the tails of many powers in
//! floating point (`screen`). The host is the CPU that drives the device. A kernel is a shader in
//! `shaders/`, and an invocation is one of the threads that run it. Work is counted in modular
//! products, or in what takes as long.

mod adapter;
mod batch;
mod cost;
mod device;
mod exact;
mod kernels;
mod limits;
mod mirrors;
mod panics;
mod queue;
mod screen;
pub mod selftest;
mod speed;

#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use parking_lot::Mutex;

pub use adapter::{AdapterFilter, Description, describe_all};
pub use cost::GpuCost;
pub use device::KernelTallies;
pub use exact::estimate::GpuAlgorithm;
pub use kernels::Kernel;
pub use limits::DeviceLimits;
pub use speed::Speed;

use self::batch::{Batch, OnSubmit};
use self::device::Device;
use self::exact::count::{Count, Residues};
use super::{Job, Monitor, ProbedStretch, Sink, TailBound};
use crate::error::{Error, Result};
use crate::stop::Stop;

pub struct Gpu {
    device: Device,
    pub description: Description,
    /// Overrides the choice of exact algorithm wherever that one applies.
    pub prefer: Option<GpuAlgorithm>,
    counts: queue::DeviceQueue<Arc<Count>, Residues>,
    screens: screen::ScreenQueue,
    speed: OnceLock<Result<Speed>>,
    busy_seconds: Mutex<f64>,
}

impl Gpu {
    /// Opens the first of the chosen adapters that will open. `None` if there is none to try.
    pub fn try_open(adapters: &AdapterFilter) -> Result<Option<Self>> {
        let mut failures = Vec::new();
        for adapter in adapters.candidates() {
            match Device::open(&adapter) {
                Ok(device) => return Ok(Some(Self::new(device, adapter.description))),
                Err(error) => failures.push(error.to_string()),
            }
        }
        if failures.is_empty() {
            return adapters.require_match().map(|()| None);
        }
        Err(Error::device(failures.join("; ")))
    }

    /// The same, but having no adapter is an error too.
    pub fn open(adapters: &AdapterFilter) -> Result<Self> {
        Self::try_open(adapters)?.ok_or_else(adapter::none_found)
    }

    fn new(device: Device, description: Description) -> Self {
        Self {
            device,
            description,
            prefer: None,
            counts: Default::default(),
            screens: Default::default(),
            speed: OnceLock::new(),
            busy_seconds: Mutex::new(0.0),
        }
    }

    /// Cuts all later work to other limits, and returns those that held before.
    pub fn set_limits(&mut self, limits: DeviceLimits) -> DeviceLimits {
        std::mem::replace(&mut self.device.limits, limits)
    }

    /// Compiles and runs every kernel once, so that later timings leave that out.
    pub fn warm_up(&mut self) -> Result<()> {
        for (name, test) in selftest::TESTS {
            if !test(self)? {
                return Err(Error::device(format!(
                    "the GPU failed its self-test: {name}"
                )));
            }
        }
        Ok(())
    }

    /// How fast the device is, measured once.
    pub fn speed(&self) -> Result<Speed> {
        let measure = || speed::measure(&self.device);
        self.speed.get_or_init(measure).clone()
    }

    /// The seconds for which counts and screens have held the device so far.
    pub fn busy_seconds(&self) -> f64 {
        *self.busy_seconds.lock()
    }

    /// Answers every query exactly.
    pub fn sums(&self, job: Job, monitor: Monitor, sink: Sink) -> Result<()> {
        exact::sums(self, job, monitor, sink)
    }

    /// For each stretch, the bound of each of its probes, where the device can prove one.
    pub fn bounds(
        &self,
        stretches: &[ProbedStretch],
        stop: &Stop,
    ) -> Result<Vec<Vec<Option<TailBound>>>> {
        screen::bounds(self, stretches, stop)
    }

    /// Runs a job with host and device taking turns, and says what each kernel did in it.
    pub fn profiled<T>(&self, job: impl FnOnce() -> T) -> (T, KernelTallies) {
        *self.device.profile.lock() = Some(KernelTallies::default());
        let outcome = job();
        let profile = self.device.profile.lock().take();
        (outcome, profile.unwrap_or_default())
    }

    fn is_profiled(&self) -> bool {
        self.device.profile.lock().is_some()
    }

    /// Runs one batch, and adds its time to `busy_seconds`.
    fn timed<T>(
        &self,
        on_submit: OnSubmit,
        run: impl FnOnce(&mut Batch) -> Result<T>,
    ) -> Result<T> {
        let mut batch = Batch::new(&self.device, on_submit);
        let start = Instant::now();
        let outcome = run(&mut batch);
        *self.busy_seconds.lock() += start.elapsed().as_secs_f64();
        outcome
    }
}
