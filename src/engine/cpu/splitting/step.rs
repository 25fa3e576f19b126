//! Miller's recurrence as a linear map on a state of integers, and the map of a few dozen steps.
//!
//! With D_k as in [`recurrence`](super::super::recurrence), the state before step k holds:
//!
//! | Entry | Value |
//! |---|---|
//! | 0 | D_k c_k |
//! | 0 < i < d | D_(k-1) times what the earlier coefficients contribute to c_(k+i) |
//! | d | D_(k-1), the scale |
//! | d + 1 | D_(k-1) times the sum of the coefficients since the last cut, if that is wanted |

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pulp::Simd;

use crate::engine::cpu::field::ROUNDER;
use crate::engine::cpu::integer::ntt::{LANES, Lanes};

/// The digits of each entry in a leaf of the tree.
pub const LEAF_DIGITS: usize = 64;
/// The widest digits. With `MAX_NORM`, this keeps a step's terms below 2^52.
pub const MAX_WIDTH: u32 = 18;
const MAX_NORM: u64 = 1 << 35;

/// Consecutive steps for each lane.
pub type LaneSteps = [Range<usize>; LANES];

/// Where an entry stands in a matrix.
#[derive(Clone, Copy, PartialEq)]
pub struct MatrixPlace {
    pub row: usize,
    pub column: usize,
}

/// The places in a step's matrix that need not be zero. Products of steps have the same places.
pub fn places(degree: usize, summing: bool) -> Vec<MatrixPlace> {
    let scale = degree;
    let sum = degree + 1;
    let at = |row, column| MatrixPlace { row, column };
    let mut places = Vec::new();
    for row in 0..degree {
        places.extend((0..degree).map(|column| at(row, column)));
    }
    if summing {
        places.extend((0..degree).map(|column| at(sum, column)));
        places.push(at(sum, sum));
    }
    places.push(at(scale, scale));
    places
}

/// A bound on the sum of the magnitudes in a row of any of the first steps, if it is small enough.
///
/// The entries of a product of s steps are then at most its s-th power.
pub fn norm(poly: &[BigUint], n: usize, steps: usize) -> Option<u64> {
    let divisor = poly[0].to_u64()?.checked_mul(steps.max(1) as u64)?;
    let mut multiplier = 1;
    for (i, coefficient) in poly.iter().enumerate().skip(1) {
        let farthest = (n * i).max(steps.saturating_sub(n * i));
        multiplier = multiplier.max(coefficient.to_u64()?.checked_mul(farthest as u64)?);
    }
    let norm = divisor.checked_add(multiplier)?;
    (norm <= MAX_NORM).then_some(norm)
}

/// How many steps of this norm fit in a leaf, with the two spare bits that balanced digits need.
pub fn leaf_steps(norm: u64, width: u32) -> usize {
    // Counting the bits of three steps at a time loses less to rounding up.
    let three_steps_bits = u128::from(norm).pow(3).ilog2() as usize + 1;
    3 * (LEAF_DIGITS * width as usize - 2) / three_steps_bits
}

/// Splits a term into its balanced digit and its carry.
#[derive(Clone, Copy)]
pub struct DigitBase<S: Simd> {
    simd: S,
    base: S::f64s,
    reciprocal: S::f64s,
}

impl<S: Simd> DigitBase<S> {
    #[inline(always)]
    pub fn new(simd: S, width: u32) -> Self {
        let base = f64::from(1u32 << width);
        Self {
            simd,
            base: simd.splat_f64s(base),
            reciprocal: simd.splat_f64s(1.0 / base),
        }
    }

    /// Returns the digit of a term that already includes the last carry, and sets the next carry.
    #[inline(always)]
    pub fn digit(&self, term: S::f64s, carry: &mut S::f64s) -> S::f64s {
        let simd = self.simd;
        let rounder = simd.splat_f64s(ROUNDER);
        *carry = simd.sub_f64s(simd.mul_add_f64s(term, self.reciprocal, rounder), rounder);
        simd.negate_mul_add_f64s(*carry, self.base, term)
    }
}

