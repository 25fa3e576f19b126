//! The time and the memory of a plan, and the choice of the block length that balances them.
//!
//! Longer blocks make the trees taller and the matrices larger, and save products with the state.

use num_bigint::BigUint;

use super::step::LEAF_DIGITS;
use super::{BlockGroup, SplittingPlan};
use crate::engine::Query;
use crate::engine::cpu::integer::ntt::{LANES, Lanes};

/// No plan holds more bytes than this, unless its blocks are as short as can be.
const MOST_BYTES: f64 = 512e6;
/// Blocks are halved, and with them most of the memory, as long as that costs less than this factor.
const TOLERATED_SLOWDOWN: f64 = 1.15;
/// The longest blocks that are tried have entries of about the state's length over this.
const PIECES_A_STATE: f64 = 4.0;
/// The bytes that the division holds, mostly in two spectra, for each byte of an answer.
const QUOTIENT_COPIES: f64 = 45.0;

// These count operations on eight lanes, and were checked against `count` at degrees 1 to 16.
/// For one digit of one entry in one step of a leaf.
const LEAF_OPS: f64 = 9.0;
/// For one point of one level of a transform.
const LEVEL_OPS: f64 = 4.4;
/// For one point of a transform, to copy it and to pass its carries on.
const POINT_OPS: f64 = 10.0;
/// For one term of a pointwise product, whose factors mostly come from a distant cache.
const TERM_OPS: f64 = 11.0;
/// For one point of the state, whose digits are moved one by one.
const PIECE_OPS: f64 = 30.0;
/// For handing one product with the state to the threads.
const BLOCK_OPS: f64 = 30_000.0;
/// For one bit of one answer, in the division.
const QUOTIENT_OPS: f64 = 40.0;
/// The time of an operation here over that of one in the recurrence, which has fewer additions to
/// run beside its products.
const RELATIVE_TIME: f64 = 0.7;

fn transform_ops(length: usize) -> f64 {
    length as f64 * (LEVEL_OPS * f64::from(length.ilog2()) + POINT_OPS)
}

/// The part of `SplittingPlan::ops` that no plan can avoid: a division for each sum.
pub fn division_ops(answer_bits: f64, query: &Query) -> f64 {
    (query.cuts.len() - 1) as f64 * answer_bits * QUOTIENT_OPS * RELATIVE_TIME
}

impl SplittingPlan {
    /// The best plan of those whose bytes are affordable, or else the leanest.
    ///
    /// `None` if the polynomial is too long, or its coefficients too large.
    pub fn choose(
        poly: &[BigUint],
        query: &Query,
        is_affordable: impl Fn(f64) -> bool,
    ) -> Option<Self> {
        let state_digits = Self::new(poly, query, 1)?.state_digits(query, 0);
        let longest = (state_digits / PIECES_A_STATE) as usize / LEAF_DIGITS;
        let mut plan = Self::new(poly, query, longest.next_power_of_two())?;
        let mut least_ops = f64::INFINITY;
        while plan.block_leaves > 1 {
            let shorter = Self::new(poly, query, plan.block_leaves / 2)?;
            let bytes = plan.bytes(query);
            if bytes <= MOST_BYTES && is_affordable(bytes) {
                least_ops = least_ops.min(plan.ops(query));
                if shorter.ops(query) > TOLERATED_SLOWDOWN * least_ops {
                    break;
                }
            }
            plan = shorter;
        }
        Some(plan)
    }

    /// The digits that an entry of the state has at most, before this step.
    fn state_digits(&self, query: &Query, step: usize) -> f64 {
        let answer_bits = self.n as f64 * self.poly.iter().sum::<f64>().log2();
        let twos_to_come = self.scale_twos(query.last()) - self.scale_twos(step);
        (answer_bits + twos_to_come as f64) / f64::from(self.width) + 1.0
    }

    /// The time, in the planner's vector operations, if a vector has eight lanes.
    pub fn ops(&self, query: &Query) -> f64 {
        let mut ops = 0.0;
        let mut start = 0;
        for (index, &cut) in query.cuts.iter().enumerate() {
            let rows = self.degree() + usize::from(index > 0);
            for group in self.groups(start..cut) {
                ops += self.tree_ops(group.leaves, rows) + self.state_ops(query, &group, rows);
            }
            start = cut;
        }
        let answer_bits = self.state_digits(query, query.last()) * f64::from(self.width);
        ops * RELATIVE_TIME + division_ops(answer_bits, query)
    }

    /// For the trees of one group. Each product transforms both factors, and inverts the result.
    fn tree_ops(&self, leaves: usize, rows: usize) -> f64 {
        let entries = (rows * self.degree() + 1) as f64;
        let mut ops = entries * (self.leaf_steps * LEAF_DIGITS / 2) as f64 * LEAF_OPS;
        for level in 1..=leaves.ilog2() {
            let length = LEAF_DIGITS << level;
            let pointwise = (self.degree() * length) as f64 * TERM_OPS;
            ops = 2.0 * ops + entries * (3.0 * transform_ops(length) + pointwise);
        }
        ops + entries * transform_ops(2 * leaves * LEAF_DIGITS)
    }

    /// For the products of the state with the blocks of one group.
    fn state_ops(&self, query: &Query, group: &BlockGroup, rows: usize) -> f64 {
        let piece = group.leaves * LEAF_DIGITS;
        let blocks = group.steps.len().div_ceil(group.leaves * self.leaf_steps);
        let digits = self.state_digits(query, group.steps.start.midpoint(group.steps.end));
        let passes = (digits / (LANES * piece) as f64).ceil();
        let per_point = 2.0 * PIECE_OPS + self.degree() as f64 * TERM_OPS;
        let per_entry = 2.0 * transform_ops(2 * piece) + (2 * piece) as f64 * per_point;
        blocks as f64 * (passes * (rows + 1) as f64 * per_entry + BLOCK_OPS)
    }

    /// An estimate of the peak memory.
    pub fn bytes(&self, query: &Query) -> f64 {
        let workspace = (self.workspace_length() * size_of::<Lanes>()) as f64;
        let entries = (self.degree() + 2) as f64;
        // A vector that grows may take twice its length.
        let state = 2.0 * entries * self.state_digits(query, 0) * size_of::<i32>() as f64;
        let answer_bytes = self.state_digits(query, query.last()) * f64::from(self.width) / 8.0;
        workspace + state + answer_bytes * (QUOTIENT_COPIES + query.cuts.len() as f64)
    }
}
