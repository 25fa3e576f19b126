//! The tasks that the options call for, before any search for scores.

use super::small_scores::in_lowest_terms;
use super::ties;
use crate::certificate::Base;
use crate::code::{Code, Profile};
use crate::engine::{Engine, Event};
use crate::error::{Error, Result};
use crate::glue::account::Choices;
use crate::glue::cost::profile_bytes;
use crate::glue::options::{Method, Options};
use crate::glue::task::{Rule, Task};
use crate::limits::{self, at_most};

/// Copies of the profile besides those in the tasks: one is kept here, and the first screen has one.
const SPARE_PROFILES: usize = 2;

// Why no task has a bias, in each case.
const UNBIASED_AS_GIVEN: &str =
    "as given, user 1 does not score less on average than its complement";
const BALANCED_SCORE: &str =
    "under this score every user is balanced: it scores the same on average as its complement";
const BALANCED_WORDS: &str = "the seed is balanced: in every coordinate, half of each user's words are 1. \
    Under any linear score a user and its complement then have the same mean, and gluing lives on the gap between them";
const BALANCED_COUNTS: &str = "the code is balanced: every user has the same mean as its complement, \
    and gluing lives on the gap between them";

pub struct FirstTasks {
    /// The tasks that are expected to gain, since their glued user has a bias.
    pub tasks: Vec<Task>,
    /// What will have been tried. Its counts are filled in after the screen.
    pub choices: Choices,
    /// Why there is no such task, if there is none.
    pub lack_of_bias: Option<&'static str>,
    scored: ScoredBase,
    /// The signs of the score under which users without a bias are worth a try.
    unbiased_signs: &'static [i64],
}

/// The base under the first score, from which tasks are made.
struct ScoredBase {
    score: Vec<i64>,
    profile: Profile,
    rule: Rule,
    /// How many of the users, from the first on, may be glued.
    gluable: usize,
}

/// What one kind of base and options calls for. The fields are those of `FirstTasks`.
struct CalledFor {
    tasks: Vec<Task>,
    choices: Choices,
    unbiased_signs: &'static [i64],
    /// The reason to give if there is no task.
    lack_of_bias: &'static str,
}

impl FirstTasks {
    /// Checks the base and lists its tasks.
    pub fn new(engine: &Engine, base: &Base, options: &Options) -> Result<Self> {
        let parts = match base {
            Base::Seed(seed) => {
                seed.refuse_collision_within(&engine.watch())?;
                seed.parts()
            }
            Base::Parent(parent) => {
                at_most("the depth of nesting", parent.depth() + 1, limits::NESTING)?;
                None
            }
        };
        let score = first_score(parts, options)?;
        let profile = base.scored_within(&score, &engine.watch())?;
        let users = profile.users.len();
        let gluable = if options.as_given { 1 } else { users };
        let tasks = match options.method {
            Method::Weighted => gluable,
            _ => 1,
        };
        engine.require_memory((tasks + SPARE_PROFILES) as f64 * profile_bytes(&profile))?;

        engine.report(Event::Stage("choosing the glued user"));
        let scored = ScoredBase {
            score,
            profile,
            rule: rule(users, options)?,
            gluable,
        };
        let called_for = match parts {
            _ if options.as_given => CalledFor::as_given(&scored, options),
            _ if options.score.is_some() => CalledFor::for_given_score(&scored),
            Some(parts) => CalledFor::for_codewords(parts, &scored.rule, options.method),
            None => CalledFor::for_distributions(&scored, options.method),
        };
        if called_for.tasks.is_empty() && called_for.unbiased_signs.is_empty() {
            let cause = called_for.lack_of_bias;
            return Err(Error::negative(format!(
                "no gain is expected, and nothing was searched: {cause}"
            )));
        }
        Ok(Self {
            lack_of_bias: called_for
                .tasks
                .is_empty()
                .then_some(called_for.lack_of_bias),
            tasks: called_for.tasks,
            choices: called_for.choices,
            scored,
            unbiased_signs: called_for.unbiased_signs,
        })
    }

    /// The rest of the tasks that the options call for.
    pub fn unbiased_tasks(&self) -> Vec<Task> {
        let signs = self.unbiased_signs.iter();
        let tasks = signs.flat_map(|&sign| self.scored.tasks(sign));
        tasks.filter(|task| !task.is_biased()).collect()
    }
}

