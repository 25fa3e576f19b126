//! Small jobs that between them reach every loop, branch and barrier of every shader. A test of
//! the project instruments the shaders to hold that true.

use num_bigint::BigUint;

use super::batch::Batch;
use super::kernels::{RADIX_BITS, WORKGROUP};
use super::{Algorithm, DeviceLimits, Gpu, probe};
use crate::engine::cpu::Cpu;
use crate::engine::{FloatPoly, Job, ProbedStretch, Query, TailProbe, TailSide, reference};
use crate::error::Result;
use crate::stop::Stop;

/// Whether the device gave the right answers.
pub type Test = fn(&mut Gpu) -> Result<bool>;

/// From simple to involved, so that the first failure is the most telling.
pub const TESTS: [(&str, Test); 7] = [
    ("products at the ends of their range", products),
    ("recurrence", recurrence),
    ("transform", transform),
    ("screen", screen),
    ("recurrence, cut small", |gpu| cut_small(gpu, recurrence)),
    ("transform, cut small", |gpu| cut_small(gpu, transform)),
    ("screen, cut small", |gpu| cut_small(gpu, screen)),
];

fn cut_small(gpu: &mut Gpu, test: Test) -> Result<bool> {
    let budget = gpu.set_budget(DeviceLimits::TINY);
    let outcome = test(gpu);
    gpu.set_budget(budget);
    outcome
}

/// Every pair of operands whose limbs are extreme, each multiplied in twice.
fn products(gpu: &mut Gpu) -> Result<bool> {
    // The largest prime, one whose limbs are 1 and nearly full, and one of the smallest.
    for p in [speed::PRIME, 1_073_643_521, 33_554_393] {
        let limb = 1 << (RADIX_BITS / 2);
        let small = [0, 1, 2, limb - 1, limb, limb + 1, p / 2, p / 2 + 1];
        let edges: Vec<u32> = small.iter().flat_map(|&x| [x, p - 1 - x]).collect();
        let (values, factors): (Vec<u32>, Vec<u32>) = (edges.iter())
            .flat_map(|&a| edges.iter().map(move |&b| (a, b)))
            .unzip();
        let mut batch = Batch::new(&gpu.device, &|_| Ok(()));
        let buffers = [
            &batch.upload(&[p])?,
            &batch.upload(&factors)?,
            &batch.upload(&values)?,
        ];
        speed::multiply(&mut batch, buffers, WORKGROUP, 2)?;
        let found = batch.read(buffers[2], values.len())?;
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
fn agrees(gpu: &mut Gpu, algorithm: Algorithm, poly: &[BigUint], n: usize) -> Result<bool> {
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
    let outcome = gpu.sums(job, &|_| {}, &Stop::default(), &mut compare);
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
        if !agrees(gpu, Algorithm::Recurrence, &polynomial(degree, bits), n)? {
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
        if !agrees(gpu, Algorithm::Transform, &polynomial(degree, bits), n)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether every bound holds for the CPU's row, and is close to the CPU's own.
fn screen(gpu: &mut Gpu) -> Result<bool> {
    const TOLERANCE: f64 = 2e-3;
    const CAP: f64 = 0.3;
    let cpu = Cpu::best();
    let mut cases = Vec::new();
    // Narrow and wide rows, with few taps and many, in stretches of different lengths.
    for (degree, first_n, rows) in [(1, 1, 9), (6, 40, 5), (150, 6, 3)] {
        let step = FloatPoly::new(&polynomial(degree, 0), FloatPoly::COARSE);
        let powers = (first_n..=first_n + rows).map(|n| cpu.power(&step, n));
        cases.push((step.clone(), powers.collect::<Vec<FloatPoly>>()));
    }
    let probes_of = |row: &FloatPoly| {
        let price = 0.1 / row.moments().1.sqrt();
        [TailSide::Bottom, TailSide::Top].map(|end| TailProbe {
            end,
            price,
            cap: CAP,
        })
    };
    let mut stretches = Vec::new();
    for (step, powers) in &cases {
        stretches.push(ProbedStretch {
            from: &powers[0],
            step,
            to: &powers[powers.len() - 1],
            rows: powers.len() - 1,
            probes: powers[1..].iter().flat_map(probes_of).collect(),
        });
    }
    let found = gpu.bounds(&stretches, &Stop::default())?;
    for ((_, powers), (stretch, bounds)) in cases.iter().zip(stretches.iter().zip(found)) {
        for (number, (probe, bound)) in stretch.probes.iter().zip(bounds).enumerate() {
            let row = &powers[1 + number / stretch.probes_a_row()];
            let (Some(bound), Some(own)) = (bound, probe.solve(row)) else {
                return Ok(false);
            };
            if !(0.0..TOLERANCE).contains(&(own.least - bound.least))
                || !(0..=1).contains(&(own.innermost - bound.innermost))
            {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
