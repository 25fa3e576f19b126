//! The means and variances of a seed under any score, to rank scores in microseconds.

use nalgebra::{DMatrix, DVector};
use num_integer::Integer;

use super::normal::Normal;
use crate::code::{Code, Word, ones, score_of};

/// Words of a part from which the stride of a user's scores is guessed.
const SAMPLE: usize = 24;
/// Operations that a user takes under a score, besides one for each term and each coordinate.
const WORK_A_USER: usize = 8;
/// A lesser variance is taken for the rounding error of 0.
const LEAST_VARIANCE: f64 = 1e-10;
/// A lesser bias is taken for the rounding error of 0.
const LEAST_BIAS: f64 = 1e-12;
/// Added to a sum of deviations, so that a score under which no user varies has a finite ratio.
const SPREAD_OF_CONSTANTS: f64 = 1e-3;

/// Rounds of the search for the best real score. It need not converge, since the score is rounded.
const ROUNDS: usize = 30;
/// A user's weight in a round is 1 over its deviation, but at most 1 over this.
const LEAST_DEVIATION: f64 = 1e-4;
/// Added to the diagonal, since some scores may make no user vary and the matrix singular.
const RIDGE: f64 = 1e-6;

/// The first and second moments of each user's coordinates.
pub struct SeedMoments<'a> {
    parts: &'a [Code],
    pub dimension: usize,
    /// For each user, one half less its mean word.
    biases: Vec<Vec<f64>>,
    /// For each user, its variance as a quadratic form in the score.
    variances: Vec<Vec<Monomial>>,
}

/// `coefficient * score[j] * score[k]`, where j <= k and the coefficient is not 0.
struct Monomial {
    j: usize,
    k: usize,
    coefficient: f64,
}

/// The real score with the best ratio for one glued user.
pub struct RealOptimum {
    pub glued: usize,
    /// Scaled so that its largest entry is 1 or -1.
    pub score: Vec<f64>,
    /// The user's bias over the `spread`.
    pub ratio: f64,
}

impl Monomial {
    /// How many entries of the covariance matrix a term stands for.
    fn entries(j: usize, k: usize) -> f64 {
        if j == k { 1.0 } else { 2.0 }
    }
}

impl<'a> SeedMoments<'a> {
    pub fn new(parts: &'a [Code]) -> Self {
        let users = 0..parts[0].users.len();
        let mut moments = Self {
            parts,
            dimension: 0,
            biases: users.clone().map(|_| Vec::new()).collect(),
            variances: users.map(|_| Vec::new()).collect(),
        };
        for part in parts {
            for (user, words) in part.users.iter().enumerate() {
                moments.append(user, words, part.dimension);
            }
            moments.dimension += part.dimension;
        }
        moments
    }

    /// Adds a user's words in the next part, whose coordinates are independent of the earlier ones.
    fn append(&mut self, user: usize, words: &[Word], dimension: usize) {
        // For j <= k, the number of words that are 1 in both coordinates.
        let mut both = vec![vec![0i64; dimension]; dimension];
        for &word in words {
            for j in ones(word) {
                for gap in ones(word >> j) {
                    both[j][j + gap] += 1;
                }
            }
        }
        let size = words.len() as i64;
        for j in 0..dimension {
            self.biases[user].push(0.5 - both[j][j] as f64 / size as f64);
            for k in j..dimension {
                let scaled = both[j][k] * size - both[j][j] * both[k][k];
                if scaled != 0 {
                    let covariance = scaled as f64 / (size * size) as f64;
                    self.variances[user].push(Monomial {
                        j: self.dimension + j,
                        k: self.dimension + k,
                        coefficient: covariance * Monomial::entries(j, k),
                    });
                }
            }
        }
    }

    pub fn users(&self) -> usize {
        self.biases.len()
    }

    /// The operations that the deviations under one score take.
    pub fn work(&self) -> f64 {
        let of_user = |terms: &Vec<Monomial>| terms.len() + self.dimension + WORK_A_USER;
        self.variances.iter().map(of_user).sum::<usize>() as f64
    }

