//! The search for scores: rounds of trials, which turn to the users and candidates that do best.
//!
//! It is a heuristic, but a repeatable one. Its allowances count work and never seconds. The trials
//! of a round are planned before any starts. Its floats come from operations that every processor
//! rounds alike, and from `libm`.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use fastrand::Rng;
use rayon::prelude::*;

use super::budget::Budget;
use super::pool::CandidatePool;
use super::start::{Start, Weights};
use super::steps::{Steps, TrialResult};
use super::trial;
use crate::code::Code;
use crate::error::Result;
use crate::glue::per_word::estimate::Candidate;
use crate::glue::per_word::prepare::{Premise, SumIndex};
use crate::glue::per_word::scoring::Scoring;
use crate::glue::per_word::starts::MOST_SPAN;
use crate::memory::MemoryBudget;
use crate::stop::Stop;

/// Trials that are planned together. It is no function of the threads, so neither is the result.
const TRIALS_PER_ROUND: usize = 16;
/// The chance of a user to be tried whatever it has gained, against 1 for the best user:
/// at the start of the search, at its end, and if the user is rigid.
const FIRST_CHANCE: f64 = 0.5;
const LAST_CHANCE: f64 = 0.05;
const RIGID_CHANCE: f64 = 0.1;
/// The gain that trials aim for while none is known.
const FIRST_TARGET_GAIN: f64 = 1e-3;

/// What to search, and within what.
pub struct SearchScope<'a> {
    /// So many users, from the first on, may be glued.
    pub users: usize,
    pub allowed_n: RangeInclusive<usize>,
    pub effort: f64,
    pub memory: MemoryBudget,
    pub stop: &'a Stop,
}

struct PlannedTrial {
    glued: usize,
    start: Start,
    allowance: f64,
    rng: Rng,
}

pub struct ScoreSearch<'a> {
    /// The number of candidates that trials have handed in.
    pub appraised: usize,
    request: SearchScope<'a>,
    budget: Budget,
    /// One for each user that may be glued.
    pools: Vec<CandidatePool>,
    rng: Rng,
}

impl<'a> ScoreSearch<'a> {
    /// Carries out stage 1 for each user. The code is uniquely decodable.
    pub fn new(code: &Code, request: SearchScope<'a>) -> Result<Self> {
        let mut budget = Budget::new(code, request.users, request.effort);
        let index = OnceLock::new();
        let users = (0..request.users).into_par_iter().with_max_len(1);
        let pools = users.map(|glued| first_pool(code, glued, &index, &request, &budget));
        let pools: Vec<CandidatePool> = pools.collect::<Result<_>>()?;
        if pools.iter().all(|pool| pool.is_rigid) {
            budget.shrink_for_rigid_users();
        }
        Ok(Self {
            appraised: 0,
            request,
            budget,
            pools,
            rng: Rng::with_seed(0),
        })
    }

    /// Takes a linear score with the complement as a candidate, if its entries are small enough.
    pub fn add_linear(&mut self, score: &[i64], glued: usize, n: usize) {
        let widest_span: i64 = score.iter().map(|entry| entry.abs()).sum();
        if widest_span > MOST_SPAN.into() {
            return;
        }
        let pool = &mut self.pools[glued];
        let premise = &pool.premise;
        let scoring = Scoring::linear(premise, score, premise.high.complement().clone());
        let candidate = Candidate::appraise(premise, scoring, &self.request.allowed_n, n, &mut 0);
        pool.add(candidate);
    }

    /// The candidates of all users, the best first, each with the premise that it meets.
    pub fn candidates(&self) -> Vec<(&Premise, &Candidate)> {
        let mut all = Vec::new();
        for pool in &self.pools {
            for candidate in &pool.candidates {
                all.push((&pool.premise, candidate));
            }
        }
        all.sort_by(|(_, a), (_, b)| b.gain.total_cmp(&a.gain));
        all
    }

    /// It is 0 while there is no candidate.
    pub fn best_gain(&self) -> f64 {
        self.pools
            .iter()
            .map(CandidatePool::best_gain)
            .fold(0.0, f64::max)
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        self.budget.progress()
    }

