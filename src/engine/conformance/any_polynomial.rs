//! The library's `power` takes any polynomial, and each back end must be right on all of them.

use num_bigint::BigUint;

use super::{gpu_engine, powers};
use crate::engine::cpu::{Algorithm, Cpu};
use crate::engine::gpu::GpuAlgorithm;
use crate::engine::{Backend, Engine};
use crate::power;

const SMALL: [&[u64]; 12] = [
    &[0],
    &[0, 0, 0],
    &[1],
    &[12],
    &[0, 0, 7],
    &[5, 0, 0],
    &[0, 1, 0],
    &[0, 2, 3, 0],
    &[1, 0, 0, 1],
    &[0, 4, 0, 0, 6, 0, 0, 1, 0, 0],
    &[1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 9],
    &[u64::MAX, 0, u64::MAX, 1],
];

fn assert_powers(engine: &Engine, poly: &[BigUint], exponents: &[usize]) {
    let expected = powers(poly, exponents[exponents.len() - 1]);
    let bits: Vec<u64> = poly.iter().map(BigUint::bits).collect();
    for &n in exponents {
        let found = power(engine, poly, n).unwrap();
        assert!(
            found == expected[n],
            "n = {n}, coefficients of {bits:?} bits"
        );
    }
}

fn all_powers_are_right(engine: &Engine) {
    for poly in SMALL {
        let poly: Vec<BigUint> = poly.iter().map(|&p| p.into()).collect();
        assert_powers(engine, &poly, &[0, 1, 2, 3, 17]);
    }
    // So long that the CPU multiplies it by a transform.
    let huge = BigUint::from(3u8).pow(8000);
    let one = BigUint::from(1u8);
    for poly in [
        vec![&huge << 5u8],
        vec![huge.clone(), one.clone()],
        vec![one, BigUint::ZERO, &huge + 1u8, huge],
    ] {
        assert_powers(engine, &poly, &[0, 1, 2, 3]);
    }
}

#[test]
fn the_reference_takes_any_polynomial() {
    all_powers_are_right(&Engine::new(Backend::Reference).unwrap());
}

/// The other algorithms take only some polynomials, so the planner decides on those.
#[test]
fn the_cpu_takes_any_polynomial() {
    let mut engine = Engine::new(Backend::Cpu).unwrap();
    for level in Cpu::levels() {
        for prefer in [None, Some(Algorithm::Direct), Some(Algorithm::Transform)] {
            engine.cpu = level;
            engine.cpu.prefer = prefer;
            all_powers_are_right(&engine);
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_takes_any_polynomial() {
    for prefer in [GpuAlgorithm::Recurrence, GpuAlgorithm::Transform] {
        all_powers_are_right(&gpu_engine(Some(prefer), None));
    }
}

#[test]
fn the_recurrence_divides_by_a_very_long_coefficient() {
    let mut engine = Engine::new(Backend::Cpu).unwrap();
    engine.cpu.prefer = Some(Algorithm::Direct);
    let poly = [BigUint::from(3u8).pow(200_000), BigUint::from(7u8).pow(99)];
    assert_powers(&engine, &poly, &[3]);
}

/// No transform is this long, and the recurrence would take 10^11 products.
#[test]
fn the_first_power_of_a_very_long_polynomial_is_itself() {
    let poly: Vec<BigUint> = (1..500_000u32).map(BigUint::from).collect();
    let engine = Engine::new(Backend::Cpu).unwrap();
    assert!(power(&engine, &poly, 1).unwrap() == poly);
}
