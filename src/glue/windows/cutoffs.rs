//! The choices of each user at one n, in one form for every rule.
//!
//! A user has two *cutoffs*: the two ends of its window, or the thresholds of its two halves. A
//! cutoff has a row of *positions*. Each costs more of the budget than the one before, and cuts off
//! fewer words. Under the paper's rule, g moves both ends at once. It is then the first cutoff, and
//! the second stands still.

use std::ops::{Range, RangeInclusive};

use num_integer::Integer;

use super::tails::{TailError, Tails};
use crate::code::Distribution;
use crate::engine::{FloatPoly, ratio};
use crate::glue::task::{Rule, Setting, Task, loss, most_tail};

/// A factor that rounds down, by more than the error of `Deficit::lacking`.
const DOWNWARDS: f64 = 1.0 - 16.0 * f64::EPSILON;

#[derive(Clone, PartialEq)]
pub struct Cutoff {
    /// The cost of the first position.
    pub cost: i64,
    /// For each position, a lower bound on the share of the user's words that is cut off.
    pub tails: Vec<f64>,
    /// The last position stands for all later ones too, whose tails are too small to tell apart.
    open_ended: bool,
}

/// The two cutoffs of one user.
pub struct UserCutoffs {
    pub cutoffs: [Cutoff; 2],
    /// What each further position of either cutoff costs.
    pub step: i64,
    kind: Kind,
    error: TailError,
}

/// The kind of `Setting` that a user's cutoffs stand for.
#[derive(Clone, Copy)]
enum Kind {
    Window,
    Halves,
    AroundMean,
    ShortOfMiddle,
}

/// A range of positions for each of a user's two cutoffs.
pub type Positions = [Range<usize>; 2];

/// The cutoffs of every user, without the positions that lose more than `most_loss` on their own.
/// `None` if that leaves some cutoff without a position.
///
/// `powers` are the n-th powers of the task's `distributions`.
pub fn of_task(
    task: &Task,
    n: usize,
    powers: &[&FloatPoly],
    most_loss: f64,
) -> Option<Vec<UserCutoffs>> {
    let most_tail = most_tail(most_loss);
    let fixed = task.fixed_settings();
    let mut users = Vec::with_capacity(task.users());
    for (user, block) in task.profile.users.iter().enumerate() {
        let tails = Tails::new(powers[user], powers.len());
        let fixed_cost = fixed.as_ref().map(|settings| settings[user].cost());
        let is_glued = user == task.glued;
        let cutoffs = match task.rule {
            Rule::Free if !is_glued => UserCutoffs::window(block, n, &tails),
            Rule::Free if task.is_linear() => UserCutoffs::like_halves(block, n, &tails),
            Rule::Free => {
                let high = Tails::beside(&tails, powers[task.high_index()], powers.len());
                UserCutoffs::unlike_halves(task, n, &tails, &high)
            }
            _ if is_glued => UserCutoffs::short_of_middle(task, n, &tails, fixed_cost),
            _ => UserCutoffs::around_mean(block, n, &tails, fixed_cost),
        };
        users.push(cutoffs.without_tails_above(most_tail)?);
    }
    Some(users)
}

impl UserCutoffs {
    /// The two ends of any window.
    pub fn window(block: &Distribution, n: usize, tails: &Tails) -> Self {
        Self {
            cutoffs: [
                Cutoff::least_score(block, n, tails),
                Cutoff::greatest_score(block, n, tails),
            ],
            step: block.stride,
            kind: Kind::Window,
            error: tails.error,
        }
    }

    /// Any two thresholds, where the high code is the complement under a linear score.
    pub fn like_halves(block: &Distribution, n: usize, tails: &Tails) -> Self {
        let half = Cutoff::half(block, n, tails, block.stride, 0.0);
        Self {
            cutoffs: [half.clone(), half],
            step: block.stride,
            kind: Kind::Halves,
            error: tails.error,
        }
    }

