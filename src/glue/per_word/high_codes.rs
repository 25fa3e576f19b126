//! The codes that can stand in for the glued user's: independent sets in its conflict graph.
//!
//! Two words conflict when they differ as two sums of the other users do.

use std::collections::HashSet;

use fastrand::Rng;

use super::differences::Differences;
use super::sums::key;
use super::word_set::WordSet;
use crate::code::{Word, ones};

/// The work of one step of the walk, for each word of the code.
const STEP_WORK: u64 = 12;
/// The walk takes at most this many steps for each word of the graph.
const STEPS_PER_WORD: u64 = 300;
/// The walk accepts the loss of a word once in this many tries.
const SHRINK_ODDS: u32 = 12;
/// The walk starts again after this many steps without a code of full size.
const PATIENCE: u32 = 400;
/// Steps for each word of a code in the search for the heaviest, and the loss that the first accept.
const WEIGHING_STEPS: usize = 60;
const FIRST_TOLERANCE: f64 = 1.0;
const MOST_CODES: usize = 4096;

/// A high code, as places in `HighCodes::words`.
pub type HighCode = Vec<usize>;

pub fn complement(words: &[Word], dimension: usize) -> Vec<Word> {
    let all_ones = (0..dimension).fold(0, |mask: Word, j| mask | 1 << j);
    words.iter().map(|word| word ^ all_ones).collect()
}

/// The words to choose high codes from: the complement of `own`, the rest of `own`, and then all
/// other words, or as many near these as there is room for.
pub fn candidates(own: &[Word], dimension: usize, rng: &mut Rng) -> Vec<Word> {
    let mut words = complement(own, dimension);
    let mut known: HashSet<Word> = words.iter().copied().collect();
    words.extend(own.iter().filter(|&&word| known.insert(word)));
    let first = words.len();
    if dimension <= WordSet::CAPACITY.ilog2() as usize {
        words.extend((0..1 << dimension).filter(|word| !known.contains(word)));
        rng.shuffle(&mut words[first..]);
        return words;
    }
    while words.len() < WordSet::CAPACITY {
        let word = words[rng.usize(..words.len())] ^ (1 << rng.usize(..dimension));
        if known.insert(word) {
            words.push(word);
        }
    }
    words
}

pub struct HighCodes {
    /// The complement of the glued user's code, in its order, and then other words.
    pub words: Vec<Word>,
    /// For each word, those that it conflicts with and itself. Empty if that is not known.
    conflicts: Vec<WordSet>,
    /// Codes no smaller than the user's own: the complement, and then the most promising first.
    pub codes: Vec<HighCode>,
    /// The words of the graph, and those of them that are in some of the `codes`.
    pub all: WordSet,
    pub proven: WordSet,
    /// No code has more words than this.
    most_size: usize,
}

impl HighCodes {
    /// One code, and no graph.
    pub fn only(words: Vec<Word>) -> Self {
        Self {
            codes: vec![(0..words.len()).collect()],
            conflicts: Vec::new(),
            all: WordSet::default(),
            proven: WordSet::default(),
            most_size: words.len(),
            words,
        }
    }

    /// The graph on some `candidates`, with the two codes that are known from the start.
    pub fn in_graph(
        words: Vec<Word>,
        own: &[Word],
        differences: &Differences,
        most_size: usize,
    ) -> Self {
        let keys: Vec<u64> = words.iter().map(|&word| key(word)).collect();
        let mut conflicts = vec![WordSet::default(); words.len()];
        for a in 0..words.len() {
            for b in 0..=a {
                if !differences.between(keys[a], keys[b]).is_empty() {
                    conflicts[a].insert(b);
                    conflicts[b].insert(a);
                }
            }
        }
        let own_places = (0..words.len()).filter(|&place| own.contains(&words[place]));
        let mut codes: Vec<HighCode> = vec![(0..own.len()).collect(), own_places.collect()];
        codes.dedup();
        Self {
            all: WordSet::of(0..words.len()),
            proven: WordSet::of(codes.iter().flatten().copied()),
            words,
            conflicts,
            codes,
            most_size,
        }
    }

    /// Looks for further codes, with about this much work.
    pub fn find_codes(&mut self, own: &[Word], dimension: usize, allowance: u64, rng: &mut Rng) {
        if self.has_graph() {
            self.walk(allowance, rng);
            self.sort_codes(own, dimension);
            self.proven = WordSet::of(self.codes.iter().flatten().copied());
        }
    }

    /// Whether words can be swapped at all.
    pub fn has_graph(&self) -> bool {
        !self.conflicts.is_empty()
    }

