//! Distributions of scores, their powers and their best windows, in single precision.

use super::scoring::{extent, stride};

/// The mass that a product drops from each end.
const DROPPED: f32 = 1e-6;
/// Windows that keep less than half of the words cannot gain, and wider ones than keep this share
/// are of no use.
pub const USEFUL_SHARES: [f32; 2] = [0.5, 1.0 - 2e-5];

/// A function on a lattice: entry k is its value at `first + stride * k`.
#[derive(Clone)]
pub struct Table {
    pub first: i64,
    pub stride: usize,
    pub values: Vec<f32>,
}

impl Table {
    pub fn one() -> Self {
        Self {
            first: 0,
            stride: 1,
            values: vec![1.0],
        }
    }

    /// The share of the scores at each distance above the least.
    pub fn of_scores(scores: &[i32]) -> Self {
        let (least, most) = extent(scores).into_inner();
        let stride = stride(scores).max(1);
        let mut values = vec![0.0; ((most - least) / stride + 1) as usize];
        for score in scores {
            values[((score - least) / stride) as usize] += 1.0;
        }
        let size = scores.len() as f32;
        values.iter_mut().for_each(|value| *value /= size);
        Self {
            first: 0,
            stride: stride as usize,
            values,
        }
    }

    /// Folds each product of two values into the entry for the sum of their places.
    /// Our stride is a multiple of the other's.
    pub fn convolved(&self, other: &Self, work: &mut u64, fold: impl Fn(f32, f32) -> f32) -> Self {
        let step = self.stride / other.stride;
        let mut values = vec![0.0; (self.values.len() - 1) * step + other.values.len()];
        *work += 40 + values.len() as u64 / 2;
        for (place, &a) in self.values.iter().enumerate().filter(|(_, a)| **a > 0.0) {
            for (value, b) in values[place * step..].iter_mut().zip(&other.values) {
                *value = fold(*value, a * b);
            }
            *work += (other.values.len() / 10 + 4) as u64;
        }
        Self {
            first: self.first + other.first,
            stride: other.stride,
            values,
        }
    }

    /// Drops the values before the first that reaches `least`.
    pub fn starting_at(mut self, least: f32) -> Self {
        let start = self.values.iter().position(|&value| value >= least);
        let start = start.unwrap_or(0);
        self.values.drain(..start);
        self.first += (start * self.stride) as i64;
        self
    }

    /// The distribution of the sum of n scores, without its far tails.
    pub fn power(&self, n: usize, work: &mut u64) -> Self {
        if n == 1 || self.values.len() == 1 {
            return self.clone();
        }
        let add = |sum, term| sum + term;
        let half = self.power(n / 2, work);
        let mut power = half.convolved(&half, work, add);
        if n % 2 == 1 {
            power = self.convolved(&power, work, add);
        }
        while power.values.pop_if(|last| *last < DROPPED).is_some() {}
        power.starting_at(DROPPED)
    }

    /// Of a distribution, the share below each place, from 0 up to 1.
    pub fn cumulative(mut self) -> Self {
        let mut below = 0.0;
        for value in &mut self.values {
            (*value, below) = (below, below + *value);
        }
        self.values.push(below);
        self.values.iter_mut().for_each(|value| *value /= below);
        self
    }

    /// Of a cumulative distribution, the greatest share in a window of each useful width.
    pub fn windows(&self, work: &mut u64) -> Self {
        let below = &self.values;
        let mut values = vec![0.0; below.len() - 1];
        for (start, &before) in below.iter().enumerate() {
            if before > USEFUL_SHARES[0] {
                break;
            }
            for (value, end) in values.iter_mut().zip(&below[start + 1..]) {
                *value = greater(*value, end - before);
            }
        }
        *work += (below.len() * (below.len() / 25 + 3)) as u64;
        let enough = values.iter().position(|&share| share >= USEFUL_SHARES[1]);
        values.truncate(enough.map_or(values.len(), |width| width + 1));
        let windows = Self {
            first: 0,
            stride: self.stride,
            values,
        };
        windows.starting_at(USEFUL_SHARES[0])
    }
}

/// Unlike `f32::max`, this is one vector instruction.
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
