//! A *climb* goes from one uniquely decodable code to another at random, favouring a large product of
//! sizes.
//!
//! A move changes one user and rebuilds a second, as large as the rest allow. Without the rebuilding,
//! the small users of a good code could never change: the large ones are fitted to them too closely.
//! A move that lowers the product is taken only with a small probability, which is the Metropolis rule.
//!
//! The conflict table of all other users is slow to compute, so a climb goes in *legs*. Each leg picks
//! two users, computes that table once, and tries many moves on them.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::change::Change;
use crate::search::budget::{Meter, Metered};
use crate::search::settings::MAX_SUMS;
use crate::search::tables::{ConflictGraph, ConflictTable, Orbits, SearchTables};
use crate::search::users::{UserWords, all_but, volume};

// These were set by the time to good codes at d = 7 and 8. None is critical.
/// The least number of moves in a leg.
const LEAST_MOVES: u64 = 32;
/// The least work on moves in a leg, as a multiple of the work on its table.
const WORK_RATIO: u64 = 2;
/// The completions that are tried for one choice of the words to keep.
const COMPLETIONS: usize = 6;
/// The work of proposing a move.
const MOVE_WORK: u64 = 200;
/// Swaps without a gain that end the first try at rebuilding a user.
const FIRST_PATIENCE: usize = 3;
/// The fraction of the needed size that the first try must reach to earn a second.
const PROMISING: f64 = 0.93;
/// Swaps without a gain that end the second try.
const SECOND_PATIENCE: usize = 40;
/// A user is chosen for rebuilding in proportion to this power of its size.
const SIZE_POWER: u32 = 3;

/// What a climb must keep to.
pub struct ClimbRules {
    /// How many of the first users stay as they are. At least two others follow.
    pub frozen: usize,
    /// The most words that each user may have.
    pub caps: Vec<usize>,
    /// For each user after the frozen ones, the orbits that it is a union of. Empty if no symmetry
    /// is imposed.
    pub orbits: Vec<Orbits>,
    /// A move that multiplies the product by r < 1 is taken with probability r^(1/temperature).
    pub temperature: f64,
}

/// The two users that a leg works on.
#[derive(Clone, Copy)]
struct UserPair {
    changed: usize,
    rebuilt: usize,
}

impl UserPair {
    /// Draws two users that are not frozen. The larger a user, the more it gains by rebuilding, so
    /// the rebuilt one is drawn by a power of its size. The changed one is any other.
    fn draw(users: &[UserWords], frozen: usize, rng: &mut Rng) -> Self {
        let weight = |user: &UserWords| (user.len() as u64).pow(SIZE_POWER);
        let total_weight: u64 = users[frozen..].iter().map(weight).sum();
        let mut draw = rng.u64(..total_weight);
        let mut rebuilt = frozen;
        while draw >= weight(&users[rebuilt]) {
            draw -= weight(&users[rebuilt]);
            rebuilt += 1;
        }
        let other = rng.usize(frozen..users.len() - 1);
        let changed = if other < rebuilt { other } else { other + 1 };
        Self { changed, rebuilt }
    }

    fn product(self, users: &[UserWords]) -> usize {
        users[self.changed].len() * users[self.rebuilt].len()
    }
}

impl ClimbRules {
    fn orbits_of(&self, user: usize) -> Option<&Orbits> {
        self.orbits.get(user - self.frozen)
    }
}

