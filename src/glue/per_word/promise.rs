//! What a scoring promises by the normal approximation. It guides the search, and decides nothing.
//!
//! The halves drift apart by the margin between their means with each block, while the windows and
//! thresholds need a demand, of some deviations each, times sqrt(n). So n is near (demand / margin)².

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::sync::LazyLock;

use num_integer::Integer;

use super::premise::Premise;
use super::scoring::{Scoring, stride};

/// The loss at the best n. It is near this whatever the number of users, and the optimum is flat.
const LOSS: f64 = 0.25;
/// A threshold nearer its mean than this many deviations is beyond the approximation.
const LEAST_DEVIATIONS: f64 = 0.7;
/// The corrections for lattice and skew are of first order, and are trusted only this far.
const MOST_CORRECTION: f64 = 0.5;
/// Keeps the ratio finite when no score varies.
const LEAST_DEMAND: f64 = 0.05;

/// Entry k is the number of deviations past which the normal tail is (k / QUANTILE_STEPS)^4.
const QUANTILE_STEPS: usize = 32;
static QUANTILES: LazyLock<[f64; QUANTILE_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|k| {
        let root = k as f64 / QUANTILE_STEPS as f64;
        let tail = root * root * root * root;
        let (mut low, mut high) = (LEAST_DEVIATIONS, 6.0);
        for _ in 0..30 {
            let middle = (low + high) / 2.0;
            if libm::erfc(middle * FRAC_1_SQRT_2) / 2.0 > tail {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    })
});

/// The deviations that leave a normal tail of this size, which is below 1.
fn deviations_for(tail: f64) -> f64 {
    let place = tail.sqrt().sqrt() * QUANTILE_STEPS as f64;
    let below = place as usize;
    let quantiles = &*QUANTILES;
    quantiles[below] + (quantiles[below + 1] - quantiles[below]) * (place - below as f64)
}

#[derive(Clone, Copy, Default)]
struct Moments {
    mean: f64,
    deviation: f64,
    /// The third central moment over the variance.
    skew: f64,
    /// The greatest common divisor of the differences, which is 0 if there are none.
    stride: i32,
}

impl Moments {
    fn of(scores: &[i32]) -> Self {
        let first = scores[0];
        let mut sums = [0i64; 3];
        let mut has_unit = false;
        for score in scores {
            let offset = i64::from(score - first);
            sums[0] += offset;
            sums[1] += offset * offset;
            sums[2] += offset * offset * offset;
            has_unit |= offset * offset == 1;
        }
        if sums[1] == 0 {
            return Self {
                mean: first.into(),
                ..Self::default()
            };
        }
        let share = 1.0 / scores.len() as f64;
        let [mean, square, cube] = sums.map(|sum| sum as f64 * share);
        let variance = square - mean * mean;
        let stride = if has_unit { 1 } else { stride(scores) };
        Self {
            mean: mean + f64::from(first),
            deviation: variance.sqrt(),
            skew: (cube - mean * (3.0 * square - 2.0 * mean * mean)) / variance,
            stride,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Promise {
    /// About 1 / sqrt(n) at the best n. It has the sign of the margin.
    pub ratio: f64,
    /// The same without corrections.
    pub plain_ratio: f64,
    /// The separation that n blocks need, over sqrt(n).
    demand: f64,
}

impl Promise {
    /// It takes the halves to be of one size. `deviations` is a buffer.
    pub fn of(premise: &Premise, scoring: &Scoring, deviations: &mut Vec<f64>) -> Self {
        let low = Moments::of(&scoring.low);
        let high = Moments::of(&scoring.high);
        // Each end of a range on a lattice gets half a stride back.
        let mut refund = f64::from(low.stride + high.stride) / 2.0;
        let mut lattice = low.stride.gcd(&high.stride);
        let mut spread = low.deviation + high.deviation;
        deviations.clear();
        for user in scoring.windows(premise).map(Moments::of) {
            if user.deviation > 0.0 {
                refund += f64::from(user.stride);
                lattice = lattice.gcd(&user.stride);
                spread += 2.0 * user.deviation;
                deviations.push(user.deviation);
            }
        }
        // The separation is strict, which costs one step of the lattice that all scores lie on.
        refund -= f64::from(lattice);
        // The loss is shared out in proportion to the deviations, as the optimum nearly does.
        let tail_per_deviation = LOSS / spread;
        let mut demand = 0.0;
        for deviation in deviations.iter() {
            demand += 2.0 * deviation * deviations_for(tail_per_deviation * deviation);
        }
        for (half, sign) in [(low, -1.0), (high, 1.0)] {
            if half.deviation > 0.0 {
                let z = deviations_for(2.0 * tail_per_deviation * half.deviation);
                demand += half.deviation * z;
                // The Cornish-Fisher shift of a quantile.
                refund += sign * half.skew * (z * z - 1.0) / 6.0;
            }
        }
        let demand = demand.max(LEAST_DEMAND);
        let ratio = (high.mean - low.mean) / demand;
        let correction = (refund * ratio / demand).clamp(-MOST_CORRECTION, MOST_CORRECTION);
        Self {
            ratio: (ratio * (1.0 + correction)).min(1.0),
            plain_ratio: ratio,
            demand,
        }
    }

    pub fn separation(&self, n: usize) -> f64 {
        self.demand * (n as f64).sqrt()
    }

    /// The best n. It is huge if the margin is not positive.
    pub fn blocks(&self) -> usize {
        let ratio = self.ratio.max(1e-4);
        (1.0 / (ratio * ratio)).round() as usize
    }

    /// The gain, leaving out any correction in its favour, since the search will have chased those.
    pub fn gain(&self) -> f64 {
        let ratio = self.ratio.min(self.plain_ratio).max(0.0);
        (LN_2 - LOSS) * ratio * ratio
    }
}

/// The ratio that promises this gain.
pub fn ratio_for(gain: f64) -> f64 {
    (gain / (LN_2 - LOSS)).sqrt()
}