    /// Plans one round of trials, carries them out in parallel, and pools what they find.
    pub fn next_round(&mut self) -> Result<()> {
        let planned = if self.budget.is_untouched() {
            self.plan_first_round()
        } else {
            self.plan_later_round()
        };
        let planned = planned.into_par_iter().with_max_len(1);
        let outcomes = planned.map(|trial| self.carry_out(trial));
        let outcomes: Vec<TrialResult> = outcomes.collect::<Result<_>>()?;
        for outcome in outcomes {
            self.budget.spend(outcome.work);
            self.appraised += outcome.candidates.len();
            for candidate in outcome.candidates {
                self.pools[outcome.glued].add(candidate);
            }
        }
        Ok(())
    }

    fn carry_out(&self, planned: PlannedTrial) -> Result<TrialResult> {
        self.request.stop.check()?;
        let best_gain = self.best_gain();
        let target_gain = if best_gain > 0.0 {
            best_gain
        } else {
            FIRST_TARGET_GAIN
        };
        let mut steps = Steps::new(
            &self.pools[planned.glued].premise,
            &self.request.allowed_n,
            target_gain,
            planned.allowance,
            planned.rng,
        );
        trial::carry_out(&mut steps, planned.start);
        Ok(steps.finish())
    }

    /// The relaxation for each user, from the complement.
    fn plan_first_round(&mut self) -> Vec<PlannedTrial> {
        let mut planned = Vec::new();
        for glued in 0..self.pools.len() {
            let start = Start::Relaxed {
                high_code: self.pools[glued].premise.high.complement().clone(),
                weights: Weights::Equal,
            };
            planned.push(self.plan_trial(glued, start));
        }
        planned
    }

    fn plan_later_round(&mut self) -> Vec<PlannedTrial> {
        let mut planned = Vec::new();
        for _ in 0..TRIALS_PER_ROUND {
            let glued = self.choose_user();
            let start = self.pools[glued].random_start(&mut self.rng);
            planned.push(self.plan_trial(glued, start));
        }
        planned
    }

    fn plan_trial(&mut self, glued: usize, start: Start) -> PlannedTrial {
        let premise = &self.pools[glued].premise;
        let allowance = self.budget.for_trial(premise, &start, &mut self.rng);
        PlannedTrial {
            glued,
            start,
            allowance,
            rng: self.rng.fork(),
        }
    }

    /// Any user at first, and more and more one whose gain is near the best.
    fn choose_user(&mut self) -> usize {
        let best_gain = self.best_gain().max(f64::MIN_POSITIVE);
        let usual_chance = FIRST_CHANCE + (LAST_CHANCE - FIRST_CHANCE) * self.progress();
        loop {
            let user = self.rng.usize(..self.pools.len());
            let pool = &self.pools[user];
            let least_chance = if pool.is_rigid {
                RIGID_CHANCE
            } else {
                usual_chance
            };
            let share = pool.best_gain() / best_gain;
            let earned_chance = share * share * share;
            if self.rng.f64() < least_chance.max(earned_chance) {
                return user;
            }
        }
    }
}

/// Stage 1 for one user.
fn first_pool(
    code: &Code,
    glued: usize,
    index: &OnceLock<SumIndex>,
    request: &SearchScope,
    budget: &Budget,
) -> Result<CandidatePool> {
    request.stop.check()?;
    let rng = &mut Rng::with_seed(glued as u64);
    let mut premise = Premise::new(code, glued, index, budget.for_listing, request.memory, rng)?;
    premise.find_high_codes(budget.for_walking, rng);
    let mut pool = CandidatePool::new(premise);
    // The largest high code comes after the complement. If it is larger than the low code, it gains
    // with no scores at all.
    if let Some(largest) = pool.premise.high.known.get(1) {
        let scoring = Scoring::zero(&pool.premise, largest.clone());
        let candidate = Candidate::appraise(&pool.premise, scoring, &request.allowed_n, 1, &mut 0);
        pool.add(candidate);
    }
    Ok(pool)
}
