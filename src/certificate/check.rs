//! Verifies a certificate with the reference arithmetic, trusting nothing in it.
//!
//! `docs/construction.md` proves that these checks together make it a theorem.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use rayon::prelude::*;

use super::{Base, Certificate, Gluing, rate};
use crate::code::{Distribution, Profile, Seed};
use crate::engine::{Query, log2, reference};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

fn require(claim: bool, otherwise: impl FnOnce() -> String) -> Result<()> {
    if claim {
        Ok(())
    } else {
        Err(Error::negative(otherwise()))
    }
}

impl Certificate {
    /// Verifies the seed, the separation, every size, the dimension and the rate.
    ///
    /// An error of kind [`Negative`](crate::ErrorKind::Negative) names the first that is false.
    pub fn check(&self) -> Result<()> {
        self.checked_blocks().map(drop)
    }

    /// Checks the certificate, and returns one block of its code as its score sees it.
    fn checked_blocks(&self) -> Result<Profile> {
        let profile = self.base.scored(&self.gluing.score)?;
        self.gluing.check_shape(profile.users.len())?;
        self.gluing.admit(&profile)?;
        if let Base::Seed(seed) = &self.base {
            seed.refuse_collision()?;
        }
        self.gluing.check_separation()?;
        require(self.sizes.len() == profile.users.len(), || {
            format!(
                "there are {} sizes for {} users",
                self.sizes.len(),
                profile.users.len()
            )
        })?;
        let counted: Vec<BigUint> = (0..self.sizes.len())
            .into_par_iter()
            .map(|user| self.gluing.count(&profile, user))
            .collect();
        for ((user, claimed), counted) in (1..).zip(&self.sizes).zip(counted) {
            require(*claimed == counted, || {
                format!(
                    "the size of user {user} is {} than claimed",
                    if counted < *claimed {
                        "smaller"
                    } else {
                        "larger"
                    }
                )
            })?;
            require(!counted.is_zero(), || {
                format!("the size of user {user} is 0, and a code needs a word")
            })?;
        }
        let dimension = profile.dimension * self.gluing.n as u64;
        require(self.dimension == dimension, || {
            format!("the dimension is {dimension}, not {}", self.dimension)
        })?;
        let decimals = self
            .rate
            .split_once('.')
            .map_or(0, |(_, fraction)| fraction.len());
        let rate = rate::rounded_down(&self.volume(), dimension, decimals);
        require(self.rate == rate, || {
            format!("the rate is {rate}, not {}", self.rate)
        })?;
        Ok(profile)
    }

    /// Checks the certificate, and returns its glued code as its score sees it.
    pub(crate) fn checked_profile(&self) -> Result<Profile> {
        let (blocks, n) = (self.checked_blocks()?, self.gluing.n);
        let total = blocks.total * n as i64;
        admit_tables(&blocks, n)?;
        let glued = |(user, block): (usize, &Distribution)| {
            let ranges = self.gluing.ranges(&blocks, user);
            let end = ranges.iter().map(|range| range.end).max().unwrap_or(0);
            let power: Vec<BigUint> = reference::power(&block.counts, n).take(end).collect();
            let halves = ranges.into_iter().zip([(0, 1), (total, -1)]);
            let pairs: Vec<_> = halves
                .flat_map(|(range, (offset, sign))| {
                    range.map(move |k| (offset + sign * block.score(n, k), k))
                })
                .collect();
            let (least, most) = pairs
                .iter()
                .fold((i64::MAX, i64::MIN), |(least, most), &(score, _)| {
                    (least.min(score), most.max(score))
                });
            let stride = pairs
                .iter()
                .fold(0, |gcd: i64, (score, _)| gcd.gcd(&(score - least)))
                .max(1);
            at_most(
                "the span of the glued code's scores",
                ((most - least) / stride) as u64,
                limits::SCORE_SPAN,
            )?;
            Ok(Distribution::new(
                pairs
                    .into_iter()
                    .map(|(score, k)| (score, power[k].clone())),
            ))
        };
        Ok(Profile {
            dimension: self.dimension,
            total,
            users: blocks
                .users
                .par_iter()
                .enumerate()
                .map(glued)
                .collect::<Result<_>>()?,
        })
    }
}

