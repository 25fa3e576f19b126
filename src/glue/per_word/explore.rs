//! The search for scores: rounds of runs, which turn to the users and the finds that do best.
//!
//! It is a heuristic, but a repeatable one. Its budgets count operations, in units of about a
//! nanosecond. The runs of a round are planned before any starts. Its floats come from operations
//! that every processor rounds alike, and from `libm`.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use fastrand::Rng;
use rayon::prelude::*;

use super::draw::spread_over;
use super::find::Find;
use super::premise::Premise;
use super::prospect::Prospect;
use super::rounding::MOST_SPAN;
use super::run::{Run, Start};
use super::scoring::Scoring;
use super::tighten::SHARED_WORK;
use crate::code::Code;
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::stop::Stop;

/// The work at effort 1: for each word of the seed up to a limit, and for each sum up to a limit.
const WORK_PER_WORD: f64 = 1e8;
const MOST_WORDS: usize = 40;
const WORK_PER_SUM: f64 = 4e4;
const MOST_SUMS: usize = 200_000;
/// What the work shrinks by if every user is rigid, since there is little to search then.
const RIGID_SHARE: f64 = 0.2;

/// On top of that, listing the shared sums and walking among high codes may take these shares.
const LISTING_SHARE: f64 = 0.3;
const WALKING_SHARE: f64 = 0.1;
/// Listing may always take this much for each sum, as it would to look up the complement's alone,
/// and this much for a seed of any size.
const LISTING_PER_SUM: f64 = 50.0;
const LEAST_LISTING: f64 = 2e6;

/// The work of one run, for each word of the seed, and what a short run gets of that.
const RUN_WORK_PER_WORD: Range<f64> = 4e4..6e5;
const SHORT_SHARE: f64 = 0.25;
/// A run has, on top of that, the work for this many audits.
const RUN_AUDITS: f64 = 150.0;
/// The most of all work that one run may take: in the first round, and later.
const RUN_SHARES: [f64; 2] = [0.2, 0.03];
/// Runs that are planned together. It is no function of the threads, so neither is the result.
const ROUND: usize = 16;

/// The chance of a user to be taken whatever it has gained, against 1 for the best user:
/// at the start, at the end, and if it is rigid.
const FIRST_CHANCE: f64 = 0.5;
const LAST_CHANCE: f64 = 0.05;
const RIGID_CHANCE: f64 = 0.1;
/// The gain that runs aim for while none is known.
const FIRST_GUESS: f64 = 1e-3;

struct Job {
    prospect: usize,
    start: Start,
    allowance: f64,
    rng: Rng,
}

/// What to search, and within what.
pub struct Brief<'a> {
    /// The users that may be glued.
    pub users: Range<usize>,
    pub blocks: RangeInclusive<usize>,
    pub effort: f64,
    pub memory: MemoryBudget,
    pub stop: &'a Stop,
}

pub struct Explorer<'a> {
    brief: Brief<'a>,
    prospects: Vec<Prospect>,
    words: usize,
    allowance: f64,
    spent: f64,
    /// The scorings that runs have handed in.
    pub appraised: usize,
    rng: Rng,
}

impl<'a> Explorer<'a> {
    /// Lists the shared sums and some high codes for each user. The code is uniquely decodable.
    pub fn new(code: &Code, brief: Brief<'a>) -> Result<Self> {
        let words: usize = code.sizes().iter().sum();
        let volume: usize = code.sizes().iter().product();
        let for_words = WORK_PER_WORD * words.min(MOST_WORDS) as f64;
        let for_sums = WORK_PER_SUM * volume.min(MOST_SUMS) as f64;
        let mut allowance = brief.effort * (for_words + for_sums);
        let for_user = allowance / brief.users.len() as f64;
        let listing =
            (LISTING_SHARE * for_user).max(LEAST_LISTING + LISTING_PER_SUM * volume as f64);

        let sums = OnceLock::new();
        let prospect = |glued: usize| {
            brief.stop.check()?;
            let mut rng = Rng::with_seed(glued as u64);
            let mut premise =
                Premise::new(code, glued, &sums, listing as u64, brief.memory, &mut rng)?;
            let walking = (WALKING_SHARE * for_user) as u64;
            premise
                .high
                .find_codes(&code.users[glued], code.dimension, walking, &mut rng);
            let mut prospect = Prospect::new(premise);
            // A high code that is larger than the user's own gains with no scores at all.
            if let Some(largest) = prospect.premise.high.codes.get(1) {
                let blank = Scoring::blank(&prospect.premise, largest.clone());
                prospect.add(Find::appraise(
                    &prospect.premise,
                    blank,
                    &brief.blocks,
                    1,
                    &mut 0,
                ));
            }
            Ok(prospect)
        };
        let users = brief.users.clone().into_par_iter().with_max_len(1);
        let prospects: Vec<Prospect> = users.map(prospect).collect::<Result<_>>()?;
        if prospects.iter().all(|prospect| prospect.is_rigid) {
            allowance *= RIGID_SHARE;
        }
        Ok(Self {
            brief,
            prospects,
            words,
            allowance,
            spent: 0.0,
            appraised: 0,
            rng: Rng::with_seed(0),
        })
    }

