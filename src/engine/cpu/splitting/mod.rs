//! One very large power of a short polynomial: binary splitting of Miller's recurrence.
//!
//! Without its division, a step of the recurrence is a matrix of small integers (`step`). A leaf is
//! the product of a few dozen steps, and a tree multiplies the leaves of a block together, in time
//! nearly linear in their number (`tree`). The product of all the steps would be about ten times as
//! long as the answer, so the trees stop well short of that: the blocks are applied in turn to a
//! state that is kept modulo a power of two (`state`). At a cut, the state holds the sum times the
//! scale, which is the product of the divisors that were left out. Dividing by it is a product with
//! its inverse modulo that power of two (`quotient`).

mod cost;
mod quotient;
mod state;
mod step;
mod tree;

#[cfg(test)]
mod tests;

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub use self::cost::division_ops;
use self::quotient::exact_quotient;
use self::state::{BlockMatrix, ScaledState};
use self::step::{LEAF_DIGITS, LaneSteps};
use self::tree::Tree;
use super::integer::LongArithmetic;
use super::integer::ntt::{self, LANES, Lanes, Ntt};
use crate::engine::{Monitor, Query};
use crate::error::Result;

/// The highest degree. A matrix has d^2 entries, and beyond this the other algorithms win.
pub const MAX_DEGREE: usize = 24;
/// The quotient is found to so many more bits than it has. A fault would almost surely set some.
const GUARD_BITS: u64 = 64;

/// How one query is split up.
pub struct SplittingPlan {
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

impl SplittingPlan {
    /// `None` if the polynomial is too long, or its coefficients too large.
    fn new(poly: &[BigUint], query: &Query, block_leaves: usize) -> Option<Self> {
        if poly.len() > MAX_DEGREE + 1 {
            return None;
        }
        let norm = step::norm(poly, query.n, query.last())?;
        // A row has at most d + 1 entries.
        let products = poly.len() * block_leaves * LEAF_DIGITS;
        let width = ntt::digit_bits(products).min(step::MAX_WIDTH);
        let in_doubles: Option<Vec<f64>> = poly.iter().map(ToPrimitive::to_f64).collect();
        Some(Self {
            poly: in_doubles?,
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
        // Legendre's formula.
        let in_factorial = factors - u64::from(factors.count_ones());
        in_factorial + factors * u64::from((self.poly[0] as u64).trailing_zeros())
    }

    /// Cuts some steps into groups of blocks. Few steps get shorter blocks.
    fn groups(&self, mut steps: Range<usize>) -> impl Iterator<Item = BlockGroup> {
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
    pub fn sums(&self, arch: pulp::Arch, query: &Query, monitor: Monitor) -> Result<Vec<BigUint>> {
        let long = LongArithmetic::new(arch, monitor.stop);
        let ntt = Ntt::new(arch, 2 * self.block_leaves * LEAF_DIGITS, monitor.stop);
        let size = self.poly.iter().map(|&p| BigUint::from(p as u64)).sum();
        let answer_bits = power_bits(&size, self.n);
        let quotient_bits = answer_bits + GUARD_BITS;
        let precision = quotient_bits + self.scale_twos(query.last());

        let first_coefficient = long.power(&BigUint::from(self.poly[0] as u64), self.n)?;
        let mut state = ScaledState::new(
            &ntt,
            self.width,
            self.degree(),
            &first_coefficient,
            precision,
        );
        let mut workspace = vec![Lanes::ZERO; self.workspace_length()];
        if query.last() == 0 {
            monitor.advance(1.0)?;
        }
        let of_one_step = monitor.part(1.0 / query.last() as f64);

        let skipping = Tree::skipping(self, &ntt);
        self.advance(
            &skipping,
            &mut state,
            0..query.first(),
            &mut workspace,
            of_one_step,
        )?;

        let summing = Tree::summing(self, &ntt);
        let mut sums = Vec::new();
        for cuts in query.cuts.windows(2) {
            self.advance(
                &summing,
                &mut state,
                cuts[0]..cuts[1],
                &mut workspace,
                of_one_step,
            )?;
            let scaled_sum = state.take_scaled_sum();
            let sum = exact_quotient(long, &scaled_sum, &state.scale(), quotient_bits)?;
            assert!(sum.bits() <= answer_bits, "the scale divides the sum");
            sums.push(sum);
        }
        Ok(sums)
    }

    /// The length of the one buffer that holds all matrices and spectra.
    fn workspace_length(&self) -> usize {
        let entries = step::places(self.degree(), true).len();
        let state_spectra = 2 * (self.degree() + 2);
        (2 * entries + entries.max(2 * state_spectra)) * self.block_leaves * LEAF_DIGITS
    }

    /// Takes the state through some steps.
    fn advance(
        &self,
        tree: &Tree,
        state: &mut ScaledState,
        steps: Range<usize>,
        workspace: &mut [Lanes],
        of_one_step: Monitor,
    ) -> Result<()> {
        for BlockGroup { steps, leaves } in self.groups(steps) {
            let start = |lane: usize| steps.end.min(steps.start + lane * leaves * self.leaf_steps);
            let runs: LaneSteps = std::array::from_fn(|lane| start(lane)..start(lane + 1));
            let (spectra, rest) = workspace.split_at_mut(2 * tree.matrix_length(leaves));
            let matrices = &mut rest[..tree.matrix_length(leaves)];
            tree.product(runs.clone(), matrices, spectra)?;
            tree.transform(matrices, spectra, 2 * leaves * LEAF_DIGITS)?;

            for (lane, run) in runs.iter().enumerate() {
                if run.is_empty() {
                    continue;
                }
                let block = BlockMatrix {
                    places: &tree.places,
                    spectra,
                    lane,
                };
                state.multiply(&block, rest)?;
                of_one_step.advance(run.len() as f64)?;
            }
        }
        Ok(())
    }
}

/// A close upper bound on the bits of a power, without computing it.
fn power_bits(base: &BigUint, exponent: usize) -> u64 {
    /// The bits of this power of the base give those of the base to within 1/256.
    const SAMPLE: u32 = 256;
    (base.pow(SAMPLE).bits() * exponent as u64).div_ceil(SAMPLE.into()) + 1
}
