//! The words that a high code may have, and the high codes that are known.
//!
//! A code is *full* if it is no smaller than the low code. The complement is always one, and a
//! random walk in the conflict graph collects others.

use std::cmp::Reverse;
use std::collections::HashSet;

use fastrand::Rng;

use super::conflict_graph::{HighCode, HighCodeGraph};
use super::word_set::WordSet;
use crate::code::{Word, ones};
use crate::glue::per_word::random::one_in;

/// The work of one swap: this much, and more for each word of the code.
const SWAP_WORK: u64 = 120;
const SWAP_WORK_PER_WORD: u64 = 12;
/// The walk takes at most this many steps for each word of the graph.
const STEPS_PER_WORD: usize = 300;
/// The walk accepts the loss of a word once in this many tries.
const SHRINK_ODDS: u32 = 12;
/// The walk goes back to a known code after this many steps without a full one.
const PATIENCE: u32 = 400;
/// Once this many codes are known, only a larger one is added.
const MOST_KNOWN: usize = 4096;

/// The complement of each word, in the same order.
pub fn complement(words: &[Word], dimension: usize) -> Vec<Word> {
    let mut all_ones: Word = 0;
    for j in 0..dimension {
        all_ones |= 1 << j;
    }
    words.iter().map(|word| word ^ all_ones).collect()
}

/// The words for a conflict graph: the complement of the low code, the rest of the low code, and
/// then all other words, or as many near these as there is room for.
pub fn words_for_graph(low_words: &[Word], dimension: usize, rng: &mut Rng) -> Vec<Word> {
    let mut words = complement(low_words, dimension);
    let mut listed: HashSet<Word> = words.iter().copied().collect();
    for &word in low_words {
        if listed.insert(word) {
            words.push(word);
        }
    }
    let all_fit = dimension <= WordSet::CAPACITY.ilog2() as usize;
    if all_fit {
        let first_other = words.len();
        words.extend((0..1 << dimension).filter(|word| !listed.contains(word)));
        // The end of the list may be cut off, and should favour no words.
        rng.shuffle(&mut words[first_other..]);
        return words;
    }
    while words.len() < WordSet::CAPACITY {
        let neighbour = words[rng.usize(..words.len())] ^ (1 << rng.usize(..dimension));
        if listed.insert(neighbour) {
            words.push(neighbour);
        }
    }
    words
}

/// The words that a swap may bring into a code.
#[derive(Clone, Copy)]
pub enum Among {
    AllWords,
    /// Other words are not likely to leave the code full.
    WordsOfKnownCodes,
}

pub struct HighCodes {
    /// The complement of the low code, in its order, and then other words.
    pub words: Vec<Word>,
    /// Full codes: the complement, and then the most promising first.
    pub known: Vec<HighCode>,
    /// Without it, the complement is the only high code.
    graph: Option<HighCodeGraph>,
    /// The words of the graph that are in some known code.
    in_known: WordSet,
}

impl HighCodes {
    pub fn only(complement: Vec<Word>) -> Self {
        Self {
            known: vec![(0..complement.len()).collect()],
            words: complement,
            graph: None,
            in_known: WordSet::default(),
        }
    }

    /// Knows two codes from the start: the complement, and the low code itself.
    /// The `words` are the first of `words_for_graph`.
    pub fn with_graph(words: Vec<Word>, graph: HighCodeGraph, low_words: &[Word]) -> Self {
        let complement: HighCode = (0..low_words.len()).collect();
        let mut low_code: HighCode = (0..words.len()).collect();
        low_code.retain(|&place| low_words.contains(&words[place]));
        let mut known = vec![complement, low_code];
        known.dedup();
        Self {
            words,
            in_known: words_in(&known),
            known,
            graph: Some(graph),
        }
    }

    pub fn complement(&self) -> &HighCode {
        &self.known[0]
    }

    pub fn words_of(&self, code: &[usize]) -> impl Iterator<Item = Word> {
        code.iter().map(|&place| self.words[place])
    }

    pub fn has_graph(&self) -> bool {
        self.graph.is_some()
    }

    /// Whether a word of the graph is in some known code.
    pub fn is_in_known_code(&self, word: usize) -> bool {
        self.in_known.contains(word)
    }

    /// As `ConflictGraph::swap_in`. Without a graph no swap is possible.
    pub fn swap_in(
        &self,
        code: &mut HighCode,
        among: Among,
        most_size: usize,
        rng: &mut Rng,
    ) -> bool {
        let Some(graph) = &self.graph else {
            return false;
        };
        let usable = match among {
            Among::AllWords => &graph.all_words,
            Among::WordsOfKnownCodes => &self.in_known,
        };
        graph.swap_in(code, usable, most_size, rng)
    }

    /// The work of one swap in a code of this size.
    pub fn swap_work(size: usize) -> u64 {
        SWAP_WORK + SWAP_WORK_PER_WORD * size as u64
    }

    /// Looks for further full codes.
    pub fn find_more(
        &mut self,
        low_words: &[Word],
        dimension: usize,
        allowance: u64,
        rng: &mut Rng,
    ) {
        if self.has_graph() {
            self.walk(allowance, rng);
            self.sort_known(low_words, dimension);
            self.in_known = words_in(&self.known);
        }
    }

    /// Wanders among the maximal codes, and keeps each that is as large as any before it.
    fn walk(&mut self, allowance: u64, rng: &mut Rng) {
        let mut seen: HashSet<HighCode> = self.known.iter().cloned().collect();
        let mut code = self.complement().clone();
        let mut next = HighCode::new();
        let full_size = code.len();
        let mut largest_size = full_size;
        let mut steps_below_full = 0;
        let mut work = 0;
        for _ in 0..STEPS_PER_WORD * self.words.len() {
            work += Self::swap_work(code.len());
            if work > allowance {
                break;
            }
            next.clone_from(&code);
            if !self.swap_in(&mut next, Among::AllWords, usize::MAX, rng) {
                break;
            }
            let words_lost = code.len().saturating_sub(next.len());
            if (0..words_lost).all(|_| one_in(SHRINK_ODDS, rng)) {
                std::mem::swap(&mut code, &mut next);
            }

            if code.len() < full_size {
                steps_below_full += 1;
                if steps_below_full > PATIENCE {
                    code.clone_from(&self.known[rng.usize(..self.known.len())]);
                }
                continue;
            }
            steps_below_full = 0;
            let has_room = seen.len() < MOST_KNOWN;
            if code.len() > largest_size || (code.len() == largest_size && has_room) {
                largest_size = code.len();
                code.sort_unstable();
                if seen.insert(code.clone()) {
                    self.known.push(code.clone());
                }
            }
        }
    }

    /// After the complement, puts larger codes first, and then those whose mean word is farther
    /// from the low code's, since that distance is the margin that a linear score can have.
    fn sort_known(&mut self, low_words: &[Word], dimension: usize) {
        let low_sum = sum_of(low_words.iter().copied(), dimension);
        self.known[1..].sort_by_cached_key(|code| {
            let high_sum = sum_of(code.iter().map(|&place| self.words[place]), dimension);
            Reverse((code.len(), squared_distance(&low_sum, &high_sum)))
        });
    }
}

fn words_in(codes: &[HighCode]) -> WordSet {
    WordSet::of(codes.iter().flatten().copied())
}

fn sum_of(words: impl Iterator<Item = Word>, dimension: usize) -> Vec<i64> {
    let mut sum = vec![0; dimension];
    for j in words.flat_map(ones) {
        sum[j] += 1;
    }
    sum
}

fn squared_distance(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| (a - b).pow(2)).sum()
}
