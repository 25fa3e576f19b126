//! The choices of one task at one n, in a uniform shape.
//!
//! Every user has two knobs. Turning one up costs some of the budget and loses fewer words. A user
//! that loses a share t of its words adds -ln(1 - t) to the loss.

use std::ops::Range;

use num_integer::Integer;

use crate::code::Distribution;
use crate::engine::{Shape, ratio};
use crate::glue::task::{Rule, Setting, Task};

#[derive(Clone, PartialEq)]
pub struct Cutoff {
    /// The cost of the first position.
    pub cost: i64,
    /// For each position, a lower bound on the share of words that this knob loses.
    pub tails: Vec<f64>,
    /// The last position stands for all later ones too, whose tails are too small to tell apart.
    pub open_ended: bool,
}

pub struct UserCutoffs {
    pub knobs: [Cutoff; 2],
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

impl UserCutoffs {
    /// The same user with only some positions of its knobs.
    pub fn restricted(&self, ranges: &Positions) -> Self {
        let knob = |side: usize| {
            let (
                Cutoff {
                    cost,
                    tails,
                    open_ended,
                },
                range,
            ) = (&self.knobs[side], ranges[side].clone());
            Cutoff {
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

    /// The index of the last coefficient that the shape holds.
    fn last(&self) -> usize {
        self.first + self.below.len() - 2
    }

    fn at(&self, side: &[f64], cut: usize) -> f64 {
        side[cut.saturating_sub(self.first).min(side.len() - 1)]
    }
}

/// The knobs of every user, without the positions that lose more than `most_loss` on their own.
/// `None` if that leaves some knob without a position.
///
/// `shapes` are the n-th powers of the task's `distributions`.
pub fn users(task: &Task, n: usize, shapes: &[&Shape], most_loss: f64) -> Option<Vec<UserCutoffs>> {
    let cap = most_tail(most_loss);
    let fixed = task.fixed_settings();
    // The margin also covers the rounding of sums of losses, and of the halves' sizes.
    let error_of = |shape: &Shape| {
        shape.relative + (shape.mass.len() + 8 * shapes.len() + 64) as f64 * f64::EPSILON
    };
    let mut users = Vec::with_capacity(task.profile.users.len());
    for (index, block) in task.profile.users.iter().enumerate() {
        let shape = shapes[index];
        let (mut relative, mut absolute) = (error_of(shape), shape.absolute);
        let tails = Tails::new(shape, relative);
        let (mut knobs, step) = if task.rule != Rule::Free {
            let cost = fixed.as_ref().map(|settings| settings[index][0]);
            (symmetric(task, n, index, &tails, cost), 1)
        } else if index != task.glued {
            (window(block, n, &tails), block.stride)
        } else if task.is_linear() {
            let half = half(block, n, &tails, block.stride, 0.0);
            ([half.clone(), half], block.stride)
        } else {
            let high = shapes[task.high_index()];
            relative = relative.max(error_of(high));
            absolute = absolute.max(high.absolute);
            unlike_halves(task, n, [&tails, &Tails::new(high, relative)])
        };
        for knob in &mut knobs {
            let hopeless = knob.tails.iter().position(|&tail| tail <= cap)?;
            knob.tails.drain(..hopeless);
            knob.cost += step * hopeless as i64;
        }
        users.push(UserCutoffs {
            knobs,
            step,
            relative,
            absolute,
        });
    }
    Some(users)
}

/// The knob of a greatest score.
fn upper_end(block: &Distribution, n: usize, tails: &Tails) -> Cutoff {
    Cutoff {
        cost: block.score(n, tails.first),
        tails: tails.above[1..].into(),
        open_ended: tails.last() < n * block.degree(),
    }
}

/// The knobs of the two ends of a window.
fn window(block: &Distribution, n: usize, tails: &Tails) -> [Cutoff; 2] {
    let below = &tails.below[..tails.below.len() - 1];
    let lower = Cutoff {
        cost: -block.score(n, tails.last()),
        tails: below.iter().rev().copied().collect(),
        open_ended: tails.first > 0,
    };
    [lower, upper_end(block, n, tails)]
}

/// The knob of one half, which lacks the share `lacking` of the larger half's words from the start.
///
/// `step` divides the half's stride. Positions between two of its scores keep what the lesser does.
fn half(block: &Distribution, n: usize, tails: &Tails, step: i64, lacking: f64) -> Cutoff {
    let mut knob = upper_end(block, n, tails);
    for tail in &mut knob.tails {
        *tail = (lacking + (1.0 - lacking) * *tail) / 2.0;
    }
    if block.degree() > 0 && block.stride > step {
        let repeats = (block.stride / step) as usize;
        let positions = (knob.tails.len() - 1) * repeats + 1;
        knob.tails = (0..positions).map(|at| knob.tails[at / repeats]).collect();
    }
    knob
}

/// The knobs of halves that may differ in size and in stride, and their common step.
fn unlike_halves(task: &Task, n: usize, tails: [&Tails; 2]) -> ([Cutoff; 2], i64) {
    let blocks = task.halves_of_glued();
    let varying = blocks.iter().filter(|block| block.degree() > 0);
    let step = varying.fold(0, |gcd, block| block.stride.gcd(&gcd)).max(1);
    let deficits = Deficit::of_halves(task);
    let knobs = [0, 1].map(|side| {
        let lacking = deficits[side].lacking(n);
        half(blocks[side], n, tails[side], step, lacking)
    });
    (knobs, step)
}

/// How much smaller one of the glued user's two codes is than the larger: the logarithm of the ratio.
#[derive(Clone, Copy)]
pub struct Deficit(f64);

impl Deficit {
    pub fn of_halves(task: &Task) -> [Self; 2] {
        let sizes = task.halves_of_glued().map(Distribution::size);
        let larger = std::cmp::max(&sizes[0], &sizes[1]);
        let of_size = |size| Self(ratio(&(larger - size), size).ln_1p());
        sizes.each_ref().map(of_size)
    }

    /// 1 - (size / larger)^n, in a form that keeps its relative accuracy, and rounded down.
    pub fn lacking(self, n: usize) -> f64 {
        -(-(n as f64) * self.0).exp_m1() * (1.0 - 16.0 * f64::EPSILON)
    }
}

fn symmetric(task: &Task, n: usize, user: usize, tails: &Tails, fixed: Option<i64>) -> [Cutoff; 2] {
    let block = &task.profile.users[user];
    let last = tails.last();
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
        Cutoff {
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
        Cutoff {
            cost: *costs.start(),
            tails: costs
                .map(|g| below(ceiling - g) + above(floor + g))
                .collect(),
            open_ended,
        }
    };
    [
        knob,
        Cutoff {
            cost: 0,
            tails: vec![0.0],
            open_ended: false,
        },
    ]
}
