//! Anneals the small users of a code so that they leave the most room for one large user.
//!
//! The best codes known mostly have one large user, and small ones that are closed under complement.
//! A climb prices a change to a small user by rebuilding the large one. Here the price is only the
//! number of conflicts that the large one would have, which one table gives for every change at once.
//!
//! In one *pass* each small user comes into *focus* in turn: the tables are computed for the other small
//! users, and its pairs of complementary words are drawn again. The temperature falls from pass to pass.

use fastrand::Rng;

use super::heat_bath::HeatBath;
use crate::search::budget::{Meter, Metered};
use crate::search::settings::MAX_SUMS;
use crate::search::tables::{Crowding, SearchTables};
use crate::search::users::{UserWords, all_but, all_ones, volume};

// These were set by the products reached in a given time at T = 5..8, d = 7 and 8. None is critical.
/// The first temperature, as a fraction of the large user's conflicts.
const HOT: f64 = 0.03;
/// The last temperature.
const COLD: f64 = 0.01;
/// How often the words of a user are redrawn from one table.
const REDRAWS: usize = 4;
/// Swaps without a gain that end the rebuilding of the large user.
const PATIENCE: usize = 20;
/// The least that `PairPrices::partner_weight` is drawn as.
const LEAST_PARTNER_WEIGHT: f64 = 0.18;
/// The work of pricing one pair, besides a unit for each word that the user already has.
const PRICING_WORK: u64 = 12;

/// What to anneal.
pub struct Annealing<'a> {
    /// Users that stay as they are.
    pub core: &'a [UserWords],
    /// For each small user, the most complementary pairs of words that it may have.
    pub pairs: &'a [usize],
    /// How often each small user is redrawn.
    pub passes: u64,
}

/// The estimated conflicts of the large user, as they depend on the words of one small user.
struct PairPrices<'a> {
    crowding: &'a Crowding,
    /// The word of all ones.
    all: u16,
    /// The weight of the differences between a user's pairs, against that within a pair. Their
    /// conflicts overlap, so it is below 1. Each annealing draws its own.
    partner_weight: f64,
}

impl PairPrices<'_> {
    /// The conflicts that a word and its complement add by joining a user.
    fn of_pair(&self, user: &[u16], word: u16) -> f64 {
        let within = self.crowding.between(word, word ^ self.all);
        let mut with_partners = 0;
        for &partner in user {
            with_partners += self.crowding.between(word, partner);
        }
        // Each difference comes with its negative.
        2.0 * (f64::from(within) + self.partner_weight * f64::from(with_partners))
    }

    /// All the conflicts, with a user whose words stand next to their complements.
    fn total(&self, user: &[u16]) -> f64 {
        let mut total = f64::from(self.crowding.between(0, 0));
        for place in (0..user.len()).step_by(2) {
            total += self.of_pair(&user[..place], user[place]);
        }
        total
    }
}

/// An annealing under way.
struct Annealer<'a, const W: usize> {
    tables: &'a mut SearchTables<W>,
    partner_weight: f64,
    /// The core and the small users.
    small: Vec<UserWords>,
    /// The latest large user, from which the next rebuilding starts.
    large: UserWords,
    /// The largest code so far.
    best: Vec<UserWords>,
}

