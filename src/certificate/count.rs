//! Counts the words that a gluing keeps, as coefficients of powers of polynomials.

use std::ops::Range;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::claim::Gluing;
use super::construction::{Blocks, Piece};
use super::watch::{Step, Watch};
use crate::power::{Terms, power_of_terms, terms};

/// Coefficients between two reports of progress.
const REPORT_EVERY: usize = 64;

/// One run through the power of a polynomial, and the pieces that are counted on the way.
pub struct Pass<'a> {
    pub poly: Terms,
    pub stretches: Vec<Stretch<'a>>,
}

/// The coefficients of a pass that count a piece.
pub struct Stretch<'a> {
    pub piece: Piece<'a>,
    pub range: Range<usize>,
}

impl Pass<'_> {
    /// The number of coefficients that must be computed.
    pub fn length(&self) -> usize {
        let ends = self.stretches.iter().map(|stretch| stretch.range.end);
        ends.max().unwrap_or(0)
    }
}

/// Deals the pieces into passes. Pieces with one polynomial share a pass.
///
/// A power is computed from one end, so the high half is counted from its greatest score down.
/// A complement then has the polynomial of the low half, and costs nothing more.
pub fn passes<'a>(gluing: &Gluing, blocks: &'a Blocks) -> Vec<Pass<'a>> {
    let mut passes: Vec<Pass> = Vec::new();
    for piece in gluing.pieces(blocks) {
        let counts = piece.block.counts.iter();
        let kept = piece.block.indices(gluing.n, piece.window);
        let (poly, range) = if piece.is_high_half {
            let all = gluing.n * piece.block.degree() + 1;
            (terms(counts.rev()), all - kept.end..all - kept.start)
        } else {
            (terms(counts), kept)
        };
        let stretch = Stretch { piece, range };
        match passes.iter_mut().find(|pass| pass.poly == poly) {
            Some(pass) => pass.stretches.push(stretch),
            None => passes.push(Pass {
                poly,
                stretches: vec![stretch],
            }),
        }
    }
    passes
}

/// The number of words of each user. The halves are added up, so they must be disjoint.
pub fn sizes(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Vec<BigUint> {
    watch.report(Step::Stage("counting the words"));
    let zeros = vec![BigUint::ZERO; blocks.users.len()];
    let add = |sizes: &mut Vec<BigUint>, user: usize, _, count: &BigUint| sizes[user] += count;
    let mut sizes = zeros.clone();
    for from_one_pass in gather(gluing, blocks, watch, zeros, add) {
        for (size, share) in sizes.iter_mut().zip(from_one_pass) {
            *size += share;
        }
    }
    sizes
}

/// For each user, every score that its kept words have, and how many have it.
pub fn by_score(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Vec<Vec<(i64, BigUint)>> {
    watch.report(Step::Stage("counting the parent's words by score"));
    let mut users = vec![Vec::new(); blocks.users.len()];
    let push = |users: &mut Vec<Vec<_>>, user: usize, score, count: &BigUint| {
        users[user].push((score, count.clone()));
    };
    for from_one_pass in gather(gluing, blocks, watch, users.clone(), push) {
        for (pairs, share) in users.iter_mut().zip(from_one_pass) {
            pairs.extend(share);
        }
    }
    users
}

/// Runs the passes side by side. Each hands `take` its own tally, which begins as `start`, with
/// a user, a score, and the number of that user's kept words of that score.
fn gather<Tally: Clone + Send + Sync>(
    gluing: &Gluing,
    blocks: &Blocks,
    watch: &Watch,
    start: Tally,
    take: impl Fn(&mut Tally, usize, i64, &BigUint) + Sync,
) -> Vec<Tally> {
    let n = gluing.n;
    let passes = passes(gluing, blocks);
    let all_coefficients: usize = passes.iter().map(Pass::length).sum();
    let run = |pass: &Pass| {
        let mut tally = start.clone();
        let coefficients = power_of_terms(pass.poly.clone(), n);
        for (k, count) in coefficients.take(pass.length()).enumerate() {
            for Stretch { piece, range } in &pass.stretches {
                if range.contains(&k) {
                    let from_the_top = n * piece.block.degree() - k;
                    let index = if piece.is_high_half { from_the_top } else { k };
                    take(&mut tally, piece.user, piece.block.score(n, index), &count);
                }
            }
            if (k + 1) % REPORT_EVERY == 0 {
                watch.advance(REPORT_EVERY as f64 / all_coefficients as f64);
            }
        }
        watch.advance((pass.length() % REPORT_EVERY) as f64 / all_coefficients.max(1) as f64);
        tally
    };
    passes.par_iter().map(run).collect()
}
