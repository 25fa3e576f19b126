//! Anneals the small users of a code so that they leave the most room for one large user.
//!
//! The best codes known mostly have one large user, and small ones that are closed under complement.
//! A climb prices a change to a small user by rebuilding the large one. Here the price is only the
//! number of conflicts that the large one would have, which one table gives for every change at once.

use fastrand::Rng;

use super::budget::Meter;
use super::conflicts::Conflicts;
use super::crowding::Crowding;
use super::differences::{User, volume};
use super::graph::Graph;
use super::options::MAX_SUMS;

// These were set by the products reached in a given time at T = 5..8, d = 7 and 8. None is critical.
/// The first temperature, as a fraction of the cost.
const HOT: f64 = 0.03;
/// The last temperature.
const COLD: f64 = 0.01;
/// How often the words of a user are redrawn from one table.
const REDRAWS: usize = 4;
/// Swaps without a gain that end the rebuilding of the large user.
const PATIENCE: usize = 20;

pub struct Annealer<const W: usize> {
    /// The word of all ones.
    all: u16,
    conflicts: Conflicts,
    crowding: Crowding,
    graph: Graph<W>,
    /// The weight of the differences between a user's pairs, against that within a pair. Their
    /// conflicts overlap, so it is below 1. Each run draws its own.
    partner_weight: f64,
}

impl<const W: usize> Annealer<W> {
    /// The dimension is at least 3.
    pub fn new(dimension: usize) -> Self {
        Self {
            all: (1 << dimension) - 1,
            conflicts: Conflicts::new(dimension),
            crowding: Crowding::new(dimension),
            graph: Graph::new(dimension),
            partner_weight: 1.,
        }
    }

    /// The largest code met in some sweeps over small users of at most `pairs` pairs of words each, or
    /// until the meter runs out. Its last user is the large one. Every code on the way is uniquely decodable.
    pub fn run(
        &mut self,
        pairs: &[usize],
        sweeps: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Vec<User> {
        let mut small = vec![vec![0]; pairs.len()];
        let (mut large, mut best) = (User::new(), vec![vec![0]; pairs.len() + 1]);
        self.partner_weight = (-2.5 * rng.f64()).exp2();
        for (sweep, user) in
            (0..sweeps).flat_map(|sweep| (0..pairs.len()).map(move |user| (sweep, user)))
        {
            if self.focus(&small, user, meter).is_none() {
                break;
            }
            let heat = HOT * (COLD / HOT).powf(sweep as f64 / sweeps as f64);
            let room = (MAX_SUMS * small[user].len() as u64 / volume(&small)) as usize;
            self.redraw(
                &mut small[user],
                pairs[user].min(room / 2),
                heat,
                rng,
                meter,
            );

            self.conflicts.fill(&small[user], &mut self.graph, meter);
            let (needed, cap) = (
                volume(&best) / volume(&small) + 1,
                (MAX_SUMS / volume(&small)) as usize,
            );
            if self.graph.may_hold(needed as usize, meter) {
                large.truncate(cap);
                self.graph.enlarge(&mut large, cap, PATIENCE, rng, meter);
                if large.len() as u64 >= needed {
                    best = small.iter().chain([&large]).cloned().collect();
                }
            }
        }
        best
    }

    /// Computes the prices and the conflicts that the other small users leave to one.
    fn focus(&mut self, small: &[User], user: usize, meter: &mut Meter) -> Option<()> {
        meter.step(0)?;
        self.conflicts
            .fix(small[..user].iter().chain(&small[user + 1..]), meter)?;
        self.crowding.measure(self.conflicts.differences(), meter);
        self.conflicts.fill(&[], &mut self.graph, meter);
        Some(())
    }

    /// Draws a user's pairs again, one at a time, and adds pairs where there is room for them.
    fn redraw(&self, user: &mut User, pairs: usize, heat: f64, rng: &mut Rng, meter: &mut Meter) {
        // A user without a pair holds the one word 0.
        user.truncate(user.len() & !1);
        let mut weights = Vec::new();
        for _ in 0..if pairs == 1 { 1 } else { REDRAWS * pairs } {
            if user.len() >= 2 * pairs && !user.is_empty() {
                user.drain(..2);
            }
            let free = self.graph.free(user);
            let fits = |&word: &u16| {
                free.contains(word) && !self.graph.around(word).contains(word ^ self.all)
            };
            weights.clear();
            weights.extend(
                (0..=self.all / 2)
                    .filter(fits)
                    .map(|word| (word, self.price(user, word))),
            );
            meter.work += (usize::from(self.all) + weights.len() * (user.len() + 8)) as u64;
            let Some(least) = weights
                .iter()
                .map(|&(_, price)| price)
                .reduce(f64::min)
                .filter(|_| pairs > 0)
            else {
                break;
            };
            let held: f64 = (0..user.len())
                .step_by(2)
                .map(|slot| self.price(&user[..slot], user[slot]))
                .sum();
            let temperature = heat * (f64::from(self.crowding.between(0, 0)) + held + least);
            let mut total = 0.;
            for (_, weight) in &mut weights {
                let excess = (*weight - least) / temperature;
                total += if excess < 10. { (-excess).exp() } else { 0. };
                *weight = total;
            }
            let draw = rng.f64() * total;
            let (word, _) = weights[weights
                .partition_point(|&(_, weight)| weight <= draw)
                .min(weights.len() - 1)];
            user.extend([word, word ^ self.all]);
        }
        if user.is_empty() {
            user.push(0);
        }
    }

    /// The conflicts that a word and its complement add by joining a user. Each difference comes
    /// with its negative.
    fn price(&self, user: &[u16], word: u16) -> f64 {
        let partners: u32 = user
            .iter()
            .map(|&other| self.crowding.between(word, other))
            .sum();
        2. * (f64::from(self.crowding.between(word, word ^ self.all))
            + self.partner_weight * f64::from(partners))
    }
}
