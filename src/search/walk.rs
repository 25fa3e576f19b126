//! Tabu and heat-bath walks at fixed sizes, which minimise the number of colliding pairs of sums.
//!
//! With one user left out, a table counts the pairs of the others' sums at each difference in
//! {−1,0,1}^d. Two words of that user cause as many collisions as the table shows at their difference,
//! so one table prices all the user's moves.

use std::ops::Range;

use fastrand::Rng;

use super::budget::Meter;
use super::differences::{Convolver, User, index, pack, volume, word_offsets};
use super::options::Strategy;

/// The most sums that a walk takes on. It keeps every count within 32 bits.
pub const MAX_WALK_SUMS: u64 = 1 << 15;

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

/// A code of fixed sizes, on its way to having no collisions.
pub struct Walk {
    pub users: Vec<User>,
    /// The fewest colliding pairs so far. At 0 the walk has ended, and `users` is the seed.
    pub fewest: u64,
    /// For each user, how many of its first words are complementary pairs, which move together.
    paired: Vec<usize>,
    /// The word of all ones.
    all: u16,
    /// Each word, read in base 3.
    offsets: Vec<usize>,
    /// The table of the user in focus.
    table: Vec<u32>,
    /// The collisions that each word has, or would have, with the words of the user in focus.
    costs: Vec<i64>,
    collisions: i64,
    convolver: Convolver,
}

/// The price of a word that the user already holds: more than any number of collisions.
const TAKEN: u32 = 1 << 31;

impl Walk {
    /// A random code. Users that are `mirrored` stay closed under complement, but for one odd word.
    pub fn new(dimension: usize, sizes: &[usize], mirrored: &[bool], rng: &mut Rng) -> Self {
        let all = (1 << dimension) - 1;
        let paired: Vec<usize> = sizes
            .iter()
            .zip(mirrored)
            .map(|(size, &on)| if on { size & !1 } else { 0 })
            .collect();
        let user = |(&size, &paired): (&usize, &usize)| {
            let halves = rng.choose_multiple(0..=all / 2, paired / 2);
            padded(
                halves
                    .into_iter()
                    .flat_map(|word| [word, word ^ all])
                    .collect(),
                size,
                dimension,
                rng,
            )
        };
        Self {
            users: sizes.iter().zip(&paired).map(user).collect(),
            fewest: u64::MAX,
            paired,
            all,
            offsets: word_offsets(dimension, 3),
            table: vec![0; 3usize.pow(dimension as u32)],
            costs: vec![0; 1 << dimension],
            collisions: 0,
            convolver: Convolver::default(),
        }
    }

    /// Walks until no sums collide or `work` is spent.
    pub fn run(
        &mut self,
        strategy: Strategy,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<()> {
        let end = meter.work + work;
        match strategy {
            Strategy::Tabu => self.tabu(end, rng, meter),
            Strategy::HeatBath => self.heat_bath(end, rng, meter),
        }
    }

    /// Redraws the words of each user in turn from their Boltzmann distribution, while cooling.
    fn heat_bath(&mut self, end: u64, rng: &mut Rng, meter: &mut Meter) -> Option<()> {
        let scale = volume(&self.users) as f64 / self.costs.len() as f64;
        let length = (end - meter.work) as f64;
        let mut weights = Vec::new();
        for user in (0..self.users.len()).cycle() {
            if meter.work >= end {
                break;
            }
            let temperature = scale * (COLD + (HOT - COLD) * (end - meter.work) as f64 / length);
            self.focus(user, meter)?;
            for slot in self.slots(user) {
                if self.fewest == 0 {
                    return Some(());
                }
                meter.step(6 * self.costs.len() as u64)?;
                self.lift(user, slot);
                let least = self.prices(user, slot).map(|(_, price)| price).min()?;
                let temperature = temperature
                    * if slot < self.paired[user] {
                        PAIR_HEAT
                    } else {
                        1.
                    };
                let (cutoff, mut total) = (least + (10. * temperature) as i64, 0.);
                weights.clear();
                for (word, price) in self
                    .prices(user, slot)
                    .filter(|&(_, price)| price <= cutoff)
                {
                    total += (((least - price) as f64 / temperature) as f32).exp();
                    weights.push((word, total));
                }
                let draw = rng.f32() * total;
                self.place(
                    user,
                    slot,
                    weights.iter().find(|weight| weight.1 >= draw)?.0,
                );
            }
        }
        Some(())
    }

    /// Makes the best move of any user that does not bring back a word dropped lately, unless that
    /// sets a record.
    fn tabu(&mut self, end: u64, rng: &mut Rng, meter: &mut Meter) -> Option<()> {
        let mut barred_until = vec![vec![0; self.costs.len()]; self.users.len()];
        let mut held_until: Vec<Vec<u64>> =
            self.users.iter().map(|user| vec![0; user.len()]).collect();
        while meter.work < end && self.fewest > 0 {
            meter.step(0)?;
            let now = meter.steps;
            let mut best = (i64::from(TAKEN), 0, None);
            for user in 0..self.users.len() {
                self.focus(user, meter)?;
                if self.fewest == 0 {
                    return Some(());
                }
                for slot in self.slots(user) {
                    meter.spend(4 * self.costs.len() as u64)?;
                    let old = self.users[user][slot];
                    barred_until[user][usize::from(old)] =
                        barred_until[user][usize::from(old)].max(now + 1);
                    let held = held_until[user][slot] > now;
                    self.lift(user, slot);
                    for (word, price) in self.prices(user, slot) {
                        let after = self.collisions + price;
                        let barred = || held || barred_until[user][usize::from(word)] > now;
                        if after <= best.0 && (!barred() || (after as u64) < self.fewest) {
                            best = best.min((after, rng.u32(..), Some((user, slot, word))));
                        }
                    }
                    self.place(user, slot, old);
                }
            }
            let Some((user, slot, word)) = best.2 else {
                continue;
            };
            barred_until[user][usize::from(self.users[user][slot])] = now + rng.u64(BARRED_MOVES);
            held_until[user][slot] = now + rng.u64(HELD_MOVES);
            self.set(user, slot, word);
            self.fewest = self.fewest.min(best.0 as u64);
        }
        Some(())
    }

    /// Computes the table and the costs of `user`, and the collisions of the code.
    fn focus(&mut self, user: usize, meter: &mut Meter) -> Option<()> {
        let (table, ones) = (&mut self.table[..], pack(self.all));
        let last = table.len() - 1;
        table.fill(0);
        let others = self
            .users
            .iter()
            .enumerate()
            .filter(|&(i, _)| i != user)
            .map(|(_, other)| other);
        self.convolver
            .convolve(others, 1, meter, |difference, pairs| {
                let at = index(difference + ones, 3);
                table[at] += pairs;
                table[last - at] += pairs;
            })?;
        let size = self.users[user].len();
        self.collisions =
            i64::from(std::mem::replace(&mut table[last / 2], TAKEN) / 2) * size as i64;
        self.costs.fill(0);
        (0..size).for_each(|slot| self.add(self.users[user][slot]));
        self.fewest = self.fewest.min(self.collisions as u64);
        meter.spend((size * self.costs.len() + last / 8) as u64)
    }

    /// The places in `user` of its single words and of the first word of each pair.
    fn slots(&self, user: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.paired[user])
            .step_by(2)
            .chain(self.paired[user]..self.users[user].len())
    }

