//! Miller's recurrence on the device, for a short polynomial with small coefficients.
//!
//! # The range of the shader's arithmetic
//!
//! The shader reduces x m + y a modulo a prime p = 2^b - δ. Let |x|, |y| <= B and |m| + |a| <= T.
//!
//! It estimates the quotient in floats. WGSL lets each conversion, product and sum be off by 2^-23,
//! relatively. In whatever order they are made, each of the two terms passes through two
//! conversions, two products and the sum, and the reciprocal is off by 2^-24. So the estimate is
//! within e B T / p, where e = 5.6 * 2^-23, and truncating it adds less than 1. The remainder is
//! therefore below 2^b + e B T in magnitude. Wrapping arithmetic gives it exactly, and the shader can
//! add 2^(b-1) to it, provided that
//!
//! ```text
//! 1.5 * 2^b + e B T <= 2^31.
//! ```
//!
//! Its last step subtracts at most 2^(31-b) times p, and leaves at most 2^(b-1) + 2^(31-b) δ. If
//! that is at most B, the bound holds at every step. [`prime_range`] solves these for δ.

use std::collections::HashMap;
use std::ops::Range;

use bytemuck::Zeroable;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::count::{Algorithm, Count, Estimate, ModularFraction};
use crate::engine::Query;
use crate::engine::gpu::batch::{Batch, Launch, Round};
use crate::engine::gpu::kernels::{Kernel, RADIX_BITS};
use crate::engine::gpu::mirrors::{LaneState, Recurrence};
use crate::engine::modular::{self, Modulus};
use crate::error::Result;

/// The kernels, by the taps that they hold.
const KERNELS: [Kernel; 3] = [
    Kernel::Recurrence4,
    Kernel::Recurrence8,
    Kernel::Recurrence16,
];
const MOST_TAPS: usize = 16;
/// The e of the proof above.
const ESTIMATE_ERROR: f64 = 5.6 / (1u64 << 23) as f64;
/// The sizes of prime to try, from the largest.
const PRIME_BITS: [u32; 6] = [RADIX_BITS, 29, 28, 27, 26, 25];
/// The greatest T. With B <= p, it keeps the multipliers and the quotient well within 31 bits.
const LARGEST_MULTIPLIERS: u64 = 1 << 28;
/// One tap of one step, in modular products. `cosidon bench` shows the ratio.
const TAP_WORK: f64 = 0.7;
/// A round is never cut shorter than this just to fit all lanes into one submission.
const SHORTEST_ROUND: usize = 256;

/// How a count runs. It starts from whichever end of the power is nearer to its cuts.
#[derive(Clone)]
pub struct Plan {
    /// The polynomial, reversed if the count starts from the top.
    poly: Vec<u64>,
    from_top: bool,
    /// The cuts as counted from that end, ascending.
    cuts: Vec<usize>,
    kernel: Kernel,
    prime_bits: u32,
}

/// A count that this algorithm is to run, and where its results go.
pub struct Assignment<'a> {
    pub count: &'a Count,
    pub plan: &'a Plan,
    pub words: &'a mut Vec<u32>,
}

pub struct Planner {
    /// The polynomial, unless it is too long or its coefficients are too large.
    poly: Option<Vec<u64>>,
    /// For each size of prime, the largest ones, as far as they have been needed.
    primes: HashMap<u32, Vec<u64>>,
}

/// The primes of `bits` bits with which the shader is exact, if T is `multipliers`.
pub fn prime_range(bits: u32, multipliers: u64) -> Range<u64> {
    let (end, limit) = ((1u64 << bits) as f64, (1u64 << 31) as f64);
    let largest_residue = (limit - 1.5 * end) / (ESTIMATE_ERROR * multipliers as f64);
    // With B at most 3/4 of 2^b, δ is at most an eighth of it, so B is below every prime.
    let largest_residue = largest_residue.min(0.75 * end);
    let distance = (largest_residue - end / 2.0) / (limit / end) - 1.0;
    (1 << bits) - distance.max(0.0) as u64..1 << bits
}

