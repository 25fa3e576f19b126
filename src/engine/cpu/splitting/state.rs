//! The state of the recurrence modulo a power of two, and its product with one block's matrix.
//!
//! The state is several times longer than the matrix. So its entries are cut into pieces, one a
//! lane, and each piece is multiplied by the same lane of the matrices.

use std::ops::Range;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::step::MatrixPlace;
use crate::engine::cpu::integer::digits::{self, Carry};
use crate::engine::cpu::integer::ntt::{LANES, Lanes, Ntt, Pairing};
use crate::error::Result;

/// The entries that the table in [`step`](super::step) lists, as balanced digits.
pub struct ScaledState<'a> {
    ntt: &'a Ntt<'a>,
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
    pub places: &'a [MatrixPlace],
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
        for (place, entry) in self.places.iter().zip(self.spectra.chunks_exact(length)) {
            if place.row == row && is_used[place.column] {
                terms.push([&state[place.column * length..][..length], entry]);
            }
        }
        terms
    }
}

impl<'a> ScaledState<'a> {
    /// The state before step 0, modulo at least 2^bits.
    pub fn new(ntt: &'a Ntt<'a>, width: u32, degree: usize, first: &BigUint, bits: u64) -> Self {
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

    /// An entry over the power of 2 that has been dropped from all of them.
    fn value(&self, entry: usize) -> BigUint {
        let terms = self.entries[entry].iter().map(|&digit| i64::from(digit));
        let padded = terms.chain(std::iter::repeat(0));
        digits::value(padded.take(self.precision - self.dropped), self.width)
    }

    pub fn scale(&self) -> BigUint {
        self.value(self.entries.len() - 2)
    }

    /// The sum since the last cut, times `scale`. The next sum starts from zero.
    pub fn take_scaled_sum(&mut self) -> BigUint {
        let last = self.entries.len() - 1;
        let sum = self.value(last);
        self.entries[last].clear();
        sum
    }

    /// Multiplies by a block, with scratch space of two spectra for each entry.
    pub fn multiply(&mut self, block: &BlockMatrix, scratch: &mut [Lanes]) -> Result<()> {
        let (spectra, products) = scratch.split_at_mut(self.entries.len() * block.length());
        let mut overflows = vec![Overflow::new(self.width); self.entries.len()];

        // A product replaces its group of digits as soon as they have been read. The last one may
        // overflow by a piece and some carries.
        let longest = self.entries.iter().map(Vec::len).max().unwrap_or(0);
        let end = (self.precision - self.dropped).min(longest + 2 * block.piece());
        let group_digits = LANES * block.piece();
        for start in (0..end).step_by(group_digits) {
            let group = start..end.min(start + group_digits);
            self.transform_group(block, start, spectra)?;
            self.replace_group(block, group, spectra, products, &mut overflows)?;
        }

        for digits in &mut self.entries {
            let last = digits.iter().rposition(|&digit| digit != 0);
            digits.truncate(last.map_or(0, |last| last + 1));
        }
        self.drop_low_zeros();
        Ok(())
    }

    /// Writes the spectra of the eight pieces from `start` on, for each entry that reaches so far.
    fn transform_group(
        &self,
        block: &BlockMatrix,
        start: usize,
        spectra: &mut [Lanes],
    ) -> Result<()> {
        let columns = spectra
            .par_chunks_exact_mut(block.length())
            .zip(&self.entries);
        columns.with_max_len(1).try_for_each(|(spectrum, digits)| {
            if digits.len() <= start {
                return Ok(());
            }
            gather(&digits[start..], &mut spectrum[..block.piece()]);
            self.ntt.transform(spectrum, block.piece())
        })
    }

    /// Replaces one group of digits in each entry by those of the product, given their spectra.
    fn replace_group(
        &mut self,
        block: &BlockMatrix,
        group: Range<usize>,
        spectra: &[Lanes],
        products: &mut [Lanes],
        overflows: &mut [Overflow],
    ) -> Result<()> {
        let ntt = self.ntt;
        let reaches_group = |digits: &Vec<i32>| digits.len() > group.start;
        let is_used: Vec<bool> = self.entries.iter().map(reaches_group).collect();
        let products = products.par_chunks_exact_mut(block.length());
        let rows = (&mut self.entries, overflows, products).into_par_iter();
        let rows = rows.with_max_len(1).enumerate();
        rows.try_for_each(|(row, (digits, overflow, products))| {
            digits.resize(digits.len().max(group.end), 0);
            let digits = &mut digits[group.clone()];
            let terms = block.terms(row, spectra, &is_used);
            if terms.is_empty() {
                overflow.scatter(&[], block.piece(), digits);
                return Ok(());
            }
            ntt.dot(products, &terms, Pairing::WithLane(block.lane));
            ntt.inverse(products)?;
            overflow.scatter(products, block.piece(), digits);
            Ok(())
        })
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
