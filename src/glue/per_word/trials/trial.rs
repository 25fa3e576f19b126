//! One trial: the steps that follow each kind of start.
//!
//! Most trials first anneal on the normal approximation, which is quick, and then *polish* the
//! result by a cold annealing on the gain itself.

use std::f64::consts::LN_2;
use std::ops::Range;

use fastrand::Rng;

use super::start::{Start, Weights};
use super::steps::{AnnealingSchedule, Steps};
use crate::glue::per_word::anneal::MoveLimits;
use crate::glue::per_word::estimate::{Candidate, ratio_for};
use crate::glue::per_word::prepare::{Among, HighCode};
use crate::glue::per_word::random::{by_weight, log_uniform};
use crate::glue::per_word::scoring::Scoring;
use crate::glue::per_word::starts::{Measure, random_blend};

/// First temperatures: from scores of 0, from a good scoring, and for a polish.
const HOT: Range<f64> = 0.05..0.25;
const WARM: Range<f64> = 0.01..0.12;
const COLD: Range<f64> = 0.002..0.02;
/// The spans to anneal within from scores of 0, and how often. Most winners score only 0 and 1.
const SPANS: [(i32, u32); 5] = [(1, 6), (2, 6), (3, 2), (4, 2), (7, 1)];

/// The shares of the allowance in a trial that anneals on the ratio and then polishes.
const ANNEALING_SHARE: f64 = 0.75;
const POLISHING_SHARE: f64 = 0.25;
/// The share of a trial's only step.
const WHOLE_SHARE: f64 = 1.0;
/// After a relaxation, the share of the annealing and of the polish each, or of an annealing at a
/// small n.
const AFTER_RELAXING_SHARE: f64 = 0.2;
const AFTER_RELAXING_AT_SMALL_N_SHARE: f64 = 0.7;
/// The shares for rounding blends, and for polishing one.
const BLENDING_SHARE: f64 = 0.4;
const AFTER_BLENDING_SHARE: f64 = 0.5;

/// Up to this separation, a gain is counted quickly enough to anneal on it.
const MOST_ANNEALED_SEPARATION: f64 = 300.0;
/// A candidate is polished if it has this share of the target gain.
const WORTH_POLISHING: f64 = 0.6;
/// Scores are given up if their ratio is below this share of the target's.
const HOPELESS_SHARE: f64 = 0.7;
/// At a small n the approximation is rough, so scores are not given up if their margin is this
/// share of what it asks for.
const SMALL_N_MARGIN_SHARE: f64 = 0.5;
/// A small n is drawn from below a limit, which lies between these.
const LEAST_SMALL_N_LIMIT: f64 = 2.0;
const MOST_SMALL_N_LIMIT: f64 = 24.0;

pub fn carry_out(steps: &mut Steps, start: Start) {
    match start {
        Start::Zero(high_code) => from_zero(steps, high_code),
        Start::Relaxed { high_code, weights } => from_relaxation(steps, high_code, weights),
        Start::SmallN(high_code) => at_small_n(steps, high_code),
        Start::Earlier(candidate) => from_earlier(steps, candidate),
        Start::Blended { candidate, partner } => from_blend(steps, &candidate, &partner),
    }
}

fn from_zero(steps: &mut Steps, high_code: HighCode) {
    let scoring = Scoring::zero(steps.premise, high_code);
    let span = by_weight(&SPANS, &mut steps.rng);
    let annealed = steps.anneal_on_ratio(scoring, span, schedule(HOT, ANNEALING_SHARE));
    polish(steps, annealed, POLISHING_SHARE);
}

fn from_relaxation(steps: &mut Steps, mut high_code: HighCode, weights: Weights) {
    high_code.truncate(steps.premise.low_words.len());
    let relaxation = steps.relax_and_exchange(high_code, weights);
    if relaxation.most_ratio < least_hopeful_ratio(steps) {
        return;
    }
    let Some(rounded) = steps.round_relaxation(&relaxation, Measure::Ratio) else {
        return;
    };
    let cold = schedule(COLD, AFTER_RELAXING_SHARE);
    let annealed = steps.anneal_on_ratio(rounded.scoring.clone(), rounded.span, cold);
    let better = if annealed.gain > rounded.gain {
        annealed
    } else {
        rounded
    };
    polish(steps, better, AFTER_RELAXING_SHARE);
}

