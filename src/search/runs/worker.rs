//! A *worker* is one thread during one round. It owns the tables, makes climbs, annealings and leanings
//! in them, and shelves and reports the codes that those meet.

use std::collections::HashMap;

use fastrand::Rng;

use super::experience::Experience;
use crate::search::budget::{Meter, Metered};
use crate::search::finds::Finds;
use crate::search::moves::{self, Annealing, ClimbRules, Moves};
use crate::search::users::{Channel, UserWords, sizes, volume};

/// The typical temperature of a climb. Each draws its own, from half this to twice this.
const TEMPERATURE: f64 = 0.022;
/// Legs without a gain, for each user that is not frozen, that end the shortest climb.
const PATIENCE: u64 = 5;
/// The fraction of the best product from which a symmetric or annealed code earns a climb.
const WORTH_CLIMBING: f64 = 0.8;
/// The work of finding a canonical form.
const FORM_WORK: u64 = 100_000;
/// The work of verifying a seed, for each of its sums.
const VERIFYING_WORK: u64 = 15;
/// Seeds that set no record are reported only while reporting has taken less work than is allowed.
/// This much is allowed from the start.
const REPORTING_CREDIT: u64 = 1 << 28;
/// One unit more is allowed for this much work of searching.
const SEARCHING_PER_REPORTING: u64 = 4;

pub struct Worker<'a> {
    pub experience: &'a mut Experience,
    pub finds: &'a Finds<'a>,
    pub rng: Rng,
    pub meter: Meter<'a>,
    /// The tables for each dimension, made when first needed.
    tables: HashMap<usize, Box<dyn Moves>>,
}

/// The tables for a channel's dimension. It takes the map alone, so that the worker's other fields
/// stay free to be borrowed.
fn tables_for(tables: &mut HashMap<usize, Box<dyn Moves>>, channel: Channel) -> &mut dyn Moves {
    let dimension = channel.dimension;
    let new = || moves::in_dimension(dimension);
    tables.entry(dimension).or_insert_with(new).as_mut()
}

impl<'a> Worker<'a> {
    pub fn new(experience: &'a mut Experience, finds: &'a Finds) -> Self {
        Self {
            rng: experience.rng.fork(),
            experience,
            finds,
            meter: finds.budget.meter(),
            tables: HashMap::new(),
        }
    }

    /// The work of this thread in all rounds.
    pub fn total_work(&self) -> u64 {
        self.experience.work + self.meter.work
    }

    /// The greatest product of sizes on a channel's shelf.
    pub fn best_volume(&mut self, channel: Channel) -> u64 {
        volume(self.experience.knowledge_of(channel).shelf.largest())
    }

    /// Whether a code from a quick, restricted search is near enough to the best to earn a climb.
    pub fn is_worth_climbing(&mut self, channel: Channel, users: &[UserWords]) -> bool {
        volume(users) as f64 >= WORTH_CLIMBING * self.best_volume(channel) as f64
    }

    /// A code from the shelf, most likely a large one.
    pub fn good_code(&mut self, channel: Channel) -> Vec<UserWords> {
        let shelf = &self.experience.knowledge_of(channel).shelf;
        shelf.draw(&mut self.rng).to_vec()
    }

    /// Nothing frozen, no symmetry, and no caps but the sizes asked for.
    pub fn default_rules(&mut self, channel: Channel) -> ClimbRules {
        ClimbRules {
            frozen: 0,
            caps: self.experience.caps(channel),
            orbits: Vec::new(),
            temperature: TEMPERATURE * (2.0 * self.rng.f64() - 1.0).exp2(),
        }
    }

    /// Climbs under the default rules, from as much of `users` as the sizes asked for allow.
    pub fn unrestricted_climb(
        &mut self,
        channel: Channel,
        users: Vec<UserWords>,
        length: u64,
    ) -> Vec<UserWords> {
        let users = self.experience.fitted(channel, users);
        let rules = self.default_rules(channel);
        self.climb(channel, users, &rules, length)
    }

    /// Climbs until the product has long stopped growing or the meter runs out. The largest code on
    /// the way is kept and returned.
    pub fn climb(
        &mut self,
        channel: Channel,
        mut users: Vec<UserWords>,
        rules: &ClimbRules,
        length: u64,
    ) -> Vec<UserWords> {
        let patience = length * PATIENCE * (users.len() - rules.frozen) as u64;
        let mut largest = users.clone();
        let mut idle = 0;
        while idle < patience {
            let tables = tables_for(&mut self.tables, channel);
            let Ok(peak) = tables.climb(&mut users, rules, &mut self.rng, &mut self.meter) else {
                break;
            };
            if self.experience.asked_sizes(channel).is_some() {
                self.report(&peak);
            }
            idle += 1;
            if volume(&peak) > volume(&largest) {
                idle = 0;
            }
            if volume(&peak) >= volume(&largest) {
                largest = peak;
            }
            // A leg that runs out of work returns its best code rather than an error.
            if self.meter.spend(0).is_err() {
                break;
            }
        }
        self.keep(channel, &largest);
        largest
    }

    /// Anneals, and keeps and returns the largest code on the way.
    pub fn anneal(&mut self, channel: Channel, annealing: &Annealing) -> Vec<UserWords> {
        let tables = tables_for(&mut self.tables, channel);
        let largest = tables.anneal(annealing, &mut self.rng, &mut self.meter);
        self.keep(channel, &largest);
        largest
    }

    /// Leans a code towards its first user, and keeps the result.
    pub fn lean(&mut self, channel: Channel, mut users: Vec<UserWords>) -> Metered<()> {
        let tables = tables_for(&mut self.tables, channel);
        tables.lean(&mut users, &mut self.rng, &mut self.meter)?;
        self.keep(channel, &users);
        Ok(())
    }

    /// Shelves a uniquely decodable code, and reports it if it is what the search is for.
    pub fn keep(&mut self, channel: Channel, users: &[UserWords]) {
        let users = self.experience.fitted(channel, users.to_vec());
        if channel == self.experience.target {
            self.report(&users);
        }
        self.experience.knowledge_of(channel).shelf.add(users);
    }

    /// Reports the largest code known, which may be a start that was given since the last round.
    pub fn report_largest(&mut self) {
        let largest = self.experience.largest().to_vec();
        self.report(&largest);
    }

    fn has_time_to_report(&self) -> bool {
        let allowed = REPORTING_CREDIT + self.total_work() / SEARCHING_PER_REPORTING;
        self.experience.reporting_work < allowed
    }

    /// Reports a code of the target, if it has the sizes asked for or is good enough without.
    fn report(&mut self, users: &[UserWords]) {
        let volume = volume(users);
        let is_due = match self.experience.asked_sizes(self.experience.target) {
            Some(asked) => {
                let mut sizes = sizes(users);
                sizes.sort_unstable();
                sizes == asked
            }
            // Large seeds can tie faster than they can be verified.
            None => self.has_time_to_report() || volume > self.finds.best_volume(),
        };

        if is_due && self.finds.wants(volume) {
            self.experience.reporting_work += FORM_WORK + VERIFYING_WORK * volume;
            self.finds.offer(users);
        }
    }
}
