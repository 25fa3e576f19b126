//! Sets of words that are too large to list, numbered by counting.
//!
//! A set is a list of short words, a *product* of two sets whose words are written one after the
//! other, or a union of *selections* from other sets by score. Each knows how many of its words
//! have each score.
//!
//! Words are ordered by score. Within a score, the words of a product are ordered by the score of
//! the first word, then by that word, then by the second. A power is a product of two half powers,
//! so ranking needs the distributions of only about 2 log2(n) powers.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::pulse::{Pulse, machine_words};
use crate::code::{Distribution, Word, coordinate};
use crate::error::{Error, Result};
use crate::power::power;

/// A set of words of one length, each with a score and a number.
pub struct RankedSet {
    length: usize,
    counts: Distribution,
    structure: Structure,
}

enum Structure {
    Listed(WordList),
    Product(Product),
    Union(Vec<Selection>),
}

/// Words that are short enough, and few enough, to be written out.
struct WordList {
    scores: HashMap<Word, i64>,
    /// The words of each score, in ascending order.
    by_score: BTreeMap<i64, Vec<Word>>,
}

/// Every word of the first set, followed by every word of the second.
struct Product {
    first: Arc<RankedSet>,
    second: Arc<RankedSet>,
}

/// The words of a set, or their complements, whose scores then lie in a window.
pub struct Selection {
    pub from: Arc<RankedSet>,
    /// If the words are complemented, the score of the all-ones word.
    pub complement_total: Option<i64>,
    pub window: RangeInclusive<i128>,
}

/// Where a word stands in a set.
struct Rank {
    score: i64,
    /// How many words of that score come before it.
    index: BigUint,
}

impl RankedSet {
    /// Words of this length, each with the score at its place.
    pub fn listed(length: usize, words: &[Word], word_scores: &[i64]) -> Arc<Self> {
        let list = WordList::new(words, word_scores);
        Arc::new(Self {
            length,
            counts: Distribution::of_scores(word_scores.iter().copied()),
            structure: Structure::Listed(list),
        })
    }

    /// A word of each set in turn.
    pub fn concatenation(sets: &[Arc<Self>], pulse: &Pulse) -> Result<Arc<Self>> {
        if let [only] = sets {
            return Ok(only.clone());
        }
        let (earlier, later) = sets.split_at(sets.len() / 2);
        let product = Product {
            first: Self::concatenation(earlier, pulse)?,
            second: Self::concatenation(later, pulse)?,
        };
        let counts = product.counts(pulse)?;
        Ok(Self::of_product(product, counts))
    }

    /// All sequences of n words of this set.
    pub fn power(self: &Arc<Self>, n: usize, pulse: &Pulse) -> Result<Arc<Self>> {
        let mut known = HashMap::from([(1, self.clone())]);
        self.shared_power(n, &mut known, pulse)
    }

    /// As `power`, but each exponent is built once, and then kept in `known`.
    fn shared_power(
        &self,
        n: usize,
        known: &mut HashMap<usize, Arc<Self>>,
        pulse: &Pulse,
    ) -> Result<Arc<Self>> {
        if let Some(set) = known.get(&n) {
            return Ok(set.clone());
        }
        let counts = self.counts_of_power(n, pulse)?;
        let product = Product {
            first: self.shared_power(n / 2, known, pulse)?,
            second: self.shared_power(n - n / 2, known, pulse)?,
        };
        let set = Self::of_product(product, counts);
        known.insert(n, set.clone());
        Ok(set)
    }

    fn counts_of_power(&self, n: usize, pulse: &Pulse) -> Result<Distribution> {
        let block = &self.counts;
        // A coefficient of the power takes a product with each coefficient of the block.
        let block_words: u64 = block.counts.iter().map(machine_words).sum();
        let mut counts = Vec::with_capacity(n * block.degree() + 1);
        for count in power(&block.counts, n) {
            pulse.spend(block_words * machine_words(&count).max(1))?;
            counts.push(count);
        }
        Ok(Distribution {
            least: block.score(n, 0),
            stride: block.stride,
            counts,
        })
    }

