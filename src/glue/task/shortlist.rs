//! What the floats hand to the integers: the few settings that are worth counting exactly.

use super::{Setting, Task};
use crate::code::Distribution;

/// The settings of one task at one n that might be the best.
pub struct Shortlist {
    pub n: usize,
    /// For each user, settings that include every best one.
    pub settings: Vec<Vec<Setting>>,
    /// If false, floats could not tell the best settings apart, and only one of them is listed.
    pub complete: bool,
}

/// A shortlist of one among several tasks.
pub struct TaskShortlist {
    /// The index of the task.
    pub task: usize,
    pub list: Shortlist,
}

impl Shortlist {
    /// A list that leaves no choice, since it has one setting for each user.
    pub fn of_one(n: usize, settings: Vec<Setting>) -> Self {
        Self {
            n,
            settings: settings.into_iter().map(|only| vec![only]).collect(),
            complete: true,
        }
    }

    /// The plain power of the seed with the high code: the low half keeps no word, and the rest all.
    pub fn high_code_alone(task: &Task, n: usize) -> Self {
        let top = |block: &Distribution| block.score(n, n * block.degree());
        let mut settings = Vec::new();
        for user in task.window_users() {
            let block = &task.profile.users[user];
            settings.push(Setting::Window {
                lo: block.score(n, 0),
                hi: top(block),
            });
        }
        let [low, high] = task.halves_of_glued();
        let mirrored_max = top(high);
        let affordable = task.unspent(n, &settings) - mirrored_max;
        let below_all_words = low.score(n, 0) - 1;
        let halves = Setting::Halves {
            low_max: affordable.min(below_all_words),
            mirrored_max,
        };
        settings.insert(task.glued, halves);
        Self::of_one(n, settings)
    }
}
