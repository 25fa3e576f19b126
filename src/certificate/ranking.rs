//! Sets of words that are too large to list, numbered by counting.
//!
//! Words are ordered by score. Within a score, a word made of two pieces is ordered by the score of
//! its first piece, then by that piece, then by the second. A power is two half powers, so ranking
//! needs the distributions of only about 2 log2(n) powers.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::code::{Distribution, Word};
use crate::power::power;

pub struct WordSet {
    pub length: usize,
    counts: Distribution,
    structure: Structure,
}

enum Structure {
    Listed {
        scores: HashMap<Word, i64>,
        by_score: BTreeMap<i64, Vec<Word>>,
    },
    Pair(Arc<WordSet>, Arc<WordSet>),
    Kept(Vec<Part>),
}

/// The words of a set, or their complements, whose scores then lie in a window.
pub struct Part {
    pub from: Arc<WordSet>,
    /// If the words are complemented, the score of the all-ones word.
    pub complement_total: Option<i64>,
    pub window: [i128; 2],
}

impl Part {
    fn holds(&self, score: i64) -> bool {
        (self.window[0]..=self.window[1]).contains(&score.into())
    }

    fn is_complemented(&self) -> bool {
        self.complement_total.is_some()
    }

    /// Turns a score in the set into one in this part, and back.
    fn map(&self, score: i64) -> i64 {
        self.complement_total.map_or(score, |total| total - score)
    }
}

impl WordSet {
    /// Words of this length, each with the score at its place.
    pub fn listed(length: usize, words: &[Word], scores: &[i64]) -> Arc<Self> {
        let mut by_score = BTreeMap::<i64, Vec<Word>>::new();
        for (&word, &score) in words.iter().zip(scores) {
            by_score.entry(score).or_default().push(word);
        }
        for words in by_score.values_mut() {
            words.sort_unstable();
        }
        let counts = Distribution::new(by_score.iter().map(|(&score, words)| (score, words.len())));
        let scores = words.iter().copied().zip(scores.iter().copied()).collect();
        Arc::new(Self {
            length,
            counts,
            structure: Structure::Listed { scores, by_score },
        })
    }

    /// A word of each set in turn.
    pub fn concatenation(sets: &[Arc<Self>]) -> Arc<Self> {
        if let [only] = sets {
            return only.clone();
        }
        let (first, second) = sets.split_at(sets.len() / 2);
        let (first, second) = (Self::concatenation(first), Self::concatenation(second));
        Self::pair(first.counts.followed_by(&second.counts), first, second)
    }

    fn pair(counts: Distribution, first: Arc<Self>, second: Arc<Self>) -> Arc<Self> {
        Arc::new(Self {
            length: first.length + second.length,
            counts,
            structure: Structure::Pair(first, second),
        })
    }

    pub fn power(self: &Arc<Self>, n: usize) -> Arc<Self> {
        self.shared_power(n, &mut HashMap::from([(1, self.clone())]))
    }

    fn shared_power(&self, n: usize, known: &mut HashMap<usize, Arc<Self>>) -> Arc<Self> {
        if !known.contains_key(&n) {
            let counts = Distribution {
                least: self.counts.score(n, 0),
                stride: self.counts.stride,
                counts: power(&self.counts.counts, n).collect(),
            };
            let set = Self::pair(
                counts,
                self.shared_power(n / 2, known),
                self.shared_power(n - n / 2, known),
            );
            known.insert(n, set);
        }
        known[&n].clone()
    }

    /// The union of parts that have no word and no score in common.
    pub fn kept(parts: Vec<Part>) -> Arc<Self> {
        let mut pairs = Vec::new();
        for part in &parts {
            for (score, count) in part.from.counts.pairs() {
                if part.holds(part.map(score)) && *count != BigUint::ZERO {
                    pairs.push((part.map(score), count.clone()));
                }
            }
        }
        Arc::new(Self {
            length: parts[0].from.length,
            counts: Distribution::new(pairs),
            structure: Structure::Kept(parts),
        })
    }

