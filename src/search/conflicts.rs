//! Which pairs of words may not share a user, given all the other users.
//!
//! Two words conflict when their difference is also a difference between sums of the others. With
//! two users left out, the differences of the rest that lie in {−2..2}^d are kept as a bit set,
//! indexed in base 5. Putting one of the two back is then a union of shifted copies of that set.

use super::budget::Meter;
use super::differences::{Convolver, User, index, pack, word_offsets};
use super::graph::Graph;

/// The coordinates whose differences in {−1,0,1} are read together, as one window of 63 bits.
const LOW: usize = 3;
/// The bit of a window that stands for the zero difference: 1 + 5 + 25.
const WINDOW_CENTRE: usize = 31;

/// The differences of a fixed group of users.
pub struct Conflicts {
    dimension: usize,
    bits: Vec<u8>,
    /// The index of the zero difference.
    centre: usize,
    /// Each word, read in base 5.
    offsets: Vec<usize>,
    /// Each value of the coordinates above `LOW`, read in base 3.
    high_offsets: Vec<usize>,
    /// Where the window of each high difference starts. Negation gives the second half of the windows.
    starts: Vec<usize>,
    /// For each third of a window, from its nine bits to the 8 × 8 conflicts that they cause.
    thirds: Vec<[u64; 512]>,
    windows: Vec<u64>,
    convolver: Convolver,
}

impl Conflicts {
    pub fn new(dimension: usize) -> Self {
        let high = dimension.saturating_sub(LOW) as u32;
        let span = 5usize.pow(LOW as u32 + high);
        let rows = 3usize.pow(high);
        let start = |row: usize| {
            let digits =
                (0..high).map(|j| (row / 3usize.pow(j) % 3 + 1) * 5usize.pow(LOW as u32 + j));
            digits.sum::<usize>() + WINDOW_CENTRE
        };
        let block = |third: usize, nine: usize| {
            let digit = |pair: usize, j: usize| 1 + (pair >> j & 1) - (pair >> (LOW + j) & 1);
            let set = |&pair: &usize| {
                digit(pair, 2) == third && nine >> (digit(pair, 0) + 3 * digit(pair, 1)) & 1 == 1
            };
            (0..64).filter(set).fold(0, |block, pair| block | 1 << pair)
        };
        Self {
            dimension,
            bits: vec![0; span / 8 + 17],
            centre: span / 2,
            offsets: word_offsets(dimension, 5),
            high_offsets: word_offsets(high as usize, 3),
            starts: (0..=rows / 2).map(start).collect(),
            thirds: (0..3)
                .map(|third| std::array::from_fn(|nine| block(third, nine)))
                .collect(),
            windows: vec![0; rows],
            convolver: Convolver::default(),
        }
    }

    /// Takes `users` as the fixed group.
    pub fn fix<'a>(
        &mut self,
        users: impl Iterator<Item = &'a User>,
        meter: &mut Meter,
    ) -> Option<()> {
        let (bits, centre) = (&mut self.bits[..], self.centre);
        let twos = 2 * pack((1 << self.dimension.max(LOW)) - 1);
        bits.fill(0);
        bits[centre / 8] = 1 << (centre % 8);
        meter.work += bits.len() as u64 / 16;
        self.convolver.convolve(users, 2, meter, |difference, _| {
            let at = index(difference + twos, 5);
            for at in [at, 2 * centre - at] {
                bits[at / 8] |= 1 << (at % 8);
            }
        })
    }

    /// The fixed group's differences, as a bit set on {−2..2}^d if d is at least 3.
    pub fn differences(&self) -> &[u8] {
        &self.bits
    }

    /// Sets `graph` to the conflicts of a user that joins the fixed group and `user`.
    pub fn fill<const W: usize>(&mut self, user: &[u16], graph: &mut Graph<W>, meter: &mut Meter) {
        graph.unfold();
        let bits = &self.bits[..];
        let window = |at: usize| {
            let bytes = bits[at / 8..]
                .first_chunk()
                .map_or(0, |&bytes| u128::from_le_bytes(bytes));
            (bytes >> (at % 8)) as u64
        };
        self.windows
            .iter_mut()
            .zip(&self.starts)
            .for_each(|(row, &start)| *row = window(start));
        for (k, &a) in user.iter().enumerate() {
            for &b in &user[..k] {
                let shift = self.offsets[usize::from(a)].abs_diff(self.offsets[usize::from(b)]);
                for (row, &start) in self.windows.iter_mut().zip(&self.starts) {
                    *row |= window(start + shift) | window(start - shift);
                }
            }
        }
        let rows = self.windows.len();
        for row in 0..rows / 2 {
            self.windows[rows - 1 - row] = self.windows[row].reverse_bits() >> 1;
        }
        for row in &mut self.windows {
            let nine = |third: u64| (third & 0o7 | third >> 2 & 0o70 | third >> 4 & 0o700) as usize;
            *row = (0..3).fold(0, |block, third| {
                block | self.thirds[third][nine(*row >> (25 * third))]
            });
        }
        for (&from, neighbours) in self
            .high_offsets
            .iter()
            .zip(graph.neighbours.chunks_exact_mut(8))
        {
            for (limb, offsets) in self.high_offsets.chunks(8).enumerate() {
                let mut blocks = [0; 8];
                for (block, &to) in blocks.iter_mut().zip(offsets) {
                    *block = self.windows[rows / 2 + to - from];
                }
                neighbours
                    .iter_mut()
                    .zip(transposed(blocks))
                    .for_each(|(set, bytes)| set.0[limb] = bytes);
            }
        }
        meter.work += (rows * (8 + user.len().pow(2)) + 2 * W * self.offsets.len()) as u64;
    }
}

/// Transposes an 8 × 8 matrix of bytes.
fn transposed(mut rows: [u64; 8]) -> [u64; 8] {
    for (gap, mask) in [
        (1, 0x00ff_00ff_00ff_00ff),
        (2, 0x0000_ffff_0000_ffff),
        (4, 0x0000_0000_ffff_ffff),
    ] {
        for pair in 0..4 {
            let row = pair / gap * 2 * gap + pair % gap;
            let swapped = (rows[row] >> (8 * gap) ^ rows[row + gap]) & mask;
            rows[row + gap] ^= swapped;
            rows[row] ^= swapped << (8 * gap);
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::super::budget::Budget;
    use super::*;

    #[test]
    fn words_conflict_when_they_differ_as_two_sums_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        let budget = Budget::new(None, None);
        for dimension in 1..=10 {
            let users: Vec<User> = [2, 3, 2, 4]
                .map(|size| rng.choose_multiple(0..1 << dimension, size))
                .into();
            let sums = users.iter().fold(vec![0], |sums: Vec<i64>, user| {
                sums.iter()
                    .flat_map(|sum| user.iter().map(move |&word| sum + pack(word)))
                    .collect()
            });
            let differences: HashSet<i64> = sums
                .iter()
                .flat_map(|a| sums.iter().map(move |b| a - b))
                .collect();
            let (mut conflicts, mut graph) =
                (Conflicts::new(dimension), Graph::<16>::new(dimension));
            conflicts
                .fix(users[1..].iter(), &mut budget.meter())
                .unwrap();
            conflicts.fill(&users[0], &mut graph, &mut budget.meter());
            for a in rng.choose_multiple(0..1 << dimension, 64) {
                for b in 0..1 << dimension {
                    let conflict = differences.contains(&(pack(a) - pack(b)));
                    assert_eq!(graph.neighbours[usize::from(a)].contains(b), conflict);
                }
            }
        }
    }
}
