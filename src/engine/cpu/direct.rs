//! One query in big integers, coefficient by coefficient from the bottom. It takes any query.

use num_bigint::BigUint;

use super::integer::{LongArithmetic, scratch_bytes};
use super::miller::Integers;
use crate::engine::query::integer_bytes;
use crate::engine::walk::PowerWalk;
use crate::engine::{Monitor, Query};
use crate::error::Result;

/// Coefficients between two reports of progress, so that reporting costs nothing beside them.
const REPORT_EVERY: usize = 256;

pub fn sums(
    arch: pulp::Arch,
    poly: &[BigUint],
    query: &Query,
    monitor: Monitor,
) -> Result<Vec<BigUint>> {
    let long = LongArithmetic::new(arch, monitor.stop);
    // Two kinds of power need no recurrence.
    let sums = match poly {
        _ if query.n == 1 => query.sums_of(poly),
        [constant] => query.sums_of(&[long.power(constant, query.n)?]),
        _ => return by_recurrence(long, poly, query, monitor),
    };
    monitor.advance(1.0)?;
    Ok(sums)
}

fn by_recurrence(
    long: LongArithmetic,
    poly: &[BigUint],
    query: &Query,
    monitor: Monitor,
) -> Result<Vec<BigUint>> {
    let mut walk = PowerWalk::new(Integers::within_a_power(poly, long), query.n);
    let reports = query.last() / REPORT_EVERY + 1;
    let report_share = 1.0 / reports as f64;

    let mut sums = Vec::with_capacity(query.cuts.len());
    for &cut in &query.cuts {
        while walk.cut() < cut {
            walk.step_up(monitor.stop)?;
            if walk.cut().is_multiple_of(REPORT_EVERY) {
                monitor.advance(report_share)?;
            }
        }
        sums.push(walk.take_sum());
    }
    // Nobody asked for the sum below the first cut.
    sums.remove(0);
    monitor.advance(report_share)?;
    Ok(sums)
}

/// An estimate of the memory: the sums, the band of the walk, and the room for one product.
pub fn bytes(degree: usize, query: &Query, answer_bits: f64) -> f64 {
    (query.cuts.len() + degree) as f64 * integer_bytes(answer_bits) + scratch_bytes(answer_bits)
}
