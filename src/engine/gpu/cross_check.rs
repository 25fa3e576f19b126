//! The CPU's verdict on what a device returned.

use num_bigint::BigUint;
use rayon::prelude::*;

use crate::engine::cpu::Cpu;
use crate::engine::{Job, Query, Run, Shape, reference};
use crate::error::{Error, Result};

/// Word operations that the reference may spend on a sample of a batch.
const SAMPLE_WORK: f64 = 2e7;

fn mismatch(what: impl std::fmt::Display) -> Error {
    Error::device(format!(
        "the GPU failed the cross-check: {what} differs from the CPU's"
    ))
}

/// Checks every sum modulo spare 48-bit primes, which the device never saw, with the CPU's own
/// kernel. The last query that the reference can afford is also recomputed in full.
pub fn exact(job: Job, answers: &[Vec<BigUint>]) -> Result<()> {
    let (cpu, bits) = (Cpu::best(), job.bits_per_factor());
    let differs =
        |(query, sums): &(&Query, &Vec<BigUint>)| reference::sums(job.poly, query) != **sums;
    let wrong = |pair: &(&Query, &Vec<BigUint>)| {
        cpu.agrees_modulo_primes(job.poly, pair.0, pair.1)
            .map_or_else(|| differs(pair), |agrees| !agrees)
    };
    let affordable = |(query, _): &(&Query, _)| {
        reference::work(bits, job.poly.len(), query.n, query.last()) <= SAMPLE_WORK
    };
    let sample = job.queries.iter().zip(answers).rfind(affordable);
    match job
        .queries
        .par_iter()
        .zip(answers)
        .find_first(wrong)
        .or(sample.filter(differs))
    {
        Some((query, _)) => Err(mismatch(format_args!("a count for n = {}", query.n))),
        None => Ok(()),
    }
}

/// Checks that every row has the mass and the mean that it must have, and that the last row, which
/// depends on all the others, agrees entry by entry with the CPU's.
pub fn approximate(run: &Run, rows: &[Shape], last: &Shape) -> Result<()> {
    let ((from_mean, _), (step_mean, _)) = (run.from.moments(), run.step.moments());
    for (steps, row) in (1..).zip(rows) {
        let mean = from_mean + f64::from(steps) * step_mean - row.first as f64;
        let deviations = row
            .mass
            .iter()
            .enumerate()
            .map(|(k, mass)| (mass, k as f64 - mean));
        let [mass, drift, spread] = deviations.fold([0.0; 3], |[a, b, c], (mass, x)| {
            [a + mass, b + mass * x, c + mass * x.abs()]
        });
        let tolerance = row.relative + row.absolute + 1e-9;
        // Written so that a NaN fails.
        if !((mass - 1.0).abs() <= tolerance && drift.abs() <= tolerance * (2.0 * spread + 1.0)) {
            return Err(mismatch("the mass or mean of a distribution"));
        }
    }
    let agrees = |row: &Shape| {
        let (relative, absolute) = (
            row.relative + 2.0 * last.relative,
            2.0 * (row.absolute + last.absolute),
        );
        let indices = row.first.min(last.first)
            ..(row.first + row.mass.len()).max(last.first + last.mass.len());
        indices
            .into_iter()
            .all(|k| (row.at(k) - last.at(k)).abs() <= relative * last.at(k) + absolute)
    };
    if rows.last().is_none_or(agrees) {
        Ok(())
    } else {
        Err(mismatch("a probability"))
    }
}