    pub fn bias(&self, user: usize, score: &[f64]) -> f64 {
        let coordinates = self.biases[user].iter().zip(score);
        coordinates.map(|(bias, entry)| bias * entry).sum()
    }

    /// The sum of the users' standard deviations, made positive.
    pub fn spread(&self, score: &[f64]) -> f64 {
        let deviations = (0..self.users()).map(|user| self.deviation(user, score));
        deviations.sum::<f64>() + SPREAD_OF_CONSTANTS
    }

    fn deviation(&self, user: usize, score: &[f64]) -> f64 {
        let mut variance = 0.0;
        for term in &self.variances[user] {
            variance += term.coefficient * score[term.j] * score[term.k];
        }
        if variance > LEAST_VARIANCE {
            variance.sqrt()
        } else {
            0.0
        }
    }

    /// The gain to be expected from gluing a user under a score.
    pub fn expected_gain(&self, glued: usize, score: &[i64]) -> f64 {
        let real: Vec<f64> = score.iter().map(|&entry| entry as f64).collect();
        let bias = self.bias(glued, &real);
        if bias <= LEAST_BIAS {
            return 0.0;
        }
        let mut deviations = Vec::with_capacity(self.users());
        let mut strides = 0;
        for user in 0..self.users() {
            let deviation = self.deviation(user, &real);
            if deviation > 0.0 {
                strides += self.stride(user, score);
            }
            deviations.push(deviation);
        }
        Normal::new(glued, bias, &deviations, strides).gain()
    }

    /// The gcd of the differences of a user's scores, over a sample of its words.
    fn stride(&self, user: usize, score: &[i64]) -> i64 {
        let mut stride = 0;
        let mut offset = 0;
        for part in self.parts {
            let own_score = &score[offset..offset + part.dimension];
            offset += part.dimension;
            let words = &part.users[user];
            let first = score_of(words[0], own_score);
            // An even step could meet only words that agree in their low coordinates.
            let step = words.len().div_ceil(SAMPLE) | 1;
            for &word in words.iter().step_by(step).skip(1) {
                stride = stride.gcd(&(score_of(word, own_score) - first));
                if stride == 1 {
                    return 1;
                }
            }
        }
        stride
    }

    /// `None` if the user has no bias under any score.
    ///
    /// At the optimum, the user's biases are parallel to the gradient of the spread. That gradient is
    /// a matrix times the score. Each round takes the matrix from the last score, and solves for the next.
    pub fn real_optimum(&self, glued: usize) -> Option<RealOptimum> {
        let biases = DVector::from_column_slice(&self.biases[glued]);
        let mut score = with_unit_entry(biases.as_slice())?;
        for _ in 0..ROUNDS {
            let solution = self.weighted_covariances(&score).cholesky()?.solve(&biases);
            score = with_unit_entry(solution.as_slice())?;
        }
        Some(RealOptimum {
            glued,
            ratio: self.bias(glued, &score) / self.spread(&score),
            score,
        })
    }

    /// The sum of the users' covariance matrices, each over its user's deviation under a score.
    ///
    /// Only the lower triangle is filled in, which is all that a Cholesky decomposition reads.
    fn weighted_covariances(&self, score: &[f64]) -> DMatrix<f64> {
        let mut matrix = DMatrix::from_diagonal_element(self.dimension, self.dimension, RIDGE);
        for (user, terms) in self.variances.iter().enumerate() {
            let deviation = self.deviation(user, score).max(LEAST_DEVIATION);
            for &Monomial { j, k, coefficient } in terms {
                matrix[(k, j)] += coefficient / deviation / Monomial::entries(j, k);
            }
        }
        matrix
    }
}

/// The greatest absolute value of an entry.
pub fn largest_entry(score: &[f64]) -> f64 {
    score.iter().map(|entry| entry.abs()).fold(0.0, f64::max)
}

/// A score scaled so that its `largest_entry` is 1, if that can be done.
fn with_unit_entry(score: &[f64]) -> Option<Vec<f64>> {
    let largest = largest_entry(score);
    let scaled = score.iter().map(|entry| entry / largest);
    (largest > 0.0 && largest.is_finite()).then(|| scaled.collect())
}
