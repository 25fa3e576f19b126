//! The plain back end: the arithmetic by which certificates are checked, offered to the engine.

use num_bigint::BigUint;

use super::monitor::to_the_end;
use super::query::integer_bytes;
use super::{Compute, Job, Monitor, PowerRun, Query, RunPowers, Sink};
use crate::error::Result;
pub use crate::power::{power, work};
use crate::stop::Stop;

/// Coefficients between two reports of progress, so that reporting costs nothing beside them.
const REPORT_EVERY: usize = 256;

/// Answers one query.
pub fn sums(poly: &[BigUint], query: &Query) -> Vec<BigUint> {
    to_the_end(|stop| monitored_sums(poly, query, Monitor::silent(stop)))
}

/// The same, reporting progress, and stopping between any two coefficients.
fn monitored_sums(poly: &[BigUint], query: &Query, monitor: Monitor) -> Result<Vec<BigUint>> {
    let mut sums = vec![BigUint::ZERO; query.cuts.len() - 1];
    let mut range = 0;
    let mut reported = 0.0;
    for (k, coefficient) in power(poly, query.n).take(query.last()).enumerate() {
        monitor.stop.check()?;
        if k >= query.first() {
            while k >= query.cuts[range + 1] {
                range += 1;
            }
            sums[range] += coefficient;
        }
        if (k + 1).is_multiple_of(REPORT_EVERY) {
            let done = k as f64 / query.last() as f64;
            monitor.advance(done - reported)?;
            reported = done;
        }
    }
    monitor.advance(1.0 - reported)?;
    Ok(sums)
}

fn convolve(a: &[f64], b: &[f64], stop: &Stop) -> Result<Vec<f64>> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        stop.check()?;
        for (j, y) in b.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    Ok(product)
}

pub struct Reference;

impl Compute for Reference {
    fn sums(&self, job: Job, monitor: Monitor, sink: Sink) -> Result<()> {
        let of_one_query = monitor.part(1.0 / job.queries.len() as f64);
        for query in job.queries {
            sink(monitored_sums(job.poly, query, of_one_query)?)?;
        }
        Ok(())
    }

    fn advance(&self, runs: &[PowerRun], stop: &Stop) -> Result<Vec<RunPowers>> {
        let mut powers = Vec::new();
        for run in runs {
            powers.push(run.compute(&|a, b| convolve(a, b, stop))?);
        }
        Ok(powers)
    }

    fn memory(&self, job: Job) -> f64 {
        let bits = job.bits_per_factor();
        let mut most: f64 = 0.0;
        for query in job.queries {
            // The sums, and the coefficients that the recurrence looks back on.
            let integers = query.cuts.len() + job.poly.len();
            most = most.max(integers as f64 * integer_bytes(query.n as f64 * bits));
        }
        most
    }
}
