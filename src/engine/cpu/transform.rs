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

use super::field::{PRIME_LIMIT, PrimeField, lanes};
use super::residues::{self, ResidueTable};
use crate::engine::modular::{self, Modulus, power_products};
use crate::engine::{Monitor, Query};
use crate::error::Result;
use crate::stop::Stop;

/// The longest transform. Its 17 levels let residues grow to 14p, and `PrimeField::mul` allows 15p.
const MAX_LENGTH: usize = 1 << 17;
/// Points that are raised to the power together.
const GROUP: usize = 8;
/// The shortest transform. Below it, the work for each coset would outweigh that for its points.
const MIN_LENGTH: usize = 4 * GROUP;
/// The primes come from the top of the range, and run short only below this.
const SMALLEST_PRIME: u64 = PRIME_LIMIT >> 8;
/// Products that a running sum takes between two reductions, so that it stays within range.
const TERMS_A_PREFIX: usize = 8;
const TERMS_A_RESIDUE: usize = 16;

/// How the points of a query are grouped: the length M of a transform, and the number R of cosets.
#[derive(Clone, Copy)]
pub struct Cosets {
    pub length: usize,
    pub count: usize,
}

impl Cosets {
    /// `None` if the polynomial is longer than the longest transform.
    pub fn new(degree: usize, query: &Query) -> Option<Self> {
        let length = (degree + 1).next_power_of_two().max(MIN_LENGTH);
        if length > MAX_LENGTH {
            return None;
        }
        let count = query.longest_side(degree).div_ceil(length);
        Some(Self { length, count })
    }

    /// Vector operations for each point and vector of primes.
    pub fn point_ops(self, n: usize) -> f64 {
        /// At each level of the two transforms.
        const LEVEL_OPS: f64 = 8.0;
        /// For each product in raising to the power.
        const PRODUCT_OPS: f64 = 6.0;
        /// For twisting, untwisting and summing.
        const OTHER_OPS: f64 = 16.0;
        LEVEL_OPS * f64::from(self.length.ilog2()) + PRODUCT_OPS * power_products(n) + OTHER_OPS
    }
}

/// The answer to a query modulo one prime.
pub struct SumsModulo {
    pub prime: u64,
    pub sums: Vec<u64>,
}

/// What the kernel needs, whatever the primes.
struct TransformPlan<'a> {
    /// The coefficients of P in base 2^32.
    digits: Vec<Vec<u32>>,
    query: &'a Query,
    cosets: Cosets,
    /// 2L, and its prime factors.
    order: u64,
    factors: Vec<u64>,
    /// The bit-reversal permutation of `0..M`.
    reversed: Vec<usize>,
}

impl<'a> TransformPlan<'a> {
    fn new(poly: &[BigUint], query: &'a Query) -> Option<Self> {
        let cosets = Cosets::new(poly.len() - 1, query)?;
        let order = 2 * (cosets.length * cosets.count) as u64;
        let unused_bits = usize::BITS - cosets.length.ilog2();
        let reverse = |j: usize| j.reverse_bits() >> unused_bits;
        Some(Self {
            digits: poly.iter().map(BigUint::to_u32_digits).collect(),
            query,
            cosets,
            order,
            factors: modular::prime_factors(order),
            reversed: (0..cosets.length).map(reverse).collect(),
        })
    }

    /// The primes modulo which x^L + 1 has all its roots.
    fn primes(&self) -> impl Iterator<Item = u64> {
        modular::primes(SMALLEST_PRIME..PRIME_LIMIT, self.order)
    }

    /// The sums modulo one vector of primes.
    fn run(&self, arch: pulp::Arch, primes: &[u64], stop: &Stop) -> Result<ResidueTable> {
        arch.dispatch(TransformKernel {
            plan: self,
            primes,
            stop,
        })
    }
}

/// Answers one query. `None` if the polynomial is too long, or there are too few primes.
pub fn sums(
    arch: pulp::Arch,
    poly: &[BigUint],
    query: &Query,
    monitor: Monitor,
) -> Result<Option<Vec<BigUint>>> {
    let Some(plan) = TransformPlan::new(poly, query) else {
        return Ok(None);
    };
    let bound = modular::above_power(&poly.iter().sum(), query.n);
    let Some(primes) = modular::enough_for(&bound, plan.primes(), monitor.stop)? else {
        return Ok(None);
    };
    let kernel = |primes: &[u64]| plan.run(arch, primes, monitor.stop);
    residues::rebuild(arch, &primes, lanes(arch), monitor, kernel).map(Some)
}

