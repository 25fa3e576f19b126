//! Carries the powers of some tasks from one n to the next, and notes each n that might win.

use rayon::prelude::*;

use super::relaxation::Prices;
use super::screen::Screen;
use super::shortlist::Problem;
use super::task::{Task, gain, loss_allowed};
use crate::engine::{Engine, Event, Run, Shape};
use crate::error::Result;
use crate::limits;

/// Powers that one run computes.
const RUN: usize = 32;

/// The distinct polynomials of a task as shapes, and the powers that they have reached.
pub struct Powers {
    steps: Vec<Shape>,
    powers: Vec<Shape>,
    /// For each of the task's `distributions`, which of them is its own.
    owners: Vec<usize>,
    n: usize,
    prices: Prices,
}

impl Powers {
    pub fn new(task: &Task, floor: f64) -> Self {
        let mut polys = Vec::new();
        let mut owner = |counts| {
            polys
                .iter()
                .position(|&known| known == counts)
                .unwrap_or_else(|| {
                    polys.push(counts);
                    polys.len() - 1
                })
        };
        let owners: Vec<usize> = task
            .distributions()
            .map(|user| owner(&user.counts[..]))
            .collect();
        let steps: Vec<Shape> = polys.iter().map(|poly| Shape::new(poly, floor)).collect();
        Self {
            powers: vec![Shape::one(floor); steps.len()],
            steps,
            prices: Prices::new(task.profile.users.len()),
            owners,
            n: 0,
        }
    }

    /// Moves on to a later n on the CPU.
    fn jump(&mut self, engine: &Engine, n: usize) {
        let (cpu, gap) = (&engine.cpu, n - self.n);
        self.powers
            .par_iter_mut()
            .zip(&self.steps)
            .for_each(|(power, step)| *power = cpu.times(power, &cpu.power(step, gap)));
        self.n = n;
    }

    /// Solves the task at a later n, unless it cannot reach the gain `floor` there.
    pub fn solve_at(
        &mut self,
        engine: &Engine,
        task: &Task,
        n: usize,
        floor: f64,
    ) -> Option<Problem> {
        self.jump(engine, n);
        let shapes: Vec<&Shape> = self
            .owners
            .iter()
            .map(|&owner| &self.powers[owner])
            .collect();
        Problem::solve(task, n, &shapes, loss_allowed(floor, n), &mut self.prices)
    }
}

impl Screen<'_> {
    /// Scans some tasks side by side, and notes (task, n, most gain) for what might win.
    pub(super) fn scan(
        &mut self,
        group: std::ops::Range<usize>,
        share: f64,
        rough: &mut Vec<(usize, usize, f64)>,
    ) -> Result<()> {
        let (engine, start, tasks) = (self.engine, *self.range.start(), &self.tasks[group.clone()]);
        let degree = tasks.iter().map(Task::degree).max().unwrap_or(0);
        Engine::admit(degree, start)?;
        let end = (*self.range.end())
            .min(limits::DEGREE as usize / degree.max(1))
            .min((limits::GLUED_DIMENSION / tasks[0].profile.dimension) as usize);
        self.unseen = self.unseen.min(end + 1);
        if start == end {
            rough.extend(group.map(|task| (task, start, f64::INFINITY)));
            return Ok(());
        }
        let mut states: Vec<Powers> = tasks
            .iter()
            .map(|task| Powers::new(task, Shape::COARSE))
            .collect();
        states
            .iter_mut()
            .for_each(|state| state.jump(engine, start - 1));
        let (mut done, mut reported) = (start - 1, 0.0);
        while done < end.min(self.horizon()) {
            let count = RUN.min(end.min(self.horizon()) - done);
            let runs: Vec<Run> = states
                .iter()
                .flat_map(|state| state.powers.iter().zip(&state.steps))
                .map(|(from, step)| Run { from, step, count })
                .collect();
            engine.require_memory(
                runs.iter()
                    .map(|run| {
                        16.0 * (count * (run.from.mass.len() + count * run.step.mass.len() / 2))
                            as f64
                    })
                    .sum(),
            )?;
            let mut results = engine.advance(&runs)?.into_iter();
            let results: Vec<Vec<_>> = states
                .iter()
                .map(|state| results.by_ref().take(state.steps.len()).collect())
                .collect();
            let found = states
                .par_iter_mut()
                .zip(results)
                .zip(group.clone())
                .flat_map_iter(|((state, results), index)| {
                    let (mut floor, mut found) = (self.floor, Vec::new());
                    // While the gain is still rising, the last n prunes those before it.
                    for row in (0..count).rev() {
                        let shapes: Vec<&Shape> = state
                            .owners
                            .iter()
                            .map(|&owner| &results[owner].rows[row])
                            .collect();
                        let n = done + row + 1;
                        if let Some(problem) = Problem::solve(
                            &self.tasks[index],
                            n,
                            &shapes,
                            loss_allowed(floor, n),
                            &mut state.prices,
                        ) {
                            floor = floor.max(least_gain(&problem));
                            found.push((
                                index,
                                n,
                                gain(problem.loss[0] - 16.0 * f64::EPSILON, n),
                                floor,
                            ));
                        }
                    }
                    state.powers = results.into_iter().map(|result| result.last).collect();
                    found
                });
            for (task, n, most, floor) in found.collect::<Vec<_>>() {
                if floor > self.floor {
                    self.floor = floor;
                    self.offer(task, n, floor);
                }
                rough.push((task, n, most));
            }
            done += count;
            let progress = (done as f64 / end.min(self.horizon()).max(done) as f64)
                .powf(1.5)
                .max(reported);
            (engine.observer)(Event::Advanced((progress - reported) * share));
            reported = progress;
        }
        Ok(())
    }
}

/// A gain that the problem surely reaches.
pub fn least_gain(problem: &Problem) -> f64 {
    gain(problem.loss[1] + 8.0 * f64::EPSILON, problem.n)
}
