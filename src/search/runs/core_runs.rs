//! Runs that freeze a *core* of small users, and search for the few others, which are called *free*.
//!
//! The best seeds rest on a handful of highly symmetric cores. A climb on all users loses such a core
//! long before it has found the users that fit it, so here the core is frozen. Which cores are good
//! shows only after many tries, and a `Race` decides which get them.

use super::schedule::SHORTEST_RUN;
use super::sizes;
use super::worker::Worker;
use crate::search::budget::Metered;
use crate::search::moves::{Annealing, ClimbRules};
use crate::search::starts::combine::concatenated;
use crate::search::starts::symmetry::Symmetry;
use crate::search::starts::{cores, fingerprint};
use crate::search::tables::colliding_pairs;
use crate::search::users::{Channel, UserWords, volume};

/// The work of making a core and of recognising it.
const CORE_WORK: u64 = 100_000;
/// A new core is the least tried of up to this many, since the most symmetric ones are the rarest.
/// Fewer draws give a second chance to a core whose first try was poor.
const MOST_DRAWS: usize = 6;
/// The most sums of a core that is made from orthogonal rows.
const MOST_CORE_SUMS: u64 = 1 << 16;
/// The most rows of such a core with sizes asked for, for each coordinate. Only one row a coordinate
/// can be orthogonal.
const MOST_ROWS_PER_COORDINATE: usize = 2;
/// The least dimension in which a core is concatenated from two blocks. The shorter block has from a
/// third to a half of the coordinates, and must have one.
const LEAST_BLOCKS_DIMENSION: usize = 3;
/// The passes of an annealing of the free users.
const PASSES: u64 = 6;
/// The powers in which a core's symmetry is imposed. Its own orbits are often too long to fit a user.
const SYMMETRY_POWERS: [usize; 7] = [1, 1, 2, 2, 3, 4, 6];

/// Where a new core comes from.
#[derive(Clone, Copy)]
enum CoreSource {
    /// The small users of a good code.
    GoodCode,
    /// Nearly orthogonal rows.
    Rows,
    /// The concatenation of two shorter cores of such rows.
    Blocks,
}

/// How the free users are found.
#[derive(Clone, Copy)]
enum CoreMethod {
    /// A climb with the small ones capped.
    Capped,
    /// An annealing, and then perhaps a climb.
    Annealed,
    /// A capped climb under a symmetry of the core, and then perhaps one without.
    Symmetric,
}

// Each is as likely as it is frequent here.
const SOURCES: [CoreSource; 5] = [
    CoreSource::GoodCode,
    CoreSource::GoodCode,
    CoreSource::Rows,
    CoreSource::Rows,
    CoreSource::Blocks,
];
const METHODS: [CoreMethod; 5] = [
    CoreMethod::Capped,
    CoreMethod::Annealed,
    CoreMethod::Annealed,
    CoreMethod::Symmetric,
    CoreMethod::Symmetric,
];

