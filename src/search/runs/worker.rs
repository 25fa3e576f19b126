//! One thread during one round: its tables, its climbs, and what becomes of the codes that it meets.

use std::collections::HashMap;

use fastrand::Rng;

use super::memory::Memory;
use crate::search::budget::{Meter, Metered};
use crate::search::finds::Finds;
use crate::search::moves::{self, Annealing, Moves, Rules};
use crate::search::users::{Channel, User, sizes, volume};

/// The typical temperature of a climb. Each draws its own, from half this to twice this.
const TEMPERATURE: f64 = 0.022;
/// Rounds without a gain, for each user that is not frozen, that end the shortest climb.
const PATIENCE: u64 = 5;
/// The fraction of the best product from which a symmetric or annealed code earns a climb.
const WORTH_CLIMBING: f64 = 0.8;
/// The work of finding a canonical form, and of verifying each sum of a seed.
const FORM_WORK: u64 = 100_000;
const VERIFYING_WORK: u64 = 15;
/// Seeds that set no record are reported while that has taken less work than this credit, and a unit
/// for each `SEARCHING_PER_REPORTING` of the search.
const REPORTING_CREDIT: u64 = 1 << 28;
const SEARCHING_PER_REPORTING: u64 = 4;

pub struct Worker<'a> {
    pub memory: &'a mut Memory,
    pub finds: &'a Finds<'a>,
    pub rng: Rng,
    pub meter: Meter<'a>,
    /// The tables for each dimension, made when first needed.
    tables: HashMap<usize, Box<dyn Moves>>,
}

fn tables_for(tables: &mut HashMap<usize, Box<dyn Moves>>, channel: Channel) -> &mut dyn Moves {
    let dimension = channel.dimension;
    let new = || moves::in_dimension(dimension);
    tables.entry(dimension).or_insert_with(new).as_mut()
}

impl<'a> Worker<'a> {
    pub fn new(memory: &'a mut Memory, finds: &'a Finds) -> Self {
        Self {
            rng: memory.rng.fork(),
            memory,
            finds,
            meter: finds.budget.meter(),
            tables: HashMap::new(),
        }
    }

    /// The work of this thread in all rounds.
    pub fn total_work(&self) -> u64 {
        self.memory.work + self.meter.work
    }

    /// The greatest product of sizes on a channel's shelf.
    pub fn best_volume(&mut self, channel: Channel) -> u64 {
        volume(self.memory.of(channel).shelf.largest())
    }

    /// Whether a code from a quick, restricted search is near enough to the best to earn a climb.
    pub fn is_worth_climbing(&mut self, channel: Channel, users: &[User]) -> bool {
        volume(users) as f64 >= WORTH_CLIMBING * self.best_volume(channel) as f64
    }

    /// A code from the shelf, most likely a large one.
    pub fn good_code(&mut self, channel: Channel) -> Vec<User> {
        self.memory.of(channel).shelf.draw(&mut self.rng).to_vec()
    }

    /// Nothing frozen, no symmetry, and no caps but the sizes asked for.
    pub fn rules(&mut self, channel: Channel) -> Rules {
        Rules {
            frozen: 0,
            caps: self.memory.caps(channel),
            orbits: Vec::new(),
            temperature: TEMPERATURE * (2.0 * self.rng.f64() - 1.0).exp2(),
        }
    }

    /// Climbs without rules, from as much of `users` as the sizes asked for allow.
    pub fn free_climb(&mut self, channel: Channel, users: Vec<User>, length: u64) -> Vec<User> {
        let users = self.memory.fitted(channel, users);
        let rules = self.rules(channel);
        self.climb(channel, users, &rules, length)
    }

    /// Climbs until the product has long stopped growing or the meter runs out. The largest code on
    /// the way is kept and returned.
    pub fn climb(
        &mut self,
        channel: Channel,
        mut users: Vec<User>,
        rules: &Rules,
        length: u64,
    ) -> Vec<User> {
        let patience = length * PATIENCE * (users.len() - rules.frozen) as u64;
        let mut top = users.clone();
        let mut idle = 0;
        while idle < patience {
            let tables = tables_for(&mut self.tables, channel);
            let Ok(peak) = tables.climb(&mut users, rules, &mut self.rng, &mut self.meter) else {
                break;
            };
            if self.memory.sizes(channel).is_some() {
                self.report(&peak);
            }
            idle += 1;
            if volume(&peak) > volume(&top) {
                idle = 0;
            }
            if volume(&peak) >= volume(&top) {
                top = peak;
            }
            if self.meter.spend(0).is_err() {
                break;
            }
        }
        self.keep(channel, &top);
        top
    }

    /// Anneals, and keeps and returns the largest code on the way.
    pub fn anneal(&mut self, channel: Channel, annealing: &Annealing) -> Vec<User> {
        let tables = tables_for(&mut self.tables, channel);
        let top = tables.anneal(annealing, &mut self.rng, &mut self.meter);
        self.keep(channel, &top);
        top
    }

    /// Leans a code towards its first user, and keeps the result.
    pub fn lean(&mut self, channel: Channel, mut users: Vec<User>) -> Metered<()> {
        let tables = tables_for(&mut self.tables, channel);
        tables.lean(&mut users, &mut self.rng, &mut self.meter)?;
        self.keep(channel, &users);
        Ok(())
    }

    /// Shelves a uniquely decodable code, and reports it if it is what the search is for.
    pub fn keep(&mut self, channel: Channel, users: &[User]) {
        let users = self.memory.fitted(channel, users.to_vec());
        if channel == self.memory.target {
            self.report(&users);
        }
        self.memory.of(channel).shelf.add(users);
    }

    /// Reports the largest code known, which may be a start that was given since the last round.
    pub fn report_largest(&mut self) {
        let largest = self.memory.largest().to_vec();
        self.report(&largest);
    }

    /// Reports a code of the target, if it has the sizes asked for or is good enough without.
    fn report(&mut self, users: &[User]) {
        let volume = volume(users);
        let is_due = match self.memory.sizes(self.memory.target) {
            Some(asked) => {
                let mut sizes = sizes(users);
                sizes.sort_unstable();
                sizes == asked
            }
            // Large seeds can tie faster than they can be verified.
            None => {
                let allowed = REPORTING_CREDIT + self.total_work() / SEARCHING_PER_REPORTING;
                self.memory.reporting_work < allowed || volume > self.finds.best_volume()
            }
        };
        if is_due && self.finds.wants(volume) {
            self.memory.reporting_work += FORM_WORK + VERIFYING_WORK * volume;
            self.finds.offer(users);
        }
    }
}
