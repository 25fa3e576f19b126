//! Screens tasks whose high codes may differ in size.
//!
//! A screen measures a task's gain against the larger of the seed and the high seed. So tasks for
//! which that differs are screened apart, and only the exact count compares them.

use crate::engine::Engine;
use crate::error::Result;
use crate::glue::account::{Choices, Coverage, SpanEnd, Windows};
use crate::glue::options::{Method, Options};
use crate::glue::screen::Screen;
use crate::glue::survey::Survey;
use crate::glue::task::{Shortlist, Task, TaskShortlist};

/// There is at least one task. They were chosen from so many `scorings`.
pub fn screen_finalists(
    engine: &Engine,
    mut finalists: Vec<Task>,
    scorings: usize,
    options: &Options,
) -> Result<Survey> {
    finalists.sort_by_cached_key(Task::larger_volume);
    let mut tasks = Vec::new();
    let mut shortlists = Vec::new();
    let mut spans = Vec::new();
    for group in finalists.chunk_by(|a, b| a.larger_volume() == b.larger_volume()) {
        let mut screen = Screen::new(engine, options.n.clone(), 0.0);
        let first = &group[0];
        if first.larger_volume() > first.profile.volume() {
            // The high code gains by itself, and gluing may well add nothing at any n.
            screen.preview(group.to_vec())?;
            screen.finish_previews()?;
            let unglued = Shortlist::high_code_alone(first, *options.n.start());
            shortlists.push(TaskShortlist {
                task: tasks.len(),
                list: unglued,
            });
            tasks.push(first.clone());
        } else {
            screen.add(group.to_vec())?;
        }
        for mut shortlist in screen.shortlists() {
            shortlist.task += tasks.len();
            shortlists.push(shortlist);
        }
        spans.push(screen.span());
        tasks.extend(screen.tasks);
    }

    let windows = if shortlists.iter().all(|one| one.list.complete) {
        Windows::All
    } else {
        Windows::TooClose
    };
    // The account must hold for whichever task wins, so it is the narrowest of any screen.
    let narrowest = spans
        .into_iter()
        .min_by_key(|span| (span.end == SpanEnd::Bound, span.last));
    let coverage = Coverage {
        method: Method::PerWord,
        choices: Choices::PerWord { scorings },
        span: narrowest.expect("there is a task"),
        windows,
    };
    Ok(Survey {
        tasks,
        shortlists,
        coverage,
    })
}