fn at_small_n(steps: &mut Steps, high_code: HighCode) {
    let n = random_small_n(steps);
    if steps.rng.bool() {
        let scoring = Scoring::zero(steps.premise, high_code);
        let span = by_weight(&SPANS, &mut steps.rng);
        steps.anneal_on_gain(scoring, n, span, schedule(HOT, WHOLE_SHARE));
        return;
    }
    let high_code = random_neighbour(steps, high_code, n);
    let relaxation = steps.relax(high_code, Weights::Random);
    let least_ratio = least_hopeful_ratio(steps).min(SMALL_N_MARGIN_SHARE / (n as f64).sqrt());
    if let Some(rounded) = steps.round_relaxation(&relaxation, Measure::Gain { n, least_ratio }) {
        let span = MoveLimits::span_for(steps.premise, &rounded.scoring) + 1;
        let warm = schedule(WARM, AFTER_RELAXING_AT_SMALL_N_SHARE);
        steps.anneal_on_gain(rounded.scoring, rounded.n, span, warm);
    }
}

fn from_earlier(steps: &mut Steps, earlier: Candidate) {
    let scoring = earlier.scoring;
    let span = MoveLimits::span_for(steps.premise, &scoring) + steps.rng.i32(0..=1);
    let is_approximable = scoring.has_equal_sides();
    let is_quick_to_count = earlier.separation <= MOST_ANNEALED_SEPARATION;
    if !is_approximable || (is_quick_to_count && steps.rng.bool()) {
        steps.anneal_on_gain(scoring, earlier.n, span, schedule(WARM, WHOLE_SHARE));
    } else {
        let annealed = steps.anneal_on_ratio(scoring, span, schedule(WARM, ANNEALING_SHARE));
        polish(steps, annealed, POLISHING_SHARE);
    }
}

fn from_blend(steps: &mut Steps, candidate: &Candidate, partner: &Candidate) {
    let least_ratio = least_hopeful_ratio(steps);
    let gain_at = |n| Measure::Gain { n, least_ratio };
    let nearby_n = steps.allowed_near(candidate.n);
    let measure = match steps.rng.u32(..3) {
        0 => Measure::Ratio,
        1 => gain_at(candidate.n),
        _ => gain_at(steps.rng.usize(nearby_n)),
    };
    let premise = steps.premise;
    let blend = |rng: &mut Rng| random_blend(premise, candidate, partner, rng);
    if let Some(rounded) = steps.round(blend, measure, BLENDING_SHARE) {
        polish(steps, rounded, AFTER_BLENDING_SHARE);
    }
}

/// Anneals a candidate on its gain, if that is quick to count and near the target.
fn polish(steps: &mut Steps, candidate: Candidate, share: f64) {
    let is_quick_to_count = candidate.separation <= MOST_ANNEALED_SEPARATION;
    if is_quick_to_count && candidate.gain > WORTH_POLISHING * steps.target_gain {
        let span = MoveLimits::span_for(steps.premise, &candidate.scoring) + 1;
        steps.anneal_on_gain(candidate.scoring, candidate.n, span, schedule(COLD, share));
    }
}

fn schedule(temperatures: Range<f64>, share: f64) -> AnnealingSchedule {
    AnnealingSchedule {
        temperatures,
        share,
    }
}

fn least_hopeful_ratio(steps: &Steps) -> f64 {
    HOPELESS_SHARE * ratio_for(steps.target_gain)
}

/// A small n at which the target gain can still be reached, or the nearest that is allowed.
fn random_small_n(steps: &mut Steps) -> usize {
    let stopping_bound = LN_2 / steps.target_gain;
    let mut limit = stopping_bound.clamp(LEAST_SMALL_N_LIMIT, MOST_SMALL_N_LIMIT);
    if steps.premise.is_rigid() {
        // The power of a high code that lacks one word has little left past this n.
        limit = limit.min(2.0 * steps.premise.low_words.len() as f64);
    }
    let n = log_uniform(1.0..limit, &mut steps.rng) as usize;
    n.clamp(*steps.allowed_n.start(), *steps.allowed_n.end())
}

/// A high code after one swap, or as it was if that leaves it too small to win at n.
fn random_neighbour(steps: &mut Steps, high_code: HighCode, n: usize) -> HighCode {
    let high = &steps.premise.high;
    let mut neighbour = high_code.clone();
    high.swap_in(&mut neighbour, Among::AllWords, usize::MAX, &mut steps.rng);
    if neighbour.len() >= steps.least_size(high_code.len(), n) {
        neighbour
    } else {
        high_code
    }
}
