//! How much work the search for scores may do, and each part of it.

use std::ops::Range;

use fastrand::Rng;

use super::start::Start;
use crate::code::Code;
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::random::log_uniform;
use crate::glue::per_word::scoring::SHARED_SUM_WORK;

/// The work of all trials at effort 1: so much for each word of the seed and so much for each of
/// its sums, each up to a limit.
const WORK_PER_WORD: f64 = 1e8;
const MOST_WORDS: usize = 40;
const WORK_PER_SUM: f64 = 4e4;
const MOST_SUMS: usize = 200_000;
/// What is left of that if every user is rigid, since there is little to search then.
const RIGID_SHARE: f64 = 0.2;

/// On top of it, listing the shared sums and walking among high codes may take these shares.
const LISTING_SHARE: f64 = 0.3;
const WALKING_SHARE: f64 = 0.1;
/// Listing may always take this much for each sum, as it would to look up the complement's alone,
/// and this much for a seed of any size.
const LISTING_PER_SUM: f64 = 50.0;
const LEAST_LISTING: f64 = 2e6;

/// The work of one trial, for each word of the seed. Which length does best is not known beforehand.
const TRIAL_WORK_PER_WORD: Range<f64> = 4e4..6e5;
/// What a trial at a small n gets of that.
const SMALL_N_SHARE: f64 = 0.25;
/// A trial has, on top of that, the work for this many audits.
const AUDITS_PER_TRIAL: f64 = 150.0;
/// The most of all work that one trial may take: in the first round, and later.
const MOST_FIRST_TRIAL_SHARE: f64 = 0.2;
const MOST_LATER_TRIAL_SHARE: f64 = 0.03;

pub struct Budget {
    /// The allowances of each user that may be glued, in stage 1.
    pub for_listing: u64,
    pub for_walking: u64,
    /// The allowance of all trials together, and what they have used of it.
    for_trials: f64,
    spent: f64,
    seed_words: usize,
}

impl Budget {
    /// For a search in which any of so many `users` may be glued.
    pub fn new(code: &Code, users: usize, effort: f64) -> Self {
        let words: usize = code.sizes().iter().sum();
        let sums: usize = code.sizes().iter().product();
        let for_words = WORK_PER_WORD * words.min(MOST_WORDS) as f64;
        let for_sums = WORK_PER_SUM * sums.min(MOST_SUMS) as f64;
        let for_trials = effort * (for_words + for_sums);
        let for_user = for_trials / users as f64;
        let least_listing = LEAST_LISTING + LISTING_PER_SUM * sums as f64;
        Self {
            for_listing: (LISTING_SHARE * for_user).max(least_listing) as u64,
            for_walking: (WALKING_SHARE * for_user) as u64,
            for_trials,
            spent: 0.0,
            seed_words: words,
        }
    }

    pub fn shrink_for_rigid_users(&mut self) {
        self.for_trials *= RIGID_SHARE;
    }

    pub fn spend(&mut self, work: u64) {
        self.spent += work as f64;
    }

    pub fn is_untouched(&self) -> bool {
        self.spent == 0.0
    }

    /// The share of the trials' work that is done.
    pub fn progress(&self) -> f64 {
        (self.spent / self.for_trials).min(1.0)
    }

    /// A random allowance for one trial.
    pub fn for_trial(&self, premise: &Premise, start: &Start, rng: &mut Rng) -> f64 {
        let mut allowance = log_uniform(TRIAL_WORK_PER_WORD, rng) * self.seed_words as f64;
        if matches!(start, Start::SmallN(_)) {
            allowance *= SMALL_N_SHARE;
        }
        // The complement stands for whichever high code the trial will audit.
        let mut audited_sums = 0;
        for &word in premise.high.complement() {
            audited_sums += premise.shared_sums[word].len();
        }
        allowance += AUDITS_PER_TRIAL * SHARED_SUM_WORK as f64 * audited_sums as f64;
        let most_share = if self.is_untouched() {
            MOST_FIRST_TRIAL_SHARE
        } else {
            MOST_LATER_TRIAL_SHARE
        };
        allowance.min(most_share * self.for_trials)
    }
}
