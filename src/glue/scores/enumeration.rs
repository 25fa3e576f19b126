//! Candidates from going through all small scores.
//!
//! The *ratio* of a score and a user is the user's bias over the sum of all deviations. It is far
//! cheaper than an expected gain. So the scores are grouped by their largest entry, and only the best
//! ratios of each group become candidates.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::candidate::{LEAST_PROMISING, ScoreCandidate};
use super::moments::{SeedMoments, largest_entry};
use super::small_scores::SmallScores;
use crate::stop::Stop;

/// Operations spent on ratios at effort 1.
const WORK: f64 = 1.5e8;
/// Candidates at effort 1, over all groups.
const CANDIDATES: f64 = 24_000.0;
/// Bytes of the lists that rank the scores, for each candidate.
const BYTES_A_CANDIDATE: f64 = 300.0;
/// Scores with larger entries are left to `rounding`.
const MOST_ENTRY: i64 = 9;
/// A lesser ratio is taken for the rounding error of 0.
const LEAST_RATIO: f64 = 1e-9;
/// A group is cut back when it holds this many times its quota, so that cutting costs little a score.
const OVERFILL: usize = 4;

/// A score, up to its sign, and a user.
#[derive(Clone, Copy)]
struct Rated {
    ratio: f64,
    /// The score's number among the `SmallScores`.
    number: usize,
    user: usize,
}

/// The best ratios so far of each group.
struct Ranking {
    /// How many of each group are wanted.
    quota: usize,
    /// Group k is that of the scores whose largest entry is k + 1.
    groups: Vec<Vec<Rated>>,
    /// The score that is being rated. It is kept only to spare an allocation for each.
    score: Vec<f64>,
}

/// The most memory that `candidates` takes.
pub fn bytes(dimension: usize, users: usize, effort: f64) -> f64 {
    let bound = MOST_ENTRY;
    let up_to_sign = SmallScores { dimension, bound }.rough_count() / 2.0;
    (up_to_sign * users as f64).min(CANDIDATES * effort) * BYTES_A_CANDIDATE
}

/// The candidates among the scores with entries up to the largest bound that is affordable.
pub fn candidates(moments: &SeedMoments, effort: f64, stop: &Stop) -> Vec<ScoreCandidate> {
    let is_affordable =
        |scores: &SmallScores| scores.rough_count() / 2.0 * moments.work() <= WORK * effort;
    let Some(scores) = SmallScores::largest(moments.dimension, MOST_ENTRY, is_affordable) else {
        return Vec::new();
    };
    let quota = (CANDIDATES * effort / scores.bound as f64) as usize + 1;
    let empty = || Ranking::new(scores, quota);
    let up_to_sign = 0..scores.count() / 2;
    let ranking = up_to_sign
        .into_par_iter()
        .take_any_while(|_| !stop.is_requested())
        .fold(empty, |ranking, number| {
            ranking.with(moments, scores, number)
        })
        .reduce(empty, Ranking::merged);

    // Most would never be screened, so they are not held. Gains are ordered as their bits are.
    let best_so_far = AtomicU64::new(0);
    let may_be_screened = |candidate: &ScoreCandidate| {
        let best = best_so_far.fetch_max(candidate.expected_gain.abs().to_bits(), Relaxed);
        candidate.expected_gain >= LEAST_PROMISING * f64::from_bits(best)
    };
    ranking
        .into_best()
        .into_par_iter()
        .take_any_while(|_| !stop.is_requested())
        .map(|rated| rated.candidate(moments, scores))
        .filter(may_be_screened)
        .collect()
}

impl Rated {
    /// The greater ratio comes first. The rest makes the order total, and so reproducible.
    fn rank(&self, other: &Self) -> Ordering {
        let by_ratio = other.ratio.total_cmp(&self.ratio);
        by_ratio
            .then(self.number.cmp(&other.number))
            .then(self.user.cmp(&other.user))
    }

    /// The score with the sign that makes the user's bias positive.
    fn candidate(self, moments: &SeedMoments, scores: SmallScores) -> ScoreCandidate {
        let entries = || scores.entries(self.number);
        let real: Vec<f64> = entries().map(|entry| entry as f64).collect();
        let sign = moments.bias(self.user, &real).signum() as i64;
        let score = entries().map(|entry| entry * sign).collect();
        ScoreCandidate::new(moments, self.user, score)
    }
}

impl Ranking {
    fn new(scores: SmallScores, quota: usize) -> Self {
        Self {
            quota,
            groups: vec![Vec::new(); scores.bound as usize],
            score: Vec::new(),
        }
    }

    /// Adds one score, with each user that has a bias under it.
    fn with(mut self, moments: &SeedMoments, scores: SmallScores, number: usize) -> Self {
        self.score.clear();
        self.score
            .extend(scores.entries(number).map(|entry| entry as f64));
        let spread = moments.spread(&self.score);
        let group = &mut self.groups[largest_entry(&self.score) as usize - 1];
        for user in 0..moments.users() {
            let ratio = moments.bias(user, &self.score).abs() / spread;
            if ratio > LEAST_RATIO {
                group.push(Rated {
                    ratio,
                    number,
                    user,
                });
            }
        }
        if group.len() > OVERFILL * self.quota {
            keep_best(group, self.quota);
        }
        self
    }

    fn merged(mut self, other: Self) -> Self {
        for (group, more) in self.groups.iter_mut().zip(other.groups) {
            group.extend(more);
            keep_best(group, self.quota);
        }
        self
    }

    /// The quota of every group.
    fn into_best(mut self) -> Vec<Rated> {
        for group in &mut self.groups {
            keep_best(group, self.quota);
        }
        self.groups.concat()
    }
}

fn keep_best(group: &mut Vec<Rated>, quota: usize) {
    if group.len() > quota {
        group.select_nth_unstable_by(quota, Rated::rank);
        group.truncate(quota);
    }
}
