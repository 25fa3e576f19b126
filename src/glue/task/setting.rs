//! What each user keeps at one n, and the budget that ties the users together.
//!
//! The halves must lie further apart than the windows are wide. Every setting is given a *cost*, so
//! that this premise reads: the costs of all users add up to at most the *budget*.

use num_integer::Integer;

use super::{Rule, Task};
use crate::certificate::{Blocks, Gluing, Piece};

/// What one user keeps. The first two belong to the rule `Free`, and the others to the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The scores from `lo` to `hi`.
    Window { lo: i64, hi: i64 },
    /// The glued user's low code up to one score, and its high code up to one mirrored score.
    Halves { low_max: i64, mirrored_max: i64 },
    /// The scores within `g` of the user's mean.
    AroundMean { g: i64 },
    /// The glued user's halves, each ending `g` short of the middle.
    ShortOfMiddle { g: i64 },
}

/// The scores that a setting comes to, as a certificate states them.
enum Scores {
    Window([i64; 2]),
    Halves { low_max: i64, high_min: i64 },
}

impl Setting {
    /// What it takes from the budget. For a user that is not glued, this is the window's width or g.
    pub fn cost(self) -> i64 {
        match self {
            Self::Window { lo, hi } => hi - lo,
            Self::Halves {
                low_max,
                mirrored_max,
            } => low_max + mirrored_max,
            Self::AroundMean { g } => g,
            Self::ShortOfMiddle { g } => -g,
        }
    }
}

impl Task {
    /// What the costs of the users' settings may add up to.
    pub fn budget(&self, n: usize) -> i64 {
        match self.rule {
            Rule::Free => self.total(n) - 1,
            Rule::Symmetric | Rule::Fixed(_) => 0,
        }
    }

    /// What a score of n blocks and its mirrored score add up to.
    fn total(&self, n: usize) -> i64 {
        self.profile.total * n as i64
    }

    /// Half the total, rounded down: the paper's dn/2.
    pub fn middle(&self, n: usize) -> i64 {
        Integer::div_floor(&self.total(n), &2)
    }

    /// The only settings that the rule `Fixed` allows.
    pub fn fixed_settings(&self) -> Option<Vec<Setting>> {
        let Rule::Fixed(all_g) = &self.rule else {
            return None;
        };
        let mut settings = Vec::new();
        for &g in all_g {
            settings.push(Setting::AroundMean { g });
        }
        let g = all_g.iter().sum();
        settings.insert(self.glued, Setting::ShortOfMiddle { g });
        Some(settings)
    }

    /// What the settings leave of the budget.
    pub fn unspent(&self, n: usize, settings: &[Setting]) -> i64 {
        let spent: i64 = settings.iter().map(|setting| setting.cost()).sum();
        self.budget(n) - spent
    }

    /// Widens the windows evenly by what the settings leave of the budget.
    pub fn spend_the_rest(&self, n: usize, settings: &mut [Setting]) {
        let shares_a_window = if self.rule == Rule::Free { 2 } else { 1 };
        let mut shares_left = (settings.len() as i64 - 1) * shares_a_window;
        let mut unspent = self.unspent(n, settings);
        let mut next_share = || {
            let share = unspent / shares_left;
            unspent -= share;
            shares_left -= 1;
            share
        };
        for setting in settings {
            match setting {
                Setting::Window { lo, hi } => {
                    *lo -= next_share();
                    *hi += next_share();
                }
                Setting::AroundMean { g } => *g += next_share(),
                Setting::Halves { .. } | Setting::ShortOfMiddle { .. } => {}
            }
        }
    }

    /// The gluing with one setting for each user.
    pub fn gluing(&self, n: usize, settings: &[Setting]) -> Gluing {
        let mut gluing = Gluing {
            n,
            score: self.score.clone(),
            glued: self.glued,
            low_max: 0,
            high_min: 0,
            windows: vec![None; settings.len()],
            per_word: self.per_word.as_deref().cloned(),
        };
        for (user, &setting) in settings.iter().enumerate() {
            match self.scores(n, user, setting) {
                Scores::Window(window) => gluing.windows[user] = Some(window),
                Scores::Halves { low_max, high_min } => {
                    gluing.low_max = low_max;
                    gluing.high_min = high_min;
                }
            }
        }
        gluing
    }

    /// What one user keeps under a setting, in the checker's terms. `blocks` are the task's own.
    pub fn pieces<'a>(
        &self,
        blocks: &'a Blocks,
        n: usize,
        user: usize,
        setting: Setting,
    ) -> Vec<Piece<'a>> {
        let own_piece = |window| Piece {
            user,
            block: &blocks.users[user],
            window,
            is_high_half: false,
        };
        match self.scores(n, user, setting) {
            Scores::Window(window) => vec![own_piece(window)],
            Scores::Halves { low_max, high_min } => {
                let high_half = Piece {
                    user,
                    block: &blocks.high,
                    window: [high_min, i64::MAX],
                    is_high_half: true,
                };
                vec![own_piece([i64::MIN, low_max]), high_half]
            }
        }
    }

    fn scores(&self, n: usize, user: usize, setting: Setting) -> Scores {
        match setting {
            Setting::Window { lo, hi } => Scores::Window([lo, hi]),
            Setting::AroundMean { g } => Scores::Window(self.profile.users[user].around_mean(n, g)),
            Setting::Halves {
                low_max,
                mirrored_max,
            } => Scores::Halves {
                low_max,
                high_min: self.total(n) - mirrored_max,
            },
            Setting::ShortOfMiddle { g } => Scores::Halves {
                low_max: self.middle(n) - g - 1,
                high_min: self.total(n) - self.middle(n) + g,
            },
        }
    }
}
