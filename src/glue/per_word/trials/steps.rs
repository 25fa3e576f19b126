//! The steps that a trial is made of: relaxing, rounding and annealing.
//!
//! Each takes a share of the trial's allowance, and hands in what it finds as candidates.

use std::ops::{Range, RangeInclusive};

use fastrand::Rng;

use super::start::Weights;
use crate::glue::per_word::anneal::{MoveLimits, Objective, ScoreAnnealing};
use crate::glue::per_word::estimate::Candidate;
use crate::glue::per_word::prepare::{HighCode, Premise};
use crate::glue::per_word::random::log_uniform;
use crate::glue::per_word::scoring::{Scoring, Tightener};
use crate::glue::per_word::starts::{Measure, Relaxation, best_roundings, better_high_code};

/// The shares of the allowance for one relaxation, and for rounding it.
const RELAXING_SHARE: f64 = 0.3;
const ROUNDING_SHARE: f64 = 0.1;
/// The range of `Weights::Random`.
const RANDOM_WEIGHTS: Range<f64> = 0.6..1.7;
/// How often a relaxation may move on to a high code that does better under its scores.
const MOST_EXCHANGES: usize = 4;
/// The margins that real scores are scaled to before they are rounded.
const MARGINS: Range<f64> = 0.04..8.0;
/// Any rounding within this share of the best one's gain may be the one that is taken further.
const LUCK: f64 = 0.1;

/// An annealing may move n by up to 1 from where it starts, and 1 more for every so many blocks.
const BLOCKS_PER_CHANGE: usize = 4;
/// An annealing at n aims for a gain of at least this over n. A lower target would leave it too cold.
const LEAST_TARGET: f64 = 0.2;
/// The power of a small high code must have this many times the words that the target gain adds,
/// or else `AMPLE_SHARE` of the words of a full one's.
const SPARE_FACTOR: f64 = 1.5;
const AMPLE_SHARE: f64 = 0.5;
/// The hint for a candidate that was not judged at any one n.
const NO_HINT: usize = 1;

/// How one annealing goes.
pub struct AnnealingSchedule {
    /// Its first temperature is drawn from these.
    pub temperatures: Range<f64>,
    /// Its share of the trial's allowance.
    pub share: f64,
}

/// What a trial has found, and the work that it did.
pub struct TrialResult {
    pub glued: usize,
    pub candidates: Vec<Candidate>,
    pub work: u64,
}

/// All that one trial works with.
pub struct Steps<'a> {
    pub premise: &'a Premise,
    pub allowed_n: &'a RangeInclusive<usize>,
    /// The best gain so far, or a guess.
    pub target_gain: f64,
    pub rng: Rng,
    allowance: f64,
    tightener: Tightener<'a>,
    candidates: Vec<Candidate>,
}

impl<'a> Steps<'a> {
    pub fn new(
        premise: &'a Premise,
        allowed_n: &'a RangeInclusive<usize>,
        target_gain: f64,
        allowance: f64,
        rng: Rng,
    ) -> Self {
        Self {
            premise,
            allowed_n,
            target_gain,
            rng,
            allowance,
            tightener: Tightener::new(premise),
            candidates: Vec::new(),
        }
    }

    pub fn finish(self) -> TrialResult {
        TrialResult {
            glued: self.premise.glued,
            candidates: self.candidates,
            work: self.tightener.work,
        }
    }

    /// The best real scores for one high code.
    pub fn relax(&mut self, high_code: HighCode, weights: Weights) -> Relaxation {
        let weights = self.draw_weights(weights);
        self.solve(high_code, &weights)
    }

    /// As `relax`, but it moves on to other high codes while they do better.
    pub fn relax_and_exchange(&mut self, high_code: HighCode, weights: Weights) -> Relaxation {
        let weights = self.draw_weights(weights);
        let mut relaxation = self.solve(high_code, &weights);
        for _ in 0..MOST_EXCHANGES {
            match better_high_code(&relaxation, &mut self.tightener, &mut self.rng) {
                Some(better) => relaxation = self.solve(better, &weights),
                None => break,
            }
        }
        relaxation
    }

    fn draw_weights(&mut self, weights: Weights) -> Vec<f64> {
        // The other users', the low code and the high code.
        let codes = self.premise.others.users.len() + 2;
        let mut drawn = vec![1.0; codes];
        if matches!(weights, Weights::Random) {
            drawn.fill_with(|| log_uniform(RANDOM_WEIGHTS, &mut self.rng));
        }
        drawn
    }

    fn solve(&mut self, high_code: HighCode, weights: &[f64]) -> Relaxation {
        let allowance = self.allowance_for(RELAXING_SHARE);
        Relaxation::solve(&mut self.tightener, high_code, weights, allowance)
    }

