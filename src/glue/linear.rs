//! The paper's method and the weighted one, whose scores are linear: which tasks they screen, and
//! in what order.

use std::collections::HashSet;

use super::account::{Choices, Coverage, Span, SpanEnd, Windows};
use super::cost::{LONG_SCAN, admit_scan, scan_work};
use super::found::Found;
use super::keeper::Keeper;
use super::options::{Method, Options};
use super::scores::{FirstTasks, first_gain, weighted};
use super::screen::{PREVIEW_BLOCKS, Screen};
use super::survey::{NoGainRemarks, Survey};
use super::task::{Shortlist, Task, TaskShortlist};
use crate::certificate::Base;
use crate::engine::Engine;
use crate::error::{Advice, Result};

/// Operations spent on giving the keeper a first leader, before any search for scores.
const GLIMPSE_WORK: f64 = 2e7;

/// The best gluing under valid options. `other_method` is advised if the search finds no gain.
pub fn find(
    engine: &Engine,
    base: Base,
    options: &Options,
    keeper: Option<&Keeper>,
    other_method: Option<Advice>,
) -> Result<Found> {
    let first_tasks = FirstTasks::new(engine, &base, options)?;
    let remarks = NoGainRemarks {
        lack_of_bias: first_tasks.lack_of_bias,
        other_method,
    };
    let survey = if options.is_one_choice() {
        without_screening(first_tasks, options)
    } else {
        by_screening(engine, &base, first_tasks, options, keeper)?
    };
    if let Some(keeper) = keeper {
        keeper.pause();
    }
    survey.conclude(engine, base, options, remarks)
}

/// With n and g given, each task has one setting for each user.
fn without_screening(first_tasks: FirstTasks, options: &Options) -> Survey {
    let n = *options.n.start();
    let mut shortlists = Vec::new();
    for (index, task) in first_tasks.tasks.iter().enumerate() {
        let settings = task.fixed_settings().unwrap_or_default();
        shortlists.push(TaskShortlist {
            task: index,
            list: Shortlist::of_one(n, settings),
        });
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

fn by_screening(
    engine: &Engine,
    base: &Base,
    first_tasks: FirstTasks,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Survey> {
    let to_beat = if options.allows_loss() {
        f64::NEG_INFINITY
    } else {
        0.0
    };
    let mut screen = Screen::new(engine, options.n.clone(), to_beat);
    screen.keeper = keeper;
    let choices = first_tasks.choices;
    add_all_tasks(&mut screen, base, first_tasks, options)?;

    let shortlists = screen.shortlists();
    let windows = if shortlists.iter().any(|one| !one.list.complete) {
        Windows::TooClose
    } else if options.g.is_some() {
        Windows::Given
    } else {
        Windows::All
    };
    let coverage = Coverage {
        method: options.method,
        choices: with_counts(choices, &screen.tasks),
        span: screen.span(),
        windows,
    };
    Ok(Survey {
        tasks: screen.tasks,
        shortlists,
        coverage,
    })
}

/// Fills in how many scores, and how many pairs of a score and a user, were screened.
fn with_counts(choices: Choices, screened: &[Task]) -> Choices {
    let distinct: HashSet<_> = screened.iter().map(|task| &task.score).collect();
    let scores = distinct.len();
    match choices {
        Choices::FixedScore { .. } => Choices::FixedScore { scores },
        Choices::Heuristic { .. } => Choices::Heuristic {
            scores,
            pairs: screened.len(),
        },
        Choices::AsGiven | Choices::Ties { .. } | Choices::PerWord { .. } => choices,
    }
}

/// Screens the first tasks, and all others that the options call for.
fn add_all_tasks(
    screen: &mut Screen,
    base: &Base,
    mut first_tasks: FirstTasks,
    options: &Options,
) -> Result<()> {
    let tasks = std::mem::take(&mut first_tasks.tasks);
    match (first_tasks.choices, base) {
        (Choices::Heuristic { .. }, Base::Seed(seed)) if let Some(parts) = seed.parts() => {
            if let Some(task) = tasks.first() {
                glimpse(screen, task)?;
            }
            weighted::search(screen, parts, tasks, options.effort)?;
        }
        _ => add_or_preview(screen, tasks)?,
    }
    // A user without a bias can still gain at a small n, if its scores are skewed.
    if screen.to_beat <= 0.0 {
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
fn glimpse(screen: &Screen, task: &Task) -> Result<()> {
    if screen.keeper.is_none() {
        return Ok(());
    }
    let (first, mut last) = screen.range().into_inner();
    while last >= first && scan_work(task, last as f64) > GLIMPSE_WORK {
        last /= 2;
    }
    if last >= first {
        screen.symmetric_gain(task, first..=last)?;
    }
    Ok(())
}

/// Screens tasks whose scores are fixed. A long scan with no gain expected in it is only previewed.
fn add_or_preview(screen: &mut Screen, tasks: Vec<Task>) -> Result<()> {
    let first = *screen.range().start();
    let last = *screen.range().end() as f64;
    let work: f64 = tasks.iter().map(|task| scan_work(task, last)).sum();
    if work <= LONG_SCAN {
        return screen.add(tasks);
    }
    let expected = first_gain(&tasks);
    let is_hopeless = expected > last && first <= PREVIEW_BLOCKS;
    let earliest_end = if is_hopeless {
        PREVIEW_BLOCKS as f64
    } else {
        expected
    };
    for task in &tasks {
        admit_scan(task, first, earliest_end.min(last))?;
    }
    if is_hopeless {
        screen.preview(tasks)
    } else {
        screen.add(tasks)
    }
}
