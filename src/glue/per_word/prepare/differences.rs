//! Every pair of tuples of some users whose sums differ as two words can, by at most 1 anywhere.
//!
//! The pairs are built a user at a time, and dropped as soon as the later users cannot bring their
//! difference back. In a good seed few survive, and they give all shared sums and all conflicts.

use std::array::from_fn;
use std::ops::Range;

use super::user_pairs::{COORDINATES, NumberedPair, UserPairs, Vector, vector};
use crate::code::Word;
use crate::error::Result;
use crate::glue::per_word::hash::{MapByHash, mix};
use crate::memory::MemoryBudget;

/// A user is not added if that is expected to give more pairs than this.
const MOST_EXPECTED_PAIRS: usize = 1 << 20;
/// The expectation comes from a sample, so the true number is allowed to be larger.
const MOST_PAIRS: usize = 2 * MOST_EXPECTED_PAIRS;

/// The work of indexing one pair of a user's words.
const INDEXING_WORK: u64 = 100;
/// The work of finding the pairs of words that fit one pair of tuples: this much, and one more unit
/// for every `PAIRS_PER_WORK` that the user has.
const FITTING_WORK: u64 = 40;
const PAIRS_PER_WORK: u64 = 32;
/// The work of storing one pair of tuples.
const STORING_WORK: u64 = 40;

pub struct Differences {
    /// Sorted by key.
    pairs: Vec<NumberedPair>,
    /// The places in `pairs` of those with each key.
    by_key: MapByHash<Range<usize>>,
}

impl Differences {
    /// `None` if it takes the whole `allowance` or too many pairs. The users have at most 2^22 tuples.
    pub fn new(users: &[&[Word]], allowance: u64, memory: MemoryBudget) -> Result<Option<Self>> {
        let mut summands = summands(users);
        // The largest user comes last, when the shortest reach has left the fewest pairs.
        summands.sort_by_key(|summand| summand.words.len());
        let mut reach = [1; COORDINATES];
        for summand in &summands {
            reach = from_fn(|j| reach[j] + summand.varying[j]);
        }

        let mut work = 0;
        let mut pairs = vec![NumberedPair::default()];
        for summand in summands {
            let word_pairs = (summand.words.len() as u64).pow(2);
            work += INDEXING_WORK * word_pairs;
            work += (FITTING_WORK + word_pairs / PAIRS_PER_WORK) * pairs.len() as u64;
            if word_pairs > MOST_EXPECTED_PAIRS as u64 || work >= allowance {
                return Ok(None);
            }
            let held = word_pairs as usize + pairs.len();
            memory.require(bytes_for(held))?;
            let user_pairs = UserPairs::new(summand.words, summand.place_value);

            reach = from_fn(|j| reach[j] - summand.varying[j]);
            let expected = user_pairs.estimate_extended(&pairs, &reach);
            work += STORING_WORK * expected as u64;
            if expected > MOST_EXPECTED_PAIRS || work >= allowance {
                return Ok(None);
            }
            memory.require(bytes_for(held + expected))?;
            match user_pairs.extend(&pairs, &reach, MOST_PAIRS) {
                Some(longer) => pairs = longer,
                None => return Ok(None),
            }
        }
        Ok(Some(Self::indexed(pairs)))
    }

    fn indexed(mut pairs: Vec<NumberedPair>) -> Self {
        pairs.sort_unstable_by_key(|pair| (pair.key, pair.first, pair.second));
        let mut by_key = MapByHash::default();
        for (place, pair) in pairs.iter().enumerate() {
            let places = by_key.entry(mix(pair.key)).or_insert(place..place);
            places.end += 1;
        }
        Self { pairs, by_key }
    }

    /// The pairs whose sums differ as the two words with these keys do.
    pub fn between(&self, first_key: u64, second_key: u64) -> &[NumberedPair] {
        match self.by_key.get(&mix(first_key.wrapping_sub(second_key))) {
            Some(places) => &self.pairs[places.clone()],
            None => &[],
        }
    }
}

/// One of the users whose words are added up.
struct Summand<'a> {
    words: &'a [Word],
    /// What the place of its word counts for in the number of a tuple.
    place_value: u32,
    /// A 1 in each coordinate in which its words are not all alike.
    varying: Vector,
}

fn summands<'a>(users: &[&'a [Word]]) -> Vec<Summand<'a>> {
    let mut summands = Vec::new();
    let mut place_value = 1;
    for &words in users {
        let mut varying = 0;
        for word in words {
            varying |= word ^ words[0];
        }
        summands.push(Summand {
            words,
            place_value,
            varying: vector(varying),
        });
        place_value *= words.len() as u32;
    }
    summands
}

/// The memory for this many pairs, with room for a list to double.
fn bytes_for(pairs: usize) -> f64 {
    (2 * size_of::<NumberedPair>() * pairs) as f64
}
