//! One search: a code under one score, a user to glue, and the family of windows to choose from.
//!
//! The glued user has a low code, which is its own, and a high code. The high code is counted
//! *mirrored*, by `total - score`, so that both halves keep the words up to some greatest value.
//! Under a linear score the high code is the complement, and its mirrored distribution is the low one.

mod shortlist;

use std::f64::consts::LN_2;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

pub use self::shortlist::Shortlist;
use crate::certificate::{Blocks, Gluing, PerWord};
use crate::code::{Distribution, Profile};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Any windows and any two thresholds.
    Free,
    /// The paper's: windows within g_i of the means and thresholds g from the middle.
    Symmetric,
    /// The paper's, with these g_i for the users that are not glued.
    Fixed(Vec<i64>),
}

#[derive(Clone, Debug)]
pub struct Task {
    pub score: Vec<i64>,
    pub profile: Profile,
    pub glued: usize,
    pub rule: Rule,
    /// The mirrored distribution of the high code, unless it is the complement under a linear score.
    /// It may have any size, and needs the rule `Free`.
    pub mirrored_high: Option<Distribution>,
    /// The high code and the words' own scores, if the certificate is to be of version 2.
    pub per_word: Option<Arc<PerWord>>,
}

/// Some coefficients of the n-th power of one of a task's `distributions`.
pub struct Kept {
    pub distribution: usize,
    pub coefficients: Range<usize>,
}

/// What one user keeps, as the costs of its two knobs. All costs together have a budget.
///
/// | | window | glued user |
/// |---|---|---|
/// | `Free` | `[-lo, hi]` | the greatest score of the low half, and mirrored score of the high |
/// | otherwise | `[g_i, 0]` | `[-g, 0]` |
pub type Setting = [i64; 2];

/// A gain is `ln 2 - loss` over n, where the loss is the negated logarithm of the share of words kept.
///
/// Share and gain are measured against the seed with the larger of the glued user's two codes.
pub fn gain(loss: f64, n: usize) -> f64 {
    (LN_2 - loss) / n as f64
}

/// The greatest loss at which n can still reach a gain, with room for the rounding of `gain`.
pub fn loss_allowed(gain: f64, n: usize) -> f64 {
    LN_2 - gain * n as f64 + 8.0 * f64::EPSILON
}

impl Task {
    /// A task under a linear score, whose high code is the complement.
    pub fn linear(score: Vec<i64>, profile: Profile, glued: usize, rule: Rule) -> Self {
        Self {
            score,
            profile,
            glued,
            rule,
            mirrored_high: None,
            per_word: None,
        }
    }

    /// A task under any scores, given the distributions that they lead to.
    pub fn of_blocks(
        blocks: Blocks,
        glued: usize,
        score: Vec<i64>,
        per_word: Option<PerWord>,
    ) -> Self {
        let profile = Profile {
            dimension: blocks.dimension,
            total: 0,
            users: blocks.users,
        };
        Self {
            mirrored_high: Some(blocks.high.reflected(profile.total)),
            per_word: per_word.map(Arc::new),
            ..Self::linear(score, profile, glued, Rule::Free)
        }
    }

    /// The distributions of one block, as the checker has them.
    pub fn blocks(&self) -> Blocks {
        let [_, mirrored] = self.halves_of_glued();
        Blocks {
            dimension: self.profile.dimension,
            users: self.profile.users.clone(),
            high: mirrored.reflected(self.profile.total),
        }
    }

    /// The product of the sizes, with the larger of the glued user's two codes.
    pub fn larger_volume(&self) -> BigUint {
        let [low, high] = self.halves_of_glued().map(Distribution::size);
        self.profile.volume() / &low * low.max(high)
    }

    pub fn is_linear(&self) -> bool {
        self.mirrored_high.is_none()
    }

    /// The distribution of each user, and after them the mirrored one of the high code.
    pub fn distributions(&self) -> impl Iterator<Item = &Distribution> + Clone {
        let [_, high] = self.halves_of_glued();
        self.profile.users.iter().chain([high])
    }

    /// The place of the high code among the `distributions`.
    pub fn high_index(&self) -> usize {
        self.profile.users.len()
    }