    /// Takes a linear score with the complement as a find, if its entries are small enough.
    pub fn start_from(&mut self, score: &[i64], glued: usize, n: usize) {
        if score.iter().map(|entry| entry.abs()).sum::<i64>() > MOST_SPAN.into() {
            return;
        }
        let prospect = &mut self.prospects[glued - self.brief.users.start];
        let premise = &prospect.premise;
        let scoring = Scoring::linear(premise, score, premise.high.codes[0].clone());
        prospect.add(Find::appraise(
            premise,
            scoring,
            &self.brief.blocks,
            n,
            &mut 0,
        ));
    }

    /// The finds of all users, the best first.
    pub fn finds(&self) -> Vec<(&Premise, &Find)> {
        let mut finds = Vec::new();
        for prospect in &self.prospects {
            finds.extend(prospect.finds.iter().map(|find| (&prospect.premise, find)));
        }
        finds.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
        finds
    }

    fn best_gain(&self) -> f64 {
        self.prospects
            .iter()
            .map(Prospect::gain)
            .fold(0.0, f64::max)
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        (self.spent / self.allowance).min(1.0)
    }

    /// Carries out one round of runs.
    pub fn round(&mut self) -> Result<()> {
        let jobs = if self.spent == 0.0 {
            self.first_jobs()
        } else {
            self.later_jobs()
        };
        let best = self.best_gain();
        let expected = if best > 0.0 { best } else { FIRST_GUESS };
        let carry_out = |job: Job| {
            self.brief.stop.check()?;
            let premise = &self.prospects[job.prospect].premise;
            let run = Run::new(
                premise,
                &self.brief.blocks,
                expected,
                job.allowance,
                job.rng,
            );
            Ok((job.prospect, run.carry_out(job.start)))
        };
        let jobs = jobs.into_par_iter().with_max_len(1);
        let outcomes: Vec<_> = jobs.map(carry_out).collect::<Result<_>>()?;
        for (prospect, (finds, work)) in outcomes {
            self.spent += work as f64;
            self.appraised += finds.len();
            for find in finds {
                self.prospects[prospect].add(find);
            }
        }
        Ok(())
    }

    fn job(&mut self, prospect: usize, start: Start) -> Job {
        let mut allowance = spread_over(RUN_WORK_PER_WORD, &mut self.rng) * self.words as f64;
        if matches!(start, Start::Short(_)) {
            allowance *= SHORT_SHARE;
        }
        let premise = &self.prospects[prospect].premise;
        let of_complement = &premise.shared[..premise.low_words.len()];
        let shared: usize = of_complement.iter().map(Vec::len).sum();
        allowance += RUN_AUDITS * SHARED_WORK as f64 * shared as f64;
        let most = RUN_SHARES[usize::from(self.spent > 0.0)] * self.allowance;
        Job {
            prospect,
            start,
            allowance: allowance.min(most),
            rng: self.rng.fork(),
        }
    }

    /// The relaxation for each user, from the complement.
    fn first_jobs(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for prospect in 0..self.prospects.len() {
            let start = Start::Relaxed {
                high_code: self.prospects[prospect].premise.high.codes[0].clone(),
                varied: false,
            };
            jobs.push(self.job(prospect, start));
        }
        jobs
    }

    fn later_jobs(&mut self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for _ in 0..ROUND {
            let prospect = self.choose_prospect();
            let start = self.prospects[prospect].start(&mut self.rng);
            jobs.push(self.job(prospect, start));
        }
        jobs
    }

    /// Any user at first, and more and more one whose gain is near the best.
    fn choose_prospect(&mut self) -> usize {
        let best = self.best_gain().max(f64::MIN_POSITIVE);
        let curiosity = FIRST_CHANCE + (LAST_CHANCE - FIRST_CHANCE) * self.progress();
        loop {
            let index = self.rng.usize(..self.prospects.len());
            let prospect = &self.prospects[index];
            let share = prospect.gain() / best;
            let least = if prospect.is_rigid {
                RIGID_CHANCE
            } else {
                curiosity
            };
            if self.rng.f64() < least.max(share * share * share) {
                return index;
            }
        }
    }
}