    fn count(&self, score: i64) -> &BigUint {
        static NONE: BigUint = BigUint::ZERO;
        self.counts
            .indices(1, [score, score])
            .next()
            .map_or(&NONE, |k| &self.counts.counts[k])
    }

    /// Word number `index`, or `None` if there are not so many.
    pub fn word(&self, mut index: BigUint) -> Option<Vec<u8>> {
        let score = locate(
            &mut index,
            self.counts
                .pairs()
                .map(|(score, count)| (score, count.clone())),
        )?;
        let mut word = Vec::with_capacity(self.length);
        self.write(score, index, false, &mut word).map(|()| word)
    }

    /// The number of a word, or `None` if it is not in the set.
    pub fn index(&self, word: &[u8]) -> Option<BigUint> {
        let (score, index) = self.read(word, false)?;
        Some(
            self.counts
                .pairs()
                .take_while(|&(other, _)| other < score)
                .map(|(_, count)| count)
                .sum::<BigUint>()
                + index,
        )
    }

    /// Appends the word of this score and index, or its complement.
    fn write(
        &self,
        score: i64,
        mut index: BigUint,
        complement: bool,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        match &self.structure {
            Structure::Listed { by_score, .. } => {
                let word = by_score.get(&score)?.get(usize::try_from(index).ok()?)?;
                out.extend((0..self.length).map(|j| (word >> j & 1) as u8 ^ u8::from(complement)));
                Some(())
            }
            Structure::Pair(first, second) => {
                let first_score = locate(&mut index, splits(first, second, score))?;
                let (first_index, second_index) = index.div_rem(second.count(score - first_score));
                first.write(first_score, first_index, complement, out)?;
                second.write(score - first_score, second_index, complement, out)
            }
            Structure::Kept(parts) => {
                let part = parts.iter().find(|part| part.holds(score))?;
                let complement = complement != part.is_complemented();
                part.from.write(part.map(score), index, complement, out)
            }
        }
    }

    /// The inverse of `write`.
    fn read(&self, bits: &[u8], complement: bool) -> Option<(i64, BigUint)> {
        match &self.structure {
            Structure::Listed { scores, by_score } => {
                let word = bits.iter().rev().fold(0, |word, &bit| {
                    word << 1 | Word::from(bit ^ u8::from(complement))
                });
                let score = *scores.get(&word)?;
                Some((
                    score,
                    by_score.get(&score)?.binary_search(&word).ok()?.into(),
                ))
            }
            Structure::Pair(first, second) => {
                let (first_score, first_index) = first.read(&bits[..first.length], complement)?;
                let (second_score, second_index) =
                    second.read(&bits[first.length..], complement)?;
                let score = first_score + second_score;
                let before: BigUint = splits(first, second, score)
                    .take_while(|split| split.0 < first_score)
                    .map(|split| split.1)
                    .sum();
                Some((
                    score,
                    before + first_index * second.count(second_score) + second_index,
                ))
            }
            Structure::Kept(parts) => parts.iter().find_map(|part| {
                let complement = complement != part.is_complemented();
                let (inner, index) = part.from.read(bits, complement)?;
                let score = part.map(inner);
                part.holds(score).then_some((score, index))
            }),
        }
    }
}

/// For each score of the first piece, the number of pairs that reach `score` with it.
fn splits<'a>(
    first: &'a WordSet,
    second: &'a WordSet,
    score: i64,
) -> impl Iterator<Item = (i64, BigUint)> + 'a {
    first
        .counts
        .pairs()
        .map(move |(own, count)| (own, count * second.count(score - own)))
}

/// Finds the class that holds an index, and makes the index relative to that class.
fn locate(index: &mut BigUint, classes: impl Iterator<Item = (i64, BigUint)>) -> Option<i64> {
    for (class, size) in classes {
        if *index < size {
            return Some(class);
        }
        *index -= size;
    }
    None
}
