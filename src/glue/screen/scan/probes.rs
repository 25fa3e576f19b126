//! The relaxation's bound on the loss, written as probes that the engine can evaluate on a device.
//!
//! With a price on the budget and a tangent for each user's loss, each cutoff is put alone where its
//! charge is least. A *probe* asks for that least charge, at one end of one power. The paper's
//! symmetric windows are bounded as free ones, under the budget that their rounding leaves.

use num_traits::ToPrimitive;

use crate::code::Distribution;
use crate::engine::{FloatPoly, TailBound, TailProbe, TailSide};
use crate::glue::task::{BigRatio, Rule, Task, loss_allowed, most_tail};
use crate::glue::windows::{Deficit, Prices, ROUNDING};

/// A half that lacks more of the words is bounded as if it lacked this much, to keep prices finite.
const MOST_LACKING: f64 = 0.999;
/// A cap on a tail that forbids no position, whatever the rounding.
const NO_CAP: f64 = 2.0;

/// The cutoffs of a task, each tied to the polynomial whose powers it cuts.
pub struct ProbedCutoffs {
    cutoffs: Vec<ProbedCutoff>,
    /// For each polynomial, the number of its cutoffs.
    probes_a_row: Vec<usize>,
    /// The score of the all-ones word.
    total: i64,
    /// Set for symmetric windows: for each window, the least n at which its mean is an integer.
    periods: Option<Vec<usize>>,
}

/// One end of a window, or the threshold of one half.
struct ProbedCutoff {
    user: usize,
    poly: usize,
    /// Its place among the probes of one power of that polynomial.
    place: usize,
    side: TailSide,
    /// A cut costs `n * cost_a_block + stride * position`.
    cost_a_block: i64,
    stride: i64,
    /// Set for a half of the glued user.
    deficit: Option<Deficit>,
}

/// The lower bound on the loss at one n, but for what the probes find.
pub struct LossBound {
    pub n: usize,
    /// The loss above which this n cannot win.
    most_loss: f64,
    /// What the positions may cost, beyond what position 0 of each cutoff does.
    spare: i64,
    /// The part of the bound that no probe changes.
    constant: f64,
    /// One for each cutoff.
    probes: Vec<WeightedProbe>,
}

struct WeightedProbe {
    probe: TailProbe,
    /// The factor with which the answer enters the bound.
    weight: f64,
}

/// The greatest share of any coefficient.
pub fn peak(power: &FloatPoly) -> f64 {
    power.mass.iter().copied().fold(0.0, f64::max)
}

fn period_of_mean(block: &Distribution) -> usize {
    let mean = BigRatio::new(block.score_sum(), block.size().into());
    mean.denom().to_usize().unwrap_or(usize::MAX)
}

impl ProbedCutoffs {
    /// `poly_of` gives the polynomial of each of the task's `distributions`.
    pub fn new(task: &Task, poly_of: &[usize]) -> Self {
        let blocks: Vec<&Distribution> = task.distributions().collect();
        let polys = poly_of.iter().max().map_or(0, |last| last + 1);
        let mut probes_a_row = vec![0; polys];
        let mut cutoffs = Vec::new();
        let mut add = |user: usize, distribution: usize, side: TailSide, deficit| {
            let poly = poly_of[distribution];
            let block = blocks[distribution];
            cutoffs.push(ProbedCutoff {
                user,
                poly,
                place: probes_a_row[poly],
                side,
                cost_a_block: side.position(block.least),
                stride: block.stride,
                deficit,
            });
            probes_a_row[poly] += 1;
        };
        for user in task.window_users() {
            add(user, user, TailSide::Bottom, None);
            add(user, user, TailSide::Top, None);
        }
        let [low, high] = Deficit::of_halves(task);
        add(task.glued, task.glued, TailSide::Top, Some(low));
        add(task.glued, task.high_index(), TailSide::Top, Some(high));

        let periods = task.window_users().map(|user| period_of_mean(blocks[user]));
        Self {
            cutoffs,
            probes_a_row,
            total: task.profile.total,
            periods: (task.rule != Rule::Free).then(|| periods.collect()),
        }
    }

    fn is_symmetric(&self) -> bool {
        self.periods.is_some()
    }

    /// What the costs of all cutoffs may add up to.
    fn budget(&self, n: usize) -> i64 {
        let total = self.total * n as i64;
        let Some(periods) = &self.periods else {
            return total - 1;
        };
        // The middle is rounded down, and so is the width of a window whose mean is no integer.
        let rounded = periods.iter().filter(|&&period| !n.is_multiple_of(period));
        total - 1 - total.rem_euclid(2) - rounded.count() as i64
    }

