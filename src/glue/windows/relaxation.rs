//! A lower bound on the loss in one pass over the cutoffs, by Lagrangian relaxation.
//!
//! Put a price on the budget, and replace each user's convex -ln(1 - t) by a tangent. Each position
//! of a cutoff then has a *charge*: its tail times the tangent's slope, plus its cost times the price.
//! The cutoffs no longer depend on each other, and their least charges add up to a lower bound.
//!
//! Any price and any tangents give a valid bound; good ones give a tight one. A position whose charge
//! exceeds its cutoff's least by more than the gap to a known solution is in no better solution.

use std::ops::Range;

use super::cutoffs::{Cutoff, Positions, UserCutoffs};
use crate::glue::task::loss;

/// Far more than all the rounding of a bound and of comparisons with it, relative to its terms.
pub const ROUNDING: f64 = 1e-11;

// The constants below set only how soon a tight bound is found. Any values give a valid one.

/// The price and the tangents to start from: those of a gluing that loses a little of each user.
const FIRST_PRICE: f64 = 0.02;
const FIRST_TOUCH: f64 = 0.05;
/// No tangent touches beyond this tail, since a user that loses half its words leaves no gain.
const LAST_TOUCH: f64 = 0.5;

/// Enough passes to reach any price by growing factors, and then to bisect.
const MOST_PASSES: usize = 40;
/// The price first moves by this factor, which is small since the last n's price is nearly right.
const FIRST_FACTOR: f64 = 1.15;
/// The factor is squared at each pass, up to this one, which keeps it finite.
const MOST_FACTOR: f64 = 1e20;
/// Prices whose ratio is less than this give nearly the same bound.
const CLOSE_RATIO: f64 = 1.01;
/// Below the least tail that a power holds, so that the widest windows can be reached.
const LEAST_PRICE: f64 = 1e-200;
/// Far above what any position can save, so that the narrowest windows can be reached.
const MOST_PRICE: f64 = 1e3;

/// The price of the budget, and a tangent to each user's loss.
#[derive(Clone)]
pub struct Prices {
    price: f64,
    tangents: Vec<Tangent>,
}

/// A line that lies below the loss as a function of the tail.
#[derive(Clone, Copy)]
pub struct Tangent {
    /// The tail at which it touches.
    touch: f64,
}

/// What the positions with the least charges come to.
struct Pass {
    bound: f64,
    is_within_budget: bool,
    /// Each user's tail at those positions.
    tails: Vec<f64>,
}

/// A search for the least price at which the positions with the least charges keep to the budget.
struct PriceSearch {
    too_low: Option<f64>,
    high_enough: Option<f64>,
    /// By how much the price moves, until it is known on both sides.
    factor: f64,
}

impl Tangent {
    pub fn slope(self) -> f64 {
        1.0 / (1.0 - self.touch)
    }

    /// Its value at a tail of 0.
    pub fn intercept(self) -> f64 {
        loss(self.touch) - self.touch / (1.0 - self.touch)
    }
}

impl Prices {
    pub fn new(users: usize) -> Self {
        Self {
            price: FIRST_PRICE,
            tangents: vec![Tangent { touch: FIRST_TOUCH }; users],
        }
    }

    /// The price of one unit of the budget.
    pub fn price(&self) -> f64 {
        self.price
    }

    /// One for each user.
    pub fn tangents(&self) -> &[Tangent] {
        &self.tangents
    }

