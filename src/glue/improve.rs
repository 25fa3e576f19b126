//! From a seed or a certificate, and options, to the best certificate.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::decide::{Counted, decide};
use super::scores;
use super::screen::Screen;
use super::shortlist::Shortlist;
use super::step1::{self, Ties};
use super::task::{Rule, Task};
use crate::certificate::{Base, Certificate, rate};
use crate::code::Seed;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// How the score, the windows and the thresholds are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Hamming weight after the best negations, and windows symmetric about the means.
    Paper,
    /// Any integer score, any windows and any thresholds. It is never worse than `Paper`.
    #[default]
    Weighted,
}

/// What to search. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The weighted method by default.
    pub method: Method,
    /// Glue the first user, and negate no coordinate.
    pub as_given: bool,
    /// The numbers of blocks to try. The scan stops early once no larger n can win.
    pub n: RangeInclusive<usize>,
    /// For the paper's method, the half-width of the window of each user that is not glued.
    pub g: Option<Vec<u32>>,
    /// For the weighted method, the only score to try.
    pub score: Option<Vec<i64>>,
    /// Scales the work spent on looking for scores. It is 1 by default.
    pub effort: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::default(), as_given: false, n: 1..=20_000, g: None, score: None, effort: 1.0 }
    }
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Paper { "paper" } else { "weighted" }
    }
}

impl Options {
    /// Refuses options that are wrong whatever the seed.
    pub(crate) fn validate(&self) -> Result<()> {
        let fault = match self.method {
            _ if *self.n.start() == 0 => "n must be at least 1",
            _ if self.n.is_empty() => "the range of n is empty",
            _ if !(self.effort > 0.0 && self.effort <= 1000.0) => {
                "the effort must be above 0 and at most 1000"
            }
            Method::Weighted if self.g.is_some() => "g belongs to the paper's method",
            Method::Paper if self.score.is_some() => "a score belongs to the weighted method",
            _ => return at_most("n", *self.n.end(), limits::BLOCKS),
        };
        Err(Error::input(fault))
    }

    fn is_one_n(&self) -> bool {
        self.n.start() == self.n.end()
    }

    /// Whether nothing is left to search but the ties of Step 1.
    pub(crate) fn is_one_choice(&self) -> bool {
        self.is_one_n() && self.g.is_some()
    }
}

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
    let Ties { tasks, complete } = first_tasks(&base, options)?;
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
    let mut best: Option<(usize, Counted)> = None;
    let mut shortlists = shortlists.into_iter().peekable();
    while let Some(&(index, _)) = shortlists.peek() {
        let lists: Vec<Shortlist> =
            std::iter::from_fn(|| shortlists.next_if(|next| next.0 == index)).map(|(_, list)| list).collect();
        for new in decide(engine, &tasks[index], &lists)?.into_iter().flatten() {
            let beats = |old: &Counted| {
                rate::compare((&new.volume, new.n as u64), (&old.volume, old.n as u64))
                    .then((old.n, old.width).cmp(&(new.n, new.width)))
            };
            if best.as_ref().is_none_or(|(_, old)| beats(old) == Ordering::Greater) {
                best = Some((index, new));
            }
        }
    }
    let gains = |best: &Counted| best.volume > tasks[0].profile.volume().pow(best.n as u32);
    let (index, best) =
        best.filter(|(_, best)| gains(best) || allows_loss(options)).ok_or_else(|| nothing_found(options))?;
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

fn allows_loss(options: &Options) -> bool {
    options.method == Method::Paper && options.is_one_n()
}

fn nothing_found(options: &Options) -> Error {
    let (start, end) = (options.n.start(), options.n.end());
    Error::negative(match options.is_one_n() {
        true if allows_loss(options) => {
            format!("no code at n = {start}: a window, or both halves of the glued user, would hold no word")
        }
        true => format!("no gain at n = {start}"),
        false => {
            format!("no gain for n from {start} to {end}; a weak bias needs a larger n, which --n allows")
        }
    })
}

fn screen<'a>(engine: &'a Engine, base: &Base, tasks: Vec<Task>, options: &Options) -> Result<Screen<'a>> {
    let floor = if allows_loss(options) { f64::NEG_INFINITY } else { 0.0 };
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

/// Checks the base, and lists the tasks that the options call for before any search for scores.
fn first_tasks(base: &Base, options: &Options) -> Result<Ties> {
    let parts = match base {
        Base::Seed(seed) => seed.refuse_collision().map(|()| seed.parts())?,
        Base::Parent(parent) => {
            at_most("the depth of nesting", parent.depth() + 1, limits::NESTING).map(|()| None)?
        }
    };
    let length = parts.map_or(1, |_| base.dimension() as usize);
    let score = options.score.clone().unwrap_or(vec![1; length]);
    if score.len() != length || (parts.is_none() && score[0].unsigned_abs() != 1) {
        return Err(Error::input(match parts {
            Some(_) => format!("the score has {} entries, and the seed's dimension is {length}", score.len()),
            None => "for a certificate or for distributions, the score must be 1 or -1".into(),
        }));
    }
    let profile = base.scored(&score)?;
    let users = profile.users.len();
    let rule = match (&options.g, options.method) {
        (Some(g), _) if g.len() + 1 != users => {
            return Err(Error::input(format!(
                "g has {} entries, and needs one for each of the {} users that are not glued",
                g.len(),
                users - 1
            )));
        }
        (Some(g), _) => Rule::Fixed(g.iter().map(|&g| g.into()).collect()),
        (None, Method::Paper) => Rule::Symmetric,
        (None, Method::Weighted) => Rule::Free,
    };
    let signed = |sign: i64, users: usize| {
        let task = |glued| Task {
            score: score.iter().map(|entry| entry * sign).collect(),
            profile: profile.signed(sign),
            glued,
            rule: rule.clone(),
        };
        Vec::from_iter(
            (0..users)
                .map(task)
                .filter(|task| task.is_biased() || (options.as_given && allows_loss(options))),
        )
    };
    let all = |tasks| Ties { tasks, complete: true };
    let (ties, why) = match parts {
        _ if options.as_given => (
            all(signed(1, 1)),
            "as given, user 1 does not score less on average than its complement; leave out --as-given",
        ),
        _ if options.score.is_some() => {
            let tasks =
                Some(signed(1, users)).filter(|tasks| !tasks.is_empty()).unwrap_or_else(|| signed(-1, users));
            (
                all(tasks),
                "under this score every user is balanced: it scores the same on average as its complement",
            )
        }
        Some(parts) => (
            step1::of_codewords(parts, &rule),
            "the seed is balanced: in every coordinate, half of each user's words are 1. Under any score a user and its complement then have the same mean, and gluing lives on the gap between them",
        ),
        None => {
            let mut ties = step1::of_profile(&profile, &rule);
            if options.method == Method::Weighted {
                let first: Vec<usize> = ties.tasks.iter().map(|task| task.glued).collect();
                ties.tasks.extend(
                    [1, -1]
                        .into_iter()
                        .flat_map(|sign| signed(sign, users))
                        .filter(|task| !first.contains(&task.glued)),
                );
            }
            (
                ties,
                "the code is balanced: every user has the same mean as its complement, and gluing lives on the gap between them",
            )
        }
    };
    if ties.tasks.is_empty() { Err(Error::negative(format!("no gain: {why}"))) } else { Ok(ties) }
}
