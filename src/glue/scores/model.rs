//! The means and variances of a seed under any score, to rank scores in microseconds.
//! It only decides which are tried.

use num_integer::Integer;

use crate::code::{Code, Word, ones, score_of};
use crate::glue::scores::normal::Normal;

/// Words of a part from which the stride of a user's scores is guessed.
const SAMPLE: usize = 24;

pub struct Model<'a> {
    parts: &'a [Code],
    pub dimension: usize,
    /// For each user, one half less its mean word.
    pub biases: Vec<Vec<f64>>,
    /// For each user, its variance as a quadratic form: the terms (j, k, value) that are not 0, j <= k.
    covariances: Vec<Vec<(usize, usize, f64)>>,
}

impl<'a> Model<'a> {
    pub fn new(parts: &'a [Code]) -> Self {
        let users = parts[0].users.len();
        let mut model = Self {
            parts,
            dimension: 0,
            biases: vec![Vec::new(); users],
            covariances: vec![Vec::new(); users],
        };
        for part in parts {
            let (d, offset) = (part.dimension, model.dimension);
            for (user, words) in part.users.iter().enumerate() {
                let (mut both, size) = (vec![0i64; d * d], words.len() as i64);
                for &word in words {
                    ones(word)
                        .for_each(|j| ones(word >> j).for_each(|gap| both[j * d + j + gap] += 1));
                }
                model.biases[user]
                    .extend((0..d).map(|j| 0.5 - both[j * d + j] as f64 / size as f64));
                let entry = |(j, k): (usize, usize)| {
                    let scaled = both[j * d + k] * size - both[j * d + j] * both[k * d + k];
                    (scaled != 0).then(|| {
                        (
                            offset + j,
                            offset + k,
                            scaled as f64 / (size * size) as f64 * if j == k { 1.0 } else { 2.0 },
                        )
                    })
                };
                model.covariances[user].extend(
                    (0..d)
                        .flat_map(|j| (j..d).map(move |k| (j, k)))
                        .filter_map(entry),
                );
            }
            model.dimension += d;
        }
        model
    }

    /// The operations that the deviations of one score take.
    pub fn work(&self) -> f64 {
        self.covariances
            .iter()
            .map(|entries| entries.len() + self.dimension + 8)
            .sum::<usize>() as f64
    }

    /// Each user's standard deviation under a score.
    pub fn deviations<'b>(&'b self, score: &'b [f64]) -> impl Iterator<Item = f64> + 'b {
        self.covariances.iter().map(move |entries| {
            let variance: f64 = entries
                .iter()
                .map(|&(j, k, value)| value * score[j] * score[k])
                .sum();
            if variance > 1e-10 {
                variance.sqrt()
            } else {
                0.0
            }
        })
    }

    pub fn bias(&self, user: usize, score: &[f64]) -> f64 {
        self.biases[user]
            .iter()
            .zip(score)
            .map(|(bias, entry)| bias * entry)
            .sum()
    }

    /// The real score with the best ratio of a user's bias to the sum of deviations, scaled so that
    /// its largest entry is 1, and that ratio. Each round solves a reweighted least-squares problem.
    pub fn continuous_optimum(&self, user: usize) -> Option<(Vec<f64>, f64)> {
        let d = self.dimension;
        let normalised = |score: Vec<f64>| {
            let largest = score
                .iter()
                .fold(0.0, |most: f64, entry| most.max(entry.abs()));
            (largest > 0.0 && largest.is_finite())
                .then(|| Vec::from_iter(score.iter().map(|entry| entry / largest)))
        };
        let mut score = normalised(self.biases[user].clone())?;
        for _ in 0..30 {
            let mut matrix = vec![vec![0.0; d]; d];
            for (entries, deviation) in self.covariances.iter().zip(self.deviations(&score)) {
                entries.iter().for_each(|&(j, k, value)| {
                    matrix[j][k] += value / deviation.max(1e-4) / if j == k { 1.0 } else { 2.0 }
                });
            }
            score = normalised(solve(matrix, self.biases[user].clone()))?;
        }
        let ratio = self.bias(user, &score) / (self.deviations(&score).sum::<f64>() + 1e-3);
        Some((score, ratio))
    }

    fn stride(&self, user: usize, mut score: &[i64]) -> i64 {
        let mut stride = 0;
        for part in self.parts {
            let (own, words): (_, &[Word]) = (
                score.split_off(..part.dimension).unwrap_or_default(),
                &part.users[user],
            );
            let first = score_of(words[0], own);
            for &word in words
                .iter()
                .step_by(words.len().div_ceil(SAMPLE) | 1)
                .skip(1)
            {
                stride = stride.gcd(&(score_of(word, own) - first));
                if stride == 1 {
                    return 1;
                }
            }
        }
        stride
    }

    /// The gain to be expected from gluing a user under a score.
    pub fn gain(&self, glued: usize, score: &[i64]) -> f64 {
        let real: Vec<f64> = score.iter().map(|&entry| entry as f64).collect();
        let bias = self.bias(glued, &real);
        if bias <= 1e-12 {
            return 0.0;
        }
        let deviations: Vec<f64> = self.deviations(&real).collect();
        let varying = (0..deviations.len()).filter(|&user| deviations[user] > 0.0);
        let strides = varying.map(|user| self.stride(user, score)).sum();
        Normal::new(glued, bias, &deviations, strides).gain()
    }
}

/// Solves a positive semi-definite system, given by its upper triangle, with a slight ridge.
fn solve(mut matrix: Vec<Vec<f64>>, mut x: Vec<f64>) -> Vec<f64> {
    for pivot in 0..x.len() {
        matrix[pivot][pivot] += 1e-6;
        let (done, rest) = matrix.split_at_mut(pivot + 1);
        for (j, row) in (pivot + 1..).zip(rest) {
            let factor = done[pivot][j] / done[pivot][pivot];
            row[j..]
                .iter_mut()
                .zip(&done[pivot][j..])
                .for_each(|(entry, above)| *entry -= factor * above);
            x[j] -= factor * x[pivot];
        }
    }
    for j in (0..x.len()).rev() {
        x[j] = (x[j] - (j + 1..x.len()).map(|k| matrix[j][k] * x[k]).sum::<f64>()) / matrix[j][j];
    }
    x
}