/// Multiplies out a run of steps in each lane.
pub struct Leaf<'a> {
    pub poly: &'a [f64],
    pub n: usize,
    pub summing: bool,
    pub width: u32,
    /// What [`leaf_steps`] gives. No run is longer.
    pub capacity: usize,
    pub runs: LaneSteps,
    /// Takes the digits of the entry at each of the [`places`] in turn.
    pub matrix: &'a mut [Lanes],
}

/// A step takes a row to a combination of the first row, the next one and itself.
#[derive(Clone, Copy)]
struct RowFactors {
    first: Lanes,
    next: Lanes,
    own: Lanes,
}

impl Leaf<'_> {
    /// Sets the factors of the d rows of the recurrence, and then those of the sum.
    #[inline(always)]
    fn set_factors(&self, step: usize, rows: &mut [RowFactors]) {
        let degree = self.poly.len() - 1;
        for (lane, run) in self.runs.iter().enumerate() {
            // A lane whose run is over multiplies by the identity.
            let active = f64::from(step < run.len());
            let k = (run.start + step) as f64;
            // Step 0 has nothing to scale.
            let divisor = active * (k * self.poly[0]).max(1.0);
            for (tap, row) in (1..).zip(&mut rows[..degree]) {
                row.first.0[lane] = active * self.poly[tap] * ((self.n * tap) as f64 - k);
                row.next.0[lane] = if tap < degree { divisor } else { 0.0 };
                row.own.0[lane] = 1.0 - active;
            }
            rows[degree].first.0[lane] = active;
            rows[degree].own.0[lane] = divisor + 1.0 - active;
        }
    }
}

impl pulp::WithSimd for Leaf<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let degree = self.poly.len() - 1;
        let rows = degree + usize::from(self.summing);
        let base = DigitBase::new(simd, self.width);
        // The vectors that one `Lanes` is made of.
        let parts = LANES / S::F64_LANES;

        // For each digit, the rows and then the scale. All their carries advance side by side.
        let entries = rows * degree + 1;
        let mut table = vec![Lanes::ZERO; LEAF_DIGITS * entries];
        // The product starts as the identity.
        for one in (0..degree).map(|i| i * degree + i).chain([entries - 1]) {
            table[one] = Lanes([1.0; LANES]);
        }

        let blank = RowFactors {
            first: Lanes::ZERO,
            next: Lanes::ZERO,
            own: Lanes::ZERO,
        };
        let mut factors = vec![blank; degree + 1];
        let mut carries = vec![Lanes::ZERO; entries];
        let longest = self.runs.iter().map(Range::len).max().unwrap_or(0);
        for step in 0..longest {
            self.set_factors(step, &mut factors);
            // These digits hold the whole product, so the carries end at zero.
            let used = ((step + 1) * LEAF_DIGITS).div_ceil(self.capacity) + 1;
            for digits in table.chunks_exact_mut(entries).take(used) {
                let digits: &mut [S::f64s] = cast_slice_mut(digits);
                let carries: &mut [S::f64s] = cast_slice_mut(&mut carries);
                let stride = degree * parts;
                for column in 0..stride {
                    let first = digits[column];
                    let part = column % parts;
                    let mut own = first;
                    for (row, factors) in factors[..rows].iter().enumerate() {
                        let place = row * stride + column;
                        let next = if row + 1 < rows {
                            digits[place + stride]
                        } else {
                            own
                        };
                        let mut term = carries[place];
                        term = simd.mul_add_f64s(own, cast_slice(&factors.own.0)[part], term);
                        term = simd.mul_add_f64s(next, cast_slice(&factors.next.0)[part], term);
                        term = simd.mul_add_f64s(first, cast_slice(&factors.first.0)[part], term);
                        digits[place] = base.digit(term, &mut carries[place]);
                        own = next;
                    }
                }
                for (place, &divisor) in (rows * stride..).zip(cast_slice(&factors[degree].own.0)) {
                    let term = simd.mul_add_f64s(digits[place], divisor, carries[place]);
                    digits[place] = base.digit(term, &mut carries[place]);
                }
            }
        }

        // If there is a sum, it is scaled as the scale is, and takes one place more.
        for (place, entry) in self.matrix.chunks_exact_mut(LEAF_DIGITS).enumerate() {
            for (digit, digits) in entry.iter_mut().zip(table.chunks_exact(entries)) {
                *digit = digits[place.min(entries - 1)];
            }
        }
    }
}
