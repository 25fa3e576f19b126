//! The scan on a GPU, which rules out most n without the host ever seeing their distributions.
//!
//! The host computes and solves only the ends of *stretches* of n. That sets the gain to beat, and
//! gives the relaxation's prices at each end. For the n in between, prices are interpolated, and the
//! device evaluates the bound that they give. The host then solves the few n that the bound lets through.

use rayon::prelude::*;

use super::probes::{LossBound, ProbedCutoffs, peak};
use super::state::{Scan, Survivor};
use crate::engine::{Engine, FloatPoly, ProbedStretch, RowSize, ScreenSize, TailBound};
use crate::error::Result;
use crate::glue::task::stopping_bound;
use crate::glue::windows::Powers;

/// The most n in a stretch. Longer ones spare the host, but the device's rounding builds up in them.
const LONGEST_STRETCH: usize = 64;
/// The least, since a shorter one would leave the device too little to do.
const SHORTEST_STRETCH: usize = 8;
/// A stretch is at most its first n over this, so that prices change little along it.
const STRETCHES_AN_OCTAVE: usize = 4;
/// The coefficients that the ends of all stretches in one batch may hold. This bounds its memory.
const MOST_COEFFICIENTS: f64 = (1 << 20) as f64;
/// The powers in one batch, over all polynomials. Each has its probes on the host.
const MOST_ROWS: f64 = (1 << 16) as f64;
/// Until a gain sets the stopping bound, a batch goes to this multiple of the n reached.
const BLIND_GROWTH: usize = 4;
/// And it goes this far at least.
const BLIND_REACH: usize = 1024;
/// The standard deviations that a power with short tails spans.
const DEVIATIONS: f64 = 17.0;

/// One member between two n that the host has solved.
struct Stretch<'a> {
    member: usize,
    start: &'a Powers,
    end: &'a Powers,
    cutoffs: &'a ProbedCutoffs,
    /// For each n after the start, up to the end.
    bounds: Vec<LossBound>,
}

/// For each of a member's polynomials, what the device found for each probe of a stretch.
type Answers = Vec<Vec<Option<TailBound>>>;

/// Takes a member's powers from one end of a stretch to the other, by one product each.
#[derive(Clone, Default)]
struct Leap {
    length: usize,
    /// The member's polynomials to the power `length`. Most stretches are as long as the one before.
    factors: Vec<FloatPoly>,
}

/// The last n of the next batch, if the scan may go up to `limit`.
pub fn end_of_batch(powers: &[Powers], limit: usize, to_beat: f64) -> usize {
    let done = powers[0].n;
    let mut last = limit;
    if to_beat <= 0.0 {
        last = last.min(BLIND_REACH.max(BLIND_GROWTH * done));
    }
    let polys = || powers.iter().flat_map(|member| &member.polys);
    let at_one_end: f64 = polys().map(|poly| coefficients(poly, last)).sum();
    let by_coefficients = MOST_COEFFICIENTS / at_one_end * LONGEST_STRETCH as f64;
    let by_rows = MOST_ROWS / polys().count() as f64;
    let count = by_coefficients.min(by_rows) as usize;
    last.min(done + count.max(LONGEST_STRETCH))
}

/// The size of the batch that goes up to n = `last`.
pub fn size(powers: &[Powers], last: usize) -> ScreenSize {
    let done = powers[0].n;
    let mean_row = |poly: &FloatPoly| RowSize {
        cells: coefficients(poly, (done + last) / 2),
        taps: poly.mass.len() as f64,
    };
    let polys = powers.iter().flat_map(|member| &member.polys);
    ScreenSize {
        rows: last - done,
        stretch: stretch_from(last).min(last - done),
        distributions: polys.map(mean_row).collect(),
        candidates: powers.len(),
    }
}

/// The coefficients that the n-th power of a polynomial holds, roughly.
fn coefficients(poly: &FloatPoly, n: usize) -> f64 {
    let spread = DEVIATIONS * (poly.moments().1 * n as f64).sqrt();
    let degree = n * (poly.mass.len() - 1);
    spread.min(degree as f64) + 1.0
}

/// The length of the stretch that starts at n.
fn stretch_from(n: usize) -> usize {
    (n / STRETCHES_AN_OCTAVE).clamp(SHORTEST_STRETCH, LONGEST_STRETCH)
}

/// Scans each member up to n = `last`, or to the stopping bound if that is nearer.
pub fn sift(scan: &mut Scan, powers: &mut [Powers], last: usize) -> Result<()> {
    let ends = solve_ends(scan, powers, last)?;
    let mut cutoffs = Vec::new();
    for (task, own) in scan.tasks().iter().zip(&*powers) {
        cutoffs.push(ProbedCutoffs::new(task, &own.poly_of));
    }
    let mut stretches = Vec::new();
    for pair in ends.windows(2) {
        for (member, cutoffs) in cutoffs.iter().enumerate() {
            let start = &pair[0][member];
            let end = &pair[1][member];
            stretches.push(Stretch::new(member, start, end, cutoffs, scan.to_beat));
        }
    }
    let answers = ask_device(scan.engine, &stretches)?;
    let answered = stretches.par_iter().zip(&answers);
    let found: Result<Vec<_>> = answered
        .map(|(stretch, answers)| stretch.solve_what_is_left(scan, answers))
        .collect();
    scan.keep(found?.into_iter().flatten());
    scan.engine.stop.check()
}