/// Computes one table, and tries moves on the two users that it leaves out. `users` ends as the last
/// code on the way, and the largest is returned.
pub fn leg<const W: usize>(
    tables: &mut SearchTables<W>,
    users: &mut [UserWords],
    rules: &ClimbRules,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Metered<Vec<UserWords>> {
    let pair = UserPair::draw(users, rules.frozen, rng);
    let UserPair { changed, rebuilt } = pair;
    let conflicts = &mut tables.conflicts;
    let start = meter.work;
    conflicts.fix(all_but(users, &[changed, rebuilt]), meter)?;
    conflicts.fill(&[], &mut tables.changed, meter);
    if let Some(orbits) = rules.orbits_of(changed) {
        tables.changed.fold(orbits, meter);
    }

    let least_work = meter.work + WORK_RATIO * (meter.work - start);
    let least_steps = meter.steps + LEAST_MOVES;
    let product_of_others = volume(users) / pair.product(users) as u64;
    let mut leg = Leg {
        rules,
        pair,
        most_product: (MAX_SUMS / product_of_others) as usize,
        conflicts,
        rebuilt_graph: &mut tables.rebuilt,
        added: UserWords::new(),
    };

    let mut peak = users.to_vec();
    while meter.steps < least_steps || meter.work < least_work {
        let old = &users[changed];
        let cap = rules.caps[changed];
        let change = match rules.orbits_of(changed) {
            Some(orbits) => Change::of_orbits(old, orbits, &tables.changed, rng),
            None => Change::of_words(old, cap, tables.dimension, &tables.changed, rng),
        };
        let Ok(has_moved) = leg.try_change(change, users, rng, meter) else {
            break;
        };
        if has_moved && pair.product(users) >= pair.product(&peak) {
            peak.clone_from_slice(users);
        }
    }
    Ok(peak)
}

/// What the moves of one leg share.
struct Leg<'a, const W: usize> {
    rules: &'a ClimbRules,
    pair: UserPair,
    /// The greatest product that the sizes of the two users may have.
    most_product: usize,
    /// Its fixed group is all the other users.
    conflicts: &'a mut ConflictTable,
    rebuilt_graph: &'a mut ConflictGraph<W>,
    /// The completion that is being tried.
    added: UserWords,
}

impl<const W: usize> Leg<'_, W> {
    /// Tries some completions of a change, and says whether one was taken.
    fn try_change(
        &mut self,
        mut change: Change<W>,
        users: &mut [UserWords],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Metered<bool> {
        self.conflicts.hold(&change.kept, meter);
        for _ in 0..COMPLETIONS {
            meter.step(MOVE_WORK)?;
            let has_more = change.complete(&mut self.added, rng);
            if self.try_completion(&change.kept, users, rng, meter) {
                return Ok(true);
            }
            if !has_more {
                break;
            }
        }
        Ok(false)
    }

    /// Gives the changed user the `kept` and the added words, if the rebuilt one can then be large
    /// enough, and says whether it did.
    fn try_completion(
        &mut self,
        kept: &[u16],
        users: &mut [UserWords],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> bool {
        let UserPair { changed, rebuilt } = self.pair;
        let rules = self.rules;
        let size = kept.len() + self.added.len();

        // The least product that the Metropolis rule accepts is drawn before the rebuilding.
        // That lets a bound refuse most moves without a search.
        let least_product = self.pair.product(users) as f64 * rng.f64().powf(rules.temperature);
        let least_size = ((least_product / size as f64).ceil() as usize).max(1);
        let most_size = rules.caps[rebuilt].min(self.most_product / size);
        if size > rules.caps[changed] || least_size > most_size {
            return false;
        }

        let graph = &mut *self.rebuilt_graph;
        self.conflicts.fill(&self.added, graph, meter);
        let orbits = rules.orbits_of(rebuilt);
        let allowed = least_size..=most_size;
        let Some(words) = rebuild(graph, &users[rebuilt], orbits, allowed, rng, meter) else {
            return false;
        };
        users[changed] = [kept, &self.added].concat();
        users[rebuilt] = words;
        true
    }
}

/// A large independent set that is found from `old`, if its size is allowed. Most tries fail, so a
/// bound comes first, then a short search, and only then a long one.
fn rebuild<const W: usize>(
    graph: &mut ConflictGraph<W>,
    old: &UserWords,
    orbits: Option<&Orbits>,
    allowed: RangeInclusive<usize>,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<UserWords> {
    let needed = *allowed.start();
    let cap = *allowed.end();
    if let Some(orbits) = orbits {
        graph.fold(orbits, meter);
    }
    if !graph.may_hold(needed, meter) {
        return None;
    }
    let mut user = old.clone();
    graph.enlarge(&mut user, cap, FIRST_PATIENCE, rng, meter);
    if (graph.weight(&user) + 1) as f64 >= PROMISING * needed as f64 {
        graph.enlarge(&mut user, cap, SECOND_PATIENCE, rng, meter);
    }
    if let Some(orbits) = orbits {
        orbits.expand(&mut user);
    }
    allowed.contains(&user.len()).then_some(user)
}
