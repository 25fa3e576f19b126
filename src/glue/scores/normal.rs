//! The normal approximation of a task. It guides searches, and no certificate rests on it.
//!
//! A window of z deviations on each side costs 2 z σ sqrt(n) of a budget that grows like twice the
//! bias times n. A window that holds k possible scores is only k - 1 strides wide. So each user that
//! varies gets one stride back, which matters at small n.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::glue::cost::variance_of_index;
use crate::glue::task::{Task, approximate, twice_bias};

/// The z of the widest window at which the gain is estimated. The best z lies among them, and the
/// gain is flat there. They are few because every candidate score is estimated.
const Z_FOR_THE_GAIN: [f64; 8] = [1.3, 1.55, 1.8, 2.05, 2.3, 2.6, 3.0, 3.6];
/// The first gain is looked for at multiples of this z.
const Z_STEP: f64 = 0.05;
/// So many steps reach five deviations, past which a window loses next to nothing.
const Z_STEPS: u32 = 100;

pub struct Normal {
    bias: f64,
    /// The sum of the strides of the users that vary.
    strides: i64,
    varying: Vec<VaryingUser>,
}

/// A user whose words do not all have one score.
struct VaryingUser {
    deviation: f64,
    is_glued: bool,
    /// What its z squared exceeds the widest window's by. With these offsets, one more unit of width
    /// saves the same loss for every user.
    offset: f64,
}

/// A gluing, as the approximation sees it.
struct NormalGluing {
    /// The least n whose budget pays for its windows.
    n: f64,
    /// The logarithm of the factor by which it multiplies the volume.
    growth: f64,
}

/// The least n at which one of the tasks is expected to gain. It is infinite if none has a bias.
pub fn first_gain(tasks: &[Task]) -> f64 {
    let approximations = tasks.iter().filter_map(Normal::of);
    let firsts = approximations.map(|normal| normal.first_gain());
    firsts.fold(f64::INFINITY, f64::min)
}

impl Normal {
    /// The bias is positive.
    pub fn new(glued: usize, bias: f64, deviations: &[f64], strides: i64) -> Self {
        let widest = deviations.iter().copied().fold(0.0, f64::max);
        let mut varying = Vec::with_capacity(deviations.len());
        for (user, &deviation) in deviations.iter().enumerate() {
            if deviation > 0.0 {
                let is_glued = user == glued;
                let mut offset = 2.0 * (widest / deviation).ln();
                if is_glued {
                    // Each half has only half of the glued user's words to lose.
                    offset -= 2.0 * LN_2;
                }
                varying.push(VaryingUser {
                    deviation,
                    is_glued,
                    offset,
                });
            }
        }
        Self {
            bias,
            strides,
            varying,
        }
    }

    /// `None` unless the task is linear and biased.
    fn of(task: &Task) -> Option<Self> {
        if !task.is_linear() || !task.is_biased() {
            return None;
        }
        let mut deviations = Vec::new();
        let mut strides = 0;
        for user in &task.profile.users {
            deviations.push(user.stride as f64 * variance_of_index(user).sqrt());
            if user.degree() > 0 {
                strides += user.stride;
            }
        }
        let bias = approximate(&twice_bias(&task.profile, task.glued)) / 2.0;
        Some(Self::new(task.glued, bias, &deviations, strides))
    }

    /// The best gain over all n.
    pub fn gain(&self) -> f64 {
        let estimates = Z_FOR_THE_GAIN.map(|z| self.at(z));
        let gains = estimates.map(|estimate| estimate.growth / estimate.n);
        gains.into_iter().fold(0.0, f64::max)
    }

    /// The least n with any gain.
    fn first_gain(&self) -> f64 {
        let mut first = f64::INFINITY;
        for step in 1..Z_STEPS {
            let estimate = self.at(Z_STEP * f64::from(step));
            if estimate.growth > 0.0 {
                first = first.min(estimate.n);
            }
        }
        first
    }

    /// The gluing whose widest window has `z` deviations on each side.
    fn at(&self, z: f64) -> NormalGluing {
        // The cost is this times sqrt(n).
        let mut cost = 0.0;
        let mut factor = 2.0;
        for user in &self.varying {
            let z = (z * z + user.offset).max(0.0).sqrt();
            cost += 2.0 * z * user.deviation;
            let both_tails = libm::erfc(z * FRAC_1_SQRT_2);
            let lost = if user.is_glued {
                both_tails / 2.0
            } else {
                both_tails
            };
            factor *= 1.0 - lost;
        }
        // The budget is `slope * n + refund`. Setting it equal to the cost gives a quadratic in sqrt(n).
        let slope = 2.0 * self.bias;
        let refund = self.strides as f64 - 1.0;
        let discriminant = (cost * cost - 4.0 * slope * refund).max(0.0);
        let root = (cost + discriminant.sqrt()) / (2.0 * slope);
        NormalGluing {
            n: (root * root).max(1.0),
            growth: factor.ln(),
        }
    }
}
