//! The plain back end. Certificates are checked with this arithmetic and no other.

use std::collections::VecDeque;

use num_bigint::{BigInt, BigUint};

use super::{Compute, Job, Query, Rows, Run, Shape, Sink, Tick};
use crate::error::Result;

/// The coefficients c_0, c_1, ... of P^n, for a polynomial P with p_0 > 0.
///
/// Comparing coefficients in P (P^n)' = n P' P^n gives J. C. P. Miller's recurrence,
/// k p_0 c_k = sum over i >= 1 of (n i - (k - i)) p_i c_(k-i), in which the division is exact.
pub fn power(poly: &[BigUint], n: usize) -> impl Iterator<Item = BigUint> {
    let p: Vec<BigInt> = poly.iter().cloned().map(BigInt::from).collect();
    let taps: Vec<usize> = (1..p.len()).filter(|&i| p[i] != BigInt::ZERO).collect();
    let mut latest_first: VecDeque<BigInt> = VecDeque::new();
    (0..=n * (p.len() - 1)).map(move |k| {
        let c = if k == 0 {
            p[0].pow(n as u32)
        } else {
            let term =
                |&i: &usize| &p[i] * ((n * i) as i64 - (k - i) as i64) * &latest_first[i - 1];
            let terms = taps.iter().take_while(|&&i| i <= k).map(term);
            terms.sum::<BigInt>() / (&p[0] * k)
        };
        latest_first.push_front(c.clone());
        latest_first.truncate(p.len() - 1);
        c.into_parts().1
    })
}

/// Answers one query.
pub fn sums(poly: &[BigUint], query: &Query) -> Vec<BigUint> {
    let mut coefficients = power(poly, query.n).skip(query.first());
    query
        .cuts
        .windows(2)
        .map(|cut| coefficients.by_ref().take(cut[1] - cut[0]).sum())
        .collect()
}

/// An estimate of the word operations that the first `length` coefficients of P^n take, if P has
/// `terms` coefficients that are not 0, whose sum has `bits` bits.
pub fn work(bits: f64, terms: usize, n: usize, length: usize) -> f64 {
    let (words, factor_words) = (n as f64 * bits / 64.0, (bits / 64.0).floor() + 1.0);
    // Forty stands for the allocations around each product, and four more terms for the division.
    length as f64 * (terms + 4) as f64 * (words * (factor_words + 1.0) + 40.0)
}

pub struct Reference;

impl Compute for Reference {
    fn sums(&self, job: Job, tick: Tick, sink: Sink) -> Result<()> {
        job.queries.iter().try_for_each(|query| {
            tick(1.0 / job.queries.len() as f64);
            sink(sums(job.poly, query))
        })
    }

    fn advance(&self, runs: &[Run]) -> Result<Vec<Rows>> {
        let schoolbook = |a: &[f64], b: &[f64]| {
            let mut product = vec![0.0; a.len() + b.len() - 1];
            for (i, x) in a.iter().enumerate() {
                b.iter()
                    .enumerate()
                    .for_each(|(j, y)| product[i + j] += x * y);
            }
            product
        };
        Ok(runs.iter().map(|run| Shape::run(run, schoolbook)).collect())
    }

    fn memory(&self, job: Job) -> f64 {
        let bits = job.bits_per_factor();
        let bytes = |query: &Query| {
            (query.cuts.len() + job.poly.len()) as f64 * (query.n as f64 * bits / 8.0 + 48.0)
        };
        job.queries.iter().map(bytes).fold(0.0, f64::max)
    }
}
