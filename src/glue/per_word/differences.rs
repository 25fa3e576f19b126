//! Every pair of tuples of some users whose sums differ as two words can, by at most 1 anywhere.
//!
//! The pairs are built a user at a time, and dropped as soon as the later users cannot bring their
//! difference back. In a good seed few survive, and they give all shared sums and all conflicts.

use std::array::from_fn;
use std::ops::Range;

use super::sums::{Memo, key, mix};
use crate::code::{Word, ones};
use crate::error::Result;
use crate::memory::MemoryBudget;

/// Pairs that may be held at once.
const MOST_PAIRS: usize = 1 << 20;
/// The work of indexing one pair of a user, of finding those that fit one pair, and of keeping one.
const INDEXING_WORK: u64 = 100;
const FITTING_WORK: u64 = 40;
const KEEP_WORK: u64 = 40;
/// The pairs from which the outcome of a step is foretold, before it is paid for.
const SAMPLE: usize = 256;

/// Only this many coordinates are used to drop pairs. One that survives wrongly is never asked for.
const COORDINATES: usize = 16;
/// With at most 2^22 tuples, at most 22 users vary, so the entries are small.
type Vector = [i8; COORDINATES];

fn vector(word: Word) -> Vector {
    from_fn(|j| (word >> j & 1) as i8)
}

/// Two tuples, numbered as in `sum_keys`. A user with the same word in both has its first word.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    pub tuples: [u32; 2],
    /// The first sum less the second, by its key and by its first coordinates.
    key: u64,
    difference: Vector,
}

impl Pair {
    fn plus(&self, other: &Self) -> Self {
        Self {
            tuples: from_fn(|side| self.tuples[side] + other.tuples[side]),
            key: self.key.wrapping_add(other.key),
            difference: from_fn(|j| self.difference[j] + other.difference[j]),
        }
    }
}

/// The pairs of one user's words, indexed by their differences.
struct Factor {
    pairs: Vec<Pair>,
    /// For each coordinate, bit sets of the pairs whose difference there is -1, is at most 0,
    /// is at least 0, and is 1.
    sets: Vec<[Vec<u64>; 4]>,
    all: Vec<u64>,
}

impl Factor {
    /// A word of the user counts `unit` in the number of a tuple.
    fn new(words: &[Word], unit: u32) -> Self {
        let words: Vec<_> = words
            .iter()
            .map(|&word| (key(word), vector(word)))
            .collect();
        let mut pairs = vec![Pair::default()];
        for (a, (first_key, first)) in (0..).zip(&words) {
            for (b, (second_key, second)) in (0..).zip(&words).filter(|&(b, _)| b != a) {
                pairs.push(Pair {
                    tuples: [a * unit, b * unit],
                    key: first_key.wrapping_sub(*second_key),
                    difference: from_fn(|j| first[j] - second[j]),
                });
            }
        }
        let set = |j: usize, allowed: Range<i8>| {
            let mut bits = vec![0; pairs.len().div_ceil(64)];
            for (place, pair) in pairs.iter().enumerate() {
                bits[place / 64] |=
                    u64::from(allowed.contains(&pair.difference[j])) << (place % 64);
            }
            bits
        };
        let sets_of = |j| [-1..0, -1..1, 0..2, 1..2].map(|allowed| set(j, allowed));
        Self {
            sets: (0..COORDINATES).map(sets_of).collect(),
            all: set(0, -1..2),
            pairs,
        }
    }

    /// Sets `bits` to those of our pairs that leave `pair` within `reach`.
    /// It is within one more than that.
    fn fitting(&self, pair: &Pair, reach: &Vector, bits: &mut Vec<u64>) {
        bits.clone_from(&self.all);
        for ((&entry, &reach), sets) in pair.difference.iter().zip(reach).zip(&self.sets) {
            let set = match entry {
                _ if entry > reach => &sets[0],
                _ if entry == reach => &sets[1],
                _ if entry == -reach => &sets[2],
                _ if entry < -reach => &sets[3],
                _ => continue,
            };
            for (bits, allowed) in bits.iter_mut().zip(set) {
                *bits &= allowed;
            }
        }
    }

