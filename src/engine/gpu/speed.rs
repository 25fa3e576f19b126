//! Measures the three numbers by which the cost model knows a device.

use std::time::Instant;

use wgpu::Buffer;

use super::batch::{Batch, Launch, Round};
use super::device::Device;
use super::kernels::{Kernel, WORKGROUP};
use super::mirrors::VECTOR;
use crate::error::Result;

/// Any prime will do for timing: this is the largest that the shaders take.
pub const PRIME: u32 = (1 << 30) - 35;
/// Enough invocations to fill the largest device.
const INVOCATIONS: usize = 1 << 17;
/// A run that takes this long is timed well enough, and a slow device loses little by it.
const LONG_ENOUGH: f64 = 0.01;
/// The products of each value in the first such run, and the factor by which they then grow.
const FIRST_TIMES: usize = 16;
const GROWTH: usize = 4;
/// A time is the least of so many runs. The very first also compiles the shader.
const RUNS: usize = 2;
/// However much of a run seems to be overhead, the products are taken to be this share of it.
const LEAST_SHARE: f64 = 0.1;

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

/// The buffers of the kernel that makes nothing but products. It has a vector an invocation.
pub struct Operands {
    pub prime: Buffer,
    pub factors: Buffer,
    pub values: Buffer,
}

/// Multiplies the values of some invocations by their factors over the radix, `times` times.
pub fn multiply(
    batch: &mut Batch,
    operands: &Operands,
    invocations: usize,
    times: usize,
) -> Result<()> {
    let grid = batch.grid([Launch {
        task: 0,
        items: invocations,
        work: (VECTOR * times) as f64,
    }])?;
    let round = Round {
        number: 0,
        iterations: times,
    };
    let buffers = [&operands.prime, &operands.factors, &operands.values];
    batch.dispatch(Kernel::Products, &grid, round, &buffers)
}

pub fn measure(device: &Device) -> Result<Speed> {
    let mut batch = Batch::new(device, &|_| Ok(()));
    let operands = Operands {
        prime: batch.upload(&[PRIME])?,
        factors: batch.zeros(VECTOR * INVOCATIONS)?,
        values: batch.zeros(VECTOR * INVOCATIONS)?,
    };
    let mut seconds = |invocations, times| -> Result<f64> {
        let mut least = f64::INFINITY;
        for _ in 0..RUNS {
            let start = Instant::now();
            multiply(&mut batch, &operands, invocations, times)?;
            batch.read(&operands.values, 1)?;
            least = least.min(start.elapsed().as_secs_f64());
        }
        Ok(least)
    };

    let round_trip = seconds(WORKGROUP, 1)?;
    let longest = device.limits.iterations;
    let chain = rate(VECTOR * longest, seconds(WORKGROUP, longest)?, round_trip);

    let launching = seconds(INVOCATIONS, 1)?;
    let mut times = FIRST_TIMES;
    loop {
        let taken = seconds(INVOCATIONS, times)?;
        if taken > launching + LONG_ENOUGH || times >= longest {
            return Ok(Speed {
                products: rate(VECTOR * INVOCATIONS * times, taken, launching),
                chain,
                round_trip,
            });
        }
        times *= GROWTH;
    }
}

/// Products a second, in a run that also had some seconds of overhead.
fn rate(products: usize, seconds: f64, overhead: f64) -> f64 {
    products as f64 / (seconds - overhead).max(LEAST_SHARE * seconds)
}
