//! Sets of words with one bit a word, so that the neighbours of a vertex in a conflict graph take a
//! few machine words. Their length `W` is a constant, which lets the compiler unroll every loop.

use std::array::from_fn;

use fastrand::Rng;

/// A set of words below 64 W. Word x is bit x mod 64 of limb x / 64.
#[derive(Clone, Copy)]
pub struct WordBits<const W: usize> {
    pub limbs: [u64; W],
}

impl<const W: usize> WordBits<W> {
    pub const EMPTY: Self = Self { limbs: [0; W] };

    /// The limb that holds a word. The remainder changes nothing, but spares a check of the index.
    fn limb_of(word: u16) -> usize {
        usize::from(word / 64) % W
    }

    pub fn contains(&self, word: u16) -> bool {
        self.limbs[Self::limb_of(word)] >> (word % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.limbs == [0; W]
    }

    pub fn insert(&mut self, word: u16) {
        self.limbs[Self::limb_of(word)] |= 1 << (word % 64);
    }

    pub fn remove(&mut self, word: u16) {
        self.limbs[Self::limb_of(word)] &= !(1 << (word % 64));
    }

    pub fn or(self, other: Self) -> Self {
        let limbs = from_fn(|k| self.limbs[k] | other.limbs[k]);
        Self { limbs }
    }

    pub fn and(self, other: Self) -> Self {
        let limbs = from_fn(|k| self.limbs[k] & other.limbs[k]);
        Self { limbs }
    }

    pub fn minus(self, other: Self) -> Self {
        let limbs = from_fn(|k| self.limbs[k] & !other.limbs[k]);
        Self { limbs }
    }

    /// The words in ascending order.
    pub fn members(mut self) -> impl Iterator<Item = u16> {
        std::iter::from_fn(move || {
            let limb = self.limbs.iter().position(|&limb| limb != 0)?;
            let word = 64 * limb as u16 + self.limbs[limb].trailing_zeros() as u16;
            self.remove(word);
            Some(word)
        })
    }

    /// A random member, unless the set is empty. It is the first from a random place on, so it is not
    /// uniformly distributed, but it is quick to find.
    pub fn pick(&self, rng: &mut Rng) -> Option<u16> {
        let place = rng.u32(..);
        let first_limb = place as usize / 64;
        let first_bit = place % 64;
        for k in 0..W {
            let limb = (first_limb + k) % W;
            if self.limbs[limb] != 0 {
                let gap = self.limbs[limb].rotate_right(first_bit).trailing_zeros();
                return Some(64 * limb as u16 + ((first_bit + gap) % 64) as u16);
            }
        }
        None
    }
}
