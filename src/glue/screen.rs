//! Scans tasks over n in floating point, and keeps every (task, n) that might be the best.
//!
//! Gluing gains at most ln 2, so with a gain of γ in hand no n above ln 2 / γ can win. The scan
//! therefore ends by itself, and what it keeps covers all n.

use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::relaxation::Prices;
use super::shortlist::Problem;
use super::task::{Rule, Task, gain, loss_allowed};
use crate::code::Distribution;
use crate::engine::{Engine, Event, Run, Shape};
use crate::error::Result;
use crate::limits;

/// Powers that one run computes.
const RUN: usize = 32;

/// A task and an n that the floats could not rule out.
pub struct Lead {
    pub task: usize,
    pub problem: Problem,
}

pub struct Screen<'a> {
    engine: &'a Engine,
    range: RangeInclusive<usize>,
    pub tasks: Vec<Task>,
    /// A gain that some task surely reaches, or the least that is of interest.
    pub floor: f64,
    /// In order of task and n, each solved in double precision.
    pub leads: Vec<Lead>,
    /// The least n that some scan had to leave out, because of the range or of a limit.
    unseen: usize,
}

/// The distinct polynomials of a task as shapes, and the powers that they have reached.
pub struct Powers {
    steps: Vec<Shape>,
    powers: Vec<Shape>,
    /// For each user, which of them is its own.
    owners: Vec<usize>,
    n: usize,
    prices: Prices,
}

impl Powers {
    pub fn new(task: &Task, floor: f64) -> Self {
        let mut polys = Vec::new();
        let mut owner = |counts| {
            polys
                .iter()
                .position(|&known| known == counts)
                .unwrap_or_else(|| {
                    polys.push(counts);
                    polys.len() - 1
                })
        };
        let owners: Vec<usize> = task
            .profile
            .users
            .iter()
            .map(|user| owner(&user.counts[..]))
            .collect();
        let steps: Vec<Shape> = polys.iter().map(|poly| Shape::new(poly, floor)).collect();
        Self {
            powers: vec![Shape::one(floor); steps.len()],
            steps,
            prices: Prices::new(owners.len()),
            owners,
            n: 0,
        }
    }

    /// Moves on to a later n on the CPU.
    fn jump(&mut self, engine: &Engine, n: usize) {
        let (cpu, gap) = (&engine.cpu, n - self.n);
        self.powers
            .par_iter_mut()
            .zip(&self.steps)
            .for_each(|(power, step)| *power = cpu.times(power, &cpu.power(step, gap)));
        self.n = n;
    }

    /// Solves the task at a later n, unless it cannot reach the gain `floor` there.
    pub fn solve_at(
        &mut self,
        engine: &Engine,
        task: &Task,
        n: usize,
        floor: f64,
    ) -> Option<Problem> {
        self.jump(engine, n);
        let shapes: Vec<&Shape> = self
            .owners
            .iter()
            .map(|&owner| &self.powers[owner])
            .collect();
        Problem::solve(task, n, &shapes, loss_allowed(floor, n), &mut self.prices)
    }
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
            .filter(|task| task.rule == Rule::Free && self.floor == 0.0)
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

    /// Scans some tasks side by side, and notes (task, n, most gain) for what might win.
    fn scan(
        &mut self,
        group: std::ops::Range<usize>,
        share: f64,
        rough: &mut Vec<(usize, usize, f64)>,
    ) -> Result<()> {
        let (engine, start, tasks) = (self.engine, *self.range.start(), &self.tasks[group.clone()]);
        let degree = tasks
            .iter()
            .flat_map(|task| &task.profile.users)
            .map(|user| user.degree())
            .max()
            .unwrap_or(0);
        Engine::admit(degree, start)?;
        let end = (*self.range.end())
            .min(limits::DEGREE as usize / degree.max(1))
            .min((limits::GLUED_DIMENSION / tasks[0].profile.dimension) as usize);
        self.unseen = self.unseen.min(end + 1);
        if start == end {
            rough.extend(group.map(|task| (task, start, f64::INFINITY)));
            return Ok(());
        }
        let mut states: Vec<Powers> = tasks
            .iter()
            .map(|task| Powers::new(task, Shape::COARSE))
            .collect();
        states
            .iter_mut()
            .for_each(|state| state.jump(engine, start - 1));
        let (mut done, mut reported) = (start - 1, 0.0);
        while done < end.min(self.horizon()) {
            let count = RUN.min(end.min(self.horizon()) - done);
            let runs: Vec<Run> = states
                .iter()
                .flat_map(|state| state.powers.iter().zip(&state.steps))
                .map(|(from, step)| Run { from, step, count })
                .collect();
            engine.require_memory(
                runs.iter()
                    .map(|run| {
                        16.0 * (count * (run.from.mass.len() + count * run.step.mass.len() / 2))
                            as f64
                    })
                    .sum(),
            )?;
            let mut results = engine.advance(&runs)?.into_iter();
            let results: Vec<Vec<_>> = states
                .iter()
                .map(|state| results.by_ref().take(state.steps.len()).collect())
                .collect();
            let found = states
                .par_iter_mut()
                .zip(results)
                .zip(group.clone())
                .flat_map_iter(|((state, results), index)| {
                    let (mut floor, mut found) = (self.floor, Vec::new());
                    // While the gain is still rising, the last n prunes those before it.
                    for row in (0..count).rev() {
                        let shapes: Vec<&Shape> = state
                            .owners
                            .iter()
                            .map(|&owner| &results[owner].rows[row])
                            .collect();
                        let n = done + row + 1;
                        if let Some(problem) = Problem::solve(
                            &self.tasks[index],
                            n,
                            &shapes,
                            loss_allowed(floor, n),
                            &mut state.prices,
                        ) {
                            floor = floor.max(least_gain(&problem));
                            found.push((
                                index,
                                n,
                                gain(problem.loss[0] - 16.0 * f64::EPSILON, n),
                                floor,
                            ));
                        }
                    }
                    state.powers = results.into_iter().map(|result| result.last).collect();
                    found
                });
            for (task, n, most, floor) in found.collect::<Vec<_>>() {
                self.floor = self.floor.max(floor);
                rough.push((task, n, most));
            }
            done += count;
            let progress = (done as f64 / end.min(self.horizon()).max(done) as f64)
                .powf(1.5)
                .max(reported);
            (engine.observer)(Event::Advanced((progress - reported) * share));
            reported = progress;
        }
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

/// A gain that the problem surely reaches.
fn least_gain(problem: &Problem) -> f64 {
    gain(problem.loss[1] + 8.0 * f64::EPSILON, problem.n)
}