    /// The distribution of the low code, and the mirrored one of the high code.
    pub fn halves_of_glued(&self) -> [&Distribution; 2] {
        let low = &self.profile.users[self.glued];
        [low, self.mirrored_high.as_ref().unwrap_or(low)]
    }

    /// The greatest degree of one block's polynomials.
    pub fn degree(&self) -> usize {
        let degrees = self.distributions().map(Distribution::degree);
        degrees.max().unwrap_or(0)
    }

    /// Whether the low code scores less on average than the high code does.
    pub fn is_biased(&self) -> bool {
        let [low, mirrored] = self.halves_of_glued();
        let [low_size, high_size] = [low, mirrored].map(|half| BigInt::from(half.size()));
        let high_sum = &high_size * self.profile.total - mirrored.score_sum();
        low.score_sum() * high_size < high_sum * low_size
    }

    /// The separation inequality says that the costs add up to at most this.
    pub fn budget(&self, n: usize) -> i64 {
        if self.rule == Rule::Free {
            self.profile.total * n as i64 - 1
        } else {
            0
        }
    }

    /// The greatest score in the low half, and the greatest mirrored score in the high half.
    pub fn halves(&self, n: usize, setting: Setting) -> [i64; 2] {
        let middle = Integer::div_floor(&(self.profile.total * n as i64), &2);
        if self.rule == Rule::Free {
            setting
        } else {
            [middle + setting[0] - 1, middle + setting[0]]
        }
    }

    pub fn window(&self, n: usize, user: usize, setting: Setting) -> [i64; 2] {
        if self.rule == Rule::Free {
            [-setting[0], setting[1]]
        } else {
            self.profile.users[user].around_mean(n, setting[0])
        }
    }

    /// What a setting keeps: one range for a window, and one for each half of the glued user.
    pub fn kept(&self, n: usize, user: usize, setting: Setting) -> Vec<Kept> {
        if user != self.glued {
            let window = self.window(n, user, setting);
            return vec![Kept {
                distribution: user,
                coefficients: self.profile.users[user].indices(n, window),
            }];
        }
        let [low, high] = self.halves_of_glued();
        let [low_max, mirrored_max] = self.halves(n, setting);
        vec![
            Kept {
                distribution: user,
                coefficients: low.indices(n, [i64::MIN, low_max]),
            },
            Kept {
                distribution: self.high_index(),
                coefficients: high.indices(n, [i64::MIN, mirrored_max]),
            },
        ]
    }

    /// The only settings that `Fixed` allows.
    pub fn fixed_settings(&self) -> Option<Vec<Setting>> {
        let Rule::Fixed(widths) = &self.rule else {
            return None;
        };
        let mut settings: Vec<Setting> = widths.iter().map(|&g| [g, 0]).collect();
        settings.insert(self.glued, [-widths.iter().sum::<i64>(), 0]);
        Some(settings)
    }

    /// Widens the windows evenly by what the settings leave of the budget.
    pub fn spend_the_rest(&self, n: usize, settings: &mut [Setting]) {
        let mut left = self.budget(n) - settings.iter().flatten().sum::<i64>();
        let sides = if self.rule == Rule::Free { 2 } else { 1 };
        let mut knobs = (settings.len() as i64 - 1) * sides as i64;
        for (_, setting) in settings
            .iter_mut()
            .enumerate()
            .filter(|&(user, _)| user != self.glued)
        {
            for cost in &mut setting[..sides] {
                let share = left / knobs;
                (*cost, left, knobs) = (*cost + share, left - share, knobs - 1);
            }
        }
    }

    pub fn gluing(&self, n: usize, settings: &[Setting]) -> Gluing {
        let [low_max, mirrored] = self.halves(n, settings[self.glued]);
        let windows = settings
            .iter()
            .enumerate()
            .map(|(user, &setting)| (user != self.glued).then(|| self.window(n, user, setting)));
        let high_min = self.profile.total * n as i64 - mirrored;
        Gluing {
            n,
            score: self.score.clone(),
            glued: self.glued,
            low_max,
            high_min,
            windows: windows.collect(),
            per_word: self.per_word.as_deref().cloned(),
        }
    }

