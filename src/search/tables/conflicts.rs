//! The conflict table. It holds the differences between the sums of a *fixed group* of users, and
//! quickly gives the conflict graph that is left once one more user, the *joining* one, is added.
//!
//! A move tries many choices for the joining user while the group stays the same, so the slow
//! convolution is done only once. The group's differences in {−2..2}^d are kept as a bit set. The joining
//! user shifts that set by each of its own differences. The conflicts of the next user are the part of
//! the union of those copies that lies in {−1,0,1}^d. Words of the joining user that many moves have in
//! common can be *held*, so that their shifts are made only once too.
//!
//! The three lowest coordinates are read together. A *cell* has a bit for each of their 125 values,
//! in base 5, and there is a cell for each value of the higher coordinates. The 27 values in
//! {−1,0,1} lie within 63 consecutive bits of a cell, which we call a *strip*.

use super::differences::Convolver;
use super::graph::ConflictGraph;
use super::packed::{index, pack, word_offsets};
use super::squares::{BLOCK_DIMENSION, SQUARE_DIMENSION, Squares};
use crate::search::budget::{Meter, Metered};
use crate::search::users::{UserWords, all_ones};

/// The bits of a cell that are used.
const CELL_BITS: usize = 125;
/// The bit of a cell at which an unshifted strip starts: that of (−1, −1, −1), or 1 + 5 + 25.
const STRIP_START: isize = 31;
/// The work of listing and sorting one shift.
const SHIFT_WORK: u64 = 8;

pub struct ConflictTable {
    /// The dimension, or that of one square if it is less. Further coordinates are always 0.
    dimension: usize,
    /// The fixed group's differences.
    cells: Vec<u128>,
    /// Where each word moves the set to, counted in bits of `CELL_BITS` a cell.
    offsets: Vec<usize>,
    /// The cell of each value in {−1,0,1} of the higher coordinates, up to zero. Negation gives the rest.
    strip_cells: Vec<usize>,
    /// The words that `hold` was last given.
    held: UserWords,
    /// The strips with the held words as the joining user.
    held_strips: Vec<u64>,
    /// The strips with the whole of the latest joining user.
    strips: Vec<u64>,
    /// Room for the differences of the joining user, as distances between `offsets`.
    shifts: Vec<usize>,
    squares: Squares,
    convolver: Convolver,
}

/// The cells whose `high` coordinates are all in {−1,0,1}, up to the one in which they are all 0.
fn strip_cells(high: u32) -> Vec<usize> {
    let mut cells = Vec::new();
    for ternary in 0..=3usize.pow(high) / 2 {
        let mut cell = 0;
        for coordinate in 0..high {
            // The digits 0, 1, 2 in base 3 stand for the same values as 1, 2, 3 in base 5.
            let digit = ternary / 3usize.pow(coordinate) % 3;
            cell += (digit + 1) * 5usize.pow(coordinate);
        }
        cells.push(cell);
    }
    cells
}

impl ConflictTable {
    pub fn new(dimension: usize) -> Self {
        let dimension = dimension.max(SQUARE_DIMENSION);
        let high = (dimension - BLOCK_DIMENSION) as u32;
        let strip_cells = strip_cells(high);

        Self {
            dimension,
            cells: vec![0; 5usize.pow(high)],
            offsets: word_offsets(dimension, 5),
            held: UserWords::new(),
            held_strips: vec![0; strip_cells.len()],
            strips: vec![0; strip_cells.len()],
            strip_cells,
            shifts: Vec::new(),
            squares: Squares::new(dimension),
            convolver: Convolver::default(),
        }
    }

    /// Takes `users` as the fixed group. No words are held afterwards.
    pub fn fix(&mut self, users: Vec<&UserWords>, meter: &mut Meter) -> Metered<()> {
        let cells = &mut self.cells[..];
        cells.fill(0);
        meter.work += cells.len() as u64 / 2;
        let last = cells.len() - 1;
        // Adding 2 to each coordinate makes it a digit in base 5.
        let twos = 2 * pack(all_ones(self.dimension));
        let mut insert = |difference: i64| {
            let place = index(difference + twos, 5);
            let cell = place / CELL_BITS;
            let bit = place % CELL_BITS;
            cells[cell] |= 1 << bit;
            // The negative of a difference is as far from the end as the difference is from the start.
            cells[last - cell] |= 1 << (CELL_BITS - 1 - bit);
        };
        insert(0);
        self.convolver
            .convolve(users, 2, meter, |difference, _| insert(difference))?;
        self.hold(&[], meter);
        Ok(())
    }

