//! Random choices that several stages make.

use std::ops::Range;

use fastrand::Rng;

/// A number in a range, whose logarithm is uniform.
pub fn log_uniform(range: Range<f64>, rng: &mut Rng) -> f64 {
    range.start * libm::pow(range.end / range.start, rng.f64())
}

/// An item of a list that has the best first. Rank 1 is as likely as ranks 2 and 3 together, or as
/// ranks 4 to 7.
pub fn favouring_first<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    let rank = log_uniform(1.0..items.len() as f64 + 1.0, rng) as usize;
    items.get(rank - 1).or(items.last())
}

/// One of some choices, each with a chance in proportion to the weight beside it.
pub fn by_weight<T: Copy>(choices: &[(T, u32)], rng: &mut Rng) -> T {
    let total: u32 = choices.iter().map(|(_, weight)| weight).sum();
    let mut lot = rng.u32(..total);
    for &(choice, weight) in choices {
        if lot < weight {
            return choice;
        }
        lot -= weight;
    }
    unreachable!("the lot is below the total weight")
}

/// True with a chance of 1 in `odds`.
pub fn one_in(odds: u32, rng: &mut Rng) -> bool {
    rng.u32(..odds) == 0
}
