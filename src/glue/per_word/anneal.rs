//! Simulated annealing on the scores and the high code of one glued user.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::find::WIDE;
use super::gain::{Gains, excess};
use super::moves::{self, Freedom};
use super::premise::Premise;
use super::promise::{Promise, ratio_for};
use super::scoring::Scoring;
use super::tighten::Tightener;

/// The temperature falls by this factor from the first step to the last.
const COOLING: f64 = 0.25;
/// Steps between looks at the temperature and at the work done.
const STAGE: u64 = 64;
/// The share of steps that change n, where it may change.
const BLOCKS_ODDS: u32 = 16;
/// The work of one step, apart from that which is counted where it is done.
const STEP_WORK: u64 = 60;
/// Audits of states that set no record take one part in this many of the work.
const AUDIT_SHARE: u64 = 3;
/// Where gluing gains nothing, the value falls by this much as the margin falls to 0.
const SLOPE_WITHOUT_GAIN: f64 = 0.4;

/// From this n on, a step whose promise falls far short is refused without counting its gain.
const APPROXIMATED_BLOCKS: usize = 8;
/// The promise is trusted to tell a change of the gain to within this over n.
const ERROR: f64 = 2.0;

/// What is maximised. Either is near 1 for a scoring that gains what the plan expects.
#[derive(Clone, PartialEq)]
pub enum Objective {
    /// The ratio of the normal approximation. It is smooth and quick, and goes below zero.
    Promise,
    /// The gain itself, at an n in this range that moves along with the scores.
    Gain(RangeInclusive<usize>),
}

pub struct Plan {
    pub objective: Objective,
    /// The gain that values are measured by.
    pub expected: f64,
    pub temperature: f64,
    pub freedom: Freedom,
    pub allowance: u64,
}

#[derive(Clone)]
pub struct State {
    pub scoring: Scoring,
    /// Only the objective `Gain` reads it.
    pub n: usize,
    value: f64,
    promise: Promise,
}

impl State {
    /// Whether the change in promise shows that `next` has less than the value `least`.
    fn rules_out(&self, next: &Self, least: f64) -> bool {
        let is_approximable =
            self.n >= APPROXIMATED_BLOCKS && self.scoring.is_even() && next.scoring.is_even();
        if !is_approximable || self.value <= 0.0 || self.promise.plain_ratio <= 0.0 {
            return false;
        }
        let corrected = next.promise.ratio / self.promise.ratio;
        let change = corrected.max(next.promise.plain_ratio / self.promise.plain_ratio);
        self.value * change * change.abs() * (1.0 + ERROR / next.n as f64) < least
    }

    fn copy_from(&mut self, other: &Self) {
        self.scoring.clone_from(&other.scoring);
        self.n = other.n;
        self.value = other.value;
        self.promise = other.promise;
    }
}

struct Judge<'a> {
    premise: &'a Premise,
    plan: &'a Plan,
    gains: Gains,
    deviations: Vec<f64>,
}

impl Judge<'_> {
    fn promise(&mut self, scoring: &Scoring) -> Promise {
        self.gains.work += (20 * self.premise.others.len() + 2 * scoring.words()) as u64;
        Promise::of(self.premise, scoring, &mut self.deviations)
    }

    fn value(&mut self, state: &State) -> f64 {
        let (scoring, ratio) = (&state.scoring, state.promise.ratio);
        if self.plan.objective == Objective::Promise {
            return ratio / ratio_for(self.plan.expected);
        }
        if state.promise.separation(state.n) > WIDE {
            return -1.0;
        }
        let gain = self.gains.at(self.premise, scoring, state.n);
        let value = gain / self.plan.expected;
        if gain > excess(scoring) {
            return value;
        }
        let reach = (ratio * (state.n as f64).sqrt()).min(1.0);
        let sizes = scoring.high.len() as f64 / scoring.low.len() as f64;
        value + SLOPE_WITHOUT_GAIN * (reach * sizes.min(1.0) - 1.0)
    }

    /// Whether a step from `here` reaches the value `least`. If so, `next` holds its value.
    fn accepts(&mut self, here: &State, next: &mut State, least: f64) -> bool {
        next.promise = self.promise(&next.scoring);
        if here.rules_out(next, least) {
            return false;
        }
        next.value = self.value(next);
        next.value >= least
    }
}

/// The best state met, which meets the premise if the start does.
pub fn anneal(
    tightener: &mut Tightener,
    scoring: Scoring,
    n: usize,
    plan: &Plan,
    rng: &mut Rng,
) -> State {
    let mut judge = Judge {
        premise: tightener.premise,
        plan,
        gains: Gains::default(),
        deviations: Vec::new(),
    };
    let mut here = State {
        promise: judge.promise(&scoring),
        scoring,
        n,
        value: 0.0,
    };
    here.value = judge.value(&here);
    let (mut best, mut audited, mut next) = (here.clone(), here.clone(), here.clone());
    let (start, mut last_audit) = (tightener.work, 0);
    let mut temperature = plan.temperature;
    for step in 0u64.. {
        tightener.work += std::mem::take(&mut judge.gains.work);
        tightener.work += STEP_WORK + here.scoring.words() as u64;
        let work = tightener.work - start;
        if work >= plan.allowance {
            break;
        }
        if step % STAGE == 0 {
            temperature =
                plan.temperature * libm::pow(COOLING, work as f64 / plan.allowance as f64);
            if work - last_audit > AUDIT_SHARE * tightener.audit_work(&here.scoring) {
                audit(tightener, &mut here, &mut audited);
                last_audit = work;
            }
        }
        next.copy_from(&here);
        if propose(&mut next, tightener, plan, rng).is_none() {
            continue;
        }
        let least = here.value + temperature * libm::log(1.0 - rng.f64());
        if judge.accepts(&here, &mut next, least) {
            std::mem::swap(&mut here, &mut next);
            if here.value > best.value && audit(tightener, &mut here, &mut audited) {
                best.copy_from(&here);
            }
        }
    }
    best
}

/// Notes a state that meets the premise, or else goes back to the last that did.
fn audit(tightener: &mut Tightener, here: &mut State, audited: &mut State) -> bool {
    let passed = tightener.audit(&here.scoring, 0);
    if passed {
        audited.copy_from(here);
    } else {
        here.copy_from(audited);
    }
    passed
}

fn propose(state: &mut State, tightener: &mut Tightener, plan: &Plan, rng: &mut Rng) -> Option<()> {
    if let Objective::Gain(blocks) = &plan.objective
        && rng.u32(..BLOCKS_ODDS) == 0
    {
        let reach = 1 + state.n / 6;
        state.n = (state.n + rng.usize(..=2 * reach)).checked_sub(reach)?;
        return blocks.contains(&state.n).then_some(());
    }
    moves::step(&mut state.scoring, tightener, plan.freedom, rng)
}
