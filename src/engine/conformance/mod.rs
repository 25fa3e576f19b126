//! One suite for every back end. The oracle is schoolbook multiplication, which none of them uses.

mod any_polynomial;
mod pools;
mod stopping;

use num_bigint::BigUint;

use super::cpu::{Algorithm, Cpu};
use super::gpu::{AdapterFilter, DeviceLimits, Gpu, GpuAlgorithm};
use super::*;
use crate::error::ErrorKind;

/// The degree of each round's polynomial, and its highest power. They lie on both sides of the
/// lengths at which the kernels change their ways.
const DEGREES_AND_EXPONENTS: [(usize, usize); 10] = [
    (0, 9),
    (1, 70),
    (2, 33),
    (5, 21),
    (31, 7),
    (32, 5),
    (70, 16),
    (7, 40),
    (1100, 2),
    (3, 3),
];

fn times(a: &[BigUint], b: &[BigUint]) -> Vec<BigUint> {
    let mut product = vec![BigUint::ZERO; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    product
}

/// The powers from the zeroth to the n-th.
fn powers(poly: &[BigUint], n: usize) -> Vec<Vec<BigUint>> {
    std::iter::successors(Some(vec![1u8.into()]), |power| Some(times(power, poly)))
        .take(n + 1)
        .collect()
}

/// Polynomials with gaps, and with coefficients that are 0 or -1 modulo the first primes in use.
fn random_poly(rng: &mut fastrand::Rng, degree: usize) -> Vec<BigUint> {
    let awkward: BigUint = [(31, 1024), (61, 2)]
        .map(|(bits, step)| modular::primes(3..1 << bits, step).next().unwrap())
        .into_iter()
        .product();
    let kind = rng.u8(..5);
    let mut coefficient = |i: usize| match kind {
        _ if 0 < i && i < degree && rng.u8(..4) == 0 => BigUint::ZERO,
        0 | 1 => rng.u8(1..9).into(),
        2 => rng.u64(1..).into(),
        3 => &awkward - rng.u8(..2),
        _ => (BigUint::from(1u8) << rng.u32(1..200)) - 1u8,
    };
    (0..=degree).map(&mut coefficient).collect()
}

fn random_queries(rng: &mut fastrand::Rng, degree: usize, most: usize) -> Vec<Query> {
    let (style, gap) = (rng.u8(..4), rng.usize(1..4));
    let exponents = (rng.usize(1..=most)..=most)
        .step_by(gap)
        .take(rng.usize(1..30));
    let query = |n: usize| {
        let length = n * degree + 1;
        let mut cuts: Vec<usize> = match style {
            0 => vec![length / 2, (length / 2 + rng.usize(..6)).min(length)],
            1 => (0..2).map(|_| rng.usize(..=length)).collect(),
            2 => (0..rng.usize(2..7))
                .map(|_| rng.usize(..length + 8).saturating_sub(4).min(length))
                .collect(),
            _ => Query::all(n, degree).cuts,
        };
        cuts.sort_unstable();
        Query { n, cuts }
    };
    exponents
        .take(if style == 3 { 2 } else { usize::MAX })
        .map(query)
        .collect()
}

fn exact_sums_agree(engine: &Engine, rounds: usize) {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut refused = 0;
    for round in 0..rounds {
        let (degree, most_n) = DEGREES_AND_EXPONENTS[round % DEGREES_AND_EXPONENTS.len()];
        let poly = random_poly(&mut rng, degree);
        let queries = random_queries(&mut rng, degree, most_n);
        let powers = powers(&poly, queries[queries.len() - 1].n);
        let mut remaining = queries.iter();
        let mut compare = |sums: Vec<BigUint>| {
            let query = remaining.next().unwrap();
            let expected = query.sums_of(&powers[query.n]);
            assert!(sums == expected, "round {round}, n = {}", query.n);
            Ok(())
        };
        match engine.sums(&poly, &queries, &mut compare) {
            Ok(()) => assert_eq!(remaining.next(), None),
            Err(error) if error.kind() == ErrorKind::Limit => refused += 1,
            Err(error) => panic!("round {round}: {error}"),
        }
    }
    // The recurrence takes only small coefficients, and the walk only one range a query.
    let most_refused = match engine.cpu.prefer {
        Some(Algorithm::Recurrence | Algorithm::Walk) => rounds * 2 / 3,
        // Splitting also takes only short polynomials.
        Some(Algorithm::Splitting) => rounds * 4 / 5,
        _ => 0,
    };
    assert!(
        refused <= most_refused,
        "{refused} of {rounds} were refused"
    );
}

fn float_powers_keep_their_bounds(engine: &Engine) {
    let mut rng = fastrand::Rng::with_seed(5);
    let cases: Vec<_> = [(0, 3), (1, 90), (4, 40), (9, 12), (70, 5), (150, 2)]
        .map(|(degree, count)| (random_poly(&mut rng, degree), count))
        .into();
    let steps: Vec<FloatPoly> = cases
        .iter()
        .map(|(poly, _)| FloatPoly::new(poly, FloatPoly::COARSE))
        .collect();
    let runs: Vec<PowerRun> = steps
        .iter()
        .zip(&cases)
        .map(|(step, &(_, count))| PowerRun {
            from: step,
            step,
            count,
        })
        .collect();
    for (RunPowers { rows, last }, (poly, count)) in
        engine.advance(&runs).unwrap().iter().zip(&cases)
    {
        assert_eq!(rows.len(), *count);
        assert!(last.relative < 1e-10 && last.absolute < 1e-13);
        let powers = powers(poly, count + 1);
        for (row, power) in rows
            .iter()
            .zip(&powers[2..])
            .chain([(last, &powers[count + 1])])
        {
            let size = power.iter().sum();
            let excess = |(k, count)| {
                let truth = ratio(count, &size);
                ((row.at(k) - truth).abs() - (row.relative + 2.0 * f64::EPSILON) * truth).max(0.0)
            };
            assert!(power.iter().enumerate().map(excess).sum::<f64>() <= row.absolute);
            assert!(row.relative < 0.02);
        }
    }
}

#[test]
fn the_reference_conforms() {
    let engine = Engine::new(Backend::Reference).unwrap();
    exact_sums_agree(&engine, 40);
    float_powers_keep_their_bounds(&engine);
}

#[test]
fn every_cpu_level_and_algorithm_conforms() {
    for mut cpu in Cpu::levels() {
        let mut engine = Engine::new(Backend::Cpu).unwrap();
        for prefer in [
            None,
            Some(Algorithm::Direct),
            Some(Algorithm::Recurrence),
            Some(Algorithm::Splitting),
            Some(Algorithm::Transform),
            Some(Algorithm::Walk),
        ] {
            cpu.prefer = prefer;
            engine.cpu = cpu;
            // These two are slow on the long polynomials.
            let is_slow = matches!(prefer, Some(Algorithm::Direct | Algorithm::Walk));
            exact_sums_agree(&engine, if is_slow { 28 } else { 48 });
        }
        float_powers_keep_their_bounds(&engine);
    }
}

#[test]
fn a_forced_algorithm_never_falls_back() {
    let mut engine = Engine::new(Backend::Cpu).unwrap();
    let poly = [u64::MAX, 1].map(BigUint::from);
    for forced in [Algorithm::Recurrence, Algorithm::Splitting, Algorithm::Walk] {
        engine.cpu.prefer = Some(forced);
        let refusal = engine.answer(&poly, Query::all(5, 1)).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Limit);
    }
}