/// The answer to the query modulo each of the first primes, at least `count` of them.
pub fn modulo_primes(
    arch: pulp::Arch,
    poly: &[BigUint],
    query: &Query,
    count: usize,
    stop: &Stop,
) -> Result<Option<Vec<SumsModulo>>> {
    let Some(plan) = TransformPlan::new(poly, query) else {
        return Ok(None);
    };
    let count = count.next_multiple_of(lanes(arch));
    let primes: Vec<u64> = plan.primes().take(count).collect();
    let mut answers = Vec::new();
    for vector in primes.chunks(lanes(arch)) {
        for (&prime, sums) in vector.iter().zip(plan.run(arch, vector, stop)?) {
            answers.push(SumsModulo { prime, sums });
        }
    }
    Ok(Some(answers))
}

struct TransformKernel<'a> {
    plan: &'a TransformPlan<'a>,
    primes: &'a [u64],
    stop: &'a Stop,
}

/// One cut's part in the formula.
struct Cut<Vector> {
    /// Its t.
    offset: usize,
    /// Its c^(-q) in the present coset, and the factor that leads to the next coset's.
    weight: Vector,
    ratio: Vector,
    /// The sum over the cosets so far.
    sum: Vector,
}

impl pulp::WithSimd for TransformKernel<'_> {
    type Output = Result<ResidueTable>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { plan, primes, stop } = self;
        let TransformPlan {
            digits,
            query,
            reversed,
            ..
        } = plan;
        let length = plan.cosets.length;
        let moduli: Vec<Modulus> = primes.iter().map(|&p| Modulus::new(p)).collect();
        let field = PrimeField::new(simd, &moduli);
        let zero = field.splat(0.0);
        let one = field.splat(1.0);

        // Coset r is zeta^(2r + 1) times the M-th roots of unity, which are the twiddles.
        let zeta = field.per_lane(|_, modulus| modulus.root_of_unity(plan.order, &plan.factors));
        let zeta_inverse = field.pow(zeta, plan.order as usize - 1);
        let twiddles = field.geometric(one, field.pow(zeta, 2 * plan.cosets.count), length / 2);

        // To twist is to multiply coefficient j by zeta^((2r + 1) j). A plain transform then
        // evaluates on coset r. Each table of ratios leads from one coset to the next.
        let mut twisted = reduce_all(&field, digits, stop)?;
        let mut size = zero;
        let twists = field.geometric(one, zeta, digits.len());
        for (coefficient, twist) in twisted.iter_mut().zip(twists) {
            size = field.reduce(field.add(size, *coefficient));
            *coefficient = field.mul(*coefficient, twist);
        }
        let twist_ratios = field.geometric(one, field.mul(zeta, zeta), digits.len());
        let mut untwists = field.geometric(one, zeta_inverse, length);
        let untwist_ratios = field.geometric(one, field.mul(zeta_inverse, zeta_inverse), length);

        let first_c_inverse = field.pow(zeta_inverse, length);
        let wraps = wrap_factors(&field, first_c_inverse, plan.cosets.count);
        let mut cuts = Vec::with_capacity(query.cuts.len());
        for &cut in &query.cuts {
            stop.check()?;
            let weight = field.pow(first_c_inverse, cut / length);
            cuts.push(Cut {
                offset: cut % length,
                weight,
                ratio: field.mul(weight, weight),
                sum: zero,
            });
        }

        let mut values = vec![zero; length];
        let mut powers = vec![zero; length];
        for wrap in wraps {
            stop.check()?;

            // Evaluate P on the coset.
            values.fill(zero);
            for ((coefficient, &ratio), &place) in
                twisted.iter_mut().zip(&twist_ratios).zip(reversed)
            {
                values[place] = *coefficient;
                *coefficient = field.mul(*coefficient, ratio);
            }
            transform(&field, &mut values, &twiddles);

            // Raise each value to the n-th power.
            let (point_groups, _) = values.as_chunks::<GROUP>();
            let (place_groups, _) = reversed.as_chunks::<GROUP>();
            for (points, places) in point_groups.iter().zip(place_groups) {
                let mut bases = *points;
                for base in &mut bases {
                    *base = field.reduce(*base);
                }
                for (power, &place) in field.pow_each(bases, query.n).into_iter().zip(places) {
                    powers[place] = power;
                }
            }

            // Interpolate y, and leave its prefix sums in `values`. A second forward transform
            // inverts the first, but for a factor M and negated indices.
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
                if j % TERMS_A_PREFIX == TERMS_A_PREFIX - 1 {
                    running = field.reduce(running);
                }
            }

            // Add the coset's term to the sum of each cut.
            let wrapped = field.mul(running, wrap);
            for cut in &mut cuts {
                let term = field.mul(field.add(values[cut.offset], wrapped), cut.weight);
                cut.sum = field.reduce(field.add(cut.sum, term));
                cut.weight = field.mul(cut.weight, cut.ratio);
            }
        }

        Ok(between_cuts(&field, plan, size, &cuts))
    }
}

