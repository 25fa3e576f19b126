//! Whether a job goes to the GPU.
//!
//! `auto` opens a device once it could have saved more than opening costs. It then measures the
//! device, and gives it each job that the cost model expects it to finish sooner than the CPU.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use super::gpu::{AdapterFilter, Gpu, GpuCost, Speed};
use crate::error::Result;

/// Opening a device, measuring it and compiling the shaders.
pub const START_UP_SECONDS: f64 = 0.3;
/// What earlier jobs could have saved counts by this much, since more like them may not come.
const PAST_WEIGHT: f64 = 0.25;
/// No device finishes a job sooner than this, and modelling it would take about as long.
const TRIVIAL_SECONDS: f64 = 1e-3;

/// A job as the choice sees it.
pub struct Offer {
    pub cpu_seconds: f64,
    /// The share of the job that the CPU does before the rest is offered again.
    pub share: f64,
}

/// Holds the GPU, and what has been learnt about it so far.
pub struct Chooser {
    adapters: AdapterFilter,
    /// Opened when a job first calls for it, unless it was handed over.
    gpu: OnceLock<Option<Gpu>>,
    /// Whether the GPU gets every job, whatever the model says.
    is_forced: bool,
    has_failed: AtomicBool,
    has_run: AtomicBool,
    /// The seconds that the jobs so far could have saved, at most.
    missed: Mutex<f64>,
    /// What the model expected the device to take for the jobs that it was given.
    expected: Mutex<f64>,
}

impl Chooser {
    /// Opens one of these adapters if a job calls for it, but never a software one.
    pub fn by_cost(adapters: AdapterFilter) -> Self {
        Self {
            adapters: AdapterFilter {
                physical_only: true,
                ..adapters
            },
            gpu: OnceLock::new(),
            is_forced: false,
            has_failed: false.into(),
            has_run: false.into(),
            missed: Mutex::new(0.0),
            expected: Mutex::new(0.0),
        }
    }

    /// Gives every job to this GPU, or to the CPU if there is none.
    pub fn forced(gpu: Option<Gpu>) -> Self {
        Self {
            gpu: gpu.into(),
            is_forced: true,
            ..Self::by_cost(AdapterFilter::default())
        }
    }

    /// Weighs each job as if this GPU had just been opened for it.
    #[cfg(test)]
    pub fn by_cost_on(gpu: Gpu) -> Self {
        Self {
            is_forced: false,
            ..Self::forced(Some(gpu))
        }
    }

    /// The GPU, if one is open and has not failed.
    pub fn gpu(&self) -> Option<&Gpu> {
        let open = self.gpu.get()?.as_ref();
        open.filter(|_| !self.has_failed.load(Relaxed))
    }

    /// Whether the back end was chosen beforehand, so that no job is weighed.
    pub fn is_forced(&self) -> bool {
        self.is_forced
    }

    /// Whether the GPU is taking jobs.
    pub fn is_in_use(&self) -> bool {
        self.gpu().is_some() && (self.is_forced || self.has_run.load(Relaxed))
    }

    /// Gives the GPU no more jobs. It is true for the first of several calls.
    pub fn retire(&self) -> bool {
        !self.has_failed.swap(true, Relaxed)
    }

    /// The GPU, if the model expects it to finish a job sooner than the CPU. `cost` is `None` if
    /// the job would not fit in memory there.
    pub fn choose(
        &self,
        offer: impl FnOnce() -> Offer,
        cost: impl FnOnce(f64) -> Option<GpuCost>,
    ) -> Result<Option<&Gpu>> {
        let was_tried = self.gpu.get().is_some();
        if was_tried && self.gpu().is_none() {
            return Ok(None);
        }
        let offer = offer();
        if offer.cpu_seconds <= TRIVIAL_SECONDS {
            return Ok(None);
        }
        let Some(cost) = cost(offer.cpu_seconds) else {
            return Ok(None);
        };
        if !was_tried {
            if !self.repays_start_up(&offer, &cost) {
                return Ok(None);
            }
            self.open()?;
        }
        let Some(gpu) = self.gpu() else {
            return Ok(None);
        };

        let device_seconds = cost.device_seconds(gpu.speed()?);
        // The model is corrected by how the device has really done. Start-up stands for the first
        // jobs' compiling, and keeps one odd job from weighing too much.
        let mut expected = self.expected.lock();
        let correction = (gpu.busy_seconds() + START_UP_SECONDS) / (*expected + START_UP_SECONDS);
        if cost.host_seconds + correction * device_seconds >= offer.cpu_seconds {
            return Ok(None);
        }
        *expected += device_seconds;
        self.has_run.store(true, Relaxed);
        Ok(Some(gpu))
    }

    /// Whether an endlessly fast device would be worth opening. If not, the saving counts as missed.
    fn repays_start_up(&self, offer: &Offer, cost: &GpuCost) -> bool {
        let saving = (offer.cpu_seconds - cost.seconds(Speed::UNLIMITED)).max(0.0);
        let mut missed = self.missed.lock();
        if saving + PAST_WEIGHT * *missed >= START_UP_SECONDS {
            return true;
        }
        *missed += offer.share * saving;
        false
    }

    /// Tries to open a GPU, once. Only the thread that tries hears of a failure.
    fn open(&self) -> Result<()> {
        let mut outcome = Ok(());
        self.gpu.get_or_init(|| {
            Gpu::try_open(&self.adapters).unwrap_or_else(|error| {
                outcome = Err(error);
                None
            })
        });
        outcome
    }
}
