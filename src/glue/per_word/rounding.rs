//! From real scores to integer ones: many roundings, tightened, of which a few are kept.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::find::WIDE;
use super::gain::Gains;
use super::promise::{Promise, ratio_for};
use super::scoring::{Keep, Scoring, span};
use super::tighten::Tightener;

/// The widest span of scores that a rounding may have.
pub const MOST_SPAN: i32 = 100;
const MOST_ROUNDINGS: usize = 2000;
/// The leader of a size is kept if its value is this share of the best.
const NEAR_BEST: f64 = 0.93;
/// The work of one rounding: at least, and for each word.
const ROUNDING_WORK: u64 = 200;
const WORD_WORK: u64 = 8;

/// What roundings are compared by.
#[derive(Clone, Copy)]
pub enum Measure {
    Promise,
    /// The gain at n, which is counted only if the promised ratio is at least `least_ratio`.
    Gain {
        n: usize,
        least_ratio: f64,
    },
}

/// The best roundings of each size, since lattices favour coarse scores in ways that the promise
/// only half sees. They meet the premise.
pub fn leaders(
    tightener: &mut Tightener,
    rounded: impl Fn(&mut Rng) -> Scoring,
    measure: Measure,
    allowance: u64,
    rng: &mut Rng,
) -> Vec<Scoring> {
    let premise = tightener.premise;
    let end = tightener.work + allowance;
    let mut leaders = BTreeMap::<u32, (f64, Scoring)>::new();
    let mut gains = Gains::default();
    let mut deviations = Vec::new();
    for _ in 0..MOST_ROUNDINGS {
        tightener.work += std::mem::take(&mut gains.work);
        if tightener.work > end {
            break;
        }
        let mut scoring = rounded(rng);
        tightener.work += ROUNDING_WORK + WORD_WORK * scoring.words() as u64;
        let has_high_scores = span(&scoring.high) > 0;
        let keep = if has_high_scores {
            Keep::either(rng)
        } else {
            Keep::Low
        };
        let bounds = scoring.bounds();
        tightener.tighten(&mut scoring, keep, bounds);
        let span = scoring.span(premise);
        if span > MOST_SPAN {
            continue;
        }
        let promise = Promise::of(premise, &scoring, &mut deviations);
        let value = match measure {
            Measure::Promise => promise.ratio,
            Measure::Gain { n, least_ratio } => {
                if promise.ratio < least_ratio || promise.separation(n) > WIDE {
                    continue;
                }
                ratio_for(gains.at(premise, &scoring, n))
            }
        };
        // Two sizes for each doubling of the span.
        let size = (span * span + 1).ilog2();
        let to_beat = leaders.get(&size).map_or(0.0, |(value, _)| *value);
        if value > to_beat && tightener.audit(&scoring, 0) {
            leaders.insert(size, (value, scoring));
        }
    }
    let best = leaders
        .values()
        .map(|(value, _)| *value)
        .fold(0.0, f64::max);
    leaders.retain(|_, (value, _)| *value >= NEAR_BEST * best);
    leaders.into_values().map(|(_, scoring)| scoring).collect()
}
