//! The matrices of eight consecutive blocks of steps, one a lane, each by a tree of products.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use pulp::Simd;
use rayon::prelude::*;

use super::Plan;
use super::step::{self, Base, LEAF_DIGITS, Leaf};
use crate::engine::cpu::integer::ntt::{LANES, Lanes, Ntt, Pairing};

/// Subtrees up to this many leaves take a thread each. In larger ones the entries do, so that the
/// memory does not grow with the number of threads.
pub const SMALL_LEAVES: usize = 8;
/// Subtrees up to this many leaves are built side by side.
pub const PARALLEL_LEAVES: usize = 64;

/// The digits, or the spectrum, of the entry at each of [`step::places`].
pub type Matrix = Vec<Vec<Lanes>>;

/// Builds matrices for the steps between two cuts.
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

    /// The product of a run of steps in each lane. The runs fit in `leaves`, a power of two, and
    /// each entry of the product has that many times `LEAF_DIGITS` digits.
    pub fn product(&self, runs: [Range<usize>; LANES], leaves: usize) -> Matrix {
        if leaves == 1 {
            return self.ntt.arch.dispatch(Leaf {
                poly: &self.plan.poly,
                n: self.plan.n,
                summing: self.summing,
                width: self.plan.width,
                capacity: self.plan.leaf_steps,
                runs,
            });
        }
        let middle =
            |run: &Range<usize>| run.end.min(run.start + leaves / 2 * self.plan.leaf_steps);
        let earlier = || {
            self.product(
                runs.each_ref().map(|run| run.start..middle(run)),
                leaves / 2,
            )
        };
        let later = || self.product(runs.each_ref().map(|run| middle(run)..run.end), leaves / 2);
        let (earlier, later) = if SMALL_LEAVES < leaves && leaves <= PARALLEL_LEAVES {
            rayon::join(earlier, later)
        } else {
            (earlier(), later())
        };
        let length = leaves * LEAF_DIGITS;
        let (earlier, later) = (self.spectra(earlier, length), self.spectra(later, length));
        let entry = |pairs: &Vec<[usize; 2]>| {
            let factors = |&[a, b]: &[usize; 2]| [&later[a][..], &earlier[b][..]];
            let terms: Vec<_> = pairs.iter().map(factors).collect();
            let mut values = self.ntt.dot(&terms, Pairing::LaneByLane);
            self.ntt.inverse(&mut values);
            self.ntt.arch.dispatch(Normalise {
                terms: &mut values,
                width: self.plan.width,
            });
            values
        };
        if leaves <= SMALL_LEAVES {
            self.terms.iter().map(entry).collect()
        } else {
            self.terms.par_iter().map(entry).collect()
        }
    }

    /// Transforms every entry.
    pub fn spectra(&self, matrix: Matrix, length: usize) -> Matrix {
        let spectrum = |digits: Vec<Lanes>| self.ntt.forward(&digits, length);
        if length <= SMALL_LEAVES * LEAF_DIGITS {
            matrix.into_iter().map(spectrum).collect()
        } else {
            matrix.into_par_iter().map(spectrum).collect()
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
        let base = Base::new(simd, self.width);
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
