//! The normal approximation of a task. It guides searches, and no certificate rests on it.
//!
//! A window of z deviations on each side costs 2 z σ sqrt(n) of a budget that grows like twice the
//! bias times n. Each user on a lattice gets one stride of that back, which matters at small n.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::engine::{Shape, ratio};
use crate::glue::task::Task;

pub struct Normal {
    bias: f64,
    /// The sum of the strides of the users that vary.
    strides: i64,
    varying: Vec<Spread>,
}

struct Spread {
    deviation: f64,
    glued: bool,
    /// What its z squared exceeds the widest window's by. With these offsets, one more unit of width
    /// saves the same loss for every user.
    offset: f64,
}

impl Normal {
    /// The bias is positive.
    pub fn new(glued: usize, bias: f64, deviations: &[f64], strides: i64) -> Self {
        let widest = deviations.iter().copied().fold(0.0, f64::max);
        let user = |(index, &deviation): (usize, &f64)| {
            let offset =
                2.0 * (widest / deviation).ln() - if index == glued { 2.0 * LN_2 } else { 0.0 };
            (deviation > 0.0).then_some(Spread {
                deviation,
                glued: index == glued,
                offset,
            })
        };
        Self {
            bias,
            strides,
            varying: deviations.iter().enumerate().filter_map(user).collect(),
        }
    }

    /// `None` unless the task is linear and biased.
    pub fn of(task: &Task) -> Option<Self> {
        let (users, (twice_bias, size)) = (&task.profile.users, task.profile.bias(task.glued));
        let deviation = |user: &crate::code::Distribution| {
            user.stride as f64 * Shape::new(&user.counts, Shape::COARSE).moments().1.sqrt()
        };
        let strides = users
            .iter()
            .filter(|user| user.degree() > 0)
            .map(|user| user.stride)
            .sum();
        let bias = ratio(twice_bias.magnitude(), size.magnitude()) / 2.0;
        (task.is_linear() && task.is_biased()).then(|| {
            Self::new(
                task.glued,
                bias,
                &Vec::from_iter(users.iter().map(deviation)),
                strides,
            )
        })
    }

    /// With `z` deviations in the widest window: the least n, and the logarithm of what the volume grows by.
    fn at(&self, z: f64) -> (f64, f64) {
        let (mut cost, mut kept) = (0.0, 2.0);
        for user in &self.varying {
            let z = (z * z + user.offset).max(0.0).sqrt();
            cost += 2.0 * z * user.deviation;
            kept *= 1.0 - libm::erfc(z * FRAC_1_SQRT_2) * if user.glued { 0.5 } else { 1.0 };
        }
        let (growth, refund) = (2.0 * self.bias, self.strides as f64 - 1.0);
        let root = (cost + (cost * cost - 4.0 * growth * refund).max(0.0).sqrt()) / (2.0 * growth);
        ((root * root).max(1.0), kept.ln())
    }

    /// The best gain over all n.
    pub fn gain(&self) -> f64 {
        let points = [1.3, 1.55, 1.8, 2.05, 2.3, 2.6, 3.0, 3.6].map(|z| self.at(z));
        points
            .into_iter()
            .map(|(n, gained)| gained / n)
            .fold(0.0, f64::max)
    }

    /// The least n with any gain.
    pub fn first_gain(&self) -> f64 {
        let points = (1..100).map(|step| self.at(0.05 * f64::from(step)));
        points
            .filter(|&(_, gained)| gained > 0.0)
            .map(|(n, _)| n)
            .fold(f64::INFINITY, f64::min)
    }
}
