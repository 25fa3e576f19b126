//! The plain back end: the arithmetic by which certificates are checked, offered to the engine.

use num_bigint::BigUint;

use super::{Compute, FloatPoly, Job, PowerRun, Query, RunPowers, Sink, Tick};
use crate::error::Result;
pub use crate::power::{power, work};

/// Answers one query.
pub fn sums(poly: &[BigUint], query: &Query) -> Vec<BigUint> {
    let mut coefficients = power(poly, query.n).skip(query.first());
    query
        .cuts
        .windows(2)
        .map(|cut| coefficients.by_ref().take(cut[1] - cut[0]).sum())
        .collect()
}

pub struct Reference;

impl Compute for Reference {
    fn sums(&self, job: Job, tick: Tick, sink: Sink) -> Result<()> {
        job.queries.iter().try_for_each(|query| {
            tick(1.0 / job.queries.len() as f64);
            sink(sums(job.poly, query))
        })
    }

    fn advance(&self, runs: &[PowerRun]) -> Result<Vec<RunPowers>> {
        let schoolbook = |a: &[f64], b: &[f64]| {
            let mut product = vec![0.0; a.len() + b.len() - 1];
            for (i, x) in a.iter().enumerate() {
                b.iter()
                    .enumerate()
                    .for_each(|(j, y)| product[i + j] += x * y);
            }
            product
        };
        Ok(runs
            .iter()
            .map(|run| FloatPoly::run(run, schoolbook))
            .collect())
    }

    fn memory(&self, job: Job) -> f64 {
        let bits = job.bits_per_factor();
        let bytes = |query: &Query| {
            (query.cuts.len() + job.poly.len()) as f64 * (query.n as f64 * bits / 8.0 + 48.0)
        };
        job.queries.iter().map(bytes).fold(0.0, f64::max)
    }
}
