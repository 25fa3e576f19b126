//! What the floats hand to the integers.

use super::{Setting, Task};
use crate::code::Distribution;

pub struct Shortlist {
    pub n: usize,
    /// For each user, settings that include every best one.
    pub settings: Vec<Vec<Setting>>,
    /// If false, floats could not tell the best settings apart, and only one of them is listed.
    pub complete: bool,
}

impl Shortlist {
    /// The plain power of the seed with the high code: the low half keeps no word, and the rest all.
    pub fn high_code_alone(task: &Task, n: usize) -> Self {
        let top = |block: &Distribution| block.score(n, n * block.degree());
        let whole = |block: &Distribution| [-block.score(n, 0), top(block)];
        let mut settings: Vec<_> = task.profile.users.iter().map(whole).collect();
        let [low, high] = task.halves_of_glued();
        settings[task.glued] = [0, top(high)];
        let left = task.budget(n) - settings.iter().flatten().sum::<i64>();
        settings[task.glued][0] = left.min(low.score(n, 0) - 1);
        Self {
            n,
            settings: settings.into_iter().map(|only| vec![only]).collect(),
            complete: true,
        }
    }
}
