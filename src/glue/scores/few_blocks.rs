//! Scores that gain with one or two blocks.
//!
//! There the normal approximation says nothing, and even a user without a bias may gain. So every
//! small score of each part is tried with every user. The windows are optimised as in the screen, but
//! the powers are so short that doubles count their words exactly, and no relaxation is needed.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::small_scores::{SmallScores, common_factor};
use crate::code::{Code, Distribution, Profile};
use crate::glue::task::gain;
use crate::glue::windows::frontier::{self, Frontier, Merit, Point};
use crate::glue::windows::{Tails, UserCutoffs};
use crate::stop::Stop;

/// Operations that this may spend at effort 1.
const WORK: f64 = 1.5e8;
/// Operations that each user takes under each score, however short its powers are.
const WORK_A_USER: f64 = 400.0;
/// Passes over the pairs of a user's scores, besides one for each user that may be glued.
const PASSES_A_USER: f64 = 4.0;
/// From one block more on, the normal approximation is left to rank the scores.
const MOST_BLOCKS: usize = 2;
/// Larger entries tell apart few more words of so few blocks.
const MOST_ENTRY: i64 = 4;
/// A lesser gain may be nothing but rounding.
const LEAST_GAIN: f64 = 1e-9;

/// A score and a glued user that gain.
pub struct Gainer {
    pub score: Vec<i64>,
    pub glued: usize,
    /// Right to within the rounding of a few products.
    pub gain: f64,
}

/// The best score with a gain in the range of n, among those that are 0 on all parts but one.
pub fn best(
    parts: &[Code],
    range: RangeInclusive<usize>,
    effort: f64,
    stop: &Stop,
) -> Option<Gainer> {
    let blocks = *range.start()..=MOST_BLOCKS.min(*range.end());
    if blocks.is_empty() {
        return None;
    }
    let dimension = parts.iter().map(|part| part.dimension).sum();
    let allowance = WORK * effort / parts.len() as f64;
    let mut gainers = Vec::new();
    let mut offset = 0;
    for part in parts {
        if let Some(gainer) = best_of_part(part, blocks.clone(), allowance, stop) {
            let mut score = vec![0; dimension];
            score[offset..offset + part.dimension].copy_from_slice(&gainer.score);
            gainers.push(Gainer { score, ..gainer });
        }
        offset += part.dimension;
    }
    gainers.into_iter().max_by(|a, b| a.gain.total_cmp(&b.gain))
}

/// Among scores with the same gain, the one with the smallest entries is the best.
fn best_of_part(
    part: &Code,
    blocks: RangeInclusive<usize>,
    allowance: f64,
    stop: &Stop,
) -> Option<Gainer> {
    let is_affordable = |scores: &SmallScores| work(part, *scores) <= allowance;
    let scores = SmallScores::largest(part.dimension, MOST_ENTRY, is_affordable)?;
    let of_number = |number| {
        let score = Vec::from_iter(scores.entries(number));
        if common_factor(&score) > 1 {
            // It gains the same as the score in lowest terms, which is smaller.
            return None;
        }
        best_user(part, &score, blocks.clone())
    };
    let gainers: Vec<Gainer> = (0..scores.count())
        .into_par_iter()
        .take_any_while(|_| !stop.is_requested())
        .filter_map(of_number)
        .collect();
    let size = |gainer: &Gainer| gainer.score.iter().map(|entry| entry.abs()).sum::<i64>();
    let best_first = |a: &Gainer, b: &Gainer| b.gain.total_cmp(&a.gain).then(size(a).cmp(&size(b)));
    gainers.into_iter().min_by(best_first)
}

/// The operations that trying some scores takes, roughly.
fn work(part: &Code, scores: SmallScores) -> f64 {
    let users = part.users.len() as f64;
    let words: usize = part.sizes().iter().sum();
    let scoring = (words * part.dimension) as f64;
    // On average, the entries are half as large as the bound.
    let span = (MOST_BLOCKS * part.dimension) as f64 * scores.bound as f64 / 2.0 + 1.0;
    let solving = users * (WORK_A_USER + (users + PASSES_A_USER) * span * span);
    scores.rough_count() * (scoring + solving)
}

