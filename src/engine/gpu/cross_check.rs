//! The CPU's verdict on what a device returned.

use num_bigint::BigUint;
use rayon::prelude::*;

use crate::engine::modular::{self, Modulus};
use crate::engine::{Job, Query, Run, Shape, reference};
use crate::error::{Error, Result};

/// Word operations that the reference may spend on a sample of a batch.
const SAMPLE_WORK: f64 = 2e7;

fn mismatch(what: impl std::fmt::Display) -> Error {
    Error::device(format!("the GPU failed the cross-check: {what} differs from the CPU's"))
}

/// Checks every sum modulo a spare 61-bit prime, which the device never saw, by an algorithm that
/// it does not use. The last query that the reference can afford is also recomputed in full.
pub fn exact(job: Job, answers: &[Vec<BigUint>]) -> Result<()> {
    let spare = modular::primes(1 << 60..1 << 61, 2)
        .map(Modulus::new)
        .find(|modulus| modulus.reduce(&job.poly[0]) != 0);
    let modulus = spare.expect("no number has so many prime factors");
    let longest = job.queries.iter().map(Query::last).max().unwrap_or(0) as u64;
    let mut inverses = vec![0, 1];
    for k in 2..longest {
        inverses.push(modulus.mul(modulus.p - modulus.p / k, inverses[(modulus.p % k) as usize]));
    }
    let poly: Vec<u64> = job.poly.iter().map(|coefficient| modulus.reduce(coefficient)).collect();
    let wrong = |(query, sums): &(&Query, &Vec<BigUint>)| {
        !sums.iter().map(|sum| modulus.reduce(sum)).eq(sums_modulo(&modulus, &poly, &inverses, query))
    };
    let bits = job.bits_per_factor();
    let affordable =
        |(query, _): &(&Query, _)| reference::work(bits, poly.len(), query.n, query.last()) <= SAMPLE_WORK;
    let sample = job.queries.iter().zip(answers).rfind(affordable);
    let refuted = job.queries.par_iter().zip(answers).find_first(wrong);
    match refuted.or(sample.filter(|(query, sums)| reference::sums(job.poly, query) != **sums)) {
        Some((query, _)) => Err(mismatch(format_args!("a count for n = {}", query.n))),
        None => Ok(()),
    }
}

/// Miller's recurrence modulo one prime, as c_k = (n + 1) / k * sum(i q_i c_(k-i)) - sum(q_i c_(k-i)),
/// where q = P / p_0.
fn sums_modulo(modulus: &Modulus, poly: &[u64], inverses: &[u64], query: &Query) -> Vec<u64> {
    let unit = modulus.scale(modulus.invert(poly[0]));
    let taps: Vec<[u64; 2]> = (1..)
        .zip(&poly[1..])
        .map(|(i, &p)| [modulus.mul(unit, p), modulus.mul(unit, modulus.mul(p, i * (query.n as u64 + 1)))])
        .collect();
    let mut c = vec![modulus.pow(poly[0], query.n as u64)];
    for &inverse in inverses.iter().take(query.last()).skip(1) {
        let (mut plain, mut weighted) = (0, 0);
        for (&earlier, tap) in c.iter().rev().zip(&taps) {
            plain = modulus.add(plain, modulus.mul_scaled(earlier, tap[0]));
            weighted = modulus.add(weighted, modulus.mul_scaled(earlier, tap[1]));
        }
        c.push(modulus.sub(modulus.mul(weighted, inverse), plain));
    }
    query.cuts.windows(2).map(|cut| c[cut[0]..cut[1]].iter().fold(0, |sum, &x| modulus.add(sum, x))).collect()
}

/// Checks that every row has the mass and the mean that it must have, and that the last row, which
/// depends on all the others, agrees entry by entry with the CPU's.
pub fn approximate(run: &Run, rows: &[Shape], last: &Shape) -> Result<()> {
    let ((from_mean, _), (step_mean, _)) = (run.from.moments(), run.step.moments());
    for (steps, row) in (1..).zip(rows) {
        let mean = from_mean + f64::from(steps) * step_mean - row.first as f64;
        let deviations = row.mass.iter().enumerate().map(|(k, mass)| (mass, k as f64 - mean));
        let [mass, drift, spread] =
            deviations.fold([0.0; 3], |[a, b, c], (mass, x)| [a + mass, b + mass * x, c + mass * x.abs()]);
        let tolerance = row.relative + row.absolute + 1e-9;
        // Written so that a NaN fails.
        if !((mass - 1.0).abs() <= tolerance && drift.abs() <= tolerance * (2.0 * spread + 1.0)) {
            return Err(mismatch("the mass or mean of a distribution"));
        }
    }
    let agrees = |row: &Shape| {
        let (relative, absolute) = (row.relative + 2.0 * last.relative, 2.0 * (row.absolute + last.absolute));
        let indices =
            row.first.min(last.first)..(row.first + row.mass.len()).max(last.first + last.mass.len());
        indices.into_iter().all(|k| (row.at(k) - last.at(k)).abs() <= relative * last.at(k) + absolute)
    };
    if rows.last().is_none_or(agrees) { Ok(()) } else { Err(mismatch("a probability")) }
}
