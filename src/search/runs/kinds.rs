//! What each kind of run does. `RunKind` lists them, and those on cores are in `core_runs`.
//!
//! Most kinds build a start and climb from it. The *length* of a run is a multiple of the shortest of its
//! kind, and scales its patience, its passes or its work.

use super::schedule::{RunKind, SHORTEST_RUN, ScheduledRun};
use super::sizes;
use super::worker::Worker;
use crate::search::budget::Metered;
use crate::search::moves::{Annealing, CollisionWalk};
use crate::search::starts::symmetry::Symmetry;
use crate::search::starts::{combine, digest};
use crate::search::users::{Channel, UserWords, volume};

/// The work of beginning a run. Even one that does nothing must use up its kind's turn.
const RUN_WORK: u64 = 1000;
/// The chance that an annealed code gets a climb, which takes several times as long as it did.
const CLIMB_AFTER_ANNEALING: f64 = 0.15;
/// Passes in the shortest annealing.
const PASSES: u64 = 10;
/// The longest annealing, as a multiple of the shortest. Longer ones end in the same few codes.
const LONGEST_ANNEALING: u64 = 4;
/// The most users that a doubled code may have beyond those asked for.
const MOST_SURPLUS: usize = 4;
/// Orders of the coordinates that a doubling tries, to find one that lets users merge.
const MERGING_TRIES: usize = 8;
/// The chance that a doubling shares the users unevenly between its two codes.
const UNEVEN_HALVES: f64 = 0.25;
/// The work on an ingredient, for each entry of its parent's table.
const INGREDIENT_WORK: u64 = 5;
/// A fresh climb's caps are from this multiple of the mean size to `FRESH_CAP_RANGE` more.
const LEAST_FRESH_CAP: f64 = 1.2;
const FRESH_CAP_RANGE: f64 = 2.0;
/// The work of the shortest walk.
const WALK_WORK: u64 = 2_000_000;
/// The chance that a user of a walk is closed under complement. One user always goes free.
const MIRRORED: f64 = 0.9;

