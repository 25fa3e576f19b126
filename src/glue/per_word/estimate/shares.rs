//! Shares of a code's words, in single precision: at each score, below each score, or in the best
//! window of each width.

use crate::glue::per_word::scoring::{extent, stride};

/// A power drops the scores at its ends that have less than this share each.
const NEGLIGIBLE_SHARE: f32 = 1e-6;
/// Gluing at most doubles the words, so windows that keep less than this cannot gain.
const LEAST_USEFUL_SHARE: f32 = 0.5;
/// Once a window keeps this share, a wider one is of no use.
const MOST_USEFUL_SHARE: f32 = 1.0 - 2e-5;

/// The work of a convolution: this much, and one unit for every so many entries of the result.
const CONVOLUTION_WORK: u64 = 40;
const ENTRIES_PER_WORK: u64 = 2;
/// On top of that, the work of each row of products: this much, and one unit for every so many.
const PRODUCT_ROW_WORK: usize = 4;
const PRODUCTS_PER_WORK: usize = 10;
/// Likewise, the work of trying all windows that start at one score.
const WINDOW_ROW_WORK: usize = 3;
const WINDOWS_PER_WORK: usize = 25;

/// Entry k is the share at the score, or the width, `first + stride * k`.
#[derive(Clone)]
pub struct Shares {
    pub first: i64,
    pub stride: usize,
    pub values: Vec<f32>,
}

impl Shares {
    /// The best windows of no users: they have width 0, and keep everything.
    pub fn no_windows() -> Self {
        Self {
            first: 0,
            stride: 1,
            values: vec![1.0],
        }
    }

    /// The distribution of some scores, counted from the least.
    pub fn of_scores(scores: &[i32]) -> Self {
        let (least, greatest) = extent(scores).into_inner();
        let stride = stride(scores).max(1);
        let place_of = |score: i32| ((score - least) / stride) as usize;
        let mut values = vec![0.0; place_of(greatest) + 1];
        for &score in scores {
            values[place_of(score)] += 1.0;
        }
        for value in &mut values {
            *value /= scores.len() as f32;
        }
        Self {
            first: 0,
            stride: stride as usize,
            values,
        }
    }

    /// Of a distribution: that of the sum of n scores, without its far tails.
    pub fn power(&self, n: usize, work: &mut u64) -> Self {
        if n == 1 || self.values.len() == 1 {
            return self.clone();
        }
        let add = |sum, product| sum + product;
        let root = self.power(n / 2, work);
        let mut power = root.convolved(&root, add, work);
        if n % 2 == 1 {
            power = self.convolved(&power, add, work);
        }
        power
            .ending_at(NEGLIGIBLE_SHARE)
            .starting_at(NEGLIGIBLE_SHARE)
    }

    /// Of a distribution: the share below each score. It has one more entry, and runs from 0 to 1.
    pub fn cumulative(mut self) -> Self {
        let mut below = 0.0;
        for value in &mut self.values {
            let share = *value;
            *value = below;
            below += share;
        }
        self.values.push(below);
        for value in &mut self.values {
            *value /= below;
        }
        self
    }

    /// Of a cumulative distribution: the greatest share in a window of each useful width.
    pub fn best_windows(&self, work: &mut u64) -> Self {
        let below = &self.values;
        let mut by_width = vec![0.0; below.len() - 1];
        for (start, &below_start) in below.iter().enumerate() {
            if below_start > 1.0 - LEAST_USEFUL_SHARE {
                break;
            }
            for (best, below_end) in by_width.iter_mut().zip(&below[start + 1..]) {
                *best = greater(*best, below_end - below_start);
            }
        }
        *work += (below.len() * (WINDOW_ROW_WORK + below.len() / WINDOWS_PER_WORK)) as u64;
        if let Some(widest) = by_width.iter().position(|&kept| kept >= MOST_USEFUL_SHARE) {
            by_width.truncate(widest + 1);
        }
        let windows = Self {
            first: 0,
            stride: self.stride,
            values: by_width,
        };
        windows.starting_at(LEAST_USEFUL_SHARE)
    }

    /// Of the best windows of one user, and those of some others together: the greatest share of
    /// tuples that all of them keep, for each useful total width.
    pub fn joined_with(&self, others: &Self, work: &mut u64) -> Self {
        let joint = self.convolved(others, greater, work);
        joint.starting_at(LEAST_USEFUL_SHARE)
    }

    /// Combines each product of two values into the entry for the sum of their places.
    /// Our stride is a multiple of the other's.
    fn convolved(&self, other: &Self, combine: impl Fn(f32, f32) -> f32, work: &mut u64) -> Self {
        let step = self.stride / other.stride;
        let mut values = vec![0.0; (self.values.len() - 1) * step + other.values.len()];
        *work += CONVOLUTION_WORK + values.len() as u64 / ENTRIES_PER_WORK;
        for (place, &ours) in self.values.iter().enumerate() {
            if ours > 0.0 {
                for (value, theirs) in values[place * step..].iter_mut().zip(&other.values) {
                    *value = combine(*value, ours * theirs);
                }
                *work += (PRODUCT_ROW_WORK + other.values.len() / PRODUCTS_PER_WORK) as u64;
            }
        }
        Self {
            first: self.first + other.first,
            stride: other.stride,
            values,
        }
    }

    /// Drops the values before the first that reaches `least`, if there is one.
    fn starting_at(mut self, least: f32) -> Self {
        if let Some(start) = self.values.iter().position(|&value| value >= least) {
            self.values.drain(..start);
            self.first += (start * self.stride) as i64;
        }
        self
    }

    /// Drops the values after the last that reaches `least`.
    fn ending_at(mut self, least: f32) -> Self {
        while self.values.last().is_some_and(|&last| last < least) {
            self.values.pop();
        }
        self
    }
}

/// Unlike `f32::max`, this is one vector instruction.
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
