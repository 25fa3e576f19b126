//! The state of the recurrence modulo a power of two, and its product with one block's matrix.
//!
//! The state is several times longer than the matrix. So its entries are cut into pieces, one a
//! lane, and each piece is multiplied by the same lane of the matrices.

use num_bigint::BigUint;
use rayon::prelude::*;

use crate::engine::cpu::integer::digits::{self, Carry};
use crate::engine::cpu::integer::ntt::{LANES, Lanes, Ntt, Pairing};

pub struct ScaledState<'a> {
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
pub struct BlockMatrix<'a> {
    pub places: &'a [(usize, usize)],
    pub spectra: &'a [Lanes],
    pub lane: usize,
}

impl BlockMatrix<'_> {
    fn length(&self) -> usize {
        self.spectra.len() / self.places.len()
    }

    /// The digits of a piece: as many as an entry has, so that their product does not wrap around.
    fn piece(&self) -> usize {
        self.length() / 2
    }

    /// The spectra that meet in one entry of the product with the state.
    fn terms<'a>(
        &'a self,
        row: usize,
        state: &'a [Lanes],
        is_used: &[bool],
    ) -> Vec<[&'a [Lanes]; 2]> {
        let length = self.length();
        let mut terms = Vec::new();
        for (&place, entry) in self.places.iter().zip(self.spectra.chunks_exact(length)) {
            let (own_row, column) = place;
            if own_row == row && is_used[column] {
                terms.push([&state[column * length..][..length], entry]);
            }
        }
        terms
    }
}

impl<'a> ScaledState<'a> {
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

    /// Multiplies by a block, with scratch space of two spectra for each entry.
    pub fn multiply(&mut self, block: &BlockMatrix, scratch: &mut [Lanes]) {
        let (length, group_digits) = (block.length(), LANES * block.piece());
        let (spectra, products) = scratch.split_at_mut(self.entries.len() * length);
        let longest = self.entries.iter().map(Vec::len).max().unwrap_or(0);
        let (ntt, width, kept) = (self.ntt, self.width, self.precision - self.dropped);
        let mut overflows = vec![Overflow::new(width); self.entries.len()];
        // A product replaces its group of digits as soon as they have been read. The last one may
        // overflow by a piece and some carries.
        let end = kept.min(longest + 2 * block.piece());
        for start in (0..end).step_by(group_digits) {
            let group = start..end.min(start + group_digits);
            let is_used: Vec<bool> = self
                .entries
                .iter()
                .map(|digits| digits.len() > start)
                .collect();
            let columns = spectra.par_chunks_exact_mut(length).zip(&self.entries);
            columns.with_max_len(1).for_each(|(spectrum, digits)| {
                if digits.len() > start {
                    gather(&digits[start..], &mut spectrum[..block.piece()]);
                    ntt.transform(spectrum, block.piece());
                }
            });
            let rows = (
                &mut self.entries,
                &mut overflows,
                products.par_chunks_exact_mut(length),
            );
            rows.into_par_iter().with_max_len(1).enumerate().for_each(
                |(row, (digits, overflow, products))| {
                    let terms = block.terms(row, spectra, &is_used);
                    let products = if terms.is_empty() { &mut [] } else { products };
                    if !terms.is_empty() {
                        ntt.dot(products, &terms, Pairing::WithLane(block.lane));
                        ntt.inverse(products);
                    }
                    digits.resize(digits.len().max(group.end), 0);
                    overflow.scatter(products, block.piece(), &mut digits[group.clone()]);
                },
            );
        }
        for digits in &mut self.entries {
            let last = digits.iter().rposition(|&digit| digit != 0);
            digits.truncate(last.map_or(0, |last| last + 1));
        }
        self.drop_low_zeros();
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

/// Deals the first eight pieces of some digits out to the lanes.
fn gather(digits: &[i32], pieces: &mut [Lanes]) {
    let piece = pieces.len();
    for (place, lanes) in pieces.iter_mut().enumerate() {
        let digit = |lane: usize| digits.get(lane * piece + place).map_or(0.0, |&d| d.into());
        *lanes = Lanes(std::array::from_fn(digit));
    }
}

/// What the products of the pieces so far add to the next piece.
#[derive(Clone)]
struct Overflow {
    terms: Vec<f64>,
    carry: Carry,
}

impl Overflow {
    fn new(width: u32) -> Self {
        Self {
            terms: Vec::new(),
            carry: Carry::new(width),
        }
    }

    /// Adds up the overlapping products of eight pieces, which are zero if there are none.
    fn scatter(&mut self, products: &[Lanes], piece: usize, digits: &mut [i32]) {
        self.terms.resize(piece, 0.0);
        for (lane, digits) in digits.chunks_mut(piece).enumerate() {
            let term = |place: usize| products.get(place).map_or(0.0, |terms| terms.0[lane]);
            for (place, (digit, overflow)) in digits.iter_mut().zip(&mut self.terms).enumerate() {
                *digit = self.carry.digit((term(place) + *overflow) as i64);
                *overflow = term(piece + place);
            }
        }
    }
}
