//! The weighted method's search for a score and a glued user.
//!
//! It is a heuristic, but a deterministic one: its allowances count operations, never seconds. At
//! effort 1 they add up to about a second on the paper's seeds.

use std::collections::HashSet;
use std::f64::consts::LN_2;

use super::candidate::{ScoreCandidate, in_order};
use super::moments::SeedMoments;
use super::{enumeration, few_blocks, rounding};
use crate::code::Code;
use crate::engine::Event;
use crate::error::Result;
use crate::glue::cost::scan_work;
use crate::glue::screen::Screen;
use crate::glue::task::{Rule, Task, TaskKey, stopping_bound};

/// Above this dimension only the ties of Step 1 are tried, since a real score takes d³ operations.
const MOST_DIMENSION: usize = 256;

/// Each of the searches before a long one has this many times the effort of the one before.
const EFFORT_STEP: f64 = 10.0;
/// The long one has at least this many times the effort of the last, so they add little to its time.
const LEAST_LAST_STEP: f64 = 4.0;

/// Operations spent on screening at effort 1.
const SCREENING_WORK: f64 = 1.2e8;
/// The share of them for the first candidates.
const FIRST_SHARE: f64 = 0.7;
/// The share for each round of the favourite's neighbours. Two rounds use up the rest.
const NEIGHBOURS_SHARE: f64 = 0.15;
/// The most such rounds, even if each still finds a new favourite.
const MOST_ROUNDS: usize = 6;
/// Above this dimension, the 2d² scores that differ in two entries are too many to be neighbours.
const MOST_DIMENSION_FOR_PAIRS: usize = 32;
/// Operations that making a task takes, for each coordinate and part.
const TASK_WORK: f64 = 200.0;
/// A scan is costed up to this multiple of the expected stopping bound, since the gain may be less.
const BOUND_MARGIN: f64 = 1.3;
/// The share of a gain from `few_blocks` that is sure, whatever the rounding.
const SURE_SHARE: f64 = 1.0 - 1e-6;

/// Screens promising scores, and then the neighbours of the best one for as long as that helps.
///
/// The `ties` of Step 1 are always among them, so that the paper's method is never better.
pub fn search(screen: &mut Screen, parts: &[Code], ties: Vec<Task>, effort: f64) -> Result<()> {
    let dimension: usize = parts.iter().map(|part| part.dimension).sum();
    if dimension > MOST_DIMENSION {
        return screen.add(ties);
    }
    let bytes = enumeration::bytes(dimension, parts[0].users.len(), effort);
    screen.engine.require_memory(bytes)?;
    // A long search starts with shorter ones, so that it soon has a good result to show.
    let mut lesser_effort = 1.0;
    while lesser_effort <= effort / LEAST_LAST_STEP {
        search_once(screen, parts, ties.clone(), lesser_effort)?;
        lesser_effort *= EFFORT_STEP;
    }
    search_once(screen, parts, ties, effort)
}

fn search_once(screen: &mut Screen, parts: &[Code], ties: Vec<Task>, effort: f64) -> Result<()> {
    let engine = screen.engine;
    engine.report(Event::Stage("trying small scores"));
    if let Some(best) = few_blocks::best(parts, screen.range(), effort, &engine.stop) {
        screen.to_beat = screen.to_beat.max(best.gain * SURE_SHARE);
        let task = Task::of_parts(parts, best.score, best.glued, Rule::Free);
        screen.add(vec![task])?;
    }
    if ties.is_empty() {
        // The seed is balanced, so no gain would be expected of any score.
        return engine.stop.check();
    }

    engine.report(Event::Stage("ranking scores"));
    let moments = SeedMoments::new(parts);
    let mut candidates = enumeration::candidates(&moments, effort, &engine.stop);
    candidates.extend(rounding::candidates(&moments, effort, &engine.stop));
    let mut picker = TaskPicker {
        parts,
        seen: HashSet::new(),
    };
    let allowance = SCREENING_WORK * effort;
    let mut tasks = picker.pick(screen, candidates, allowance * FIRST_SHARE);
    // They come last, when the gain to beat is high and their scans are short.
    tasks.extend(ties.into_iter().filter(|tie| picker.is_new(tie)));
    screen.add(tasks)?;

    let mut visited = Vec::new();
    while let Some(best) = screen.favourite() {
        if visited.len() == MOST_ROUNDS || visited.contains(&best.score) {
            break;
        }
        visited.push(best.score.clone());
        let centre = ScoreCandidate::new(&moments, best.glued, best.score.clone());
        let in_pairs = moments.dimension <= MOST_DIMENSION_FOR_PAIRS;
        let neighbours = centre.neighbours(&moments, in_pairs);
        let tasks = picker.pick(screen, neighbours, allowance * NEIGHBOURS_SHARE);
        screen.add(tasks)?;
    }
    engine.stop.check()
}

/// Turns candidates into tasks, and never gives two that must gain the same.
struct TaskPicker<'a> {
    parts: &'a [Code],
    seen: HashSet<TaskKey>,
}

impl TaskPicker<'_> {
    /// The tasks of the best candidates, until screening them would use up an allowance.
    fn pick(
        &mut self,
        screen: &Screen,
        candidates: Vec<ScoreCandidate>,
        mut allowance: f64,
    ) -> Vec<Task> {
        let candidates = in_order(candidates);
        let Some(best) = candidates.first() else {
            return Vec::new();
        };
        let sure_end = stopping_bound(screen.to_beat).min(*screen.range().end());
        let expected_end = BOUND_MARGIN * (LN_2 / best.expected_gain);
        let last_n = expected_end.min(sure_end as f64);
        let work_a_task = TASK_WORK * (best.score.len() * self.parts.len()) as f64;

        let mut tasks = Vec::new();
        for candidate in candidates {
            let task = Task::of_parts(self.parts, candidate.score, candidate.glued, Rule::Free);
            allowance -= work_a_task;
            if task.is_biased() && self.is_new(&task) {
                allowance -= scan_work(&task, last_n);
                tasks.push(task);
            }
            if allowance < 0.0 {
                break;
            }
        }
        tasks
    }

    fn is_new(&mut self, task: &Task) -> bool {
        self.seen.insert(task.key())
    }
}
