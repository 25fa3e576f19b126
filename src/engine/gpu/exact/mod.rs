//! Exact sums on the device. It finds residues; the host rebuilds the integers and checks them.
//!
//! The queries of a job are planned as counts, and the counts go to the device in batches. While it
//! works on one batch, the host finishes the one before and computes what the check will expect.

mod assignment;
pub(super) mod check;
mod cofactors;
pub(super) mod count;
pub(super) mod estimate;
mod fraction;
pub(super) mod recurrence;
pub(super) mod transform;
mod walk;

use std::cell::Cell;
use std::sync::Arc;
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

use num_bigint::BigUint;
use rayon::prelude::*;

use self::assignment::Assignment;
use self::check::Checker;
use self::count::{AlgorithmPlan, Count, CountPlanner, Residues};
use self::estimate::GpuEstimate;
use super::batch::Batch;
use super::{DeviceLimits, Gpu};
use crate::engine::cpu::Cpu;
use crate::engine::cpu::crt::ProductTree;
use crate::engine::{Job, Monitor, Query, Sink};
use crate::error::{Error, Result};
use crate::stop::Stop;

/// A batch holds about a buffer's words over this, in residues.
const WORDS_A_RESIDUE: usize = 64;
/// How often the host looks whether the device is done, when the two take turns for a profile.
const PROFILE_POLL: Duration = Duration::from_micros(100);

/// Some queries, and the counts that each was cut into.
struct Planned<'a> {
    queries: &'a [Query],
    counts: Vec<Vec<Arc<Count>>>,
}

/// A batch that has been handed to the device.
struct Running<'a, 'scope> {
    planned: Planned<'a>,
    residues: ScopedJoinHandle<'scope, Result<Vec<Residues>>>,
}

/// The residues that one batch holds, unless a single query has more.
pub(super) fn batch_residues(limits: DeviceLimits) -> usize {
    limits.words / WORDS_A_RESIDUE
}

fn total_work(estimates: &[GpuEstimate]) -> f64 {
    estimates.iter().map(GpuEstimate::total_work).sum()
}

pub fn sums(gpu: &Gpu, job: Job, monitor: Monitor, sink: Sink) -> Result<()> {
    let stop = monitor.stop;
    let mut planner = CountPlanner::new(job.poly, gpu.device.limits, gpu.prefer);
    let mut checker = Checker::new(job);
    let estimates: Vec<GpuEstimate> = job
        .queries
        .iter()
        .map(|one| planner.estimate(one))
        .collect();
    let all_work = total_work(&estimates);
    let room = batch_residues(gpu.device.limits);

    thread::scope(|scope| {
        let mut first = 0;
        let mut running: Option<Running> = None;
        while first < job.queries.len() {
            let planned = plan_batch(
                &mut planner,
                &job.queries[first..],
                &estimates[first..],
                room,
                stop,
            )?;
            let end = first + planned.queries.len();
            let part = monitor.part(total_work(&estimates[first..end]) / all_work);
            if let Some(earlier) = running.replace(start(scope, gpu, planned, part)?) {
                finish(earlier, &mut checker, stop, sink)?;
            }
            first = end;
        }
        match running {
            Some(last) => finish(last, &mut checker, stop, sink),
            None => Ok(()),
        }
    })
}

/// Plans the first of some queries, until they have `room` residues.
fn plan_batch<'a>(
    planner: &mut CountPlanner,
    queries: &'a [Query],
    estimates: &[GpuEstimate],
    room: usize,
    stop: &Stop,
) -> Result<Planned<'a>> {
    let mut counts = Vec::new();
    let mut residues = 0;
    for (query, &estimate) in queries.iter().zip(estimates) {
        let of_query = planner.counts(query, estimate, stop)?;
        // A query with only empty ranges has no residues, and still takes some room.
        residues += 1 + of_query.iter().map(|one| one.residues()).sum::<usize>();
        counts.push(of_query);
        if residues >= room {
            break;
        }
    }
    Ok(Planned {
        queries: &queries[..counts.len()],
        counts,
    })
}

