//! The gain of a scoring at one n, with its best windows and thresholds, in single precision.
//!
//! The annealing asks for millions of these, on a few thousand different distributions, so every
//! step of the count is cached. It has no error bound: the screen judges what the search finds.

use std::rc::Rc;

use super::halves::{Halves, SidePower};
use super::shares::Shares;
use crate::glue::per_word::hash::{MapByHash, mix};
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::{Scoring, extent, span};

/// Past this separation, the normal approximation is about as good as counting, and far quicker.
pub const MOST_SEPARATION: f64 = 600.0;
/// Growth that is below this may be rounding.
const LEAST_GROWTH: f32 = 1.0 + 2e-5;

/// The work of looking a scoring up in the cache: this much, and more for each word.
const LOOKUP_WORK: u64 = 40;
const HASHING_WORK: u64 = 3;
/// The work of making and storing some `Shares`, apart from their arithmetic.
const STORING_WORK: u64 = 120;

/// What the high seed gains over the seed with no gluing at all, if its code is the larger.
pub fn gain_by_size(scoring: &Scoring) -> f64 {
    if scoring.high.len() > scoring.low.len() {
        libm::log(scoring.high.len() as f64 / scoring.low.len() as f64)
    } else {
        0.0
    }
}

/// Counts gains, and remembers what it has counted.
#[derive(Default)]
pub struct GainCounter {
    /// The work so far.
    pub work: u64,
    gains: MapByHash<f64>,
    /// The best windows of one user.
    user_windows: MapByHash<Shares>,
    /// The best windows of all other users together.
    joint_windows: MapByHash<Rc<Shares>>,
    /// The cumulative distributions of the powers of low and high codes.
    side_powers: MapByHash<Rc<Shares>>,
}

impl GainCounter {
    /// The gain at n. It is never below the `gain_by_size`.
    pub fn at(&mut self, premise: &Premise, scoring: &Scoring, n: usize) -> f64 {
        self.work += LOOKUP_WORK + HASHING_WORK * scoring.word_count() as u64;
        let low = ScoresAtN::new(&scoring.low, n);
        let high = ScoresAtN::new(&scoring.high, n);
        let mut others_key = 0u64;
        for scores in scoring.other_users(premise) {
            others_key = others_key.wrapping_add(ScoresAtN::new(scores, n).key);
        }
        let key = scoring_key(others_key, &low, &high);
        if let Some(&gain) = self.gains.get(&key) {
            return gain;
        }

        let windows = self.joint_windows(premise, scoring, n, others_key);
        let growth = self.best_growth(&low, &high, &windows);
        let mut gain = gain_by_size(scoring);
        if growth >= LEAST_GROWTH {
            gain += libm::log(growth.into()) / n as f64;
        }
        self.gains.insert(key, gain);
        gain
    }

    fn joint_windows(
        &mut self,
        premise: &Premise,
        scoring: &Scoring,
        n: usize,
        others_key: u64,
    ) -> Rc<Shares> {
        if let Some(joint) = self.joint_windows.get(&others_key) {
            return joint.clone();
        }
        let work = &mut self.work;
        *work += STORING_WORK;
        let mut joint = Shares::no_windows();
        for scores in scoring.other_users(premise) {
            if span(scores) > 0 {
                let user = ScoresAtN::new(scores, n);
                let cached = self.user_windows.entry(user.key);
                let windows = cached.or_insert_with(|| user.cumulative(work).best_windows(work));
                joint = windows.joined_with(&joint, work);
            }
        }
        let joint = Rc::new(joint);
        self.joint_windows.insert(others_key, joint.clone());
        joint
    }

    fn best_growth(&mut self, low: &ScoresAtN, high: &ScoresAtN, windows: &Shares) -> f32 {
        self.work += STORING_WORK;
        let low_below = self.side_power(low);
        let high_below = self.side_power(high);
        let larger_size = low.scores.len().max(high.scores.len());
        let halves = Halves {
            low: low.power(&low_below, larger_size),
            high: high.power(&high_below, larger_size),
        };
        halves.best_growth(windows, &mut self.work)
    }

    fn side_power(&mut self, side: &ScoresAtN) -> Rc<Shares> {
        let cached = self.side_powers.entry(side.key);
        let below = cached.or_insert_with(|| Rc::new(side.cumulative(&mut self.work)));
        below.clone()
    }
}

/// One code's scores, and the power that they are to be raised to.
struct ScoresAtN<'a> {
    scores: &'a [i32],
    n: usize,
    least: i32,
    /// A hash of n and the scores, which neither their order nor a shift of all changes.
    key: u64,
}

impl<'a> ScoresAtN<'a> {
    fn new(scores: &'a [i32], n: usize) -> Self {
        let least = *extent(scores).start();
        // The complement keeps n from hashing as a score does.
        let mut key = mix(!(n as u64));
        for score in scores {
            // `mix` alone is too near to linear for sums of it to tell multisets apart.
            let hash = mix((score - least) as u64);
            key = key.wrapping_add(hash.wrapping_mul(hash));
        }
        Self {
            scores,
            n,
            least,
            key: mix(key),
        }
    }

    /// The cumulative distribution of the power, with scores counted from the least.
    fn cumulative(&self, work: &mut u64) -> Shares {
        *work += STORING_WORK;
        let block = Shares::of_scores(self.scores);
        block.power(self.n, work).cumulative()
    }

    /// Puts the result of `cumulative` in its place beside the glued user's other code.
    fn power<'b>(&self, below: &'b Shares, larger_size: usize) -> SidePower<'b> {
        let size = if self.scores.len() == larger_size {
            1.0
        } else {
            libm::pow(self.scores.len() as f64 / larger_size as f64, self.n as f64) as f32
        };
        SidePower {
            below,
            first_score: i64::from(self.least) * self.n as i64 + below.first,
            size,
        }
    }
}

/// A hash of all that a gain depends on.
fn scoring_key(others_key: u64, low: &ScoresAtN, high: &ScoresAtN) -> u64 {
    let shift_between_sides = (high.least - low.least) as u64;
    let mut key = others_key;
    for part in [low.key, high.key, shift_between_sides] {
        key = mix(key) ^ part;
    }
    mix(key)
}
