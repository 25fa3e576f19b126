//! A set of places in a short list of words.

use std::array::from_fn;

use fastrand::Rng;

const LIMBS: usize = 16;

#[derive(Clone, Copy, Default)]
pub struct WordSet([u64; LIMBS]);

impl WordSet {
    /// Every place is below this.
    pub const CAPACITY: usize = 64 * LIMBS;

    pub fn of(places: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::default();
        places.into_iter().for_each(|place| set.insert(place));
        set
    }

    pub fn contains(&self, place: usize) -> bool {
        self.0[place / 64] >> (place % 64) & 1 == 1
    }

    pub fn insert(&mut self, place: usize) {
        self.0[place / 64] |= 1 << (place % 64);
    }

    pub fn or(&self, other: &Self) -> Self {
        Self(from_fn(|limb| self.0[limb] | other.0[limb]))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(from_fn(|limb| self.0[limb] & other.0[limb]))
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self(from_fn(|limb| self.0[limb] & !other.0[limb]))
    }

    /// A member at random, unless the set is empty.
    pub fn pick(&self, rng: &mut Rng) -> Option<usize> {
        let limbs = || self.0.iter().enumerate().filter(|(_, bits)| **bits != 0);
        let size: u32 = limbs().map(|(_, bits)| bits.count_ones()).sum();
        let mut rank = rng.u32(..size.max(1));
        for (limb, &bits) in limbs() {
            if rank < bits.count_ones() {
                let rest = (0..rank).fold(bits, |rest, _| rest & (rest - 1));
                return Some(64 * limb + rest.trailing_zeros() as usize);
            }
            rank -= bits.count_ones();
        }
        None
    }
}