/// Refuses powers whose whole distributions would take too much memory.
pub fn admit_tables(blocks: &Profile, n: usize) -> Result<()> {
    let bytes = |user: &Distribution| {
        (n * user.degree() + 1) as f64 * (n as f64 * log2(&user.size()) / 8.0 + 48.0)
    };
    at_most(
        "the size of the code's tables in bytes",
        blocks.users.iter().map(bytes).sum::<f64>().ceil(),
        limits::TABLE_BYTES,
    )
}

impl Base {
    /// The code under a score. A parent is checked on the way; a seed is not.
    pub fn scored(&self, score: &[i64]) -> Result<Profile> {
        if let Self::Seed(seed) = self
            && let Some(parts) = seed.parts()
        {
            admit_score(seed, score)?;
            return Ok(Profile::of_parts(parts, score));
        }
        require(score == [1] || score == [-1], || {
            "with a parent or with distributions, the score must be [1] or [-1]".into()
        })?;
        let profile = match self {
            Self::Seed(seed) => seed.weights(),
            Self::Parent(parent) => parent
                .checked_profile()
                .map_err(|error| error.at("in the parent"))?,
        };
        Ok(profile.signed(score[0]))
    }
}

fn admit_score(seed: &Seed, score: &[i64]) -> Result<()> {
    require(score.len() == seed.dimension(), || {
        format!(
            "the score has {} entries, and the seed's dimension is {}",
            score.len(),
            seed.dimension()
        )
    })?;
    let magnitudes = || score.iter().map(|entry| entry.unsigned_abs());
    at_most(
        "the largest entry of the score",
        magnitudes().max().unwrap_or(0),
        limits::SCORE_ENTRY,
    )?;
    let span = magnitudes().sum::<u64>()
        / magnitudes()
            .fold(0, |gcd: u64, entry| gcd.gcd(&entry))
            .max(1);
    // The distributions of parts are multiplied out, which is quadratic in the span.
    let limit = if seed.parts().is_some_and(|parts| parts.len() > 1) {
        4 * limits::PARTS_DIMENSION as u64
    } else {
        limits::SCORE_SPAN
    };
    at_most("the span of the score", span, limit)
}

impl Gluing {
    fn check_shape(&self, users: usize) -> Result<()> {
        require(self.n > 0, || "n is 0, and a word needs a block".into())?;
        require(self.glued < users, || {
            format!("the glued user is not one of the {users} users")
        })?;
        require(self.windows.len() == users, || {
            format!("there are {} windows for {users} users", self.windows.len())
        })?;
        let misplaced =
            (0..users).find(|&user| self.windows[user].is_none() != (user == self.glued));
        require(misplaced.is_none(), || {
            "the glued user's window must be null, and no other".into()
        })
    }

    /// Refuses, before any of it is done, more work than the reference can finish.
    pub fn admit(&self, profile: &Profile) -> Result<()> {
        let mut work = 0.0;
        for (user, block) in profile.users.iter().enumerate() {
            let (bits, length) = (
                log2(&block.size()),
                self.ranges(profile, user)
                    .iter()
                    .map(|range| range.end)
                    .max()
                    .unwrap_or(0),
            );
            at_most(
                "the length of a size in bits",
                (bits * self.n as f64) as u64,
                limits::SIZE_BITS,
            )?;
            let terms = block.counts.iter().filter(|count| !count.is_zero()).count();
            work += reference::work(bits, terms, self.n, length);
        }
        at_most(
            "the estimated number of word operations in a check",
            work.ceil(),
            limits::CHECK_WORK,
        )
    }

    fn check_separation(&self) -> Result<()> {
        let mut widths = 0;
        for (user, window) in (1..).zip(&self.windows) {
            let [lo, hi] = window.unwrap_or_default();
            require(lo <= hi, || format!("the window of user {user} is empty"))?;
            widths += i128::from(hi) - i128::from(lo);
        }
        let gap = i128::from(self.high_min) - i128::from(self.low_max);
        require(gap > widths, || {
            format!(
                "the separation fails: high_min - low_max is {gap}, and must exceed the windows' total width of {widths}"
            )
        })
    }

    /// The number of a user's words. The separation keeps the two halves disjoint.
    fn count(&self, profile: &Profile, user: usize) -> BigUint {
        let ranges = self.ranges(profile, user);
        let mut cuts: Vec<usize> = ranges
            .iter()
            .flat_map(|range| [range.start, range.end])
            .collect();
        cuts.sort_unstable();
        let query = Query { n: self.n, cuts };
        let sums = reference::sums(&profile.users[user].counts, &query);
        ranges
            .into_iter()
            .map(|range| query.total(&sums, range))
            .sum()
    }
}
