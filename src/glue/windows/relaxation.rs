//! A lower bound on the loss in one pass over the knobs, by Lagrangian relaxation.
//!
//! Put a price on the budget, and replace each user's convex -ln(1 - t) by a tangent. The knobs then
//! decouple, and the sum of their minima is a lower bound. Any price and any tangents give a valid
//! bound; good ones give a tight one. A position whose priced cost exceeds its knob's minimum by more
//! than the gap to a known solution is in no better solution.

use std::ops::Range;

use crate::glue::windows::cutoffs::{Cutoff, Positions, UserCutoffs, loss, most_tail};

/// A half's tail, which is at most 1/2, is convex past its median.
const CONVEX_TAIL: f64 = 0.25;
/// Where the rest is cut into bands, each nearly straight: at about 1.2 and 0.6 deviations.
const CASE_TAILS: [f64; 3] = [0.44, 0.36, CONVEX_TAIL];

/// The best prices change little from one n to the next, so they are kept.
#[derive(Clone)]
pub struct Prices {
    price: f64,
    /// For each user, the share t at which its tangent touches.
    touches: Vec<f64>,
}

struct Pass {
    bound: f64,
    /// The budget that the minimising positions leave, or overdraw.
    left: i64,
    /// Each user's share lost at those positions.
    tails: Vec<f64>,
}

impl Prices {
    pub fn new(users: usize) -> Self {
        Self {
            price: 0.02,
            touches: vec![0.05; users],
        }
    }

    /// The price of one unit of the budget.
    pub fn price(&self) -> f64 {
        self.price
    }

    /// The share of its words at which a user's tangent touches.
    pub fn touch(&self, user: usize) -> f64 {
        self.touches[user]
    }