    /// Any two thresholds, for halves that may differ in size and in stride.
    fn unlike_halves(task: &Task, n: usize, low_tails: &Tails, high_tails: &Tails) -> Self {
        let [low, high] = task.halves_of_glued();
        let varying = [low, high].into_iter().filter(|block| block.degree() > 0);
        let step = varying.fold(0, |gcd, block| block.stride.gcd(&gcd)).max(1);
        let [low_deficit, high_deficit] = Deficit::of_halves(task);
        Self {
            cutoffs: [
                Cutoff::half(low, n, low_tails, step, low_deficit.lacking(n)),
                Cutoff::half(high, n, high_tails, step, high_deficit.lacking(n)),
            ],
            step,
            kind: Kind::Halves,
            error: high_tails.error,
        }
    }

    /// The paper's window: of the g that is fixed, or of every g until it holds all scores.
    fn around_mean(block: &Distribution, n: usize, tails: &Tails, fixed: Option<i64>) -> Self {
        let [mean_floor, mean_ceiling] = block.mean_bracket(n);
        let down_to_least = mean_ceiling - block.score(n, tails.first);
        let up_to_greatest = block.score(n, tails.last()) - mean_floor;
        let all_g = match fixed {
            Some(g) => g..=g,
            None => 0..=down_to_least.max(up_to_greatest),
        };
        let tail = |g: i64| {
            let below = tails.below_cut(cut_below(block, n, mean_ceiling - g));
            below + tails.above_cut(cut_below(block, n, mean_floor + g + 1))
        };
        let is_trimmed = tails.first > 0 || tails.last() < n * block.degree();
        let mut cutoff = Cutoff::of_costs(all_g, tail);
        cutoff.open_ended = fixed.is_none() && is_trimmed;
        Self::of_one_cutoff(cutoff, Kind::AroundMean, tails.error)
    }

    /// The paper's thresholds, whose cost is -g: that which is fixed, or all that keep a word.
    fn short_of_middle(task: &Task, n: usize, tails: &Tails, fixed: Option<i64>) -> Self {
        let block = &task.profile.users[task.glued];
        let middle = task.middle(n);
        let costs = match fixed {
            Some(cost) => cost..=cost,
            None => (block.score(n, tails.first) - middle).min(0)..=0,
        };
        let share_above = |score: i64| tails.above_cut(cut_below(block, n, score + 1));
        let tail = |cost: i64| (share_above(middle + cost - 1) + share_above(middle + cost)) / 2.0;
        let cutoff = Cutoff::of_costs(costs, tail);
        Self::of_one_cutoff(cutoff, Kind::ShortOfMiddle, tails.error)
    }

    fn of_one_cutoff(cutoff: Cutoff, kind: Kind, error: TailError) -> Self {
        let standing_still = Cutoff::of_costs(0..=0, |_| 0.0);
        Self {
            cutoffs: [cutoff, standing_still],
            step: 1,
            kind,
            error,
        }
    }

    /// Drops the positions that cut off more than a share. `None` if a cutoff has no others.
    fn without_tails_above(mut self, most_tail: f64) -> Option<Self> {
        for cutoff in &mut self.cutoffs {
            let dropped = cutoff.tails.iter().position(|&tail| tail <= most_tail)?;
            cutoff.tails.drain(..dropped);
            cutoff.cost += self.step * dropped as i64;
        }
        Some(self)
    }

    /// The same user with only some positions of its cutoffs.
    pub fn restricted(&self, positions: &Positions) -> Self {
        let restrict = |cutoff: &Cutoff, range: &Range<usize>| Cutoff {
            cost: cutoff.cost + self.step * range.start as i64,
            tails: cutoff.tails[range.clone()].into(),
            open_ended: cutoff.open_ended && range.end == cutoff.tails.len(),
        };
        Self {
            cutoffs: [0, 1].map(|side| restrict(&self.cutoffs[side], &positions[side])),
            ..*self
        }
    }

    pub fn all_positions(&self) -> Positions {
        self.cutoffs.each_ref().map(|cutoff| 0..cutoff.tails.len())
    }

