//! A set of places in a short list of words, as a bit set of fixed size.

use std::array::from_fn;

use fastrand::Rng;

const LIMB_BITS: usize = u64::BITS as usize;
/// Enough for all words of dimension 10, in a set that is still cheap to copy.
const LIMBS: usize = 16;

#[derive(Clone, Copy, Default)]
pub struct WordSet([u64; LIMBS]);

impl WordSet {
    /// Every place is below this.
    pub const CAPACITY: usize = LIMB_BITS * LIMBS;

    pub fn of(places: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::default();
        for place in places {
            set.insert(place);
        }
        set
    }

    pub fn contains(&self, place: usize) -> bool {
        self.0[place / LIMB_BITS] >> (place % LIMB_BITS) & 1 == 1
    }

    pub fn insert(&mut self, place: usize) {
        self.0[place / LIMB_BITS] |= 1 << (place % LIMB_BITS);
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(from_fn(|limb| self.0[limb] | other.0[limb]))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(from_fn(|limb| self.0[limb] & other.0[limb]))
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self(from_fn(|limb| self.0[limb] & !other.0[limb]))
    }

    /// A member at random, unless the set is empty.
    pub fn pick(&self, rng: &mut Rng) -> Option<usize> {
        // Most limbs are empty, and testing for that is quicker than counting their bits.
        let occupied = self.0.iter().enumerate().filter(|(_, bits)| **bits != 0);
        let size: u32 = occupied.clone().map(|(_, bits)| bits.count_ones()).sum();
        let mut rank = rng.u32(..size.max(1));
        for (limb, &bits) in occupied {
            if rank < bits.count_ones() {
                return Some(LIMB_BITS * limb + place_of_one(bits, rank));
            }
            rank -= bits.count_ones();
        }
        None
    }
}

/// The place of the 1 that has `rank` other ones below it.
fn place_of_one(mut bits: u64, rank: u32) -> usize {
    for _ in 0..rank {
        // Clears the lowest 1.
        bits &= bits - 1;
    }
    bits.trailing_zeros() as usize
}
