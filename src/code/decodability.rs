//! Whether a seed is uniquely decodable. It is, exactly if none of its parts has a collision.

use std::collections::HashSet;

use super::collision::{Advance, count_sums, find_collision_watched};
use super::seed::Seed;
use crate::error::{Error, Result};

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

impl Seed {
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
        let mut distinct_parts = Vec::new();
        let mut all_sums = 0;
        for (index, part) in self.parts().unwrap_or_default().iter().enumerate() {
            if seen.insert(part) {
                distinct_parts.push((index, part));
                all_sums += count_sums(part)?;
            }
        }

        for (index, part) in distinct_parts {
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
}