    fn of_product(product: Product, counts: Distribution) -> Arc<Self> {
        Arc::new(Self {
            length: product.first.length + product.second.length,
            counts,
            structure: Structure::Product(product),
        })
    }

    /// The union of selections that have no word and no score in common.
    pub fn union(selections: Vec<Selection>, pulse: &Pulse) -> Result<Arc<Self>> {
        let mut counts = Vec::new();
        for selection in &selections {
            for (score, count) in selection.from.counts.pairs() {
                pulse.spend(machine_words(count))?;
                let score = selection.convert(score);
                if selection.holds(score) && !count.is_zero() {
                    counts.push((score, count.clone()));
                }
            }
        }
        Ok(Arc::new(Self {
            length: selections[0].from.length,
            counts: Distribution::new(counts),
            structure: Structure::Union(selections),
        }))
    }

    /// The word with this number, which must be below the size of the set.
    pub fn word(&self, mut number: BigUint, pulse: &Pulse) -> Result<Vec<u8>> {
        for (score, count) in self.counts.pairs() {
            pulse.spend(machine_words(&number))?;
            if number < *count {
                let rank = Rank {
                    score,
                    index: number,
                };
                let mut word = Vec::with_capacity(self.length);
                self.write(rank, false, &mut word, pulse)?;
                return Ok(word);
            }
            number -= count;
        }
        Err(no_such_word())
    }

    /// The number of a word, or `None` if it is not in the set.
    pub fn number(&self, word: &[u8], pulse: &Pulse) -> Result<Option<BigUint>> {
        let Some(rank) = self.rank(word, false, pulse)? else {
            return Ok(None);
        };
        let mut number = rank.index;
        for (score, count) in self.counts.pairs() {
            if score >= rank.score {
                break;
            }
            pulse.spend(machine_words(count))?;
            number += count;
        }
        Ok(Some(number))
    }

    /// The number of words that have this score.
    fn count(&self, score: i64) -> &BigUint {
        static NONE: BigUint = BigUint::ZERO;
        match self.counts.indices(1, [score, score]).next() {
            Some(k) => &self.counts.counts[k],
            None => &NONE,
        }
    }

    /// Appends the word of this rank, or its complement.
    fn write(&self, rank: Rank, complement: bool, out: &mut Vec<u8>, pulse: &Pulse) -> Result<()> {
        match &self.structure {
            Structure::Listed(list) => {
                let word = list.word(rank).ok_or_else(no_such_word)?;
                for j in 0..self.length {
                    out.push(coordinate(word, j) ^ u8::from(complement));
                }
                Ok(())
            }
            Structure::Product(product) => {
                let (first_rank, second_rank) = product.split(rank, pulse)?;
                product.first.write(first_rank, complement, out, pulse)?;
                product.second.write(second_rank, complement, out, pulse)
            }
            Structure::Union(selections) => {
                let selection = selections
                    .iter()
                    .find(|selection| selection.holds(rank.score))
                    .ok_or_else(no_such_word)?;
                let inner = Rank {
                    score: selection.convert(rank.score),
                    index: rank.index,
                };
                let complement = complement != selection.is_complemented();
                selection.from.write(inner, complement, out, pulse)
            }
        }
    }

