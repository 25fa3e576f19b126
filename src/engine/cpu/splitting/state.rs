//! The state of the recurrence modulo a power of two, and its product with one block's matrix.
//!
//! The state is several times longer than the matrix. So its entries are cut into pieces, one a
//! lane, and each piece is multiplied by the same lane of the matrices.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::tree::Matrix;
use crate::engine::cpu::integer::digits::{self, Carry};
use crate::engine::cpu::integer::ntt::{LANES, Lanes, Ntt, Pairing};

pub struct State<'a> {
    ntt: &'a Ntt,
    width: u32,
    /// The digits of each entry from the place `dropped` on, without leading zeros.
    entries: Vec<Vec<i32>>,
    /// So many of the lowest digits are zero in every entry. This grows with the scale's power of 2.
    dropped: usize,
    /// The digits from this place on are not kept.
    precision: usize,
}

/// One block's matrix: a lane of spectra that are twice as long as the entries.
pub struct Block<'a> {
    pub places: &'a [(usize, usize)],
    pub spectra: &'a Matrix,
    pub lane: usize,
}

impl Block<'_> {
    fn length(&self) -> usize {
        self.spectra[0].len()
    }

    /// The longest piece whose product with an entry does not wrap around.
    fn piece(&self) -> usize {
        self.length() / 2 + 1
    }
}

impl<'a> State<'a> {
    /// The state before step 0, modulo at least 2^bits.
    pub fn new(ntt: &'a Ntt, width: u32, degree: usize, first: &BigUint, bits: u64) -> Self {
        let mut entries = vec![Vec::new(); degree + 2];
        entries[0] = digits::of(first, width).collect();
        entries[degree] = vec![1];
        Self {
            ntt,
            width,
            entries,
            dropped: 0,
            precision: digits::count(bits, width),
        }
    }

    /// The scale and the scaled sum, both over the same power of 2. The next sum starts from zero.
    pub fn take_sum(&mut self) -> [BigUint; 2] {
        let sum = self.entries.len() - 1;
        let values = [sum - 1, sum].map(|entry| {
            let terms = self.entries[entry].iter().map(|&digit| i64::from(digit));
            let padded = terms.chain(std::iter::repeat(0));
            digits::value(padded.take(self.precision - self.dropped), self.width)
        });
        self.entries[sum].clear();
        values
    }

    pub fn multiply(&mut self, block: &Block) {
        let group_digits = LANES * block.piece();
        let spectra_of = |digits: &Vec<i32>| -> Vec<Vec<Lanes>> {
            let groups = digits.par_chunks(group_digits);
            groups.map(|group| self.spectrum(group, block)).collect()
        };
        let spectra: Vec<_> = self.entries.par_iter().map(spectra_of).collect();
        let rows = (0..self.entries.len()).into_par_iter().with_max_len(1);
        self.entries = rows.map(|row| self.row(row, block, &spectra)).collect();
        self.drop_low_zeros();
    }

    /// The spectrum of up to eight pieces.
    fn spectrum(&self, group: &[i32], block: &Block) -> Vec<Lanes> {
        let piece = block.piece();
        let mut pieces = Vec::with_capacity(piece);
        for place in 0..piece {
            let digit = |lane: usize| group.get(lane * piece + place).map_or(0.0, |&d| d.into());
            pieces.push(Lanes(std::array::from_fn(digit)));
        }
        self.ntt.forward(&pieces, block.length())
    }

    /// One entry of the product, from the spectra of each entry's groups of pieces.
    fn row(&self, row: usize, block: &Block, spectra: &[Vec<Vec<Lanes>>]) -> Vec<i32> {
        let (piece, kept) = (block.piece(), self.precision - self.dropped);
        let mut sums: Vec<i64> = Vec::new();
        for group in 0.. {
            let mut terms = Vec::new();
            for (&(own_row, column), entry) in block.places.iter().zip(block.spectra) {
                if let Some(pieces) = spectra[column].get(group).filter(|_| own_row == row) {
                    terms.push([&pieces[..], &entry[..]]);
                }
            }
            if terms.is_empty() {
                break;
            }
            let mut products = self.ntt.dot(&terms, Pairing::WithLane(block.lane));
            self.ntt.inverse(&mut products);
            // The last product reaches one piece further, and its carries a few digits more.
            let start = group * LANES * piece;
            sums.resize(start + (LANES + 2) * piece, 0);
            for (place, products) in (start..).zip(&products) {
                for (lane, &product) in products.0.iter().enumerate() {
                    sums[place + lane * piece] += product as i64;
                }
            }
        }
        let mut carry = Carry::new(self.width);
        let mut digits: Vec<i32> = sums
            .iter()
            .take(kept)
            .map(|&sum| carry.digit(sum))
            .collect();
        let length = digits.iter().rposition(|&digit| digit != 0);
        digits.truncate(length.map_or(0, |last| last + 1));
        digits
    }

    fn drop_low_zeros(&mut self) {
        let lowest = |digits: &Vec<i32>| digits.iter().position(|&digit| digit != 0);
        let zeros = self.entries.iter().filter_map(lowest).min().unwrap_or(0);
        for digits in &mut self.entries {
            digits.drain(..zeros.min(digits.len()));
        }
        self.dropped += zeros;
    }
}
