//! Scans tasks over n in floating point, and keeps every task and n that might be the best.
//!
//! Tasks are added in batches. `scan` goes through their n with short tails, and `refine` solves what
//! survives again with long ones. What survives that is a *contender*. All tasks share the gain to
//! beat, and every scan ends at its stopping bound. `reach` keeps track of how far the scans went.

mod leader;
mod reach;
mod refine;
mod scan;

use std::ops::RangeInclusive;

use self::reach::Reach;
use self::refine::{Contender, refine};
use self::scan::{Scan, Survivor};
use super::account::Span;
use super::cost::admit_solving;
use super::keeper::Keeper;
use super::task::{Rule, Task, TaskShortlist, stopping_bound};
use crate::engine::{Engine, Event};
use crate::error::Result;

pub use self::reach::PREVIEW_BLOCKS;

/// Symmetric windows widen by one score at a time, so with greater strides they are not few.
const MOST_SYMMETRIC_STRIDE: i64 = 16;

pub struct Screen<'a> {
    pub engine: &'a Engine,
    /// Every task that has been added.
    pub tasks: Vec<Task>,
    /// A gain that some task surely reaches, or the least that is of interest.
    pub to_beat: f64,
    /// Hears of each task and n that raises the gain to beat.
    pub keeper: Option<&'a Keeper>,
    /// In order of task and n.
    contenders: Vec<Contender>,
    reach: Reach,
}

impl<'a> Screen<'a> {
    pub fn new(engine: &'a Engine, range: RangeInclusive<usize>, to_beat: f64) -> Self {
        Self {
            engine,
            tasks: Vec::new(),
            to_beat,
            keeper: None,
            contenders: Vec::new(),
            reach: Reach::new(range),
        }
    }

    /// The n that were asked for.
    pub fn range(&self) -> RangeInclusive<usize> {
        self.reach.asked.clone()
    }

    /// Screens more tasks, and drops the contenders that they outdo.
    pub fn add(&mut self, tasks: Vec<Task>) -> Result<()> {
        self.add_over(tasks, self.range())
    }

    /// Screens tasks over the start of the range. `finish_previews` does the rest, if anything gains.
    pub fn preview(&mut self, tasks: Vec<Task>) -> Result<()> {
        let range = self.reach.of_previews();
        if range == self.range() {
            return self.add(tasks);
        }
        self.add_over(tasks.clone(), range)?;
        self.reach.previewed.extend(tasks);
        Ok(())
    }

    /// With a gain in hand, scans the tasks that were only previewed up to the stopping bound.
    pub fn finish_previews(&mut self) -> Result<()> {
        if self.to_beat <= 0.0 {
            return Ok(());
        }
        let previewed = std::mem::take(&mut self.reach.previewed);
        if stopping_bound(self.to_beat) > *self.reach.of_previews().end() {
            self.add(previewed)?;
        }
        Ok(())
    }

    /// Screens every other user under the contenders' scores, so that the winner is the best for its score.
    pub fn add_other_users(&mut self) -> Result<()> {
        let mut others: Vec<Task> = Vec::new();
        for of_one_task in self.contenders.chunk_by(|a, b| a.task == b.task) {
            let task = &self.tasks[of_one_task[0].task];
            for glued in 0..task.users() {
                let is_the_same = |known: &Task| known.glued == glued && known.score == task.score;
                if !self.tasks.iter().chain(&others).any(is_the_same) {
                    others.push(Task {
                        glued,
                        ..task.clone()
                    });
                }
            }
        }
        self.add(others)
    }

    /// The gain that a task surely reaches with the paper's windows in a range of n, or 0.
    ///
    /// The keeper hears of it, but the task is not added.
    pub fn symmetric_gain(&self, task: &Task, range: RangeInclusive<usize>) -> Result<f64> {
        let mut screen = Screen::new(self.engine, range, 0.0);
        screen.keeper = self.keeper;
        screen.add(vec![task.with_symmetric_windows()])?;
        Ok(screen.to_beat)
    }

    /// The task of the contender that the floats rank first. Among equals it is the earliest.
    pub fn favourite(&self) -> Option<&Task> {
        let gain = |contender: &Contender| contender.optimum.estimated_gain();
        let best_first = |a: &&Contender, b: &&Contender| gain(b).total_cmp(&gain(a));
        let best = self.contenders.iter().min_by(best_first)?;
        Some(&self.tasks[best.task])
    }

    /// The settings to be counted for each contender.
    pub fn shortlists(&self) -> Vec<TaskShortlist> {
        let mut shortlists = Vec::new();
        for Contender { task, optimum } in &self.contenders {
            shortlists.push(TaskShortlist {
                task: *task,
                list: optimum.shortlist(&self.tasks[*task]),
            });
        }
        shortlists
    }

    /// The n that every task has been screened at, and why there were no more.
    pub fn span(&self) -> Span {
        self.reach.span(&self.tasks, self.to_beat)
    }

    fn add_over(&mut self, tasks: Vec<Task>, range: RangeInclusive<usize>) -> Result<()> {
        let Some(first_task) = tasks.first() else {
            return Ok(());
        };
        let at_first_n = tasks.iter().map(|task| (task, *range.start()));
        admit_solving(self.engine, &Vec::from_iter(at_first_n))?;
        if self.to_beat == 0.0 && has_few_symmetric_windows(first_task) {
            // They are nearly as good as free ones, so they give a gain to beat cheaply.
            self.to_beat = self.symmetric_gain(first_task, range.clone())?;
        }
        let first_new = self.tasks.len();
        self.tasks.extend(tasks);
        let survivors = self.scan_from(first_new, range)?;

        let contenders = refine(
            self.engine,
            self.keeper,
            &self.tasks,
            survivors,
            self.to_beat,
        )?;
        self.contenders.extend(contenders);
        for contender in &self.contenders {
            self.to_beat = self.to_beat.max(contender.optimum.least_gain());
        }
        self.contenders
            .retain(|contender| contender.optimum.may_reach(self.to_beat));
        Ok(())
    }

    /// Scans the tasks from number `first` on, in groups as large as suit the engine.
    fn scan_from(&mut self, first: usize, range: RangeInclusive<usize>) -> Result<Vec<Survivor>> {
        self.engine.report(Event::Stage("screening"));
        let mut survivors = Vec::new();
        let mut next = first;
        while next < self.tasks.len() {
            // Until there is a gain to beat, tasks go alone, since the first gain prunes all the others.
            let size = if self.to_beat > 0.0 {
                self.engine.batch()
            } else {
                1
            };
            let group = next..self.tasks.len().min(next + size);
            next = group.end;
            let share_of_stage = group.len() as f64 / (self.tasks.len() - first) as f64;

            let mut scan = Scan::new(self.engine, self.keeper, &self.tasks, group, self.to_beat);
            let allowed = self.reach.within_limits(scan.tasks(), &range)?;
            scan::run(&mut scan, allowed, share_of_stage)?;
            self.to_beat = scan.to_beat;
            survivors.extend(scan.survivors);
            survivors.retain(|survivor| survivor.most_gain >= self.to_beat);
        }
        Ok(survivors)
    }
}

/// Whether a task with free windows could use the paper's, and has far fewer of those.
fn has_few_symmetric_windows(task: &Task) -> bool {
    let mut strides = task.distributions().map(|user| user.stride);
    task.rule == Rule::Free
        && task.is_linear()
        && strides.all(|stride| stride <= MOST_SYMMETRIC_STRIDE)
}
