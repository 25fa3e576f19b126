//! Certificates: their format, their checker, and the encoder and decoder of their codes.

// The trusted path. `examples/trusted_path.rs` builds a checker from these alone.
mod check;
mod claim;
mod construction;
mod cost;
mod count;
mod parse;
mod premise;
pub mod rate;
mod watch;

mod codec;
pub mod records;
mod scoring;
mod write;

#[cfg(test)]
pub mod tests;

use num_bigint::BigUint;

pub use claim::{Base, Certificate, Gluing, PerWord};
pub use codec::Codebook;
pub use construction::{Blocks, Piece};
pub use watch::{CheckEvent, Watch};

use crate::error::Result;
use crate::memory::MemoryBudget;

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

    /// Verifies every premise of the theorem, every size, the dimension and the rate.
    ///
    /// An error of kind [`Negative`](crate::ErrorKind::Negative) names the first that is false.
    pub fn check(&self) -> Result<()> {
        self.check_within(&Watch::default()).map(drop)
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

    /// The number of gluings.
    pub(crate) fn depth(&self) -> usize {
        match &self.base {
            Base::Seed(_) => 1,
            Base::Parent(parent) => parent.depth() + 1,
        }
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

impl<'a> Watch<'a> {
    /// A watch that follows the work, and always lets it go on.
    pub fn new(budget: MemoryBudget, progress: impl Fn(CheckEvent) + Sync + 'a) -> Self {
        Self::stoppable(budget, move |event| {
            progress(event);
            Ok(())
        })
    }

    /// A watch that ends the work, with the kind `Interrupted`, when `progress` fails.
    pub fn stoppable(
        budget: MemoryBudget,
        progress: impl Fn(CheckEvent) -> Result<()> + Sync + 'a,
    ) -> Self {
        Self {
            memory: Box::new(move |bytes| budget.require(bytes)),
            progress: Box::new(progress),
        }
    }
}

impl Default for Watch<'_> {
    /// The memory that is available, and no reports.
    fn default() -> Self {
        Self::new(MemoryBudget::default(), |_| {})
    }
}