    /// A word among `usable` to force into a code: half of the time, one with a single conflict.
    pub fn next_word(&self, code: &[usize], usable: &WordSet, rng: &mut Rng) -> Option<usize> {
        if !self.has_graph() {
            return None;
        }
        let mut once = WordSet::of(code.iter().copied());
        let outside = usable.minus(&once);
        if rng.bool() {
            return outside.pick(rng);
        }
        let mut twice = WordSet::default();
        for &word in code {
            twice = twice.or(&once.and(&self.conflicts[word]));
            once = once.or(&self.conflicts[word]);
        }
        outside
            .minus(&twice)
            .pick(rng)
            .or_else(|| outside.pick(rng))
    }

    /// Puts a word in a code in place of those that it conflicts with, and then adds words from
    /// `usable` until none fits or the code has `most` of them.
    pub fn force(
        &self,
        code: &mut HighCode,
        word: usize,
        usable: &WordSet,
        most: usize,
        rng: &mut Rng,
    ) {
        let most = most.min(self.most_size);
        code.retain(|&other| !self.conflicts[word].contains(other));
        code.truncate(most - 1);
        code.push(word);
        if code.len() == most {
            return;
        }
        let mut free = *usable;
        for &other in code.iter() {
            free = free.minus(&self.conflicts[other]);
        }
        while code.len() < most
            && let Some(next) = free.pick(rng)
        {
            code.push(next);
            free = free.minus(&self.conflicts[next]);
        }
    }

    /// A code of the user's own size with a great total weight, found by annealing from `code`.
    pub fn heaviest(
        &self,
        mut code: HighCode,
        weights: &[f64],
        work: &mut u64,
        rng: &mut Rng,
    ) -> HighCode {
        let size = code.len();
        let total = |code: &[usize]| code.iter().map(|&word| weights[word]).sum::<f64>();
        let mut weight = total(&code);
        for other in &self.codes {
            if total(&other[..size]) > weight {
                code = other[..size].to_vec();
                weight = total(&code);
            }
        }
        let (mut best, mut best_weight) = (code.clone(), weight);
        let mut next = Vec::new();
        let steps = WEIGHING_STEPS * size;
        for step in 0..steps {
            let Some(word) = self.next_word(&code, &self.proven, rng) else {
                continue;
            };
            next.clone_from(&code);
            self.force(&mut next, word, &self.proven, size, rng);
            let tolerance = FIRST_TOLERANCE * rng.f64() * (1.0 - step as f64 / steps as f64);
            if next.len() == size && total(&next) >= weight - tolerance {
                std::mem::swap(&mut code, &mut next);
                weight = total(&code);
                if weight > best_weight {
                    best.clone_from(&code);
                    best_weight = weight;
                }
            }
        }
        *work += (size * self.codes.len()) as u64 + STEP_WORK * (steps * (size + 10)) as u64;
        best
    }

    /// Wanders among the maximal codes, and keeps those that are no smaller than the user's own.
    fn walk(&mut self, allowance: u64, rng: &mut Rng) {
        let all = self.all;
        let full = self.codes[0].len();
        let mut seen: HashSet<HighCode> = self.codes.iter().cloned().collect();
        let mut code = self.codes[0].clone();
        let mut next = Vec::new();
        let (mut work, mut largest, mut lean_steps) = (0, full, 0);
        for _ in 0..STEPS_PER_WORD * self.words.len() as u64 {
            work += STEP_WORK * (code.len() as u64 + 10);
            if work > allowance {
                break;
            }
            let Some(word) = self.next_word(&code, &all, rng) else {
                break;
            };
            next.clone_from(&code);
            self.force(&mut next, word, &all, usize::MAX, rng);
            if (next.len()..code.len()).all(|_| rng.u32(..SHRINK_ODDS) == 0) {
                std::mem::swap(&mut code, &mut next);
            }
            lean_steps = if code.len() < full { lean_steps + 1 } else { 0 };
            if lean_steps > PATIENCE {
                code.clone_from(&self.codes[rng.usize(..self.codes.len())]);
            } else if code.len() > largest || (code.len() == largest && seen.len() < MOST_CODES) {
                largest = code.len();
                code.sort_unstable();
                if seen.insert(code.clone()) {
                    self.codes.push(code.clone());
                }
            }
        }
    }

    /// Larger codes first, and then those whose mean word is farther from the user's own, since
    /// that distance is the margin that a linear score can have.
    fn sort_codes(&mut self, own: &[Word], dimension: usize) {
        let counts = |words: &mut dyn Iterator<Item = Word>| {
            let mut counts = vec![0i64; dimension];
            words.flat_map(ones).for_each(|j| counts[j] += 1);
            counts
        };
        let own = counts(&mut own.iter().copied());
        self.codes[1..].sort_by_cached_key(|code| {
            let other = counts(&mut code.iter().map(|&place| self.words[place]));
            let distance: i64 = own.iter().zip(other).map(|(a, b)| (a - b).pow(2)).sum();
            std::cmp::Reverse((code.len(), distance))
        });
    }
}