    /// The fixed group's differences.
    pub fn cells(&self) -> &[u128] {
        &self.cells
    }

    /// Lets some words of one more user join the fixed group, in place of those held before.
    pub fn hold(&mut self, words: &[u16], meter: &mut Meter) {
        for (strip, &cell) in self.held_strips.iter_mut().zip(&self.strip_cells) {
            *strip = (self.cells[cell] >> STRIP_START) as u64;
        }
        self.held.clear();
        self.join(words, meter);
        self.held.extend(words);
        std::mem::swap(&mut self.held_strips, &mut self.strips);
    }

    /// Sets `graph` to the conflicts that are left by the fixed group and by one more user, which has
    /// the held words and `added`.
    pub fn fill<const W: usize>(
        &mut self,
        added: &[u16],
        graph: &mut ConflictGraph<W>,
        meter: &mut Meter,
    ) {
        self.join(added, meter);
        self.squares.fill(&self.strips, graph, meter);
    }

    /// Sets the strips to those of the held words and `added` together.
    fn join(&mut self, added: &[u16], meter: &mut Meter) {
        self.shifts.clear();
        for (k, &a) in added.iter().enumerate() {
            for &b in self.held.iter().chain(&added[..k]) {
                let shift = self.offsets[usize::from(a)].abs_diff(self.offsets[usize::from(b)]);
                self.shifts.push(shift);
            }
        }
        meter.work += SHIFT_WORK * self.shifts.len() as u64;
        self.shifts.sort_unstable();
        self.shifts.dedup();

        self.strips.copy_from_slice(&self.held_strips);
        let cells = &self.cells[..];
        for &shift in &self.shifts {
            // The low coordinates move a strip by at most 31 bits either way, within its cell.
            let cell_shift = (shift + CELL_BITS / 2) / CELL_BITS;
            let bit_shift = shift as isize - (cell_shift * CELL_BITS) as isize;
            // The remainders change nothing, but tell the compiler that the shifts are short.
            let forward = (STRIP_START + bit_shift) as u32 % u64::BITS;
            let backward = (STRIP_START - bit_shift) as u32 % u64::BITS;
            for (strip, &cell) in self.strips.iter_mut().zip(&self.strip_cells) {
                *strip |= (cells[cell + cell_shift] >> forward) as u64;
                *strip |= (cells[cell - cell_shift] >> backward) as u64;
            }
        }
        meter.work += (self.strips.len() * (1 + self.shifts.len())) as u64;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::super::collisions::all_sums;
    use super::*;
    use crate::search::budget::RoundBudget;

    fn check<const W: usize>(dimension: usize) {
        let mut rng = fastrand::Rng::with_seed(1);
        let budget = RoundBudget::unlimited();
        let meter = &mut budget.meter();
        let mut conflicts = ConflictTable::new(dimension);
        let mut graph = ConflictGraph::<W>::new(dimension);
        for held in 0..3 {
            let users = [4, 3, 2, 2].map(|size| rng.choose_multiple(0..1 << dimension, size));
            let sums = all_sums(&users);
            let mut differences = HashSet::new();
            for a in &sums {
                differences.extend(sums.iter().map(|b| a - b));
            }
            conflicts.fix(users[1..].iter().collect(), meter).unwrap();
            conflicts.hold(&users[0][..held], meter);
            conflicts.fill(&users[0][held..], &mut graph, meter);
            for a in rng.choose_multiple(0..1 << dimension, 64) {
                for b in 0..1 << dimension {
                    let conflict = differences.contains(&(pack(a) - pack(b)));
                    assert_eq!(graph.around(a).contains(b), conflict);
                }
            }
        }
    }

    #[test]
    fn words_conflict_when_they_differ_as_two_sums_do() {
        (1..=6).for_each(check::<1>);
        check::<2>(7);
        check::<4>(8);
        check::<8>(9);
        check::<16>(10);
    }
}
