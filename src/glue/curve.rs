//! The best rate at each n, for the score and the glued user that win overall.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use super::cost::{admit_scan, admit_solving};
use super::decide::decide;
use super::found::Found;
use super::improve::find;
use super::options::{Method, Options};
use super::per_word;
use super::survey::NoGainRemarks;
use super::task::Task;
use super::windows::Powers;
use crate::certificate::{Base, Certificate, rate};
use crate::engine::{Engine, Event, FloatPoly, log2};
use crate::error::{ErrorKind, Result};

/// Shortlists counted in one go: enough to keep the engine busy, and few enough to hold their sizes.
const CHUNK: usize = 64;
/// The length of a curve that has no stopping bound, since a larger high code is all that gains.
const FLAT_BLOCKS: usize = 20;

pub struct Curve {
    pub best: Certificate,
    /// The values of n: up to where one whole bit could no longer match the best, or as asked.
    pub range: RangeInclusive<usize>,
    pub base_rate: f64,
    /// The rate of the seed with the larger of the glued user's two codes.
    larger_rate: f64,
    task: Task,
}

/// `whole` asks for all of the options' range of n, even past the stopping bound.
pub fn curve(engine: &Engine, base: Base, options: &Options, whole: bool) -> Result<Curve> {
    let search = |options: &Options| find(engine, base.clone(), options);
    Curve::new(engine, search, options, whole)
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
        let base = certificate.base.clone();
        survey.conclude(engine, base, options, NoGainRemarks::default())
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
        let (first, mut last) = options.n.clone().into_inner();
        if !whole {
            last = last_of_interest(&task, &best).clamp(best.gluing.n, last);
        }
        admit_solving(engine, &[(&task, last)])?;
        admit_scan(&task, first, last as f64)?;
        engine.report(Event::Stage("tracing the curve"));
        let dimension = task.profile.dimension as f64;
        Ok(Self {
            range: first..=last,
            base_rate: log2(&task.profile.volume()) / dimension,
            larger_rate: log2(&task.larger_volume()) / dimension,
            best,
            task,
        })
    }

    /// The rate that a gain of one whole bit would give.
    pub fn ceiling(&self, n: usize) -> f64 {
        self.larger_rate + 1.0 / (self.task.profile.dimension as f64 * n as f64)
    }

    /// Each n with its approximate rate, for drawing. Where gluing gains nothing, it is a plain power's.
    pub fn approximate(&self, engine: &Engine) -> Result<Vec<(usize, f64)>> {
        let dimension = self.task.profile.dimension as f64;
        let mut powers = Powers::new(&self.task, FloatPoly::COARSE);
        let mut points = Vec::new();
        for n in self.range.clone() {
            let optimum = powers.solve_at(engine, &self.task, n, 0.0)?;
            let gain = optimum.map_or(0.0, |optimum| optimum.estimated_gain().max(0.0));
            points.push((n, self.larger_rate + gain / LN_2 / dimension));
        }
        Ok(points)
    }

    /// Each n with its exact rate, rounded down, or with `None` where nothing is gained.
    pub fn exact(&self, engine: &Engine) -> Result<Vec<(usize, Option<String>)>> {
        let task = &self.task;
        let dimension = task.profile.dimension;
        let larger = task.larger_volume();
        let of_high_code_alone = (larger > task.profile.volume())
            .then(|| rate::rounded_down(&larger, dimension, rate::DECIMALS));
        let all_n: Vec<usize> = self.range.clone().collect();
        let mut rates = vec![of_high_code_alone; all_n.len()];

        let mut powers = Powers::new(task, FloatPoly::FINE);
        for chunk in all_n.chunks(CHUNK) {
            let mut shortlists = Vec::new();
            for &n in chunk {
                if let Some(optimum) = powers.solve_at(engine, task, n, 0.0)? {
                    shortlists.push(optimum.shortlist(task));
                }
            }
            for code in decide(engine, task, &shortlists)?.into_iter().flatten() {
                if code.volume > larger.pow(code.n as u32) {
                    let glued_dimension = dimension * code.n as u64;
                    let rate = rate::rounded_down(&code.volume, glued_dimension, rate::DECIMALS);
                    rates[code.n - self.range.start()] = Some(rate);
                }
            }
        }
        Ok(all_n.into_iter().zip(rates).collect())
    }
}

/// The n from which one whole bit could no longer match the best certificate of a task.
fn last_of_interest(task: &Task, best: &Certificate) -> usize {
    let n = best.gluing.n;
    let larger = task.larger_volume();
    if best.volume() <= larger.pow(n as u32) {
        return FLAT_BLOCKS;
    }
    let bits_a_block = log2(&best.volume()) / n as f64 - log2(&larger);
    (1.0 / bits_a_block).ceil() as usize
}
