//! Which words cannot be in one high code, and how a word is swapped into a code.
//!
//! Two words conflict when they differ as two sums of the other users do. A high code is an
//! independent set in the graph of conflicts.

use fastrand::Rng;

use super::differences::Differences;
use super::sum_keys::word_key;
use super::word_set::WordSet;
use crate::code::Word;

/// A high code, as places in the list of words that the graph was made from.
pub type HighCode = Vec<usize>;

pub struct HighCodeGraph {
    pub all_words: WordSet,
    /// For each word, those that it conflicts with and itself.
    conflicts: Vec<WordSet>,
    /// A larger code would give the high seed too many sums for a check.
    most_size: usize,
}

impl HighCodeGraph {
    pub fn new(words: &[Word], differences: &Differences, most_size: usize) -> Self {
        let keys: Vec<u64> = words.iter().copied().map(word_key).collect();
        let mut conflicts = vec![WordSet::default(); words.len()];
        for a in 0..words.len() {
            for b in 0..=a {
                if !differences.between(keys[a], keys[b]).is_empty() {
                    conflicts[a].insert(b);
                    conflicts[b].insert(a);
                }
            }
        }
        Self {
            all_words: WordSet::of(0..words.len()),
            conflicts,
            most_size,
        }
    }

    /// Puts a random word of `usable` into a code, in place of those that it conflicts with. Then
    /// adds further ones, until none fits or the code has `most_size` words.
    ///
    /// Returns false, and leaves the code alone, if it has all usable words already.
    pub fn swap_in(
        &self,
        code: &mut HighCode,
        usable: &WordSet,
        most_size: usize,
        rng: &mut Rng,
    ) -> bool {
        let Some(word) = self.pick_newcomer(code, usable, rng) else {
            return false;
        };
        let most_size = most_size.min(self.most_size);
        code.retain(|&member| !self.conflicts[word].contains(member));
        code.truncate(most_size - 1);
        code.push(word);
        if code.len() < most_size {
            self.fill(code, usable, most_size, rng);
        }
        true
    }

    /// A usable word outside a code. Half of the time it is one that would displace at most one
    /// member, if there is such a word.
    fn pick_newcomer(&self, code: &[usize], usable: &WordSet, rng: &mut Rng) -> Option<usize> {
        let members = WordSet::of(code.iter().copied());
        let outside = usable.minus(&members);
        if rng.bool() {
            return outside.pick(rng);
        }
        let mut blocked_once = members;
        let mut blocked_twice = WordSet::default();
        for &member in code {
            let conflicts = &self.conflicts[member];
            blocked_twice = blocked_twice.union(&blocked_once.intersection(conflicts));
            blocked_once = blocked_once.union(conflicts);
        }
        let cheap = outside.minus(&blocked_twice);
        cheap.pick(rng).or_else(|| outside.pick(rng))
    }

    fn fill(&self, code: &mut HighCode, usable: &WordSet, most_size: usize, rng: &mut Rng) {
        let mut free = *usable;
        for &member in code.iter() {
            free = free.minus(&self.conflicts[member]);
        }
        while code.len() < most_size
            && let Some(word) = free.pick(rng)
        {
            code.push(word);
            free = free.minus(&self.conflicts[word]);
        }
    }
}
