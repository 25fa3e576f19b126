//! The tasks that the options call for, before any search for scores.

use num_integer::Integer;

use crate::advice;
use crate::certificate::Base;
use crate::code::{Code, Profile};
use crate::engine::{Engine, Event};
use crate::error::{Error, Result};
use crate::glue::account::Choices;
use crate::glue::cost::profile_bytes;
use crate::glue::options::{Method, Options};
use crate::glue::scores::ties;
use crate::glue::task::{Rule, Task};
use crate::limits::{self, at_most};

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
    score: Vec<i64>,
    profile: Profile,
    rule: Rule,
    /// The signs of the score under which users without a bias are worth a try.
    unbiased_signs: &'static [i64],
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
        // Each task has a copy of the profile, and so do the first_tasks and the first screen.
        let glued_users = match options.method {
            Method::Weighted if !options.as_given => profile.users.len(),
            _ => 1,
        };
        engine.require_memory((glued_users + 2) as f64 * profile_bytes(&profile))?;
        engine.report(Event::Stage("choosing the glued user"));
        let mut first_tasks = Self {
            tasks: Vec::new(),
            choices: Choices::FixedScore { scores: 0 },
            lack_of_bias: None,
            rule: rule(&profile, options)?,
            score,
            profile,
            unbiased_signs: &[],
        };
        let cause = match parts {
            _ if options.as_given => first_tasks.take_as_given(options),
            _ if options.score.is_some() => first_tasks.take_given_score(),
            Some(parts) => first_tasks.take_codewords(parts, options.method),
            None => first_tasks.take_distributions(options.method),
        };
        if first_tasks.tasks.is_empty() {
            if first_tasks.unbiased_signs.is_empty() {
                return Err(Error::negative(format!(
                    "no gain is expected, and nothing was searched: {cause}"
                ))
                .advising(options.as_given.then_some(advice::ALLOW_OTHER_USERS)));
            }
            first_tasks.lack_of_bias = Some(cause);
        }
        Ok(first_tasks)
    }

    fn take_as_given(&mut self, options: &Options) -> &'static str {
        self.choices = Choices::AsGiven;
        let task = self.task(1, 0);
        if task.is_biased() || options.allows_loss() {
            self.tasks.push(task);
        } else {
            self.unbiased_signs = &[1];
        }
        UNBIASED_AS_GIVEN
    }

    fn take_given_score(&mut self) -> &'static str {
        self.tasks = self.tasks_under(1, true);
        if self.tasks.is_empty() {
            self.tasks = self.tasks_under(-1, true);
        }
        self.unbiased_signs = &[1];
        BALANCED_SCORE
    }

    fn take_codewords(&mut self, parts: &[Code], method: Method) -> &'static str {
        let ties::Ties { tasks, complete } = ties::of_codewords(parts, &self.rule);
        self.tasks = tasks;
        if method == Method::Paper {
            self.choices = Choices::Ties { complete };
        } else {
            self.choices = Choices::Heuristic {
                scores: 0,
                pairs: 0,
            };
            if self.tasks.is_empty() {
                self.unbiased_signs = &[1];
            }
        }
        BALANCED_WORDS
    }

    fn take_distributions(&mut self, method: Method) -> &'static str {
        self.tasks = ties::of_profile(&self.profile, &self.rule).tasks;
        if method == Method::Paper {
            self.choices = Choices::Ties { complete: true };
        } else {
            let mut others = [self.tasks_under(1, true), self.tasks_under(-1, true)].concat();
            others.retain(|other| self.tasks.iter().all(|tie| tie.glued != other.glued));
            self.tasks.extend(others);
            self.unbiased_signs = &[1, -1];
        }
        BALANCED_COUNTS
    }

    /// The rest of the tasks that the options call for.
    pub fn unbiased_tasks(&self) -> Vec<Task> {
        let signs = self.unbiased_signs.iter();
        signs
            .flat_map(|&sign| self.tasks_under(sign, false))
            .collect()
    }

    /// Under the score times `sign`, the tasks of the users that have a bias, or of those without.
    fn tasks_under(&self, sign: i64, biased: bool) -> Vec<Task> {
        let users = match self.choices {
            Choices::AsGiven => 1,
            _ => self.profile.users.len(),
        };
        (0..users)
            .map(|glued| self.task(sign, glued))
            .filter(|task| task.is_biased() == biased)
            .collect()
    }

    fn task(&self, sign: i64, glued: usize) -> Task {
        let score = self.score.iter().map(|entry| entry * sign).collect();
        Task::linear(score, self.profile.signed(sign), glued, self.rule.clone())
    }
}

/// A common factor changes no gluing, and would multiply the thresholds to be searched.
fn in_lowest_terms(score: Vec<i64>) -> Result<Vec<i64>> {
    let largest = score.iter().map(|entry| entry.unsigned_abs()).max();
    at_most(
        "the largest entry of the score",
        largest.unwrap_or(0),
        limits::SCORE_ENTRY,
    )?;
    let factor = score.iter().fold(0, |gcd: i64, entry| gcd.gcd(entry));
    Ok(score.iter().map(|entry| entry / factor.max(1)).collect())
}

/// The score asked for, or else Hamming weight. Without codewords, a score is only a sign.
fn first_score(parts: Option<&[Code]>, options: &Options) -> Result<Vec<i64>> {
    let dimension = parts.map(|parts| parts.iter().map(|part| part.dimension).sum());
    let given = options.score.clone().map(in_lowest_terms).transpose()?;
    match (given, dimension) {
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
        (None, _) => Ok(Rule::Free),
    }
}
