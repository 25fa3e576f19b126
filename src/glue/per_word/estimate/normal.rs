//! The normal approximation of what a scoring gains.
//!
//! With n blocks, the mean scores of the two halves are n times the margin apart. The windows and
//! the thresholds must fit in between, and each takes some standard deviations, which grow like
//! sqrt(n). Together they take sqrt(n) times a constant, the *demand*. So gluing begins to pay near
//! n = (demand / margin)², and the search maximises the *ratio* of margin to demand.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::sync::LazyLock;

use num_integer::Integer;

use super::moments::ScoreMoments;
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::Scoring;

/// The negated logarithm of the share of tuples that the windows and thresholds keep at the best n.
/// It is near this whatever the number of users, and the optimum is flat.
const LOSS: f64 = 0.25;
/// The corrections for strides and skew are of first order, and are trusted only this far.
const MOST_CORRECTION: f64 = 0.5;
/// Keeps the ratio finite when no score varies.
const LEAST_DEMAND: f64 = 0.05;
/// Keeps the best n finite when the margin is not positive.
const LEAST_RATIO: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct NormalEstimate {
    /// About 1 / sqrt(n) at the best n. It has the sign of the margin.
    pub ratio: f64,
    /// The same without the corrections for strides and skew.
    pub plain_ratio: f64,
    demand: f64,
}

impl NormalEstimate {
    /// It takes the low and the high code to be of one size. `deviations` is only a buffer.
    pub fn of(premise: &Premise, scoring: &Scoring, deviations: &mut Vec<f64>) -> Self {
        let low = ScoreMoments::of(&scoring.low);
        let high = ScoreMoments::of(&scoring.high);
        // A window has two cuts, and a half has one. This adds up the deviations over all cuts.
        let mut total_deviation = low.deviation + high.deviation;
        // The part of the separation that turns out not to be needed, whatever n is. Scores come in
        // steps of their stride, so each cut can lie half a stride further in and lose no more.
        let mut refund = f64::from(low.stride + high.stride) / 2.0;
        let mut common_stride = low.stride.gcd(&high.stride);
        deviations.clear();
        for user in scoring.other_users(premise).map(ScoreMoments::of) {
            if user.deviation > 0.0 {
                refund += f64::from(user.stride);
                common_stride = common_stride.gcd(&user.stride);
                total_deviation += 2.0 * user.deviation;
                deviations.push(user.deviation);
            }
        }
        // Premise 5 is a strict inequality, which costs one step.
        refund -= f64::from(common_stride);

        // The loss is shared out in proportion to the deviations, as the optimum nearly does.
        let tail_per_deviation = LOSS / total_deviation;
        let mut demand = 0.0;
        for deviation in deviations.iter() {
            demand += 2.0 * deviation * quantile(tail_per_deviation * deviation);
        }
        let low_cut = Threshold::new(&low, tail_per_deviation);
        let high_cut = Threshold::new(&high, tail_per_deviation);
        demand = (demand + low_cut.demand + high_cut.demand).max(LEAST_DEMAND);
        refund = refund - low_cut.shift + high_cut.shift;

        let plain_ratio = (high.mean - low.mean) / demand;
        let correction = (refund * plain_ratio / demand).clamp(-MOST_CORRECTION, MOST_CORRECTION);
        Self {
            ratio: (plain_ratio * (1.0 + correction)).min(1.0),
            plain_ratio,
            demand,
        }
    }

    /// The separation that n blocks need.
    pub fn separation(&self, n: usize) -> f64 {
        self.demand * (n as f64).sqrt()
    }

    /// It is huge if the margin is not positive.
    pub fn best_n(&self) -> usize {
        let ratio = self.ratio.max(LEAST_RATIO);
        (1.0 / (ratio * ratio)).round() as usize
    }

    /// The gain, leaving out any correction in its favour, since the search will have chased those.
    pub fn gain(&self) -> f64 {
        let ratio = self.ratio.min(self.plain_ratio).max(0.0);
        (LN_2 - LOSS) * ratio * ratio
    }
}

/// The ratio at which the approximation expects this gain.
pub fn ratio_for(gain: f64) -> f64 {
    (gain / (LN_2 - LOSS)).sqrt()
}

/// Where one half is cut.
#[derive(Default)]
struct Threshold {
    /// Its distance from the half's mean, over sqrt(n).
    demand: f64,
    /// How far the skew moves it up, by the Cornish-Fisher expansion.
    shift: f64,
}

impl Threshold {
    fn new(side: &ScoreMoments, tail_per_deviation: f64) -> Self {
        if side.deviation == 0.0 {
            return Self::default();
        }
        // A half has only half of the glued user's words, so it can afford twice the tail.
        let z = quantile(2.0 * tail_per_deviation * side.deviation);
        Self {
            demand: side.deviation * z,
            shift: side.skew * (z * z - 1.0) / 6.0,
        }
    }
}

/// A cut nearer the mean than this many deviations is beyond the approximation.
const LEAST_QUANTILE: f64 = 0.7;
/// Past this many deviations, a tail is too small to matter.
const MOST_QUANTILE: f64 = 6.0;
const BISECTIONS: usize = 30;
const QUANTILE_STEPS: usize = 32;

/// Entry k is the quantile of the tail (k / QUANTILE_STEPS)^4. The power crowds the entries at
/// small tails, where the quantile changes fastest.
static QUANTILES: LazyLock<[f64; QUANTILE_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|k| {
        let root = k as f64 / QUANTILE_STEPS as f64;
        quantile_by_bisection(root * root * root * root)
    })
});

/// The number of deviations past which a normal distribution has this tail, which is below 1.
fn quantile(tail: f64) -> f64 {
    let place = tail.sqrt().sqrt() * QUANTILE_STEPS as f64;
    let below = place as usize;
    let table = &*QUANTILES;
    table[below] + (table[below + 1] - table[below]) * (place - below as f64)
}

fn quantile_by_bisection(tail: f64) -> f64 {
    let mut low = LEAST_QUANTILE;
    let mut high = MOST_QUANTILE;
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        if libm::erfc(middle * FRAC_1_SQRT_2) / 2.0 > tail {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
