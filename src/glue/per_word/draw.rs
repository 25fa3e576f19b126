//! Random choices that the search makes in several places.

use std::ops::Range;

use fastrand::Rng;

/// A number in a range whose logarithm is uniform.
pub fn spread_over(range: Range<f64>, rng: &mut Rng) -> f64 {
    range.start * libm::pow(range.end / range.start, rng.f64())
}

/// An item of a list that has the best first, with as much chance for each doubling of the rank.
pub fn early<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    let rank = spread_over(1.0..items.len() as f64 + 1.0, rng) as usize;
    items.get(rank - 1).or(items.last())
}

/// One of some choices, each with a chance in proportion to its weight.
pub fn weighted<T: Copy>(choices: &[(T, u32)], rng: &mut Rng) -> T {
    let total: u32 = choices.iter().map(|(_, weight)| weight).sum();
    let mut rank = rng.u32(..total);
    let mut index = 0;
    while rank >= choices[index].1 {
        rank -= choices[index].1;
        index += 1;
    }
    choices[index].0
}
