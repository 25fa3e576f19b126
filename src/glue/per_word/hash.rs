//! A hash of 64-bit numbers, and a map whose keys are such hashes.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// An arbitrary pattern, so that 0 does not hash to 0.
const SALT: u64 = 0x2545_f491_4f6c_dd1d;
/// 2^64 over the golden ratio, whose multiples are spread evenly.
const MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

/// Spreads every bit of a number over all the bits of a hash.
pub fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ SALT) * MULTIPLIER;
    (product >> 64) as u64 ^ product as u64
}

/// A map whose keys come from `mix`, and so need not be hashed again.
pub type MapByHash<T> = HashMap<u64, T, BuildHasherDefault<IdentityHasher>>;

#[derive(Default)]
pub struct IdentityHasher(u64);

impl Hasher for IdentityHasher {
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
