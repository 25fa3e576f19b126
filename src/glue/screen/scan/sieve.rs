//! The scan on a GPU, which rules out most n without the host ever seeing their distributions.
//!
//! The host computes and solves only the ends of stretches of n. That sets the floor, and gives the
//! prices of `relaxation` at each end. For the n in between, prices are interpolated, and the device
//! evaluates the bound that they give. The host then solves the few n that the bound lets through.

use rayon::prelude::*;

use super::Survivor;
use super::probes::{Cutoffs, Terms};
use crate::engine::{Bound, Extent, Screening, Shape, Stretch};
use crate::error::Result;
use crate::glue::screen::Screen;
use crate::glue::windows::optimum::least_gain;
use crate::glue::windows::powers::Powers;

/// The most n in a stretch. Longer ones spare the host, but the device's rounding builds up in them.
const LONGEST_STRETCH: usize = 64;
const SHORTEST_STRETCH: usize = 8;
/// A stretch is at most its first n over this, so that prices change little along it.
const STRETCHES_AN_OCTAVE: usize = 4;
/// The cells that the ends of all stretches in one batch may hold, and the rows of that batch.
const MOST_CELLS: f64 = (1 << 20) as f64;
const MOST_ROWS: f64 = (1 << 16) as f64;
/// Until a gain sets the horizon, a batch goes to this multiple of the n reached, and this far at least.
const BLIND_GROWTH: usize = 4;
const BLIND_REACH: usize = 1024;
/// The standard deviations that a coarse shape spans.
const DEVIATIONS: f64 = 17.0;

/// One task between two n that the host has solved.
struct Gap<'a> {
    task: usize,
    start: &'a Powers,
    end: &'a Powers,
    cutoffs: &'a Cutoffs,
    /// For each n after the start, up to the end.
    terms: Vec<Terms>,
}

/// The cells of a step's n-th power, roughly.
fn cells(step: &Shape, n: usize) -> f64 {
    let (_, variance) = step.moments();
    let spread = DEVIATIONS * (variance * n as f64).sqrt();
    spread.min((n * (step.mass.len() - 1)) as f64) + 1.0
}

/// The last n of the next batch, if the scan may go up to `limit`.
pub fn reach(states: &[Powers], limit: usize, floor: f64) -> usize {
    let done = states[0].n;
    let mut last = limit;
    if floor <= 0.0 {
        last = last.min(BLIND_REACH.max(BLIND_GROWTH * done));
    }
    let steps = || states.iter().flat_map(|state| &state.steps);
    let cells: f64 = steps().map(|step| cells(step, last)).sum();
    let rows =
        (MOST_CELLS / cells * LONGEST_STRETCH as f64).min(MOST_ROWS / steps().count() as f64);
    last.min(done + (rows as usize).max(LONGEST_STRETCH))
}

/// The size of the batch that goes up to n = `last`.
pub fn size(states: &[Powers], last: usize) -> Screening {
    let done = states[0].n;
    let extent = |step: &Shape| Extent {
        cells: cells(step, (done + last) / 2),
        taps: step.mass.len() as f64,
    };
    let steps = states.iter().flat_map(|state| &state.steps);
    Screening {
        rows: last - done,
        stretch: stretch_from(last).min(last - done),
        distributions: steps.map(extent).collect(),
        candidates: states.len(),
    }
}

fn stretch_from(n: usize) -> usize {
    (n / STRETCHES_AN_OCTAVE).clamp(SHORTEST_STRETCH, LONGEST_STRETCH)
}

