//! The share of a power's words that lies on either side of each cut.

use crate::engine::FloatPoly;

/// Roundings that a share goes through on its way into a loss, besides those of summing it.
const ROUNDINGS: usize = 64;
/// Further ones for each distribution, since the losses of all users are added up.
const ROUNDINGS_A_DISTRIBUTION: usize = 8;

/// Lower bounds on the shares, or exact numbers of words. Cut k lies between coefficients k - 1 and k.
pub struct Tails {
    /// The first coefficient that the power holds. Entry 0 of each list is for the cut before it.
    pub first: usize,
    pub below: Vec<f64>,
    pub above: Vec<f64>,
    pub error: TailError,
}

/// A computed share differs from the true share t by at most `relative * t + absolute`.
#[derive(Clone, Copy)]
pub struct TailError {
    pub relative: f64,
    pub absolute: f64,
}

impl TailError {
    /// The error in the tails of a power, which is one of so many distributions of a task.
    fn of(power: &FloatPoly, distributions: usize) -> Self {
        let roundings = power.mass.len() + ROUNDINGS_A_DISTRIBUTION * distributions + ROUNDINGS;
        Self {
            relative: power.relative + roundings as f64 * f64::EPSILON,
            absolute: power.absolute,
        }
    }

    /// An upper bound on a true share, given the sum of the lower bounds on its two tails.
    pub fn most(self, tail: f64) -> f64 {
        // Each of the two was lowered by the absolute error, and may have been too low by as much.
        let computed = tail * (1.0 + self.relative) + 4.0 * self.absolute;
        computed / (1.0 - self.relative).max(0.0)
    }
}

impl Tails {
    /// The tails of a power, which is one of so many distributions of a task.
    pub fn new(power: &FloatPoly, distributions: usize) -> Self {
        Self::with_error(power, TailError::of(power, distributions))
    }

    /// Tails as numbers of words, given counts so small that doubles hold their sum exactly.
    pub fn of_counts(counts: &[f64]) -> Self {
        let none = TailError {
            relative: 0.0,
            absolute: 0.0,
        };
        Self::sum(0, counts, none, 0.0)
    }

    /// The same as `new`, with an `error` that also covers the tails of another power.
    pub fn beside(other: &Self, power: &FloatPoly, distributions: usize) -> Self {
        let own = TailError::of(power, distributions);
        let error = TailError {
            relative: own.relative.max(other.error.relative),
            absolute: own.absolute.max(other.error.absolute),
        };
        Self::with_error(power, error)
    }

    fn with_error(power: &FloatPoly, error: TailError) -> Self {
        Self::sum(power.first, &power.mass, error, power.absolute)
    }

    /// Sums masses from both ends. A sum may be too great by `excess`, and by the relative error.
    fn sum(first: usize, mass: &[f64], error: TailError, excess: f64) -> Self {
        let shrink = 1.0 / (1.0 + error.relative);
        let lower_bound = |sum: f64| ((sum - excess) * shrink).max(0.0);
        let length = mass.len();
        let mut below = vec![0.0; length + 1];
        let mut above = vec![0.0; length + 1];
        // Each tail is summed from its small end, so that it keeps its relative accuracy.
        let mut from_bottom = 0.0;
        let mut from_top = 0.0;
        for k in 0..length {
            from_bottom += mass[k];
            from_top += mass[length - 1 - k];
            below[k + 1] = lower_bound(from_bottom);
            above[length - 1 - k] = lower_bound(from_top);
        }
        Self {
            first,
            below,
            above,
            error,
        }
    }

    /// The last coefficient that the power holds.
    pub fn last(&self) -> usize {
        self.first + self.below.len() - 2
    }

    /// The share below any cut, even one outside the coefficients that the power holds.
    pub fn below_cut(&self, cut: usize) -> f64 {
        self.below[self.nearest(cut)]
    }

    /// The share above any cut.
    pub fn above_cut(&self, cut: usize) -> f64 {
        self.above[self.nearest(cut)]
    }

    fn nearest(&self, cut: usize) -> usize {
        cut.saturating_sub(self.first).min(self.below.len() - 1)
    }
}