impl Worker<'_> {
    /// Makes the run that the channel's schedule calls for.
    pub fn make_next_run(&mut self, channel: Channel) -> Metered<()> {
        self.meter.step(RUN_WORK)?;
        let Some(run) = self.experience.knowledge_of(channel).schedule.next_run() else {
            return Ok(());
        };
        let before = self.meter.work;
        let result = self.make(run, channel);
        let work = RUN_WORK + self.meter.work - before;
        let schedule = &mut self.experience.knowledge_of(channel).schedule;
        schedule.charge(run.kind, work);
        result
    }

    fn make(&mut self, run: ScheduledRun, channel: Channel) -> Metered<()> {
        let ScheduledRun { kind, length } = run;
        match kind {
            RunKind::Core { free } => self.core_run(channel, free)?,
            RunKind::Anneal => self.annealing_run(channel, length),
            RunKind::Symmetric => self.symmetric_run(channel, length),
            RunKind::Walk => self.walk_run(channel, length)?,
            RunKind::Lean => self.leaning_run(channel)?,
            RunKind::Fresh => {
                let start = self.fresh_start(channel, length);
                self.unrestricted_climb(channel, start, length);
            }
            RunKind::Product => {
                let start = self.product_start(channel)?;
                self.unrestricted_climb(channel, start, length);
            }
            RunKind::Doubling => {
                let start = self.doubled_start(channel)?;
                self.unrestricted_climb(channel, start, length);
            }
            RunKind::Kick => {
                let code = self.good_code(channel);
                let start = combine::partly_forgotten(code, channel.dimension, &mut self.rng);
                self.unrestricted_climb(channel, start, length);
            }
        }
        Ok(())
    }

    /// Anneals all small users, and sometimes climbs from a good result.
    fn annealing_run(&mut self, channel: Channel, length: u64) {
        let pairs = match self.experience.asked_sizes(channel) {
            Some(asked) => sizes::in_pairs(&asked[..channel.users - 1]),
            None => self.pairs_to_anneal(channel),
        };
        let mut shuffled = pairs.clone();
        self.rng.shuffle(&mut shuffled);
        let annealing = Annealing {
            core: &[],
            pairs: &shuffled,
            passes: PASSES * length.min(LONGEST_ANNEALING),
        };
        let largest = self.anneal(channel, &annealing);
        let key = digest(pairs.iter().map(|&count| count as u64));
        let race = &mut self.experience.knowledge_of(channel).annealed_sizes;
        race.record(key, pairs, volume(&largest));
        if self.is_worth_climbing(channel, &largest) && self.rng.f64() < CLIMB_AFTER_ANNEALING {
            self.unrestricted_climb(channel, largest, SHORTEST_RUN);
        }
    }

    /// The small users' numbers of pairs: those that the race favours, or new ones.
    fn pairs_to_anneal(&mut self, channel: Channel) -> Vec<usize> {
        let race = &self.experience.knowledge_of(channel).annealed_sizes;
        if let Some(pairs) = race.draw(&mut self.rng) {
            return pairs;
        }
        let code = self.good_code(channel);
        sizes::for_annealing(&code, channel.dimension, &mut self.rng)
    }

    /// Leans a code that is good enough to be reported.
    fn leaning_run(&mut self, channel: Channel) -> Metered<()> {
        let floor = self.finds.floor();
        let shelf = &self.experience.knowledge_of(channel).shelf;
        let mut users = shelf.draw_from(floor, &mut self.rng).to_vec();
        // The larger of two random users gets the bias, since it has the wider choice of words.
        let one = self.rng.usize(..users.len());
        let another = self.rng.usize(..users.len());
        users.swap(0, one.max(another));
        self.lean(channel, users)
    }

    /// Climbs from nothing under a random symmetry, and from a good result without it.
    fn symmetric_run(&mut self, channel: Channel, length: u64) {
        let mut rules = self.default_rules(channel);
        let symmetry = Symmetry::random(channel.dimension, &mut self.rng);
        rules.orbits = symmetry.orbits(channel.users, 1, &mut self.rng);
        let largest = self.climb(channel, channel.trivial_code(), &rules, length);
        if self.is_worth_climbing(channel, &largest) {
            self.unrestricted_climb(channel, largest, SHORTEST_RUN);
        }
    }

    /// Walks from a random code of the sizes asked for.
    fn walk_run(&mut self, channel: Channel, length: u64) -> Metered<()> {
        let sizes = self.experience.caps(channel);
        let mut mirrored: Vec<bool> = sizes.iter().map(|_| self.rng.f64() < MIRRORED).collect();
        mirrored[self.rng.usize(..sizes.len())] = false;
        let mut walk = CollisionWalk::new(channel.dimension, &sizes, &mirrored, &mut self.rng);
        let strategy = self.finds.settings.strategy;
        let result = walk.run(strategy, length * WALK_WORK, &mut self.rng, &mut self.meter);
        let fewest = &mut self.experience.fewest_collisions;
        *fewest = walk.fewest_collisions.min(*fewest);
        if walk.fewest_collisions == 0 {
            self.keep(channel, &walk.users);
        }
        result
    }

    /// The start of a fresh climb. It has one word a user, or half of the time it comes from a climb
    /// with the sizes capped near their mean.
    fn fresh_start(&mut self, channel: Channel, length: u64) -> Vec<UserWords> {
        if self.experience.asked_sizes(channel).is_some() || self.rng.bool() {
            return channel.trivial_code();
        }
        let product = self.best_volume(channel) as f64;
        let mean = product.powf(1.0 / channel.users as f64);
        let mut rules = self.default_rules(channel);
        let cap = mean * (LEAST_FRESH_CAP + FRESH_CAP_RANGE * self.rng.f64());
        rules.caps.fill((cap.ceil() as usize).next_multiple_of(2));
        self.climb(channel, channel.trivial_code(), &rules, length)
    }

    /// A good code of a shorter channel, with its users in random order. That channel is first
    /// searched for about as long as a climb in the `parent` channel takes.
    fn ingredient(&mut self, channel: Channel, parent: Channel) -> Metered<Vec<UserWords>> {
        let end = self.meter.work + INGREDIENT_WORK * 5u64.pow(parent.dimension as u32);
        while channel.users > 1 && self.meter.work < end {
            self.make_next_run(channel)?;
        }
        let shelf = &self.experience.knowledge_of(channel).shelf;
        let mut users = if self.rng.bool() {
            shelf.largest().to_vec()
        } else {
            shelf.draw(&mut self.rng).to_vec()
        };
        self.rng.shuffle(&mut users);
        Ok(users)
    }

    /// The concatenation of two shorter codes for the same users.
    fn product_start(&mut self, channel: Channel) -> Metered<Vec<UserWords>> {
        let short = self.rng.usize(1..=channel.dimension / 2);
        let in_dimension = |dimension| Channel {
            dimension,
            ..channel
        };
        let left = self.ingredient(in_dimension(short), channel)?;
        let right = self.ingredient(in_dimension(channel.dimension - short), channel)?;
        Ok(combine::concatenated(&left, short, &right))
    }

    /// A doubled code, brought to the right number of users by merging or dropping the surplus.
    fn doubled_start(&mut self, channel: Channel) -> Metered<Vec<UserWords>> {
        let long = channel.dimension.div_ceil(2);
        let short = channel.dimension / 2;
        let surplus = self.rng.usize(..=MOST_SURPLUS.min(channel.users / 2));
        // The two codes have this many users together, since doubling adds one.
        let both = channel.users - 1 + surplus;
        let is_uneven = self.rng.f64() < UNEVEN_HALVES;
        let fewer = (both / 2 - usize::from(is_uneven)).max(1);
        let first_channel = Channel {
            users: both - fewer,
            dimension: long,
        };
        let second_channel = Channel {
            users: fewer,
            dimension: short,
        };
        let first = self.code_to_double(first_channel, channel)?;
        let second = self.code_to_double(second_channel, channel)?;

        let mut best = channel.trivial_code();
        for _ in 0..MERGING_TRIES {
            let first = combine::shuffled(&first, long, &mut self.rng);
            let doubled = combine::doubled(&first, long, &second, short);
            let code = combine::with_users(doubled, channel.users, &mut self.rng);
            if volume(&code) > volume(&best) {
                best = code;
            }
        }
        Ok(best)
    }

    /// One of the two codes of a doubling.
    fn code_to_double(&mut self, channel: Channel, parent: Channel) -> Metered<Vec<UserWords>> {
        if channel.users > 2 && channel.dimension > 1 && self.rng.bool() {
            // Without a climb, a doubled code keeps the constant coordinates that let its users merge.
            return self.doubled_start(channel);
        }
        self.ingredient(channel, parent)
    }
}
