//! The matrices of eight consecutive blocks of steps, one a lane, each by a tree of products.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use pulp::Simd;
use rayon::prelude::*;

use super::Plan;
use super::step::{self, DigitBase, LEAF_DIGITS, LaneSteps, Leaf};
use crate::engine::cpu::integer::ntt::{Lanes, Ntt, Pairing};

/// Subtrees up to this many leaves take a thread each. In larger ones the entries do.
const SMALL_LEAVES: usize = 8;
/// Subtrees up to this many leaves are built side by side.
const PARALLEL_LEAVES: usize = 64;

/// Builds matrices for the steps between two cuts.
///
/// A matrix is a slice with the digits, or the spectrum, of the entry at each place in turn.
pub struct Tree<'a> {
    plan: &'a Plan,
    ntt: &'a Ntt,
    summing: bool,
    pub places: Vec<(usize, usize)>,
    /// For each entry of a product, the entries of the later and the earlier factor that meet in it.
    terms: Vec<Vec<[usize; 2]>>,
}

impl<'a> Tree<'a> {
    pub fn new(plan: &'a Plan, ntt: &'a Ntt, summing: bool) -> Self {
        let places = step::places(plan.degree(), summing);
        let mut terms = Vec::new();
        for &(row, column) in &places {
            let mut pairs = Vec::new();
            for (later, &(_, inner)) in places.iter().enumerate().filter(|(_, at)| at.0 == row) {
                if let Some(earlier) = places.iter().position(|&at| at == (inner, column)) {
                    pairs.push([later, earlier]);
                }
            }
            terms.push(pairs);
        }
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
    pub fn product(&self, runs: LaneSteps, matrix: &mut [Lanes], scratch: &mut [Lanes]) {
        let leaves = matrix.len() / self.matrix_length(1);
        if leaves == 1 {
            return self.ntt.arch.dispatch(Leaf {
                poly: &self.plan.poly,
                n: self.plan.n,
                summing: self.summing,
                width: self.plan.width,
                capacity: self.plan.leaf_steps,
                runs,
                matrix,
            });
        }
        self.halves(&runs, leaves, matrix, scratch);
        let length = leaves * LEAF_DIGITS;
        self.transform(matrix, scratch, length);
        let (earlier, later) = scratch.split_at(matrix.len());
        let multiply = |(entry, pairs): (&mut [Lanes], &Vec<[usize; 2]>)| {
            let mut terms = Vec::with_capacity(pairs.len());
            for &[a, b] in pairs {
                terms.push([
                    &later[a * length..][..length],
                    &earlier[b * length..][..length],
                ]);
            }
            self.ntt.dot(entry, &terms, Pairing::LaneByLane);
            self.ntt.inverse(entry);
            self.ntt.arch.dispatch(Normalise {
                terms: entry,
                width: self.plan.width,
            });
        };
        if leaves <= SMALL_LEAVES {
            matrix
                .chunks_exact_mut(length)
                .zip(&self.terms)
                .for_each(multiply);
        } else {
            matrix
                .par_chunks_exact_mut(length)
                .zip(&self.terms)
                .for_each(multiply);
        }
    }

    /// Writes the matrix of the earlier half of each run, and after it that of the later half.
    fn halves(
        &self,
        runs: &LaneSteps,
        leaves: usize,
        matrices: &mut [Lanes],
        scratch: &mut [Lanes],
    ) {
        let half_steps = leaves / 2 * self.plan.leaf_steps;
        let middle = |run: &Range<usize>| run.end.min(run.start + half_steps);
        let earlier_runs = runs.each_ref().map(|run| run.start..middle(run));
        let later_runs = runs.each_ref().map(|run| middle(run)..run.end);
        let (near, far) = scratch.split_at_mut(matrices.len());
        let (earlier, later) = matrices.split_at_mut(matrices.len() / 2);
        if SMALL_LEAVES < leaves && leaves <= PARALLEL_LEAVES {
            rayon::join(
                || self.product(earlier_runs, earlier, near),
                || self.product(later_runs, later, far),
            );
        } else {
            self.product(earlier_runs, earlier, near);
            self.product(later_runs, later, near);
        }
    }

    /// Writes spectra of this length, of entries half as long.
    pub fn transform(&self, entries: &[Lanes], spectra: &mut [Lanes], length: usize) {
        let transform = |(index, spectrum): (usize, &mut [Lanes])| {
            let half = length / 2;
            spectrum[..half].copy_from_slice(&entries[index * half..][..half]);
            self.ntt.transform(spectrum, half);
        };
        if length <= SMALL_LEAVES * LEAF_DIGITS {
            spectra
                .chunks_exact_mut(length)
                .enumerate()
                .for_each(transform);
        } else {
            spectra
                .par_chunks_exact_mut(length)
                .enumerate()
                .for_each(transform);
        }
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
