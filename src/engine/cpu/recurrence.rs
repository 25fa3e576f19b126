//! One large power of a short polynomial with small coefficients: Miller's recurrence modulo primes.
//!
//! The recurrence finds each coefficient c_k of P^n from the d before it, and divides by m_k = k p_0.
//! Scaling c_k by D_k = m_1 ... m_k removes the division and leaves only small integer multipliers,
//! the same for every prime. The primes are then chosen so small that each term is exact in a double.
//!
//! Step k passes c_k on to the next d coefficients. Tap i is what it gives to c_(k+i). A tap costs
//! five operations, and the state is d words for each prime.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pulp::Simd;

use super::field::{PRIME_LIMIT, PrimeField, lanes};
use super::residues::{self, ResidueTable};
use crate::engine::modular::{self, Modulus};
use crate::engine::{Monitor, Query};
use crate::error::Result;
use crate::stop::Stop;

/// Vectors of primes that advance together, to hide the latency of a step.
const GROUP: usize = 4;
/// Every integer up to this magnitude is a double.
const EXACT_IN_A_DOUBLE: u64 = 1 << f64::MANTISSA_DIGITS;
/// A factor below this, times a residue, is within the range of `PrimeField::mul`.
const PACKED_LIMIT: f64 = (1u64 << 50) as f64;
/// Taps between two checks of the stop: a few milliseconds.
const TAPS_BETWEEN_CHECKS: usize = 1 << 18;

/// Vector operations for each step and vector of primes: five a tap, and one for the multipliers.
pub fn step_ops(degree: usize) -> f64 {
    5.0 * degree as f64 + 1.0
}

/// The range of usable primes, or `None` if the multipliers are too large to leave any.
pub fn prime_range(poly: &[BigUint], n: usize, steps: usize) -> Option<Range<u64>> {
    let mut largest_multiplier = 0;
    for (i, coefficient) in poly.iter().enumerate() {
        let largest_factor = (n * i).max(steps).max(1) as u64;
        let multiplier = coefficient.to_u64()?.checked_mul(largest_factor)?;
        largest_multiplier = largest_multiplier.max(multiplier);
    }
    // A term is m x + a y with |x|, |y| <= p/2 + 1, and must stay within 2^53. The primes also
    // exceed every m_k, so that D_k is a unit.
    let end = (EXACT_IN_A_DOUBLE / largest_multiplier).checked_sub(2)?;
    let end = end.min(PRIME_LIMIT);
    (end / 2 > largest_multiplier).then_some(end / 2..end)
}

/// Answers one query. `None` if there are too few usable primes.
pub fn sums(
    arch: pulp::Arch,
    poly: &[BigUint],
    query: &Query,
    monitor: Monitor,
) -> Result<Option<Vec<BigUint>>> {
    let Some(range) = prime_range(poly, query.n, query.last()) else {
        return Ok(None);
    };
    let bound = modular::above_power(&poly.iter().sum(), query.n);
    let Some(primes) = modular::enough_for(&bound, modular::primes(range, 2), monitor.stop)? else {
        return Ok(None);
    };
    let Some(poly): Option<Vec<f64>> = poly.iter().map(ToPrimitive::to_f64).collect() else {
        return Ok(None);
    };

    let mut divisors = Vec::new();
    let mut start = 0;
    for &cut in &query.cuts {
        divisors.push(packed_divisors(poly[0], start..cut));
        start = cut;
    }
    let kernel = |primes: &[u64]| {
        arch.dispatch(RecurrenceKernel {
            poly: &poly,
            query,
            divisors: &divisors,
            primes,
            stop: monitor.stop,
        })
    };
    residues::rebuild(arch, &primes, GROUP * lanes(arch), monitor, kernel).map(Some)
}

/// The m_k of some steps, multiplied together into as few factors as `PACKED_LIMIT` allows.
fn packed_divisors(p0: f64, steps: Range<usize>) -> Vec<f64> {
    let mut factors = vec![1.0];
    // Step 0 divides by nothing.
    for k in steps.start.max(1)..steps.end {
        let divisor = k as f64 * p0;
        match factors.last_mut() {
            Some(factor) if *factor * divisor < PACKED_LIMIT => *factor *= divisor,
            _ => factors.push(divisor),
        }
    }
    factors
}