    /// The inverse of `write`, or `None` if the word is not in the set.
    fn rank(&self, bits: &[u8], complement: bool, pulse: &Pulse) -> Result<Option<Rank>> {
        match &self.structure {
            Structure::Listed(list) => {
                let mut word: Word = 0;
                for (j, &bit) in bits.iter().enumerate() {
                    word |= Word::from(bit ^ u8::from(complement)) << j;
                }
                Ok(list.rank(word))
            }
            Structure::Product(product) => {
                let (first_bits, second_bits) = bits.split_at(product.first.length);
                let Some(first_rank) = product.first.rank(first_bits, complement, pulse)? else {
                    return Ok(None);
                };
                let Some(second_rank) = product.second.rank(second_bits, complement, pulse)? else {
                    return Ok(None);
                };
                Ok(Some(product.join(first_rank, second_rank, pulse)?))
            }
            Structure::Union(selections) => {
                for selection in selections {
                    let complement = complement != selection.is_complemented();
                    let Some(inner) = selection.from.rank(bits, complement, pulse)? else {
                        continue;
                    };
                    let score = selection.convert(inner.score);
                    if selection.holds(score) {
                        let index = inner.index;
                        return Ok(Some(Rank { score, index }));
                    }
                }
                Ok(None)
            }
        }
    }
}

impl WordList {
    fn new(words: &[Word], word_scores: &[i64]) -> Self {
        let mut scores = HashMap::new();
        let mut by_score = BTreeMap::<i64, Vec<Word>>::new();
        for (&word, &score) in words.iter().zip(word_scores) {
            scores.insert(word, score);
            by_score.entry(score).or_default().push(word);
        }
        for words in by_score.values_mut() {
            words.sort_unstable();
        }
        Self { scores, by_score }
    }

    fn word(&self, rank: Rank) -> Option<Word> {
        let index = usize::try_from(rank.index).ok()?;
        self.by_score.get(&rank.score)?.get(index).copied()
    }

    fn rank(&self, word: Word) -> Option<Rank> {
        let score = *self.scores.get(&word)?;
        let index = self.by_score.get(&score)?.binary_search(&word).ok()?;
        Some(Rank {
            score,
            index: index.into(),
        })
    }
}

impl Product {
    /// The words of the product, counted by score.
    fn counts(&self, pulse: &Pulse) -> Result<Distribution> {
        let mut counts = BTreeMap::<i64, BigUint>::new();
        for (first_score, first_count) in self.first.counts.pairs() {
            for (second_score, second_count) in self.second.counts.pairs() {
                let count = pulse.product(first_count, second_count)?;
                *counts.entry(first_score + second_score).or_default() += count;
            }
        }
        Ok(Distribution::new(counts))
    }

    /// The ranks of the two words that make up the word of this rank.
    fn split(&self, rank: Rank, pulse: &Pulse) -> Result<(Rank, Rank)> {
        let mut index = rank.index;
        for (first_score, first_count) in self.first.counts.pairs() {
            let second_score = rank.score - first_score;
            let second_count = self.second.count(second_score);
            let count = pulse.product(first_count, second_count)?;
            if index < count {
                let (first_index, second_index) = index.div_rem(second_count);
                let first = Rank {
                    score: first_score,
                    index: first_index,
                };
                let second = Rank {
                    score: second_score,
                    index: second_index,
                };
                return Ok((first, second));
            }
            index -= count;
        }
        Err(no_such_word())
    }

    /// The inverse of `split`.
    fn join(&self, first: Rank, second: Rank, pulse: &Pulse) -> Result<Rank> {
        let score = first.score + second.score;
        let mut index = pulse.product(&first.index, self.second.count(second.score))?;
        index += second.index;
        for (first_score, first_count) in self.first.counts.pairs() {
            if first_score >= first.score {
                break;
            }
            index += pulse.product(first_count, self.second.count(score - first_score))?;
        }
        Ok(Rank { score, index })
    }
}

impl Selection {
    fn holds(&self, score: i64) -> bool {
        self.window.contains(&score.into())
    }

    fn is_complemented(&self) -> bool {
        self.complement_total.is_some()
    }

    /// Turns a score in the set into one in this selection, and back.
    fn convert(&self, score: i64) -> i64 {
        match self.complement_total {
            Some(total) => total - score,
            None => score,
        }
    }
}

fn no_such_word() -> Error {
    Error::input("the code has no word with this number")
}
