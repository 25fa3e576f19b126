//! From a seed or a certificate, and options, to the best certificate.

use std::collections::BTreeMap;

use super::coverage::{self, Coverage, End};
use super::decide::{Counted, decide};
use super::keeper::Keeper;
use super::opening::Opening;
use super::options::{Method, Options};
use super::per_word;
use super::screen;
use super::shortlist::Shortlist;
use super::survey::{self, LONG_SCAN, Survey};
use super::task::Task;
use crate::advice;
use crate::certificate::{Base, Certificate};
use crate::code::Seed;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// Finds the best gluing of a seed.
///
/// The error is of kind [`Negative`](crate::ErrorKind::Negative) if the seed is not uniquely
/// decodable or if nothing is gained.
///
/// ```
/// use cosidon::{Backend, Engine, Method, Options, Seed};
///
/// let mut options = Options::default();
/// options.method = Method::Paper;
/// let certificate = cosidon::improve(&Engine::new(Backend::Cpu)?, &Seed::paper(6)?, &options)?;
/// assert!(certificate.rate().starts_with("2.005264438"));
/// # Ok::<(), cosidon::Error>(())
/// ```
pub fn improve(engine: &Engine, seed: &Seed, options: &Options) -> Result<Certificate> {
    find(engine, Base::Seed(seed.clone()), options)?.gaining()
}

/// Checks a certificate and glues its code again. The result holds the first as its parent.
pub fn iterate(engine: &Engine, parent: &Certificate, options: &Options) -> Result<Certificate> {
    find(engine, Base::Parent(Box::new(parent.clone())), options)?.gaining()
}

pub struct Found {
    pub certificate: Certificate,
    /// Whether the rate exceeds the base's. Only the paper's method at one n returns a loser.
    pub gains: bool,
    pub coverage: Coverage,
    pub(super) task: Task,
}

impl Found {
    pub fn gaining(self) -> Result<Certificate> {
        if self.gains {
            Ok(self.certificate)
        } else {
            Err(self.no_gain())
        }
    }

    /// Fails if the certificate is too large for `check` to take on.
    pub fn checkable(&self) -> Result<()> {
        self.certificate.gluing.admit(&self.task.blocks())
    }

    /// If the cap on n was hit, the stopping bound, provided that a scan up to it is not long.
    pub fn affordable_bound(&self) -> Option<usize> {
        let End::Range { bound } = self.coverage.span.end else {
            return None;
        };
        let is_affordable = |&bound: &usize| {
            bound <= limits::BLOCKS && screen::work(&self.task, bound as f64) <= LONG_SCAN
        };
        bound.filter(is_affordable)
    }

    pub fn no_gain(&self) -> Error {
        let Certificate {
            base, gluing, rate, ..
        } = &self.certificate;
        Error::negative(format!(
            "no gain at n = {}: the rate {rate} does not exceed {}",
            gluing.n,
            base.rate()
        ))
    }
}

pub fn find(engine: &Engine, base: Base, options: &Options) -> Result<Found> {
    find_with_keeper(engine, base, options, None)
}

/// As `find`. The keeper hears of each new lead, and has no effect on the result.
pub fn find_with_keeper(
    engine: &Engine,
    base: Base,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Found> {
    options.validate()?;
    at_most(
        "the glued dimension",
        base.dimension() * *options.n.start() as u64,
        limits::GLUED_DIMENSION,
    )?;
    let (survey, lack_of_bias) = if options.method == Method::PerWord {
        (per_word::survey(engine, &base, options, keeper)?, None)
    } else {
        let opening = Opening::new(engine, &base, options)?;
        let lack_of_bias = opening.lack_of_bias;
        (
            survey::survey(engine, &base, opening, options, keeper)?,
            lack_of_bias,
        )
    };
    if let Some(keeper) = keeper {
        keeper.pause();
    }
    conclude(engine, base, options, survey, lack_of_bias)
}

/// Counts what a survey has left, and certifies the winner.
pub(super) fn conclude(
    engine: &Engine,
    base: Base,
    options: &Options,
    survey: Survey,
    lack_of_bias: Option<&str>,
) -> Result<Found> {
    let Survey {
        tasks,
        shortlists,
        coverage,
    } = survey;
    let best = winner(engine, &tasks, shortlists)?
        .filter(|(index, best)| gains(&tasks[*index], best) || options.allows_loss());
    let Some((index, best)) = best else {
        let mut error = if options.allows_loss() {
            let cause = lack_of_bias.map_or(String::new(), |cause| format!("; {cause}"));
            Error::negative(format!(
                "no code at n = {}: a window, or both halves of the glued user, would hold no word{cause}",
                options.n.start()
            ))
        } else {
            coverage.no_gain(survey::first_gain(&tasks), lack_of_bias)
        };
        if options.as_given && lack_of_bias.is_some() {
            error = error.advising(advice::ALLOW_OTHER_USERS);
        }
        return Err(error.advising(per_word::advice(&base, options)));
    };
    let task = tasks[index].clone();
    let gains = gains(&task, &best);

    let mut certificate = Certificate::new(base, task.gluing(best.n, &best.settings), best.sizes);
    certificate.note("method", options.method.name());
    if options.method == Method::Paper {
        let mut g = Vec::from_iter(best.settings.iter().map(|setting| setting[0]));
        g.remove(task.glued);
        certificate.note("g", g);
    }
    coverage.record(&mut certificate);
    coverage::record_origin(&mut certificate, engine.name());
    Ok(Found {
        certificate,
        gains,
        coverage,
        task,
    })
}

/// Whether a glued code has a higher rate than the code that was glued.
pub(super) fn gains(task: &Task, glued: &Counted) -> bool {
    glued.volume > task.profile.volume().pow(glued.n as u32)
}

/// The best code of all shortlists, each given with the index of its task, and that index.
fn winner(
    engine: &Engine,
    tasks: &[Task],
    shortlists: Vec<(usize, Shortlist)>,
) -> Result<Option<(usize, Counted)>> {
    let mut by_task = BTreeMap::<usize, Vec<Shortlist>>::new();
    for (index, list) in shortlists {
        by_task.entry(index).or_default().push(list);
    }
    let mut best: Option<(usize, Counted)> = None;
    for (index, lists) in by_task {
        for new in decide(engine, &tasks[index], &lists)?.into_iter().flatten() {
            if best.as_ref().is_none_or(|(_, old)| new.beats(old)) {
                best = Some((index, new));
            }
        }
    }
    Ok(best)
}
