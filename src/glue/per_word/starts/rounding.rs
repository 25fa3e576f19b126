//! From real scores to integer ones: many roundings, tightened, of which a few are kept.
//!
//! Small integer scores often gain more than the normal approximation expects. So roundings compete
//! only within a *class* of like spans, and the best of each class may be kept.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::glue::per_word::estimate::{GainCounter, MOST_SEPARATION, NormalEstimate, ratio_for};
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::{Scoring, Side, Tightener, span};

/// The widest span that a rounding may have.
pub const MOST_SPAN: i32 = 100;
const MOST_ROUNDINGS: usize = 2000;
/// The best of a class is kept if its ratio is this share of the best of all.
const NEAR_BEST: f64 = 0.93;
/// The work of one rounding: this much, and more for each word.
const ROUNDING_WORK: u64 = 200;
const WORD_WORK: u64 = 8;

/// What roundings are compared by.
#[derive(Clone, Copy)]
pub enum Measure {
    /// The ratio of the normal approximation.
    Ratio,
    /// The gain at n, which is counted only if that ratio is at least `least_ratio`.
    Gain { n: usize, least_ratio: f64 },
}

impl Measure {
    /// The ratio that a scoring has, or that its gain is worth. `None` if it is not worth counting.
    fn ratio(
        self,
        premise: &Premise,
        scoring: &Scoring,
        normal: NormalEstimate,
        counter: &mut GainCounter,
    ) -> Option<f64> {
        let Self::Gain { n, least_ratio } = self else {
            return Some(normal.ratio);
        };
        if normal.ratio < least_ratio || normal.separation(n) > MOST_SEPARATION {
            return None;
        }
        Some(ratio_for(counter.at(premise, scoring, n)))
    }
}

struct RoundedScoring {
    scoring: Scoring,
    ratio: f64,
}

/// The best results of `random_rounding`, tightened, in order of span. They meet the premise.
pub fn best_roundings(
    tightener: &mut Tightener,
    random_rounding: impl Fn(&mut Rng) -> Scoring,
    measure: Measure,
    allowance: u64,
    rng: &mut Rng,
) -> Vec<Scoring> {
    let premise = tightener.premise;
    let most_work = tightener.work + allowance;
    let mut best_by_class = BTreeMap::<u32, RoundedScoring>::new();
    let mut counter = GainCounter::default();
    let mut buffer = Vec::new();
    for _ in 0..MOST_ROUNDINGS {
        tightener.work += std::mem::take(&mut counter.work);
        if tightener.work > most_work {
            break;
        }
        let mut scoring = random_rounding(rng);
        tightener.work += ROUNDING_WORK + WORD_WORK * scoring.word_count() as u64;
        tighten(tightener, &mut scoring, rng);
        let span = scoring.span(premise);
        if span > MOST_SPAN {
            continue;
        }
        let normal = NormalEstimate::of(premise, &scoring, &mut buffer);
        let Some(ratio) = measure.ratio(premise, &scoring, normal, &mut counter) else {
            continue;
        };
        let class = class_of(span);
        let ratio_to_beat = best_by_class.get(&class).map_or(0.0, |best| best.ratio);
        if ratio > ratio_to_beat && tightener.audit(&scoring) {
            best_by_class.insert(class, RoundedScoring { scoring, ratio });
        }
    }
    near_best(best_by_class.into_values().collect())
}

/// Either side may lead, but for high scores that are all equal, as a blend's are.
fn tighten(tightener: &mut Tightener, scoring: &mut Scoring, rng: &mut Rng) {
    let leading = if span(&scoring.high) > 0 {
        Side::random(rng)
    } else {
        Side::Low
    };
    let bounds = scoring.floor()..=scoring.ceiling();
    tightener.tighten(scoring, leading, bounds);
}

/// There are two classes for each doubling of the span.
fn class_of(span: i32) -> u32 {
    (span * span + 1).ilog2()
}

fn near_best(roundings: Vec<RoundedScoring>) -> Vec<Scoring> {
    let ratios = roundings.iter().map(|rounding| rounding.ratio);
    let best_ratio = ratios.fold(0.0, f64::max);
    let mut kept = Vec::new();
    for rounding in roundings {
        if rounding.ratio >= NEAR_BEST * best_ratio {
            kept.push(rounding.scoring);
        }
    }
    kept
}
