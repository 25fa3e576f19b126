//! What one scan is about: a code under one score, a user to glue, and a rule for the windows.
//!
//! The glued user has a low code, which is its own, and a high code. The high code is counted
//! *mirrored*, by `total - score`, so that both halves keep the words up to some greatest value.
//! Under a linear score the high code is the complement, and its mirrored distribution is the low one.

mod bias;
mod gain;
mod setting;
mod shortlist;

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

pub use self::bias::{BigRatio, approximate, twice_bias};
pub use self::gain::{gain, loss, loss_allowed, most_tail, stopping_bound};
pub use self::setting::Setting;
pub use self::shortlist::{Shortlist, TaskShortlist};
use crate::certificate::{Blocks, PerWord};
use crate::code::{Code, Distribution, Profile};

/// The windows and thresholds that a task may choose from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Any windows and any two thresholds.
    Free,
    /// The paper's: windows within g_i of the means and thresholds g from the middle.
    Symmetric,
    /// The paper's, with these g_i for the users that are not glued.
    Fixed(Vec<i64>),
}

/// All the choices of a gluing, but for n, the windows and the thresholds.
#[derive(Clone, Debug)]
pub struct Task {
    pub score: Vec<i64>,
    pub profile: Profile,
    pub glued: usize,
    pub rule: Rule,
    /// The mirrored distribution of the high code, unless it is the complement under a linear score.
    /// It may have any size, and needs the rule `Free`.
    pub mirrored_high: Option<Distribution>,
    /// The high code and the words' own scores, if the certificate is to be of version 2.
    pub per_word: Option<Arc<PerWord>>,
}

/// All that decides the sizes of a linear task's best gluing. Tasks with equal keys gain the same.
#[derive(PartialEq, Eq, Hash)]
pub struct TaskKey {
    /// By how much the greatest score of the high code exceeds the least of the low code.
    span_of_halves: i64,
    /// The distributions, shifted to start at 0. The glued user's is the last.
    users: Vec<Distribution>,
}

impl Task {
    /// A task under a linear score, whose high code is the complement.
    pub fn linear(score: Vec<i64>, profile: Profile, glued: usize, rule: Rule) -> Self {
        Self {
            score,
            profile,
            glued,
            rule,
            mirrored_high: None,
            per_word: None,
        }
    }

    /// The same for a seed of codewords.
    pub fn of_parts(parts: &[Code], score: Vec<i64>, glued: usize, rule: Rule) -> Self {
        let profile = Profile::of_parts(parts, &score);
        Self::linear(score, profile, glued, rule)
    }

    /// A task under any scores, given the distributions that they lead to.
    pub fn of_blocks(
        blocks: Blocks,
        glued: usize,
        score: Vec<i64>,
        per_word: Option<PerWord>,
    ) -> Self {
        let profile = Profile {
            dimension: blocks.dimension,
            total: 0,
            users: blocks.users,
        };
        Self {
            mirrored_high: Some(blocks.high.reflected(profile.total)),
            per_word: per_word.map(Arc::new),
            ..Self::linear(score, profile, glued, Rule::Free)
        }
    }

    /// The same task, with only the paper's windows to choose from.
    pub fn with_symmetric_windows(&self) -> Self {
        Self {
            rule: Rule::Symmetric,
            ..self.clone()
        }
    }

    /// The number of users.
    pub fn users(&self) -> usize {
        self.profile.users.len()
    }

    /// The users that are not glued, each of which has a window.
    pub fn window_users(&self) -> impl Iterator<Item = usize> + use<> {
        let glued = self.glued;
        (0..self.users()).filter(move |&user| user != glued)
    }

    /// The distributions of one block, as the checker has them.
    pub fn blocks(&self) -> Blocks {
        let [_, mirrored] = self.halves_of_glued();
        Blocks {
            dimension: self.profile.dimension,
            users: self.profile.users.clone(),
            high: mirrored.reflected(self.profile.total),
        }
    }

    /// The product of the sizes, with the larger of the glued user's two codes.
    pub fn larger_volume(&self) -> BigUint {
        let [low, high] = self.halves_of_glued().map(Distribution::size);
        self.profile.volume() / &low * low.max(high)
    }

    pub fn is_linear(&self) -> bool {
        self.mirrored_high.is_none()
    }

    /// The distribution of each user, and after them the mirrored one of the high code.
    pub fn distributions(&self) -> impl Iterator<Item = &Distribution> + Clone {
        let [_, high] = self.halves_of_glued();
        self.profile.users.iter().chain([high])
    }

    /// The place of the high code among the `distributions`.
    pub fn high_index(&self) -> usize {
        self.users()
    }

    /// The distribution of the low code, and the mirrored one of the high code.
    pub fn halves_of_glued(&self) -> [&Distribution; 2] {
        let low = &self.profile.users[self.glued];
        [low, self.mirrored_high.as_ref().unwrap_or(low)]
    }

    /// The different polynomials among the `distributions`. Each is raised to a power only once.
    pub fn polynomials(&self) -> Polynomials<'_> {
        let mut distinct = Vec::new();
        let mut of_distribution = Vec::new();
        for distribution in self.distributions() {
            let poly = &distribution.counts[..];
            let known = distinct.iter().position(|&known| known == poly);
            of_distribution.push(known.unwrap_or(distinct.len()));
            if known.is_none() {
                distinct.push(poly);
            }
        }
        Polynomials {
            distinct,
            of_distribution,
        }
    }

    /// The greatest degree of one block's polynomials.
    pub fn degree(&self) -> usize {
        let degrees = self.distributions().map(Distribution::degree);
        degrees.max().unwrap_or(0)
    }

    /// Whether the low code scores less on average than the high code does.
    pub fn is_biased(&self) -> bool {
        let [low, mirrored] = self.halves_of_glued();
        let low_size = BigInt::from(low.size());
        let high_size = BigInt::from(mirrored.size());
        let high_sum = &high_size * self.profile.total - mirrored.score_sum();
        low.score_sum() * high_size < high_sum * low_size
    }

    pub fn key(&self) -> TaskKey {
        let mut users = self.profile.users.clone();
        let glued = users.remove(self.glued);
        // Shifting a user's scores shifts its window along with them.
        for user in &mut users {
            user.least = 0;
        }
        // The order of the users matters only if each has its own g.
        if !matches!(self.rule, Rule::Fixed(_)) {
            users.sort();
        }
        let span_of_halves = self.profile.total - 2 * glued.least;
        users.push(Distribution { least: 0, ..glued });
        TaskKey {
            span_of_halves,
            users,
        }
    }
}

/// The polynomials of a task, without repeats.
pub struct Polynomials<'a> {
    pub distinct: Vec<&'a [BigUint]>,
    /// For each of the task's `distributions`, the place of its polynomial in `distinct`.
    pub of_distribution: Vec<usize>,
}
