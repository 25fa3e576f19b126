//! The construction of `docs/construction.md`: how words score, and which of them each user keeps.
//!
//! Everything here assumes that the choices fit the seed, which is the first premise.

use super::claim::Gluing;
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
    pub user: usize,
    pub block: &'a Distribution,
    /// Both ends are included.
    pub window: [i64; 2],
    pub is_high_half: bool,
}

impl ScoredCode {
    /// The score of a tuple, given the place of each user's word.
    pub fn score(&self, choice: &[usize]) -> i64 {
        let users = self.scores.iter().zip(choice);
        users.map(|(scores, &place)| scores[place]).sum()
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

impl Gluing {
    /// The two seeds, or `None` in version 1.
    pub fn seeds(&self, seed: &Seed) -> Option<SeedPair> {
        let per_word = self.per_word.as_ref()?;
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
            pieces.push(Piece {
                user,
                block,
                window: self.windows[user].unwrap_or(self.low_window()),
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
