//! One very large power of a short polynomial: binary splitting of Miller's recurrence.
//!
//! Without its division, a step of the recurrence is a matrix of small integers. A tree multiplies
//! the steps of a block together, in time nearly linear in their number. The product of all the
//! steps would be about ten times as long as the answer, so the trees stop well short of that: the
//! blocks are applied in turn to a state that is kept modulo a power of two. At a cut, the state
//! holds the sum times a scale, and the division is a product with the scale's 2-adic inverse.

mod cost;
mod state;
mod step;
mod tree;

#[cfg(test)]
mod tests;

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::Cpu;
use super::integer::ntt::{self, LANES, Lanes, Ntt};
use crate::engine::{Query, Tick};
use state::{BlockMatrix, ScaledState};
use step::{LEAF_DIGITS, LaneSteps};
use tree::Tree;

/// The highest degree. A matrix has d^2 entries, and beyond this the other algorithms win.
pub const MAX_DEGREE: usize = 24;
/// The quotient is found to so many more bits than it has. A fault would almost surely set some.
const GUARD_BITS: u64 = 64;

/// How one query is split up.
pub struct Plan {
    poly: Vec<f64>,
    n: usize,
    /// The bits of a digit.
    width: u32,
    leaf_steps: usize,
    /// The leaves of a whole block: a power of two.
    block_leaves: usize,
}

/// Up to eight consecutive blocks, whose trees are built together.
struct BlockGroup {
    steps: Range<usize>,
    leaves: usize,
}

impl Plan {
    /// `None` if the polynomial is too long, or its coefficients too large.
    fn new(poly: &[BigUint], query: &Query, block_leaves: usize) -> Option<Self> {
        if poly.len() > MAX_DEGREE + 1 {
            return None;
        }
        let norm = step::norm(poly, query.n, query.last())?;
        // A row has at most d + 1 entries.
        let products = poly.len() * block_leaves * LEAF_DIGITS;
        let width = ntt::digit_bits(products).min(step::MAX_WIDTH);
        Some(Self {
            poly: poly
                .iter()
                .map(ToPrimitive::to_f64)
                .collect::<Option<_>>()?,
            n: query.n,
            width,
            leaf_steps: step::leaf_steps(norm, width),
            block_leaves,
        })
    }

    fn degree(&self) -> usize {
        self.poly.len() - 1
    }

    /// The power of 2 in the scale, which is the product of k p_0 over 0 < k < cut.
    fn scale_twos(&self, cut: usize) -> u64 {
        let factors = cut.saturating_sub(1) as u64;
        let in_factorial = factors - u64::from(factors.count_ones());
        in_factorial + factors * u64::from((self.poly[0] as u64).trailing_zeros())
    }

    fn batches(&self, mut steps: Range<usize>) -> impl Iterator<Item = BlockGroup> {
        std::iter::from_fn(move || {
            if steps.is_empty() {
                return None;
            }
            let needed = steps.len().div_ceil(self.leaf_steps);
            let leaves = needed.next_power_of_two().min(self.block_leaves);
            let start = steps.start;
            steps.start = steps.end.min(start + LANES * leaves * self.leaf_steps);
            Some(BlockGroup {
                steps: start..steps.start,
                leaves,
            })
        })
    }

