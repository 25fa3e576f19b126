//! Measures each CPU kernel against the processor's own limit.

use std::hint::black_box;

use num_bigint::BigUint;
use pulp::Simd;

use super::{Algorithm, Cpu, convolve, plan, recurrence, transform};
use crate::engine::{Job, KernelSpeed, Query, best_seconds, log2};

/// Twelve independent chains of fused multiply-adds: nothing but arithmetic.
struct Peak(usize);

impl pulp::WithSimd for Peak {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (mut chains, half) = (
            black_box([simd.splat_f64s(1.0); 12]),
            simd.splat_f64s(black_box(0.5)),
        );
        for _ in 0..self.0 / 12 {
            for chain in &mut chains {
                *chain = simd.mul_add_f64s(*chain, half, half);
            }
        }
        black_box(chains);
    }
}

/// Vector operations a second on one thread: the limit first, then each kernel with its set-up.
pub fn measure(cpu: &Cpu) -> Vec<KernelSpeed> {
    let lanes = cpu.lanes() as f64;
    let rate = |kernel, ops: f64, run: &dyn Fn()| KernelSpeed {
        kernel,
        per_second: ops / best_seconds(run),
    };
    let exact = |algorithm, degree: usize, n: usize| {
        let poly: Vec<BigUint> = (0..=degree).map(|i| BigUint::from(i % 5 + 1)).collect();
        let query = Query::range(n, n * degree / 2 - 50..n * degree / 2);
        let vectors = |prime_bits: f64| n as f64 * log2(&poly.iter().sum()) / prime_bits / lanes;
        let (kernel, ops) = if algorithm == Algorithm::Recurrence {
            let bits = recurrence::prime_range(&poly, n, query.last())
                .map_or(1.0, |range| (range.end as f64).log2());
            (
                "recurrence",
                vectors(bits) * query.last() as f64 * plan::recurrence_ops(degree),
            )
        } else {
            let points = |layout: transform::Cosets| {
                (layout.length * layout.cosets) as f64 * plan::transform_ops(layout.length, n)
            };
            (
                "transform",
                vectors(48.0) * transform::Cosets::new(degree, &query).map_or(0.0, points),
            )
        };
        let job = Job {
            poly: &poly,
            queries: std::slice::from_ref(&query),
        };
        rate(kernel, ops, &|| {
            drop(black_box(cpu.answer(algorithm, job, &query, &|_| {})))
        })
    };
    let (signal, taps) = (vec![0.5; 3000], vec![0.25; 64]);
    vec![
        rate("fused multiply-add", 1e8, &|| {
            cpu.arch.dispatch(Peak(100_000_000))
        }),
        exact(Algorithm::Recurrence, 4, 12_000),
        exact(Algorithm::Transform, 500, 400),
        rate("convolve", 1000.0 * 3000.0 * 64.0 / lanes, &|| {
            (0..1000).for_each(|_| drop(black_box(convolve::convolve(cpu.arch, &signal, &taps))))
        }),
    ]
}