    /// Prices a share of the way from these to `other`.
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let pairs = self.touches.iter().zip(&other.touches);
        Self {
            price: self.price * (other.price / self.price).powf(share),
            touches: pairs.map(|(a, b)| a + share * (b - a)).collect(),
        }
    }

    /// The priced cost of each position of a knob.
    fn values<'a>(
        &self,
        index: usize,
        user: &UserCutoffs,
        knob: &'a Cutoff,
    ) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone + use<'a> {
        let (slope, price) = (
            1.0 / (1.0 - self.touches[index]),
            self.price * user.step as f64,
        );
        knob.tails
            .iter()
            .enumerate()
            .map(move |(position, tail)| slope * tail + price * f64::from(position as i32))
    }

    fn pass(&self, users: &[UserCutoffs], spare: i64) -> Pass {
        let mut pass = Pass {
            bound: -self.price * spare as f64,
            left: spare,
            tails: vec![0.0; users.len()],
        };
        let mut magnitude = -pass.bound;
        for (index, (user, &touch)) in users.iter().zip(&self.touches).enumerate() {
            pass.bound += loss(touch) - touch / (1.0 - touch);
            magnitude += 2.0 * loss(touch);
            for knob in &user.knobs {
                let (mut least, mut best) = (f64::INFINITY, 0);
                for (position, value) in self.values(index, user, knob).enumerate() {
                    if value < least {
                        (least, best) = (value, position);
                    }
                }
                (pass.bound, magnitude) = (pass.bound + least, magnitude + least);
                pass.left -= user.step * best as i64;
                pass.tails[index] += knob.tails[best];
            }
        }
        // Far more than all the rounding above, and than that of comparisons with the bound.
        pass.bound -= 1e-11 * magnitude;
        pass
    }

    /// For each knob, a range that holds its position in every best solution whose loss is at most
    /// `most_loss`. `None` if there is provably no such solution.
    pub fn narrow(
        &mut self,
        users: &[UserCutoffs],
        budget: i64,
        mut most_loss: f64,
    ) -> Option<Vec<Positions>> {
        let spare = budget
            - users
                .iter()
                .flat_map(|user| &user.knobs)
                .map(|knob| knob.cost)
                .sum::<i64>();
        if spare < 0 {
            return None;
        }
        let (mut best, mut bound) = (self.clone(), f64::NEG_INFINITY);
        // Prices known to overdraw the budget and to keep within it. The stride grows until both exist.
        let (mut low, mut high, mut stride) = (None, None, 1.15f64);
        for _ in 0..40 {
            let pass = self.pass(users, spare);
            if pass.bound > most_loss {
                return None;
            }
            if pass.bound > bound {
                (best, bound) = (self.clone(), pass.bound);
            }
            if pass.left >= 0 {
                most_loss = most_loss.min(
                    users
                        .iter()
                        .zip(&pass.tails)
                        .map(|(user, &tail)| user.most_loss(tail))
                        .sum(),
                );
            }
            *(if pass.left >= 0 { &mut high } else { &mut low }) = Some(self.price);
            let next = match (low, high) {
                (Some(low), Some(high)) if high < 1.01 * low => break,
                (Some(low), Some(high)) => low.sqrt() * high.sqrt(),
                (Some(low), None) => (low * stride).min(1e3),
                (None, _) => (self.price / stride).max(1e-200),
            };
            if next == self.price {
                break;
            }
            (self.price, stride) = (next, (stride * stride).min(1e20));
            self.touches = pass.tails.iter().map(|tail| tail.min(0.5)).collect();
        }
        *self = best;
        let range = |index: usize, user: &UserCutoffs, knob: &Cutoff| {
            let values = self.values(index, user, knob);
            let most = values.clone().fold(f64::INFINITY, f64::min) + (most_loss - bound);
            let kept = |value: f64| value <= most;
            Some(values.clone().position(kept)?..values.clone().rposition(kept)? + 1)
        };
        users
            .iter()
            .enumerate()
            .map(|(index, user)| {
                Some([
                    range(index, user, &user.knobs[0])?,
                    range(index, user, &user.knobs[1])?,
                ])
            })
            .collect()
    }

    /// Narrows further, for a glued user with two free halves.
    ///
    /// A half's tail is not convex where it loses most of its words, and there the bound is weak. So
    /// the half that loses more is treated in separate cases by its tail.
    pub fn narrow_by_cases(
        &self,
        users: &[UserCutoffs],
        glued: usize,
        ranges: &[Positions],
        budget: i64,
        most_loss: f64,
    ) -> Option<Vec<Positions>> {
        let narrow_case = |halves: Positions| {
            let mut ranges = ranges.to_vec();
            ranges[glued] = halves;
            let users: Vec<UserCutoffs> = users
                .iter()
                .zip(&ranges)
                .map(|(user, ranges)| user.restricted(ranges))
                .collect();
            let inner = self.clone().narrow(&users, budget, most_loss)?;
            Some(combine(&ranges, &inner, |outer, inner| {
                outer.start + inner.start..outer.start + inner.end
            }))
        };
        let cases = cases(&users[glued].knobs, &ranges[glued], most_loss);
        if cases == [ranges[glued].clone()] {
            return Some(ranges.into());
        }
        cases
            .into_iter()
            .filter_map(narrow_case)
            .reduce(|a, b| combine(&a, &b, |a, b| a.start.min(b.start)..a.end.max(b.end)))
    }
}

/// Parts the positions of two halves into cases, by the band of `CASE_TAILS` that the greater tail
/// is in. Where the halves are alike, the first is taken to have the greater tail.
fn cases(halves: &[Cutoff; 2], ranges: &Positions, most_loss: f64) -> Vec<Positions> {
    // The first position in range at which a half loses at most `tail`.
    let from = |side: usize, tail: f64| {
        let position = halves[side].tails.partition_point(|&other| other > tail);
        position.clamp(ranges[side].start, ranges[side].end)
    };
    let convex = [0, 1].map(|side| from(side, CONVEX_TAIL)..ranges[side].end);
    let mut cases = vec![convex];
    let sides = if halves[0] == halves[1] { 1 } else { 2 };
    for side in 0..sides {
        let other = 1 - side;
        let mut most = f64::INFINITY;
        for least in CASE_TAILS {
            let band = from(side, most)..from(side, least);
            if !band.is_empty() {
                let room = most_tail(most_loss) - halves[side].tails[band.end - 1];
                let mut case = ranges.clone();
                case[side] = band;
                case[other].start = from(other, room.min(most));
                cases.push(case);
            }
            most = least;
        }
    }
    cases.retain(|case| !case[0].is_empty() && !case[1].is_empty());
    cases
}

fn combine(
    a: &[Positions],
    b: &[Positions],
    with: impl Fn(&Range<usize>, &Range<usize>) -> Range<usize>,
) -> Vec<Positions> {
    a.iter()
        .zip(b)
        .map(|(a, b)| [with(&a[0], &b[0]), with(&a[1], &b[1])])
        .collect()
}
