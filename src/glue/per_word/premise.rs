//! The premise for one glued user, as a list of inequalities for each word of a high code.
//!
//! Where the other users' tuple t with the low word c has the same sum as their tuple t' with the
//! high word h, the premise says that score(h) <= score(c) + score(t) - score(t').

use std::cell::LazyCell;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use fastrand::Rng;

use super::differences::Differences;
use super::high_codes::{HighCodes, candidates, complement};
use super::sums::{Sums, key, sum_keys};
use super::word_set::WordSet;
use crate::code::{Code, Word};
use crate::error::Result;
use crate::limits;
use crate::memory::MemoryBudget;

/// Once this many shared sums are listed, no further word is offered to the high code.
const MOST_SHARED: usize = 1 << 19;

/// One shared sum. A tuple is held as two parts, which are places in `Premise::part_scores`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shared {
    /// The others' tuple beside the low word, and beside the high word.
    pub with_low: [u32; 2],
    pub with_high: [u32; 2],
    pub low_word: u32,
}

impl Shared {
    /// The most by which the high word may outscore the low one.
    pub fn lead(&self, part_scores: &[i32]) -> i32 {
        let score = |[a, b]: [u32; 2]| part_scores[a as usize] + part_scores[b as usize];
        score(self.with_low) - score(self.with_high)
    }
}

pub struct Premise {
    pub glued: usize,
    pub dimension: usize,
    pub low_words: Vec<Word>,
    /// The words of the other users, one user after another, and where each user's stand.
    pub other_words: Vec<Word>,
    pub others: Vec<Range<usize>>,
    /// The first part of a tuple is that of the users before this one.
    split: usize,
    /// The number of first parts.
    first_parts: u32,
    pub high: HighCodes,
    /// For each word of `high`, its shared sums. A user with the same word in both tuples drops out
    /// of the inequality, so only the sum with its first word is listed.
    pub shared: Vec<Vec<Shared>>,
}

impl Premise {
    /// Where the allowance does not suffice for the conflict graph, the only high code is the
    /// complement. Its sums are then looked up in `seed`, which holds those of all users.
    pub fn new(
        code: &Code,
        glued: usize,
        seed: &OnceLock<Sums>,
        allowance: u64,
        memory: MemoryBudget,
        rng: &mut Rng,
    ) -> Result<Self> {
        let mut users: Vec<&Vec<Word>> = code.users.iter().collect();
        let own = users.remove(glued);
        let mut premise = Self {
            glued,
            dimension: code.dimension,
            low_words: own.clone(),
            other_words: Vec::new(),
            others: Vec::new(),
            split: 0,
            first_parts: 1,
            high: HighCodes::only(complement(own, code.dimension)),
            shared: Vec::new(),
        };
        for &words in &users {
            let start = premise.other_words.len();
            premise.other_words.extend(words);
            premise.others.push(start..start + words.len());
        }
        let tuples: usize = users.iter().map(|words| words.len()).product();
        premise.balance_parts(tuples);
        if 2 * own.len() <= WordSet::CAPACITY
            && let Some(differences) = Differences::new(&users, allowance, memory)?
        {
            let mut words = candidates(own, code.dimension, rng);
            premise.list_by_differences(&words, &differences);
            words.truncate(premise.shared.len());
            let most_size = limits::PER_WORD_SUMS as usize / tuples;
            premise.high = HighCodes::in_graph(words, own, &differences, most_size);
        } else {
            let bytes_per_sum = Sums::BYTES + size_of::<Shared>() as f64;
            memory.require(bytes_per_sum * (tuples * own.len()) as f64)?;
            premise.list_by_sums(code, &users, seed);
        }
        Ok(premise)
    }

    /// Splits the other users where the two kinds of part are fewest together.
    fn balance_parts(&mut self, tuples: usize) {
        let mut first = 1;
        for (user, words) in self.others.iter().enumerate() {
            first *= words.len();
            let best = self.first_parts as usize;
            if first + tuples / first < best + tuples / best {
                self.split = user + 1;
                self.first_parts = first as u32;
            }
        }
    }

