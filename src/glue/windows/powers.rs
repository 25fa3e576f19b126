//! The distributions of a task in floating point, raised to one n after another.

use rayon::prelude::*;

use super::cutoffs;
use super::optimum::Optimum;
use super::relaxation::Prices;
use crate::engine::{Engine, FloatPoly};
use crate::error::Result;
use crate::glue::task::{Task, loss_allowed};

/// A task on its way through ascending n.
#[derive(Clone)]
pub struct Powers {
    /// The task's distinct polynomials, each of which counts one block.
    pub polys: Vec<FloatPoly>,
    /// Their n-th powers.
    pub powers: Vec<FloatPoly>,
    /// For each of the task's `distributions`, the place of its polynomial in `polys`.
    pub poly_of: Vec<usize>,
    pub n: usize,
    /// The prices of the last n that was solved. The best ones change little from one n to the next.
    pub prices: Prices,
}

impl Powers {
    /// The zeroth powers. Each product may drop the share `floor` from either end.
    pub fn new(task: &Task, floor: f64) -> Self {
        let polynomials = task.polynomials();
        let in_floats = |poly: &&[_]| FloatPoly::new(poly, floor);
        let polys: Vec<FloatPoly> = polynomials.distinct.iter().map(in_floats).collect();
        Self {
            powers: vec![FloatPoly::one(floor); polys.len()],
            polys,
            poly_of: polynomials.of_distribution,
            n: 0,
            prices: Prices::new(task.users()),
        }
    }

    /// Moves on to a later n on the CPU.
    pub fn jump(&mut self, engine: &Engine, n: usize) -> Result<()> {
        let gap = n - self.n;
        let pairs = self.powers.par_iter_mut().zip(&self.polys);
        pairs.try_for_each(|(power, poly)| -> Result<()> {
            let factor = engine.cpu.try_power(poly, gap, &engine.stop)?;
            *power = engine.cpu.try_times(power, &factor, &engine.stop)?;
            Ok(())
        })?;
        self.n = n;
        Ok(())
    }

    /// Solves the task at a later n. `None` if it cannot reach the gain `to_beat` there.
    pub fn solve_at(
        &mut self,
        engine: &Engine,
        task: &Task,
        n: usize,
        to_beat: f64,
    ) -> Result<Option<Optimum>> {
        self.jump(engine, n)?;
        Ok(self.solve(task, to_beat))
    }

    /// The same at the n that has been reached.
    pub fn solve(&mut self, task: &Task, to_beat: f64) -> Option<Optimum> {
        let powers = by_distribution(&self.poly_of, |poly| &self.powers[poly]);
        Optimum::solve(task, self.n, &powers, to_beat, &mut self.prices)
    }

    /// The same at any n, given the n-th power of each of `polys`.
    pub fn solve_with<'a>(
        &mut self,
        task: &Task,
        n: usize,
        power: impl Fn(usize) -> &'a FloatPoly,
        to_beat: f64,
    ) -> Option<Optimum> {
        let powers = by_distribution(&self.poly_of, power);
        Optimum::solve(task, n, &powers, to_beat, &mut self.prices)
    }

    /// Finds the prices that bound the loss best. `solve` stops at any that rule the task out.
    pub fn tune_prices(&mut self, task: &Task, to_beat: f64) {
        let powers = by_distribution(&self.poly_of, |poly| &self.powers[poly]);
        let most_loss = loss_allowed(to_beat, self.n);
        if let Some(users) = cutoffs::of_task(task, self.n, &powers, most_loss) {
            self.prices.tune(&users, task.budget(self.n), f64::INFINITY);
        }
    }
}

/// The power of each of a task's `distributions`, from those of its distinct polynomials.
fn by_distribution<'a>(
    poly_of: &[usize],
    power: impl Fn(usize) -> &'a FloatPoly,
) -> Vec<&'a FloatPoly> {
    poly_of.iter().map(|&poly| power(poly)).collect()
}
