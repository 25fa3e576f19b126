//! A random walk among uniquely decodable codes that favours a large product of sizes.
//!
//! A move changes one user and rebuilds a second, as large as the rest allow. Without the rebuilding,
//! the small users of a good code could never change: the large ones are fitted to them too closely.

use fastrand::Rng;

use super::budget::Meter;
use super::conflicts::Conflicts;
use super::differences::{User, volume};
use super::graph::Graph;
use super::options::MAX_SUMS;
use super::symmetry::Orbits;

// These were set by the products that short climbs reach at T = 2..8, d = 7. None is critical.
/// The least number of moves in a round.
const TRIALS: usize = 16;
/// The least work on moves in a round, as a multiple of the work on its table.
const WORK_RATIO: u64 = 2;
/// Swaps without a gain that end the first try at rebuilding a user.
const GLANCE: usize = 3;
/// The fraction of the needed size that the first try must reach to earn a second.
const PROMISING: f64 = 0.93;
/// Swaps without a gain that end the second try.
const PATIENCE: usize = 40;
/// The chance that a user closed under complement is changed in complementary pairs.
const STAY_MIRRORED: f64 = 0.95;
/// The same chance for any other user, which then loses its unpaired words.
const TURN_MIRRORED: f64 = 0.6;

/// What a climb must keep to.
pub struct Rules {
    /// The most words that each user may have.
    pub caps: Vec<usize>,
    /// For each user, the orbits that it is a union of. Empty if no symmetry is imposed.
    pub orbits: Vec<Orbits>,
    /// A move that multiplies the product by r < 1 is taken with probability r^(1/temperature).
    pub temperature: f64,
}

/// The tables for climbs in one dimension, of at most 64 W words.
pub struct Climber<const W: usize> {
    dimension: usize,
    conflicts: Conflicts,
    /// The conflicts of the changed user, with the rebuilt one left out.
    room: Graph<W>,
    /// The conflicts of the rebuilt user.
    rest: Graph<W>,
}

