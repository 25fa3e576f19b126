//! Lists the differences between the sums of some users that are near zero in every coordinate.
//!
//! A *tuple* is one word from each user. The difference between the sums of two tuples is a sum of
//! one difference from each user, so the list is a convolution with one *factor* for each user. The
//! users are taken one at a time, and a partial sum is dropped as soon as the later users cannot bring
//! it back into range. That keeps the lists far shorter than the number of pairs of tuples.

use super::packed::{ONES, PackedBox, pack};
use crate::search::budget::{Meter, Metered};
use crate::search::users::{UserWords, varying};

/// Partial sums formed at a time, which bounds the memory and the wait for a stop.
const BATCH: usize = 1 << 13;
/// The work of listing and sorting the difference of one pair of a user's words.
const LISTING_WORK: u64 = 8;
/// The work of handing one difference to the visitor.
const VISIT_WORK: u64 = 4;

/// A packed difference, and the number of pairs of tuples that have it.
#[derive(Clone, Copy, Default)]
struct CountedDifference {
    difference: i64,
    pairs: u32,
}

/// One user's part in a convolution.
#[derive(Default)]
struct UserFactor {
    /// Its positive differences, then their negatives, then zero.
    terms: Vec<CountedDifference>,
    /// The number of its words.
    size: u32,
    /// How far from zero a sum up to this factor may be, if the later ones are to bring it in range.
    reach: i64,
    /// Room for the sums up to this factor.
    sums: Vec<CountedDifference>,
}

/// Buffers for convolutions, kept between them.
#[derive(Default)]
pub struct Convolver {
    factors: Vec<UserFactor>,
}

impl Convolver {
    /// Visits each unordered pair of tuples whose sums differ by at most
    /// `radius` in every coordinate. The visitor gets one of the two differences and a number of
    /// pairs, which is exact while the users have fewer than 2^16 sums.
    pub fn convolve(
        &mut self,
        mut users: Vec<&UserWords>,
        radius: i64,
        meter: &mut Meter,
        mut visit: impl FnMut(i64, u32),
    ) -> Metered<()> {
        users.retain(|user| user.len() > 1);
        // The last factor multiplies the longest list, and only a short reach prunes that list.
        users.sort_by_key(|user| user.len());
        if self.factors.len() < users.len() {
            self.factors.resize_with(users.len(), UserFactor::default);
        }
        let factors = &mut self.factors[..users.len()];
        let mut reach = radius * ONES;
        for (factor, user) in factors.iter_mut().zip(users).rev() {
            factor.list_differences(user);
            factor.reach = reach;
            reach += pack(varying(user));
            meter.work += LISTING_WORK * user.len().pow(2) as u64;
        }
        extend(&[], Some(1), factors, meter, &mut visit)
    }
}

impl UserFactor {
    /// Sets the terms to the differences between the words of `user`, with equal ones merged.
    fn list_differences(&mut self, user: &UserWords) {
        self.size = user.len() as u32;
        self.terms.clear();
        for (k, &a) in user.iter().enumerate() {
            for &b in &user[..k] {
                self.terms.push(CountedDifference {
                    difference: (pack(a) - pack(b)).abs(),
                    pairs: 1,
                });
            }
        }
        self.terms.sort_unstable_by_key(|term| term.difference);
        self.terms.dedup_by(|next, kept| {
            let same = next.difference == kept.difference;
            kept.pairs += u32::from(same);
            same
        });
        for k in 0..self.terms.len() {
            let mut negative = self.terms[k];
            negative.difference = -negative.difference;
            self.terms.push(negative);
        }
        self.terms.push(CountedDifference {
            difference: 0,
            pairs: self.size,
        });
    }

    /// The positive differences of this user, after `equal` tuples that are paired with themselves.
    fn first_differences(&mut self, equal: u32) -> &[CountedDifference] {
        self.sums.clear();
        for term in &self.terms[..self.terms.len() / 2] {
            self.sums.push(CountedDifference {
                difference: term.difference,
                pairs: term.pairs.wrapping_mul(equal),
            });
        }
        &self.sums
    }

    /// The sums of one of `earlier` and one of this user's differences that are within reach.
    fn multiply(&mut self, earlier: &[CountedDifference]) -> &[CountedDifference] {
        let most = earlier.len() * self.terms.len();
        if self.sums.len() < most {
            self.sums.resize(most, CountedDifference::default());
        }
        let bounds = PackedBox::new(self.reach);
        let sums = &mut self.sums[..];
        let mut count = 0;
        for term in &self.terms {
            for partial in earlier {
                // Writing every sum, and counting only some, avoids a branch that is hard to predict.
                let difference = partial.difference + term.difference;
                let pairs = partial.pairs.wrapping_mul(term.pairs);
                sums[count] = CountedDifference { difference, pairs };
                count += usize::from(bounds.contains(difference));
            }
        }
        &sums[..count]
    }
}

/// Multiplies `sums` by the factors, and visits the results.
///
/// `equal` counts the tuples so far that are paired with themselves, if this call is to take them
/// on. They continue with positive differences only, so that each pair is met in one order.
fn extend(
    sums: &[CountedDifference],
    equal: Option<u32>,
    factors: &mut [UserFactor],
    meter: &mut Meter,
    visit: &mut impl FnMut(i64, u32),
) -> Metered<()> {
    let Some((factor, later)) = factors.split_first_mut() else {
        for sum in sums {
            visit(sum.difference, sum.pairs);
        }
        meter.work += VISIT_WORK * sums.len() as u64;
        return Ok(());
    };
    if let Some(equal) = equal {
        let still_equal = Some(equal.wrapping_mul(factor.size));
        let first = factor.first_differences(equal);
        extend(first, still_equal, later, meter, visit)?;
    }
    for batch in sums.chunks(BATCH.div_ceil(factor.terms.len())) {
        meter.spend((batch.len() * factor.terms.len()) as u64)?;
        extend(factor.multiply(batch), None, later, meter, visit)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::collisions::all_sums;
    use super::*;
    use crate::search::budget::RoundBudget;

    #[test]
    fn agrees_with_listing_every_pair() {
        let mut rng = fastrand::Rng::with_seed(1);
        let budget = RoundBudget::unlimited();
        let mut convolver = Convolver::default();
        for round in 0..60 {
            let dimension = 1 + round % 10;
            let radius = rng.i64(1..=2);
            let mut users: Vec<UserWords> = Vec::new();
            for _ in 0..rng.usize(..6) {
                let size = rng.usize(1..6);
                users.push(rng.choose_multiple(0..1 << dimension, size));
            }

            let sums = all_sums(&users);
            let lane = |sum: i64, j: usize| sum >> (6 * j) & 63;
            let mut expected = BTreeMap::new();
            for (k, &a) in sums.iter().enumerate() {
                for &b in &sums[..k] {
                    if (0..10).all(|j| (lane(a, j) - lane(b, j)).abs() <= radius) {
                        *expected.entry((a - b).abs()).or_insert(0) += 1;
                    }
                }
            }

            let mut found = BTreeMap::new();
            let visit = |difference: i64, pairs| {
                *found.entry(difference.abs()).or_insert(0) += pairs;
            };
            convolver
                .convolve(users.iter().collect(), radius, &mut budget.meter(), visit)
                .unwrap();
            assert_eq!(found, expected);
        }
    }
}
