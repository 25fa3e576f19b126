//! One large power of a short polynomial with small coefficients: Miller's recurrence modulo primes.
//!
//! The recurrence divides by m_k = k p_0. Scaling c_k by D_k = m_1 ... m_k removes the division and
//! leaves only small integer multipliers, the same for every prime. The primes are then chosen so
//! small that each term is exact in a double: a tap costs five operations and the state is d words.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pulp::Simd;

use super::field::{Field, PRIME_LIMIT, lanes};
use crate::engine::modular::{self, Modulus};
use crate::engine::{Query, Tick};

/// Vectors of primes that advance together, to hide the latency of a step.
const GROUP: usize = 4;

/// The range of usable primes, or `None` if the multipliers are too large to leave any.
pub fn prime_range(poly: &[BigUint], n: usize, steps: usize) -> Option<std::ops::Range<u64>> {
    let mut largest = 0;
    for (i, coefficient) in poly.iter().enumerate() {
        largest = largest.max(
            coefficient
                .to_u64()?
                .checked_mul((n * i).max(steps).max(1) as u64)?,
        );
    }
    // A term is m x + a y with |x|, |y| <= p/2 + 1, and must stay within 2^53. The primes also
    // exceed every m_k, so that D_k is a unit.
    let end = (((1 << 53) / largest).checked_sub(2)?).min(PRIME_LIMIT);
    (end / 2 > largest).then_some(end / 2..end)
}

pub fn sums(arch: pulp::Arch, poly: &[BigUint], query: &Query, tick: Tick) -> Option<Vec<BigUint>> {
    let range = prime_range(poly, query.n, query.last())?;
    let primes = modular::enough_for(
        &poly.iter().sum::<BigUint>().pow(query.n as u32),
        modular::primes(range, 2),
    )?;
    let poly: Vec<f64> = poly
        .iter()
        .map(ToPrimitive::to_f64)
        .collect::<Option<_>>()?;
    let starts = std::iter::once(0).chain(query.cuts.iter().copied());
    let divisors: Vec<Vec<f64>> = starts
        .zip(&query.cuts)
        .map(|(start, &end)| packed_divisors(poly[0], start..end))
        .collect();
    let kernel = |primes: &[u64]| {
        arch.dispatch(Kernel {
            poly: &poly,
            query,
            divisors: &divisors,
            primes,
        })
    };
    Some(super::by_residues(
        &primes,
        GROUP * lanes(arch),
        tick,
        kernel,
    ))
}

/// The m_k of some steps, multiplied together into as few factors below 2^50 as may be.
fn packed_divisors(p0: f64, steps: std::ops::Range<usize>) -> Vec<f64> {
    let mut factors = vec![1.0];
    for divisor in steps.filter(|&k| k > 0).map(|k| k as f64 * p0) {
        match factors.last_mut() {
            Some(factor) if *factor * divisor < (1u64 << 50) as f64 => *factor *= divisor,
            _ => factors.push(divisor),
        }
    }
    factors
}

struct Kernel<'a> {
    poly: &'a [f64],
    query: &'a Query,
    /// The packed divisors of the steps that lead up to each cut.
    divisors: &'a [Vec<f64>],
    primes: &'a [u64],
}

impl pulp::WithSimd for Kernel<'_> {
    type Output = Vec<Vec<u64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            poly,
            query,
            divisors,
            primes,
        } = self;
        let moduli: Vec<Modulus> = primes.iter().map(|&p| Modulus::new(p)).collect();
        let fields: [Field<S>; GROUP] =
            std::array::from_fn(|g| Field::new(simd, &moduli[g * S::F64_LANES..]));
        let (zero, degree) = (simd.splat_f64s(0.0), poly.len() - 1);
        // Before step k, `state[0]` is D_k c_k and `state[i]` is D_(k-1) times what the earlier
        // coefficients contribute to the recurrence for c_(k+i).
        let mut state = vec![[zero; GROUP]; degree];
        for g in 0..GROUP {
            state[0][g] =
                fields[g].per_lane(|_, modulus| modulus.pow(poly[0] as u64, query.n as u64));
        }
        // The multiplier of tap i is p_i (n i - k).
        let mut taps: Vec<[S::f64s; 2]> = Vec::new();
        for (i, &p) in poly.iter().enumerate().skip(1) {
            taps.push([
                simd.splat_f64s(p * (query.n * i) as f64),
                simd.splat_f64s(p),
            ]);
        }
        let (mut k, mut divisor, p0) = (0, zero, simd.splat_f64s(poly[0]));
        let mut scale = [simd.splat_f64s(1.0); GROUP];
        let mut found = vec![(Vec::new(), Vec::new()); GROUP];
        for (index, (&cut, divisors)) in query.cuts.iter().zip(divisors).enumerate() {
            let mut sum = [zero; GROUP];
            while k < cut {
                let current = state[0];
                if index > 0 {
                    for g in 0..GROUP {
                        sum[g] = fields[g].reduce(simd.mul_add_f64s(sum[g], divisor, current[g]));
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
                            state[i][g] = fields[g].reduce(simd.mul_f64s(current[g], *multiplier));
                        }
                    }
                    *multiplier = simd.sub_f64s(*multiplier, *decrement);
                }
                (k, divisor) = (k + 1, simd.add_f64s(divisor, p0));
            }
            for &factor in divisors {
                for g in 0..GROUP {
                    scale[g] = fields[g].mul(scale[g], simd.splat_f64s(factor));
                }
            }
            for g in (0..GROUP).filter(|_| index > 0) {
                found[g].0.push(sum[g]);
                found[g].1.push(scale[g]);
            }
        }
        let mut residues = Vec::new();
        for (field, (mut sums, mut scales)) in fields.iter().zip(found) {
            field.invert_all(&mut scales);
            for (sum, inverse) in sums.iter_mut().zip(scales) {
                *sum = field.mul(*sum, inverse);
            }
            residues.extend(field.by_lane(&sums));
        }
        residues
    }
}
