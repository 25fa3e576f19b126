//! Sets of words that are too large to list, numbered by counting.
//!
//! Words are ordered by score. Within a score, a word made of two pieces is ordered by the score of
//! its first piece, then by that piece, then by the second. A power is two half powers, so ranking
//! needs the distributions of only about 2 log2(n) powers.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::code::{Distribution, Word, score_of};
use crate::engine::reference;

pub struct WordSet {
    pub length: usize,
    counts: Distribution,
    structure: Structure,
}

enum Structure {
    Listed {
        score: Vec<i64>,
        by_score: BTreeMap<i64, Vec<Word>>,
    },
    Pair(Arc<WordSet>, Arc<WordSet>),
    Kept {
        from: Arc<WordSet>,
        total: i64,
        parts: Vec<Part>,
    },
}

/// The words of a set, or their complements, whose scores then lie in a window.
pub struct Part {
    pub complemented: bool,
    pub window: [i128; 2],
}

impl Part {
    fn holds(&self, score: i64) -> bool {
        (self.window[0]..=self.window[1]).contains(&score.into())
    }

    /// Turns a score in the set into one in this part, and back.
    fn map(&self, score: i64, total: i64) -> i64 {
        if self.complemented {
            total - score
        } else {
            score
        }
    }
}

impl WordSet {
    pub fn listed(words: &[Word], score: &[i64]) -> Arc<Self> {
        let mut by_score = BTreeMap::<i64, Vec<Word>>::new();
        words.iter().for_each(|&word| {
            by_score
                .entry(score_of(word, score))
                .or_default()
                .push(word)
        });
        by_score
            .values_mut()
            .for_each(|words| words.sort_unstable());
        let counts = Distribution::new(by_score.iter().map(|(&score, words)| (score, words.len())));
        Arc::new(Self {
            length: score.len(),
            counts,
            structure: Structure::Listed {
                score: score.into(),
                by_score,
            },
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
                counts: reference::power(&self.counts.counts, n).collect(),
            };
            let power = Self::pair(
                counts,
                self.shared_power(n / 2, known),
                self.shared_power(n - n / 2, known),
            );
            known.insert(n, power);
        }
        known[&n].clone()
    }

    /// The union of parts with disjoint windows, where the all-ones word scores `total`.
    pub fn kept(from: Arc<Self>, total: i64, parts: Vec<Part>) -> Arc<Self> {
        let pairs = parts.iter().flat_map(|part| {
            let mapped = from
                .counts
                .pairs()
                .map(|(score, count)| (part.map(score, total), count));
            mapped
                .filter(|&(score, _)| part.holds(score))
                .map(|(score, count)| (score, count.clone()))
        });
        Arc::new(Self {
            length: from.length,
            counts: Distribution::new(pairs),
            structure: Structure::Kept { from, total, parts },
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
            Structure::Kept { from, total, parts } => {
                let part = parts.iter().find(|part| part.holds(score))?;
                from.write(
                    part.map(score, *total),
                    index,
                    complement != part.complemented,
                    out,
                )
            }
        }
    }

    /// The inverse of `write`.
    fn read(&self, bits: &[u8], complement: bool) -> Option<(i64, BigUint)> {
        match &self.structure {
            Structure::Listed { score, by_score } => {
                let word = bits.iter().rev().fold(0, |word, &bit| {
                    word << 1 | Word::from(bit ^ u8::from(complement))
                });
                let score = score_of(word, score);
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
            Structure::Kept { from, total, parts } => {
                let score = from.score(bits, complement);
                let part = parts.iter().find(|part| part.holds(score))?;
                let (inner, index) = from.read(bits, complement != part.complemented)?;
                Some((part.map(inner, *total), index))
            }
        }
    }

    /// The score of any word of this length, or of its complement.
    fn score(&self, bits: &[u8], complement: bool) -> i64 {
        match &self.structure {
            Structure::Listed { score, .. } => score
                .iter()
                .zip(bits)
                .map(|(entry, &bit)| entry * i64::from(bit ^ u8::from(complement)))
                .sum(),
            Structure::Pair(first, second) => {
                first.score(&bits[..first.length], complement)
                    + second.score(&bits[first.length..], complement)
            }
            Structure::Kept { from, .. } => from.score(bits, complement),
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
