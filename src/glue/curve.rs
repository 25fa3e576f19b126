//! The best rate at each n, for the score and the glued user that win overall.

use std::f64::consts::LN_2;

use super::decide::decide;
use super::footprint::{admit_scan, admit_solving};
use super::improve::find;
use super::options::Options;
use super::scan::Powers;
use super::task::{Task, gain};
use crate::certificate::{Base, Certificate, rate};
use crate::engine::{Engine, Event, Shape, log2};
use crate::error::{ErrorKind, Result};

/// Shortlists counted in one go.
const CHUNK: usize = 64;

pub struct Curve {
    pub best: Certificate,
    /// The values of n: up to where one whole bit could no longer match the best, or as asked.
    pub range: std::ops::RangeInclusive<usize>,
    pub base_rate: f64,
    task: Task,
}

/// `whole` asks for all of the options' range of n, even past the stopping bound.
pub fn curve(engine: &Engine, base: Base, options: &Options, whole: bool) -> Result<Curve> {
    // Where the range holds no gain, the curve is still drawn, for the winner over all n.
    let found = match find(engine, base.clone(), options) {
        Err(error) if whole && error.kind() == ErrorKind::Negative => find(
            engine,
            base,
            &Options {
                n: Options::default().n,
                ..options.clone()
            },
        )?,
        found => found?,
    };
    let task = found.task.clone();
    let best = found.gaining()?;
    let base_bits = log2(&task.profile.volume());
    let horizon = 1.0 / (log2(&best.volume()) / best.gluing.n as f64 - base_bits);
    let end = if whole {
        *options.n.end()
    } else {
        (horizon.ceil() as usize).clamp(best.gluing.n, *options.n.end())
    };
    admit_solving(engine, &[(&task, end)])?;
    admit_scan(&task, *options.n.start(), end as f64)?;
    engine.report(Event::Stage("tracing the curve"));
    Ok(Curve {
        range: *options.n.start()..=end,
        base_rate: base_bits / task.profile.dimension as f64,
        best,
        task,
    })
}

impl Curve {
    /// The rate that a gain of one whole bit would give.
    pub fn ceiling(&self, n: usize) -> f64 {
        self.base_rate + 1.0 / (self.task.profile.dimension as f64 * n as f64)
    }

    /// Approximate rates, for drawing. Where gluing gains nothing, it is the base's rate.
    pub fn approximate(&self, engine: &Engine) -> Vec<(usize, f64)> {
        let mut powers = Powers::new(&self.task, Shape::COARSE);
        let point = |n| {
            let gain = powers
                .solve_at(engine, &self.task, n, 0.0)
                .map_or(0.0, |problem| gain(problem.loss[0], n).max(0.0));
            (
                n,
                self.base_rate + gain / LN_2 / self.task.profile.dimension as f64,
            )
        };
        self.range.clone().map(point).collect()
    }

    /// Exact rates, rounded down, or `None` where gluing gains nothing.
    pub fn exact(&self, engine: &Engine) -> Result<Vec<(usize, Option<String>)>> {
        let (task, mut powers) = (&self.task, Powers::new(&self.task, Shape::FINE));
        let mut points: Vec<(usize, Option<String>)> =
            self.range.clone().map(|n| (n, None)).collect();
        for chunk in points.chunks_mut(CHUNK) {
            let lists: Vec<_> = chunk
                .iter()
                .filter_map(|&(n, _)| powers.solve_at(engine, task, n, 0.0))
                .map(|problem| problem.shortlist(task))
                .collect();
            for best in decide(engine, task, &lists)?.into_iter().flatten() {
                let gains = best.volume > task.profile.volume().pow(best.n as u32);
                chunk[best.n - chunk[0].0].1 = gains.then(|| {
                    rate::rounded_down(
                        &best.volume,
                        task.profile.dimension * best.n as u64,
                        rate::DECIMALS,
                    )
                });
            }
        }
        Ok(points)
    }
}
