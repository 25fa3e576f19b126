//! Makes a scoring meet the premise, with the best scores of each half that the rest allow.

use std::ops::RangeInclusive;

use super::premise::{Premise, Shared};
use super::scoring::{Keep, Scoring};

/// Shared sums of each high word that are watched from the start.
const FIRST_WATCHED: usize = 24;
/// The work of reading one shared sum.
pub const SHARED_WORK: u64 = 2;

/// Tightens scorings against a few shared sums, and learns which ones matter.
///
/// Of the thousands of shared sums that a large seed has, few ever bind. So a tightened scoring meets those
/// that are watched, and meets the premise only once `audit` has passed it.
pub struct Tightener<'a> {
    pub premise: &'a Premise,
    watched: Vec<Vec<Shared>>,
    part_scores: Vec<i32>,
    /// The lead of each watched sum of the scoring in hand.
    leads: Vec<i32>,
    pub work: u64,
}

impl<'a> Tightener<'a> {
    pub fn new(premise: &'a Premise) -> Self {
        let sample = |all: &Vec<Shared>| {
            let stride = all.len().div_ceil(FIRST_WATCHED).max(1);
            all.iter().step_by(stride).copied().collect()
        };
        Self {
            premise,
            watched: premise.shared.iter().map(sample).collect(),
            part_scores: Vec::new(),
            leads: Vec::new(),
            work: (1000 + 4 * FIRST_WATCHED * premise.shared.len()) as u64,
        }
    }

    /// The watched sums of a high word. Audits only ever append to them.
    pub fn watched(&self, word: usize) -> &[Shared] {
        &self.watched[word]
    }

    /// Raises the high scores and lowers the low ones as far as they go within `bounds`.
    pub fn tighten(&mut self, scoring: &mut Scoring, keep: Keep, bounds: RangeInclusive<i32>) {
        let (floor, ceiling) = bounds.into_inner();
        self.premise
            .part_scores(&scoring.others, &mut self.part_scores);
        self.leads.clear();
        for &word in &scoring.high_code {
            let watched = self.watched[word].iter();
            self.leads
                .extend(watched.map(|shared| shared.lead(&self.part_scores)));
        }
        self.work += 2 * SHARED_WORK * self.leads.len() as u64;
        self.work += (self.part_scores.len() / 2 + 8 * scoring.high.len()) as u64;
        if keep == Keep::Low {
            self.raise_high(scoring, ceiling);
        }
        self.lower_low(scoring, floor);
        if keep == Keep::High {
            self.raise_high(scoring, ceiling);
        }
    }

    fn raise_high(&self, scoring: &mut Scoring, ceiling: i32) {
        let mut first = 0;
        for (&word, high) in scoring.high_code.iter().zip(&mut scoring.high) {
            let mut most = ceiling;
            for (shared, lead) in self.watched[word].iter().zip(&self.leads[first..]) {
                most = most.min(scoring.low[shared.low_word as usize] + lead);
            }
            *high = most;
            first += self.watched[word].len();
        }
    }

    fn lower_low(&self, scoring: &mut Scoring, floor: i32) {
        scoring.low.fill(floor);
        let mut first = 0;
        for (&word, high) in scoring.high_code.iter().zip(&scoring.high) {
            for (shared, lead) in self.watched[word].iter().zip(&self.leads[first..]) {
                let low = &mut scoring.low[shared.low_word as usize];
                *low = (*low).max(high - lead);
            }
            first += self.watched[word].len();
        }
    }

    /// The most that each word of the conflict graph could score as a high word.
    pub fn best_high_scores(&mut self, scoring: &Scoring, ceiling: i32) -> Vec<i32> {
        self.premise
            .part_scores(&scoring.others, &mut self.part_scores);
        let mut scores = Vec::new();
        for (word, all) in self.premise.shared.iter().enumerate() {
            let mut most = ceiling;
            if self.premise.high.proven.contains(word) {
                self.work += SHARED_WORK * all.len() as u64;
                for shared in all {
                    let low = scoring.low[shared.low_word as usize];
                    most = most.min(low + shared.lead(&self.part_scores));
                }
            }
            scores.push(most);
        }
        scores
    }

    /// The work of auditing a scoring that meets the watched sums.
    pub fn audit_work(&self, scoring: &Scoring) -> u64 {
        let unwatched = |&word: &usize| {
            self.premise.shared[word]
                .len()
                .saturating_sub(FIRST_WATCHED)
        };
        SHARED_WORK * scoring.high_code.iter().map(unwatched).sum::<usize>() as u64
    }

    /// Whether a scoring that meets the watched sums meets all of them, to within `slack`.
    /// If not, the worst sum of each high word is watched from now on.
    pub fn audit(&mut self, scoring: &Scoring, slack: i32) -> bool {
        self.premise
            .part_scores(&scoring.others, &mut self.part_scores);
        let mut passed = true;
        for (&word, &high) in scoring.high_code.iter().zip(&scoring.high) {
            let all = &self.premise.shared[word];
            if all.len() <= FIRST_WATCHED {
                continue;
            }
            self.work += SHARED_WORK * all.len() as u64;
            let (mut least, mut worst) = (high - slack, None);
            for shared in all {
                let most = scoring.low[shared.low_word as usize] + shared.lead(&self.part_scores);
                if most < least {
                    least = most;
                    worst = Some(*shared);
                }
            }
            passed &= worst.is_none();
            self.watched[word].extend(worst);
        }
        passed
    }
}
