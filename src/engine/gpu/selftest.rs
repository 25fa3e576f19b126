//! Small jobs that between them reach every loop, branch and barrier of every shader. A test of
//! the project instruments the shaders to hold that true.

use num_bigint::BigUint;

use super::batch::Batch;
use super::kernels::{RADIX_BITS, WORKGROUP};
use super::{DeviceLimits, Gpu, GpuAlgorithm, speed};
use crate::engine::cpu::Cpu;
use crate::engine::{
    FloatPoly, Job, Monitor, ProbedStretch, Query, TailBound, TailProbe, TailSide, reference,
};
use crate::error::Result;
use crate::stop::Stop;

/// Whether the device gave the right answers.
pub type GpuTest = fn(&mut Gpu) -> Result<bool>;

/// From simple to involved, so that the first failure is the most telling.
pub const TESTS: [(&str, GpuTest); 7] = [
    ("products at the ends of their range", products),
    ("recurrence", recurrence),
    ("transform", transform),
    ("screen", screen),
    ("recurrence, cut small", |gpu| cut_small(gpu, recurrence)),
    ("transform, cut small", |gpu| cut_small(gpu, transform)),
    ("screen, cut small", |gpu| cut_small(gpu, screen)),
];

fn cut_small(gpu: &mut Gpu, test: GpuTest) -> Result<bool> {
    let limits = gpu.set_limits(DeviceLimits::TINY);
    let outcome = test(gpu);
    gpu.set_limits(limits);
    outcome
}

/// The largest prime, one whose limbs are 1 and nearly full, and one of the smallest.
const EXTREME_PRIMES: [u32; 3] = [speed::PRIME, 1_073_643_521, 33_554_393];

/// Residues whose limbs, the halves that the shader multiplies, are at the ends of their range.
fn extreme_residues(p: u32) -> Vec<u32> {
    let limb = 1 << (RADIX_BITS / 2);
    let small = [0, 1, 2, limb - 1, limb, limb + 1, p / 2, p / 2 + 1];
    small.iter().flat_map(|&x| [x, p - 1 - x]).collect()
}

