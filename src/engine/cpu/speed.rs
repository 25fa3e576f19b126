//! Measures each CPU kernel against the processor's own limit, for `cosidon bench`.
//!
//! Speeds are in vector operations a second, on one thread. The limit is the speed of a loop of
//! nothing but fused multiply-adds.

use std::hint::black_box;
use std::time::Instant;

use num_bigint::BigUint;
use pulp::Simd;

use super::convolve::convolve;
use super::field::PRIME_BITS;
use super::{Algorithm, Cpu, recurrence, transform};
use crate::engine::{Job, Monitor, Query};
use crate::error::Result;
use crate::stop::Stop;

/// Each kernel is timed this often, and its best time counts.
const TIMINGS: usize = 3;
/// Independent chains of operations: enough to hide their latency, and few enough for the registers.
const CHAINS: usize = 12;
/// The coefficients that the exact kernels sum, just below the middle of the power.
const SUMMED: usize = 50;

/// The measured speed of one kernel, with its set-up.
pub struct KernelSpeed {
    pub kernel: &'static str,
    pub per_second: f64,
}

/// The limit first, and then each kernel.
pub fn measure(cpu: &Cpu) -> Result<Vec<KernelSpeed>> {
    Ok(vec![
        of_multiply_adds(cpu)?,
        of_recurrence(cpu)?,
        of_transform(cpu)?,
        of_convolution(cpu)?,
    ])
}

fn timed(kernel: &'static str, ops: f64, run: impl Fn() -> Result<()>) -> Result<KernelSpeed> {
    let mut least_seconds = f64::INFINITY;
    for _ in 0..TIMINGS {
        let start = Instant::now();
        run()?;
        least_seconds = least_seconds.min(start.elapsed().as_secs_f64());
    }
    Ok(KernelSpeed {
        kernel,
        per_second: ops / least_seconds,
    })
}

/// So many fused multiply-adds, and nothing else.
struct MultiplyAdds(usize);

impl pulp::WithSimd for MultiplyAdds {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let mut chains = black_box([simd.splat_f64s(1.0); CHAINS]);
        let half = simd.splat_f64s(black_box(0.5));
        for _ in 0..self.0 / CHAINS {
            for chain in &mut chains {
                *chain = simd.mul_add_f64s(*chain, half, half);
            }
        }
        black_box(chains);
    }
}

fn of_multiply_adds(cpu: &Cpu) -> Result<KernelSpeed> {
    const OPS: usize = 100_000_000;
    timed("fused multiply-add", OPS as f64, || {
        cpu.arch.dispatch(MultiplyAdds(OPS));
        Ok(())
    })
}

/// A count in a power of a polynomial with small coefficients.
struct SampleCount {
    poly: Vec<BigUint>,
    query: Query,
}

impl SampleCount {
    fn new(degree: usize, n: usize) -> Self {
        let middle = n * degree / 2;
        Self {
            poly: (0..=degree).map(|i| BigUint::from(i % 5 + 1)).collect(),
            query: Query::range(n, middle - SUMMED..middle),
        }
    }

    fn job(&self) -> Job<'_> {
        Job {
            poly: &self.poly,
            queries: std::slice::from_ref(&self.query),
        }
    }

    /// The vectors of primes that it takes.
    fn vectors(&self, cpu: &Cpu, prime_bits: f64) -> f64 {
        self.query.n as f64 * self.job().bits_per_factor() / prime_bits / cpu.lanes() as f64
    }

    fn run(&self, cpu: &Cpu, algorithm: Algorithm) -> Result<()> {
        let stop = Stop::default();
        black_box(cpu.answer(algorithm, self.job(), &self.query, Monitor::silent(&stop))?);
        Ok(())
    }
}

fn of_recurrence(cpu: &Cpu) -> Result<KernelSpeed> {
    const DEGREE: usize = 4;
    const N: usize = 12_000;
    let count = SampleCount::new(DEGREE, N);
    let steps = count.query.last();
    let primes =
        recurrence::prime_range(&count.poly, N, steps).expect("the coefficients are small");
    let vectors = count.vectors(cpu, (primes.end as f64).log2());
    let ops = vectors * steps as f64 * recurrence::step_ops(DEGREE);
    timed("recurrence", ops, || count.run(cpu, Algorithm::Recurrence))
}

fn of_transform(cpu: &Cpu) -> Result<KernelSpeed> {
    const DEGREE: usize = 500;
    const N: usize = 400;
    let count = SampleCount::new(DEGREE, N);
    let cosets = transform::Cosets::new(DEGREE, &count.query).expect("the polynomial is short");
    let points = (cosets.length * cosets.count) as f64;
    let ops = count.vectors(cpu, PRIME_BITS.into()) * points * cosets.point_ops(N);
    timed("transform", ops, || count.run(cpu, Algorithm::Transform))
}

fn of_convolution(cpu: &Cpu) -> Result<KernelSpeed> {
    const REPEATS: usize = 1000;
    let signal = vec![0.5; 3000];
    let taps = vec![0.25; 64];
    let ops = (REPEATS * signal.len() * taps.len()) as f64 / cpu.lanes() as f64;
    let stop = Stop::default();
    timed("convolve", ops, || {
        for _ in 0..REPEATS {
            black_box(convolve(cpu.arch, &signal, &taps, &stop)?);
        }
        Ok(())
    })
}
