//! A high code, and a score for every word.

use std::ops::RangeInclusive;

use fastrand::Rng;
use num_integer::Integer;

use super::high_codes::HighCode;
use super::premise::Premise;
use crate::code::{Word, score_of};

#[derive(Default)]
pub struct Scoring {
    /// The scores of `Premise::other_words`, of its `low_words`, and of the high code's words.
    pub others: Vec<i32>,
    pub low: Vec<i32>,
    pub high: Vec<i32>,
    pub high_code: HighCode,
}

impl Clone for Scoring {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    /// The annealing copies a scoring at every step, and must not allocate for it.
    fn clone_from(&mut self, source: &Self) {
        self.others.clone_from(&source.others);
        self.low.clone_from(&source.low);
        self.high.clone_from(&source.high);
        self.high_code.clone_from(&source.high_code);
    }
}

/// The least and the greatest of some scores.
pub fn extent(scores: &[i32]) -> RangeInclusive<i32> {
    let least = scores.iter().copied().fold(i32::MAX, i32::min);
    least..=scores.iter().copied().fold(i32::MIN, i32::max)
}

pub fn span(scores: &[i32]) -> i32 {
    let extent = extent(scores);
    extent.end() - extent.start()
}

/// The greatest common divisor of the differences, which is 0 if there are none.
pub fn stride(scores: &[i32]) -> i32 {
    let mut stride = 0;
    for score in scores {
        stride = stride.gcd(&(score - scores[0]));
        if stride == 1 {
            break;
        }
    }
    stride
}

impl Scoring {
    /// A linear score, which meets the premise with any high code. Its entries are small.
    pub fn linear(premise: &Premise, score: &[i64], high_code: HighCode) -> Self {
        let of_word = |&word: &Word| score_of(word, score) as i32;
        let high_words = high_code.iter().map(|&place| &premise.high.words[place]);
        Self {
            others: premise.other_words.iter().map(of_word).collect(),
            low: premise.low_words.iter().map(of_word).collect(),
            high: high_words.map(of_word).collect(),
            high_code,
        }
    }

    pub fn blank(premise: &Premise, high_code: HighCode) -> Self {
        Self::linear(premise, &vec![0; premise.dimension], high_code)
    }

    /// Whether the high code is as large as the low one.
    pub fn is_even(&self) -> bool {
        self.high.len() == self.low.len()
    }

    /// The scores of each user that is not glued.
    pub fn windows<'a>(&'a self, premise: &'a Premise) -> impl Iterator<Item = &'a [i32]> {
        let users = premise.others.iter();
        users.map(|words| &self.others[words.clone()])
    }

    /// The widest span of scores in a user or a half.
    pub fn span(&self, premise: &Premise) -> i32 {
        let halves = span(&self.low).max(span(&self.high));
        self.windows(premise).map(span).fold(halves, i32::max)
    }

    /// The same scoring in the least integers that are not negative.
    pub fn reduced(mut self, premise: &Premise) -> Self {
        for words in &premise.others {
            let scores = &mut self.others[words.clone()];
            let least = *extent(scores).start();
            scores.iter_mut().for_each(|score| *score -= least);
        }
        let least = *extent(&self.low).start().min(extent(&self.high).start());
        let halves = self.low.iter_mut().chain(&mut self.high);
        halves.for_each(|score| *score -= least);
        let factor = self.scores().fold(0, |gcd, score| gcd.gcd(score)).max(1);
        self.scores().for_each(|score| *score /= factor);
        self
    }

    /// Our scores and another's in a linear combination, each user's rounded after a random shift.
    /// The high scores are ours alone, so the result needs tightening that keeps the low ones.
    pub fn blend(&self, other: &Self, premise: &Premise, factors: [f64; 2], rng: &mut Rng) -> Self {
        let mut blend = self.clone();
        let mut combine = |scores: &mut [i32], others: &[i32]| {
            let offset = rng.f64();
            for (score, &other) in scores.iter_mut().zip(others) {
                let sum = factors[0] * f64::from(*score) + factors[1] * f64::from(other);
                *score = (sum + offset).floor() as i32;
            }
        };
        for words in &premise.others {
            combine(
                &mut blend.others[words.clone()],
                &other.others[words.clone()],
            );
        }
        combine(&mut blend.low, &other.low);
        let top = factors[0] * f64::from(*self.bounds().end())
            + factors[1] * f64::from(*other.bounds().end());
        blend.high.fill((top + rng.f64()).floor() as i32);
        blend
    }

    /// The cosine between the scores of the users that are not glued, each user's centred.
    pub fn likeness(&self, other: &Self, premise: &Premise) -> f64 {
        let covariance = |a: &Self, b: &Self| {
            let mut total = 0.0;
            for (a, b) in a.windows(premise).zip(b.windows(premise)) {
                let sum =
                    |scores: &[i32]| scores.iter().map(|&score| f64::from(score)).sum::<f64>();
                let products: f64 = a
                    .iter()
                    .zip(b)
                    .map(|(&a, &b)| f64::from(a) * f64::from(b))
                    .sum();
                total += (products - sum(a) * sum(b) / a.len() as f64) / a.len() as f64;
            }
            total
        };
        let lengths = (covariance(self, self) * covariance(other, other)).sqrt();
        covariance(self, other) / lengths.max(f64::MIN_POSITIVE)
    }

    /// From the least low score to the greatest high one.
    pub fn bounds(&self) -> RangeInclusive<i32> {
        *extent(&self.low).start()..=*extent(&self.high).end()
    }

    fn scores(&mut self) -> impl Iterator<Item = &mut i32> {
        let halves = self.low.iter_mut().chain(&mut self.high);
        self.others.iter_mut().chain(halves)
    }

    pub fn words(&self) -> usize {
        self.others.len() + self.low.len() + self.high.len()
    }
}

/// The half whose scores stand while the other's are fitted to them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Low,
    High,
}

impl Keep {
    pub fn either(rng: &mut Rng) -> Self {
        if rng.bool() { Self::Low } else { Self::High }
    }
}
