//! What a certificate says. The names are those of `docs/construction.md`.

use num_bigint::BigUint;

use crate::code::{Seed, Word};

/// The claim that a glued code exists, with all that is needed to verify it.
///
/// A certificate that was read from text is only a claim until [`check`](Self::check) succeeds.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub(crate) base: Base,
    pub(crate) gluing: Gluing,
    pub(crate) sizes: Vec<BigUint>,
    pub(crate) dimension: u64,
    pub(crate) rate: String,
    /// Further fields, which say how it was found and are no part of the proof.
    pub(crate) notes: serde_json::Map<String, serde_json::Value>,
}

/// The code whose powers are glued.
#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    Seed(Seed),
    Parent(Box<Certificate>),
}

/// The choices of the construction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gluing {
    pub n: usize,
    /// The linear part of every word's score.
    pub score: Vec<i64>,
    /// Counted from 0.
    pub glued: usize,
    pub low_max: i64,
    pub high_min: i64,
    /// `None` for the glued user.
    pub windows: Vec<Option<[i64; 2]>>,
    /// `None` in version 1, where scores are linear and the high code is the complement.
    pub per_word: Option<PerWord>,
}

/// The choices that version 2 adds. A word scores its entry here, plus its linear score.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PerWord {
    /// For each user, an entry for each word, in the seed's order.
    pub word_scores: Vec<Vec<i64>>,
    pub high_code: Vec<Word>,
    pub high_word_scores: Vec<i64>,
}

impl Certificate {
    /// The version of the format: 2 if every word has its own score, and otherwise 1.
    pub fn version(&self) -> usize {
        if self.gluing.per_word.is_some() { 2 } else { 1 }
    }

    /// Whether it rests on weight distributions, and so holds only if a uniquely decodable code has them.
    pub fn is_conditional(&self) -> bool {
        self.seed().parts().is_none()
    }

    /// The seed at the bottom of the chain of parents.
    pub fn seed(&self) -> &Seed {
        self.base.seed()
    }

    /// The product of the claimed sizes.
    pub(crate) fn volume(&self) -> BigUint {
        self.sizes.iter().product()
    }
}

impl Base {
    /// The seed at the bottom of the chain of parents.
    pub fn seed(&self) -> &Seed {
        match self {
            Self::Seed(seed) => seed,
            Self::Parent(parent) => parent.seed(),
        }
    }

    pub fn dimension(&self) -> u64 {
        match self {
            Self::Seed(seed) => seed.dimension() as u64,
            Self::Parent(parent) => parent.dimension,
        }
    }
}
