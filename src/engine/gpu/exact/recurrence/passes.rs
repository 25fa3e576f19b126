//! Runs the recurrence for many counts, with as many of their primes at a time as a buffer holds.
//!
//! A lane is one count modulo one prime, and has one invocation.

use std::ops::Range;

use super::{GpuRecurrencePlan, KERNELS};
use crate::engine::gpu::batch::{Batch, Launch, Round};
use crate::engine::gpu::exact::assignment::Assignment;
use crate::engine::gpu::kernels::Kernel;
use crate::engine::gpu::mirrors::{LaneState, MOST_TAPS, Recurrence, words_in};
use crate::error::Result;

/// A round is never cut shorter than this just to fit all lanes into one submission.
const SHORTEST_ROUND: usize = 256;
/// For each lane and cut, the shader writes a sum and its scale.
const RESULT_WORDS: usize = 2;

/// Some lanes of one assignment. They are one task of a dispatch.
struct LaneRange {
    assignment: usize,
    lanes: Range<usize>,
}

/// What the shader reads, for lanes that run together.
#[derive(Default)]
struct RecurrenceTables {
    recurrences: Vec<Recurrence>,
    taps: Vec<[u32; MOST_TAPS]>,
    cuts: Vec<u32>,
    /// Each prime, and the bits of its reciprocal.
    primes: Vec<[u32; 2]>,
    results: usize,
}

impl RecurrenceTables {
    fn push(&mut self, assignment: &Assignment<GpuRecurrencePlan>, lanes: Range<usize>) {
        let plan = assignment.plan;
        self.recurrences.push(Recurrence {
            n: assignment.n as u32,
            p0: plan.poly[0] as u32,
            first_tap: self.taps.len() as u32,
            prime_bits: plan.prime_bits,
            first_lane: self.primes.len() as u32,
            lanes: lanes.len() as u32,
            first_cut: self.cuts.len() as u32,
            cuts: plan.cuts.len() as u32,
            first_result: self.results as u32,
        });
        self.results += lanes.len() * plan.cuts.len();

        let mut taps = [0; MOST_TAPS];
        for (tap, &coefficient) in taps.iter_mut().zip(&plan.poly[1..]) {
            *tap = coefficient as u32;
        }
        self.taps.push(taps);
        self.cuts.extend(plan.cuts.iter().map(|&cut| cut as u32));
        for &p in &assignment.primes[lanes] {
            let reciprocal = (1.0 / p as f64) as f32;
            self.primes.push([p as u32, reciprocal.to_bits()]);
        }
    }
}

pub fn run(batch: &mut Batch, mut assignments: Vec<Assignment<GpuRecurrencePlan>>) -> Result<()> {
    for kernel in KERNELS {
        for pass in passes(&assignments, kernel, batch.device.limits.words) {
            run_pass(batch, kernel, &pass, &mut assignments)?;
        }
    }
    Ok(())
}

/// Cuts the lanes of one kernel into passes whose states and results each fit in `room` words.
fn passes(
    assignments: &[Assignment<GpuRecurrencePlan>],
    kernel: Kernel,
    room: usize,
) -> Vec<Vec<LaneRange>> {
    let mut passes = Vec::new();
    let mut pass = Vec::new();
    let mut used = 0;
    for (index, Assignment { primes, plan, .. }) in assignments.iter().enumerate() {
        if plan.kernel != kernel {
            continue;
        }
        let lane_words = words_in::<LaneState>().max(RESULT_WORDS * plan.cuts.len());
        let mut first = 0;
        while first < primes.len() {
            if used + lane_words > room {
                passes.push(std::mem::take(&mut pass));
                used = 0;
            }
            let end = primes.len().min(first + (room - used) / lane_words);
            used += (end - first) * lane_words;
            pass.push(LaneRange {
                assignment: index,
                lanes: first..end,
            });
            first = end;
        }
    }
    if !pass.is_empty() {
        passes.push(pass);
    }
    passes
}

/// Runs one pass, and appends the results of its lanes to those of their assignments.
fn run_pass(
    batch: &mut Batch,
    kernel: Kernel,
    pass: &[LaneRange],
    assignments: &mut [Assignment<GpuRecurrencePlan>],
) -> Result<()> {
    let mut tables = RecurrenceTables::default();
    let mut plans = Vec::new();
    for range in pass {
        let assignment = &assignments[range.assignment];
        tables.push(assignment, range.lanes.clone());
        plans.push(assignment.plan);
    }
    let lanes = tables.primes.len();
    let result_words = RESULT_WORDS * tables.results;
    let results = batch.zeros(result_words)?;
    let buffers = [
        &batch.upload(&tables.recurrences)?,
        &batch.upload(&tables.taps)?,
        &batch.upload(&tables.cuts)?,
        &batch.upload(&tables.primes)?,
        &batch.zeros(lanes * words_in::<LaneState>())?,
        &results,
    ];

    // Shorter rounds, rather than fewer lanes in a dispatch, keep a large device full.
    let limits = batch.device.limits;
    let step_work = plans[0].step_work();
    let affordable = (limits.submission / (step_work * lanes as f64)) as usize;
    let iterations = affordable.max(SHORTEST_ROUND).min(limits.iterations);
    let longest = plans.iter().map(|plan| plan.steps()).max().unwrap_or(0);
    for round in Round::covering(longest, iterations) {
        let launches = (0..pass.len()).map(|task| Launch {
            task,
            items: pass[task].lanes.len(),
            work: round.share_of(plans[task].steps()) as f64 * step_work,
        });
        let grid = batch.grid(launches)?;
        batch.dispatch(kernel, &grid, round, &buffers)?;
    }

    let words = batch.read(&results, result_words)?;
    for (range, recurrence) in pass.iter().zip(&tables.recurrences) {
        let first = RESULT_WORDS * recurrence.first_result as usize;
        let length = RESULT_WORDS * range.lanes.len() * recurrence.cuts as usize;
        assignments[range.assignment]
            .words
            .extend(&words[first..][..length]);
    }
    Ok(())
}
