//! What the exact algorithms are asked: sums of consecutive coefficients of a power.
//!
//! A cut k stands between the coefficients of x^(k-1) and x^k. So a power with N coefficients has
//! the cuts 0 to N, and two cuts enclose a range of coefficients.

use std::ops::Range;

use num_bigint::BigUint;

use super::float_poly::log2;
use crate::error::Result;

/// What a big integer takes beside its digits: its own three words, and the allocator's overhead.
const BYTES_BESIDE_DIGITS: f64 = 48.0;

/// Asks for the sums of the coefficients of the n-th power between consecutive cuts, for n >= 1.
///
/// There are at least two cuts. They never decrease, and none exceeds the number of coefficients.
/// A sum includes the coefficient at its first cut and excludes the one at its second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub n: usize,
    pub cuts: Vec<usize>,
}

impl Query {
    /// Asks for the sum over one range.
    pub fn range(n: usize, range: Range<usize>) -> Self {
        Self {
            n,
            cuts: vec![range.start, range.end],
        }
    }

    /// Asks for every coefficient.
    pub fn all(n: usize, degree: usize) -> Self {
        Self {
            n,
            cuts: (0..=n * degree + 1).collect(),
        }
    }

    /// From the answer, the sum over a range whose ends are both among the cuts.
    pub fn total(&self, answer: &[BigUint], range: Range<usize>) -> BigUint {
        let start = self.cuts.partition_point(|&cut| cut < range.start);
        let end = self.cuts.partition_point(|&cut| cut < range.end);
        answer[start..end].iter().sum()
    }

    /// The answer, given all coefficients of the power.
    pub fn sums_of(&self, power: &[BigUint]) -> Vec<BigUint> {
        let between = |cuts: &[usize]| power[cuts[0]..cuts[1]].iter().sum();
        self.cuts.windows(2).map(between).collect()
    }

    pub(super) fn first(&self) -> usize {
        self.cuts[0]
    }

    pub(super) fn last(&self) -> usize {
        self.cuts[self.cuts.len() - 1]
    }

    /// The number of coefficients of the power, if the polynomial has this degree.
    pub(super) fn power_length(&self, degree: usize) -> usize {
        self.n * degree + 1
    }

    /// Whether fewer coefficients lead to all the cuts from the top than from the bottom.
    pub(super) fn is_nearer_the_top(&self, degree: usize) -> bool {
        self.power_length(degree) - self.first() < self.last()
    }

    /// The query on the reversed polynomial that has the same sums, in reverse order.
    pub(super) fn mirrored(&self, degree: usize) -> Self {
        let length = self.power_length(degree);
        Self {
            n: self.n,
            cuts: self.cuts.iter().rev().map(|cut| length - cut).collect(),
        }
    }

    /// The cuts other than the two ends of the power.
    pub(super) fn inner_cuts(&self, degree: usize) -> &[usize] {
        let length = self.power_length(degree);
        let start = self.cuts.partition_point(|&cut| cut == 0);
        let end = self.cuts.partition_point(|&cut| cut < length);
        &self.cuts[start..end]
    }

    /// The most coefficients on one side of any inner cut, and at least 1. A transform needs this
    /// many points.
    pub(super) fn longest_side(&self, degree: usize) -> usize {
        let inner = self.inner_cuts(degree);
        match (inner.first(), inner.last()) {
            (Some(&first), Some(&last)) => last.max(self.power_length(degree) - first),
            _ => 1,
        }
    }
}

/// Queries on one polynomial, in ascending order of n.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub poly: &'a [BigUint],
    pub queries: &'a [Query],
}

impl Job<'_> {
    pub(super) fn degree(&self) -> usize {
        self.poly.len() - 1
    }

    /// The bits that an answer gains with each factor. For estimates only.
    pub(super) fn bits_per_factor(&self) -> f64 {
        log2(&self.poly.iter().sum())
    }
}

/// An estimate of the memory that one integer of so many bits takes.
pub fn integer_bytes(bits: f64) -> f64 {
    bits / 8.0 + BYTES_BESIDE_DIGITS
}

/// Takes the answer to each query in turn.
pub type Sink<'a> = &'a mut (dyn FnMut(Vec<BigUint>) -> Result<()> + Send);