    /// The words that could fill a lifted slot, with the collisions that each would add.
    fn prices(&self, user: usize, slot: usize) -> impl Iterator<Item = (u16, i64)> {
        let (all, paired) = (usize::from(self.all), slot < self.paired[user]);
        (0..if paired { all / 2 + 1 } else { all + 1 }).map(move |word| {
            let partner = || self.costs[word ^ all] + i64::from(self.table[2 * self.offsets[word]]);
            (
                word as u16,
                self.costs[word] + if paired { partner() } else { 0 },
            )
        })
    }

    /// Takes the words of a slot out of the costs and the collisions.
    fn lift(&mut self, user: usize, slot: usize) {
        for slot in slot..=slot + usize::from(slot < self.paired[user]) {
            let word = usize::from(self.users[user][slot]);
            let row = &self.table[self.table.len() / 2 - self.offsets[word]..];
            self.costs
                .iter_mut()
                .zip(&self.offsets)
                .for_each(|(cost, &at)| *cost -= i64::from(row[at]));
            self.collisions -= self.costs[word];
        }
    }

    /// Fills a lifted slot.
    fn place(&mut self, user: usize, slot: usize, word: u16) {
        self.set(user, slot, word);
        self.add(word);
        if slot < self.paired[user] {
            self.add(word ^ self.all);
        }
        self.fewest = self.fewest.min(self.collisions as u64);
    }

    fn set(&mut self, user: usize, slot: usize, word: u16) {
        self.users[user][slot] = word;
        if slot < self.paired[user] {
            self.users[user][slot + 1] = word ^ self.all;
        }
    }

    fn add(&mut self, word: u16) {
        self.collisions += self.costs[usize::from(word)];
        let row = &self.table[self.table.len() / 2 - self.offsets[usize::from(word)]..];
        self.costs
            .iter_mut()
            .zip(&self.offsets)
            .for_each(|(cost, &at)| *cost += i64::from(row[at]));
    }
}

/// Brings `user` up to `size` words with random ones.
pub fn padded(mut user: User, size: usize, dimension: usize, rng: &mut Rng) -> User {
    let spare = rng.choose_multiple(
        (0..1 << dimension).filter(|word| !user.contains(word)),
        size - user.len(),
    );
    user.extend(spare);
    user
}

#[cfg(test)]
mod tests {
    use super::super::budget::Budget;
    use super::super::differences::colliding_pairs;
    use super::*;

    #[test]
    fn incremental_costs_match_a_recount() {
        let mut rng = Rng::with_seed(1);
        let budget = Budget::new(None, None);
        let mut walk = Walk::new(4, &[5, 4, 3, 1], &[true, false, true, true], &mut rng);
        for user in (0..4).cycle().take(40) {
            walk.focus(user, &mut budget.meter()).unwrap();
            for slot in walk.slots(user) {
                walk.lift(user, slot);
                let open: Vec<_> = walk
                    .prices(user, slot)
                    .filter(|&(_, price)| price < i64::from(TAKEN))
                    .collect();
                let (word, price) = rng.choice(open).unwrap();
                let expected = walk.collisions + price;
                walk.place(user, slot, word);
                assert_eq!(
                    [walk.collisions, expected],
                    [colliding_pairs(&walk.users) as i64; 2]
                );
            }
        }
    }

    #[test]
    fn each_strategy_reaches_a_seed_alone() {
        let budget = Budget::new(None, None);
        for strategy in [Strategy::Tabu, Strategy::HeatBath] {
            let mut rng = Rng::with_seed(2);
            let found = (0..200).find_map(|_| {
                let mut walk = Walk::new(4, &[6, 6], &[false, false], &mut rng);
                walk.run(strategy, 1 << 20, &mut rng, &mut budget.meter())
                    .unwrap();
                (walk.fewest == 0).then_some(walk.users)
            });
            assert_eq!(colliding_pairs(&found.unwrap()), 0);
        }
    }
}
