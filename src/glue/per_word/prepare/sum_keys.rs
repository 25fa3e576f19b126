//! Keys for sums, and an index that finds the tuple behind a key.
//!
//! A sum is known by its key, a random linear function of its coordinates modulo 2^64, so that the
//! key of a sum is the sum of its words' keys. Equal sums always have equal keys. A chance match of
//! unequal ones only makes the search respect an inequality that it need not.

use hashbrown::HashTable;

use crate::code::{Word, ones};
use crate::glue::per_word::hash::mix;

pub fn word_key(word: Word) -> u64 {
    ones(word).map(coordinate_key).fold(0, u64::wrapping_add)
}

/// One mixing would leave the keys of neighbouring coordinates nearly linear in `j`.
fn coordinate_key(j: usize) -> u64 {
    mix(mix(mix(j as u64)))
}

/// The key of each tuple's sum. Tuples are numbered in mixed radix, the first user's word fastest.
pub fn sum_keys<'a>(users: impl IntoIterator<Item = &'a [Word]>) -> Vec<u64> {
    let mut keys = vec![0u64];
    for words in users {
        let mut longer = Vec::with_capacity(keys.len() * words.len());
        for &word in words {
            let key = word_key(word);
            longer.extend(keys.iter().map(|sum| sum.wrapping_add(key)));
        }
        keys = longer;
    }
    keys
}

/// All tuples of a seed, by the keys of their sums.
pub struct SumIndex {
    keys: Vec<u64>,
    tuples: HashTable<u32>,
}

impl SumIndex {
    /// The bytes that it takes for each sum, at most.
    pub const BYTES_PER_SUM: f64 = 24.0;

    pub fn new(users: &[Vec<Word>]) -> Self {
        let keys = sum_keys(users.iter().map(Vec::as_slice));
        let hash_of = |&tuple: &u32| mix(keys[tuple as usize]);
        let mut tuples = HashTable::with_capacity(keys.len());
        for tuple in 0..keys.len() as u32 {
            tuples.insert_unique(hash_of(&tuple), tuple, hash_of);
        }
        Self { keys, tuples }
    }

    /// The numbers of the tuples whose sums have this key.
    pub fn tuples(&self, key: u64) -> impl Iterator<Item = u32> {
        let same_hash = self.tuples.iter_hash(mix(key)).copied();
        same_hash.filter(move |&tuple| self.keys[tuple as usize] == key)
    }
}