#[test]
fn the_cpu_kernels_hold_at_the_ends_of_their_ranges() {
    let mut engine = Engine::new(Backend::Cpu).unwrap();
    // Multipliers that leave the recurrence its smallest primes.
    let (poly, query) = (
        [50_000u32, 1, 50_000].map(BigUint::from),
        Query::range(500, 0..501),
    );
    engine.cpu.prefer = Some(Algorithm::Recurrence);
    assert_eq!(
        engine.answer(&poly, query.clone()).unwrap(),
        reference::sums(&poly, &query)
    );
    // The longest transform, on a square whose coefficient k is (k + 1) times a constant.
    let (unit, length) = (BigUint::from(u64::MAX), 1 << 17);
    engine.cpu.prefer = Some(Algorithm::Transform);
    let sums = engine
        .answer(&vec![unit.clone(); length], Query::range(2, 0..length))
        .unwrap();
    assert_eq!(sums, [&unit * &unit * (length * (length + 1) / 2)]);
}

/// Every bound must hold for the exact distribution, and be close to the best one.
fn bounds_hold(engine: &Engine) {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut proved = 0;
    for (degree, rows) in [(0, 3), (1, 64), (4, 40), (9, 12), (70, 5), (150, 2)] {
        let poly = random_poly(&mut rng, degree);
        let exact = Vec::from_iter(powers(&poly, rows + 1).into_iter().skip(1));
        let in_floats = |power: &Vec<BigUint>| FloatPoly::new(power, FloatPoly::COARSE);
        let floats: Vec<FloatPoly> = exact.iter().map(in_floats).collect();
        let probe = |number: usize| TailProbe {
            end: [TailSide::Bottom, TailSide::Top][number % 2],
            price: 0.3 * rng.f64().powi(4),
            cap: 0.9 * rng.f64(),
        };
        let stretches = [ProbedStretch {
            from: &floats[0],
            step: &floats[0],
            to: &floats[rows],
            rows,
            probes: (0..3 * rows).map(probe).collect(),
        }];
        let bounds = engine.bounds(&stretches).unwrap().remove(0);
        for (number, (probe, bound)) in stretches[0].probes.iter().zip(bounds).enumerate() {
            let best = probe.solve(&floats[1 + number / 3]).unwrap();
            let bound = bound.unwrap();
            assert!(bound.least <= best.least && bound.innermost <= best.innermost);
            proved += usize::from(bound.least > best.least - 0.003);
        }
    }
    // A tail that lies within rounding of its cap lets the device's bound take one more step.
    assert!(proved > 360, "{proved}");
}

fn gpu_engine(prefer: Option<GpuAlgorithm>, limits: Option<DeviceLimits>) -> Engine {
    let mut gpu = Gpu::open(&AdapterFilter::default()).unwrap();
    gpu.prefer = prefer;
    if let Some(limits) = limits {
        gpu.set_limits(limits);
    }
    Engine::on_gpu(Backend::Gpu, gpu)
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_conforms() {
    for prefer in [GpuAlgorithm::Recurrence, GpuAlgorithm::Transform] {
        exact_sums_agree(&gpu_engine(Some(prefer), None), 60);
    }
    bounds_hold(&gpu_engine(None, None));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_conforms_with_its_limits_forced_small() {
    let engine = gpu_engine(None, Some(DeviceLimits::TINY));
    exact_sums_agree(&engine, 20);
    bounds_hold(&engine);
    // More cuts, and more points, than one buffer holds.
    let poly = vec![BigUint::from(1u8); 400];
    for query in [Query::all(8, 399), Query::range(100, 17..31_000)] {
        let expected = reference::sums(&poly, &query);
        assert_eq!(engine.answer(&poly, query).unwrap(), expected);
    }
}