impl Plan {
    fn new(poly: &[u64], query: &Query) -> Option<Self> {
        let length = query.n * (poly.len() - 1) + 1;
        let from_top = length - query.first() < query.last();
        let mut plan = Self {
            poly: poly.to_vec(),
            from_top,
            cuts: query.cuts.clone(),
            kernel: (KERNELS.into_iter()).find(|kernel| kernel.taps() + 1 >= poly.len())?,
            prime_bits: 0,
        };
        if from_top {
            plan.poly.reverse();
            plan.cuts = query.cuts.iter().rev().map(|cut| length - cut).collect();
        }
        Some(plan)
    }

    fn steps(&self) -> usize {
        self.cuts[self.cuts.len() - 1]
    }

    fn step_work(&self) -> f64 {
        (self.kernel.taps() + 1) as f64 * TAP_WORK
    }

    /// The sizes of prime that the shader can use here, each with its range.
    fn ranges(&self, n: usize) -> impl Iterator<Item = (u32, Range<u64>)> + use<> {
        let steps = self.steps() as u64;
        let mut tap = 1;
        for (i, &coefficient) in self.poly.iter().enumerate().skip(1) {
            tap = tap.max(coefficient.saturating_mul(steps.max((n * i) as u64)));
        }
        let divisor = self.poly[0].saturating_mul(steps);
        let multipliers = tap.saturating_add(divisor);
        let ranges = PRIME_BITS.map(|bits| (bits, prime_range(bits, multipliers)));
        // No prime may divide k p_0.
        let largest_factor = steps.max(self.poly[0]);
        ranges.into_iter().filter(move |(_, range)| {
            multipliers <= LARGEST_MULTIPLIERS && range.start > largest_factor
        })
    }

    /// For each cut of the query, the sum of the coefficients below it, less a constant.
    pub fn prefix_sums(&self, n: usize, words: &[u32], modulus: Modulus) -> Vec<ModularFraction> {
        let residue = |word: u32| i64::from(word as i32).rem_euclid(modulus.p as i64) as u64;
        let mut first_coefficient = modulus.pow(self.poly[0], n as u64);
        if self.from_top {
            first_coefficient = modulus.sub(0, first_coefficient);
        }
        let mut sums = Vec::new();
        for &[sum, scale] in words.as_chunks().0 {
            sums.push(ModularFraction {
                numerator: modulus.mul(residue(sum), first_coefficient),
                denominator: residue(scale),
            });
        }
        if self.from_top {
            sums.reverse();
        }
        sums
    }
}

impl Planner {
    pub fn new(poly: &[BigUint]) -> Self {
        let is_short = poly.len() <= MOST_TAPS + 1;
        let small = || poly.iter().map(ToPrimitive::to_u64).collect();
        Self {
            poly: is_short.then(small).flatten(),
            primes: HashMap::new(),
        }
    }

    /// `None` if the shader cannot take the query, or would run short of primes.
    pub fn estimate(&self, query: &Query, primes: f64) -> Option<Estimate> {
        /// The mean gap between primes of these sizes is at most 21.
        const GAP: f64 = 25.0;
        let plan = Plan::new(self.poly.as_ref()?, query)?;
        let mut ranges = plan.ranges(query.n);
        ranges.find(|(_, range)| (range.end - range.start) as f64 > GAP * primes)?;
        let work = plan.steps() as f64 * plan.step_work();
        Some(Estimate {
            algorithm: Algorithm::Recurrence,
            primes,
            work,
            depth: work,
        })
    }

    /// The plan with the largest primes whose product exceeds `bound`, and those primes.
    pub fn plan(&mut self, query: &Query, bound: &BigUint) -> Option<(Plan, Vec<u64>)> {
        let mut plan = Plan::new(self.poly.as_ref()?, query)?;
        for (bits, range) in plan.ranges(query.n) {
            let known = self.primes.entry(bits).or_default();
            let unknown = range.start..known.last().copied().unwrap_or(range.end);
            let mut found = Vec::new();
            let further = modular::primes(unknown, 2).inspect(|&p| found.push(p));
            let usable = known.iter().copied().take_while(|p| range.contains(p));
            let primes = modular::enough_for(bound, usable.chain(further));
            known.append(&mut found);
            if let Some(primes) = primes {
                plan.prime_bits = bits;
                return Some((plan, primes));
            }
        }
        None
    }
}

/// Some lanes of a task.
struct LaneRange {
    task: usize,
    lanes: Range<usize>,
}

