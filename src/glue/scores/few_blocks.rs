//! Scores that gain with one or two blocks.
//!
//! There the normal approximation says nothing, and even a user without a bias may gain. So every
//! small score of each part is tried, on counts that are small enough for a double to hold.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::code::{Code, Word, score_of};
use crate::glue::task::gain;
use crate::stop::Stop;

/// Operations that this may spend at effort 1.
const WORK: f64 = 1.5e8;
const MOST_BLOCKS: usize = 2;
const MOST_ENTRY: i64 = 4;

pub struct Find {
    pub score: Vec<i64>,
    pub glued: usize,
    /// Right to within the rounding of a few products.
    pub gain: f64,
}

/// The best score with a gain in the range of n, among those that are 0 on all parts but one.
pub fn find(
    parts: &[Code],
    range: &RangeInclusive<usize>,
    effort: f64,
    stop: &Stop,
) -> Option<Find> {
    let (dimension, mut offset) = (parts.iter().map(|part| part.dimension).sum(), 0);
    let of_part = |part: &Code| {
        offset += part.dimension;
        let blocks = *range.start()..=MOST_BLOCKS.min(*range.end());
        let mut find = best(part, blocks, WORK * effort / parts.len() as f64, stop)?;
        find.score.splice(..0, vec![0; offset - part.dimension]);
        find.score.resize(dimension, 0);
        Some(find)
    };
    parts
        .iter()
        .filter_map(of_part)
        .max_by(|a, b| a.gain.total_cmp(&b.gain))
}

fn best(code: &Code, blocks: RangeInclusive<usize>, allowance: f64, stop: &Stop) -> Option<Find> {
    let (d, users, words) = (
        code.dimension,
        code.users.len() as f64,
        code.sizes().iter().sum::<usize>(),
    );
    let affordable = |&bound: &i64| {
        let span = (MOST_BLOCKS * d) as f64 * bound as f64 / 2.0 + 1.0;
        let work = (words * d) as f64 + users * (400.0 + (users + 4.0) * span * span);
        ((2 * bound + 1) as f64).powi(d as i32) * work <= allowance
    };
    let bound = (1..=MOST_ENTRY)
        .take_while(affordable)
        .last()
        .filter(|_| !blocks.is_empty())?;
    let base = 2 * bound + 1;
    let of_index = |index: i64| {
        let score: Vec<i64> = (0..d as u32)
            .map(|j| index / base.pow(j) % base - bound)
            .collect();
        let gains = blocks
            .clone()
            .flat_map(|n| gains(code, &score, n).into_iter().enumerate());
        let (glued, gain) = gains
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, gain)| gain > 1e-9)?;
        Some(Find { score, glued, gain })
    };
    let size = |find: &Find| find.score.iter().map(|entry| entry.abs()).sum::<i64>();
    let finds: Vec<Find> = (0..base.pow(d as u32))
        .into_par_iter()
        .take_any_while(|_| !stop.is_requested())
        .filter_map(of_index)
        .collect();
    finds
        .into_iter()
        .min_by(|a, b| b.gain.total_cmp(&a.gain).then(size(a).cmp(&size(b))))
}

/// The words of a user's n-th power, counted by score.
struct Counts {
    least: i64,
    /// Entry k is the number of words that score less than `least + k`.
    below: Vec<f64>,
}

impl Counts {
    fn new(words: &[Word], score: &[i64], n: usize) -> Self {
        let scores: Vec<i64> = words.iter().map(|&word| score_of(word, score)).collect();
        let (least, most) = scores
            .iter()
            .fold((i64::MAX, i64::MIN), |(a, b), &s| (a.min(s), b.max(s)));
        let mut block = vec![0.0; (most - least + 1) as usize];
        scores
            .iter()
            .for_each(|score| block[(score - least) as usize] += 1.0);
        let power = (1..n).fold(block.clone(), |power, _| {
            convolution(&power, &block, |sum, term| sum + term)
        });
        let below = power.iter().scan(0.0, |sum, count| {
            *sum += count;
            Some(*sum)
        });
        Self {
            least: least * n as i64,
            below: std::iter::once(0.0).chain(below).collect(),
        }
    }

    fn size(&self) -> f64 {
        self.below[self.below.len() - 1]
    }

    /// For each width from 0, the most words in a window.
    fn windows(&self) -> Vec<f64> {
        let most = |length: usize| {
            self.below
                .iter()
                .zip(&self.below[length..])
                .map(|(start, end)| end - start)
                .fold(0.0, f64::max)
        };
        (1..self.below.len()).map(most).collect()
    }

    /// The most words in two halves whose greatest scores, before complementing, add up to `sum`.
    fn halves(&self, sum: i64) -> f64 {
        let last = self.below.len() as i64 - 1;
        let other = |cut: i64| self.below[(sum - 2 * self.least + 2 - cut).clamp(0, last) as usize];
        (0..=last)
            .map(|cut| self.below[cut as usize] + other(cut))
            .fold(0.0, f64::max)
    }
}

/// Combines the products `a[i] * b[j]` into entry `i + j`.
fn convolution(a: &[f64], b: &[f64], combine: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let mut result = vec![0.0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        result[i..]
            .iter_mut()
            .zip(b)
            .for_each(|(entry, y)| *entry = combine(*entry, x * y));
    }
    result
}

/// The best gain from gluing each user, or 0.
fn gains(code: &Code, score: &[i64], n: usize) -> Vec<f64> {
    let users: Vec<Counts> = code
        .users
        .iter()
        .map(|words| Counts::new(words, score, n))
        .collect();
    let budget = score.iter().sum::<i64>() * n as i64 - 1;
    let of_user = |(glued, own): (usize, &Counts)| {
        if own.halves(budget) <= own.size() {
            return 0.0;
        }
        let others = users.iter().enumerate().filter(|&(user, _)| user != glued);
        let shares = others.fold(vec![1.0], |shares, (_, user)| {
            convolution(
                &shares,
                &Vec::from_iter(user.windows().iter().map(|count| count / user.size())),
                f64::max,
            )
        });
        let kept = (0..)
            .zip(shares)
            .map(|(width, share)| share * own.halves(budget - width) / (2.0 * own.size()));
        gain(-kept.fold(0.5, f64::max).ln(), n)
    };
    users.iter().enumerate().map(of_user).collect()
}
