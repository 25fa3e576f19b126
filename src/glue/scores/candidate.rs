//! A score and a glued user that may be worth screening, and the order in which they are.

use std::cmp::Ordering;

use super::moments::SeedMoments;
use super::small_scores::in_lowest_terms;

/// A candidate is worth screening if it is expected to gain this share of what the best is.
const PROMISING: f64 = 0.7;
/// The same share, for the best few among the scores with small entries.
pub const LEAST_PROMISING: f64 = 0.4;
/// How few those are, among the scores whose largest entry is 1, 2 and 3. The smaller the entries,
/// the fewer different scores the words have, and the further off the normal approximation is.
const EARLY_BY_LARGEST_ENTRY: [usize; 3] = [12, 8, 4];
/// Expected gains that differ by a lesser share than this are equal but for rounding.
pub const SAME_GAIN: f64 = 1e-9;

pub struct ScoreCandidate {
    /// In lowest terms.
    pub score: Vec<i64>,
    pub glued: usize,
    /// By the normal approximation.
    pub expected_gain: f64,
}

/// A change of one entry of a score, by 1 or -1.
#[derive(Clone, Copy)]
struct Nudge {
    coordinate: usize,
    by: i64,
}

impl ScoreCandidate {
    pub fn new(moments: &SeedMoments, glued: usize, score: Vec<i64>) -> Self {
        let score = in_lowest_terms(score);
        Self {
            expected_gain: moments.expected_gain(glued, &score),
            score,
            glued,
        }
    }

    /// The scores that differ by 1 in one entry, and if `in_pairs` those that do so in two.
    pub fn neighbours(&self, moments: &SeedMoments, in_pairs: bool) -> Vec<Self> {
        let mut nudges = Vec::new();
        for coordinate in 0..self.score.len() {
            nudges.extend([-1, 1].map(|by| Nudge { coordinate, by }));
        }
        let mut neighbours = Vec::new();
        for &first in &nudges {
            neighbours.push(self.nudged(moments, &[first]));
            if !in_pairs {
                continue;
            }
            for &second in &nudges {
                if second.coordinate > first.coordinate {
                    neighbours.push(self.nudged(moments, &[first, second]));
                }
            }
        }
        neighbours
    }

    fn nudged(&self, moments: &SeedMoments, nudges: &[Nudge]) -> Self {
        let mut score = self.score.clone();
        for nudge in nudges {
            score[nudge.coordinate] += nudge.by;
        }
        Self::new(moments, self.glued, score)
    }

    fn largest_entry(&self) -> i64 {
        let sizes = self.score.iter().map(|entry| entry.abs());
        sizes.max().unwrap_or(0)
    }

    /// The greater expected gain comes first. The rest makes the order total, and so reproducible.
    fn rank(&self, other: &Self) -> Ordering {
        let by_gain = other.expected_gain.total_cmp(&self.expected_gain);
        by_gain
            .then_with(|| self.largest_entry().cmp(&other.largest_entry()))
            .then(self.glued.cmp(&other.glued))
            .then_with(|| other.score.cmp(&self.score))
    }
}

/// The candidates that are worth screening, best first, except that the best few with small entries
/// come early.
pub fn in_order(mut candidates: Vec<ScoreCandidate>) -> Vec<ScoreCandidate> {
    candidates.retain(|candidate| candidate.expected_gain > 0.0);
    candidates.sort_by(ScoreCandidate::rank);
    let best = candidates.first().map_or(0.0, |best| best.expected_gain);
    let mut quotas = EARLY_BY_LARGEST_ENTRY.map(Quota::new);
    let mut early = Vec::new();
    let mut late = Vec::new();
    for candidate in candidates {
        let gain = candidate.expected_gain;
        let quota = quotas.get_mut(candidate.largest_entry() as usize - 1);
        let is_within_quota = quota.is_some_and(|quota| quota.admits(gain));
        if gain >= best || (is_within_quota && gain >= LEAST_PROMISING * best) {
            early.push(candidate);
        } else if gain >= PROMISING * best {
            late.push(candidate);
        }
    }
    early.extend(late);
    early
}

/// Admits the first few of some descending gains. Equal ones count once, since they mostly come from
/// the seed's symmetries.
struct Quota {
    most: usize,
    seen: usize,
    last: f64,
}

impl Quota {
    fn new(most: usize) -> Self {
        Self {
            most,
            seen: 0,
            last: f64::INFINITY,
        }
    }

    fn admits(&mut self, gain: f64) -> bool {
        if gain < self.last * (1.0 - SAME_GAIN) {
            self.seen += 1;
            self.last = gain;
        }
        self.seen <= self.most
    }
}