/// Multiplies each extreme residue by each, twice. The pairs fill one workgroup.
fn products(gpu: &mut Gpu) -> Result<bool> {
    for p in EXTREME_PRIMES {
        let mut values = Vec::new();
        let mut factors = Vec::new();
        for value in extreme_residues(p) {
            for factor in extreme_residues(p) {
                values.push(value);
                factors.push(factor);
            }
        }
        let mut batch = Batch::new(&gpu.device, &|_| Ok(()));
        let operands = speed::Operands {
            prime: batch.upload(&[p])?,
            factors: batch.upload(&factors)?,
            values: batch.upload(&values)?,
        };
        speed::multiply(&mut batch, &operands, WORKGROUP, 2)?;
        let found = batch.read(&operands.values, values.len())?;

        for ((a, b), product) in values.into_iter().zip(factors).zip(found) {
            let [a, b, product, p] = [a, b, product, p].map(u128::from);
            if product >= p || (product << (2 * RADIX_BITS)) % p != a * b * b % p {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// A lopsided polynomial whose coefficients have about `bits` bits.
fn polynomial(degree: usize, bits: u32) -> Vec<BigUint> {
    let coefficient =
        |i: usize| (BigUint::from(i * i % 7 + 1) << bits) - (i % 2).min(bits as usize);
    (0..=degree).map(coefficient).collect()
}

/// Whether an algorithm agrees with the reference on some ranges of each of two powers.
fn agrees(gpu: &mut Gpu, algorithm: GpuAlgorithm, poly: &[BigUint], n: usize) -> Result<bool> {
    let length = n * (poly.len() - 1) + 1;
    let middle = length / 2;
    let queries = [
        Query::all(1, poly.len() - 1),
        Query {
            n,
            cuts: vec![middle - 2, middle, middle + 3, length],
        },
        Query::range(n + 1, 3..middle),
    ];
    let mut expected = queries.iter().map(|query| reference::sums(poly, query));
    let mut is_right = true;
    let mut compare = |sums| {
        is_right &= expected.next() == Some(sums);
        Ok(())
    };
    let job = Job {
        poly,
        queries: &queries,
    };
    let prefer = gpu.prefer.replace(algorithm);
    let outcome = gpu.sums(job, Monitor::silent(&Stop::default()), &mut compare);
    gpu.prefer = prefer;
    outcome.map(|()| is_right && expected.next().is_none())
}

fn recurrence(gpu: &mut Gpu) -> Result<bool> {
    // Each kernel full and not, and then multipliers so large that they need smaller primes.
    for (degree, bits, n) in [
        (1, 0, 300),
        (4, 0, 30),
        (8, 1, 9),
        (13, 0, 5),
        (16, 2, 9),
        (2, 17, 70),
    ] {
        if !agrees(gpu, GpuAlgorithm::Recurrence, &polynomial(degree, bits), n)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn transform(gpu: &mut Gpu) -> Result<bool> {
    // Long coefficients, and then each size of coset, with several tiles and with folding.
    for (degree, bits, n) in [
        (5, 230, 5),
        (33, 0, 6),
        (40, 0, 22),
        (70, 3, 6),
        (250, 0, 11),
        (1100, 0, 3),
    ] {
        if !agrees(gpu, GpuAlgorithm::Transform, &polynomial(degree, bits), n)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Consecutive powers of a polynomial, as the CPU computes them. The first is a stretch's input.
struct KnownPowers {
    step: FloatPoly,
    powers: Vec<FloatPoly>,
}

impl KnownPowers {
    fn new(degree: usize, first_n: usize, rows: usize) -> Self {
        let step = FloatPoly::new(&polynomial(degree, 0), FloatPoly::COARSE);
        let power = |n| Cpu::best().power(&step, n);
        let powers = (first_n..=first_n + rows).map(power).collect();
        Self { step, powers }
    }

    /// A stretch that probes both ends of each row, where the best cut is well within the cap.
    fn stretch(&self) -> ProbedStretch<'_> {
        const CAP: f64 = 0.3;
        const PRICE_A_DEVIATION: f64 = 0.1;
        let mut probes = Vec::new();
        for row in &self.powers[1..] {
            let (_, variance) = row.moments();
            for end in [TailSide::Bottom, TailSide::Top] {
                probes.push(TailProbe {
                    end,
                    price: PRICE_A_DEVIATION / variance.sqrt(),
                    cap: CAP,
                });
            }
        }
        let rows = self.powers.len() - 1;
        ProbedStretch {
            from: &self.powers[0],
            step: &self.step,
            to: &self.powers[rows],
            rows,
            probes,
        }
    }
}

/// Whether the device's bound holds for the CPU's row, and is close to the CPU's own.
fn is_true_and_close(found: Option<TailBound>, own: Option<TailBound>) -> bool {
    const TOLERANCE: f64 = 2e-3;
    let (Some(found), Some(own)) = (found, own) else {
        return false;
    };
    (0.0..TOLERANCE).contains(&(own.least - found.least))
        && (0..=1).contains(&(own.innermost - found.innermost))
}

fn screen(gpu: &mut Gpu) -> Result<bool> {
    // Narrow and wide rows, with few taps and many, in stretches of different lengths.
    let cases = [
        KnownPowers::new(1, 1, 9),
        KnownPowers::new(6, 40, 5),
        KnownPowers::new(150, 6, 3),
    ];
    let stretches = cases.each_ref().map(KnownPowers::stretch);
    let found = gpu.bounds(&stretches, &Stop::default())?;
    for ((case, stretch), bounds) in cases.iter().zip(&stretches).zip(found) {
        for (number, (probe, bound)) in stretch.probes.iter().zip(bounds).enumerate() {
            let row = &case.powers[1 + number / stretch.probes_a_row()];
            if !is_true_and_close(bound, probe.solve(row)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
