//! Miller's recurrence on the device, for a short polynomial with small coefficients.
//!
//! It is the CPU's [recurrence](crate::engine::cpu) without division, with one prime in each
//! invocation. Tap i is what a step passes on to the coefficient i places further. This file plans a
//! count and picks its primes, and `passes` runs it.
//!
//! # The range of the shader's arithmetic
//!
//! The shader reduces x m + y a modulo a prime p = 2^b - δ. Let |x|, |y| <= B and |m| + |a| <= T.
//!
//! It estimates the quotient in floats. WGSL lets each conversion, product and sum be off by 2^-23,
//! relatively. In whatever order they are made, each of the two terms passes through two
//! conversions, two products and the sum, and the reciprocal is off by 2^-24. So the estimate is
//! within e B T / p, where e = 5.6 * 2^-23, and truncating it adds less than 1. The remainder is
//! therefore below 2^b + e B T in magnitude. Wrapping arithmetic gives it exactly, and the shader can
//! add 2^(b-1) to it, provided that
//!
//! ```text
//! 1.5 * 2^b + e B T <= 2^31.
//! ```
//!
//! Its last step subtracts at most 2^(31-b) times p, and leaves at most 2^(b-1) + 2^(31-b) δ. If
//! that is at most B, the bound holds at every step. [`prime_range`] solves these for δ.

mod passes;

use std::collections::HashMap;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub use self::passes::run;
use super::estimate::{GpuAlgorithm, GpuEstimate};
use super::fraction::ModularFraction;
use crate::engine::Query;
use crate::engine::gpu::kernels::{Kernel, RADIX_BITS};
use crate::engine::gpu::mirrors::MOST_TAPS;
use crate::engine::modular::{self, Modulus};
use crate::error::Result;
use crate::stop::Stop;

/// The kernels, by the taps that they hold.
const KERNELS: [Kernel; 3] = [
    Kernel::Recurrence4,
    Kernel::Recurrence8,
    Kernel::Recurrence16,
];
/// The e of the proof above.
const ESTIMATE_ERROR: f64 = 5.6 / (1u64 << 23) as f64;
/// The sizes of prime to try, from the largest.
const PRIME_BITS: [u32; 6] = [RADIX_BITS, 29, 28, 27, 26, 25];
/// The greatest T. With B <= p, it keeps the multipliers and the quotient well within 31 bits.
const LARGEST_MULTIPLIERS: u64 = 1 << 28;
/// One tap of one step, in modular products. `cosidon bench` shows the ratio.
const TAP_WORK: f64 = 0.7;
/// The mean gap between primes of these sizes is at most 21, so this leaves some to spare.
const PRIME_GAP: f64 = 25.0;

/// How a count runs. It starts from whichever end of the power is nearer to its cuts.
#[derive(Clone)]
pub struct GpuRecurrencePlan {
    /// The polynomial, reversed if the count starts from the top.
    poly: Vec<u64>,
    from_top: bool,
    /// The cuts as counted from that end, ascending.
    cuts: Vec<usize>,
    kernel: Kernel,
    prime_bits: u32,
}

pub struct RecurrencePlanner {
    /// The polynomial, unless it is too long or its coefficients are too large.
    poly: Option<Vec<u64>>,
    /// For each size of prime, the largest ones, as far as they have been needed.
    primes: HashMap<u32, Vec<u64>>,
}

/// The primes of `bits` bits with which the shader is exact, if T is `multipliers`.
pub fn prime_range(bits: u32, multipliers: u64) -> Range<u64> {
    let end = (1u64 << bits) as f64;
    let limit = (1u64 << 31) as f64;
    let largest_residue = (limit - 1.5 * end) / (ESTIMATE_ERROR * multipliers as f64);
    // With B at most 3/4 of 2^b, δ is at most an eighth of it, so B is below every prime.
    let largest_residue = largest_residue.min(0.75 * end);
    let distance = (largest_residue - end / 2.0) / (limit / end) - 1.0;
    (1 << bits) - distance.max(0.0) as u64..1 << bits
}

impl GpuRecurrencePlan {
    fn new(poly: &[u64], query: &Query) -> Option<Self> {
        let degree = poly.len() - 1;
        let mut plan = Self {
            poly: poly.to_vec(),
            from_top: query.is_nearer_the_top(degree),
            cuts: query.cuts.clone(),
            kernel: KERNELS.into_iter().find(|kernel| kernel.taps() >= degree)?,
            prime_bits: 0,
        };
        if plan.from_top {
            plan.poly.reverse();
            plan.cuts = query.mirrored(degree).cuts;
        }
        Some(plan)
    }

