//! Keys for sums, and a table that finds the tuple behind a sum.
//!
//! A sum is known by its key, a random linear function of its coordinates modulo 2^64, so that the
//! key of a sum is the sum of its words' keys. Equal sums always have equal keys. A chance match of
//! unequal ones only makes the search respect a constraint that it need not.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use hashbrown::HashTable;

use crate::code::{Word, ones};

/// Spreads every bit of a number over all the bits of a hash.
pub fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

pub fn key(word: Word) -> u64 {
    let of_coordinate = |j: usize| mix(mix(mix(j as u64)));
    ones(word).map(of_coordinate).fold(0, u64::wrapping_add)
}

/// For keys that are hashes already.
#[derive(Default)]
pub struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.rotate_left(8) ^ u64::from(byte);
        }
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }
}

pub type Memo<T> = HashMap<u64, T, BuildHasherDefault<Unhashed>>;

/// The key of each tuple's sum. Tuples are numbered in mixed radix, the first user's word fastest.
pub fn sum_keys<'a>(users: impl IntoIterator<Item = &'a Vec<Word>>) -> Vec<u64> {
    let mut keys = vec![0u64];
    for words in users {
        let mut longer = Vec::with_capacity(keys.len() * words.len());
        for &word in words {
            let own = key(word);
            longer.extend(keys.iter().map(|sum| sum.wrapping_add(own)));
        }
        keys = longer;
    }
    keys
}

pub struct Sums {
    keys: Vec<u64>,
    tuples: HashTable<u32>,
}

impl Sums {
    /// The bytes that it takes for each sum, at most.
    pub const BYTES: f64 = 24.0;

    pub fn new(users: &[Vec<Word>]) -> Self {
        let keys = sum_keys(users);
        let mut tuples = HashTable::with_capacity(keys.len());
        for (tuple, &sum) in keys.iter().enumerate() {
            tuples.insert_unique(mix(sum), tuple as u32, |&other| mix(keys[other as usize]));
        }
        Self { keys, tuples }
    }

    /// The tuples whose sums have this key.
    pub fn tuples(&self, key: u64) -> impl Iterator<Item = u32> {
        let near = self.tuples.iter_hash(mix(key)).copied();
        near.filter(move |&tuple| self.keys[tuple as usize] == key)
    }
}
