//! Words counted by score: the score polynomials of a code.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

/// One user's words, counted by score: `counts[k]` words score `least + stride * k`.
///
/// The first and last counts are positive and the stride is as large as possible, so `counts` is
/// the shortest polynomial that carries the distribution.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Distribution {
    pub least: i64,
    pub stride: i64,
    pub counts: Vec<BigUint>,
}

/// A code as one score sees it. This is all that gluing needs to know.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Profile {
    pub dimension: u64,
    /// The score of the all-ones word: the complement of a word of score s scores `total - s`.
    pub total: i64,
    pub users: Vec<Distribution>,
}

impl Distribution {
    /// Gathers (score, count) pairs, of which at least one must have a positive count.
    pub fn new<C: Into<BigUint>>(pairs: impl IntoIterator<Item = (i64, C)>) -> Self {
        let mut by_score = BTreeMap::<i64, BigUint>::new();
        for (score, count) in pairs {
            let count = count.into();
            if !count.is_zero() {
                *by_score.entry(score).or_default() += count;
            }
        }
        let least = by_score.keys().next().copied().unwrap_or(0);
        let stride = by_score
            .keys()
            .fold(0, |gcd, score| gcd.gcd(&(score - least)))
            .max(1);
        let mut counts = Vec::new();
        for (score, count) in by_score {
            counts.resize(((score - least) / stride) as usize, BigUint::ZERO);
            counts.push(count);
        }
        Self {
            least,
            stride,
            counts,
        }
    }

    /// Counts words, given the score of each. There must be a word.
    pub fn of_scores(scores: impl Iterator<Item = i64>) -> Self {
        Self::new(scores.map(|score| (score, 1u8)))
    }

    /// Every (score, count) pair, in ascending order.
    pub fn pairs(&self) -> impl Iterator<Item = (i64, &BigUint)> {
        self.counts
            .iter()
            .enumerate()
            .map(|(k, count)| (self.score(1, k), count))
    }

    pub fn degree(&self) -> usize {
        self.counts.len() - 1
    }

    /// The number of words.
    pub fn size(&self) -> BigUint {
        self.counts.iter().sum()
    }

    /// The score of coefficient `k` of the n-th power.
    pub fn score(&self, n: usize, k: usize) -> i64 {
        self.least * n as i64 + self.stride * k as i64
    }

    /// How many coefficients of the n-th power belong to scores below `score`.
    pub fn cut(&self, n: usize, score: i128) -> usize {
        let above_least = score - i128::from(self.score(n, 0));
        let index = Integer::div_ceil(&above_least, &i128::from(self.stride));
        index.clamp(0, (n * self.degree() + 1) as i128) as usize
    }

    /// The coefficients of the n-th power whose scores lie in a window, both ends included.
    pub fn indices(&self, n: usize, [lo, hi]: [i64; 2]) -> std::ops::Range<usize> {
        let start = self.cut(n, lo.into());
        start..self.cut(n, i128::from(hi) + 1).max(start)
    }

    /// The distribution of `total - score`.
    pub fn reflected(&self, total: i64) -> Self {
        let counts = self.counts.iter().rev().cloned().collect();
        Self {
            least: total - self.score(1, self.degree()),
            stride: self.stride,
            counts,
        }
    }

    /// The distribution of one of our words followed by one of `other`'s.
    pub fn followed_by(&self, other: &Self) -> Self {
        Self::new(
            self.pairs()
                .flat_map(|(s, a)| other.pairs().map(move |(t, b)| (s + t, a * b))),
        )
    }
}

impl Profile {
    /// The same code under the score times `sign`, which is 1 or -1.
    pub fn signed(&self, sign: i64) -> Self {
        let signed = |user: &Distribution| {
            if sign < 0 {
                user.reflected(0)
            } else {
                user.clone()
            }
        };
        Self {
            total: self.total * sign,
            users: self.users.iter().map(signed).collect(),
            ..*self
        }
    }

    /// The product of the sizes.
    pub fn volume(&self) -> BigUint {
        self.users.iter().map(Distribution::size).product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_fall_on_the_lattice_of_scores() {
        let user = Distribution::new([(5, 1u8), (-1, 2), (2, 0), (8, 1), (5, 1)]);
        assert_eq!((user.least, user.stride, user.degree()), (-1, 3, 3));
        assert_eq!(user.indices(2, [-2, 3]), 0..2);
        assert_eq!(user.indices(2, [2, 3]), 2..2);
        assert_eq!(user.indices(2, [i64::MIN, i64::MAX]), 0..7);
    }
}
