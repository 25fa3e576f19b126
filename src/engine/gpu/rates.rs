//! Measures each shader against the adapter's rate of pure modular products.

use std::time::Instant;

use num_bigint::BigUint;

use super::batch::Batch;
use super::device::Device;
use super::kernels::{Kernel, Prime, ProductsParams};
use super::{Gpu, tables};
use crate::engine::{Compute, Job, Query, Rate, Run, Shape};
use crate::error::Result;

/// Multiplies each value `rounds` times by its factor over 2^32. The lengths are a multiple of 256.
pub(super) fn multiply(
    device: &Device,
    p: u64,
    values: &[u32],
    factors: &[u32],
    rounds: u32,
) -> Result<Vec<u32>> {
    let mut batch = Batch::new(device);
    let (Prime { p, inverse }, buffers) = (
        Prime::new(p),
        [batch.upload(factors)?, batch.upload(values)?],
    );
    let params = ProductsParams { p, inverse, rounds };
    batch.dispatch(
        Kernel::Products,
        params,
        &buffers.each_ref(),
        [values.len() / 256, 1],
        256.0 * f64::from(rounds),
    )?;
    batch.read(&buffers[1], values.len())
}

/// Modular products a second, from ever longer runs until one can be timed.
pub(super) fn products(device: &Device) -> Result<f64> {
    let p = tables::primes().next().unwrap_or(3);
    let values = vec![12_345; device.budget.words.min(1 << 19)];
    let seconds = |rounds| {
        let start = Instant::now();
        multiply(device, p, &values, &values, rounds).map(|_| start.elapsed().as_secs_f64())
    };
    // A run of no rounds times the transfers. The first of them also compiles the shader.
    let transfers = seconds(0)?.min(seconds(0)?).min(seconds(0)?);
    let mut rounds = 16;
    loop {
        let computing = (seconds(rounds)?.min(seconds(rounds)?) - transfers).max(transfers / 10.0);
        if computing > 0.15 || rounds as usize >= device.budget.iterations {
            return Ok(values.len() as f64 * f64::from(rounds) / computing);
        }
        rounds *= 4;
    }
}

/// Operations a second: the limit first, then each kernel. An operation is a modular product, but an
/// addition in `sums` and a term in `log_convolve`.
pub fn measure(gpu: &Gpu) -> Result<Vec<Rate>> {
    let poly: Vec<BigUint> = (0..17u32)
        .map(|i| (1_000_003 * (i % 5 + 1)).into())
        .collect();
    let queries: Vec<Query> = (800..830)
        .map(|n| Query::range(n, 8 * n - 500..8 * n + 500))
        .collect();
    let step = Shape::new(&poly, Shape::COARSE);
    let from = crate::engine::cpu::Cpu::best().power(&step, 800);
    let work = || {
        gpu.sums(
            Job {
                poly: &poly,
                queries: &queries,
            },
            &|_| {},
            &mut |_| Ok(()),
        )?;
        gpu.advance(
            &[Run {
                from: &from,
                step: &step,
                count: 16,
            }; 32],
        )
        .map(drop)
    };
    // The first pass pays for compiling the shaders.
    work()?;
    *gpu.device.profile.lock() = Some(Default::default());
    let outcome = work();
    let profile = gpu.device.profile.lock().take().unwrap_or_default();
    outcome?;
    let measured = Kernel::ALL
        .into_iter()
        .zip(profile)
        .filter(|(_, (_, seconds))| *seconds > 0.0);
    let mut rates = vec![Rate {
        kernel: Kernel::Products.name(),
        per_second: gpu.product_rate()?,
    }];
    rates.extend(measured.map(|(kernel, (work, seconds))| Rate {
        kernel: kernel.name(),
        per_second: work / seconds,
    }));
    Ok(rates)
}
