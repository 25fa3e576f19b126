//! A seed in any of its forms: one code, several side by side, or only weight distributions.

use num_bigint::BigUint;

use super::distribution::{Distribution, Profile};
use super::words::Code;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// A small code to be improved, given by its codewords or by its weight distributions.
///
/// ```
/// let seed = cosidon::Seed::parse("C1 = {1, 2, 3}, C2 = {0, 3}")?;
/// assert_eq!((seed.users(), seed.dimension()), (2, 2));
/// assert!(seed.verify().is_ok());
/// # Ok::<(), cosidon::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seed {
    pub(crate) body: Body,
}

/// The form in which a seed is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// One code, or several with equally many users side by side, the first at coordinate 0.
    /// Such a seed is a *concatenation*, and these codes are its *parts*.
    Parts(Vec<Code>),
    /// For each user, the number of words of each Hamming weight from 0 to d.
    Distributions(Vec<Vec<BigUint>>),
}

impl From<Code> for Seed {
    fn from(code: Code) -> Self {
        Self {
            body: Body::Parts(vec![code]),
        }
    }
}

impl Seed {
    /// The number of users, T.
    pub fn users(&self) -> usize {
        match &self.body {
            Body::Parts(parts) => parts[0].users.len(),
            Body::Distributions(users) => users.len(),
        }
    }

    /// The length of a word, d.
    pub fn dimension(&self) -> usize {
        match &self.body {
            Body::Parts(parts) => parts.iter().map(|part| part.dimension).sum(),
            Body::Distributions(users) => users[0].len() - 1,
        }
    }

    /// The codewords, unless the seed has only distributions.
    pub(crate) fn parts(&self) -> Option<&[Code]> {
        match &self.body {
            Body::Parts(parts) => Some(parts),
            Body::Distributions(_) => None,
        }
    }

    /// The seed counted by Hamming weight.
    pub(crate) fn weights(&self) -> Profile {
        let dimension = self.dimension();
        match &self.body {
            Body::Parts(parts) => Profile::of_parts(parts, &vec![1; dimension]),
            Body::Distributions(counts_of_users) => {
                let mut users = Vec::new();
                for counts in counts_of_users {
                    let by_weight = (0..).zip(counts.iter().cloned());
                    users.push(Distribution::new(by_weight));
                }
                Profile {
                    dimension: dimension as u64,
                    total: dimension as i64,
                    users,
                }
            }
        }
    }

    /// Puts seeds side by side. The result is uniquely decodable exactly if each of them is.
    pub(crate) fn concatenate(seeds: &[Seed]) -> Result<Self> {
        let mut parts = Vec::new();
        for seed in seeds {
            let Some(own_parts) = seed.parts() else {
                let message = "only seeds given by codewords can be concatenated";
                return Err(Error::input(message));
            };
            parts.extend_from_slice(own_parts);
        }

        let Some(first) = parts.first() else {
            return Err(Error::input("a concatenation needs a part"));
        };
        for other in &parts {
            if other.users.len() != first.users.len() {
                return Err(Error::input(format!(
                    "one part has {} users and another {}",
                    first.users.len(),
                    other.users.len()
                )));
            }
        }

        let seed = Self {
            body: Body::Parts(parts),
        };
        let what = "the dimension of a concatenation";
        at_most(what, seed.dimension(), limits::PARTS_DIMENSION)?;
        Ok(seed)
    }
}