/// Anneals, and returns the largest code on the way. Every small user begins with one word.
pub fn run<const W: usize>(
    tables: &mut SearchTables<W>,
    annealing: &Annealing,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Vec<UserWords> {
    let frozen = annealing.core.len();
    let mut small = annealing.core.to_vec();
    small.resize(frozen + annealing.pairs.len(), vec![0]);
    let mut annealer = Annealer {
        tables,
        partner_weight: LEAST_PARTNER_WEIGHT.powf(rng.f64()),
        best: [&small[..], &[vec![0]]].concat(),
        small,
        large: UserWords::new(),
    };
    for pass in 0..annealing.passes {
        let progress = pass as f64 / annealing.passes as f64;
        let heat = HOT * (COLD / HOT).powf(progress);
        for (user, &pairs) in (frozen..).zip(annealing.pairs) {
            if annealer.focus(user, meter).is_err() {
                return annealer.best;
            }
            annealer.redraw(user, pairs, heat, rng, meter);
            annealer.rebuild_large(user, rng, meter);
        }
    }
    annealer.best
}

impl<const W: usize> Annealer<'_, W> {
    /// Computes the prices and the conflicts that the other small users leave to one.
    fn focus(&mut self, user: usize, meter: &mut Meter) -> Metered<()> {
        meter.step(0)?;
        let conflicts = &mut self.tables.conflicts;
        conflicts.fix(all_but(&self.small, &[user]), meter)?;
        conflicts.fill(&[], &mut self.tables.changed, meter);
        self.tables.crowding.measure(conflicts, meter);
        Ok(())
    }

    /// Draws a user's pairs again, one at a time, and adds pairs where there is room for them.
    fn redraw(&mut self, user: usize, pairs: usize, heat: f64, rng: &mut Rng, meter: &mut Meter) {
        let others = volume(&self.small) / self.small[user].len() as u64;
        let pairs = pairs.min((MAX_SUMS / others / 2) as usize);
        let graph = &self.tables.changed;
        let all = all_ones(self.tables.dimension);
        let prices = PairPrices {
            crowding: &self.tables.crowding,
            all,
            partner_weight: self.partner_weight,
        };

        let words = &mut self.small[user];
        // A user without a pair holds the one word 0.
        if words.len() == 1 {
            words.clear();
        }
        let mut bath = HeatBath::default();
        let draws = if pairs == 1 { 1 } else { REDRAWS * pairs };
        for _ in 0..draws {
            if words.len() >= 2 * pairs {
                // The oldest pair makes room.
                words.drain(..2);
            }
            let free = graph.free(words);
            for word in 0..=all / 2 {
                if free.contains(word) && !graph.around(word).contains(word ^ all) {
                    bath.add(word, prices.of_pair(words, word));
                    meter.work += PRICING_WORK + words.len() as u64;
                }
            }
            meter.work += u64::from(all);
            let temperature = heat * (prices.total(words) + bath.least_price());
            match bath.draw(temperature, rng) {
                Some(word) => words.extend([word, word ^ all]),
                None => break,
            }
        }
        if words.is_empty() {
            words.push(0);
        }
    }

    /// Sees whether the small users, of which `user` is in focus, leave room for a better code.
    fn rebuild_large(&mut self, user: usize, rng: &mut Rng, meter: &mut Meter) {
        let graph = &mut self.tables.rebuilt;
        self.tables.conflicts.fill(&self.small[user], graph, meter);
        let needed = (volume(&self.best) / volume(&self.small)) as usize + 1;
        let cap = (MAX_SUMS / volume(&self.small)) as usize;
        if graph.may_hold(needed, meter) {
            graph.enlarge(&mut self.large, cap, PATIENCE, rng, meter);
            if self.large.len() >= needed {
                self.best.clone_from(&self.small);
                self.best.push(self.large.clone());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::budget::RoundBudget;
    use crate::search::tables::colliding_pairs;

    fn best_of_twenty(pairs: &[usize]) -> u64 {
        let budget = RoundBudget::unlimited();
        let mut rng = Rng::with_seed(1);
        let mut tables = SearchTables::<1>::new(6);
        let annealing = Annealing {
            core: &[],
            pairs,
            passes: 10,
        };
        let mut best = 0;
        for _ in 0..20 {
            let code = run(&mut tables, &annealing, &mut rng, &mut budget.meter());
            assert_eq!(colliding_pairs(&code), 0);
            best = best.max(volume(&code));
        }
        best
    }

    #[test]
    fn annealing_alone_leaves_room_for_a_large_user() {
        // The small users of 24,4,4,2,2,2,2, and more of them than can fit.
        assert_eq!(best_of_twenty(&[2, 2, 1, 1, 1, 1]), 6144);
        assert!(best_of_twenty(&[32, 32, 32]) >= 64);
    }
}
