//! One search: a code under one score, a user to glue, and the family of windows to choose from.

use std::f64::consts::LN_2;

use num_integer::Integer;
use num_traits::Signed;

use crate::certificate::Gluing;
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
}

/// What one user keeps, as the costs of its two knobs. All costs together have a budget.
///
/// | | window | glued user |
/// |---|---|---|
/// | `Free` | `[-lo, hi]` | the greatest scores before complementing, of each half |
/// | otherwise | `[g_i, 0]` | `[-g, 0]` |
pub type Setting = [i64; 2];

/// A gain is `ln 2 - loss` over n, where the loss is the negated logarithm of the share of words kept.
pub fn gain(loss: f64, n: usize) -> f64 {
    (LN_2 - loss) / n as f64
}

/// The greatest loss at which n can still reach a gain, with room for the rounding of `gain`.
pub fn loss_allowed(gain: f64, n: usize) -> f64 {
    LN_2 - gain * n as f64 + 8.0 * f64::EPSILON
}

impl Task {
    /// Whether the glued user scores less on average than its complement does.
    pub fn is_biased(&self) -> bool {
        self.profile.bias(self.glued).0.is_positive()
    }

    /// The separation inequality says that the costs add up to at most this.
    pub fn budget(&self, n: usize) -> i64 {
        if self.rule == Rule::Free {
            self.profile.total * n as i64 - 1
        } else {
            0
        }
    }

    /// The greatest score before complementing in the low half and in the high half.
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

    /// The coefficients of the n-th power that a setting keeps.
    pub fn ranges(&self, n: usize, user: usize, setting: Setting) -> Vec<std::ops::Range<usize>> {
        let indices = |window| self.profile.users[user].indices(n, window);
        if user == self.glued {
            self.halves(n, setting)
                .map(|most| indices([i64::MIN, most]))
                .into()
        } else {
            vec![indices(self.window(n, user, setting))]
        }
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
        }
    }

    /// Tasks with equal keys have equal results.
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