impl<const W: usize> Climber<W> {
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            conflicts: Conflicts::new(dimension),
            room: Graph::new(dimension),
            rest: Graph::new(dimension),
        }
    }

    /// Tries a number of moves on one pair of users; there must be at least two. The code stays
    /// uniquely decodable and within the rules. Returns the largest code on the way, or `None` if the
    /// meter ran out before the first move.
    pub fn round(
        &mut self,
        users: &mut [User],
        rules: &Rules,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Vec<User>> {
        let Rules {
            caps,
            orbits,
            temperature,
        } = rules;
        let (changed, rebuilt) = choose_pair(users, rng);
        let start = meter.work;
        let others = users
            .iter()
            .enumerate()
            .filter(|&(i, _)| i != changed && i != rebuilt);
        self.conflicts.fix(others.map(|(_, user)| user), meter)?;
        self.conflicts.fill(&[], &mut self.room, meter);
        if let Some(orbits) = orbits.get(changed) {
            self.room.fold(orbits);
        }
        let end = meter.work + (meter.work - start) * WORK_RATIO;
        let pair = |users: &[User]| users[changed].len() * users[rebuilt].len();
        let pair_cap = (MAX_SUMS / (volume(users) / pair(users) as u64)) as usize;
        let mut peak = users.to_vec();
        let (mut proposal, mut refill) = (User::new(), User::new());
        let mut trials = 0;
        while (trials < TRIALS || meter.work < end) && meter.step(200).is_some() {
            trials += 1;
            match orbits.get(changed) {
                Some(orbits) => self.propose_orbits(&users[changed], orbits, &mut proposal, rng),
                None => self.propose(&users[changed], caps[changed], &mut proposal, rng),
            }
            // Drawing the Metropolis threshold first lets a bound refuse most moves without a search.
            let threshold = pair(users) as f64 * rng.f64().powf(*temperature);
            let needed = ((threshold / proposal.len() as f64).ceil() as usize).max(1);
            let cap = caps[rebuilt].min(pair_cap / proposal.len());
            if needed > cap || proposal.len() > caps[changed] {
                continue;
            }
            self.conflicts.fill(&proposal, &mut self.rest, meter);
            if let Some(orbits) = orbits.get(rebuilt) {
                self.rest.fold(orbits);
            }
            if !self.rest.may_hold(needed, meter) {
                continue;
            }
            refill.clone_from(&users[rebuilt]);
            refill.truncate(cap);
            self.rest.enlarge(&mut refill, cap, GLANCE, rng, meter);
            if self.rest.weight(&refill) as f64 + 1. >= PROMISING * needed as f64 {
                self.rest.enlarge(&mut refill, cap, PATIENCE, rng, meter);
            }
            if let Some(orbits) = orbits.get(rebuilt) {
                orbits.expand(&mut refill);
            }
            if (needed..=cap).contains(&refill.len()) {
                std::mem::swap(&mut users[changed], &mut proposal);
                std::mem::swap(&mut users[rebuilt], &mut refill);
                if pair(users) >= pair(&peak) {
                    peak.clone_from_slice(users);
                }
            }
        }
        (trials > 0).then_some(peak)
    }

    /// Sets `new` to `old` less up to two orbits and with up to two others, or to one word if that is empty.
    fn propose_orbits(&self, old: &User, orbits: &Orbits, new: &mut User, rng: &mut Rng) {
        new.clear();
        new.extend(old.iter().filter(|&&word| self.room.has(word)));
        let (dropped, added) = [
            (1, 1),
            (1, 1),
            (1, 1),
            (0, 1),
            (1, 0),
            (1, 2),
            (2, 1),
            (2, 2),
        ][rng.usize(..8)];
        for _ in 0..new.len().min(dropped) {
            new.swap_remove(rng.usize(..new.len()));
        }
        for _ in 0..added {
            new.extend(self.room.free(new).pick(rng));
        }
        orbits.expand(new);
        if new.is_empty() {
            new.push(0);
        }
    }

    /// Sets `new` to a variation of `old` with 1 to `cap` words, independent in `self.room`.
    fn propose(&self, old: &User, cap: usize, new: &mut User, rng: &mut Rng) {
        let all = (1 << self.dimension) - 1;
        let lone = old
            .iter()
            .filter(|&word| !old.contains(&(word ^ all)))
            .count();
        let mirrored = rng.f64()
            < if lone <= 1 {
                STAY_MIRRORED
            } else {
                TURN_MIRRORED
            };
        let unit = 1 + usize::from(mirrored);
        let size = match rng.u8(..8) {
            0 | 1 => old.len() + unit,
            2 => old.len().saturating_sub(unit),
            _ => old.len(),
        };
        let size = size.clamp(1, cap);
        new.clone_from(old);
        if mirrored && lone > 1 {
            new.retain(|word| old.contains(&(word ^ all)));
        }
        let dropped = if rng.u8(..4) == 0 { 2 * unit } else { unit };
        let kept = if size > old.len() && rng.bool() {
            old.len()
        } else {
            size.saturating_sub(dropped)
        };
        while new.len() > kept {
            let word = new.swap_remove(rng.usize(..new.len()));
            new.retain(|&other| !mirrored || other != word ^ all);
        }
        let mut free = self.room.free(new);
        let mut misses = 0;
        while let Some(word) = free.pick(rng).filter(|_| new.len() < size) {
            let mut after = free.minus(self.room.around(word));
            if mirrored && new.len() + 2 <= size {
                if after.contains(word ^ all) {
                    new.push(word ^ all);
                    after = after.minus(self.room.around(word ^ all));
                } else if misses < 8 {
                    misses += 1;
                    continue;
                }
            }
            new.push(word);
            free = after;
        }
    }
}

/// A user to change and one to rebuild. The larger a user, the more it gains by rebuilding.
fn choose_pair(users: &[User], rng: &mut Rng) -> (usize, usize) {
    let weight = |user: &User| (user.len() as f64).powi(3);
    let mut draw = rng.f64() * users.iter().map(weight).sum::<f64>();
    let rebuilt = users.iter().position(|user| {
        draw -= weight(user);
        draw < 0.
    });
    let rebuilt = rebuilt.unwrap_or(0);
    ((rebuilt + rng.usize(1..users.len())) % users.len(), rebuilt)
}