/// c / (1 - c) for each coset, given 1/c for the first. It is found as 1 / (1/c - 1).
#[inline(always)]
fn wrap_factors<S: Simd>(
    field: &PrimeField<S>,
    first_c_inverse: S::f64s,
    count: usize,
) -> Vec<S::f64s> {
    let ratio = field.mul(first_c_inverse, first_c_inverse);
    let mut wraps = field.geometric(first_c_inverse, ratio, count);
    for wrap in &mut wraps {
        *wrap = field.sub(*wrap, field.splat(1.0));
    }
    field.invert_all(&mut wraps);
    wraps
}

/// Finishes the formula for F at each cut, and takes differences. `size` is P(1).
#[inline(always)]
fn between_cuts<S: Simd>(
    field: &PrimeField<S>,
    plan: &TransformPlan,
    size: S::f64s,
    cuts: &[Cut<S::f64s>],
) -> ResidueTable {
    let total = field.pow(size, plan.query.n);
    let half = field.mul(total, field.per_lane(|_, modulus| modulus.p.div_ceil(2)));
    // 1/L holds the formula's 1/R, and the 1/M of the inverse transform.
    let scale = field.per_lane(|_, modulus| modulus.invert(plan.order / 2));
    let top = plan.query.power_length(plan.digits.len() - 1);

    let mut below = Vec::with_capacity(cuts.len());
    for (&k, cut) in plan.query.cuts.iter().zip(cuts) {
        below.push(match k {
            0 => field.splat(0.0),
            _ if k == top => total,
            _ => field.add(half, field.mul(cut.sum, scale)),
        });
    }
    let mut sums = Vec::with_capacity(cuts.len());
    for pair in below.windows(2) {
        sums.push(field.sub(pair[1], pair[0]));
    }
    field.by_lane(&sums)
}

/// The residues of numbers in base 2^32, each within p/2 + 1.
#[inline(always)]
fn reduce_all<S: Simd>(
    field: &PrimeField<S>,
    numbers: &[Vec<u32>],
    stop: &Stop,
) -> Result<Vec<S::f64s>> {
    let longest = numbers.iter().map(Vec::len).max().unwrap_or(0);
    let base = field.splat((1u64 << u32::BITS) as f64);
    let places = field.geometric(field.splat(1.0), base, longest);
    let mut residues = Vec::with_capacity(numbers.len());
    for digits in numbers {
        stop.check()?;
        let mut sum = field.splat(0.0);
        for (digits, places) in digits
            .chunks(TERMS_A_RESIDUE)
            .zip(places.chunks(TERMS_A_RESIDUE))
        {
            for (&digit, &place) in digits.iter().zip(places) {
                sum = field.add(sum, field.mul(field.splat(digit.into()), place));
            }
            sum = field.reduce(sum);
        }
        residues.push(sum);
    }
    Ok(residues)
}

/// The transform of values in bit-reversed order, each within 0.6p, two levels a pass.
///
/// After the first pass nothing is reduced: a level takes a bound of x p to (x + 1/2 + x/30) p.
#[inline(always)]
fn transform<S: Simd>(field: &PrimeField<S>, values: &mut [S::f64s], twiddles: &[S::f64s]) {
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
    field: &PrimeField<S>,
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
