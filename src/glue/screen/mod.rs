//! Scans tasks over n in floating point, and keeps every (task, n) that might be the best.
//!
//! Gluing gains at most ln 2, so with a gain of γ in hand no n above ln 2 / γ can win. The scan
//! therefore ends by itself, and what it keeps covers all n.

mod scan;

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::engine::{Engine, Event, Shape};
use crate::error::Result;
use crate::glue::account::{Span, SpanEnd};
use crate::glue::cost::admit_solving;
use crate::glue::decide::certify;
use crate::glue::keeper::Keeper;
use crate::glue::task::{Rule, Shortlist, Task, gain, loss_allowed};
use crate::glue::windows::optimum::{Optimum, least_gain};
use crate::glue::windows::powers::Powers;

/// Tasks that are not expected to gain are still scanned this far, since the expectation rests on
/// an approximation that is poor for few blocks.
pub const PREVIEW_BLOCKS: usize = 100;

/// Symmetric windows widen by one score at a time, so on a coarser lattice they are not few.
const MOST_SYMMETRIC_STRIDE: i64 = 16;

/// A task and an n that the floats could not rule out.
pub struct Contender {
    pub task: usize,
    pub problem: Optimum,
}

impl Contender {
    fn may_reach(&self, gain: f64) -> bool {
        self.problem.loss[0] <= loss_allowed(gain, self.problem.n)
    }
}

pub struct Screen<'a> {
    pub(super) engine: &'a Engine,
    pub(super) range: RangeInclusive<usize>,
    pub tasks: Vec<Task>,
    /// A gain that some task surely reaches, or the least that is of interest.
    pub floor: f64,
    /// In order of task and n, each solved in double precision.
    pub contenders: Vec<Contender>,
    /// The least n that some scan had to leave out, because of the range or of a limit.
    pub(super) unseen: usize,
    /// Tasks that have been scanned only over the start of the range.
    probed: Vec<Task>,
    /// Hears of each lead that raises the floor.
    pub keeper: Option<&'a Keeper>,
}

impl<'a> Screen<'a> {
    pub fn new(engine: &'a Engine, range: RangeInclusive<usize>, floor: f64) -> Self {
        Self {
            engine,
            range,
            tasks: Vec::new(),
            floor,
            contenders: Vec::new(),
            unseen: usize::MAX,
            probed: Vec::new(),
            keeper: None,
        }
    }

    /// The greatest n that could still reach the floor.
    pub fn horizon(&self) -> usize {
        if self.floor > 0.0 {
            (LN_2 / self.floor * (1.0 + 1e-12)) as usize
        } else {
            usize::MAX
        }
    }

    /// The n that every task has been screened at, and why there were no more.
    pub fn span(&self) -> Span {
        let (first, asked) = (*self.range.start(), *self.range.end());
        let scanned = asked.min(self.unseen - 1);
        let probed = scanned.min(self.last_probed());
        let (last, end) = if self.probed.iter().any(Task::is_biased) {
            (probed, SpanEnd::Hopeless)
        } else if !self.probed.is_empty() {
            let biased_last = self.tasks.iter().any(Task::is_biased).then_some(scanned);
            (probed, SpanEnd::Unbiased { biased_last })
        } else if self.horizon() <= scanned {
            (self.horizon(), SpanEnd::Bound)
        } else if scanned < asked {
            (scanned, SpanEnd::Limit)
        } else {
            let bound = (self.floor > 0.0).then(|| self.horizon());
            (asked, SpanEnd::Range { bound })
        };
        Span { first, last, end }
    }

    /// The lead that the floats rank first.
    pub fn favourite(&self) -> Option<&Task> {
        let value = |lead: &&Contender| gain(lead.problem.loss[0], lead.problem.n);
        self.contenders
            .iter()
            .rev()
            .max_by(|a, b| value(a).total_cmp(&value(b)))
            .map(|lead| &self.tasks[lead.task])
    }

    /// Screens every other user under the scores that lead, so that the winner is the best for its score.
    pub fn add_other_users(&mut self) -> Result<()> {
        let mut others: Vec<Task> = Vec::new();
        for lead in self
            .contenders
            .chunk_by(|a, b| a.task == b.task)
            .map(|contenders| &self.tasks[contenders[0].task])
        {
            for glued in 0..lead.profile.users.len() {
                if !self
                    .tasks
                    .iter()
                    .chain(&others)
                    .any(|task| task.glued == glued && task.score == lead.score)
                {
                    others.push(Task {
                        glued,
                        ..lead.clone()
                    });
                }
            }
        }
        self.add(others)
    }

    /// Screens tasks over the start of the range. `finish_previews` does the rest, if anything gains.
    pub fn preview(&mut self, tasks: Vec<Task>) -> Result<()> {
        let (range, unseen, last) = (self.range.clone(), self.unseen, self.last_probed());
        if last == *range.end() {
            return self.add(tasks);
        }
        self.range = *range.start()..=last;
        self.add(tasks.clone())?;
        self.range = range;
        if self.unseen > last {
            // No limit ended the scan, and `probed` answers for the rest of the range.
            self.unseen = unseen;
        }
        self.probed.extend(tasks);
        Ok(())
    }

