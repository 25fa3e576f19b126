//! Measures the three numbers by which the cost model knows a device.

use std::time::Instant;

use wgpu::Buffer;

use super::batch::{Batch, Launch, Round};
use super::device::Device;
use super::kernels::{Kernel, WORKGROUP};
use crate::error::Result;

/// Any prime will do for timing: this is the largest that the shaders take.
pub const PRIME: u32 = (1 << 30) - 35;
/// Enough invocations to fill the largest device.
const INVOCATIONS: usize = 1 << 17;
/// A run that takes this long is timed well enough, and a slow device loses little by it.
const LONG_ENOUGH: f64 = 0.01;
/// The values that one invocation multiplies.
const VALUES: usize = 4;

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Speed {
    /// Modular products a second, with the whole device busy.
    pub products: f64,
    /// The same for one invocation, however idle the device is.
    pub chain: f64,
    /// Seconds to submit a dispatch and read its result.
    pub round_trip: f64,
}

impl Speed {
    /// A device that takes no time, which leaves only the host's share of a job.
    pub const UNLIMITED: Self = Self {
        products: f64::INFINITY,
        chain: f64::INFINITY,
        round_trip: 0.0,
    };
}

/// Multiplies the values of some invocations by their factors over the radix, `times` times.
/// The buffers are the prime, the factors and the values.
pub fn multiply(
    batch: &mut Batch,
    buffers: [&Buffer; 3],
    invocations: usize,
    times: usize,
) -> Result<()> {
    let grid = batch.grid([Launch {
        task: 0,
        items: invocations,
        work: (VALUES * times) as f64,
    }])?;
    let round = Round {
        number: 0,
        iterations: times,
    };
    batch.dispatch(Kernel::Products, &grid, round, &buffers)
}

pub fn measure(device: &Device) -> Result<Speed> {
    let mut batch = Batch::new(device, &|_| Ok(()));
    let prime = batch.upload(&[PRIME])?;
    let factors = batch.zeros(VALUES * INVOCATIONS)?;
    let values = batch.zeros(VALUES * INVOCATIONS)?;
    // The lesser of two runs. The very first also compiles the shader.
    let mut seconds = |invocations, times| -> Result<f64> {
        let mut least = f64::INFINITY;
        for _ in 0..2 {
            let start = Instant::now();
            multiply(&mut batch, [&prime, &factors, &values], invocations, times)?;
            batch.read(&values, 1)?;
            least = least.min(start.elapsed().as_secs_f64());
        }
        Ok(least)
    };
    let round_trip = seconds(WORKGROUP, 1)?;
    let rate = |products: usize, seconds: f64, overhead: f64| {
        products as f64 / (seconds - overhead).max(seconds / 10.0)
    };
    let longest = device.budget.iterations;
    let chain = rate(VALUES * longest, seconds(WORKGROUP, longest)?, round_trip);
    let launching = seconds(INVOCATIONS, 1)?;
    let mut times = 16;
    loop {
        let taken = seconds(INVOCATIONS, times)?;
        if taken > launching + LONG_ENOUGH || times >= longest {
            return Ok(Speed {
                products: rate(VALUES * INVOCATIONS * times, taken, launching),
                chain,
                round_trip,
            });
        }
        times *= 4;
    }
}
