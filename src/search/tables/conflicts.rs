//! The table of conflicts: the differences of a fixed group of users, to which one more is added fast.
//!
//! The group's differences in {−2..2}^d are kept as a bit set. A user that joins the group shifts
//! that set by each of its own differences, and the conflicts of the next user are the part of the
//! union of those copies that lies in {−1,0,1}^d.
//!
//! The three lowest coordinates are read together. A *cell* has a bit for each of their 125 values,
//! in base 5, and there is a cell for each value of the higher coordinates. The 27 values in
//! {−1,0,1} lie within 63 consecutive bits of a cell, which we call a *window*.

use super::differences::Convolver;
use super::graph::Graph;
use super::packed::{index, pack, word_offsets};
use super::squares::{LOW, SQUARE_DIMENSION, Squares};
use crate::search::budget::{Meter, Metered};
use crate::search::users::{User, all_ones};

/// The bits of a cell that are used.
const CELL_BITS: usize = 125;
/// The bit of a cell at which an unshifted window starts: that of (−1, −1, −1), or 1 + 5 + 25.
const WINDOW_START: isize = 31;

pub struct Conflicts {
    /// The dimension, or that of one square if it is less. Further coordinates are always 0.
    dimension: usize,
    cells: Vec<u128>,
    /// Where each word moves the set to, counted in bits of `CELL_BITS` a cell.
    offsets: Vec<usize>,
    /// The cell of each value in {−1,0,1} of the higher coordinates, up to zero. Negation gives the rest.
    window_cells: Vec<usize>,
    /// The words that `hold` was last given, and the windows with those words as the joining user.
    held: User,
    held_windows: Vec<u64>,
    windows: Vec<u64>,
    shifts: Vec<usize>,
    squares: Squares,
    convolver: Convolver,
}

impl Conflicts {
    pub fn new(dimension: usize) -> Self {
        let dimension = dimension.max(SQUARE_DIMENSION);
        let high = (dimension - LOW) as u32;
        let mut window_cells = Vec::new();
        for ternary in 0..=3usize.pow(high) / 2 {
            let digit = |j: u32| ternary / 3usize.pow(j) % 3;
            window_cells.push((0..high).map(|j| (digit(j) + 1) * 5usize.pow(j)).sum());
        }
        Self {
            dimension,
            cells: vec![0; 5usize.pow(high)],
            offsets: word_offsets(dimension, 5),
            held: User::new(),
            held_windows: vec![0; window_cells.len()],
            windows: vec![0; window_cells.len()],
            window_cells,
            shifts: Vec::new(),
            squares: Squares::new(dimension),
            convolver: Convolver::default(),
        }
    }

    /// Takes `users` as the fixed group. No words are held afterwards.
    pub fn fix(&mut self, users: Vec<&User>, meter: &mut Meter) -> Metered<()> {
        let cells = &mut self.cells[..];
        cells.fill(0);
        meter.work += cells.len() as u64 / 2;
        let last = cells.len() - 1;
        let twos = 2 * pack(all_ones(self.dimension));
        let mut insert = |difference: i64| {
            let place = index(difference + twos, 5);
            let (cell, bit) = (place / CELL_BITS, place % CELL_BITS);
            cells[cell] |= 1 << bit;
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
        for (window, &cell) in self.held_windows.iter_mut().zip(&self.window_cells) {
            *window = (self.cells[cell] >> WINDOW_START) as u64;
        }
        self.held.clear();
        self.join(words, meter);
        self.held.extend(words);
        std::mem::swap(&mut self.held_windows, &mut self.windows);
    }

    /// Sets `graph` to the conflicts that are left by the fixed group and by one more user, which has
    /// the held words and `added`.
    pub fn fill<const W: usize>(&mut self, added: &[u16], graph: &mut Graph<W>, meter: &mut Meter) {
        self.join(added, meter);
        self.squares.fill(&self.windows, graph, meter);
    }

    /// Sets the windows to those of the held words and `added` together.
    fn join(&mut self, added: &[u16], meter: &mut Meter) {
        self.shifts.clear();
        for (k, &a) in added.iter().enumerate() {
            for &b in self.held.iter().chain(&added[..k]) {
                let shift = self.offsets[usize::from(a)].abs_diff(self.offsets[usize::from(b)]);
                self.shifts.push(shift);
            }
        }
        meter.work += 8 * self.shifts.len() as u64;
        self.shifts.sort_unstable();
        self.shifts.dedup();

        self.windows.copy_from_slice(&self.held_windows);
        let cells = &self.cells[..];
        for &shift in &self.shifts {
            // The low coordinates move a window by at most 31 bits either way, within its cell.
            let cell_shift = (shift + CELL_BITS / 2) / CELL_BITS;
            let bit_shift = shift as isize - (cell_shift * CELL_BITS) as isize;
            // The remainders change nothing, but tell the compiler that the shifts are short.
            let forward = (WINDOW_START + bit_shift) as u32 % u64::BITS;
            let backward = (WINDOW_START - bit_shift) as u32 % u64::BITS;
            for (window, &cell) in self.windows.iter_mut().zip(&self.window_cells) {
                *window |= (cells[cell + cell_shift] >> forward) as u64;
                *window |= (cells[cell - cell_shift] >> backward) as u64;
            }
        }
        meter.work += (self.windows.len() * (1 + self.shifts.len())) as u64;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::super::collisions::all_sums;
    use super::*;
    use crate::search::budget::Budget;

    fn check<const W: usize>(dimension: usize) {
        let mut rng = fastrand::Rng::with_seed(1);
        let budget = Budget::unlimited();
        let meter = &mut budget.meter();
        let mut conflicts = Conflicts::new(dimension);
        let mut graph = Graph::<W>::new(dimension);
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
