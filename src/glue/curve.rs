//! The best rate at each n, for the score and the glued user that win overall.

use std::f64::consts::LN_2;

use super::cost::{admit_scan, admit_solving};
use super::decide::decide;
use super::found::{Found, conclude};
use super::improve::find;
use super::options::{Method, Options};
use super::per_word;
use super::task::{Task, gain};
use super::windows::powers::Powers;
use crate::certificate::{Base, Certificate, rate};
use crate::engine::{Engine, Event, Shape, log2};
use crate::error::{ErrorKind, Result};

/// Shortlists counted in one go.
const CHUNK: usize = 64;
/// The length of a curve that has no stopping bound, since a larger high code is all that gains.
const FLAT_BLOCKS: usize = 20;

pub struct Curve {
    pub best: Certificate,
    /// The values of n: up to where one whole bit could no longer match the best, or as asked.
    pub range: std::ops::RangeInclusive<usize>,
    pub base_rate: f64,
    /// The rate of the seed with the larger of the glued user's two codes.
    larger_rate: f64,
    task: Task,
}

/// `whole` asks for all of the options' range of n, even past the stopping bound.
pub fn curve(engine: &Engine, base: Base, options: &Options, whole: bool) -> Result<Curve> {
    Curve::new(
        engine,
        |options| find(engine, base.clone(), options),
        options,
        whole,
    )
}

/// The curve of the scores and the high code of a true version 2 certificate.
pub fn curve_through(
    engine: &Engine,
    certificate: &Certificate,
    options: &Options,
    whole: bool,
) -> Result<Curve> {
    let options = Options {
        method: Method::PerWord,
        n: options.n.clone(),
        ..Options::default()
    };
    let search = |options: &Options| {
        let survey = per_word::survey_of(engine, certificate, options)?;
        conclude(
            engine,
            certificate.base.clone(),
            options,
            survey,
            None,
            None,
        )
    };
    Curve::new(engine, search, &options, whole)
}

impl Curve {
    fn new(
        engine: &Engine,
        search: impl Fn(&Options) -> Result<Found>,
        options: &Options,
        whole: bool,
    ) -> Result<Self> {
        // Where the range holds no gain, the curve is still drawn, for the winner over all n.
        let found = match search(options) {
            Err(error) if whole && error.kind() == ErrorKind::Negative => search(&Options {
                n: Options::default().n,
                ..options.clone()
            })?,
            found => found?,
        };
        let task = found.task.clone();
        let best = found.gaining()?;
        let (n, larger) = (best.gluing.n, task.larger_volume());
        let horizon = if best.volume() > larger.pow(n as u32) {
            (1.0 / (log2(&best.volume()) / n as f64 - log2(&larger))).ceil() as usize
        } else {
            FLAT_BLOCKS
        };
        let end = if whole {
            *options.n.end()
        } else {
            horizon.clamp(n, *options.n.end())
        };
        admit_solving(engine, &[(&task, end)])?;
        admit_scan(&task, *options.n.start(), end as f64)?;
        engine.report(Event::Stage("tracing the curve"));
        let dimension = task.profile.dimension as f64;
        Ok(Self {
            range: *options.n.start()..=end,
            base_rate: log2(&task.profile.volume()) / dimension,
            larger_rate: log2(&larger) / dimension,
            best,
            task,
        })
    }

    /// The rate that a gain of one whole bit would give.
    pub fn ceiling(&self, n: usize) -> f64 {
        self.larger_rate + 1.0 / (self.task.profile.dimension as f64 * n as f64)
    }

    /// Approximate rates, for drawing. Where gluing gains nothing, it is a plain power's.
    pub fn approximate(&self, engine: &Engine) -> Vec<(usize, f64)> {
        let mut powers = Powers::new(&self.task, Shape::COARSE);
        let point = |n| {
            let gain = powers
                .solve_at(engine, &self.task, n, 0.0)
                .map_or(0.0, |problem| gain(problem.loss[0], n).max(0.0));
            (
                n,
                self.larger_rate + gain / LN_2 / self.task.profile.dimension as f64,
            )
        };
        self.range.clone().map(point).collect()
    }

    /// Exact rates, rounded down, or `None` where gluing gains nothing.
    pub fn exact(&self, engine: &Engine) -> Result<Vec<(usize, Option<String>)>> {
        let (task, mut powers) = (&self.task, Powers::new(&self.task, Shape::FINE));
        let (dimension, larger) = (task.profile.dimension, task.larger_volume());
        let high_code_alone = (larger > task.profile.volume())
            .then(|| rate::rounded_down(&larger, dimension, rate::DECIMALS));
        let mut points: Vec<(usize, Option<String>)> = self
            .range
            .clone()
            .map(|n| (n, high_code_alone.clone()))
            .collect();
        for chunk in points.chunks_mut(CHUNK) {
            let lists: Vec<_> = chunk
                .iter()
                .filter_map(|&(n, _)| powers.solve_at(engine, task, n, 0.0))
                .map(|problem| problem.shortlist(task))
                .collect();
            for best in decide(engine, task, &lists)?.into_iter().flatten() {
                if best.volume > larger.pow(best.n as u32) {
                    let rate =
                        rate::rounded_down(&best.volume, dimension * best.n as u64, rate::DECIMALS);
                    chunk[best.n - chunk[0].0].1 = Some(rate);
                }
            }
        }
        Ok(points)
    }
}
