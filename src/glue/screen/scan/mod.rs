//! Carries the powers of some tasks from one n to the next, and notes each n that might win.

mod probes;
mod sieve;

use std::ops::Range;

use rayon::prelude::*;

use crate::engine::{Engine, Event, Rows, Run, Shape};
use crate::error::Result;
use crate::glue::screen::Screen;
use crate::glue::task::{Task, gain, loss_allowed};
use crate::glue::windows::optimum::{Optimum, least_gain};
use crate::glue::windows::powers::{Powers, by_distribution};
use crate::limits;

/// Powers that one run computes.
const RUN: usize = 32;
/// The work of a scan up to n grows like this power of n.
const WORK_EXPONENT: f64 = 1.5;

/// A task and an n that the scan could not rule out, with bounds on the best gain there.
pub struct Survivor {
    pub task: usize,
    pub n: usize,
    pub least_gain: f64,
    pub most_gain: f64,
}

impl Survivor {
    pub fn new(task: usize, problem: &Optimum) -> Self {
        Self {
            task,
            n: problem.n,
            least_gain: least_gain(problem),
            most_gain: gain(problem.loss[0] - 16.0 * f64::EPSILON, problem.n),
        }
    }
}

impl Screen<'_> {
    /// Scans some tasks side by side, which are a `share` of the stage.
    pub(super) fn scan(&mut self, group: Range<usize>, share: f64) -> Result<Vec<Survivor>> {
        let (engine, start) = (self.engine, *self.range.start());
        let tasks = &self.tasks[group.clone()];
        let degree = tasks.iter().map(Task::degree).max().unwrap_or(0);
        Engine::admit(degree, start)?;
        let end = (*self.range.end())
            .min(limits::DEGREE as usize / degree.max(1))
            .min((limits::GLUED_DIMENSION / tasks[0].profile.dimension) as usize);
        self.unseen = self.unseen.min(end + 1);
        if start == end {
            let unscreened = |task| Survivor {
                task,
                n: start,
                least_gain: f64::NEG_INFINITY,
                most_gain: f64::INFINITY,
            };
            return Ok(group.map(unscreened).collect());
        }
        let mut states = Vec::new();
        for task in tasks {
            let mut powers = Powers::new(task, Shape::COARSE);
            powers.jump(engine, start - 1);
            states.push(powers);
        }
        let mut survivors = Vec::new();
        let mut reported = 0.0;
        while states[0].n < end.min(self.horizon()) {
            let last = sieve::reach(&states, end.min(self.horizon()), self.floor);
            let count = RUN.min(end.min(self.horizon()) - states[0].n);
            if engine.screens_on_gpu(|| sieve::size(&states, last), count)? {
                self.sift(group.start, &mut states, last, &mut survivors)?;
            } else {
                let found = self.run_on_host(group.start, &mut states, count)?;
                self.keep(found, &mut survivors);
            }
            let done = states[0].n as f64 / end.min(self.horizon()) as f64;
            let progress = done.min(1.0).powf(WORK_EXPONENT).max(reported);
            engine.report(Event::Advanced((progress - reported) * share));
            reported = progress;
        }
        Ok(survivors)
    }

    /// Adds to the survivors, and raises the floor to what they surely gain.
    fn keep(&mut self, found: Vec<Survivor>, survivors: &mut Vec<Survivor>) {
        for survivor in found {
            if survivor.least_gain > self.floor {
                self.floor = survivor.least_gain;
                self.offer(survivor.task, survivor.n, survivor.least_gain);
            }
            survivors.push(survivor);
        }
    }

    /// Computes and solves each of the next `count` n, for the tasks from number `first` on.
    fn run_on_host(
        &self,
        first: usize,
        states: &mut [Powers],
        count: usize,
    ) -> Result<Vec<Survivor>> {
        let mut runs = Vec::new();
        let mut cells = 0;
        for state in states.iter() {
            for (from, step) in state.powers.iter().zip(&state.steps) {
                runs.push(Run { from, step, count });
                cells += count * (from.mass.len() + count * step.mass.len() / 2);
            }
        }
        // A row's vector may hold twice what trimming leaves in it.
        (self.engine).require_memory(2.0 * (cells * size_of::<f64>()) as f64)?;
        let mut results = self.engine.advance(&runs)?.into_iter();
        let rows_of = |state: &Powers| results.by_ref().take(state.steps.len()).collect();
        let results: Vec<Vec<Rows>> = states.iter().map(rows_of).collect();
        let found = (states.par_iter_mut().zip(results).enumerate())
            .flat_map_iter(|(offset, (state, rows))| self.solve_rows(first + offset, state, rows));
        Ok(found.collect())
    }

    /// Solves a task at each n of a run, and moves its powers on to the last.
    fn solve_rows(&self, task: usize, state: &mut Powers, results: Vec<Rows>) -> Vec<Survivor> {
        let count = results[0].rows.len();
        let mut floor = self.floor;
        let mut found = Vec::new();
        // While the gain is still rising, the last n prunes those before it.
        for row in (0..count).rev() {
            let shapes = by_distribution(&state.owners, |owner| &results[owner].rows[row]);
            let n = state.n + row + 1;
            let most_loss = loss_allowed(floor, n);
            let solved =
                Optimum::solve(&self.tasks[task], n, &shapes, most_loss, &mut state.prices);
            if let Some(problem) = solved {
                floor = floor.max(least_gain(&problem));
                found.push(Survivor::new(task, &problem));
            }
        }
        state.powers = results.into_iter().map(|result| result.last).collect();
        state.n += count;
        found
    }
}
