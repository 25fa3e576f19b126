//! The GPU back end. Nothing that a device computes is used before the CPU has checked it.

mod adapter;
mod batch;
mod convolver;
mod cost;
mod cross_check;
mod device;
mod exact;
mod kernels;
pub mod rates;
mod screen;
mod segment;
mod tables;

#[cfg(test)]
mod fault;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub use adapter::{Accept, Description, describe_all};
pub use cost::{Cost, START_UP_SECONDS};
pub use device::Budget;

use super::{Compute, Job, Rows, Run, Sink, Tick};
use crate::error::Result;

pub struct Gpu {
    device: device::Device,
    convolver: convolver::Convolver,
    pub description: Description,
    product_rate: OnceLock<Result<f64>>,
}

impl Gpu {
    /// Opens the best acceptable adapter among the back ends that `WGPU_BACKEND` allows.
    pub fn open(accept: Accept) -> Result<Self> {
        let adapter = adapter::choose(accept)?;
        let description = Description::of(&adapter);
        Ok(Self {
            device: device::Device::open(&adapter, description.software)?,
            convolver: Default::default(),
            description,
            product_rate: OnceLock::new(),
        })
    }

    /// The same device, with its work cut to other limits.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.device.budget = budget;
        self
    }

    /// The modular products that the device does in a second, measured once.
    pub fn product_rate(&self) -> Result<f64> {
        self.product_rate
            .get_or_init(|| rates::products(&self.device))
            .clone()
    }
}

impl Compute for Gpu {
    fn sums(&self, job: Job, tick: Tick, sink: Sink) -> Result<()> {
        exact::sums(&self.device, job, tick, sink)
    }

    fn advance(&self, runs: &[Run]) -> Result<Vec<Rows>> {
        screen::advance(&self.device, &self.convolver, runs)
    }

    fn memory(&self, job: Job) -> f64 {
        Cost::of(job).host_bytes
    }
}
