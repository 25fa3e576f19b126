//! Counts the words that a gluing keeps, as coefficients of powers of polynomials.
//!
//! If the polynomial P counts one block by score, then P^n counts the words of n blocks by score.
//! So the words of a piece are counted by a range of the coefficients of P^n. An *expansion*
//! computes these coefficients one after another, for all pieces that have the same P.
//!
//! A power is computed from one end, so the high half is counted from its greatest score down.
//! A complement then has the polynomial of the low half, and costs nothing more.

use std::ops::Range;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::claim::Gluing;
use super::construction::{Blocks, Piece};
use super::watch::Watch;
use crate::code::Distribution;
use crate::error::Result;
use crate::power::{self, SparsePolynomial, power_of_terms, terms};

/// Word operations between two reports of progress: about a millisecond.
const WORK_BETWEEN_REPORTS: f64 = 1e6;

/// Scores, each with the number of words that have it.
pub type CountsByScore = Vec<(i64, BigUint)>;

/// One run through the n-th power of a polynomial, and the pieces that are counted on the way.
pub struct Expansion<'a> {
    pub polynomial: SparsePolynomial,
    pub n: usize,
    /// There is at least one.
    pub pieces: Vec<Piece<'a>>,
}

/// What has been gathered of one piece.
struct Subtotal<'a, Total> {
    piece: &'a Piece<'a>,
    coefficients: Range<usize>,
    total: Total,
}

/// The number of words of each user. The halves are added up, so they must be disjoint.
pub fn sizes(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<Vec<BigUint>> {
    watch.begin("counting the words")?;
    let expansions = expansions(gluing, blocks);
    let add = |size: &mut BigUint, _score: i64, count: &BigUint| *size += count;

    let mut sizes = vec![BigUint::ZERO; blocks.users.len()];
    for subtotal in gather(&expansions, watch, add)? {
        sizes[subtotal.piece.user] += subtotal.total;
    }
    Ok(sizes)
}

/// For each user, every score that its kept words have, and how many have it.
pub fn by_score(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<Vec<CountsByScore>> {
    watch.begin("counting the parent's words by score")?;
    let expansions = expansions(gluing, blocks);
    let push = |counts: &mut CountsByScore, score: i64, count: &BigUint| {
        counts.push((score, count.clone()));
    };

    let mut users = vec![Vec::new(); blocks.users.len()];
    for subtotal in gather(&expansions, watch, push)? {
        users[subtotal.piece.user].extend(subtotal.total);
    }
    Ok(users)
}

/// Deals the pieces into expansions. Pieces with one polynomial share an expansion.
pub fn expansions<'a>(gluing: &Gluing, blocks: &'a Blocks) -> Vec<Expansion<'a>> {
    let mut expansions: Vec<Expansion> = Vec::new();
    for piece in gluing.pieces(blocks) {
        let polynomial = piece.polynomial();
        let is_shared = |other: &&mut Expansion| other.polynomial == polynomial;
        match expansions.iter_mut().find(is_shared) {
            Some(expansion) => expansion.pieces.push(piece),
            None => expansions.push(Expansion {
                polynomial,
                n: gluing.n,
                pieces: vec![piece],
            }),
        }
    }
    expansions
}

/// Runs the expansions side by side, and returns a subtotal for each piece.
///
/// `take` is given a piece's total, a score in its window, and the number of words of that score.
fn gather<'a, Total: Default + Send>(
    expansions: &'a [Expansion],
    watch: &Watch,
    take: impl Fn(&mut Total, i64, &BigUint) + Sync,
) -> Result<Vec<Subtotal<'a, Total>>> {
    let all_coefficients: usize = expansions.iter().map(Expansion::length).sum();
    let report = |coefficients: usize| {
        let fraction = coefficients as f64 / all_coefficients.max(1) as f64;
        watch.advance(fraction)
    };

    let subtotals: Result<Vec<_>> = expansions
        .par_iter()
        .map(|expansion| expansion.run(&take, report))
        .collect();
    Ok(subtotals?.into_iter().flatten().collect())
}

impl Expansion<'_> {
    /// The number of coefficients that must be computed.
    pub fn length(&self) -> usize {
        let mut length = 0;
        for piece in &self.pieces {
            length = length.max(piece.coefficients(self.n).end);
        }
        length
    }

    /// A block that has this polynomial.
    pub fn block(&self) -> &Distribution {
        self.pieces[0].block
    }

    /// Hands each coefficient to the pieces that it counts. `report` is told how many were done.
    fn run<Total: Default>(
        &self,
        take: impl Fn(&mut Total, i64, &BigUint),
        report: impl Fn(usize) -> Result<()>,
    ) -> Result<Vec<Subtotal<'_, Total>>> {
        let mut subtotals = Vec::new();
        for piece in &self.pieces {
            subtotals.push(Subtotal {
                piece,
                coefficients: piece.coefficients(self.n),
                total: Total::default(),
            });
        }

        let interval = self.coefficients_between_reports();
        let power = power_of_terms(self.polynomial.clone(), self.n);
        for (k, count) in power.take(self.length()).enumerate() {
            for subtotal in &mut subtotals {
                if subtotal.coefficients.contains(&k) {
                    let score = subtotal.piece.score(self.n, k);
                    take(&mut subtotal.total, score, &count);
                }
            }
            if (k + 1) % interval == 0 {
                report(interval)?;
            }
        }
        report(self.length() % interval)?;
        Ok(subtotals)
    }

    /// The estimate sets only the pace of the reports.
    fn coefficients_between_reports(&self) -> usize {
        let bits = self.block().size().bits() as f64;
        let work_of_one = power::work(bits, self.polynomial.len(), self.n, 1);
        (WORK_BETWEEN_REPORTS / work_of_one).ceil() as usize
    }
}

impl Piece<'_> {
    /// The polynomial that counts its block: from the greatest score down in the high half, and
    /// otherwise from the least up.
    fn polynomial(&self) -> SparsePolynomial {
        let counts = self.block.counts.iter();
        if self.is_high_half {
            terms(counts.rev())
        } else {
            terms(counts)
        }
    }

    /// The coefficients that count its words, in the n-th power of that polynomial.
    pub fn coefficients(&self, n: usize) -> Range<usize> {
        let from_least = self.block.indices(n, self.window);
        if self.is_high_half {
            let all = n * self.block.degree() + 1;
            all - from_least.end..all - from_least.start
        } else {
            from_least
        }
    }

    /// The score of the words that coefficient `k` of that power counts.
    fn score(&self, n: usize, k: usize) -> i64 {
        if self.is_high_half {
            self.block.score(n, n * self.block.degree() - k)
        } else {
            self.block.score(n, k)
        }
    }
}
