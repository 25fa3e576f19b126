//! The bound of `relaxation`, written as probes that the engine can evaluate on a device.
//!
//! A gluing cuts tails off distributions: both ends of each window, and the top of each half of the
//! glued user. With a price on the budget and a tangent for each user's loss, every such cutoff is
//! minimised alone, which is what a probe does. The paper's symmetric windows are bounded as free
//! ones, under the budget that their rounding leaves.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::code::Distribution;
use crate::engine::{Bound, End, Probe};
use crate::glue::task::{Rule, Task, loss_allowed};
use crate::glue::windows::cutoffs::{Deficit, loss, most_tail};
use crate::glue::windows::relaxation::Prices;

/// Far more than all the rounding of a bound, relative to the size of its terms.
const ROUNDING: f64 = 1e-11;

/// A half that lacks more of the words is bounded as if it lacked this much, to keep prices finite.
const MOST_LACKING: f64 = 0.999;

/// One end of one distribution.
struct Cutoff {
    user: usize,
    /// The polynomial, and this cutoff's place among the probes of one of its rows.
    poly: usize,
    place: usize,
    end: End,
    /// A cut costs `n * cost_a_block + stride * position`.
    cost_a_block: i64,
    stride: i64,
    /// Set for a half of the glued user.
    deficit: Option<Deficit>,
}

pub struct Cutoffs {
    cutoffs: Vec<Cutoff>,
    /// For each polynomial, the number of its cutoffs.
    probes_a_row: Vec<usize>,
    users: usize,
    /// The score of the all-ones word.
    total: i64,
    /// For symmetric windows: for each window, the least n at which its mean is an integer.
    periods: Option<Vec<usize>>,
}

/// The bound at one n, but for what the probes find.
pub struct Terms {
    pub n: usize,
    most_loss: f64,
    budget: i64,
    constant: f64,
    /// For each cutoff, its probe, and the factor with which the answer enters the bound.
    probes: Vec<(Probe, f64)>,
}

fn period_of_mean(block: &Distribution) -> usize {
    let size = BigInt::from(block.size());
    let period = &size / size.gcd(&block.score_sum());
    period.to_usize().unwrap_or(usize::MAX)
}

impl Cutoffs {
    /// `owners` gives the polynomial of each of the task's `distributions`.
    pub fn new(task: &Task, owners: &[usize]) -> Self {
        let blocks: Vec<&Distribution> = task.distributions().collect();
        let mut probes_a_row = vec![0; owners.iter().max().map_or(0, |last| last + 1)];
        let mut cutoffs = Vec::new();
        let mut add = |user: usize, distribution: usize, end: End, deficit| {
            let (poly, block) = (owners[distribution], blocks[distribution]);
            cutoffs.push(Cutoff {
                user,
                poly,
                place: probes_a_row[poly],
                end,
                cost_a_block: end.position(block.least),
                stride: block.stride,
                deficit,
            });
            probes_a_row[poly] += 1;
        };
        let users = task.profile.users.len();
        let windows = (0..users).filter(|&user| user != task.glued);
        for user in windows.clone() {
            add(user, user, End::Bottom, None);
            add(user, user, End::Top, None);
        }
        let [low, high] = Deficit::of_halves(task);
        add(task.glued, task.glued, End::Top, Some(low));
        add(task.glued, task.high_index(), End::Top, Some(high));
        let periods = windows.map(|user| period_of_mean(blocks[user]));
        Self {
            cutoffs,
            probes_a_row,
            users,
            total: task.profile.total,
            periods: (task.rule != Rule::Free).then(|| periods.collect()),
        }
    }

    /// What the costs of all cutoffs may add up to.
    fn budget(&self, n: usize) -> i64 {
        let free = self.total * n as i64 - 1;
        let Some(periods) = &self.periods else {
            return free;
        };
        // The middle is rounded down, and so is the width of a window whose mean is no integer.
        let rounded = periods.iter().filter(|&&period| !n.is_multiple_of(period));
        free - (self.total * n as i64).rem_euclid(2) - rounded.count() as i64
    }

    /// The bound on the loss at n under some prices, to be compared with what the gain `floor`
    /// allows. No coefficient of a polynomial's n-th power has a greater share than its peak.
    pub fn terms(&self, n: usize, floor: f64, prices: &Prices, peaks: &[f64]) -> Terms {
        let most_loss = loss_allowed(floor, n);
        let most_share = most_tail(most_loss);
        let budget = self.budget(n);
        // A unit of a symmetric window's width is two of a free one's.
        let price = prices.price() / if self.periods.is_some() { 2.0 } else { 1.0 };
        let mut constant = 0.0;
        for touch in (0..self.users).map(|user| prices.touch(user)) {
            constant += loss(touch) - touch / (1.0 - touch);
        }
        let mut fixed_costs = 0;
        let mut probes = Vec::with_capacity(self.cutoffs.len());
        for cutoff in &self.cutoffs {
            // The user loses the share `lost + weight * tail` here.
            let lacking = |deficit: Deficit| deficit.lacking(n).min(MOST_LACKING);
            let (lost, weight) = match cutoff.deficit.map(lacking) {
                Some(lacking) => (lacking / 2.0, (1.0 - lacking) / 2.0),
                None => (0.0, 1.0),
            };
            let mut cap = (most_share - lost) / weight * (1.0 + ROUNDING);
            if self.periods.is_some() && cutoff.deficit.is_some() {
                // The two symmetric halves differ by at most one coefficient.
                cap = cap.min(most_share + peaks[cutoff.poly] * (1.0 + ROUNDING.sqrt()));
            }
            let slope = 1.0 / (1.0 - prices.touch(cutoff.user));
            let probe = Probe {
                end: cutoff.end,
                price: price * cutoff.stride as f64 / (slope * weight),
                cap: cap.clamp(0.0, 2.0),
            };
            constant += slope * lost;
            fixed_costs += cutoff.cost_a_block * n as i64;
            probes.push((probe, slope * weight));
        }
        Terms {
            n,
            most_loss,
            budget: budget - fixed_costs,
            constant: constant - price * (budget - fixed_costs) as f64,
            probes,
        }
    }

