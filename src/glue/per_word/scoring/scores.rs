//! A high code, and a score for every word.

use std::ops::RangeInclusive;

use fastrand::Rng;
use num_integer::Integer;

use crate::code::{Word, score_of};
use crate::glue::per_word::prepare::{HighCode, Premise};

/// One of the glued user's two codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Low,
    High,
}

impl Side {
    pub fn random(rng: &mut Rng) -> Self {
        if rng.bool() { Self::Low } else { Self::High }
    }
}

/// It has meaning only beside a `Premise`, which lists the words.
#[derive(Default)]
pub struct Scoring {
    /// The scores of the other users' words, one user after another.
    pub others: Vec<i32>,
    /// The scores of the low code's words.
    pub low: Vec<i32>,
    /// The scores of the words of `high_code`.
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

impl Scoring {
    /// A linear score, which meets the premise with any high code. Its entries are small.
    pub fn linear(premise: &Premise, score: &[i64], high_code: HighCode) -> Self {
        let of_word = |word: Word| score_of(word, score) as i32;
        Self {
            others: premise.others.words.iter().copied().map(of_word).collect(),
            low: premise.low_words.iter().copied().map(of_word).collect(),
            high: premise.high.words_of(&high_code).map(of_word).collect(),
            high_code,
        }
    }

    /// Every word scores 0.
    pub fn zero(premise: &Premise, high_code: HighCode) -> Self {
        Self::linear(premise, &vec![0; premise.dimension], high_code)
    }

    pub fn word_count(&self) -> usize {
        self.others.len() + self.low.len() + self.high.len()
    }

    /// Whether the high code has just as many words as the low one.
    pub fn has_equal_sides(&self) -> bool {
        self.high.len() == self.low.len()
    }

    pub fn side_mut(&mut self, side: Side) -> &mut [i32] {
        match side {
            Side::Low => &mut self.low,
            Side::High => &mut self.high,
        }
    }

    /// The scores of each user that is not glued.
    pub fn other_users<'a>(&'a self, premise: &'a Premise) -> impl Iterator<Item = &'a [i32]> {
        let users = premise.others.users.iter();
        users.map(|places| &self.others[places.clone()])
    }

    /// The widest span in a user that is not glued, or 0 if there is none.
    pub fn span_of_others(&self, premise: &Premise) -> i32 {
        self.other_users(premise).map(span).fold(0, i32::max)
    }

    /// The wider of the spans of the low and the high code.
    pub fn span_of_sides(&self) -> i32 {
        span(&self.low).max(span(&self.high))
    }

    /// The widest span in any code.
    pub fn span(&self, premise: &Premise) -> i32 {
        self.span_of_others(premise).max(self.span_of_sides())
    }

    /// The least score of a low word.
    pub fn floor(&self) -> i32 {
        *extent(&self.low).start()
    }

    /// The greatest score of a high word.
    pub fn ceiling(&self) -> i32 {
        *extent(&self.high).end()
    }

    /// The same scoring in the least integers that are not negative.
    pub fn reduced(mut self, premise: &Premise) -> Self {
        for places in &premise.others.users {
            let scores = &mut self.others[places.clone()];
            subtract(*extent(scores).start(), scores);
        }
        // The premise compares low scores with high ones, so they shift together.
        let least = self.floor().min(*extent(&self.high).start());
        subtract(least, &mut self.low);
        subtract(least, &mut self.high);

        let mut divisor = 0;
        for score in self.all_scores() {
            divisor = divisor.gcd(score);
        }
        for score in self.all_scores() {
            *score /= divisor.max(1);
        }
        self
    }

    fn all_scores(&mut self) -> impl Iterator<Item = &mut i32> {
        let sides = self.low.iter_mut().chain(&mut self.high);
        self.others.iter_mut().chain(sides)
    }
}

fn subtract(amount: i32, scores: &mut [i32]) {
    for score in scores {
        *score -= amount;
    }
}

/// From the least of some scores to the greatest.
pub fn extent(scores: &[i32]) -> RangeInclusive<i32> {
    let least = scores.iter().copied().fold(i32::MAX, i32::min);
    let greatest = scores.iter().copied().fold(i32::MIN, i32::max);
    least..=greatest
}

/// The greatest of some scores less the least.
pub fn span(scores: &[i32]) -> i32 {
    let extent = extent(scores);
    extent.end() - extent.start()
}

/// The greatest common divisor of the differences of some scores. It is 0 if all are equal.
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
