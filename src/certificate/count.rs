//! Counts the words that a gluing keeps, as coefficients of powers of polynomials.
//!
//! If the polynomial P counts one block by score, then P^n counts the words of n blocks by score.
//! So the words of a piece are counted by a range of the coefficients of P^n. An *expansion*
//! computes these coefficients one after another, for all pieces that have the same P.

use std::ops::Range;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::claim::Gluing;
use super::construction::{Blocks, Piece};
use super::watch::Watch;
use crate::error::Result;
use crate::power::{self, Terms, power_of_terms, terms};

/// Word operations between two reports of progress: about a millisecond.
const WORK_BETWEEN_REPORTS: f64 = 1e6;

/// One run through the power of a polynomial, and the pieces that are counted on the way.
pub struct Expansion<'a> {
    pub poly: Terms,
    pub pieces: Vec<CountedPiece<'a>>,
}

/// A piece, and the coefficients of an expansion that count its words.
pub struct CountedPiece<'a> {
    pub piece: Piece<'a>,
    pub range: Range<usize>,
}

/// What has been gathered of one piece of a user.
struct Share<Total> {
    user: usize,
    total: Total,
}

/// The number of words of each user. The halves are added up, so they must be disjoint.
pub fn sizes(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<Vec<BigUint>> {
    watch.begin("counting the words")?;
    let add = |size: &mut BigUint, _score: i64, count: &BigUint| *size += count;

    let mut sizes = vec![BigUint::ZERO; blocks.users.len()];
    for share in gather(gluing, blocks, watch, add)? {
        sizes[share.user] += share.total;
    }
    Ok(sizes)
}

/// Scores, each with the number of words that have it.
pub type CountsByScore = Vec<(i64, BigUint)>;

/// For each user, every score that its kept words have, and how many have it.
pub fn by_score(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<Vec<CountsByScore>> {
    watch.begin("counting the parent's words by score")?;
    let push = |counts: &mut CountsByScore, score: i64, count: &BigUint| {
        counts.push((score, count.clone()));
    };

    let mut users = vec![Vec::new(); blocks.users.len()];
    for share in gather(gluing, blocks, watch, push)? {
        users[share.user].extend(share.total);
    }
    Ok(users)
}

/// Deals the pieces into expansions. Pieces with one polynomial share an expansion.
///
/// A power is computed from one end, so the high half is counted from its greatest score down.
/// A complement then has the polynomial of the low half, and costs nothing more.
pub fn expansions<'a>(gluing: &Gluing, blocks: &'a Blocks) -> Vec<Expansion<'a>> {
    let mut expansions: Vec<Expansion> = Vec::new();
    for piece in gluing.pieces(blocks) {
        let counts = piece.block.counts.iter();
        let kept = piece.block.indices(gluing.n, piece.window);
        let poly;
        let range;
        if piece.is_high_half {
            let all = gluing.n * piece.block.degree() + 1;
            poly = terms(counts.rev());
            range = all - kept.end..all - kept.start;
        } else {
            poly = terms(counts);
            range = kept;
        }

        let counted = CountedPiece { piece, range };
        match expansions.iter_mut().find(|other| other.poly == poly) {
            Some(expansion) => expansion.pieces.push(counted),
            None => expansions.push(Expansion {
                poly,
                pieces: vec![counted],
            }),
        }
    }
    expansions
}

/// Runs the expansions side by side, and returns a share for each piece.
///
/// `take` is given a piece's total, a score in its window, and the number of words of that score.
fn gather<Total: Default + Send>(
    gluing: &Gluing,
    blocks: &Blocks,
    watch: &Watch,
    take: impl Fn(&mut Total, i64, &BigUint) + Sync,
) -> Result<Vec<Share<Total>>> {
    let expansions = expansions(gluing, blocks);
    let all_coefficients: usize = expansions.iter().map(Expansion::length).sum();
    let report = |coefficients: usize| {
        let fraction = coefficients as f64 / all_coefficients.max(1) as f64;
        watch.advance(fraction)
    };

    let shares: Result<Vec<_>> = expansions
        .par_iter()
        .map(|expansion| expansion.run(gluing.n, &take, report))
        .collect();
    Ok(shares?.into_iter().flatten().collect())
}

impl Expansion<'_> {
    /// The number of coefficients that must be computed.
    pub fn length(&self) -> usize {
        let ends = self.pieces.iter().map(|counted| counted.range.end);
        ends.max().unwrap_or(0)
    }

    /// Hands each coefficient to the pieces that it counts. `report` is told how many were done.
    fn run<Total: Default>(
        &self,
        n: usize,
        take: impl Fn(&mut Total, i64, &BigUint),
        report: impl Fn(usize) -> Result<()>,
    ) -> Result<Vec<Share<Total>>> {
        let mut shares = Vec::new();
        for counted in &self.pieces {
            shares.push(Share {
                user: counted.piece.user,
                total: Total::default(),
            });
        }

        let interval = self.coefficients_between_reports(n);
        let coefficients = power_of_terms(self.poly.clone(), n);
        for (k, count) in coefficients.take(self.length()).enumerate() {
            for (counted, share) in self.pieces.iter().zip(&mut shares) {
                if counted.range.contains(&k) {
                    take(&mut share.total, counted.score(n, k), &count);
                }
            }
            if (k + 1) % interval == 0 {
                report(interval)?;
            }
        }
        report(self.length() % interval)?;
        Ok(shares)
    }

    /// The estimate sets only the pace of the reports.
    fn coefficients_between_reports(&self, n: usize) -> usize {
        let bits = self.pieces[0].piece.block.size().bits() as f64;
        let work_of_one = power::work(bits, self.poly.len(), n, 1);
        (WORK_BETWEEN_REPORTS / work_of_one).ceil() as usize
    }
}

impl CountedPiece<'_> {
    /// The score of the words that coefficient `k` of the expansion counts.
    fn score(&self, n: usize, k: usize) -> i64 {
        let block = self.piece.block;
        if self.piece.is_high_half {
            block.score(n, n * block.degree() - k)
        } else {
            block.score(n, k)
        }
    }
}