impl Worker<'_> {
    /// One try at the last `free` users, on a core that the race favours or on a new one.
    pub fn core_run(&mut self, channel: Channel, free: usize) -> Metered<()> {
        self.meter.spend(CORE_WORK)?;
        let frozen = channel.users - free;
        let race = self.experience.knowledge_of(channel).cores(frozen);
        let favourite = race.draw(&mut self.rng);
        let Some(core) = favourite.or_else(|| self.new_core(channel, frozen)) else {
            return Ok(());
        };
        let best_before = self.best_volume(channel);
        let largest = self.complete_core(channel, &core);
        let key = fingerprint(&core, channel.dimension);
        let race = self.experience.knowledge_of(channel).cores(frozen);
        race.record(key, core, volume(&largest));
        if volume(&largest) > best_before {
            self.unrestricted_climb(channel, largest, SHORTEST_RUN);
        }
        Ok(())
    }

    /// A core that has had few tries or none, unless all that were drawn collide.
    fn new_core(&mut self, channel: Channel, users: usize) -> Option<Vec<UserWords>> {
        let source = SOURCES[self.rng.usize(..SOURCES.len())];
        let mut least_tried = None;
        let mut fewest_tries = u64::MAX;
        for _ in 0..self.rng.usize(1..=MOST_DRAWS) {
            self.meter.work += CORE_WORK;
            let Some(core) = self.draw_core(channel, users, source) else {
                continue;
            };
            let key = fingerprint(&core, channel.dimension);
            let race = self.experience.knowledge_of(channel).cores(users);
            let tries = race.tries(key);
            if tries == 0 {
                return Some(core);
            }
            if tries < fewest_tries {
                fewest_tries = tries;
                least_tried = Some(core);
            }
        }
        least_tried
    }

    /// A core of so many users from a source, unless it has too many sums or some of them collide.
    fn draw_core(
        &mut self,
        channel: Channel,
        users: usize,
        source: CoreSource,
    ) -> Option<Vec<UserWords>> {
        let dimension = channel.dimension;
        let asked = self.experience.asked_sizes(channel).map(<[usize]>::to_vec);
        let core = match (source, asked) {
            (CoreSource::GoodCode, Some(_)) => {
                return Some(self.good_code(channel)[..users].to_vec());
            }
            (CoreSource::GoodCode, None) => {
                let code = self.good_code(channel);
                return Some(cores::taken_from(&code, users, &mut self.rng));
            }
            (_, Some(asked)) => {
                let pairs = sizes::in_pairs(&asked[..users]);
                if pairs.contains(&0)
                    || pairs.iter().sum::<usize>() > MOST_ROWS_PER_COORDINATE * dimension
                {
                    return None;
                }
                cores::orthogonal(&pairs, dimension, &mut self.rng)
            }
            (CoreSource::Blocks, None) if dimension >= LEAST_BLOCKS_DIMENSION => {
                let short = self.rng.usize(dimension / 3..=dimension / 2);
                let left = self.block(users, short);
                let right = self.block(users, dimension - short);
                concatenated(&left, short, &right)
            }
            (_, None) => {
                let pairs = sizes::for_core(users, dimension, &mut self.rng);
                cores::orthogonal(&pairs, dimension, &mut self.rng)
            }
        };
        let mut sums = 1u64;
        for user in &core {
            sums = sums.saturating_mul(user.len() as u64);
        }
        (sums <= MOST_CORE_SUMS && colliding_pairs(&core) == 0).then_some(core)
    }

    /// One part of a concatenated core. Half of the time, each user has a single row in it.
    fn block(&mut self, users: usize, dimension: usize) -> Vec<UserWords> {
        let mut pairs = vec![1; users];
        if self.rng.bool() {
            pairs = sizes::for_core(users, dimension, &mut self.rng);
            self.rng.shuffle(&mut pairs);
        }
        cores::orthogonal(&pairs, dimension, &mut self.rng)
    }

    /// The best code of one try at the users that a core lacks.
    fn complete_core(&mut self, channel: Channel, core: &[UserWords]) -> Vec<UserWords> {
        let mut start = core.to_vec();
        start.resize(channel.users, vec![0]);
        let last = channel.users - 1;
        let mut capped = self.capped_rules(channel, core);
        let mut first = match METHODS[self.rng.usize(..METHODS.len())] {
            CoreMethod::Capped => return self.climb(channel, start, &capped, SHORTEST_RUN),
            CoreMethod::Annealed => {
                let annealing = Annealing {
                    core,
                    pairs: &sizes::in_pairs(&capped.caps[core.len()..last]),
                    passes: PASSES,
                };
                self.anneal(channel, &annealing)
            }
            CoreMethod::Symmetric => {
                if let Some(symmetry) = Symmetry::of_core(core, channel.dimension, &mut self.rng) {
                    let power = SYMMETRY_POWERS[self.rng.usize(..SYMMETRY_POWERS.len())];
                    let free = channel.users - core.len();
                    capped.orbits = symmetry.orbits(free, power, &mut self.rng);
                }
                self.climb(channel, start, &capped, SHORTEST_RUN)
            }
        };
        // An annealing knows no cap on its large user.
        first[last].truncate(capped.caps[last]);
        if !self.is_worth_climbing(channel, &first) {
            return first;
        }
        let mut rules = self.default_rules(channel);
        rules.frozen = core.len();
        self.climb(channel, first, &rules, SHORTEST_RUN)
    }

    /// Rules that freeze a core, and cap the free users but the last at sizes that might beat the best.
    fn capped_rules(&mut self, channel: Channel, core: &[UserWords]) -> ClimbRules {
        let mut rules = self.default_rules(channel);
        rules.frozen = core.len();
        if self.experience.asked_sizes(channel).is_none() {
            let free = channel.users - core.len();
            let product = self.best_volume(channel) as f64 / volume(core) as f64;
            let caps = sizes::caps_for_free_users(free, product, &mut self.rng);
            rules.caps[core.len()..channel.users - 1].copy_from_slice(&caps);
        }
        rules
    }
}
