//! The matrices of eight consecutive blocks of steps, one a lane, each by a tree of products.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use pulp::Simd;
use rayon::prelude::*;

use super::SplittingPlan;
use super::step::{self, DigitBase, LEAF_DIGITS, LaneSteps, Leaf, MatrixPlace};
use crate::engine::cpu::integer::ntt::{Lanes, Ntt, Pairing};
use crate::error::Result;

/// Subtrees up to this many leaves take a thread each. In larger ones the entries do.
const SMALL_LEAVES: usize = 8;
/// Subtrees up to this many leaves are built side by side.
const PARALLEL_LEAVES: usize = 64;

/// Builds matrices for the steps between two cuts.
///
/// A matrix is a slice with the digits, or the spectrum, of the entry at each place in turn.
pub struct Tree<'a> {
    plan: &'a SplittingPlan,
    ntt: &'a Ntt<'a>,
    summing: bool,
    pub places: Vec<MatrixPlace>,
    /// For each entry of a product, its terms.
    terms: Vec<Vec<EntryPair>>,
}

/// An entry of the later steps' matrix and one of the earlier steps', which meet in their product.
struct EntryPair {
    later: usize,
    earlier: usize,
}

/// The terms of the entry at one place of a product of matrices.
fn terms_at(place: MatrixPlace, places: &[MatrixPlace]) -> Vec<EntryPair> {
    let mut terms = Vec::new();
    for (later, left) in places.iter().enumerate() {
        if left.row != place.row {
            continue;
        }
        let right = MatrixPlace {
            row: left.column,
            column: place.column,
        };
        if let Some(earlier) = places.iter().position(|&other| other == right) {
            terms.push(EntryPair { later, earlier });
        }
    }
    terms
}

impl<'a> Tree<'a> {
    /// For the steps before the first cut, whose coefficients are not summed.
    pub fn skipping(plan: &'a SplittingPlan, ntt: &'a Ntt<'a>) -> Self {
        Self::new(plan, ntt, false)
    }

    /// For the steps between two cuts.
    pub fn summing(plan: &'a SplittingPlan, ntt: &'a Ntt<'a>) -> Self {
        Self::new(plan, ntt, true)
    }

    fn new(plan: &'a SplittingPlan, ntt: &'a Ntt<'a>, summing: bool) -> Self {
        let places = step::places(plan.degree(), summing);
        let terms = places.iter().map(|&at| terms_at(at, &places)).collect();
        Self {
            plan,
            ntt,
            summing,
            places,
            terms,
        }
    }

    /// The length of a matrix whose entries have the digits of so many leaves.
    pub fn matrix_length(&self, leaves: usize) -> usize {
        self.places.len() * leaves * LEAF_DIGITS
    }

    /// Writes the product of a run of steps in each lane, given twice as much scratch space.
    ///
    /// The runs fit in the leaves that the matrix has room for, which are a power of two.
    pub fn product(
        &self,
        runs: LaneSteps,
        matrix: &mut [Lanes],
        scratch: &mut [Lanes],
    ) -> Result<()> {
        let leaves = matrix.len() / self.matrix_length(1);
        if leaves == 1 {
            self.ntt.arch.dispatch(Leaf {
                poly: &self.plan.poly,
                n: self.plan.n,
                summing: self.summing,
                width: self.plan.width,
                capacity: self.plan.leaf_steps,
                runs,
                matrix,
            });
            return Ok(());
        }

        self.halves(&runs, leaves, matrix, scratch)?;
        let length = leaves * LEAF_DIGITS;
        self.transform(matrix, scratch, length)?;

        let (earlier, later) = scratch.split_at(matrix.len());
        for_each_entry(matrix, length, |index, entry| {
            let mut terms = Vec::with_capacity(self.terms[index].len());
            for pair in &self.terms[index] {
                terms.push([
                    &later[pair.later * length..][..length],
                    &earlier[pair.earlier * length..][..length],
                ]);
            }
            self.ntt.dot(entry, &terms, Pairing::LaneByLane);
            self.ntt.inverse(entry)?;
            self.ntt.arch.dispatch(Normalise {
                terms: entry,
                width: self.plan.width,
            });
            Ok(())
        })
    }

    /// Writes the matrix of the earlier half of each run, and after it that of the later half.
    fn halves(
        &self,
        runs: &LaneSteps,
        leaves: usize,
        matrices: &mut [Lanes],
        scratch: &mut [Lanes],
    ) -> Result<()> {
        let half_steps = leaves / 2 * self.plan.leaf_steps;
        let middle = |run: &Range<usize>| run.end.min(run.start + half_steps);
        let earlier_runs = runs.each_ref().map(|run| run.start..middle(run));
        let later_runs = runs.each_ref().map(|run| middle(run)..run.end);
        let (near, far) = scratch.split_at_mut(matrices.len());
        let (earlier, later) = matrices.split_at_mut(matrices.len() / 2);
        if SMALL_LEAVES < leaves && leaves <= PARALLEL_LEAVES {
            let (first, second) = rayon::join(
                || self.product(earlier_runs, earlier, near),
                || self.product(later_runs, later, far),
            );
            first.and(second)
        } else {
            self.product(earlier_runs, earlier, near)?;
            self.product(later_runs, later, near)
        }
    }

    /// Writes spectra of this length, of entries half as long.
    pub fn transform(&self, entries: &[Lanes], spectra: &mut [Lanes], length: usize) -> Result<()> {
        let half = length / 2;
        for_each_entry(spectra, length, |index, spectrum| {
            spectrum[..half].copy_from_slice(&entries[index * half..][..half]);
            self.ntt.transform(spectrum, half)
        })
    }
}

/// Visits each entry of a matrix with its index: on all threads, unless the entries are short.
fn for_each_entry(
    matrix: &mut [Lanes],
    entry_length: usize,
    visit: impl Fn(usize, &mut [Lanes]) -> Result<()> + Sync,
) -> Result<()> {
    if entry_length <= SMALL_LEAVES * LEAF_DIGITS {
        let mut entries = matrix.chunks_exact_mut(entry_length).enumerate();
        entries.try_for_each(|(index, entry)| visit(index, entry))
    } else {
        let entries = matrix.par_chunks_exact_mut(entry_length).enumerate();
        entries.try_for_each(|(index, entry)| visit(index, entry))
    }
}

/// Turns the terms of numbers into as many digits.
struct Normalise<'a> {
    terms: &'a mut [Lanes],
    width: u32,
}

impl pulp::WithSimd for Normalise<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let base = DigitBase::new(simd, self.width);
        let mut carries = Lanes::ZERO;
        for terms in self.terms {
            let carries: &mut [S::f64s] = cast_slice_mut(&mut carries.0);
            for (term, carry) in cast_slice_mut(&mut terms.0).iter_mut().zip(carries) {
                *term = base.digit(simd.add_f64s(*term, *carry), carry);
            }
        }
        assert_eq!(carries, Lanes::ZERO, "the norm bounds every entry");
    }
}
