//! Exact sums on the device. It finds residues; the host rebuilds the integers and checks them.
//!
//! The queries of a job are planned as counts, and the counts go to the device in batches. While it
//! works on one batch, the host finishes the one before and computes what the check will expect.

pub(super) mod check;
mod cofactors;
pub(super) mod count;
pub(super) mod recurrence;
pub(super) mod transform;
mod walk;

use std::cell::Cell;
use std::sync::Arc;
use std::thread::ScopedJoinHandle;

use num_bigint::BigUint;
use rayon::prelude::*;

use self::check::Checker;
use self::count::{AlgorithmPlan, Count, Planner, Residues};
use super::Gpu;
use super::batch::Batch;
use crate::engine::crt::ProductTree;
use crate::engine::{Job, Query, Sink, Tick};
use crate::error::{Error, Result};
use crate::stop::Stop;

/// A batch holds about a buffer's words over this, in residues.
const WORDS_A_RESIDUE: usize = 64;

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
pub(super) fn batch_residues(gpu_words: usize) -> usize {
    gpu_words / WORDS_A_RESIDUE
}

pub fn sums(gpu: &Gpu, job: Job, tick: Tick, stop: &Stop, sink: Sink) -> Result<()> {
    let mut planner = Planner::new(job.poly, gpu.device.budget, gpu.prefer);
    let mut checker = Checker::new(job);
    let all_work: f64 = job.queries.iter().map(|query| planner.work(query)).sum();
    let room = batch_residues(gpu.device.budget.words);
    std::thread::scope(|scope| {
        let mut rest = job.queries;
        let mut running: Option<Running> = None;
        while !rest.is_empty() {
            let planned = plan_batch(&mut planner, &mut rest, room)?;
            let counts: Vec<Arc<Count>> = planned.counts.concat();
            let work: f64 = planned.queries.iter().map(|one| planner.work(one)).sum();
            let share = work / all_work;
            let compute = move || residues_of(gpu, counts, &|done| tick(done * share), stop);
            let residues = std::thread::Builder::new()
                .spawn_scoped(scope, compute)
                .map_err(|error| Error::limit(format!("a thread could not be started: {error}")))?;
            while gpu.is_profiled() && !residues.is_finished() {
                std::thread::sleep(std::time::Duration::from_micros(100));
            }
            if let Some(earlier) = running.replace(Running { planned, residues }) {
                finish(earlier, &mut checker, sink)?;
            }
        }
        running.map_or(Ok(()), |last| finish(last, &mut checker, sink))
    })
}

/// Plans queries from the front of `rest` until they have `room` residues.
fn plan_batch<'a>(
    planner: &mut Planner,
    rest: &mut &'a [Query],
    room: usize,
) -> Result<Planned<'a>> {
    let mut counts = Vec::new();
    let mut residues = 0;
    while residues < room && counts.len() < rest.len() {
        let of_query = planner.counts(&rest[counts.len()])?;
        residues += 1 + of_query.iter().map(|one| one.residues()).sum::<usize>();
        counts.push(of_query);
    }
    let (queries, later) = rest.split_at(counts.len());
    *rest = later;
    Ok(Planned { queries, counts })
}

/// Has the device compute some counts, along with those of any other threads that wait for it.
fn residues_of(
    gpu: &Gpu,
    counts: Vec<Arc<Count>>,
    tick: &dyn Fn(f64),
    stop: &Stop,
) -> Result<Vec<Residues>> {
    let reported = Cell::new(0.0);
    let residues = gpu.counts.ask(counts, |counts| {
        let counts: Vec<&Count> = counts.iter().map(|count| &***count).collect();
        let all_work: f64 = counts.iter().map(|count| count.work).sum();
        let watch = |work: f64| {
            let done = (work / all_work.max(1.0)).min(1.0 - reported.get());
            reported.set(reported.get() + done);
            tick(done);
            stop.check()
        };
        gpu.timed(&watch, |batch| run(batch, &counts))
    })?;
    tick(1.0 - reported.get());
    Ok(residues)
}

fn run(batch: &mut Batch, counts: &[&Count]) -> Result<Vec<Residues>> {
    let mut results: Vec<Residues> = counts.iter().map(|_| Residues::default()).collect();
    let mut recurrences = Vec::new();
    let mut transforms = Vec::new();
    for (&count, result) in counts.iter().zip(&mut results) {
        let words = &mut result.words;
        match &count.method {
            AlgorithmPlan::Recurrence(plan) => {
                recurrences.push(recurrence::Assignment { count, plan, words })
            }
            AlgorithmPlan::Transform(plan) => {
                transforms.push(transform::Assignment { count, plan, words })
            }
        }
    }
    recurrence::run(batch, recurrences)?;
    transform::run(batch, transforms)?;
    cofactors::run(batch, counts, &mut results)?;
    Ok(results)
}

/// Rebuilds the answers of a batch, and hands them on once all have passed the check.
fn finish<'a>(running: Running<'a, '_>, checker: &mut Checker<'a>, sink: Sink) -> Result<()> {
    let Planned { queries, counts } = running.planned;
    let expected = checker.expect(queries);
    let all_counts: Vec<&Arc<Count>> = counts.iter().flatten().collect();
    let tree_of = |count: &&Arc<Count>| ProductTree::new(&count.primes);
    let trees: Vec<ProductTree> = all_counts.par_iter().map(tree_of).collect();

    let residues = match running.residues.join() {
        Ok(residues) => residues?,
        Err(panic) => std::panic::resume_unwind(panic),
    };
    let rebuilt: Vec<Vec<BigUint>> = (&all_counts, &trees, &residues)
        .into_par_iter()
        .map(|(count, tree, residues)| count.sums(residues, tree))
        .collect();

    let mut rebuilt = rebuilt.into_iter();
    let mut answers = Vec::new();
    for ((query, counts), expected) in queries.iter().zip(&counts).zip(&expected) {
        let mut sums = rebuilt.by_ref().take(counts.len()).flatten();
        // Counts leave out the empty ranges.
        let sum_between = |cuts: &[usize]| match cuts[0] < cuts[1] {
            true => sums.next().unwrap_or_default(),
            false => BigUint::ZERO,
        };
        let answer: Vec<BigUint> = query.cuts.windows(2).map(sum_between).collect();
        check::require(query, expected, &answer)?;
        answers.push(answer);
    }
    answers.into_iter().try_for_each(sink)
}
