//! The tasks that the options call for, before any search for scores.

use super::options::{Method, Options};
use super::step1::{self, Ties};
use super::task::{Rule, Task};
use crate::certificate::{Base, Watch};
use crate::code::{Code, Profile};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

// Why there is no task, in each case.
const UNBIASED_AS_GIVEN: &str =
    "as given, user 1 does not score less on average than its complement; leave out --as-given";
const BALANCED_SCORE: &str =
    "under this score every user is balanced: it scores the same on average as its complement";
const BALANCED_WORDS: &str = "the seed is balanced: in every coordinate, half of each user's words are 1. \
    Under any score a user and its complement then have the same mean, and gluing lives on the gap between them";
const BALANCED_COUNTS: &str = "the code is balanced: every user has the same mean as its complement, \
    and gluing lives on the gap between them";

/// Checks the base and lists its tasks. There is at least one.
pub fn tasks(base: &Base, options: &Options, watch: &Watch) -> Result<Ties> {
    let parts = match base {
        Base::Seed(seed) => seed.refuse_collision().map(|()| seed.parts())?,
        Base::Parent(parent) => {
            at_most("the depth of nesting", parent.depth() + 1, limits::NESTING).map(|()| None)?
        }
    };
    let score = first_score(parts, options)?;
    let profile = base.scored_within(&score, watch)?;
    let (users, rule) = (profile.users.len(), rule(&profile, options)?);
    // The tasks that glue one of the first users, under the score or its negative.
    let signed = |sign: i64, users: usize| {
        let task = |glued| {
            let score = score.iter().map(|entry| entry * sign).collect();
            Task::linear(score, profile.signed(sign), glued, rule.clone())
        };
        let wanted = |task: &Task| task.is_biased() || (options.as_given && options.allows_loss());
        Vec::from_iter((0..users).map(task).filter(wanted))
    };
    let all = |tasks| Ties {
        tasks,
        complete: true,
    };
    let (ties, why) = match parts {
        _ if options.as_given => (all(signed(1, 1)), UNBIASED_AS_GIVEN),
        _ if options.score.is_some() => {
            let tasks = signed(1, users);
            (
                all(if tasks.is_empty() {
                    signed(-1, users)
                } else {
                    tasks
                }),
                BALANCED_SCORE,
            )
        }
        Some(parts) => (step1::of_codewords(parts, &rule), BALANCED_WORDS),
        None => {
            let mut ties = step1::of_profile(&profile, &rule);
            if options.method == Method::Weighted {
                let first: Vec<usize> = ties.tasks.iter().map(|task| task.glued).collect();
                let biased = [1, -1].into_iter().flat_map(|sign| signed(sign, users));
                ties.tasks
                    .extend(biased.filter(|task| !first.contains(&task.glued)));
            }
            (ties, BALANCED_COUNTS)
        }
    };
    if ties.tasks.is_empty() {
        Err(Error::negative(format!("no gain to scan for: {why}")))
    } else {
        Ok(ties)
    }
}

/// The score asked for, or else Hamming weight. Without codewords, a score is only a sign.
fn first_score(parts: Option<&[Code]>, options: &Options) -> Result<Vec<i64>> {
    let dimension = parts.map(|parts| parts.iter().map(|part| part.dimension).sum());
    match (options.score.clone(), dimension) {
        (None, _) => Ok(vec![1; dimension.unwrap_or(1)]),
        (Some(score), Some(dimension)) if score.len() != dimension => Err(Error::input(format!(
            "the score has {} entries, and the seed's dimension is {dimension}",
            score.len()
        ))),
        (Some(score), None) if score != [1] && score != [-1] => Err(Error::input(
            "for a certificate or for distributions, the score must be 1 or -1",
        )),
        (Some(score), _) => Ok(score),
    }
}

fn rule(profile: &Profile, options: &Options) -> Result<Rule> {
    let others = profile.users.len() - 1;
    match (&options.g, options.method) {
        (Some(g), _) if g.len() != others => Err(Error::input(format!(
            "g has {} entries, and needs one for each of the {others} users that are not glued",
            g.len()
        ))),
        (Some(g), _) => Ok(Rule::Fixed(g.iter().map(|&g| g.into()).collect())),
        (None, Method::Paper) => Ok(Rule::Symmetric),
        (None, Method::Weighted) => Ok(Rule::Free),
    }
}
