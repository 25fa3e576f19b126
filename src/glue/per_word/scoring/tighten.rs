//! Makes a scoring meet the premise, with the best scores for the glued user that the rest allow.
//!
//! To *tighten* is to raise the high scores and lower the low ones as far as the shared sums let
//! them go. Of the thousands of shared sums that a large seed has, few ever bind. So tightening
//! looks only at some *watched* ones, and its result meets the premise only once it has passed an
//! *audit* against all. A failed audit adds to the watched sums.

use std::ops::RangeInclusive;

use super::scores::{Scoring, Side};
use crate::glue::per_word::prepare::{Premise, SharedSum};

/// Shared sums of each high word that are watched from the start.
const FIRST_WATCHED: usize = 24;

/// The work of reading one shared sum.
pub const SHARED_SUM_WORK: u64 = 2;
/// The work of making a tightener: this much, and more for each sum that it may copy.
const SETUP_WORK: usize = 1000;
const COPYING_WORK: usize = 4;
/// The work of tightening, apart from the shared sums: for each high word, and one unit for so many
/// scores of heads and tails.
const HIGH_WORD_WORK: usize = 8;
const PARTS_PER_WORK: usize = 2;

pub struct Tightener<'a> {
    pub premise: &'a Premise,
    /// The work so far. Every step of a trial has the tightener at hand, so all add theirs here.
    pub work: u64,
    /// For each high word, its watched sums.
    watched: Vec<Vec<SharedSum>>,
    /// For the scoring in hand: the scores of the heads and tails of the other users' tuples, and
    /// the headroom of each watched sum of the high code, one word after another.
    part_scores: Vec<i32>,
    headrooms: Vec<i32>,
}

impl<'a> Tightener<'a> {
    pub fn new(premise: &'a Premise) -> Self {
        let mut watched = Vec::with_capacity(premise.shared_sums.len());
        for sums in &premise.shared_sums {
            let step = sums.len().div_ceil(FIRST_WATCHED).max(1);
            watched.push(sums.iter().step_by(step).copied().collect());
        }
        Self {
            premise,
            work: (SETUP_WORK + COPYING_WORK * FIRST_WATCHED * watched.len()) as u64,
            watched,
            part_scores: Vec::new(),
            headrooms: Vec::new(),
        }
    }

    /// The watched sums of a high word. Audits only ever append to them.
    pub fn watched(&self, word: usize) -> &[SharedSum] {
        &self.watched[word]
    }

    fn score_parts(&mut self, scoring: &Scoring) {
        let others = &self.premise.others;
        others.score_parts(&scoring.others, &mut self.part_scores);
    }

    /// Fits one side's scores to those of the `leading` side, and then improves the leading side
    /// as far as that leaves room. No low score goes below `bounds`, and no high score above.
    pub fn tighten(&mut self, scoring: &mut Scoring, leading: Side, bounds: RangeInclusive<i32>) {
        self.score_parts(scoring);
        self.headrooms.clear();
        for &word in &scoring.high_code {
            let sums = self.watched[word].iter();
            let headrooms = sums.map(|sum| sum.headroom(&self.part_scores));
            self.headrooms.extend(headrooms);
        }
        let (floor, ceiling) = bounds.into_inner();
        match leading {
            Side::Low => {
                self.fit_high(scoring, ceiling);
                self.fit_low(scoring, floor);
            }
            Side::High => {
                self.fit_low(scoring, floor);
                self.fit_high(scoring, ceiling);
            }
        }
        // Each watched sum was read once for each side.
        self.work += 2 * SHARED_SUM_WORK * self.headrooms.len() as u64;
        self.work += (self.part_scores.len() / PARTS_PER_WORK) as u64;
        self.work += (HIGH_WORD_WORK * scoring.high.len()) as u64;
    }

    /// Gives each high word the greatest score that the low scores allow.
    fn fit_high(&self, scoring: &mut Scoring, ceiling: i32) {
        let mut first = 0;
        for (&word, high) in scoring.high_code.iter().zip(&mut scoring.high) {
            let mut most = ceiling;
            for (sum, headroom) in self.watched[word].iter().zip(&self.headrooms[first..]) {
                most = most.min(scoring.low[sum.low_word as usize] + headroom);
            }
            *high = most;
            first += self.watched[word].len();
        }
    }

    /// Gives each low word the least score that the high scores allow.
    fn fit_low(&self, scoring: &mut Scoring, floor: i32) {
        scoring.low.fill(floor);
        let mut first = 0;
        for (&word, high) in scoring.high_code.iter().zip(&scoring.high) {
            for (sum, headroom) in self.watched[word].iter().zip(&self.headrooms[first..]) {
                let low = &mut scoring.low[sum.low_word as usize];
                *low = (*low).max(high - headroom);
            }
            first += self.watched[word].len();
        }
    }

    /// The most that one shared sum lets its high word score.
    fn high_limit(&self, sum: &SharedSum, scoring: &Scoring) -> i32 {
        scoring.low[sum.low_word as usize] + sum.headroom(&self.part_scores)
    }

    /// For each word of the conflict graph, the most that it could score in the high code, up to
    /// the `ceiling`. Words that are in no known code are not examined, and get the ceiling.
    pub fn best_high_scores(&mut self, scoring: &Scoring, ceiling: i32) -> Vec<i32> {
        self.score_parts(scoring);
        let mut scores = Vec::new();
        for (word, sums) in self.premise.shared_sums.iter().enumerate() {
            let mut most = ceiling;
            if self.premise.high.is_in_known_code(word) {
                self.work += SHARED_SUM_WORK * sums.len() as u64;
                for sum in sums {
                    most = most.min(self.high_limit(sum, scoring));
                }
            }
            scores.push(most);
        }
        scores
    }

    /// About the work of an audit.
    pub fn audit_work(&self, scoring: &Scoring) -> u64 {
        let mut unwatched = 0;
        for &word in &scoring.high_code {
            let sums = &self.premise.shared_sums[word];
            unwatched += sums.len().saturating_sub(FIRST_WATCHED);
        }
        SHARED_SUM_WORK * unwatched as u64
    }

    /// Whether a scoring that meets the watched sums meets all of them.
    /// If not, the worst sum of each high word that scores too much is watched from now on.
    pub fn audit(&mut self, scoring: &Scoring) -> bool {
        self.audit_within(scoring, 0)
    }

    /// As `audit`, but a high word may score too much by `tolerance`.
    pub fn audit_within(&mut self, scoring: &Scoring, tolerance: i32) -> bool {
        self.score_parts(scoring);
        let mut passed = true;
        for (&word, &high) in scoring.high_code.iter().zip(&scoring.high) {
            let sums = &self.premise.shared_sums[word];
            if sums.len() <= FIRST_WATCHED {
                continue;
            }
            self.work += SHARED_SUM_WORK * sums.len() as u64;
            let mut least_limit = high - tolerance;
            let mut worst = None;
            for sum in sums {
                let limit = self.high_limit(sum, scoring);
                if limit < least_limit {
                    least_limit = limit;
                    worst = Some(sum);
                }
            }
            if let Some(&sum) = worst {
                self.watched[word].push(sum);
                passed = false;
            }
        }
        passed
    }
}