    /// What the user keeps with its cutoffs at two positions.
    pub fn setting(&self, at: [usize; 2]) -> Setting {
        let cost = |side: usize| self.cutoffs[side].cost + self.step * at[side] as i64;
        match self.kind {
            Kind::Window => Setting::Window {
                lo: -cost(0),
                hi: cost(1),
            },
            Kind::Halves => Setting::Halves {
                low_max: cost(0),
                mirrored_max: cost(1),
            },
            Kind::AroundMean => Setting::AroundMean { g: cost(0) },
            Kind::ShortOfMiddle => Setting::ShortOfMiddle { g: -cost(0) },
        }
    }

    /// A lower bound on the loss with the cutoffs at two positions.
    pub fn least_loss(&self, at: [usize; 2]) -> f64 {
        loss(self.cutoffs[0].tails[at[0]] + self.cutoffs[1].tails[at[1]])
    }

    /// An upper bound on the loss, from the sum of the cutoffs' lower bounds on their tails.
    pub fn most_loss(&self, tail: f64) -> f64 {
        loss(self.error.most(tail))
    }

    /// Whether one of two positions stands for many, which the floats cannot tell apart.
    pub fn is_at_open_end(&self, at: [usize; 2]) -> bool {
        let mut cutoffs = self.cutoffs.iter().zip(at);
        cutoffs.any(|(cutoff, position)| cutoff.open_ended && position + 1 == cutoff.tails.len())
    }
}

impl Cutoff {
    /// A position for each cost, with the tail that it leaves.
    fn of_costs(costs: RangeInclusive<i64>, tail: impl Fn(i64) -> f64) -> Self {
        Self {
            cost: *costs.start(),
            tails: costs.map(tail).collect(),
            open_ended: false,
        }
    }

    /// The greatest score that is kept, which is also the cost.
    fn greatest_score(block: &Distribution, n: usize, tails: &Tails) -> Self {
        Self {
            cost: block.score(n, tails.first),
            tails: tails.above[1..].into(),
            open_ended: tails.last() < n * block.degree(),
        }
    }

    /// The least score that is kept, whose negative is the cost.
    fn least_score(block: &Distribution, n: usize, tails: &Tails) -> Self {
        let below = &tails.below[..tails.below.len() - 1];
        Self {
            cost: -block.score(n, tails.last()),
            tails: below.iter().rev().copied().collect(),
            open_ended: tails.first > 0,
        }
    }

    /// The threshold of one half, which lacks a share of the larger half's words from the start.
    ///
    /// `step` divides the half's stride. Positions between two of its scores keep what the lesser does.
    fn half(block: &Distribution, n: usize, tails: &Tails, step: i64, lacking: f64) -> Self {
        let mut cutoff = Self::greatest_score(block, n, tails);
        for tail in &mut cutoff.tails {
            *tail = (lacking + (1.0 - lacking) * *tail) / 2.0;
        }
        if block.degree() > 0 && block.stride > step {
            let repeats = (block.stride / step) as usize;
            let positions = 0..(cutoff.tails.len() - 1) * repeats + 1;
            cutoff.tails = positions.map(|at| cutoff.tails[at / repeats]).collect();
        }
        cutoff
    }
}

/// The same as `Distribution::cut`, in the cheaper arithmetic that suffices here.
fn cut_below(block: &Distribution, n: usize, score: i64) -> usize {
    let above_least = score - block.score(n, 0);
    ((above_least + block.stride - 1).max(0) / block.stride) as usize
}

/// How much smaller one of the glued user's two codes is than the larger: the logarithm of the ratio.
#[derive(Clone, Copy)]
pub struct Deficit(f64);

impl Deficit {
    /// That of the low code and that of the high code.
    pub fn of_halves(task: &Task) -> [Self; 2] {
        let sizes = task.halves_of_glued().map(Distribution::size);
        let larger = std::cmp::max(&sizes[0], &sizes[1]);
        let of_size = |size| Self(ratio(&(larger - size), size).ln_1p());
        sizes.each_ref().map(of_size)
    }

    /// 1 - (size / larger)^n, in a form that keeps its relative accuracy, and rounded down.
    pub fn lacking(self, n: usize) -> f64 {
        -(-(n as f64) * self.0).exp_m1() * DOWNWARDS
    }
}
