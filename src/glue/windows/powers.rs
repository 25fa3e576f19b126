//! The distributions of a task in floating point, raised to one n after another.

use rayon::prelude::*;

use crate::engine::{Engine, Shape};
use crate::glue::task::{Task, loss_allowed};
use crate::glue::windows::cutoffs;
use crate::glue::windows::optimum::Optimum;
use crate::glue::windows::relaxation::Prices;

/// The distinct polynomials of a task as shapes, and the powers that they have reached.
#[derive(Clone)]
pub struct Powers {
    pub steps: Vec<Shape>,
    pub powers: Vec<Shape>,
    /// For each of the task's `distributions`, which of them is its own.
    pub owners: Vec<usize>,
    pub n: usize,
    pub prices: Prices,
}

/// The shape of each of a task's `distributions`, from those of its distinct polynomials.
pub fn by_distribution<'a>(owners: &[usize], shape: impl Fn(usize) -> &'a Shape) -> Vec<&'a Shape> {
    owners.iter().map(|&owner| shape(owner)).collect()
}

impl Powers {
    pub fn new(task: &Task, floor: f64) -> Self {
        let mut polys = Vec::new();
        let mut owners = Vec::new();
        for distribution in task.distributions() {
            let poly = &distribution.counts[..];
            let known = polys.iter().position(|&known| known == poly);
            owners.push(known.unwrap_or(polys.len()));
            if known.is_none() {
                polys.push(poly);
            }
        }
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
    pub fn jump(&mut self, engine: &Engine, n: usize) {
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
    ) -> Option<Optimum> {
        self.jump(engine, n);
        self.solve(task, floor)
    }

    /// The same at the n that has been reached.
    pub fn solve(&mut self, task: &Task, floor: f64) -> Option<Optimum> {
        let shapes = by_distribution(&self.owners, |owner| &self.powers[owner]);
        let most_loss = loss_allowed(floor, self.n);
        Optimum::solve(task, self.n, &shapes, most_loss, &mut self.prices)
    }

    /// Finds the prices that bound the loss best. `solve` stops at any that rule the task out.
    pub fn tune_prices(&mut self, task: &Task, floor: f64) {
        let shapes = by_distribution(&self.owners, |owner| &self.powers[owner]);
        if let Some(users) = cutoffs::users(task, self.n, &shapes, loss_allowed(floor, self.n)) {
            (self.prices).narrow(&users, task.budget(self.n), f64::INFINITY);
        }
    }
}
