//! Screens all that the options call for, and gives an account of it.

use std::collections::HashSet;

use super::account::{Choices, Coverage, Span, SpanEnd, Windows};
use super::cost::{self, admit_scan};
use super::keeper::Keeper;
use super::options::{Method, Options};
use super::scores::first_tasks::FirstTasks;
use super::scores::normal::Normal;
use super::scores::weighted;
use super::screen::{PREVIEW_BLOCKS, Screen};
use super::task::Shortlist;
use super::task::{Rule, Task};
use crate::certificate::Base;
use crate::engine::Engine;
use crate::error::Result;

/// Operations from which a scan is long: a few seconds' worth.
pub const LONG_SCAN: f64 = 5e8;
/// Operations spent on giving the keeper a first lead, before any search for scores.
const GLIMPSE: f64 = 2e7;

/// What is left to be counted exactly.
pub struct Survey {
    pub tasks: Vec<Task>,
    /// Each with the index of its task.
    pub shortlists: Vec<(usize, Shortlist)>,
    pub coverage: Coverage,
}

pub fn survey(
    engine: &Engine,
    base: &Base,
    first_tasks: FirstTasks,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Survey> {
    if options.is_one_choice() {
        return Ok(one_choice(first_tasks, options));
    }
    let floor = if options.allows_loss() {
        f64::NEG_INFINITY
    } else {
        0.0
    };
    let mut screen = Screen::new(engine, options.n.clone(), floor);
    screen.keeper = keeper;
    let mut choices = first_tasks.choices;
    fill(&mut screen, base, first_tasks, options)?;

    let distinct: HashSet<_> = screen.tasks.iter().map(|task| &task.score).collect();
    match &mut choices {
        Choices::FixedScore { scores } => *scores = distinct.len(),
        Choices::Heuristic { scores, pairs } => {
            *scores = distinct.len();
            *pairs = screen.tasks.len();
        }
        Choices::AsGiven | Choices::Ties { .. } | Choices::PerWord { .. } => {}
    }
    let shortlists = screen.shortlists();
    let windows = if !shortlists.iter().all(|(_, list)| list.complete) {
        Windows::TooClose
    } else if options.g.is_some() {
        Windows::Given
    } else {
        Windows::All
    };
    let coverage = Coverage {
        method: options.method,
        choices,
        span: screen.span(),
        windows,
    };
    Ok(Survey {
        tasks: screen.tasks,
        shortlists,
        coverage,
    })
}

/// With n and g given, each task has one setting and nothing is screened.
fn one_choice(first_tasks: FirstTasks, options: &Options) -> Survey {
    let n = *options.n.start();
    let mut shortlists = Vec::new();
    for (index, task) in first_tasks.tasks.iter().enumerate() {
        let settings = task.fixed_settings().unwrap_or_default();
        let list = Shortlist {
            n,
            settings: settings.into_iter().map(|only| vec![only]).collect(),
            complete: true,
        };
        shortlists.push((index, list));
    }
    let coverage = Coverage {
        method: options.method,
        choices: first_tasks.choices,
        span: Span {
            first: n,
            last: n,
            end: SpanEnd::Range { bound: None },
        },
        windows: Windows::Given,
    };
    Survey {
        tasks: first_tasks.tasks,
        shortlists,
        coverage,
    }
}

fn fill(
    screen: &mut Screen,
    base: &Base,
    mut first_tasks: FirstTasks,
    options: &Options,
) -> Result<()> {
    let tasks = std::mem::take(&mut first_tasks.tasks);
    match (first_tasks.choices, base) {
        (Choices::Heuristic { .. }, Base::Seed(seed)) if let Some(parts) = seed.parts() => {
            glimpse(screen, tasks.first())?;
            weighted::explore(screen, parts, tasks, options)?;
        }
        _ => add_fixed(screen, tasks)?,
    }
    // A user without a bias can still gain at a small n, if its scores are skewed.
    if screen.floor <= 0.0 {
        screen.preview(first_tasks.unbiased_tasks())?;
    } else if options.score.is_some() {
        screen.add(first_tasks.unbiased_tasks())?;
    }
    if options.method != Method::Paper && !options.as_given {
        screen.add_other_users()?;
    }
    screen.finish_previews()
}

/// Scans a task briefly, for the keeper alone.
fn glimpse(screen: &Screen, task: Option<&Task>) -> Result<()> {
    let (Some(task), Some(_)) = (task, screen.keeper) else {
        return Ok(());
    };
    let (first, mut last) = (*screen.range.start(), *screen.range.end());
    while last >= first && cost::work(task, last as f64) > GLIMPSE {
        last /= 2;
    }
    if last < first {
        return Ok(());
    }
    let mut brief = Screen::new(screen.engine, first..=last, 0.0);
    brief.keeper = screen.keeper;
    brief.add(vec![Task {
        rule: Rule::Symmetric,
        ..task.clone()
    }])
}

/// The least n at which the normal approximation expects one of the tasks to gain.
pub fn first_gain(tasks: &[Task]) -> f64 {
    tasks
        .iter()
        .filter_map(Normal::of)
        .map(|normal| normal.first_gain())
        .fold(f64::INFINITY, f64::min)
}

/// Screens tasks whose scores are fixed. A long scan with no gain expected in it is only probed.
fn add_fixed(screen: &mut Screen, tasks: Vec<Task>) -> Result<()> {
    let (first, end) = (*screen.range.start(), *screen.range.end() as f64);
    let work: f64 = tasks.iter().map(|task| cost::work(task, end)).sum();
    if work <= LONG_SCAN {
        return screen.add(tasks);
    }
    let expected = first_gain(&tasks);
    let is_hopeless = expected > end && first <= PREVIEW_BLOCKS;
    let last = if is_hopeless {
        PREVIEW_BLOCKS as f64
    } else {
        expected
    };
    for task in &tasks {
        admit_scan(task, first, last.min(end))?;
    }
    if is_hopeless {
        screen.preview(tasks)
    } else {
        screen.add(tasks)
    }
}
