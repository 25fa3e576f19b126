//! Whether a seed is uniquely decodable, and the facts about it that go with the verdict.

use num_bigint::BigUint;

use crate::certificate::rate;
use crate::code::{Collision, Distribution, Profile, Seed};
use crate::engine::Engine;
use crate::error::Result;
use crate::glue::{feasible, theory};

/// Decides whether a seed is uniquely decodable. An answer of no is a result here, not an error.
///
/// ```
/// use cosidon::{Backend, Engine, Seed};
///
/// let seed = Seed::new(vec![vec![0, 1], vec![0, 1]], None)?;
/// let verification = cosidon::verify(&Engine::new(Backend::Cpu)?, &seed)?;
/// assert_eq!(verification.uniquely_decodable(), Some(false));
/// assert_eq!(verification.collision().unwrap().sum, [1]);
/// # Ok::<(), cosidon::Error>(())
/// ```
pub fn verify(engine: &Engine, seed: &Seed) -> Result<Verification> {
    let collision = seed.collision(&engine.watch())?;
    let weights = seed.weights();
    Ok(Verification {
        collision,
        is_conditional: seed.parts().is_none(),
        impossible: feasible::seed_obstacle(seed),
        rate: rate::rounded_down(&weights.volume(), weights.dimension, rate::DECIMALS),
        upper_bound: theory::upper_bound(seed.users(), rate::DECIMALS)?,
        weights,
    })
}

/// What [`verify`] found.
#[derive(Clone, Debug)]
pub struct Verification {
    collision: Option<Collision>,
    is_conditional: bool,
    impossible: Option<String>,
    rate: String,
    upper_bound: String,
    pub(crate) weights: Profile,
}

impl Verification {
    /// The verdict, or `None` for weight distributions that leave it open.
    pub fn uniquely_decodable(&self) -> Option<bool> {
        if self.collision.is_some() || self.impossible.is_some() {
            Some(false)
        } else if self.is_conditional {
            None
        } else {
            Some(true)
        }
    }

    /// Two choices of codewords with one sum, if there are any.
    pub fn collision(&self) -> Option<&Collision> {
        self.collision.as_ref()
    }

    /// Whether the seed has only weight distributions, and no codewords.
    pub fn is_conditional(&self) -> bool {
        self.is_conditional
    }

    /// Why no uniquely decodable code can have the seed's weight distributions, if that is known.
    pub fn impossible(&self) -> Option<&str> {
        self.impossible.as_deref()
    }

    /// The length of a word, d.
    pub fn dimension(&self) -> usize {
        self.weights.dimension as usize
    }

    /// The number of words of each user.
    pub fn sizes(&self) -> Vec<BigUint> {
        self.weights.users.iter().map(Distribution::size).collect()
    }

    /// The sum of the Hamming weights of each user's words. Over its size, that is its mean weight.
    pub fn total_weights(&self) -> Vec<BigUint> {
        let total = |user: &Distribution| user.score_sum().magnitude().clone();
        self.weights.users.iter().map(total).collect()
    }

    /// The sum rate in bits, as a decimal that is rounded down.
    pub fn rate(&self) -> &str {
        &self.rate
    }

    /// The entropy bound on the sum rate for this many users, as a decimal that is rounded up.
    pub fn upper_bound(&self) -> &str {
        &self.upper_bound
    }
}
