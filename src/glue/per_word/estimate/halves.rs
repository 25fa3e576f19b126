//! The best thresholds for the glued user's two halves, and the best total width of the windows.
//!
//! Wider windows keep more of the other users' words, but push the thresholds apart. The *growth*
//! of a choice is the number of tuples that it keeps, over that of the larger seed's n-th power.

use super::shares::{Shares, greater};

/// A first pass tries only every so many widths. What it finds rules out most of the rest.
const COARSE_STEP: usize = 8;
/// Each half is at most the whole power of the larger code.
const MOST_KEPT: f32 = 2.0;
/// The work of trying one width, and each `low_max` for it.
const WIDTH_WORK: u64 = 10;
const THRESHOLD_WORK: u64 = 2;

/// The n-th power of the low or the high code, which a half is cut from.
pub struct SidePower<'a> {
    /// Its cumulative distribution.
    pub below: &'a Shares,
    /// The score that the first entry of `below` stands for.
    pub first_score: i64,
    /// Its number of words, over that of the larger of the two powers.
    pub size: f32,
}

pub struct Halves<'a> {
    pub low: SidePower<'a>,
    pub high: SidePower<'a>,
}

impl Halves<'_> {
    /// The greatest growth, or 1 if that is more. `windows` has the share that the other users keep
    /// at each total width, with a stride of 1.
    pub fn best_growth(&self, windows: &Shares, work: &mut u64) -> f32 {
        let mut best = 1.0;
        for step in [COARSE_STEP, 1] {
            // The halves only shrink as the width grows, so what they last kept is a bound.
            let mut last_kept = MOST_KEPT;
            let mut last_share = 0.0;
            for (width, &share) in (windows.first..).zip(&windows.values).step_by(step) {
                if share > last_share && last_kept * share > best {
                    last_kept = self.most_kept(width, work);
                    last_share = share;
                    best = greater(best, last_kept * share);
                }
            }
        }
        *work += windows.values.len() as u64;
        best
    }

    /// The most that the halves keep together, beside windows of this total width.
    /// It may be too low where it is at most 1.
    fn most_kept(&self, width: i64, work: &mut u64) -> f32 {
        let low_below = &self.low.below.values;
        let high_below = &self.high.below.values;
        let low_stride = self.low.below.stride as i64;
        let high_stride = self.high.below.stride as i64;

        // With `low_max` at the low power's place k, the high half loses the scores up to
        // `offset + k * low_stride`, counted from its first.
        let offset = self.low.first_score + width - self.high.first_score;
        // Of the places at which it loses none, only the last needs trying.
        let last_without_loss = (-offset - 1).div_euclid(low_stride);
        let first_place = last_without_loss.clamp(0, low_below.len() as i64 - 2);
        let mut lost_up_to = offset + first_place * low_stride;
        let mut places_lost = (lost_up_to.div_euclid(high_stride) + 1).max(0);

        let mut most = 0.0;
        for low_kept in &low_below[first_place as usize + 1..] {
            while places_lost * high_stride <= lost_up_to {
                places_lost += 1;
            }
            let Some(high_lost) = high_below.get(places_lost as usize) else {
                break;
            };
            let kept = self.low.size * low_kept + self.high.size * (1.0 - high_lost);
            most = greater(most, kept);
            lost_up_to += low_stride;
            *work += THRESHOLD_WORK;
        }
        *work += WIDTH_WORK;
        most
    }
}
