//! A scoring that the search has kept, with what it is expected to gain.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use super::gain::{Gains, excess};
use super::premise::Premise;
use super::promise::Promise;
use super::scoring::Scoring;

/// Up to this separation, counting a gain is so quick that many n are tried.
const NARROW: f64 = 50.0;
/// Past this separation, the normal approximation is about as good as counting, and far quicker.
pub const WIDE: f64 = 600.0;
/// How many n are tried on each side of the approximation's: if narrow, and if not.
const TRIES: [usize; 2] = [12, 4];
/// What an approximate gain counts for, so that it does not displace a counted one that is as good.
const DOUBT: f64 = 0.97;
/// The relative error of a counted gain.
const ROUNDING: f64 = 5e-5;

#[derive(Clone)]
pub struct Find {
    /// It meets the premise.
    pub scoring: Scoring,
    /// In nats a block, over the seed.
    pub gain: f64,
    pub n: usize,
    /// About `high_min - low_max`, which the work of counting it goes by.
    pub separation: f64,
    pub span: i32,
}

impl Find {
    /// Looks for the best n among `blocks`: near where the approximation puts it, and at `hint`.
    pub fn appraise(
        premise: &Premise,
        scoring: Scoring,
        blocks: &RangeInclusive<usize>,
        hint: usize,
        work: &mut u64,
    ) -> Self {
        let scoring = scoring.reduced(premise);
        let clamp = |n: usize| n.clamp(*blocks.start(), *blocks.end());
        let promise = Promise::of(premise, &scoring, &mut Vec::new());
        let is_approximable = scoring.is_even() && promise.ratio > 0.0;
        let centre = clamp(if is_approximable {
            promise.blocks()
        } else {
            hint
        });

        let mut gain = excess(&scoring);
        let mut best_n = *blocks.start();
        if is_approximable && promise.separation(centre) > WIDE && promise.blocks() <= *blocks.end()
        {
            gain = DOUBT * promise.gain().min(LN_2 / centre as f64);
            best_n = centre;
        }
        let tries = TRIES[usize::from(promise.separation(centre) > NARROW)];
        let stride = (centre / 4 / tries).max(1);
        let near =
            (centre.saturating_sub(tries * stride)..=centre + tries * stride).step_by(stride);
        let mut gains = Gains::default();
        for n in near.chain([hint]).map(clamp) {
            if promise.separation(n) > WIDE {
                continue;
            }
            let here = gains.at(premise, &scoring, n);
            if here > gain {
                gain = here;
                best_n = n;
            }
        }
        *work += gains.work;
        Self {
            gain,
            n: best_n,
            separation: promise.separation(best_n),
            span: scoring.span(premise),
            scoring,
        }
    }

    /// Whether the floats cannot tell the two apart.
    pub fn ties_with(&self, other: &Self) -> bool {
        self.n == other.n && (self.gain - other.gain).abs() <= ROUNDING * self.gain
    }
}
