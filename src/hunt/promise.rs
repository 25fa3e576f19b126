//! Guesses what gluing will add to a seed's rate. The guesses only decide what is glued first.
//!
//! The *reach* of a dimension is about the most that any seed gains, and the *promise* of a seed is a
//! guess at its own gain.
//!
//! Give each coordinate a real number, and let a word *score* the sum of those at its ones. A user's *bias*
//! is the distance of its mean score from the mean over all words, and the *spread* is the sum of all
//! users' standard deviations. If the scores of long words are taken to be normally distributed, gluing one
//! user gains about r²/3d, where r is its bias over the spread. The promise is that gain for the best user,
//! under the best score that a few steps of gradient descent find.

use crate::code::{Code, Word};

/// The promise of a seed that was given to the hunt. No guess is as high.
pub const GIVEN_PROMISE: f64 = 1.0;
/// The gain that is hoped for, times the dimension: 0.04 at d = 3, and 0.015 at d = 8.
const REACH: f64 = 0.12;
/// The steps of the descent. Every class that a search finds gets them, so they are few.
const DESCENT_STEPS: usize = 12;
/// The length of the first step, as a share of the length of the first score. Step k is 1/k as long.
const FIRST_STRIDE: f64 = 0.5;
/// A standard deviation below this counts as this, to keep its gradient finite.
const LEAST_DEVIATION: f64 = 1e-3;
/// The descent ends at a gradient shorter than this.
const LEAST_STEEPNESS: f64 = 1e-3;
/// The 3 of the gain r²/3d.
const GAIN_DIVISOR: f64 = 3.0;

/// About the most that gluing adds to a good seed of this dimension.
pub fn reach(dimension: usize) -> f64 {
    REACH / dimension as f64
}

/// A guess at what gluing adds to a seed's rate. It is never more than the reach.
pub fn promise(code: &Code) -> f64 {
    let dimension = code.dimension;
    let mut users = Vec::new();
    for words in &code.users {
        users.push(WordMoments::of(words, dimension));
    }

    let mut ratio = 0f64;
    for glued in &users {
        ratio = ratio.max(best_ratio(&glued.bias, &users));
    }
    let gain = ratio * ratio / (GAIN_DIVISOR * dimension as f64);
    gain.min(reach(dimension))
}

/// The first two moments of a user's words, as vectors of zeros and ones.
struct WordMoments {
    /// The mean of each coordinate, less ½. Its inner product with a score is the bias under that score.
    bias: Vec<f64>,
    /// The covariance of each two coordinates, row by row.
    covariance: Vec<Vec<f64>>,
}

impl WordMoments {
    fn of(words: &[Word], dimension: usize) -> Self {
        // The share of the words that have a 1 in every coordinate of a mask.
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

/// The greatest ratio of one user's bias to the spread that the descent meets.
///
/// The ratio does not depend on the scale of a score. So the bias is held at 1, and the spread is lowered.
fn best_ratio(bias: &[f64], users: &[WordMoments]) -> f64 {
    let norm = dot(bias, bias);
    if norm == 0.0 {
        return 0.0;
    }
    let mut score: Vec<f64> = bias.iter().map(|entry| entry / norm).collect();
    let mut least_spread = f64::INFINITY;
    for step in 1..=DESCENT_STEPS {
        let (spread, mut slope) = spread_and_slope(&score, users);
        least_spread = least_spread.min(spread);

        // Only the part of the gradient that leaves the bias as it is may be followed.
        let along_bias = dot(&slope, bias) / norm;
        for (entry, bias) in slope.iter_mut().zip(bias) {
            *entry -= along_bias * bias;
        }
        let steepness = dot(&slope, &slope).sqrt();
        if steepness < LEAST_STEEPNESS {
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
fn spread_and_slope(score: &[f64], users: &[WordMoments]) -> (f64, Vec<f64>) {
    let mut spread = 0.0;
    let mut slope = vec![0.0; score.len()];
    for user in users {
        // With C the covariance, the deviation is √(score · C score), and its gradient C score over that.
        let pull: Vec<f64> = user.covariance.iter().map(|row| dot(row, score)).collect();
        let deviation = dot(&pull, score).max(0.0).sqrt().max(LEAST_DEVIATION);
        spread += deviation;
        for (entry, pull) in slope.iter_mut().zip(pull) {
            *entry += pull / deviation;
        }
    }
    (spread, slope)
}
