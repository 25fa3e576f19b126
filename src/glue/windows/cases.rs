//! Sharpens the relaxation for a glued user with two free thresholds.
//!
//! The relaxation is tight where tails are convex in the position. A half's tail is not convex where
//! the half loses most of its words. So the positions of the two halves are parted into *cases*, in
//! each of which the tails are convex or nearly straight, and each case is narrowed alone.

use std::ops::Range;

use super::cutoffs::{Cutoff, Positions, UserCutoffs};
use super::relaxation::Prices;
use crate::glue::task::most_tail;

// A half holds half of the glued user's words, so its tail is at most 1/2. The tails below are those
// of a normal distribution. They set only how tight the bound is. Any values give a valid one.

/// With the threshold at the half's median. From there up, the tail is convex.
const TAIL_AT_MEDIAN: f64 = 0.25;
/// With the threshold 0.6 deviations below the median. Over that distance the tail is nearly straight.
const TAIL_ONE_BAND_BELOW: f64 = 0.36;
/// With the threshold another 0.6 deviations below. Further down the half has few words left to lose.
const TAIL_TWO_BANDS_BELOW: f64 = 0.44;
/// The least tail in each band of positions below the median, from the lowest band up.
const BAND_ENDS: [f64; 3] = [TAIL_TWO_BANDS_BELOW, TAIL_ONE_BAND_BELOW, TAIL_AT_MEDIAN];

/// Narrows the `positions` that `Prices::narrow` has left, with the same promise.
pub fn narrow(
    prices: &Prices,
    users: &[UserCutoffs],
    glued: usize,
    positions: Vec<Positions>,
    budget: i64,
    most_loss: f64,
) -> Option<Vec<Positions>> {
    let cases = cases(&users[glued].cutoffs, &positions[glued], most_loss);
    if cases == [positions[glued].clone()] {
        return Some(positions);
    }
    let narrow_case = |halves: Positions| {
        let mut case = positions.clone();
        case[glued] = halves;
        let mut restricted = Vec::with_capacity(users.len());
        for (user, own) in users.iter().zip(&case) {
            restricted.push(user.restricted(own));
        }
        let narrowed = prices.clone().narrow(&restricted, budget, most_loss)?;
        Some(combine(&case, &narrowed, part_of))
    };
    let surviving = cases.into_iter().filter_map(narrow_case);
    surviving.reduce(|a, b| combine(&a, &b, hull))
}

/// Parts the positions of two halves into cases. In the first, both are past their medians. Each of
/// the others has one half in one band, and the other half with no greater tail than that band has.
fn cases(halves: &[Cutoff; 2], positions: &Positions, most_loss: f64) -> Vec<Positions> {
    // The first position in range at which a half loses at most `tail`.
    let first_within = |side: usize, tail: f64| {
        let position = halves[side].tails.partition_point(|&other| other > tail);
        position.clamp(positions[side].start, positions[side].end)
    };
    let past_median = |side| first_within(side, TAIL_AT_MEDIAN)..positions[side].end;
    let mut cases = vec![[past_median(0), past_median(1)]];
    // Where the halves are alike, the first is taken to have the greater tail.
    let sides = if halves[0] == halves[1] { 1 } else { 2 };
    for side in 0..sides {
        let other = 1 - side;
        let mut band_start = f64::INFINITY;
        for band_end in BAND_ENDS {
            let band = first_within(side, band_start)..first_within(side, band_end);
            if !band.is_empty() {
                let left_for_other = most_tail(most_loss) - halves[side].tails[band.end - 1];
                let mut case = positions.clone();
                case[side] = band;
                case[other].start = first_within(other, left_for_other.min(band_start));
                cases.push(case);
            }
            band_start = band_end;
        }
    }
    cases.retain(|[low, high]| !low.is_empty() && !high.is_empty());
    cases
}

/// The positions `inner` of `outer`, where `inner` counts from the start of `outer`.
fn part_of(outer: &Range<usize>, inner: &Range<usize>) -> Range<usize> {
    outer.start + inner.start..outer.start + inner.end
}

/// The shortest range that holds two others.
fn hull(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.min(b.start)..a.end.max(b.end)
}

/// Combines the two ranges of each cutoff of each user.
fn combine(
    a: &[Positions],
    b: &[Positions],
    with: fn(&Range<usize>, &Range<usize>) -> Range<usize>,
) -> Vec<Positions> {
    let of_user = |(a, b): (&Positions, &Positions)| [with(&a[0], &b[0]), with(&a[1], &b[1])];
    a.iter().zip(b).map(of_user).collect()
}
