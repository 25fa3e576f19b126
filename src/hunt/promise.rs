//! Guesses at what gluing will add to a seed's rate. They only decide what is glued first.

use crate::code::{Code, Word};

/// The promise of a seed that was given to the hunt. No guess is as high.
pub const GIVEN: f64 = 1.0;
/// The gain that is hoped for, times the dimension: 0.04 at d = 3, and 0.015 at d = 8.
const REACH: f64 = 0.12;
/// Steps of descent for the score, and the share of the distance that each may go at first.
const DESCENT_STEPS: usize = 12;
const FIRST_STRIDE: f64 = 0.5;
/// A standard deviation below this counts as this, to keep its gradient finite.
const LEAST_DEVIATION: f64 = 1e-3;

/// About the most that gluing adds to a good seed of this dimension.
pub fn reach(dimension: usize) -> f64 {
    REACH / dimension as f64
}

/// The gain that the normal approximation expects of a linear score: r²/3d, where r is the glued
/// user's distance from the middle score over the sum of all users' standard deviations.
pub fn promise(code: &Code) -> f64 {
    let dimension = code.dimension;
    let users: Vec<Moments> = code
        .users
        .iter()
        .map(|words| Moments::of(words, dimension))
        .collect();
    let mut ratio = 0f64;
    for glued in &users {
        ratio = ratio.max(best_ratio(&glued.bias, &users));
    }
    (ratio * ratio / (3.0 * dimension as f64)).min(reach(dimension))
}

/// The mean of a user's words less ½, and their covariance, row by row.
struct Moments {
    bias: Vec<f64>,
    covariance: Vec<Vec<f64>>,
}

impl Moments {
    fn of(words: &[Word], dimension: usize) -> Self {
        let share = |mask: Word| {
            let count = words.iter().filter(|&&word| word & mask == mask).count();
            count as f64 / words.len() as f64
        };
        let means: Vec<f64> = (0..dimension).map(|j| share(1 << j)).collect();
        let mut covariance = vec![vec![0.0; dimension]; dimension];
        for (i, row) in covariance.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = share(1 << i | 1 << j) - means[i] * means[j];
            }
        }
        Self {
            bias: means.iter().map(|mean| mean - 0.5).collect(),
            covariance,
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Lowers the sum of the deviations over the scores whose inner product with `bias` is 1.
fn best_ratio(bias: &[f64], users: &[Moments]) -> f64 {
    let norm = dot(bias, bias);
    if norm == 0.0 {
        return 0.0;
    }
    let mut score: Vec<f64> = bias.iter().map(|entry| entry / norm).collect();
    let mut least_spread = f64::INFINITY;
    for step in 1..=DESCENT_STEPS {
        let (spread, mut slope) = spread_and_slope(&score, users);
        least_spread = least_spread.min(spread);
        let along_bias = dot(&slope, bias) / norm;
        for (entry, bias) in slope.iter_mut().zip(bias) {
            *entry -= along_bias * bias;
        }
        let steepness = dot(&slope, &slope).sqrt();
        if steepness < LEAST_DEVIATION {
            break;
        }
        let stride = FIRST_STRIDE / (step as f64 * norm.sqrt() * steepness);
        for (entry, slope) in score.iter_mut().zip(slope) {
            *entry -= stride * slope;
        }
    }
    1.0 / least_spread
}

/// The sum of the users' standard deviations under a score, and its gradient.
fn spread_and_slope(score: &[f64], users: &[Moments]) -> (f64, Vec<f64>) {
    let mut spread = 0.0;
    let mut slope = vec![0.0; score.len()];
    for user in users {
        let pull: Vec<f64> = user.covariance.iter().map(|row| dot(row, score)).collect();
        let deviation = dot(&pull, score).max(0.0).sqrt().max(LEAST_DEVIATION);
        spread += deviation;
        for (entry, pull) in slope.iter_mut().zip(pull) {
            *entry += pull / deviation;
        }
    }
    (spread, slope)
}