/// All sums of a query, modulo `GROUP` vectors of primes.
struct RecurrenceKernel<'a> {
    poly: &'a [f64],
    query: &'a Query,
    /// The packed divisors of the steps that lead up to each cut.
    divisors: &'a [Vec<f64>],
    primes: &'a [u64],
    stop: &'a Stop,
}

/// For each range so far, its sum times a scale, and that scale.
#[derive(Clone)]
struct ScaledSums<Vector> {
    sums: Vec<Vector>,
    scales: Vec<Vector>,
}

impl pulp::WithSimd for RecurrenceKernel<'_> {
    type Output = Result<ResidueTable>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            poly,
            query,
            divisors,
            primes,
            stop,
        } = self;
        let moduli: Vec<Modulus> = primes.iter().map(|&p| Modulus::new(p)).collect();
        let fields: [PrimeField<S>; GROUP] =
            std::array::from_fn(|g| PrimeField::new(simd, &moduli[g * S::F64_LANES..]));
        let zero = simd.splat_f64s(0.0);
        let degree = poly.len() - 1;

        // Before step k, `state[0]` is D_k c_k and `state[i]` is D_(k-1) times what the earlier
        // coefficients contribute to the recurrence for c_(k+i).
        let mut state = vec![[zero; GROUP]; degree];
        for g in 0..GROUP {
            state[0][g] =
                fields[g].per_lane(|_, modulus| modulus.pow(poly[0] as u64, query.n as u64));
        }
        // The multiplier of tap i is p_i (n i - k), so each step takes p_i off it.
        let mut taps: Vec<[S::f64s; 2]> = Vec::new();
        for (i, &p) in poly.iter().enumerate().skip(1) {
            let multiplier = simd.splat_f64s(p * (query.n * i) as f64);
            let decrement = simd.splat_f64s(p);
            taps.push([multiplier, decrement]);
        }

        let p0 = simd.splat_f64s(poly[0]);
        let steps_between_checks = TAPS_BETWEEN_CHECKS.div_ceil(degree);
        let mut k = 0;
        let mut divisor = zero;
        let mut scale = [simd.splat_f64s(1.0); GROUP];
        let nothing_yet = ScaledSums {
            sums: Vec::new(),
            scales: Vec::new(),
        };
        let mut found = vec![nothing_yet; GROUP];
        for (index, (&cut, divisors)) in query.cuts.iter().zip(divisors).enumerate() {
            // Nothing is summed before the first cut, whose index is 0.
            let mut sum = [zero; GROUP];
            while k < cut {
                stop.check()?;
                let pause = cut.min(k + steps_between_checks);
                while k < pause {
                    let current = state[0];
                    if index > 0 {
                        for g in 0..GROUP {
                            sum[g] =
                                fields[g].reduce(simd.mul_add_f64s(sum[g], divisor, current[g]));
                        }
                    }
                    for (i, [multiplier, decrement]) in taps.iter_mut().enumerate() {
                        if let Some(&next) = state.get(i + 1) {
                            for g in 0..GROUP {
                                state[i][g] = fields[g].reduce(simd.mul_add_f64s(
                                    current[g],
                                    *multiplier,
                                    simd.mul_f64s(next[g], divisor),
                                ));
                            }
                        } else {
                            for g in 0..GROUP {
                                state[i][g] =
                                    fields[g].reduce(simd.mul_f64s(current[g], *multiplier));
                            }
                        }
                        *multiplier = simd.sub_f64s(*multiplier, *decrement);
                    }
                    k += 1;
                    divisor = simd.add_f64s(divisor, p0);
                }
            }

            for &factor in divisors {
                for g in 0..GROUP {
                    scale[g] = fields[g].mul(scale[g], simd.splat_f64s(factor));
                }
            }
            if index > 0 {
                for g in 0..GROUP {
                    found[g].sums.push(sum[g]);
                    found[g].scales.push(scale[g]);
                }
            }
        }

        let mut residues = Vec::new();
        for (field, found) in fields.iter().zip(found) {
            stop.check()?;
            residues.extend(unscaled(field, found));
        }
        Ok(residues)
    }
}

/// Divides each sum by its scale.
#[inline(always)]
fn unscaled<S: Simd>(field: &PrimeField<S>, mut found: ScaledSums<S::f64s>) -> ResidueTable {
    field.invert_all(&mut found.scales);
    for (sum, inverse) in found.sums.iter_mut().zip(found.scales) {
        *sum = field.mul(*sum, inverse);
    }
    field.by_lane(&found.sums)
}
