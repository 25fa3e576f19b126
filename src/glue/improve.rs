//! From a seed or a certificate, and options, to the best certificate.

use std::collections::BTreeMap;

use super::decide::{Counted, decide};
use super::options::{Method, Options};
use super::screen::Screen;
use super::shortlist::Shortlist;
use super::step1::Ties;
use super::task::Task;
use super::{opening, scores};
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
    pub(super) task: Task,
}

impl Found {
    pub fn gaining(self) -> Result<Certificate> {
        if self.gains { Ok(self.certificate) } else { Err(self.no_gain()) }
    }

    /// Fails if the certificate is too large for `check` to take on.
    pub fn checkable(&self) -> Result<()> {
        self.certificate.gluing.admit(&self.task.profile)
    }

    pub fn no_gain(&self) -> Error {
        let Certificate { base, gluing, rate, .. } = &self.certificate;
        Error::negative(format!(
            "no gain at n = {}: the rate {rate} does not exceed {}",
            gluing.n,
            base.rate()
        ))
    }
}

pub fn find(engine: &Engine, base: Base, options: &Options) -> Result<Found> {
    options.validate()?;
    at_most("the glued dimension", base.dimension() * *options.n.start() as u64, limits::GLUED_DIMENSION)?;
    let Ties { tasks, complete } = opening::tasks(&base, options)?;
    let (tasks, shortlists, all_n) = if options.is_one_choice() {
        let only = |task: &Task| {
            Some(Shortlist {
                n: *options.n.start(),
                settings: task.fixed_settings()?.into_iter().map(|one| vec![one]).collect(),
                complete: true,
            })
        };
        let shortlists = tasks.iter().filter_map(only).enumerate().collect();
        (tasks, shortlists, false)
    } else {
        let screen = screen(engine, &base, tasks, options)?;
        let shortlists: Vec<_> =
            screen.leads.iter().map(|lead| (lead.task, lead.problem.shortlist())).collect();
        let all_n = screen.covers_all_n();
        (screen.tasks, shortlists, all_n)
    };
    let widths_proved = shortlists.iter().all(|(_, list)| list.complete);
    let gains = |best: &Counted| best.volume > tasks[0].profile.volume().pow(best.n as u32);
    let (index, best) = winner(engine, &tasks, shortlists)?
        .filter(|(_, best)| gains(best) || options.allows_loss())
        .ok_or_else(|| nothing_found(options))?;
    let (gains, task) = (gains(&best), tasks[index].clone());

    let mut certificate = Certificate::new(base, task.gluing(best.n, &best.settings), best.sizes);
    certificate.note("method", options.method.name());
    if options.method == Method::Paper {
        let others = best.settings.iter().enumerate().filter(|&(user, _)| user != task.glued);
        certificate.note("g", Vec::from_iter(others.map(|(_, setting)| setting[0])));
        certificate.note("all_ties", complete);
    } else {
        certificate.note("scores_tried", tasks.len());
    }
    certificate.note("n_optimal", all_n && widths_proved);
    certificate.note("windows_optimal", widths_proved && options.g.is_none());
    certificate.note("backend", engine.name());
    certificate.note("generator", concat!("cosidon ", env!("CARGO_PKG_VERSION")));
    Ok(Found { certificate, gains, task })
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

fn nothing_found(options: &Options) -> Error {
    let (start, end) = (options.n.start(), options.n.end());
    Error::negative(match options.is_one_n() {
        true if options.allows_loss() => {
            format!("no code at n = {start}: a window, or both halves of the glued user, would hold no word")
        }
        true => format!("no gain at n = {start}"),
        false => {
            format!("no gain for n from {start} to {end}; a weak bias needs a larger n, which --n allows")
        }
    })
}

fn screen<'a>(engine: &'a Engine, base: &Base, tasks: Vec<Task>, options: &Options) -> Result<Screen<'a>> {
    let floor = if options.allows_loss() { f64::NEG_INFINITY } else { 0.0 };
    let mut screen = Screen::new(engine, options.n.clone(), floor);
    let searches_scores = options.method == Method::Weighted && options.score.is_none() && !options.as_given;
    match base {
        Base::Seed(seed) if searches_scores && let Some(parts) = seed.parts() => {
            scores::explore(&mut screen, parts, tasks, options.effort, *options.n.end())?
        }
        _ => screen.add(tasks)?,
    }
    Ok(screen)
}