    /// Linear tasks with equal keys have equal results.
    pub fn key(&self) -> (i64, Vec<Distribution>) {
        let mut users = self.profile.users.clone();
        let glued = users.remove(self.glued);
        // Shifting a user's scores shifts its window along with them.
        users.iter_mut().for_each(|user| user.least = 0);
        if !matches!(self.rule, Rule::Fixed(_)) {
            users.sort();
        }
        let lead = self.profile.total - 2 * glued.least;
        users.push(Distribution { least: 0, ..glued });
        (lead, users)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Backend, Engine, Shape, reference};
    use crate::glue::decide::decide;
    use crate::glue::windows::powers::Powers;

    /// `size` words on up to three scores, with a stride of 1 to 3.
    fn random_distribution(rng: &mut fastrand::Rng, size: usize, least: i64) -> Distribution {
        let (stride, levels) = (rng.i64(1..=3), rng.i64(1..=3));
        Distribution::new((0..size).map(|_| (least + stride * rng.i64(0..levels), 1u8)))
    }

    /// For each score of the n-th power, the words that have it.
    fn power(block: &Distribution, n: usize) -> Vec<(i64, u128)> {
        let counts = reference::power(&block.counts, n).enumerate();
        counts
            .map(|(k, count)| (block.score(n, k), count.try_into().unwrap()))
            .collect()
    }

    fn within(power: &[(i64, u128)], lo: i64, hi: i64) -> u128 {
        let kept = power.iter().filter(|(score, _)| (lo..=hi).contains(score));
        kept.map(|(_, count)| count).sum()
    }

    /// The greatest volume of two users, over every window and every `low_max`.
    fn exhaustive(low: &Distribution, high: &Distribution, other: &Distribution, n: usize) -> u128 {
        let [low, high, other] = [low, high, other].map(|block| power(block, n));
        let mut best = 0;
        for &(lo, _) in &other {
            for &(hi, _) in other.iter().filter(|&&(hi, _)| hi >= lo) {
                for &(low_max, _) in &low {
                    let high_min = low_max + (hi - lo) + 1;
                    let halves =
                        within(&low, i64::MIN, low_max) + within(&high, high_min, i64::MAX);
                    best = best.max(halves * within(&other, lo, hi));
                }
            }
        }
        best
    }

    #[test]
    fn halves_of_other_sizes_and_strides_match_exhaustive_search() {
        let engine = Engine::new(Backend::Cpu).unwrap();
        let mut rng = fastrand::Rng::with_seed(11);
        let (mut gains, mut unequal) = (0, 0);
        for _ in 0..600 {
            let n = rng.usize(1..7);
            let sizes = [rng.usize(5..8), rng.usize(5..8), rng.usize(1..5)];
            let lead = rng.i64(0..4);
            let low = random_distribution(&mut rng, sizes[0], 0);
            let high = random_distribution(&mut rng, sizes[1], lead);
            let other = random_distribution(&mut rng, sizes[2], -1);
            let larger_seed = ((sizes[0].max(sizes[1]) * sizes[2]) as u128).pow(n as u32);
            let expected = exhaustive(&low, &high, &other, n);
            let profile = Profile {
                dimension: 8,
                total: 0,
                users: vec![low, other],
            };
            let task = Task {
                mirrored_high: Some(high.reflected(0)),
                ..Task::linear(vec![0; 8], profile, 0, Rule::Free)
            };
            let problem = Powers::new(&task, Shape::FINE).solve_at(&engine, &task, n, 0.0);
            let shortlists = Vec::from_iter(problem.map(|problem| problem.shortlist(&task)));
            let best = decide(&engine, &task, &shortlists).unwrap().pop().flatten();
            let found = best.map_or(BigUint::ZERO, |best| best.volume);
            if expected > larger_seed {
                assert_eq!(found, expected.into(), "{task:?} at n = {n}");
                gains += 1;
                unequal += usize::from(sizes[0] != sizes[1]);
            } else {
                assert!(found <= larger_seed.into(), "{task:?} at n = {n}");
            }
        }
        assert!(gains > 100 && unequal > 50, "{gains}, {unequal}");
    }
}
