//! A scoring that the search has kept, with its best n and what it is expected to gain there.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use super::gain::{GainCounter, MOST_SEPARATION, gain_by_size};
use super::normal::NormalEstimate;
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::Scoring;

/// Up to this separation, counting a gain is so quick that many n are tried.
const SMALL_SEPARATION: f64 = 50.0;
/// How many n are tried on each side of the expected one: at a small separation, and otherwise.
const MANY_TRIES: usize = 12;
const FEW_TRIES: usize = 4;
/// Around a large n, the tries on each side are spread over this fraction of it: a quarter.
const TRIED_PART: usize = 4;
/// What an approximate gain counts for, so that it does not displace a counted one that is as good.
const APPROXIMATION_DISCOUNT: f64 = 0.97;
/// The relative error of a counted gain.
const COUNTING_ERROR: f64 = 5e-5;

#[derive(Clone)]
pub struct Candidate {
    /// It meets the premise, and is in the least integers.
    pub scoring: Scoring,
    pub gain: f64,
    pub n: usize,
    /// About the separation at n.
    pub separation: f64,
    /// The widest span in any of its codes.
    pub span: i32,
}

impl Candidate {
    /// Looks for the best of the `allowed_n`: near where the normal approximation puts it, and at
    /// `hinted_n`.
    pub fn appraise(
        premise: &Premise,
        scoring: Scoring,
        allowed_n: &RangeInclusive<usize>,
        hinted_n: usize,
        work: &mut u64,
    ) -> Self {
        let scoring = scoring.reduced(premise);
        let nearest_allowed = |n: usize| n.clamp(*allowed_n.start(), *allowed_n.end());
        let normal = NormalEstimate::of(premise, &scoring, &mut Vec::new());
        let is_approximable = scoring.has_equal_sides() && normal.ratio > 0.0;
        let expected_n = if is_approximable {
            nearest_allowed(normal.best_n())
        } else {
            nearest_allowed(hinted_n)
        };
        let separation = normal.separation(expected_n);

        let mut best_gain = gain_by_size(&scoring);
        let mut best_n = *allowed_n.start();
        if is_approximable && separation > MOST_SEPARATION && normal.best_n() <= *allowed_n.end() {
            let stopping_bound = LN_2 / expected_n as f64;
            best_gain = APPROXIMATION_DISCOUNT * normal.gain().min(stopping_bound);
            best_n = expected_n;
        }

        let mut counter = GainCounter::default();
        let tries = tries_around(expected_n, separation).chain([hinted_n]);
        for n in tries.map(nearest_allowed) {
            if normal.separation(n) > MOST_SEPARATION {
                continue;
            }
            let gain = counter.at(premise, &scoring, n);
            if gain > best_gain {
                best_gain = gain;
                best_n = n;
            }
        }
        *work += counter.work;
        Self {
            gain: best_gain,
            n: best_n,
            separation: normal.separation(best_n),
            span: scoring.span(premise),
            scoring,
        }
    }

    /// Whether the floats cannot tell the two apart.
    pub fn ties_with(&self, other: &Self) -> bool {
        self.n == other.n && (self.gain - other.gain).abs() <= COUNTING_ERROR * self.gain
    }
}

/// Evenly spaced numbers of blocks on both sides of n, at which there is this separation.
fn tries_around(n: usize, separation: f64) -> impl Iterator<Item = usize> {
    let tries = if separation > SMALL_SEPARATION {
        FEW_TRIES
    } else {
        MANY_TRIES
    };
    let step = (n / TRIED_PART / tries).max(1);
    let reach = tries * step;
    (n.saturating_sub(reach)..=n + reach).step_by(step)
}