    /// About how many pairs `extend` would give.
    fn foretell(&self, pairs: &[Pair], reach: &Vector) -> usize {
        let stride = (pairs.len() / SAMPLE) | 1;
        let (mut bits, mut count) = (Vec::new(), 0);
        for pair in pairs.iter().step_by(stride) {
            self.fitting(pair, reach, &mut bits);
            count += bits
                .iter()
                .map(|limb| limb.count_ones() as usize)
                .sum::<usize>();
        }
        count * stride
    }

    /// `None` if they turn out to be far too many after all.
    fn extend(&self, pairs: &[Pair], reach: &Vector) -> Option<Vec<Pair>> {
        let (mut bits, mut longer) = (Vec::new(), Vec::new());
        for pair in pairs {
            self.fitting(pair, reach, &mut bits);
            for (own, &limb) in self.pairs.chunks(64).zip(&bits) {
                longer.extend(ones(limb.into()).map(|bit| pair.plus(&own[bit])));
            }
            if longer.len() > 2 * MOST_PAIRS {
                return None;
            }
        }
        Some(longer)
    }
}

/// A 1 in each coordinate in which a user's words are not all alike.
fn varying(words: &[Word]) -> Vector {
    vector(words.iter().fold(0, |mask, word| mask | (word ^ words[0])))
}

pub struct Differences {
    pairs: Vec<Pair>,
    by_key: Memo<Range<usize>>,
}

impl Differences {
    /// `None` if it takes more than `allowance`. The users have at most 2^22 tuples.
    pub fn new(
        users: &[&Vec<Word>],
        mut allowance: u64,
        memory: MemoryBudget,
    ) -> Result<Option<Self>> {
        let mut unit = 1;
        let mut reach = [1; COORDINATES];
        let mut factors = Vec::new();
        for words in users {
            let varying = varying(words);
            factors.push((words, unit, varying));
            unit *= words.len() as u32;
            reach = from_fn(|j| reach[j] + varying[j]);
        }
        // The largest user comes last, when the shortest reach has left the fewest pairs.
        factors.sort_by_key(|(words, ..)| words.len());
        let mut spend = |work: u64| {
            allowance = allowance.saturating_sub(work);
            allowance > 0
        };
        let mut pairs = vec![Pair::default()];
        for (words, unit, varying) in factors {
            let own = (words.len() as u64).pow(2);
            let fitting_work = (FITTING_WORK + own / 32) * pairs.len() as u64;
            if own > MOST_PAIRS as u64 || !spend(INDEXING_WORK * own + fitting_work) {
                return Ok(None);
            }
            memory.require(Self::bytes(own as usize + pairs.len()))?;
            reach = from_fn(|j| reach[j] - varying[j]);
            let factor = Factor::new(words, unit);
            let count = factor.foretell(&pairs, &reach);
            if count > MOST_PAIRS || !spend(KEEP_WORK * count as u64) {
                return Ok(None);
            }
            memory.require(Self::bytes(own as usize + pairs.len() + count))?;
            match factor.extend(&pairs, &reach) {
                Some(longer) => pairs = longer,
                None => return Ok(None),
            }
        }
        pairs.sort_unstable_by_key(|pair| (pair.key, pair.tuples));
        let mut by_key = Memo::default();
        for (place, pair) in pairs.iter().enumerate() {
            by_key.entry(mix(pair.key)).or_insert(place..place).end += 1;
        }
        Ok(Some(Self { pairs, by_key }))
    }

    /// The memory for this many pairs, with room for a list to grow.
    fn bytes(pairs: usize) -> f64 {
        (2 * size_of::<Pair>() * pairs) as f64
    }

    /// The pairs whose sums differ as the two words with these keys do.
    pub fn between(&self, first: u64, second: u64) -> &[Pair] {
        let places = self.by_key.get(&mix(first.wrapping_sub(second)));
        places.map_or(&[], |places| &self.pairs[places.clone()])
    }
}
