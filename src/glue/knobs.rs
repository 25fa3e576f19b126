//! The choices of one task at one n, in a uniform shape.
//!
//! Every user has two knobs. Turning one up costs some of the budget and loses fewer words. A user
//! that loses a share t of its words adds -ln(1 - t) to the loss.

use std::ops::Range;

use super::task::{Rule, Setting, Task};
use crate::engine::Shape;

#[derive(Clone)]
pub struct Knob {
    /// The cost of the first position.
    pub cost: i64,
    /// For each position, a lower bound on the share of words that this knob loses.
    pub tails: Vec<f64>,
    /// The last position stands for all later ones too, whose tails are too small to tell apart.
    pub open_ended: bool,
}

pub struct User {
    pub knobs: [Knob; 2],
    /// What each further position of either knob costs.
    pub step: i64,
    relative: f64,
    absolute: f64,
}

/// Some positions of each of a user's knobs.
pub type Positions = [Range<usize>; 2];

/// The inverse of `loss`, rounded up.
pub fn most_tail(loss: f64) -> f64 {
    -(-loss).exp_m1() * (1.0 + 1e-12)
}

pub fn loss(tail: f64) -> f64 {
    if tail < 1.0 {
        -(-tail).ln_1p()
    } else {
        f64::INFINITY
    }
}

impl User {
    /// The same user with only some positions of its knobs.
    pub fn restricted(&self, ranges: &Positions) -> Self {
        let knob = |side: usize| {
            let (
                Knob {
                    cost,
                    tails,
                    open_ended,
                },
                range,
            ) = (&self.knobs[side], ranges[side].clone());
            Knob {
                cost: cost + self.step * range.start as i64,
                open_ended: *open_ended && range.end == tails.len(),
                tails: tails[range].into(),
            }
        };
        Self {
            knobs: [knob(0), knob(1)],
            ..*self
        }
    }

    pub fn setting(&self, positions: [usize; 2]) -> Setting {
        [0, 1].map(|side| self.knobs[side].cost + self.step * positions[side] as i64)
    }

    /// An upper bound on the loss, from the sum of the knobs' lower bounds.
    pub fn most_loss(&self, tail: f64) -> f64 {
        loss((tail * (1.0 + self.relative) + 4.0 * self.absolute) / (1.0 - self.relative).max(0.0))
    }
}

/// Lower bounds on the mass on either side of each cut.
struct Tails {
    first: usize,
    below: Vec<f64>,
    above: Vec<f64>,
}

impl Tails {
    fn new(shape: &Shape, relative: f64) -> Self {
        let (shrink, length) = (1.0 / (1.0 + relative), shape.mass.len());
        let (mut below, mut above) = (vec![0.0; length + 1], vec![0.0; length + 1]);
        // Each tail is summed from its small end, so that it keeps its relative accuracy.
        let (mut low, mut high) = (0.0, 0.0);
        for k in 0..length {
            (low, high) = (low + shape.mass[k], high + shape.mass[length - 1 - k]);
            below[k + 1] = ((low - shape.absolute) * shrink).max(0.0);
            above[length - 1 - k] = ((high - shape.absolute) * shrink).max(0.0);
        }
        Self {
            first: shape.first,
            below,
            above,
        }
    }

    fn at(&self, side: &[f64], cut: usize) -> f64 {
        side[cut.saturating_sub(self.first).min(side.len() - 1)]
    }
}

/// The knobs of every user, without the positions that lose more than `most_loss` on their own.
/// `None` if that leaves some knob without a position.
pub fn users(task: &Task, n: usize, shapes: &[&Shape], most_loss: f64) -> Option<Vec<User>> {
    let (cap, fixed) = (most_tail(most_loss), task.fixed_settings());
    let user = |(index, shape): (usize, &&Shape)| {
        // The margin also covers the rounding of sums of losses.
        let relative =
            shape.relative + (shape.mass.len() + 8 * shapes.len() + 64) as f64 * f64::EPSILON;
        let tails = Tails::new(shape, relative);
        let (mut knobs, step) = match task.rule {
            Rule::Free => (
                free(task, n, index, &tails),
                task.profile.users[index].stride,
            ),
            _ => (
                symmetric(
                    task,
                    n,
                    index,
                    &tails,
                    fixed.as_ref().map(|settings| settings[index][0]),
                ),
                1,
            ),
        };
        for knob in &mut knobs {
            let hopeless = knob.tails.iter().position(|&tail| tail <= cap)?;
            knob.tails.drain(..hopeless);
            knob.cost += step * hopeless as i64;
        }
        Some(User {
            knobs,
            step,
            relative,
            absolute: shape.absolute,
        })
    };
    shapes.iter().enumerate().map(user).collect()
}

fn free(task: &Task, n: usize, user: usize, tails: &Tails) -> [Knob; 2] {
    let (block, length) = (&task.profile.users[user], tails.below.len() - 1);
    let last = tails.first + length - 1;
    let mut upper = Knob {
        cost: block.score(n, tails.first),
        tails: tails.above[1..].into(),
        open_ended: last < n * block.degree(),
    };
    if user == task.glued {
        upper.tails.iter_mut().for_each(|tail| *tail /= 2.0);
        return [upper.clone(), upper];
    }
    let lower = Knob {
        cost: -block.score(n, last),
        tails: tails.below[..length].iter().rev().copied().collect(),
        open_ended: tails.first > 0,
    };
    [lower, upper]
}

fn symmetric(task: &Task, n: usize, user: usize, tails: &Tails, fixed: Option<i64>) -> [Knob; 2] {
    let block = &task.profile.users[user];
    let last = tails.first + tails.below.len() - 2;
    let (least, most) = (block.score(n, tails.first), block.score(n, last));
    // The same as `Distribution::cut`, in the cheaper arithmetic that suffices here.
    let cut = |score: i64| {
        ((score - block.score(n, 0) + block.stride - 1).max(0) / block.stride) as usize
    };
    let (below, above) = (
        |score| tails.at(&tails.below, cut(score)),
        |score: i64| tails.at(&tails.above, cut(score + 1)),
    );
    let knob = if user == task.glued {
        let [_, middle] = task.halves(n, [0, 0]);
        let costs = fixed.map_or((least - middle).min(0)..=0, |cost| cost..=cost);
        Knob {
            cost: *costs.start(),
            tails: costs
                .map(|cost| (above(middle + cost - 1) + above(middle + cost)) / 2.0)
                .collect(),
            open_ended: false,
        }
    } else {
        let [floor, ceiling] = block.mean_bracket(n);
        let costs = fixed.map_or(0..=(ceiling - least).max(most - floor), |cost| cost..=cost);
        let open_ended = fixed.is_none() && (tails.first > 0 || last < n * block.degree());
        Knob {
            cost: *costs.start(),
            tails: costs
                .map(|g| below(ceiling - g) + above(floor + g))
                .collect(),
            open_ended,
        }
    };
    [
        knob,
        Knob {
            cost: 0,
            tails: vec![0.0],
            open_ended: false,
        },
    ]
}
