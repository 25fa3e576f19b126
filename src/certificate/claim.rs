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
    /// The number of words of each user of the glued code.
    pub(crate) sizes: Vec<BigUint>,
    /// The length of those words.
    pub(crate) dimension: u64,
    /// The sum rate, as a decimal that is rounded down.
    pub(crate) rate: String,
    /// Further fields, which say how it was found and are no part of the proof.
    pub(crate) notes: serde_json::Map<String, serde_json::Value>,
}

/// The code whose powers are glued.
#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    Seed(Seed),
    /// The glued code of another certificate, which is glued again.
    Parent(Box<Certificate>),
}

/// The choices of the construction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gluing {
    /// The number of blocks in a word. A *block* is one word of the base.
    pub n: usize,
    /// The linear part of every word's score: an entry for each coordinate of the seed.
    ///
    /// Where the base lists no words it is `[1]` or `[-1]`, a sign on the one score that is known:
    /// the parent's own, or Hamming weight.
    pub score: Vec<i64>,
    /// The glued user, counted from 0.
    pub glued: usize,
    /// The greatest score in the glued user's low half.
    pub low_max: i64,
    /// The least score in its high half.
    pub high_min: i64,
    /// The scores `[lo, hi]` that each user keeps, both ends included. `None` for the glued user.
    pub windows: Vec<Option<[i64; 2]>>,
    /// `None` in version 1, where scores are linear and the high code is the complement.
    pub per_word: Option<PerWord>,
}

/// The choices that version 2 adds. A word scores its entry here, plus its linear score.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PerWord {
    /// For each user, an entry for each word, in the seed's order.
    pub word_scores: Vec<Vec<i64>>,
    /// The words from which the high half is made.
    pub high_code: Vec<Word>,
    /// An entry for each of those.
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

    /// The length of a block.
    pub fn dimension(&self) -> u64 {
        match self {
            Self::Seed(seed) => seed.dimension() as u64,
            Self::Parent(parent) => parent.dimension,
        }
    }
}
