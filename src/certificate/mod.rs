//! Certificates: their format, their checker, and the encoder and decoder of their codes.

mod check;
mod codec;
mod format;
mod ranking;
pub mod rate;
pub mod records;

#[cfg(test)]
pub mod tests;

use std::ops::Range;

use num_bigint::BigUint;

pub use codec::Codec;

use crate::code::{Profile, Seed};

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
    pub score: Vec<i64>,
    /// Counted from 0.
    pub glued: usize,
    pub low_max: i64,
    pub high_min: i64,
    /// `None` for the glued user.
    pub windows: Vec<Option<[i64; 2]>>,
}

impl Gluing {
    /// The coefficients of the n-th power that count a user's words: those of its window, or for
    /// the glued user those of its low half and those whose complements are its high half.
    pub fn ranges(&self, profile: &Profile, user: usize) -> Vec<Range<usize>> {
        let (n, distribution) = (self.n, &profile.users[user]);
        match self.windows[user] {
            Some(window) => vec![distribution.indices(n, window)],
            None => {
                let mirrored = i128::from(profile.total) * n as i128 - i128::from(self.high_min);
                [self.low_max.into(), mirrored]
                    .map(|most: i128| 0..distribution.cut(n, most + 1))
                    .into()
            }
        }
    }
}

impl Certificate {
    /// A certificate for sizes that have been counted, all of them positive.
    pub(crate) fn new(base: Base, gluing: Gluing, sizes: Vec<BigUint>) -> Self {
        let dimension = base.dimension() * gluing.n as u64;
        let rate = rate::rounded_down(&sizes.iter().product(), dimension, rate::DECIMALS);
        Self {
            base,
            gluing,
            sizes,
            dimension,
            rate,
            notes: Default::default(),
        }
    }

    /// The claimed sum rate in bits, as a decimal that is rounded down.
    pub fn rate(&self) -> &str {
        &self.rate
    }

    /// The claimed length of the glued code's words.
    pub fn dimension(&self) -> u64 {
        self.dimension
    }

    /// The claimed number of words of each user, in decimal.
    pub fn sizes(&self) -> Vec<String> {
        self.sizes.iter().map(BigUint::to_string).collect()
    }

    /// Whether it rests on weight distributions, and so holds only if a uniquely decodable code has them.
    pub fn is_conditional(&self) -> bool {
        self.seed().parts().is_none()
    }

    /// The seed at the bottom of the chain of parents.
    pub(crate) fn seed(&self) -> &Seed {
        match &self.base {
            Base::Seed(seed) => seed,
            Base::Parent(parent) => parent.seed(),
        }
    }

    /// The number of gluings.
    pub(crate) fn depth(&self) -> usize {
        match &self.base {
            Base::Seed(_) => 1,
            Base::Parent(parent) => parent.depth() + 1,
        }
    }

    pub(crate) fn volume(&self) -> BigUint {
        self.sizes.iter().product()
    }

    /// Whether the note of this name is there and true.
    pub(crate) fn claims(&self, name: &str) -> bool {
        self.notes.get(name).is_some_and(|value| value == true)
    }

    pub(crate) fn note(&mut self, name: &str, value: impl Into<serde_json::Value>) {
        self.notes.insert(name.into(), value.into());
    }
}

impl Base {
    pub fn dimension(&self) -> u64 {
        match self {
            Self::Seed(seed) => seed.dimension() as u64,
            Self::Parent(parent) => parent.dimension,
        }
    }

    /// The product of the sizes.
    pub fn volume(&self) -> BigUint {
        match self {
            Self::Seed(seed) => seed.weights().volume(),
            Self::Parent(parent) => parent.volume(),
        }
    }

    /// The sum rate, rounded down.
    pub fn rate(&self) -> String {
        rate::rounded_down(&self.volume(), self.dimension(), rate::DECIMALS)
    }
}