    /// Lists the shared sums of as many words as there is room for.
    fn list_by_differences(&mut self, words: &[Word], differences: &Differences) {
        let low_keys: Vec<u64> = self.low_words.iter().map(|&word| key(word)).collect();
        let mut listed = 0;
        for (place, &word) in words.iter().enumerate() {
            if listed > MOST_SHARED && place >= 2 * low_keys.len() {
                break;
            }
            let high_key = key(word);
            let mut shared = Vec::new();
            for (low_word, &low_key) in (0..).zip(&low_keys) {
                for pair in differences.between(high_key, low_key) {
                    shared.push(self.shared_sum(pair.tuples, low_word));
                }
            }
            listed += shared.len();
            self.shared.push(shared);
        }
    }

    /// Lists the shared sums of the complement.
    fn list_by_sums(&mut self, code: &Code, others: &[&Vec<Word>], seed: &OnceLock<Sums>) {
        let low_places: HashMap<Word, u32> = self.low_words.iter().copied().zip(0..).collect();
        let others = LazyCell::new(|| sum_keys(others.iter().copied()));
        let earlier = self.others[..self.glued].iter();
        let below: u32 = earlier.map(|words| words.len() as u32).product();
        let size = self.low_words.len() as u32;
        for &word in &self.high.words {
            if let Some(&low_word) = low_places.get(&word) {
                // The seed is uniquely decodable, so the two tuples are the same.
                self.shared.push(vec![self.shared_sum([0, 0], low_word)]);
                continue;
            }
            let seed = seed.get_or_init(|| Sums::new(&code.users));
            let high_key = key(word);
            let mut shared = Vec::new();
            for (with_high, sum) in (0..).zip(&*others) {
                for tuple in seed.tuples(sum.wrapping_add(high_key)) {
                    let above = tuple / below;
                    let tuples = [above / size * below + tuple % below, with_high];
                    if self.agree_only_on_first_words(tuples) {
                        shared.push(self.shared_sum(tuples, above % size));
                    }
                }
            }
            self.shared.push(shared);
        }
    }

    fn agree_only_on_first_words(&self, [mut a, mut b]: [u32; 2]) -> bool {
        for words in &self.others {
            let size = words.len() as u32;
            if a % size == b % size && !a.is_multiple_of(size) {
                return false;
            }
            a /= size;
            b /= size;
        }
        true
    }

    fn shared_sum(&self, tuples: [u32; 2], low_word: u32) -> Shared {
        let first = self.first_parts;
        let [with_low, with_high] = tuples.map(|tuple| [tuple % first, first + tuple / first]);
        Shared {
            with_low,
            with_high,
            low_word,
        }
    }

    /// Whether the only high code of full size is the user's own, which cannot outscore itself.
    pub fn is_rigid(&self) -> bool {
        let is_own = |&word: &usize| {
            let mut shared = self.shared[word].iter();
            shared.any(|sum| sum.with_low == sum.with_high)
        };
        self.high.codes.iter().flatten().all(is_own)
    }

    /// The places in `other_words` of a tuple's words.
    pub fn words_of(&self, [first, second]: [u32; 2]) -> impl Iterator<Item = usize> {
        let mut tuple = first + (second - self.first_parts) * self.first_parts;
        self.others.iter().map(move |words| {
            let size = words.len() as u32;
            let place = words.start + (tuple % size) as usize;
            tuple /= size;
            place
        })
    }

    /// From the scores of `other_words`, those of every first part and then of every second part.
    pub fn part_scores(&self, scores: &[i32], parts: &mut Vec<i32>) {
        parts.clear();
        for users in [&self.others[..self.split], &self.others[self.split..]] {
            let start = parts.len();
            let Some((first, later)) = users.split_first() else {
                parts.push(0);
                continue;
            };
            parts.extend_from_slice(&scores[first.clone()]);
            for words in later {
                let count = parts.len() - start;
                parts.resize(start + count * words.len(), 0);
                let (known, rest) = parts[start..].split_at_mut(count);
                let own = &scores[words.clone()];
                for (longer, score) in rest.chunks_exact_mut(count).zip(&own[1..]) {
                    for (part, shorter) in longer.iter_mut().zip(&*known) {
                        *part = shorter + score;
                    }
                }
                known.iter_mut().for_each(|part| *part += own[0]);
            }
        }
    }
}
