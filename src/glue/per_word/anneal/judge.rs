//! The value of a state of the annealing.

use std::ops::RangeInclusive;

use crate::glue::per_word::estimate::{
    GainCounter, MOST_SEPARATION, NormalEstimate, gain_by_size, ratio_for,
};
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::Scoring;

/// The value of a state whose gain would take too long to count.
const UNCOUNTED_VALUE: f64 = -1.0;
/// Where gluing gains nothing, the value falls by this much as the margin falls to 0. Without that
/// slope, the annealing could not tell which way a gain lies.
const SLOPE_WITHOUT_GAIN: f64 = 0.4;
/// From this n on, the normal approximation may refuse a step before its gain is counted.
const LEAST_APPROXIMATED_N: usize = 8;
/// It is trusted to tell the factor by which the gain changes to within this over n.
const APPROXIMATION_ERROR: f64 = 2.0;
/// The work of the normal approximation, for each other user and for each word.
const USER_WORK: usize = 20;
const WORD_WORK: usize = 2;

/// What is maximised.
#[derive(Clone)]
pub enum Objective {
    /// The ratio of the normal approximation. It is smooth and quick, and goes below zero.
    Ratio,
    /// The gain itself, at an n that moves along with the scores.
    Gain { allowed_n: RangeInclusive<usize> },
}

#[derive(Clone)]
pub struct JudgedScoring {
    pub scoring: Scoring,
    /// Only the objective `Gain` reads it.
    pub n: usize,
    /// The objective, over what it is at the target gain.
    pub value: f64,
    normal: NormalEstimate,
}

impl JudgedScoring {
    /// As `clone_from`, without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.scoring.clone_from(&other.scoring);
        self.n = other.n;
        self.value = other.value;
        self.normal = other.normal;
    }

    /// Whether the change in the normal approximation shows that `next` is below `least_value`.
    fn rules_out(&self, next: &Self, least_value: f64) -> bool {
        let is_approximable = self.n >= LEAST_APPROXIMATED_N
            && self.scoring.has_equal_sides()
            && next.scoring.has_equal_sides();
        if !is_approximable || self.value <= 0.0 || self.normal.plain_ratio <= 0.0 {
            return false;
        }
        let corrected_factor = next.normal.ratio / self.normal.ratio;
        let plain_factor = next.normal.plain_ratio / self.normal.plain_ratio;
        let factor = corrected_factor.max(plain_factor);
        // A gain goes by the square of the ratio.
        let expected_value = self.value * factor * factor.abs();
        expected_value * (1.0 + APPROXIMATION_ERROR / next.n as f64) < least_value
    }
}

pub struct Judge<'a> {
    premise: &'a Premise,
    objective: &'a Objective,
    target_gain: f64,
    /// It also holds the work of the normal approximations.
    counter: GainCounter,
    buffer: Vec<f64>,
}

impl<'a> Judge<'a> {
    pub fn new(premise: &'a Premise, objective: &'a Objective, target_gain: f64) -> Self {
        Self {
            premise,
            objective,
            target_gain,
            counter: GainCounter::default(),
            buffer: Vec::new(),
        }
    }

    pub fn first_state(&mut self, scoring: Scoring, n: usize) -> JudgedScoring {
        let normal = self.approximate(&scoring);
        JudgedScoring {
            value: self.value(&scoring, n, &normal),
            scoring,
            n,
            normal,
        }
    }

    /// Whether a step from `current` reaches `least_value`. If so, `next` holds its value.
    pub fn accepts(
        &mut self,
        current: &JudgedScoring,
        next: &mut JudgedScoring,
        least_value: f64,
    ) -> bool {
        next.normal = self.approximate(&next.scoring);
        if current.rules_out(next, least_value) {
            return false;
        }
        next.value = self.value(&next.scoring, next.n, &next.normal);
        next.value >= least_value
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.counter.work)
    }

    fn approximate(&mut self, scoring: &Scoring) -> NormalEstimate {
        let users = self.premise.others.users.len();
        self.counter.work += (USER_WORK * users + WORD_WORK * scoring.word_count()) as u64;
        NormalEstimate::of(self.premise, scoring, &mut self.buffer)
    }

    fn value(&mut self, scoring: &Scoring, n: usize, normal: &NormalEstimate) -> f64 {
        if matches!(self.objective, Objective::Ratio) {
            return normal.ratio / ratio_for(self.target_gain);
        }
        if normal.separation(n) > MOST_SEPARATION {
            return UNCOUNTED_VALUE;
        }
        let gain = self.counter.at(self.premise, scoring, n);
        let value = gain / self.target_gain;
        if gain > gain_by_size(scoring) {
            return value;
        }
        // How near it is to gaining: the share that it has of the margin and the words it needs.
        let margin_share = (normal.ratio * (n as f64).sqrt()).min(1.0);
        let size_share = (scoring.high.len() as f64 / scoring.low.len() as f64).min(1.0);
        value + SLOPE_WITHOUT_GAIN * (margin_share * size_share - 1.0)
    }
}