    /// Prices a share of the way from these to `other`.
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let between = |(from, to): (&Tangent, &Tangent)| Tangent {
            touch: from.touch + share * (to.touch - from.touch),
        };
        let pairs = self.tangents.iter().zip(&other.tangents);
        Self {
            price: self.price * (other.price / self.price).powf(share),
            tangents: pairs.map(between).collect(),
        }
    }

    /// For each cutoff, a range that holds its position in every best solution whose loss is at most
    /// `most_loss`. `None` if there is provably no such solution.
    pub fn narrow(
        &mut self,
        users: &[UserCutoffs],
        budget: i64,
        most_loss: f64,
    ) -> Option<Vec<Positions>> {
        let gap = self.tune(users, budget, most_loss)?;
        let mut positions = Vec::with_capacity(users.len());
        for (user, &tangent) in users.iter().zip(&self.tangents) {
            let [first, second] = &user.cutoffs;
            positions.push([
                near_least(self.charges(tangent, user, first), gap)?,
                near_least(self.charges(tangent, user, second), gap)?,
            ]);
        }
        Some(positions)
    }

    /// Moves to the prices with the greatest bound that can be found.
    ///
    /// Returns the gap from that bound up to `most_loss`, or up to a lesser loss that was met on the
    /// way. `None` as soon as it is proved that the loss exceeds `most_loss`.
    pub fn tune(&mut self, users: &[UserCutoffs], budget: i64, mut most_loss: f64) -> Option<f64> {
        let cutoffs = users.iter().flat_map(|user| &user.cutoffs);
        let spare = budget - cutoffs.map(|cutoff| cutoff.cost).sum::<i64>();
        if spare < 0 {
            return None;
        }
        let mut best_prices = self.clone();
        let mut best_bound = f64::NEG_INFINITY;
        let mut search = PriceSearch::new();
        for _ in 0..MOST_PASSES {
            let pass = self.pass(users, spare);
            if pass.bound > most_loss {
                return None;
            }
            if pass.bound > best_bound {
                best_prices = self.clone();
                best_bound = pass.bound;
            }
            if pass.is_within_budget {
                most_loss = most_loss.min(pass.most_loss(users));
            }
            let Some(price) = search.next(self.price, pass.is_within_budget) else {
                break;
            };
            self.price = price;
            for (tangent, tail) in self.tangents.iter_mut().zip(pass.tails) {
                tangent.touch = tail.min(LAST_TOUCH);
            }
        }
        *self = best_prices;
        Some(most_loss - best_bound)
    }

    /// Puts each cutoff where its charge is least. `spare` is what the first positions leave.
    fn pass(&self, users: &[UserCutoffs], spare: i64) -> Pass {
        let mut bound = -self.price * spare as f64;
        let mut size_of_terms = -bound;
        let mut unspent = spare;
        let mut tails = Vec::with_capacity(users.len());
        for (user, &tangent) in users.iter().zip(&self.tangents) {
            bound += tangent.intercept();
            size_of_terms += 2.0 * loss(tangent.touch);
            let mut tail = 0.0;
            for cutoff in &user.cutoffs {
                let (position, charge) = first_least(self.charges(tangent, user, cutoff));
                bound += charge;
                size_of_terms += charge;
                unspent -= user.step * position as i64;
                tail += cutoff.tails[position];
            }
            tails.push(tail);
        }
        Pass {
            bound: bound - ROUNDING * size_of_terms,
            is_within_budget: unspent >= 0,
            tails,
        }
    }

    /// The charge of each position of a cutoff, with costs counted from its first position.
    fn charges<'a>(
        &self,
        tangent: Tangent,
        user: &UserCutoffs,
        cutoff: &'a Cutoff,
    ) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone + use<'a> {
        let slope = tangent.slope();
        let price_a_step = self.price * user.step as f64;
        // Of all integers, a 32-bit one becomes a float fastest.
        let charge = move |(position, tail): (usize, &f64)| {
            slope * tail + price_a_step * f64::from(position as i32)
        };
        cutoff.tails.iter().enumerate().map(charge)
    }
}

impl Pass {
    /// An upper bound on the true loss at its positions.
    fn most_loss(&self, users: &[UserCutoffs]) -> f64 {
        let users = users.iter().zip(&self.tails);
        users.map(|(user, &tail)| user.most_loss(tail)).sum()
    }
}

impl PriceSearch {
    fn new() -> Self {
        Self {
            too_low: None,
            high_enough: None,
            factor: FIRST_FACTOR,
        }
    }

    /// The price to try after this one, or `None` if no other is worth trying.
    fn next(&mut self, price: f64, is_within_budget: bool) -> Option<f64> {
        if is_within_budget {
            self.high_enough = Some(price);
        } else {
            self.too_low = Some(price);
        }
        let next = match (self.too_low, self.high_enough) {
            (Some(low), Some(high)) if high < CLOSE_RATIO * low => return None,
            (Some(low), Some(high)) => low.sqrt() * high.sqrt(),
            (Some(low), None) => (low * self.factor).min(MOST_PRICE),
            (None, _) => (price / self.factor).max(LEAST_PRICE),
        };
        self.factor = (self.factor * self.factor).min(MOST_FACTOR);
        (next != price).then_some(next)
    }
}

/// The first position with the least charge, and that charge.
fn first_least(charges: impl Iterator<Item = f64>) -> (usize, f64) {
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (position, charge) in charges.enumerate() {
        if charge < least {
            best = position;
            least = charge;
        }
    }
    (best, least)
}

/// The shortest range that holds every position whose charge is within `gap` of the least.
fn near_least(
    charges: impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone,
    gap: f64,
) -> Option<Range<usize>> {
    let least = charges.clone().fold(f64::INFINITY, f64::min);
    let is_near = |charge: f64| charge <= least + gap;
    let first = charges.clone().position(is_near)?;
    let last = charges.clone().rposition(is_near)?;
    Some(first..last + 1)
}