/// Moves the members on by whole stretches, and returns their powers as they were at each end.
fn solve_ends(scan: &mut Scan, powers: &mut [Powers], last: usize) -> Result<Vec<Vec<Powers>>> {
    let mut ends = vec![powers.to_vec()];
    let mut leaps = vec![Leap::default(); powers.len()];
    loop {
        let done = powers[0].n;
        let end = last.min(stopping_bound(scan.to_beat));
        if done >= end {
            return Ok(ends);
        }
        scan.engine.stop.check()?;
        let length = stretch_from(done).min(end - done);
        let members = powers.par_iter_mut().zip(&mut leaps).enumerate();
        let found: Result<Vec<_>> = members
            .map(|(member, (powers, leap))| {
                leap.apply(scan.engine, powers, length)?;
                Ok(solve_end(scan, member, powers))
            })
            .collect();
        scan.keep(found?.into_iter().flatten());
        ends.push(powers.to_vec());
    }
}

/// Solves a member at the n that it has reached, and leaves it with good prices either way.
fn solve_end(scan: &Scan, member: usize, powers: &mut Powers) -> Option<Survivor> {
    let task = &scan.tasks()[member];
    let optimum = powers.solve(task, scan.to_beat);
    if optimum.is_none() {
        powers.tune_prices(task, scan.to_beat);
    }
    optimum.map(|optimum| scan.survivor(member, &optimum))
}

/// Has all probes of all stretches answered in one go.
fn ask_device(engine: &Engine, stretches: &[Stretch]) -> Result<Vec<Answers>> {
    let probed: Vec<ProbedStretch> = stretches.iter().flat_map(Stretch::probed).collect();
    let mut answers = engine.bounds(&probed)?.into_iter();
    let of_stretch = |stretch: &Stretch| answers.by_ref().take(stretch.start.polys.len()).collect();
    Ok(stretches.iter().map(of_stretch).collect())
}

impl Leap {
    fn apply(&mut self, engine: &Engine, powers: &mut Powers, length: usize) -> Result<()> {
        if length != self.length {
            let factor = |poly| engine.cpu.try_power(poly, length, &engine.stop);
            self.factors = powers.polys.iter().map(factor).collect::<Result<_>>()?;
            self.length = length;
        }
        for (power, factor) in powers.powers.iter_mut().zip(&self.factors) {
            *power = engine.cpu.try_times(power, factor, &engine.stop)?;
        }
        powers.n += length;
        Ok(())
    }
}

impl<'a> Stretch<'a> {
    fn new(
        member: usize,
        start: &'a Powers,
        end: &'a Powers,
        cutoffs: &'a ProbedCutoffs,
        to_beat: f64,
    ) -> Self {
        // Convolving never raises the greatest mass, so the peaks at the start hold throughout.
        let peaks: Vec<f64> = start.powers.iter().map(peak).collect();
        let mut bounds = Vec::new();
        for n in start.n + 1..=end.n {
            let share = (n - start.n) as f64 / (end.n - start.n) as f64;
            let prices = start.prices.towards(&end.prices, share);
            bounds.push(cutoffs.bound(n, to_beat, &prices, &peaks));
        }
        Self {
            member,
            start,
            end,
            cutoffs,
            bounds,
        }
    }

    /// The work for the device: one item for each of the member's polynomials.
    fn probed(&self) -> impl Iterator<Item = ProbedStretch<'a>> {
        (0..self.start.polys.len()).map(|poly| {
            let probes_of = |bound| self.cutoffs.probes(bound, poly);
            ProbedStretch {
                from: &self.start.powers[poly],
                step: &self.start.polys[poly],
                to: &self.end.powers[poly],
                rows: self.bounds.len(),
                probes: self.bounds.iter().flat_map(probes_of).collect(),
            }
        })
    }

    /// Solves each n between the ends that its bound does not rule out.
    fn solve_what_is_left(&self, scan: &Scan, answers: &Answers) -> Result<Vec<Survivor>> {
        let task = &scan.tasks()[self.member];
        let between_ends = &self.bounds[..self.bounds.len() - 1];
        // Most stretches are ruled out whole, and never need a copy of the powers.
        let mut powers = None;
        let mut to_beat = scan.to_beat;
        let mut found = Vec::new();
        for (row, bound) in between_ends.iter().enumerate() {
            if self.cutoffs.rules_out(bound, answers, row) {
                continue;
            }
            scan.engine.stop.check()?;
            let powers = powers.get_or_insert_with(|| self.start.clone());
            if let Some(optimum) = powers.solve_at(scan.engine, task, bound.n, to_beat)? {
                to_beat = to_beat.max(optimum.least_gain());
                found.push(scan.survivor(self.member, &optimum));
            }
        }
        Ok(found)
    }
}
