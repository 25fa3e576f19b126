//! The construction of `docs/construction.md`: how words score, and which of them each user keeps.
//!
//! Everything here assumes that the choices fit the seed, which is the first premise.

use super::claim::{Base, Certificate, Gluing};
use crate::code::{Code, Distribution, Profile, Seed, Word, score_of};

/// A code in which every word has a score.
#[derive(Clone)]
pub struct ScoredCode {
    pub code: Code,
    /// `scores[user][place]` belongs to `code.users[user][place]`.
    pub scores: Vec<Vec<i64>>,
}

/// The two seeds of a version 2 certificate.
pub struct SeedPair {
    /// The user in which they differ.
    pub glued: usize,
    /// The seed as given.
    pub low: ScoredCode,
    /// The seed with the high code in place of the glued user's words.
    pub high: ScoredCode,
}

/// One block of each user and of the high code, counted by score. Every size follows from these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocks {
    pub dimension: u64,
    /// For the glued user, the block of the low half.
    pub users: Vec<Distribution>,
    /// The block of the high half.
    pub high: Distribution,
}

/// The words of n blocks that score within a window. The glued user has two pieces, the others one.
pub struct Piece<'a> {
    /// Counted from 0.
    pub user: usize,
    /// The distribution of one block.
    pub block: &'a Distribution,
    /// The scores `[lo, hi]`, both ends included.
    pub window: [i64; 2],
    pub is_high_half: bool,
}

impl ScoredCode {
    /// The score of a tuple, given the place of each user's word.
    pub fn score(&self, places: &[usize]) -> i64 {
        let mut score = 0;
        for (scores, &place) in self.scores.iter().zip(places) {
            score += scores[place];
        }
        score
    }

    fn distribution(&self, user: usize) -> Distribution {
        Distribution::of_scores(self.scores[user].iter().copied())
    }
}

impl Blocks {
    /// Version 1: the high code is the complement, whose words score `total` less the originals'.
    pub fn linear(profile: Profile, glued: usize) -> Self {
        Self {
            dimension: profile.dimension,
            high: profile.users[glued].reflected(profile.total),
            users: profile.users,
        }
    }

    /// Version 2: the high code and all scores are listed.
    pub fn listed(seeds: &SeedPair) -> Self {
        let users = 0..seeds.low.code.users.len();
        Self {
            dimension: seeds.low.code.dimension as u64,
            users: users.map(|user| seeds.low.distribution(user)).collect(),
            high: seeds.high.distribution(seeds.glued),
        }
    }
}

impl Seed {
    /// The seed under a linear score. For distributions, that is a sign on Hamming weight.
    pub(crate) fn profile(&self, score: &[i64]) -> Profile {
        match self.parts() {
            Some(parts) => Profile::of_parts(parts, score),
            None => self.weights().signed(score[0]),
        }
    }
}

impl Certificate {
    /// The linear score of the glued code's all-ones word.
    pub(super) fn score_of_ones(&self) -> i64 {
        let score = &self.gluing.score;
        let one_block = match &self.base {
            Base::Seed(seed) if seed.parts().is_some() => score.iter().sum(),
            Base::Seed(seed) => score[0] * seed.dimension() as i64,
            Base::Parent(parent) => score[0] * parent.score_of_ones(),
        };
        one_block * self.gluing.n as i64
    }
}

impl Gluing {
    /// The two seeds, or `None` in version 1.
    pub fn seeds(&self, seed: &Seed) -> Option<SeedPair> {
        let per_word = self.per_word.as_ref()?;
        // In version 2 the seed has one part.
        let code = seed.parts()?[0].clone();
        let mut scores = Vec::new();
        for (words, entries) in code.users.iter().zip(&per_word.word_scores) {
            scores.push(self.scores_of(words, entries));
        }
        let low = ScoredCode { code, scores };

        let mut high = low.clone();
        high.code.users[self.glued] = per_word.high_code.clone();
        high.scores[self.glued] = self.scores_of(&per_word.high_code, &per_word.high_word_scores);
        Some(SeedPair {
            glued: self.glued,
            low,
            high,
        })
    }

    /// Each word scores its linear score, plus its own entry.
    fn scores_of(&self, words: &[Word], entries: &[i64]) -> Vec<i64> {
        let mut scores = Vec::new();
        for (&word, entry) in words.iter().zip(entries) {
            scores.push(score_of(word, &self.score) + entry);
        }
        scores
    }

    /// The scores that the low half keeps.
    pub fn low_window(&self) -> [i64; 2] {
        [i64::MIN, self.low_max]
    }

    /// The scores that the high half keeps.
    pub fn high_window(&self) -> [i64; 2] {
        [self.high_min, i64::MAX]
    }

    /// What the users keep, in their order. The low half comes before the high half.
    pub fn pieces<'a>(&self, blocks: &'a Blocks) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        for (user, block) in blocks.users.iter().enumerate() {
            // Only the glued user has no window, and its own block makes the low half.
            let window = self.windows[user].unwrap_or(self.low_window());
            pieces.push(Piece {
                user,
                block,
                window,
                is_high_half: false,
            });
            if user == self.glued {
                pieces.push(Piece {
                    user,
                    block: &blocks.high,
                    window: self.high_window(),
                    is_high_half: true,
                });
            }
        }
        pieces
    }
}