/// The user that gains most under a score, if any gains. Ties go to the last n and the last user.
fn best_user(part: &Code, score: &[i64], blocks: RangeInclusive<usize>) -> Option<Gainer> {
    let profile = Profile::of_parts(std::slice::from_ref(part), score);
    let mut best_glued = None;
    let mut best_gain = LEAST_GAIN;
    for n in blocks {
        let power = |block| ShortPower::new(block, n);
        let users: Vec<ShortPower> = profile.users.iter().map(power).collect();
        let budget = profile.total * n as i64 - 1;
        for glued in 0..users.len() {
            let gain = gain(-best_share(&users, glued, budget).ln(), n);
            if gain >= best_gain {
                best_glued = Some(glued);
                best_gain = gain;
            }
        }
    }
    Some(Gainer {
        glued: best_glued?,
        score: score.to_vec(),
        gain: best_gain,
    })
}

/// The greatest product of the shares that the users keep, or 1/2 if none is greater.
fn best_share(users: &[ShortPower], glued: usize, budget: i64) -> f64 {
    let own = &users[glued];
    let in_halves = |budget| frontier::dearest_within(&own.halves, budget).unwrap_or(0.0);
    let mut best = Share::USELESS.0;
    if in_halves(budget) <= own.size {
        return best;
    }
    let mut windows = Frontier::start();
    for other in (0..users.len()).filter(|&user| user != glued) {
        windows = windows.plus(users[other].windows().points());
    }
    for point in windows.points() {
        let Share(share) = point.merit;
        best = best.max(share * in_halves(budget - point.cost) / (2.0 * own.size));
    }
    best
}

/// The product of the shares of their words that some users keep.
#[derive(Clone, Copy)]
struct Share(f64);

impl Merit for Share {
    const NEUTRAL: Self = Self(1.0);
    /// Gluing can at best double the volume.
    const USELESS: Self = Self(0.5);

    fn with(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }

    fn beats(self, other: Self) -> bool {
        self.0 > other.0
    }
}

/// What one user's n-th power keeps at each cost.
struct ShortPower<'a> {
    block: &'a Distribution,
    n: usize,
    /// The number of its words.
    size: f64,
    tails: Tails,
    /// If it is glued: the number of words in both halves.
    halves: Vec<Point<f64>>,
    /// If it is not. Under many scores no other user's halves can gain, and this is never needed.
    windows: OnceCell<Frontier<Share>>,
}

impl<'a> ShortPower<'a> {
    fn new(block: &'a Distribution, n: usize) -> Self {
        let counts = counts_of_power(block, n);
        let size: f64 = counts.iter().sum();
        let tails = Tails::of_counts(&counts);
        let thresholds = UserCutoffs::like_halves(block, n, &tails);
        // The glued user's tail is the mean of those of its halves.
        let words = |tail| 2.0 * (size - tail);
        Self {
            block,
            n,
            size,
            tails,
            halves: frontier::points(&thresholds, &thresholds.all_positions(), words),
            windows: OnceCell::new(),
        }
    }

    fn windows(&self) -> &Frontier<Share> {
        self.windows.get_or_init(|| {
            let ends = UserCutoffs::window(self.block, self.n, &self.tails);
            let share = |tail| Share((self.size - tail) / self.size);
            Frontier::start().plus(&frontier::points(&ends, &ends.all_positions(), share))
        })
    }
}

/// The coefficients of a block's n-th power.
fn counts_of_power(block: &Distribution, n: usize) -> Vec<f64> {
    let in_floats = |count: &BigUint| count.to_f64().unwrap_or(f64::INFINITY);
    let counts: Vec<f64> = block.counts.iter().map(in_floats).collect();
    let mut power = counts.clone();
    for _ in 1..n {
        let mut product = vec![0.0; power.len() + block.degree()];
        for (shift, a) in power.iter().enumerate() {
            for (sum, b) in product[shift..].iter_mut().zip(&counts) {
                *sum += a * b;
            }
        }
        power = product;
    }
    power
}