/// Hands a batch to a thread that drives the device. That thread is in no pool, so it must not use
/// rayon: it would reach the global pool, which is dead in a forked process.
fn start<'a, 'scope>(
    scope: &'scope Scope<'scope, '_>,
    gpu: &'scope Gpu,
    planned: Planned<'a>,
    monitor: Monitor<'scope>,
) -> Result<Running<'a, 'scope>> {
    let counts = planned.counts.concat();
    let residues = thread::Builder::new()
        .spawn_scoped(scope, move || residues_of(gpu, counts, monitor))
        .map_err(|error| Error::limit(format!("a thread could not be started: {error}")))?;
    while gpu.is_profiled() && !residues.is_finished() {
        thread::sleep(PROFILE_POLL);
    }
    Ok(Running { planned, residues })
}

/// Has the device compute some counts, along with those of any other threads that wait for it.
fn residues_of(gpu: &Gpu, counts: Vec<Arc<Count>>, monitor: Monitor) -> Result<Vec<Residues>> {
    let reported = Cell::new(0.0);
    let serve = |counts: &[&Arc<Count>]| {
        let counts: Vec<&Count> = counts.iter().map(|count| count.as_ref()).collect();
        let all_work: f64 = counts.iter().map(|count| count.work).sum();
        let on_submit = |work: f64| {
            // The work was only estimated, so more may be submitted than there seemed to be.
            let done = (work / all_work.max(1.0)).min(1.0 - reported.get());
            reported.set(reported.get() + done);
            monitor.advance(done)
        };
        gpu.timed(&on_submit, |batch| run(batch, &counts))
    };
    let residues = gpu.counts.ask(counts, monitor.stop, serve)?;
    monitor.advance(1.0 - reported.get())?;
    Ok(residues)
}

fn run(batch: &mut Batch, counts: &[&Count]) -> Result<Vec<Residues>> {
    let mut words = vec![Vec::new(); counts.len()];
    let mut recurrences = Vec::new();
    let mut transforms = Vec::new();
    for (count, words) in counts.iter().zip(&mut words) {
        let n = count.query.n;
        let primes = &count.primes;
        match &count.plan {
            AlgorithmPlan::Recurrence(plan) => recurrences.push(Assignment {
                n,
                primes,
                plan,
                words,
            }),
            AlgorithmPlan::Transform(plan) => transforms.push(Assignment {
                n,
                primes,
                plan,
                words,
            }),
        }
    }
    recurrence::run(batch, recurrences)?;
    transform::run(batch, transforms)?;

    let primes: Vec<&[u64]> = counts.iter().map(|count| &count.primes[..]).collect();
    let cofactors = cofactors::run(batch, &primes)?;
    let together = |(words, cofactors)| Residues { words, cofactors };
    Ok(words.into_iter().zip(cofactors).map(together).collect())
}

/// Rebuilds the answers of a batch, and hands them on once all have passed the check.
fn finish<'a>(
    running: Running<'a, '_>,
    checker: &mut Checker<'a>,
    stop: &Stop,
    sink: Sink,
) -> Result<()> {
    let Planned { queries, counts } = running.planned;
    let long = Cpu::best().long_arithmetic(stop);

    // This much needs no residues, and is done while the device works.
    let expected = checker.expect(queries, stop)?;
    let all_counts: Vec<&Arc<Count>> = counts.iter().flatten().collect();
    let tree_of = |count: &&Arc<Count>| ProductTree::new(&count.primes, long);
    let trees: Vec<ProductTree> = all_counts.par_iter().map(tree_of).collect::<Result<_>>()?;

    let residues = match running.residues.join() {
        Ok(residues) => residues?,
        Err(panic) => std::panic::resume_unwind(panic),
    };
    let rebuilt: Vec<Vec<BigUint>> = (&all_counts, &trees, &residues)
        .into_par_iter()
        .map(|(count, tree, residues)| count.sums(residues, tree, stop))
        .collect::<Result<_>>()?;

    let mut sums = rebuilt.into_iter().flatten();
    let mut answers = Vec::new();
    for (query, expected) in queries.iter().zip(&expected) {
        let answer = with_empty_ranges(query, &mut sums);
        check::require(query, expected, &answer, stop)?;
        answers.push(answer);
    }
    answers.into_iter().try_for_each(sink)
}

/// The answer to a query, taking the next of `sums` for each range that is not empty.
fn with_empty_ranges(query: &Query, sums: &mut impl Iterator<Item = BigUint>) -> Vec<BigUint> {
    let mut answer = Vec::with_capacity(query.cuts.len() - 1);
    for cuts in query.cuts.windows(2) {
        if cuts[0] < cuts[1] {
            answer.push(sums.next().unwrap_or_default());
        } else {
            answer.push(BigUint::ZERO);
        }
    }
    answer
}
