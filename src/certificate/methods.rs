//! Making a certificate, asking what it claims, and taking notes in it. No check needs any of this.

use num_bigint::BigUint;

use super::claim::{Base, Certificate, Gluing};
use super::rate;
use super::watch::Watch;
use crate::error::Result;

/// What a certificate's notes may say of the search that found it. No checker verifies these.
#[derive(Clone, Copy)]
pub enum SearchClaim {
    /// No other n does better.
    NOptimal,
    /// The paper's method tried every tie of Step 1.
    AllTies,
    /// The search was cut short.
    Interrupted,
}

impl Certificate {
    /// A certificate for sizes that have been counted, all of them positive.
    pub(crate) fn new(base: Base, gluing: Gluing, sizes: Vec<BigUint>) -> Self {
        let dimension = base.dimension() * gluing.n as u64;
        let volume = sizes.iter().product();
        let rate = rate::rounded_down(&volume, dimension, rate::DECIMALS);
        Self {
            base,
            gluing,
            sizes,
            dimension,
            rate,
            notes: Default::default(),
        }
    }

    /// Verifies every premise of the theorem, every size, the dimension and the rate.
    ///
    /// An error of kind [`Negative`](crate::ErrorKind::Negative) names the first that is false.
    pub fn check(&self) -> Result<()> {
        self.check_within(&Watch::default())?;
        Ok(())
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

    /// The number of gluings, counting those of its parents.
    pub(crate) fn depth(&self) -> usize {
        match &self.base {
            Base::Seed(_) => 1,
            Base::Parent(parent) => parent.depth() + 1,
        }
    }

    /// Whether its notes make this claim.
    pub(crate) fn claims(&self, claim: SearchClaim) -> bool {
        let name = match claim {
            SearchClaim::NOptimal => "n_optimal",
            SearchClaim::AllTies => "all_ties",
            SearchClaim::Interrupted => "interrupted",
        };
        self.notes.get(name).is_some_and(|value| value == true)
    }

    /// Sets a note, which is a field that is no part of the proof.
    pub(crate) fn note(&mut self, name: &str, value: impl Into<serde_json::Value>) {
        self.notes.insert(name.into(), value.into());
    }
}

impl Base {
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
