//! One range for each of many n, by two [walks](crate::engine::walk) in big integers.
//!
//! One walk follows the lower end of the range from each power to the next, and one the upper end.
//! The answer is the difference of the sums below them. No primes are needed.

use num_bigint::BigUint;

use super::integer::LongArithmetic;
use super::miller::Integers;
use crate::engine::walk::PowerWalk;
use crate::engine::{Job, Monitor, Query, Sink};
use crate::error::Result;
use crate::stop::Stop;

/// Queries answered between two deliveries. The two walks wait for each other only then.
pub const CHUNK: usize = 128;
/// Steps between two reports of progress, on the way up the first power.
const LEG: usize = 1024;

/// About how many steps of the recurrence take a walk from the previous query to this one.
pub fn steps(degree: usize, previous: Option<&Query>, query: &Query) -> usize {
    let Some(previous) = previous else {
        return query.last();
    };
    // A product with P takes as long as d steps, and the band needs about d/2 more.
    let multiplying = (query.n - previous.n) * degree * 3 / 2;
    multiplying + query.last().abs_diff(previous.last())
}

/// Answers queries that have two cuts each.
pub fn sums(arch: pulp::Arch, job: Job, monitor: Monitor, sink: Sink) -> Result<()> {
    let stop = monitor.stop;
    let integers = Integers::across_powers(job.poly, LongArithmetic::new(arch, stop));
    let first = &job.queries[0];
    let mut lower = PowerWalk::new(integers, first.n);
    let mut upper = lower.clone();
    let mut shares = shares_of_work(job);

    // The way up the first power may be most of the job, so its progress is reported too.
    let leg_share = shares[0] * LEG as f64 / first.last().max(1) as f64;
    for cut in (LEG..first.last()).step_by(LEG) {
        let (low, high) = rayon::join(
            || lower.seek(cut.min(first.first()), stop),
            || upper.seek(cut, stop),
        );
        low.and(high)?;
        shares[0] -= leg_share;
        monitor.advance(leg_share)?;
    }

    for (queries, shares) in job.queries.chunks(CHUNK).zip(shares.chunks(CHUNK)) {
        let (lows, highs) = rayon::join(
            || follow(&mut lower, queries, Query::first, stop),
            || follow(&mut upper, queries, Query::last, stop),
        );
        monitor.advance(shares.iter().sum())?;
        for (low, high) in lows?.into_iter().zip(highs?) {
            sink(vec![high - low])?;
        }
    }
    Ok(())
}

/// Each query's share of the job. The time of a step grows as n does.
fn shares_of_work(job: Job) -> Vec<f64> {
    let mut work = Vec::with_capacity(job.queries.len());
    let mut previous = None;
    for query in job.queries {
        work.push(1.0 + query.n as f64 * steps(job.degree(), previous, query) as f64);
        previous = Some(query);
    }
    let total: f64 = work.iter().sum();
    work.into_iter().map(|own| own / total).collect()
}

/// For each query, the sum of the coefficients below the cut that `cut_of` picks.
fn follow(
    walk: &mut PowerWalk<Integers>,
    queries: &[Query],
    cut_of: fn(&Query) -> usize,
    stop: &Stop,
) -> Result<Vec<BigUint>> {
    let degree = walk.degree();
    let mut sums = Vec::with_capacity(queries.len());
    for query in queries {
        let cut = cut_of(query);
        while walk.n() < query.n {
            // Moving first fills half of the band that the product needs.
            let top = walk.n() * degree + 1;
            walk.seek(cut.min(walk.cut() + degree).min(top), stop)?;
            walk.next_power(stop)?;
        }
        walk.seek(cut, stop)?;
        sums.push(walk.below().clone());
    }
    Ok(sums)
}
