//! A seed in any of its forms.

use std::collections::HashSet;

use num_bigint::BigUint;

use super::collision::{Advance, count_sums, find_collision_watched};
use super::distribution::{Distribution, Profile};
use super::words::{Code, score_of, with_own_scores};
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// One code, or several with equally many users side by side, the first at coordinate 0.
    Parts(Vec<Code>),
    /// For each user, the number of words of each Hamming weight from 0 to d.
    Distributions(Vec<Vec<BigUint>>),
}

/// Two different tuples of words, with one word for each user, that have the same sum.
///
/// A word is an integer whose bit j is coordinate j.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collision {
    /// The part of a concatenation that the words belong to, counted from 0.
    /// It is 0 if the seed is no concatenation.
    pub part: usize,
    /// One of the tuples, in the order of the users.
    pub first: Vec<u128>,
    /// The other tuple.
    pub second: Vec<u128>,
    /// The sum of either tuple, with an entry for each coordinate of the part, from coordinate 0.
    pub sum: Vec<u32>,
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

    /// Succeeds if the seed is uniquely decodable.
    ///
    /// The error is of kind [`Negative`](crate::ErrorKind::Negative) if two sums collide, and of
    /// kind [`Input`](crate::ErrorKind::Input) for distributions, which cannot be checked.
    pub fn verify(&self) -> Result<()> {
        if self.parts().is_none() {
            return Err(Error::input(
                "weight distributions do not decide unique decodability",
            ));
        }
        self.refuse_collision()
    }

    /// As `verify`, but distributions are taken on trust.
    pub(crate) fn refuse_collision(&self) -> Result<()> {
        self.refuse_collision_watched(&|_| Ok(()))
    }

    /// As `refuse_collision`, telling `advance` of each fraction of the work that is done.
    pub(crate) fn refuse_collision_watched(&self, advance: Advance) -> Result<()> {
        let Some(collision) = self.first_collision(advance)? else {
            return Ok(());
        };
        let place = match self.parts() {
            Some(parts) if parts.len() > 1 => format!("in part {}, ", collision.part + 1),
            _ => String::new(),
        };
        Err(Error::negative(format!(
            "the seed is not uniquely decodable: {place}{:?} and {:?} have the same sum",
            collision.first, collision.second
        )))
    }

    /// A collision in the first part that is not uniquely decodable.
    pub(crate) fn first_collision(&self, advance: Advance) -> Result<Option<Collision>> {
        // A part that is repeated is searched only once.
        let mut seen = HashSet::new();
        let mut distinct = Vec::new();
        let mut all_sums = 0;
        for (index, part) in self.parts().unwrap_or_default().iter().enumerate() {
            if seen.insert(part) {
                distinct.push((index, part));
                all_sums += count_sums(part)?;
            }
        }

        for (index, part) in distinct {
            let share = count_sums(part)? as f64 / all_sums as f64;
            let found = find_collision_watched(part, &|done| advance(share * done))?;
            if let Some([first, second]) = found {
                return Ok(Some(Collision {
                    part: index,
                    sum: part.sum(&first),
                    first,
                    second,
                }));
            }
        }
        Ok(None)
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
            Body::Distributions(users) => {
                let users = users
                    .iter()
                    .map(|counts| Distribution::new((0..).zip(counts.iter().cloned())));
                Profile {
                    dimension: dimension as u64,
                    total: dimension as i64,
                    users: users.collect(),
                }
            }
        }
    }

    /// Puts seeds side by side. The result is uniquely decodable exactly if each of them is.
    pub(crate) fn concatenate(seeds: &[Seed]) -> Result<Self> {
        let parts: Option<Vec<&[Code]>> = seeds.iter().map(Seed::parts).collect();
        let parts = parts
            .ok_or_else(|| Error::input("only seeds given by codewords can be concatenated"))?
            .concat();
        let users = parts
            .first()
            .ok_or_else(|| Error::input("a concatenation needs a part"))?
            .users
            .len();
        if let Some(other) = parts.iter().find(|part| part.users.len() != users) {
            return Err(Error::input(format!(
                "one part has {users} users and another {}",
                other.users.len()
            )));
        }
        let seed = Self {
            body: Body::Parts(parts),
        };
        at_most(
            "the dimension of a concatenation",
            seed.dimension(),
            limits::PARTS_DIMENSION,
        )?;
        Ok(seed)
    }
}

impl Profile {
    /// A concatenation under a score that has one entry for each of its coordinates.
    pub fn of_parts(parts: &[Code], score: &[i64]) -> Self {
        let mut users: Vec<Distribution> = Vec::new();
        for (part, own_score) in with_own_scores(parts, score) {
            for (user, words) in part.users.iter().enumerate() {
                let scores = words.iter().map(|&word| score_of(word, own_score));
                let next = Distribution::of_scores(scores);
                match users.get_mut(user) {
                    Some(earlier) => *earlier = earlier.followed_by(&next),
                    None => users.push(next),
                }
            }
        }
        Self {
            dimension: score.len() as u64,
            total: score.iter().sum(),
            users,
        }
    }
}
