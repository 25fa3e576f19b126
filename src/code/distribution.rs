//! Words counted by score.
//!
//! A *distribution* says how many words have each score. Its counts are the coefficients of a
//! polynomial, and the n-th power of that polynomial counts the sequences of n words.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::words::{Code, score_of, with_own_scores};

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

/// Every user's distribution under one linear score. This is all that gluing needs of a code.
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
        let mut common_divisor = 0;
        for score in by_score.keys() {
            common_divisor = common_divisor.gcd(&(score - least));
        }
        // It is 0 if there is only one score.
        let stride = common_divisor.max(1);

        let mut counts = Vec::new();
        for (score, count) in by_score {
            let k = ((score - least) / stride) as usize;
            counts.resize(k, BigUint::ZERO);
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
        let coefficients = self.counts.iter().enumerate();
        coefficients.map(|(k, count)| (self.score(1, k), count))
    }

    /// The degree of the polynomial.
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
        let below = Integer::div_ceil(&above_least, &i128::from(self.stride));
        let all = n * self.degree() + 1;
        below.clamp(0, all as i128) as usize
    }

    /// The coefficients of the n-th power whose scores lie in a window, both ends included.
    pub fn indices(&self, n: usize, [lo, hi]: [i64; 2]) -> Range<usize> {
        let start = self.cut(n, lo.into());
        let end = self.cut(n, i128::from(hi) + 1);
        start..end.max(start)
    }

    /// The distribution of `total - score`.
    pub fn reflected(&self, total: i64) -> Self {
        let greatest = self.score(1, self.degree());
        Self {
            least: total - greatest,
            stride: self.stride,
            counts: self.counts.iter().rev().cloned().collect(),
        }
    }

    /// The distribution of one of our words followed by one of `other`'s.
    pub fn followed_by(&self, other: &Self) -> Self {
        let mut by_score = BTreeMap::<i64, BigUint>::new();
        for (score, count) in self.pairs() {
            for (other_score, other_count) in other.pairs() {
                if !count.is_zero() && !other_count.is_zero() {
                    *by_score.entry(score + other_score).or_default() += count * other_count;
                }
            }
        }
        Self::new(by_score)
    }
}

impl Profile {
    /// Codes side by side, under a linear score that has an entry for each of their coordinates.
    pub fn of_parts(parts: &[Code], score: &[i64]) -> Self {
        let mut users: Vec<Distribution> = Vec::new();
        for (part, own_score) in with_own_scores(parts, score) {
            for (user, words) in part.users.iter().enumerate() {
                let scores = words.iter().map(|&word| score_of(word, own_score));
                let next = Distribution::of_scores(scores);
                match users.get_mut(user) {
                    Some(earlier) => *earlier = earlier.followed_by(&next),
                    None => users.push(next),
                }
            }
        }
        Self {
            dimension: score.len() as u64,
            total: score.iter().sum(),
            users,
        }
    }

    /// The same code under the score times `sign`, which is 1 or -1.
    pub fn signed(&self, sign: i64) -> Self {
        if sign > 0 {
            return self.clone();
        }
        Self {
            dimension: self.dimension,
            total: -self.total,
            users: self.users.iter().map(|user| user.reflected(0)).collect(),
        }
    }

    /// The *volume* of a code is the product of its users' sizes.
    pub fn volume(&self) -> BigUint {
        self.users.iter().map(Distribution::size).product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_holds_the_coefficients_whose_scores_lie_in_it() {
        let user = Distribution::new([(5, 1u8), (-1, 2), (2, 0), (8, 1), (5, 1)]);
        assert_eq!((user.least, user.stride, user.degree()), (-1, 3, 3));
        assert_eq!(user.indices(2, [-2, 3]), 0..2);
        assert_eq!(user.indices(2, [2, 3]), 2..2);
        assert_eq!(user.indices(2, [i64::MIN, i64::MAX]), 0..7);
    }
}