impl Screen<'_> {
    /// Scans the tasks from number `first` on up to n = `last`, or to the horizon if that is nearer.
    pub(super) fn sift(
        &mut self,
        first: usize,
        states: &mut [Powers],
        last: usize,
        survivors: &mut Vec<Survivor>,
    ) -> Result<()> {
        let ends = self.solve_ends(first, states, last, survivors)?;
        let tasks = &self.tasks[first..first + states.len()];
        let cutoffs_of = |(task, state): (_, &Powers)| Cutoffs::new(task, &state.owners);
        let cutoffs: Vec<Cutoffs> = tasks.iter().zip(&*states).map(cutoffs_of).collect();
        let mut gaps = Vec::new();
        for pair in ends.windows(2) {
            for (offset, cutoffs) in cutoffs.iter().enumerate() {
                let (start, end) = (&pair[0][offset], &pair[1][offset]);
                gaps.push(Gap::new(first + offset, start, end, cutoffs, self.floor));
            }
        }
        let stretches: Vec<Stretch> = gaps.iter().flat_map(Gap::stretches).collect();
        let mut bounds = self.engine.bounds(&stretches)?.into_iter();
        let bounds_of = |gap: &Gap| bounds.by_ref().take(gap.start.steps.len()).collect();
        let bounds: Vec<Vec<Vec<Option<Bound>>>> = gaps.iter().map(bounds_of).collect();
        let found = (gaps.par_iter().zip(&bounds))
            .flat_map_iter(|(gap, bounds)| self.solve_what_is_left(gap, bounds))
            .collect();
        self.keep(found, survivors);
        self.engine.stop.check()
    }

    /// Moves the states on by whole stretches, and returns them as they were at each end.
    fn solve_ends(
        &mut self,
        first: usize,
        states: &mut [Powers],
        last: usize,
        survivors: &mut Vec<Survivor>,
    ) -> Result<Vec<Vec<Powers>>> {
        let cpu = &self.engine.cpu;
        let mut ends = vec![states.to_vec()];
        // For each task, its steps to the power of the last stretch's length.
        let mut strides: Vec<Vec<Shape>> = vec![Vec::new(); states.len()];
        let mut last_length = 0;
        while states[0].n < last.min(self.horizon()) {
            self.engine.stop.check()?;
            let length = stretch_from(states[0].n).min(last.min(self.horizon()) - states[0].n);
            let advance = |(offset, (state, strides)): (usize, (&mut Powers, &mut Vec<Shape>))| {
                if length != last_length {
                    *strides = (state.steps.iter().map(|step| cpu.power(step, length))).collect();
                }
                for (power, stride) in state.powers.iter_mut().zip(&*strides) {
                    *power = cpu.times(power, stride);
                }
                state.n += length;
                let task = &self.tasks[first + offset];
                let problem = state.solve(task, self.floor);
                if problem.is_none() {
                    state.tune_prices(task, self.floor);
                }
                Some(Survivor::new(first + offset, &problem?))
            };
            let all = states.par_iter_mut().zip(&mut strides).enumerate();
            let found = all.filter_map(advance).collect();
            self.keep(found, survivors);
            ends.push(states.to_vec());
            last_length = length;
        }
        Ok(ends)
    }

    /// Solves each n inside a gap that the bounds do not rule out.
    fn solve_what_is_left(&self, gap: &Gap, bounds: &[Vec<Option<Bound>>]) -> Vec<Survivor> {
        let mut powers = None;
        let mut floor = self.floor;
        let mut found = Vec::new();
        for (row, terms) in gap.terms[..gap.terms.len() - 1].iter().enumerate() {
            if gap.cutoffs.rules_out(terms, bounds, row) || self.engine.stop.is_requested() {
                continue;
            }
            let powers = powers.get_or_insert_with(|| gap.start.clone());
            let task = &self.tasks[gap.task];
            if let Some(problem) = powers.solve_at(self.engine, task, terms.n, floor) {
                floor = floor.max(least_gain(&problem));
                found.push(Survivor::new(gap.task, &problem));
            }
        }
        found
    }
}

impl<'a> Gap<'a> {
    fn new(
        task: usize,
        start: &'a Powers,
        end: &'a Powers,
        cutoffs: &'a Cutoffs,
        floor: f64,
    ) -> Self {
        // Convolving never raises the greatest mass.
        let peak = |shape: &Shape| shape.mass.iter().copied().fold(0.0, f64::max);
        let peaks: Vec<f64> = start.powers.iter().map(peak).collect();
        let terms_at = |n: usize| {
            let share = (n - start.n) as f64 / (end.n - start.n) as f64;
            let prices = start.prices.towards(&end.prices, share);
            cutoffs.terms(n, floor, &prices, &peaks)
        };
        Self {
            task,
            start,
            end,
            cutoffs,
            terms: (start.n + 1..=end.n).map(terms_at).collect(),
        }
    }

    /// One stretch for each of the task's distinct polynomials.
    fn stretches(&self) -> impl Iterator<Item = Stretch<'a>> {
        (0..self.start.steps.len()).map(|poly| {
            let probes_at = |terms| self.cutoffs.probes(terms, poly);
            Stretch {
                from: &self.start.powers[poly],
                step: &self.start.steps[poly],
                to: &self.end.powers[poly],
                rows: self.terms.len(),
                probes: self.terms.iter().flat_map(probes_at).collect(),
            }
        })
    }
}