    fn steps(&self) -> usize {
        self.cuts[self.cuts.len() - 1]
    }

    /// The scale is multiplied as a tap is.
    fn step_work(&self) -> f64 {
        (self.kernel.taps() + 1) as f64 * TAP_WORK
    }

    /// The sizes of prime that the shader can use here, each with its range.
    fn ranges(&self, n: usize) -> impl Iterator<Item = (u32, Range<u64>)> + use<> {
        let steps = self.steps() as u64;
        let mut tap = 1;
        for (i, &coefficient) in self.poly.iter().enumerate().skip(1) {
            tap = tap.max(coefficient.saturating_mul(steps.max((n * i) as u64)));
        }
        let divisor = self.poly[0].saturating_mul(steps);
        let multipliers = tap.saturating_add(divisor);
        let ranges = PRIME_BITS.map(|bits| (bits, prime_range(bits, multipliers)));
        // No prime may divide k p_0.
        let largest_factor = steps.max(self.poly[0]);
        ranges.into_iter().filter(move |(_, range)| {
            multipliers <= LARGEST_MULTIPLIERS && range.start > largest_factor
        })
    }

    /// For each cut of the query, the sum of the coefficients below it, less a constant.
    pub fn prefix_sums(&self, n: usize, words: &[u32], modulus: Modulus) -> Vec<ModularFraction> {
        let residue = |word: u32| i64::from(word as i32).rem_euclid(modulus.p as i64) as u64;
        // The shader starts from 1 and not from p_0^n. From the top, its sums are of what lies above.
        let mut first_coefficient = modulus.pow(self.poly[0], n as u64);
        if self.from_top {
            first_coefficient = modulus.sub(0, first_coefficient);
        }
        let mut sums = Vec::new();
        let (results, _) = words.as_chunks();
        for &[sum, scale] in results {
            sums.push(ModularFraction {
                numerator: modulus.mul(residue(sum), first_coefficient),
                denominator: residue(scale),
            });
        }
        if self.from_top {
            sums.reverse();
        }
        sums
    }
}

impl RecurrencePlanner {
    pub fn new(poly: &[BigUint]) -> Self {
        let mut small_poly = None;
        if poly.len() <= MOST_TAPS + 1 {
            small_poly = poly.iter().map(ToPrimitive::to_u64).collect();
        }
        Self {
            poly: small_poly,
            primes: HashMap::new(),
        }
    }

    /// `None` if the shader cannot take the query, or would run short of primes.
    pub fn estimate(&self, query: &Query, primes: f64) -> Option<GpuEstimate> {
        let plan = GpuRecurrencePlan::new(self.poly.as_ref()?, query)?;
        let mut ranges = plan.ranges(query.n);
        ranges.find(|(_, range)| (range.end - range.start) as f64 > PRIME_GAP * primes)?;
        let work = plan.steps() as f64 * plan.step_work();
        Some(GpuEstimate {
            algorithm: GpuAlgorithm::Recurrence,
            primes,
            work,
            depth: work,
        })
    }

    /// The plan with the largest primes whose product exceeds `bound`, and those primes.
    pub fn plan(
        &mut self,
        query: &Query,
        bound: &BigUint,
        stop: &Stop,
    ) -> Result<Option<(GpuRecurrencePlan, Vec<u64>)>> {
        let Some(mut plan) = self
            .poly
            .as_ref()
            .and_then(|poly| GpuRecurrencePlan::new(poly, query))
        else {
            return Ok(None);
        };
        for (bits, range) in plan.ranges(query.n) {
            let known = self.primes.entry(bits).or_default();
            if let Some(primes) = enough_primes(known, range, bound, stop)? {
                plan.prime_bits = bits;
                return Ok(Some((plan, primes)));
            }
        }
        Ok(None)
    }
}

/// The largest primes of a range, until their product exceeds `bound`.
///
/// `known` holds the largest primes below the range's end, and gains those that are newly found.
fn enough_primes(
    known: &mut Vec<u64>,
    range: Range<u64>,
    bound: &BigUint,
    stop: &Stop,
) -> Result<Option<Vec<u64>>> {
    let unsearched = range.start..known.last().copied().unwrap_or(range.end);
    let mut found = Vec::new();
    let further = modular::primes(unsearched, 2).inspect(|&p| found.push(p));
    let usable = known.iter().copied().take_while(|p| range.contains(p));
    let primes = modular::enough_for(bound, usable.chain(further), stop);
    known.append(&mut found);
    primes
}
