//! Scans tasks over n in floating point, and keeps every (task, n) that might be the best.
//!
//! Gluing gains at most ln 2, so with a gain of γ in hand no n above ln 2 / γ can win. The scan
//! therefore ends by itself, and what it keeps covers all n.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::scan::{Powers, least_gain};
use super::shortlist::Problem;
use super::task::{Rule, Task, gain, loss_allowed};
use crate::code::Distribution;
use crate::engine::{Engine, Event, Shape};
use crate::error::Result;

/// A task and an n that the floats could not rule out.
pub struct Lead {
    pub task: usize,
    pub problem: Problem,
}

pub struct Screen<'a> {
    pub(super) engine: &'a Engine,
    pub(super) range: RangeInclusive<usize>,
    pub tasks: Vec<Task>,
    /// A gain that some task surely reaches, or the least that is of interest.
    pub floor: f64,
    /// In order of task and n, each solved in double precision.
    pub leads: Vec<Lead>,
    /// The least n that some scan had to leave out, because of the range or of a limit.
    pub(super) unseen: usize,
}

impl<'a> Screen<'a> {
    pub fn new(engine: &'a Engine, range: RangeInclusive<usize>, floor: f64) -> Self {
        Self {
            engine,
            range,
            tasks: Vec::new(),
            floor,
            leads: Vec::new(),
            unseen: usize::MAX,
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

    /// Whether no n was left out that might have won.
    pub fn covers_all_n(&self) -> bool {
        *self.range.start() == 1 && self.horizon() < self.unseen
    }

    /// The lead that the floats rank first.
    pub fn favourite(&self) -> Option<&Task> {
        let value = |lead: &&Lead| gain(lead.problem.loss[0], lead.problem.n);
        self.leads
            .iter()
            .rev()
            .max_by(|a, b| value(a).total_cmp(&value(b)))
            .map(|lead| &self.tasks[lead.task])
    }

    /// Screens every other user under the scores that lead, so that the winner is the best for its score.
    pub fn add_other_users(&mut self) -> Result<()> {
        let mut others: Vec<Task> = Vec::new();
        for lead in self
            .leads
            .chunk_by(|a, b| a.task == b.task)
            .map(|leads| &self.tasks[leads[0].task])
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

    /// Screens more tasks, and drops the leads that they outdo.
    pub fn add(&mut self, tasks: Vec<Task>) -> Result<()> {
        if let Some(task) = tasks
            .first()
            .filter(|task| task.rule == Rule::Free && task.is_linear() && self.floor == 0.0)
        {
            // Symmetric windows are far fewer and nearly as good, so they set a floor cheaply.
            let mut symmetric = Self::new(self.engine, self.range.clone(), 0.0);
            symmetric.add(vec![Task {
                rule: Rule::Symmetric,
                ..task.clone()
            }])?;
            self.floor = symmetric.floor;
        }
        let first = self.tasks.len();
        self.tasks.extend(tasks);
        let (mut next, mut rough) = (first, Vec::new());
        (self.engine.observer)(Event::Stage("screening"));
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
            self.scan(
                group.clone(),
                group.len() as f64 / (self.tasks.len() - first) as f64,
                &mut rough,
            )?;
            rough.retain(|&(_, _, most)| most >= self.floor);
        }
        rough.sort_unstable_by_key(|&(task, n, _)| (task, n));
        let refine = |rough: &[(usize, usize, f64)]| {
            let (index, task) = (rough[0].0, &self.tasks[rough[0].0]);
            let (mut powers, mut floor) = (Powers::new(task, Shape::FINE), self.floor);
            let solve = |&(_, n, _): &_| {
                powers
                    .solve_at(self.engine, task, n, floor)
                    .inspect(|problem| floor = floor.max(least_gain(problem)))
            };
            Vec::from_iter(rough.iter().filter_map(solve).map(|problem| Lead {
                task: index,
                problem,
            }))
        };
        let refined: Vec<Lead> = rough
            .par_chunk_by(|a, b| a.0 == b.0)
            .flat_map_iter(refine)
            .collect();
        self.leads.extend(refined);
        self.floor = self
            .leads
            .iter()
            .map(|lead| least_gain(&lead.problem))
            .fold(self.floor, f64::max);
        self.leads
            .retain(|lead| lead.problem.loss[0] <= loss_allowed(self.floor, lead.problem.n));
        Ok(())
    }
}

/// The operations that screening a task up to `horizon` takes, roughly.
pub fn work(task: &Task, horizon: f64) -> f64 {
    let of_user = |user: &Distribution| {
        let deviation = Shape::new(&user.counts, Shape::COARSE).moments().1.sqrt();
        let width = (11.0 * deviation * horizon.sqrt()).min(horizon * user.degree() as f64 / 2.0);
        horizon * (60.0 + width * (1.0 + user.degree() as f64 / 60.0))
    };
    3e3 + task.profile.users.iter().map(of_user).sum::<f64>()
}
