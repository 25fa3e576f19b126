//! The two ways in which a walk chooses its moves.
//!
//! *Heat-bath* redraws one word after another at random, favouring those with few collisions. *Tabu
//! search* always makes the best move, and bans undoing it for a while so as to leave a local minimum.

use std::ops::Range;

use fastrand::Rng;

use super::{CollisionWalk, Slot, TAKEN};
use crate::search::budget::{Meter, Metered};
use crate::search::moves::heat_bath::HeatBath;
use crate::search::settings::Strategy;
use crate::search::users::volume;

// These were set by the time to a seed at T = 2 and 3, d = 6 and 7.
/// The heat bath's first temperature, in units of (product of the sizes) / 2^d.
const HOT: f64 = 0.2;
/// Its last temperature.
const COLD: f64 = 0.1;
/// A pair pays for two words, so it needs more heat to move as often.
const PAIR_HEAT: f64 = 1.5;
/// For how many moves tabu search keeps a dropped word out.
const BARRED_MOVES: Range<u64> = 2..30;
/// For how many moves it keeps a new word in.
const HELD_MOVES: Range<u64> = 1..3;
/// The work of redrawing a slot in the heat bath, for each word of the dimension.
const REDRAWING_WORK: u64 = 6;
/// The work of looking for the best move of a slot in tabu search, for each word of the dimension.
const CONSIDERING_WORK: u64 = 4;

/// Until which move tabu search forbids each change to one user.
struct Bans {
    /// For each word, the move from which it may come back.
    barred_until: Vec<u64>,
    /// For each place, the move from which its word may be replaced.
    held_until: Vec<u64>,
}

/// A move that tabu search might make.
struct TabuMove {
    slot: Slot,
    word: u16,
    collisions: i64,
    /// A random number, which breaks ties.
    lot: u32,
}

impl CollisionWalk {
    /// Walks until no sums collide or `work` is spent.
    pub fn run(
        &mut self,
        strategy: Strategy,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Metered<()> {
        match strategy {
            Strategy::Tabu => self.tabu(work, rng, meter),
            Strategy::HeatBath => self.heat_bath(work, rng, meter),
        }
    }

    /// Redraws the words of each user in turn from their Boltzmann distribution, while cooling.
    fn heat_bath(&mut self, work: u64, rng: &mut Rng, meter: &mut Meter) -> Metered<()> {
        let end = meter.work + work;
        let scale = volume(&self.users) as f64 / self.costs.len() as f64;
        let mut bath = HeatBath::default();
        let mut user = 0;
        while meter.work < end {
            let left = (end - meter.work) as f64 / work as f64;
            let temperature = scale * (COLD + (HOT - COLD) * left);
            self.focus(user, meter)?;
            for slot in self.slots(user) {
                if self.fewest_collisions == 0 {
                    return Ok(());
                }
                meter.step(REDRAWING_WORK * self.costs.len() as u64)?;
                self.lift(slot);
                for word in self.candidates(slot) {
                    bath.add(word, self.price(slot, word) as f64);
                }
                let heat = if slot.is_pair { PAIR_HEAT } else { 1.0 };
                let old = self.users[user][slot.place];
                let new = bath.draw(heat * temperature, rng).unwrap_or(old);
                self.fill(slot, new);
            }
            user = (user + 1) % self.users.len();
        }
        Ok(())
    }

    /// Makes the best move of any user that does not undo a recent one, unless that sets a record.
    fn tabu(&mut self, work: u64, rng: &mut Rng, meter: &mut Meter) -> Metered<()> {
        let end = meter.work + work;
        let mut bans = Vec::new();
        for user in &self.users {
            bans.push(Bans {
                barred_until: vec![0; self.costs.len()],
                held_until: vec![0; user.len()],
            });
        }
        while meter.work < end && self.fewest_collisions > 0 {
            meter.step(0)?;
            let now = meter.steps;
            let mut best = None;
            for (user, bans) in bans.iter().enumerate() {
                self.focus(user, meter)?;
                if self.fewest_collisions == 0 {
                    return Ok(());
                }
                for slot in self.slots(user) {
                    meter.spend(CONSIDERING_WORK * self.costs.len() as u64)?;
                    self.consider(slot, bans, now, &mut best, rng);
                }
            }
            let Some(best) = best else { continue };
            let Slot { user, place, .. } = best.slot;
            let old = self.users[user][place];
            bans[user].barred_until[usize::from(old)] = now + rng.u64(BARRED_MOVES);
            bans[user].held_until[place] = now + rng.u64(HELD_MOVES);
            self.write(best.slot, best.word);
            self.fewest_collisions = self.fewest_collisions.min(best.collisions as u64);
        }
        Ok(())
    }

    /// Replaces `best` by any better move that is allowed in this slot.
    fn consider(
        &mut self,
        slot: Slot,
        bans: &Bans,
        now: u64,
        best: &mut Option<TabuMove>,
        rng: &mut Rng,
    ) {
        let old = self.users[slot.user][slot.place];
        let is_held = bans.held_until[slot.place] > now;
        self.lift(slot);
        for word in self.candidates(slot) {
            let collisions = self.collisions + self.price(slot, word);
            let (collisions_to_beat, lot_to_beat) = match best {
                Some(best) => (best.collisions, best.lot),
                None => (i64::from(TAKEN), 0),
            };
            if collisions > collisions_to_beat || word == old {
                continue;
            }
            let is_banned = is_held || bans.barred_until[usize::from(word)] > now;
            let is_record = (collisions as u64) < self.fewest_collisions;
            let lot = rng.u32(..);
            let is_better = collisions < collisions_to_beat || lot < lot_to_beat;
            if is_better && (is_record || !is_banned) {
                *best = Some(TabuMove {
                    slot,
                    word,
                    collisions,
                    lot,
                });
            }
        }
        self.fill(slot, old);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::budget::RoundBudget;
    use crate::search::tables::colliding_pairs;

    #[test]
    fn each_strategy_reaches_a_seed_alone() {
        let budget = RoundBudget::unlimited();
        for strategy in [Strategy::Tabu, Strategy::HeatBath] {
            let mut rng = Rng::with_seed(2);
            let found = (0..200).find_map(|_| {
                let mut walk = CollisionWalk::new(4, &[6, 6], &[false, false], &mut rng);
                walk.run(strategy, 1 << 20, &mut rng, &mut budget.meter())
                    .unwrap();
                (walk.fewest_collisions == 0).then_some(walk.users)
            });
            assert_eq!(colliding_pairs(&found.unwrap()), 0);
        }
    }
}
