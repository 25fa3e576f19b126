//! How much each difference of a new user would crowd one more user, whose words are not chosen yet.
//!
//! A difference in {−1,0,1}^d with z zeros separates 2^z pairs of words. So a set D of differences
//! between sums causes the sum of 2^z over D conflicts, and a new difference v adds at most the same
//! sum over D + v. That is the convolution of D with (1, 2, 1) along every coordinate.

use super::budget::Meter;
use super::differences::word_offsets;
use crate::code::{Word, ones};

/// A third of the 25 bits of a plane, rounded up.
const THIRD: usize = 9;

pub struct Crowding {
    dimension: usize,
    /// Each word, read in base 3.
    offsets: Vec<usize>,
    /// The conflicts that each difference adds, indexed in base 3. They saturate when hopelessly many.
    table: Vec<u16>,
    scratch: Vec<u16>,
    /// For each third of a plane's bits, their share of its nine entries, one a byte.
    thirds: Vec<[u128; 1 << THIRD]>,
}

impl Crowding {
    /// The dimension is at least 2.
    pub fn new(dimension: usize) -> Self {
        let length = 9 * 5usize.pow(dimension as u32 - 2) + 16;
        let weight = |from: usize, to: usize| {
            from.checked_sub(to)
                .and_then(|gap| [1, 2, 1].get(gap).copied())
                .unwrap_or(0)
        };
        let of_bit = |bit: usize| -> u128 {
            (0..9)
                .map(|entry| {
                    (weight(bit % 5, entry % 3) * weight(bit / 5, entry / 3)) << (8 * entry)
                })
                .sum()
        };
        let of_third = |third: usize, bits: usize| {
            ones(bits as Word)
                .map(|bit| of_bit(THIRD * third + bit))
                .sum()
        };
        Self {
            dimension,
            offsets: word_offsets(dimension, 3),
            table: vec![0; length],
            scratch: vec![0; length],
            thirds: (0..3)
                .map(|third| std::array::from_fn(|bits| of_third(third, bits)))
                .collect(),
        }
    }

    /// Takes D as a bit set on {−2..2}^d, indexed in base 5, with eight spare bytes.
    pub fn measure(&mut self, differences: &[u8], meter: &mut Meter) {
        let passes = self.dimension as u32 - 2;
        // The two lowest coordinates form planes of 25 bits, which are looked up.
        for plane in 0..5usize.pow(passes) {
            let bytes = differences[25 * plane / 8..]
                .first_chunk()
                .map_or(0, |&bytes| u64::from_le_bytes(bytes));
            let bits = (bytes >> (25 * plane % 8)) as usize;
            let share =
                |third: usize| self.thirds[third][bits >> (THIRD * third) & ((1 << THIRD) - 1)];
            let entries = (share(0) + share(1) + share(2)).to_le_bytes();
            // The next plane overwrites the last seven.
            self.table[9 * plane..][..16].copy_from_slice(&entries.map(u16::from));
        }
        // Each pass takes one more coordinate, from the highest down, from five values to three.
        for done in 0..passes {
            let inner = 9 * 5usize.pow(passes - 1 - done);
            let blocks = self
                .table
                .chunks_exact(5 * inner)
                .zip(self.scratch.chunks_exact_mut(3 * inner));
            for (from, to) in blocks.take(3usize.pow(done)) {
                for (((sum, &a), &b), &c) in to
                    .iter_mut()
                    .zip(from)
                    .zip(&from[inner..])
                    .zip(&from[2 * inner..])
                {
                    *sum = a.saturating_add(b).saturating_add(b.saturating_add(c));
                }
            }
            std::mem::swap(&mut self.table, &mut self.scratch);
        }
        meter.work += self.table.len() as u64 / 2;
    }

    /// The conflicts that the difference of two words adds. For equal words, those of D itself.
    pub fn between(&self, a: u16, b: u16) -> u32 {
        let centre = self.offsets[self.offsets.len() - 1];
        self.table[centre + self.offsets[usize::from(a)] - self.offsets[usize::from(b)]].into()
    }
}

#[cfg(test)]
mod tests {
    use super::super::budget::Budget;
    use super::super::differences::{index, pack};
    use super::*;

    #[test]
    fn counts_the_pairs_of_words_that_a_shifted_set_separates() {
        let mut rng = fastrand::Rng::with_seed(1);
        let set: Vec<u8> = (0..625 / 8 + 9).map(|_| rng.u8(..) & rng.u8(..)).collect();
        let mut crowding = Crowding::new(4);
        crowding.measure(&set, &mut Budget::new(None, None).meter());
        let pairs = || (0..16).flat_map(|a| (0..16).map(move |b| (a, b)));
        for (a, b) in pairs() {
            let separated = |&(x, y): &(u16, u16)| {
                let at = index(2 * pack(15) + pack(a) - pack(b) + pack(x) - pack(y), 5);
                set[at / 8] >> (at % 8) & 1 == 1
            };
            assert_eq!(
                crowding.between(a, b) as usize,
                pairs().filter(separated).count()
            );
        }
    }
}
