//! One power of a long polynomial: evaluate, raise pointwise, and interpolate only what is asked.
//!
//! Let A = P^n have N coefficients with sum S, and let F(k) be the sum of those below k. If
//! k <= L and N - k <= L, then A modulo x^L + 1 still determines F(k), so central cuts need only
//! half of the points. With L = R M, the roots of x^L + 1 fall into R cosets x^M = c, each done by
//! transforms of length M that stay in the cache. For k = q M + t and y = A mod (x^M - c),
//!
//! ```text
//! F(k) = S/2 + (1/R) * sum over c of c^(-q) * (y_0 + ... + y_(t-1) + y(1) * c / (1 - c)).
//! ```
//!
//! R is any number, so no work is lost to rounding L up to a power of two.

use num_bigint::BigUint;
use pulp::Simd;

use super::field::{Field, PRIME_LIMIT, lanes};
use crate::engine::modular::{self, Modulus};
use crate::engine::{Query, Tick};

/// The longest transform. Its 17 levels let residues grow to 14p, and `Field::mul` allows 15p.
const MAX_LENGTH: usize = 1 << 17;
/// Points that are raised to the power together.
const GROUP: usize = 8;

/// The transform length M and the number of cosets R.
#[derive(Clone, Copy)]
pub struct Cosets {
    pub length: usize,
    pub cosets: usize,
}

impl Cosets {
    pub fn new(degree: usize, query: &Query) -> Option<Self> {
        let (length, coefficients) = (
            (degree + 1).next_power_of_two().max(4 * GROUP),
            query.n * degree + 1,
        );
        let inner = query
            .cuts
            .iter()
            .filter(|&&cut| 0 < cut && cut < coefficients);
        let points = inner
            .map(|&cut| cut.max(coefficients - cut))
            .max()
            .unwrap_or(1);
        (length <= MAX_LENGTH).then(|| Self {
            length,
            cosets: points.div_ceil(length),
        })
    }
}

/// What the kernel needs, whatever the primes.
struct Plan<'a> {
    /// The coefficients of P in base 2^32.
    digits: Vec<Vec<u32>>,
    query: &'a Query,
    layout: Cosets,
    /// 2L, and its prime factors.
    order: u64,
    factors: Vec<u64>,
    /// The bit-reversal permutation of `0..M`.
    reversed: Vec<usize>,
}

impl<'a> Plan<'a> {
    fn new(poly: &[BigUint], query: &'a Query) -> Option<Self> {
        let layout = Cosets::new(poly.len() - 1, query)?;
        let (order, shift) = (
            2 * (layout.length * layout.cosets) as u64,
            usize::BITS - layout.length.ilog2(),
        );
        let reversed = (0..layout.length)
            .map(|j| j.reverse_bits() >> shift)
            .collect();
        Some(Self {
            digits: poly.iter().map(BigUint::to_u32_digits).collect(),
            query,
            layout,
            order,
            factors: modular::prime_factors(order),
            reversed,
        })
    }

    fn primes(&self) -> impl Iterator<Item = u64> {
        modular::primes(PRIME_LIMIT / 256..PRIME_LIMIT, self.order)
    }
}

pub fn sums(arch: pulp::Arch, poly: &[BigUint], query: &Query, tick: Tick) -> Option<Vec<BigUint>> {
    let plan = Plan::new(poly, query)?;
    let primes = modular::enough_for(
        &poly.iter().sum::<BigUint>().pow(query.n as u32),
        plan.primes(),
    )?;
    Some(super::by_residues(&primes, lanes(arch), tick, |primes| {
        arch.dispatch(Kernel {
            plan: &plan,
            primes,
        })
    }))
}

/// The first primes, at least `count` of them, each with the answer to the query modulo it.
pub fn modulo_primes(
    arch: pulp::Arch,
    poly: &[BigUint],
    query: &Query,
    count: usize,
) -> Option<Vec<(u64, Vec<u64>)>> {
    let plan = Plan::new(poly, query)?;
    let count = count.next_multiple_of(lanes(arch));
    let primes: Vec<u64> = plan.primes().take(count).collect();
    let residues = primes.chunks(lanes(arch)).flat_map(|primes| {
        let plan = &plan;
        arch.dispatch(Kernel { plan, primes })
    });
    Some(primes.iter().copied().zip(residues).collect())
}