pub fn run(batch: &mut Batch, mut tasks: Vec<Assignment>) -> Result<()> {
    let room = batch.gpu.budget.words;
    for kernel in KERNELS {
        let mut parts = Vec::new();
        let mut used = 0;
        for index in 0..tasks.len() {
            let Assignment { count, plan, .. } = tasks[index];
            let lane_words = (size_of::<LaneState>() / 4).max(2 * plan.cuts.len());
            let mut first = 0;
            while plan.kernel == kernel && first < count.primes.len() {
                if used + lane_words > room {
                    run_together(batch, kernel, &std::mem::take(&mut parts), &mut tasks)?;
                    used = 0;
                }
                let end = count.primes.len().min(first + (room - used) / lane_words);
                used += (end - first) * lane_words;
                parts.push(LaneRange {
                    task: index,
                    lanes: first..end,
                });
                first = end;
            }
        }
        if !parts.is_empty() {
            run_together(batch, kernel, &parts, &mut tasks)?;
        }
    }
    Ok(())
}

/// Runs parts that fit in one buffer, and appends their results to their tasks'.
fn run_together(
    batch: &mut Batch,
    kernel: Kernel,
    parts: &[LaneRange],
    tasks: &mut [Assignment],
) -> Result<()> {
    let mut recurrences = Vec::new();
    let mut taps: Vec<[u32; MOST_TAPS]> = Vec::new();
    let mut cuts: Vec<u32> = Vec::new();
    let mut primes: Vec<[u32; 2]> = Vec::new();
    let mut result_count = 0;
    for part in parts {
        let Assignment { count, plan, .. } = tasks[part.task];
        recurrences.push(Recurrence {
            n: count.query.n as u32,
            p0: plan.poly[0] as u32,
            first_tap: taps.len() as u32,
            prime_bits: plan.prime_bits,
            first_lane: primes.len() as u32,
            lanes: part.lanes.len() as u32,
            first_cut: cuts.len() as u32,
            cuts: plan.cuts.len() as u32,
            first_result: result_count as u32,
        });
        let mut own_taps = <[u32; MOST_TAPS]>::zeroed();
        for (tap, &coefficient) in own_taps.iter_mut().zip(&plan.poly[1..]) {
            *tap = coefficient as u32;
        }
        taps.push(own_taps);
        cuts.extend(plan.cuts.iter().map(|&cut| cut as u32));
        for &p in &count.primes[part.lanes.clone()] {
            let reciprocal = (1.0 / p as f64) as f32;
            primes.push([p as u32, reciprocal.to_bits()]);
        }
        result_count += part.lanes.len() * plan.cuts.len();
    }
    let results = batch.zeros(2 * result_count)?;
    let buffers = [
        &batch.upload(&recurrences)?,
        &batch.upload(&taps)?,
        &batch.upload(&cuts)?,
        &batch.upload(&primes)?,
        &batch.zeros(primes.len() * size_of::<LaneState>() / 4)?,
        &results,
    ];

    // Shorter rounds, rather than fewer lanes in a dispatch, keep a large device full.
    let budget = batch.gpu.budget;
    let plans: Vec<&Plan> = parts.iter().map(|part| tasks[part.task].plan).collect();
    let step_work = plans[0].step_work();
    let affordable = (budget.submission / (step_work * primes.len() as f64)) as usize;
    let iterations = affordable.max(SHORTEST_ROUND).min(budget.iterations);
    let longest = plans.iter().map(|plan| plan.steps()).max().unwrap_or(0);
    for round in Round::covering(longest, iterations) {
        let grid = batch.grid((0..parts.len()).map(|task| Launch {
            task,
            items: parts[task].lanes.len(),
            work: round.share_of(plans[task].steps()) as f64 * step_work,
        }))?;
        batch.dispatch(kernel, &grid, round, &buffers)?;
    }

    let words = batch.read(&results, 2 * result_count)?;
    for (part, recurrence) in parts.iter().zip(&recurrences) {
        let own = &words[2 * recurrence.first_result as usize..];
        let length = 2 * part.lanes.len() * recurrence.cuts as usize;
        tasks[part.task].words.extend(&own[..length]);
    }
    Ok(())
}