    /// The bound on the loss at n under some prices, to be compared with what the gain `to_beat`
    /// allows. `peaks` are upper bounds on the `peak` of each polynomial's n-th power.
    pub fn bound(&self, n: usize, to_beat: f64, prices: &Prices, peaks: &[f64]) -> LossBound {
        let most_loss = loss_allowed(to_beat, n);
        let most_tail = most_tail(most_loss);
        let mut price = prices.price();
        if self.is_symmetric() {
            // One more of g widens a window by two scores.
            price /= 2.0;
        }
        let mut constant = 0.0;
        for tangent in prices.tangents() {
            constant += tangent.intercept();
        }
        let mut spare = self.budget(n);
        let mut probes = Vec::with_capacity(self.cutoffs.len());
        for cutoff in &self.cutoffs {
            let line = cutoff.user_tail(n);
            let mut cap = (most_tail - line.at_zero) / line.slope * (1.0 + ROUNDING);
            if self.is_symmetric() && cutoff.deficit.is_some() {
                // The two symmetric halves differ by at most one coefficient. The peak comes from a
                // long chain of products, so it is given a far wider margin.
                cap = cap.min(most_tail + peaks[cutoff.poly] * (1.0 + ROUNDING.sqrt()));
            }
            let slope = prices.tangents()[cutoff.user].slope();
            let weight = slope * line.slope;
            let probe = TailProbe {
                end: cutoff.side,
                price: price * cutoff.stride as f64 / weight,
                cap: cap.clamp(0.0, NO_CAP),
            };
            constant += slope * line.at_zero;
            spare -= cutoff.cost_a_block * n as i64;
            probes.push(WeightedProbe { probe, weight });
        }
        LossBound {
            n,
            most_loss,
            spare,
            constant: constant - price * spare as f64,
            probes,
        }
    }

    /// The probes that a bound needs of one polynomial's power.
    pub fn probes(&self, bound: &LossBound, poly: usize) -> impl Iterator<Item = TailProbe> {
        let all = self.cutoffs.iter().zip(&bound.probes);
        all.filter(move |(cutoff, _)| cutoff.poly == poly)
            .map(|(_, weighted)| weighted.probe)
    }

    /// Whether a bound proves that its n cannot win.
    ///
    /// For each polynomial, `answers` are those to the probes of many bounds. This is number `row`.
    pub fn rules_out(
        &self,
        bound: &LossBound,
        answers: &[Vec<Option<TailBound>>],
        row: usize,
    ) -> bool {
        let mut least_loss = bound.constant;
        let mut size_of_terms = 1.0 + bound.constant.abs();
        let mut least_cost = 0;
        for (cutoff, probe) in self.cutoffs.iter().zip(&bound.probes) {
            let place = row * self.probes_a_row[cutoff.poly] + cutoff.place;
            let Some(answer) = answers[cutoff.poly][place] else {
                return false;
            };
            let charge = probe.weight * answer.least;
            least_loss += charge;
            size_of_terms += charge.abs();
            least_cost += cutoff.stride * answer.innermost;
        }
        least_cost > bound.spare || least_loss - ROUNDING * size_of_terms > bound.most_loss
    }
}

/// What a cutoff adds to its user's tail, as a function of the share that it cuts off its power.
struct Line {
    at_zero: f64,
    slope: f64,
}

impl ProbedCutoff {
    fn user_tail(&self, n: usize) -> Line {
        let Some(deficit) = self.deficit else {
            return Line {
                at_zero: 0.0,
                slope: 1.0,
            };
        };
        let lacking = deficit.lacking(n).min(MOST_LACKING);
        Line {
            at_zero: lacking / 2.0,
            slope: (1.0 - lacking) / 2.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Profile;
    use crate::engine::{Backend, Engine};
    use crate::glue::windows::Powers;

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

    /// With the probes answered exactly, and a gain to beat just below or well above the true one.
    #[test]
    fn the_bound_never_rules_out_a_gain_that_is_reached_and_mostly_one_that_is_not() {
        let engine = Engine::new(Backend::Cpu).unwrap();
        let mut rng = fastrand::Rng::with_seed(9);
        let mut solved = 0;
        let mut ruled_out = 0;
        for _ in 0..600 {
            let task = random_task(&mut rng);
            let n = rng.usize(20..200);
            let mut powers = Powers::new(&task, FloatPoly::COARSE);
            let Some(optimum) = powers.solve_at(&engine, &task, n, 0.0).unwrap() else {
                continue;
            };
            let cutoffs = ProbedCutoffs::new(&task, &powers.poly_of);
            let peaks: Vec<f64> = powers.powers.iter().map(peak).collect();
            let rules_out = |to_beat: f64| {
                let bound = cutoffs.bound(n, to_beat, &powers.prices, &peaks);
                let mut answers = Vec::new();
                for (poly, power) in powers.powers.iter().enumerate() {
                    let probes = cutoffs.probes(&bound, poly);
                    answers.push(probes.map(|probe| probe.solve(power)).collect());
                }
                cutoffs.rules_out(&bound, &answers, 0)
            };
            let gain = optimum.least_gain();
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