struct Kernel<'a> {
    plan: &'a Plan<'a>,
    primes: &'a [u64],
}

/// A cut's share of the formula: its t, its c^(-q) with the ratio to the next coset's, and its sum.
struct Cut<V> {
    offset: usize,
    weight: V,
    ratio: V,
    sum: V,
}

impl pulp::WithSimd for Kernel<'_> {
    type Output = Vec<Vec<u64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (
            Plan {
                digits,
                query,
                factors,
                reversed,
                ..
            },
            primes,
        ) = (self.plan, self.primes);
        let Cosets { length, cosets } = self.plan.layout;
        let moduli: Vec<Modulus> = primes.iter().map(|&p| Modulus::new(p)).collect();
        let field = Field::new(simd, &moduli);
        let (zero, one, order) = (field.splat(0.0), field.splat(1.0), 2 * length * cosets);
        // Coset r is zeta^(2r + 1) times the M-th roots of unity.
        let zeta = field.per_lane(|_, modulus| modulus.root_of_unity(order as u64, factors));
        let zeta_inverse = field.pow(zeta, order - 1);
        let twiddles = field.geometric(one, field.pow(zeta, 2 * cosets), length / 2);
        let mut twisted = residues(&field, digits);
        let mut size = zero;
        for (coefficient, twist) in twisted
            .iter_mut()
            .zip(field.geometric(one, zeta, digits.len()))
        {
            size = field.reduce(field.add(size, *coefficient));
            *coefficient = field.mul(*coefficient, twist);
        }
        let twist_ratios = field.geometric(one, field.mul(zeta, zeta), digits.len());
        let mut untwists = field.geometric(one, zeta_inverse, length);
        let untwist_ratios = field.geometric(one, field.mul(zeta_inverse, zeta_inverse), length);
        // c / (1 - c) is 1 / (1/c - 1).
        let first_inverse = field.pow(zeta_inverse, length);
        let mut wraps = field.geometric(
            first_inverse,
            field.mul(first_inverse, first_inverse),
            cosets,
        );
        for wrap in &mut wraps {
            *wrap = field.sub(*wrap, one);
        }
        field.invert_all(&mut wraps);
        let mut cuts = Vec::with_capacity(query.cuts.len());
        for &cut in &query.cuts {
            let weight = field.pow(first_inverse, cut / length);
            cuts.push(Cut {
                offset: cut % length,
                weight,
                ratio: field.mul(weight, weight),
                sum: zero,
            });
        }

        let (mut values, mut powers) = (vec![zero; length], vec![zero; length]);
        for wrap in wraps {
            values.fill(zero);
            for ((coefficient, &ratio), &place) in
                twisted.iter_mut().zip(&twist_ratios).zip(reversed)
            {
                values[place] = *coefficient;
                *coefficient = field.mul(*coefficient, ratio);
            }
            transform(&field, &mut values, &twiddles);
            for (points, places) in values
                .as_chunks::<GROUP>()
                .0
                .iter()
                .zip(reversed.as_chunks::<GROUP>().0)
            {
                let mut bases = *points;
                for base in &mut bases {
                    *base = field.reduce(*base);
                }
                for (power, &place) in field.pow_each(bases, query.n).into_iter().zip(places) {
                    powers[place] = power;
                }
            }
            // A second forward transform inverts the first, but for a factor M and negated indices.
            transform(&field, &mut powers, &twiddles);
            let mut running = zero;
            for (j, ((prefix, untwist), &ratio)) in values
                .iter_mut()
                .zip(&mut untwists)
                .zip(&untwist_ratios)
                .enumerate()
            {
                *prefix = running;
                running = field.add(
                    running,
                    field.mul(powers[j.wrapping_neg() & (length - 1)], *untwist),
                );
                *untwist = field.mul(*untwist, ratio);
                if j % 8 == 7 {
                    running = field.reduce(running);
                }
            }
            let wrapped = field.mul(running, wrap);
            for cut in &mut cuts {
                let term = field.mul(field.add(values[cut.offset], wrapped), cut.weight);
                cut.sum = field.reduce(field.add(cut.sum, term));
                cut.weight = field.mul(cut.weight, cut.ratio);
            }
        }

        let total = field.pow(size, query.n);
        let half = field.mul(total, field.per_lane(|_, modulus| modulus.p.div_ceil(2)));
        let scale = field.per_lane(|_, modulus| modulus.invert(order as u64 / 2));
        let mut below = Vec::with_capacity(cuts.len());
        for (&position, cut) in query.cuts.iter().zip(cuts) {
            below.push(match position {
                0 => zero,
                _ if position > query.n * (digits.len() - 1) => total,
                _ => field.add(half, field.mul(cut.sum, scale)),
            });
        }
        let sums: Vec<S::f64s> = below
            .windows(2)
            .map(|pair| field.sub(pair[1], pair[0]))
            .collect();
        field.by_lane(&sums)
    }
}