    /// The probes of one polynomial's row.
    pub fn probes(&self, terms: &Terms, poly: usize) -> impl Iterator<Item = Probe> {
        let all = self.cutoffs.iter().zip(&terms.probes);
        all.filter(move |(cutoff, _)| cutoff.poly == poly)
            .map(|(_, (probe, _))| *probe)
    }

    /// Whether the bounds of one row, given for each polynomial, prove that its n cannot win.
    pub fn rules_out(&self, terms: &Terms, bounds: &[Vec<Option<Bound>>], row: usize) -> bool {
        let mut least_loss = terms.constant;
        let mut magnitude = 1.0 + terms.constant.abs();
        let mut least_cost = 0;
        for (cutoff, (_, factor)) in self.cutoffs.iter().zip(&terms.probes) {
            let number = row * self.probes_a_row[cutoff.poly] + cutoff.place;
            let Some(bound) = bounds[cutoff.poly][number] else {
                return false;
            };
            least_loss += factor * bound.least;
            magnitude += (factor * bound.least).abs();
            least_cost += cutoff.stride * bound.innermost;
        }
        least_cost > terms.budget || least_loss - ROUNDING * magnitude > terms.most_loss
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Profile;
    use crate::engine::{Backend, Engine, Shape};
    use crate::glue::windows::{optimum::least_gain, powers::Powers};

    fn random_distribution(rng: &mut fastrand::Rng, least: i64) -> Distribution {
        let (stride, levels) = (rng.i64(1..=3), rng.i64(1..=5));
        Distribution::new((0..6).map(|_| (least + stride * rng.i64(0..levels), 1u8)))
    }

    /// A task whose glued user is a little biased, under each rule and with unlike halves.
    fn random_task(rng: &mut fastrand::Rng) -> Task {
        let user = |least| random_distribution(rng, least);
        let users: Vec<Distribution> = [0, -2, 3].map(user).into();
        let [_, mean_of_two] = users[0].mean_bracket(2);
        let profile = Profile {
            dimension: 8,
            total: mean_of_two + rng.i64(1..4),
            users,
        };
        let kind = rng.u8(..3);
        let rule = if kind == 0 {
            Rule::Symmetric
        } else {
            Rule::Free
        };
        let mut task = Task::linear(vec![0; 8], profile, 0, rule);
        if kind == 2 {
            let low = task.profile.users[0].pairs();
            let larger = low.map(|(score, count)| (score, count * 100u8));
            let high = Distribution::new(larger.chain([(1, 1u8.into())]));
            let low = &mut task.profile.users[0];
            low.counts.iter_mut().for_each(|count| *count *= 100u8);
            task.mirrored_high = Some(high);
        }
        task
    }

    /// With the probes answered exactly, and with a floor just below or well above the true gain.
    #[test]
    fn the_bound_never_rules_out_a_gain_that_is_reached_and_mostly_one_that_is_not() {
        let engine = Engine::new(Backend::Cpu).unwrap();
        let mut rng = fastrand::Rng::with_seed(9);
        let (mut solved, mut ruled_out) = (0, 0);
        for _ in 0..600 {
            let (task, n) = (random_task(&mut rng), rng.usize(20..200));
            let mut powers = Powers::new(&task, Shape::COARSE);
            let Some(problem) = powers.solve_at(&engine, &task, n, 0.0) else {
                continue;
            };
            let cutoffs = Cutoffs::new(&task, &powers.owners);
            let peak = |shape: &Shape| shape.mass.iter().copied().fold(0.0, f64::max);
            let peaks: Vec<f64> = powers.powers.iter().map(peak).collect();
            let rules_out = |floor: f64| {
                let terms = cutoffs.terms(n, floor, &powers.prices, &peaks);
                let answers = |(poly, shape)| {
                    let probes = cutoffs.probes(&terms, poly);
                    probes.map(|probe| probe.solve(shape)).collect()
                };
                let bounds = Vec::from_iter(powers.powers.iter().enumerate().map(answers));
                cutoffs.rules_out(&terms, &bounds, 0)
            };
            let gain = least_gain(&problem);
            assert!(!rules_out(gain - 1e-12), "{task:?} at n = {n}");
            solved += 1;
            ruled_out += usize::from(rules_out(gain + 0.03 / n as f64));
        }
        assert!(
            solved > 200 && 4 * ruled_out > 3 * solved,
            "{ruled_out} of {solved}"
        );
    }
}