    fn last_probed(&self) -> usize {
        PREVIEW_BLOCKS.clamp(*self.range.start(), *self.range.end())
    }

    /// With a gain in hand, scans the tasks that were only probed up to the stopping bound.
    pub fn finish_previews(&mut self) -> Result<()> {
        if self.floor > 0.0 {
            let probed = std::mem::take(&mut self.probed);
            if self.horizon() > self.last_probed() {
                self.add(probed)?;
            }
        }
        Ok(())
    }

    /// The settings to be counted for each lead, with the index of its task.
    pub fn shortlists(&self) -> Vec<(usize, Shortlist)> {
        let of_lead =
            |lead: &Contender| (lead.task, lead.problem.shortlist(&self.tasks[lead.task]));
        self.contenders.iter().map(of_lead).collect()
    }

    /// Tells the keeper that a task surely reaches a gain at n.
    pub(super) fn offer(&self, task: usize, n: usize, gain: f64) {
        // The gain of any other task may be over a larger seed than the base.
        let task = &self.tasks[task];
        if let Some(keeper) = self.keeper.filter(|_| task.is_linear()) {
            keeper.offer(gain, || {
                let task = task.clone();
                Box::new(move |engine, base| certify(engine, base, &task, n, gain))
            });
        }
    }

    /// Screens more tasks, and drops the contenders that they outdo.
    pub fn add(&mut self, tasks: Vec<Task>) -> Result<()> {
        if tasks.is_empty() {
            return Ok(());
        }
        let at_start = tasks.iter().map(|task| (task, *self.range.start()));
        admit_solving(self.engine, &Vec::from_iter(at_start))?;
        if let Some(task) = tasks
            .first()
            .filter(|task| task.rule == Rule::Free && task.is_linear() && self.floor == 0.0)
            .filter(|task| {
                task.distributions()
                    .all(|user| user.stride <= MOST_SYMMETRIC_STRIDE)
            })
        {
            // Symmetric windows are far fewer and nearly as good, so they set a floor cheaply.
            let mut symmetric = Self::new(self.engine, self.range.clone(), 0.0);
            symmetric.keeper = self.keeper;
            symmetric.add(vec![Task {
                rule: Rule::Symmetric,
                ..task.clone()
            }])?;
            self.floor = symmetric.floor;
        }
        let first = self.tasks.len();
        self.tasks.extend(tasks);
        let (mut next, mut rough) = (first, Vec::new());
        self.engine.report(Event::Stage("screening"));
        while next < self.tasks.len() {
            // The first task goes alone, since the floor that it sets prunes all the others.
            let group = next..self.tasks.len().min(
                next + if self.floor > 0.0 {
                    self.engine.batch()
                } else {
                    1
                },
            );
            next = group.end;
            let share = group.len() as f64 / (self.tasks.len() - first) as f64;
            rough.extend(self.scan(group, share)?);
            rough.retain(|survivor| survivor.most_gain >= self.floor);
        }
        rough.sort_unstable_by_key(|survivor| (survivor.task, survivor.n));
        let mut to_solve = Vec::new();
        for of_task in rough.chunk_by(|a, b| a.task == b.task) {
            let last = &of_task[of_task.len() - 1];
            to_solve.push((&self.tasks[last.task], last.n));
        }
        admit_solving(self.engine, &to_solve)?;
        self.engine.report(Event::Stage("refining"));
        let share = 1.0 / rough.len() as f64;
        let refined: Vec<Contender> = rough
            .par_chunk_by(|a, b| a.task == b.task)
            .flat_map_iter(|rough| self.refine(rough[0].task, rough.iter().map(|one| one.n), share))
            .collect();
        self.engine.stop.check()?;
        self.contenders.extend(refined);
        self.floor = self
            .contenders
            .iter()
            .map(|lead| least_gain(&lead.problem))
            .fold(self.floor, f64::max);
        self.contenders.retain(|lead| lead.may_reach(self.floor));
        Ok(())
    }

    /// Solves a task again in double precision at ascending n, each a `share` of the stage.
    fn refine(
        &self,
        index: usize,
        all_n: impl Iterator<Item = usize>,
        share: f64,
    ) -> Vec<Contender> {
        let task = &self.tasks[index];
        let mut powers = Powers::new(task, Shape::FINE);
        let mut floor = self.floor;
        let mut contenders: Vec<Contender> = Vec::new();
        for n in all_n.take_while(|_| !self.engine.stop.is_requested()) {
            if let Some(problem) = powers.solve_at(self.engine, task, n, floor) {
                floor = floor.max(least_gain(&problem));
                self.offer(index, n, least_gain(&problem));
                contenders.retain(|lead| lead.may_reach(floor));
                contenders.push(Contender {
                    task: index,
                    problem,
                });
            }
            self.engine.report(Event::Advanced(share));
        }
        contenders
    }
}