/// The residues of numbers in base 2^32, each within p/2 + 1.
#[inline(always)]
fn residues<S: Simd>(field: &Field<S>, numbers: &[Vec<u32>]) -> Vec<S::f64s> {
    let longest = numbers.iter().map(Vec::len).max().unwrap_or(0);
    let places = field.geometric(field.splat(1.0), field.splat((1u64 << 32) as f64), longest);
    let mut residues = Vec::with_capacity(numbers.len());
    for digits in numbers {
        let mut sum = field.splat(0.0);
        for (digits, places) in digits.chunks(16).zip(places.chunks(16)) {
            for (&digit, &place) in digits.iter().zip(places) {
                sum = field.add(sum, field.mul(field.splat(digit.into()), place));
            }
            sum = field.reduce(sum);
        }
        residues.push(sum);
    }
    residues
}

/// The transform of values in bit-reversed order, each within 0.6p, two levels a pass.
///
/// After the first pass nothing is reduced: a level takes a bound of x p to (x + 1/2 + x/30) p.
#[inline(always)]
fn transform<S: Simd>(field: &Field<S>, values: &mut [S::f64s], twiddles: &[S::f64s]) {
    let length = values.len();
    let mut quarter = 1;
    if length.ilog2() % 2 == 1 {
        for [a, b] in values.as_chunks_mut().0 {
            (*a, *b) = (field.add(*a, *b), field.sub(*a, *b));
        }
        quarter = 2;
    } else {
        let imaginary = twiddles[length / 4];
        for [a, b, c, d] in values.as_chunks_mut().0 {
            let (even, odd) = (field.reduce(field.add(*a, *b)), field.sub(*a, *b));
            let (far_even, far_odd) = (field.add(*c, *d), field.mul(field.sub(*c, *d), imaginary));
            [*a, *b, *c, *d] = butterflies(field, [even, odd], [far_even, far_odd]);
        }
        quarter *= 4;
    }
    while quarter < length {
        let stride = length / (4 * quarter);
        for block in values.chunks_exact_mut(4 * quarter) {
            let (near, far) = block.split_at_mut(2 * quarter);
            let ((a, b), (c, d)) = (near.split_at_mut(quarter), far.split_at_mut(quarter));
            for (j, ((a, b), (c, d))) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).enumerate() {
                let inner = twiddles[2 * j * stride];
                let (turned_b, turned_d) = (field.mul(*b, inner), field.mul(*d, inner));
                let (even, odd) = (field.add(*a, turned_b), field.sub(*a, turned_b));
                let far_even = field.mul(field.add(*c, turned_d), twiddles[j * stride]);
                let far_odd = field.mul(field.sub(*c, turned_d), twiddles[j * stride + length / 4]);
                [*a, *b, *c, *d] = butterflies(field, [even, odd], [far_even, far_odd]);
            }
        }
        quarter *= 4;
    }
}

/// The second level of a pass, on values that already carry their twiddles.
#[inline(always)]
fn butterflies<S: Simd>(
    field: &Field<S>,
    [a, b]: [S::f64s; 2],
    [c, d]: [S::f64s; 2],
) -> [S::f64s; 4] {
    [
        field.add(a, c),
        field.add(b, d),
        field.sub(a, c),
        field.sub(b, d),
    ]
}