impl ScoredBase {
    /// Under the score times `sign`, the task of each user that may be glued.
    fn tasks(&self, sign: i64) -> impl Iterator<Item = Task> {
        (0..self.gluable).map(move |glued| {
            let score = self.score.iter().map(|entry| entry * sign).collect();
            Task::linear(score, self.profile.signed(sign), glued, self.rule.clone())
        })
    }

    fn biased_tasks(&self, sign: i64) -> Vec<Task> {
        self.tasks(sign).filter(Task::is_biased).collect()
    }
}

impl CalledFor {
    fn as_given(scored: &ScoredBase, options: &Options) -> Self {
        let tasks: Vec<Task> = if options.allows_loss() {
            scored.tasks(1).collect()
        } else {
            scored.biased_tasks(1)
        };
        Self {
            unbiased_signs: if tasks.is_empty() { &[1] } else { &[] },
            tasks,
            choices: Choices::AsGiven,
            lack_of_bias: UNBIASED_AS_GIVEN,
        }
    }

    /// The score's negative is taken only if no user has a bias under the score itself.
    fn for_given_score(scored: &ScoredBase) -> Self {
        let mut tasks = scored.biased_tasks(1);
        if tasks.is_empty() {
            tasks = scored.biased_tasks(-1);
        }
        Self {
            tasks,
            choices: Choices::FixedScore { scores: 0 },
            unbiased_signs: &[1],
            lack_of_bias: BALANCED_SCORE,
        }
    }

    /// The ties of Step 1. The weighted method goes on to search for other scores.
    fn for_codewords(parts: &[Code], rule: &Rule, method: Method) -> Self {
        let ties::Ties { tasks, complete } = ties::of_codewords(parts, rule);
        let mut called_for = Self {
            tasks,
            choices: Choices::Ties { complete },
            unbiased_signs: &[],
            lack_of_bias: BALANCED_WORDS,
        };
        if method != Method::Paper {
            called_for.choices = Choices::Heuristic {
                scores: 0,
                pairs: 0,
            };
            if called_for.tasks.is_empty() {
                called_for.unbiased_signs = &[1];
            }
        }
        called_for
    }

    /// The ties of Step 1. The weighted method adds every other user, under either sign.
    fn for_distributions(scored: &ScoredBase, method: Method) -> Self {
        let ties::Ties { tasks, complete } = ties::of_profile(&scored.profile, &scored.rule);
        let mut called_for = Self {
            tasks,
            choices: Choices::Ties { complete },
            unbiased_signs: &[],
            lack_of_bias: BALANCED_COUNTS,
        };
        if method != Method::Paper {
            let mut others = scored.biased_tasks(1);
            others.extend(scored.biased_tasks(-1));
            others.retain(|other| called_for.tasks.iter().all(|tie| tie.glued != other.glued));
            called_for.tasks.extend(others);
            called_for.choices = Choices::FixedScore { scores: 0 };
            called_for.unbiased_signs = &[1, -1];
        }
        called_for
    }
}

/// The score asked for, or else Hamming weight. Without codewords, a score is only a sign.
fn first_score(parts: Option<&[Code]>, options: &Options) -> Result<Vec<i64>> {
    let dimension = parts.map(|parts| parts.iter().map(|part| part.dimension).sum());
    let Some(given) = &options.score else {
        return Ok(vec![1; dimension.unwrap_or(1)]);
    };
    let largest = given.iter().map(|entry| entry.unsigned_abs()).max();
    let what = "the largest entry of the score";
    at_most(what, largest.unwrap_or(0), limits::SCORE_ENTRY)?;
    // A common factor would multiply the thresholds to be searched.
    let score = in_lowest_terms(given.clone());
    match dimension {
        Some(dimension) if score.len() != dimension => Err(Error::input(format!(
            "the score has {} entries, and the seed's dimension is {dimension}",
            score.len()
        ))),
        None if score != [1] && score != [-1] => Err(Error::input(
            "for a certificate or for distributions, the score must be 1 or -1",
        )),
        _ => Ok(score),
    }
}

fn rule(users: usize, options: &Options) -> Result<Rule> {
    let others = users - 1;
    match (&options.g, options.method) {
        (Some(g), _) if g.len() != others => Err(Error::input(format!(
            "g has {} entries, and needs one for each of the {others} users that are not glued",
            g.len()
        ))),
        (Some(g), _) => Ok(Rule::Fixed(g.iter().map(|&g| g.into()).collect())),
        (None, Method::Paper) => Ok(Rule::Symmetric),
        (None, _) => Ok(Rule::Free),
    }
}
