//! From a seed or a certificate, and options, to the best certificate.

use std::collections::{BTreeMap, HashSet};

use super::decide::{Counted, decide};
use super::normal::Normal;
use super::options::{Method, Options};
use super::screen::{self, Screen};
use super::shortlist::Shortlist;
use super::step1::Ties;
use super::task::Task;
use super::{opening, scores};
use crate::certificate::{Base, Blocks, Certificate};
use crate::code::Seed;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// Operations from which a scan is long: a few seconds' worth.
const LONG_SCAN: f64 = 5e8;
/// A hopeless scan still goes this far, since the approximation is poor for few blocks.
const PROBED_BLOCKS: usize = 100;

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
        if self.gains {
            Ok(self.certificate)
        } else {
            Err(self.no_gain())
        }
    }

    /// Fails if the certificate is too large for `check` to take on.
    pub fn checkable(&self) -> Result<()> {
        let blocks = Blocks::linear(self.task.profile.clone(), self.task.glued);
        self.certificate.gluing.admit(&blocks)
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
    options.validate()?;
    at_most(
        "the glued dimension",
        base.dimension() * *options.n.start() as u64,
        limits::GLUED_DIMENSION,
    )?;
    let Ties { tasks, complete } = opening::tasks(&base, options, &engine.watch())?;
    let (tasks, shortlists, all_n) = if options.is_one_choice() {
        let only = |task: &Task| {
            Some(Shortlist {
                n: *options.n.start(),
                settings: task
                    .fixed_settings()?
                    .into_iter()
                    .map(|one| vec![one])
                    .collect(),
                complete: true,
            })
        };
        let shortlists = tasks.iter().filter_map(only).enumerate().collect();
        (tasks, shortlists, false)
    } else {
        let screen = screen(engine, &base, tasks, options)?;
        let shortlists: Vec<_> = screen
            .leads
            .iter()
            .map(|lead| (lead.task, lead.problem.shortlist(&screen.tasks[lead.task])))
            .collect();
        let all_n = screen.covers_all_n();
        (screen.tasks, shortlists, all_n)
    };
    let widths_proved = shortlists.iter().all(|(_, list)| list.complete);
    let gains = |best: &Counted| best.volume > tasks[0].profile.volume().pow(best.n as u32);
    let (index, best) = winner(engine, &tasks, shortlists)?
        .filter(|(_, best)| gains(best) || options.allows_loss())
        .ok_or_else(|| nothing_found(&tasks, options))?;
    let (gains, task) = (gains(&best), tasks[index].clone());

    let mut certificate = Certificate::new(base, task.gluing(best.n, &best.settings), best.sizes);
    certificate.note("method", options.method.name());
    if options.method == Method::Paper {
        let others = best
            .settings
            .iter()
            .enumerate()
            .filter(|&(user, _)| user != task.glued);
        certificate.note("g", Vec::from_iter(others.map(|(_, setting)| setting[0])));
        certificate.note("all_ties", complete);
    } else {
        certificate.note(
            "scores_tried",
            HashSet::<_>::from_iter(tasks.iter().map(|task| &task.score)).len(),
        );
    }
    certificate.note("n_optimal", all_n && widths_proved);
    certificate.note("windows_optimal", widths_proved && options.g.is_none());
    certificate.note("backend", engine.name());
    certificate.note("generator", concat!("cosidon ", env!("CARGO_PKG_VERSION")));
    Ok(Found {
        certificate,
        gains,
        task,
    })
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

/// The least n at which the normal approximation expects one of the tasks to gain.
fn first_gain(tasks: &[Task]) -> f64 {
    tasks
        .iter()
        .filter_map(Normal::of)
        .map(|normal| normal.first_gain())
        .fold(f64::INFINITY, f64::min)
}

fn nothing_found(tasks: &[Task], options: &Options) -> Error {
    let (start, end, expected) = (options.n.start(), options.n.end(), first_gain(tasks).ceil());
    let advice = match &options.g {
        Some(_) => "; other g may do better".into(),
        None if expected > limits::BLOCKS as f64 => {
            format!(
                "; by a normal approximation none comes within the limit of n = {}",
                limits::BLOCKS
            )
        }
        None if expected > *end as f64 => {
            format!(
                "; by a normal approximation the first comes near n = {expected}, which --n allows"
            )
        }
        None => "; a larger n may gain, which --n allows".into(),
    };
    Error::negative(match options.is_one_n() {
        true if options.allows_loss() => {
            format!(
                "no code at n = {start}: a window, or both halves of the glued user, would hold no word"
            )
        }
        true => format!("no gain at n = {start} with the scores tried{advice}"),
        false => format!("no gain for n from {start} to {end} with the scores tried{advice}"),
    })
}

fn screen<'a>(
    engine: &'a Engine,
    base: &Base,
    tasks: Vec<Task>,
    options: &Options,
) -> Result<Screen<'a>> {
    let floor = if options.allows_loss() {
        f64::NEG_INFINITY
    } else {
        0.0
    };
    let mut screen = Screen::new(engine, options.n.clone(), floor);
    let chooses_user = options.method == Method::Weighted && !options.as_given;
    match base {
        Base::Seed(seed)
            if chooses_user
                && options.score.is_none()
                && let Some(parts) = seed.parts() =>
        {
            scores::explore(&mut screen, parts, tasks, options)?
        }
        _ => {
            refuse_hopeless(engine, &tasks, options)?;
            screen.add(tasks)?
        }
    }
    if chooses_user {
        screen.add_other_users()?;
    }
    Ok(screen)
}

/// Spares a long scan if no gain is expected before its end, and its first n show none.
fn refuse_hopeless(engine: &Engine, tasks: &[Task], options: &Options) -> Result<()> {
    let (first, end) = (*options.n.start()..=PROBED_BLOCKS, *options.n.end());
    let is_hopeless = || {
        first_gain(tasks) > end as f64
            && tasks
                .iter()
                .map(|task| screen::work(task, end as f64))
                .sum::<f64>()
                > LONG_SCAN
    };
    if first.is_empty() || end <= PROBED_BLOCKS || !is_hopeless() {
        return Ok(());
    }
    let mut probe = Screen::new(engine, first.clone(), 0.0);
    probe.add(tasks.into())?;
    if probe.floor > 0.0 {
        Ok(())
    } else {
        Err(nothing_found(
            tasks,
            &Options {
                n: first,
                ..options.clone()
            },
        ))
    }
}