    /// As `round`, for the scores of a relaxation at random scales.
    pub fn round_relaxation(
        &mut self,
        relaxation: &Relaxation,
        measure: Measure,
    ) -> Option<Candidate> {
        let random_rounding = |rng: &mut Rng| {
            let margin = log_uniform(MARGINS, rng);
            relaxation.rounded(margin, || rng.f64())
        };
        self.round(random_rounding, measure, ROUNDING_SHARE)
    }

    /// Hands in the best roundings, and returns one of the very best.
    pub fn round(
        &mut self,
        random_rounding: impl Fn(&mut Rng) -> Scoring,
        measure: Measure,
        share: f64,
    ) -> Option<Candidate> {
        let allowance = self.allowance_for(share);
        let tightener = &mut self.tightener;
        let roundings = best_roundings(
            tightener,
            random_rounding,
            measure,
            allowance,
            &mut self.rng,
        );
        let hinted_n = match measure {
            Measure::Gain { n, .. } => n,
            Measure::Ratio => NO_HINT,
        };
        let mut chosen = None;
        let mut best_lot = f64::NEG_INFINITY;
        for scoring in roundings {
            let candidate = self.hand_in(scoring, hinted_n);
            let lot = candidate.gain * (1.0 + LUCK * self.rng.f64());
            if lot > best_lot {
                best_lot = lot;
                chosen = Some(candidate);
            }
        }
        chosen
    }

    /// Anneals on the normal approximation, with a high code of the low code's size.
    pub fn anneal_on_ratio(
        &mut self,
        mut scoring: Scoring,
        span: i32,
        schedule: AnnealingSchedule,
    ) -> Candidate {
        let size = scoring.low.len();
        scoring.high_code.truncate(size);
        scoring.high.truncate(size);
        let annealing = ScoreAnnealing {
            objective: Objective::Ratio,
            target_gain: self.target_gain,
            // A gain goes by the square of the ratio, so the ratio changes half as fast.
            first_temperature: log_uniform(schedule.temperatures, &mut self.rng) / 2.0,
            limits: MoveLimits {
                span,
                least_size: size,
                most_size: size,
            },
            allowance: self.allowance_for(schedule.share),
        };
        // At n = 0 the judge refuses no step unseen.
        let best = annealing.anneal(&mut self.tightener, scoring, 0, &mut self.rng);
        self.hand_in(best.scoring, NO_HINT)
    }

    /// Anneals on the gain near n, with a high code of any size that could win there.
    pub fn anneal_on_gain(
        &mut self,
        scoring: Scoring,
        n: usize,
        span: i32,
        schedule: AnnealingSchedule,
    ) {
        let annealing = ScoreAnnealing {
            objective: Objective::Gain {
                allowed_n: self.allowed_near(n),
            },
            target_gain: self.target_gain.max(LEAST_TARGET / n as f64),
            first_temperature: log_uniform(schedule.temperatures, &mut self.rng),
            limits: MoveLimits {
                span,
                least_size: self.least_size(scoring.high.len(), n),
                most_size: usize::MAX,
            },
            allowance: self.allowance_for(schedule.share),
        };
        let best = annealing.anneal(&mut self.tightener, scoring, n, &mut self.rng);
        self.hand_in(best.scoring, best.n);
    }

    /// The numbers of blocks that a scoring may move to from n.
    pub fn allowed_near(&self, n: usize) -> RangeInclusive<usize> {
        let reach = 1 + n / BLOCKS_PER_CHANGE;
        let first = (n - reach).max(*self.allowed_n.start());
        let last = (n + reach).min(*self.allowed_n.end());
        first..=last
    }

    /// The fewest words with which a high code that now has `size` of them could still win at n.
    pub fn least_size(&self, size: usize, n: usize) -> usize {
        let full_size = size.max(self.premise.low_words.len()) as f64;
        let share_of_power = (SPARE_FACTOR * self.target_gain * n as f64).min(AMPLE_SHARE);
        let share_of_code = libm::pow(share_of_power, 1.0 / n as f64);
        size.min((full_size * share_of_code).ceil() as usize)
    }

    fn allowance_for(&self, share: f64) -> u64 {
        (self.allowance * share) as u64
    }

    fn hand_in(&mut self, scoring: Scoring, hinted_n: usize) -> Candidate {
        let work = &mut self.tightener.work;
        let candidate = Candidate::appraise(self.premise, scoring, self.allowed_n, hinted_n, work);
        self.candidates.push(candidate.clone());
        candidate
    }
}
