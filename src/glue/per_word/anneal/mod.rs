//! Stage 3: simulated annealing on the scores and the high code of one glued user.
//!
//! A step makes one of the `moves`, which ends with a tightening, and the `judge` accepts or refuses
//! the result. Tightening sees only the watched sums, so the annealing audits its state now and
//! then, and before it takes one as the best. If an audit fails, it goes back to the last state
//! that passed.

mod judge;
mod moves;
mod push;

use fastrand::Rng;

pub use judge::{JudgedScoring, Objective};
pub use moves::{MoveLimits, make_random_move};

use super::random::one_in;
use super::scoring::{Scoring, Tightener};
use judge::Judge;

/// The last temperature over the first.
const COOLING: f64 = 0.25;
/// Steps between changes of the temperature, and between chances of a routine audit.
const STEPS_PER_TEMPERATURE: u64 = 64;
/// Between two routine audits, the work done is at least that of this many.
const AUDITS_APART: u64 = 3;
/// Where n may change, one step in this many changes it.
const CHANGE_OF_N_ODDS: u32 = 16;
/// Such a step moves n by up to 1, and 1 more for every so many blocks.
const BLOCKS_PER_CHANGE: usize = 6;
/// The work of one step, apart from copying the scores and what is counted where it is done.
const STEP_WORK: u64 = 60;

pub struct ScoreAnnealing {
    pub objective: Objective,
    /// The gain at which a state has a value of about 1.
    pub target_gain: f64,
    pub first_temperature: f64,
    pub limits: MoveLimits,
    pub allowance: u64,
}

impl ScoreAnnealing {
    /// The best state met, which meets the premise if the start does.
    pub fn anneal(
        &self,
        tightener: &mut Tightener,
        scoring: Scoring,
        n: usize,
        rng: &mut Rng,
    ) -> JudgedScoring {
        let mut judge = Judge::new(tightener.premise, &self.objective, self.target_gain);
        let mut current = judge.first_state(scoring, n);
        let mut best = current.clone();
        let mut last_passed = current.clone();
        let mut next = current.clone();

        let work_before = tightener.work;
        let mut work_at_audit = 0;
        let mut temperature = self.first_temperature;
        for step in 0u64.. {
            tightener.work += judge.take_work() + STEP_WORK + current.scoring.word_count() as u64;
            let work = tightener.work - work_before;
            if work >= self.allowance {
                break;
            }
            if step % STEPS_PER_TEMPERATURE == 0 {
                let progress = work as f64 / self.allowance as f64;
                temperature = self.first_temperature * libm::pow(COOLING, progress);
                if work - work_at_audit > AUDITS_APART * tightener.audit_work(&current.scoring) {
                    audit_or_go_back(tightener, &mut current, &mut last_passed);
                    work_at_audit = work;
                }
            }

            next.copy_from(&current);
            if !self.change(&mut next, tightener, rng) {
                continue;
            }
            // Metropolis's rule, with the lot drawn first so that the judge can give up early.
            let least_value = current.value + temperature * libm::log(1.0 - rng.f64());
            if !judge.accepts(&current, &mut next, least_value) {
                continue;
            }
            std::mem::swap(&mut current, &mut next);
            if current.value > best.value
                && audit_or_go_back(tightener, &mut current, &mut last_passed)
            {
                best.copy_from(&current);
            }
        }
        best
    }

    /// Changes n or the scoring. Returns false if the change is not allowed, and has spoilt the state.
    fn change(&self, state: &mut JudgedScoring, tightener: &mut Tightener, rng: &mut Rng) -> bool {
        if let Objective::Gain { allowed_n } = &self.objective
            && one_in(CHANGE_OF_N_ODDS, rng)
        {
            let reach = 1 + state.n / BLOCKS_PER_CHANGE;
            // The reach is at most n.
            state.n = state.n - reach + rng.usize(..=2 * reach);
            return allowed_n.contains(&state.n);
        }
        make_random_move(&mut state.scoring, tightener, self.limits, rng)
    }
}

/// Whether the current state meets the premise. If not, it is replaced by the last that did.
fn audit_or_go_back(
    tightener: &mut Tightener,
    current: &mut JudgedScoring,
    last_passed: &mut JudgedScoring,
) -> bool {
    let passed = tightener.audit(&current.scoring);
    if passed {
        last_passed.copy_from(current);
    } else {
        current.copy_from(last_passed);
    }
    passed
}
