//! The tasks of one scan, and what it has found so far.

use std::ops::Range;

use crate::engine::Engine;
use crate::glue::keeper::Keeper;
use crate::glue::screen::leader::announce;
use crate::glue::task::Task;
use crate::glue::windows::Optimum;

/// A task and an n that the scan could not rule out, with bounds on the best gain there.
pub struct Survivor {
    /// The index of the task in its screen.
    pub task: usize,
    pub n: usize,
    pub least_gain: f64,
    pub most_gain: f64,
}

/// A group of a screen's tasks, which are scanned side by side. Each is a *member* of the group.
pub struct Scan<'a> {
    pub engine: &'a Engine,
    /// The screen's gain to beat, raised by what the survivors surely gain.
    pub to_beat: f64,
    pub survivors: Vec<Survivor>,
    keeper: Option<&'a Keeper>,
    all_tasks: &'a [Task],
    group: Range<usize>,
}

impl<'a> Scan<'a> {
    pub fn new(
        engine: &'a Engine,
        keeper: Option<&'a Keeper>,
        all_tasks: &'a [Task],
        group: Range<usize>,
        to_beat: f64,
    ) -> Self {
        Self {
            engine,
            to_beat,
            survivors: Vec::new(),
            keeper,
            all_tasks,
            group,
        }
    }

    /// The members of the group.
    pub fn tasks(&self) -> &'a [Task] {
        &self.all_tasks[self.group.clone()]
    }

    /// What is remembered of a member's optimum at one n.
    pub fn survivor(&self, member: usize, optimum: &Optimum) -> Survivor {
        Survivor {
            task: self.group.start + member,
            n: optimum.n,
            least_gain: optimum.least_gain(),
            most_gain: optimum.most_gain(),
        }
    }

    /// Adds to the survivors, and raises the gain to beat to what they surely gain.
    pub fn keep(&mut self, found: impl IntoIterator<Item = Survivor>) {
        for survivor in found {
            if survivor.least_gain > self.to_beat {
                self.to_beat = survivor.least_gain;
                let task = &self.all_tasks[survivor.task];
                announce(self.keeper, task, survivor.n, survivor.least_gain);
            }
            self.survivors.push(survivor);
        }
    }

    /// Lets every member survive at one n, with nothing known of its gain.
    pub fn keep_all_at(&mut self, n: usize) {
        for task in self.group.clone() {
            self.survivors.push(Survivor {
                task,
                n,
                least_gain: f64::NEG_INFINITY,
                most_gain: f64::INFINITY,
            });
        }
    }
}