    /// Answers the query that the plan was made for.
    pub fn sums(&self, cpu: &Cpu, query: &Query, tick: Tick) -> Vec<BigUint> {
        let ntt = Ntt::new(cpu.arch, 2 * self.block_leaves * LEAF_DIGITS);
        let size = self.poly.iter().map(|&p| BigUint::from(p as u64)).sum();
        let answer_bits = power_bits(&size, self.n);
        let quotient_bits = answer_bits + GUARD_BITS;
        let first = BigUint::from(self.poly[0] as u64).pow(self.n as u32);
        let precision = quotient_bits + self.scale_twos(query.last());
        let mut state = ScaledState::new(&ntt, self.width, self.degree(), &first, precision);
        let advanced = |steps: usize| tick(steps as f64 / query.last() as f64);
        if query.last() == 0 {
            tick(1.0);
        }

        let mut workspace = vec![Lanes::ZERO; self.workspace_length()];
        let skipping = Tree::new(self, &ntt, false);
        self.advance(
            &skipping,
            &mut state,
            0..query.first(),
            &mut workspace,
            &advanced,
        );
        let summing = Tree::new(self, &ntt, true);
        let mut sums = Vec::new();
        for cuts in query.cuts.windows(2) {
            self.advance(
                &summing,
                &mut state,
                cuts[0]..cuts[1],
                &mut workspace,
                &advanced,
            );
            let [scale, scaled_sum] = state.take_sum();
            let sum = exact_quotient(cpu, &scaled_sum, &scale, quotient_bits);
            assert!(sum.bits() <= answer_bits, "the scale divides the sum");
            sums.push(sum);
        }
        sums
    }

    /// The length of the one buffer that holds all matrices and spectra.
    fn workspace_length(&self) -> usize {
        let entries = step::places(self.degree(), true).len();
        let state_spectra = 2 * (self.degree() + 2);
        (2 * entries + entries.max(2 * state_spectra)) * self.block_leaves * LEAF_DIGITS
    }

    fn advance(
        &self,
        tree: &Tree,
        state: &mut ScaledState,
        steps: Range<usize>,
        workspace: &mut [Lanes],
        done: &dyn Fn(usize),
    ) {
        for BlockGroup { steps, leaves } in self.batches(steps) {
            let start = |lane: usize| steps.end.min(steps.start + lane * leaves * self.leaf_steps);
            let runs: LaneSteps = std::array::from_fn(|lane| start(lane)..start(lane + 1));
            let (spectra, rest) = workspace.split_at_mut(2 * tree.matrix_length(leaves));
            let matrices = &mut rest[..tree.matrix_length(leaves)];
            tree.product(runs.clone(), matrices, spectra);
            tree.transform(matrices, spectra, 2 * leaves * LEAF_DIGITS);
            for (lane, run) in runs.iter().enumerate().filter(|(_, run)| !run.is_empty()) {
                let block = BlockMatrix {
                    places: &tree.places,
                    spectra,
                    lane,
                };
                state.multiply(&block, rest);
                done(run.len());
            }
        }
    }
}

/// A close upper bound on the bits of a power, without computing it.
fn power_bits(base: &BigUint, exponent: usize) -> u64 {
    const SAMPLE: u32 = 256;
    (base.pow(SAMPLE).bits() * exponent as u64).div_ceil(SAMPLE.into()) + 1
}

/// The lowest bits of a number.
fn low(value: &BigUint, bits: u64) -> BigUint {
    value & ((BigUint::one() << bits) - 1u8)
}

/// The lowest bits of a quotient that is an integer.
///
/// The operands need only be right in that many bits above the divisor's power of 2.
fn exact_quotient(cpu: &Cpu, dividend: &BigUint, divisor: &BigUint, bits: u64) -> BigUint {
    let twos = divisor.trailing_zeros().expect("the scale is not zero");
    let inverse = odd_inverse(cpu, &(divisor >> twos), bits);
    low(
        &cpu.product(&low(&(dividend >> twos), bits), &inverse),
        bits,
    )
}

/// The inverse of an odd number modulo 2^bits, by Newton's iteration.
fn odd_inverse(cpu: &Cpu, odd: &BigUint, bits: u64) -> BigUint {
    if bits == 1 {
        return BigUint::one();
    }
    let (odd, known) = (low(odd, bits), bits.div_ceil(2));
    let inverse = odd_inverse(cpu, &odd, known);
    // If a x = 1 + 2^k e, then x - 2^k e x is right in twice as many bits.
    let error = low(&cpu.product(&odd, &inverse), bits) >> known;
    let correction = low(&cpu.product(&error, &inverse), bits - known) << known;
    low(&((BigUint::one() << bits) + inverse - correction), bits)
}
