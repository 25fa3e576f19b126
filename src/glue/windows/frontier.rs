//! The best that one user, or several together, can do with each amount of the budget.
//!
//! This is the optimiser of windows in floating point. Adding a user to others is a convolution, in
//! which costs add up and only the best merit at each cost is kept.

use super::cutoffs::{Positions, UserCutoffs};

/// How good the settings of some users are.
pub trait Merit: Copy {
    /// That of no user at all.
    const NEUTRAL: Self;
    /// A merit that does not beat this one is part of no gluing that is wanted.
    const USELESS: Self;

    /// That of two sets of users together.
    fn with(self, other: Self) -> Self;

    fn beats(self, other: Self) -> bool;
}

/// A way to spend `cost`.
#[derive(Clone, Copy)]
pub struct Point<M> {
    pub cost: i64,
    pub merit: M,
}

/// Points in ascending order of cost, each of which beats the one before.
pub struct Frontier<M>(Vec<Point<M>>);

/// A user's best point for each sum of its two positions, from the least sum up.
///
/// `merit` gives the merit of the sum of two tails, and is better for a lesser sum.
pub fn points<M>(
    user: &UserCutoffs,
    positions: &Positions,
    merit: impl Fn(f64) -> M,
) -> Vec<Point<M>> {
    let first = &user.cutoffs[0].tails[positions[0].clone()];
    let second = &user.cutoffs[1].tails[positions[1].clone()];
    let mut least_tails = vec![f64::INFINITY; first.len() + second.len() - 1];
    for (offset, a) in first.iter().enumerate() {
        for (least, b) in least_tails[offset..].iter_mut().zip(second) {
            *least = least.min(a + b);
        }
    }
    let cheapest = user.setting([positions[0].start, positions[1].start]);
    let least_cost = cheapest.cost();
    let point = |(sum, tail): (usize, f64)| Point {
        cost: least_cost + user.step * sum as i64,
        merit: merit(tail),
    };
    least_tails.into_iter().enumerate().map(point).collect()
}

/// The merit of the dearest point within a budget, among points that ascend in cost.
pub fn dearest_within<M: Copy>(points: &[Point<M>], budget: i64) -> Option<M> {
    let affordable = points.partition_point(|point| point.cost <= budget);
    Some(points[..affordable].last()?.merit)
}

impl<M: Merit> Frontier<M> {
    /// That of no user at all.
    pub fn start() -> Self {
        Self(vec![Point {
            cost: 0,
            merit: M::NEUTRAL,
        }])
    }

    pub fn points(&self) -> &[Point<M>] {
        &self.0
    }

    /// The best among all sums of one of our points and one of `others`, which ascend in cost.
    pub fn plus(&self, others: &[Point<M>]) -> Self {
        let mut merged = Self(Vec::new());
        let mut next = Self(Vec::with_capacity(others.len()));
        for own in &self.0 {
            // The sums with `own` ascend in cost, so one sweep merges them with the earlier sums.
            let mut earlier = merged.0.iter().peekable();
            for other in others {
                let sum = Point {
                    cost: own.cost + other.cost,
                    merit: own.merit.with(other.merit),
                };
                while let Some(&point) = earlier.next_if(|point| point.cost <= sum.cost) {
                    next.offer(point);
                }
                next.offer(sum);
            }
            for &point in earlier {
                next.offer(point);
            }
            std::mem::swap(&mut merged, &mut next);
            next.0.clear();
        }
        merged
    }

    /// The best merit that a budget can pay for.
    pub fn best_within(&self, budget: i64) -> Option<M> {
        dearest_within(&self.0, budget)
    }

    /// Adds a point that costs no less than any so far, if it beats all of them.
    fn offer(&mut self, point: Point<M>) {
        let to_beat = self.0.last().map_or(M::USELESS, |last| last.merit);
        if point.merit.beats(to_beat) {
            self.0.pop_if(|last| last.cost == point.cost);
            self.0.push(point);
        }
    }
}
