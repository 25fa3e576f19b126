//! Estimates how many conflicts each difference of a new user would cause for one more user, whose
//! words are not chosen yet. Annealing uses this *crowding* in place of rebuilding that last user.
//!
//! Let D be the set of differences between the sums of the fixed users. A vector in {−1,0,1}^d with z
//! zeros is the difference of 2^z ordered pairs of words. So the number of conflicts is the sum of 2^z
//! over the members of D in {−1,0,1}^d, and a new difference v adds at most the same sum over D + v.
//! For all v at once, that is the convolution of D with (1, 2, 1) along every coordinate.
//!
//! The two lowest coordinates form a *plane* of 5 × 5 bits, whose convolution is looked up in tables.
//! The other coordinates are then convolved one at a time.

use super::conflicts::ConflictTable;
use super::packed::word_offsets;
use super::squares::SQUARE_DIMENSION;
use crate::code::{Word, ones};
use crate::search::budget::Meter;

/// A cell of the conflict table has three coordinates, so it is five planes of 5 × 5 bits.
const PLANE_BITS: usize = 25;
const PLANES_IN_CELL: usize = 5;
/// What is left of a plane after the convolution: three values in each coordinate.
const PLANE_ENTRIES: usize = 9;
/// A plane is looked up in pieces of this many bits, which keeps the tables small.
const PIECE_BITS: usize = 9;
const PIECES: usize = PLANE_BITS.div_ceil(PIECE_BITS);
/// The entries that are written for a plane: all the bytes of a `u128`. The next plane overwrites
/// those beyond `PLANE_ENTRIES`.
const WRITTEN: usize = 16;

pub struct Crowding {
    /// As in `ConflictTable`, at least that of one square. Each further coordinate doubles all counts.
    dimension: usize,
    /// Each word, read in base 3.
    offsets: Vec<usize>,
    /// The conflicts that each difference adds, indexed in base 3. They saturate when hopelessly many.
    table: Vec<u16>,
    scratch: Vec<u16>,
    /// For each piece of a plane, from its bits to their share of the plane's entries, one a byte.
    pieces: Vec<[u128; 1 << PIECE_BITS]>,
}

/// What one bit of a plane adds to each of its entries, one a byte.
fn share_of_bit(bit: usize) -> u128 {
    let kernel = |from: usize, to: usize| match from.checked_sub(to) {
        Some(0 | 2) => 1,
        Some(1) => 2,
        _ => 0,
    };
    let mut share = 0;
    for entry in 0..PLANE_ENTRIES {
        let weight: u128 = kernel(bit % 5, entry % 3) * kernel(bit / 5, entry / 3);
        share += weight << (8 * entry);
    }
    share
}

impl Crowding {
    pub fn new(dimension: usize) -> Self {
        let dimension = dimension.max(SQUARE_DIMENSION);
        let mut pieces = vec![[0; 1 << PIECE_BITS]; PIECES];
        for (piece, shares) in pieces.iter_mut().enumerate() {
            for (bits, share) in shares.iter_mut().enumerate() {
                for bit in ones(bits as Word) {
                    *share += share_of_bit(PIECE_BITS * piece + bit);
                }
            }
        }
        let length = PLANE_ENTRIES * 5usize.pow(dimension as u32 - 2) + WRITTEN;
        Self {
            dimension,
            offsets: word_offsets(dimension, 3),
            table: vec![0; length],
            scratch: vec![0; length],
            pieces,
        }
    }

    /// Takes the differences of the fixed group as D.
    pub fn measure(&mut self, conflicts: &ConflictTable, meter: &mut Meter) {
        let mut start = 0;
        for cell in conflicts.cells() {
            for plane in 0..PLANES_IN_CELL {
                let bits = (cell >> (PLANE_BITS * plane)) as usize;
                let mut entries = 0;
                for (piece, shares) in self.pieces.iter().enumerate() {
                    entries += shares[(bits >> (PIECE_BITS * piece)) % shares.len()];
                }
                let entries = entries.to_le_bytes().map(u16::from);
                self.table[start..start + WRITTEN].copy_from_slice(&entries);
                start += PLANE_ENTRIES;
            }
        }
        for done in 0..self.dimension as u32 - 2 {
            self.narrow(done);
        }
        meter.work += self.table.len() as u64 / 2;
    }

    /// Convolves along one coordinate, which takes it from five values to three. The `done` highest
    /// coordinates have had their turn.
    fn narrow(&mut self, done: u32) {
        let stride = PLANE_ENTRIES * 5usize.pow(self.dimension as u32 - 3 - done);
        for block in 0..3usize.pow(done) {
            let from = &self.table[5 * stride * block..][..5 * stride];
            let to = &mut self.scratch[3 * stride * block..][..3 * stride];
            let before = from;
            let at = &from[stride..];
            let after = &from[2 * stride..];
            for (k, sum) in to.iter_mut().enumerate() {
                let twice = at[k].saturating_add(at[k]);
                *sum = twice.saturating_add(before[k]).saturating_add(after[k]);
            }
        }
        std::mem::swap(&mut self.table, &mut self.scratch);
    }

    /// The conflicts that the difference of two words adds. For equal words, those of D itself.
    pub fn between(&self, a: u16, b: u16) -> u32 {
        let centre = self.offsets[self.offsets.len() - 1];
        let place = centre + self.offsets[usize::from(a)] - self.offsets[usize::from(b)];
        self.table[place].into()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::super::collisions::all_sums;
    use super::super::packed::pack;
    use super::*;
    use crate::search::budget::RoundBudget;

    #[test]
    fn counts_the_pairs_of_words_that_a_shifted_set_separates() {
        let mut rng = fastrand::Rng::with_seed(1);
        let users = [4, 3, 3].map(|size| rng.choose_multiple(0..128, size));
        let sums = all_sums(&users);
        let mut differences = HashSet::new();
        for a in &sums {
            differences.extend(sums.iter().map(|b| a - b));
        }
        let budget = RoundBudget::unlimited();
        let meter = &mut budget.meter();
        let mut conflicts = ConflictTable::new(7);
        conflicts.fix(users.iter().collect(), meter).unwrap();
        let mut crowding = Crowding::new(7);
        crowding.measure(&conflicts, meter);
        for _ in 0..40 {
            let (a, b) = (rng.u16(..128), rng.u16(..128));
            let mut separated = 0;
            for x in 0..128 {
                for y in 0..128 {
                    let difference = pack(a) - pack(b) + pack(x) - pack(y);
                    separated += u32::from(differences.contains(&difference));
                }
            }
            assert_eq!(crowding.between(a, b), separated);
        }
    }
}
