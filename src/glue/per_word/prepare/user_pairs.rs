//! The pairs of one user's words, and how they lengthen pairs of tuples of the users before it.
//!
//! The *reach* in a coordinate is the greatest difference there that the users still to come can
//! bring back to -1, 0 or 1. A pair of tuples whose difference is out of reach is dropped.

use std::array::from_fn;
use std::ops::RangeInclusive;

use super::sum_keys::word_key;
use crate::code::{Word, ones};

/// Only this many coordinates are used to drop pairs. One that survives wrongly is never asked for.
pub const COORDINATES: usize = 16;
/// The pairs of tuples from which `estimate_extended` judges all.
const SAMPLE: usize = 256;
const LIMB_BITS: usize = u64::BITS as usize;

/// The first coordinates of a word, of a difference of sums or of a reach.
/// With at most 2^22 tuples, at most 22 users vary, so the entries are small.
pub type Vector = [i8; COORDINATES];

pub fn vector(word: Word) -> Vector {
    from_fn(|j| (word >> j & 1) as i8)
}

/// Two tuples, numbered as in `sum_keys`. A user with the same word in both has its first word.
#[derive(Clone, Copy, Default)]
pub struct NumberedPair {
    pub first: u32,
    pub second: u32,
    /// The key of the first sum less the second.
    pub key: u64,
    /// The first sum less the second.
    difference: Vector,
}

impl NumberedPair {
    /// Joins two pairs that have no user in common.
    fn plus(&self, other: &Self) -> Self {
        Self {
            first: self.first + other.first,
            second: self.second + other.second,
            key: self.key.wrapping_add(other.key),
            difference: from_fn(|j| self.difference[j] + other.difference[j]),
        }
    }
}

/// A set of one user's pairs: bit k stands for `UserPairs::pairs[k]`.
type PairSet = Vec<u64>;

fn set_with_difference(pairs: &[NumberedPair], j: usize, allowed: RangeInclusive<i8>) -> PairSet {
    let mut set = vec![0; pairs.len().div_ceil(LIMB_BITS)];
    for (place, pair) in pairs.iter().enumerate() {
        let is_member = allowed.contains(&pair.difference[j]);
        set[place / LIMB_BITS] |= u64::from(is_member) << (place % LIMB_BITS);
    }
    set
}

/// One user's pairs, by their difference in one coordinate.
struct BySign {
    negative: PairSet,
    not_positive: PairSet,
    not_negative: PairSet,
    positive: PairSet,
}

impl BySign {
    fn new(pairs: &[NumberedPair], j: usize) -> Self {
        Self {
            negative: set_with_difference(pairs, j, -1..=-1),
            not_positive: set_with_difference(pairs, j, -1..=0),
            not_negative: set_with_difference(pairs, j, 0..=1),
            positive: set_with_difference(pairs, j, 1..=1),
        }
    }

    /// The pairs that leave a difference within reach, or `None` if all do.
    /// The difference is out of reach by at most 1.
    fn keeping_within(&self, reach: i8, difference: i8) -> Option<&PairSet> {
        if difference > reach {
            Some(&self.negative)
        } else if difference == reach {
            Some(&self.not_positive)
        } else if difference == -reach {
            Some(&self.not_negative)
        } else if difference < -reach {
            Some(&self.positive)
        } else {
            None
        }
    }
}

/// Every ordered pair of two different words of one user, and one pair of equal words.
pub struct UserPairs {
    pairs: Vec<NumberedPair>,
    all: PairSet,
    by_coordinate: Vec<BySign>,
}

impl UserPairs {
    /// The user's word k counts `k * place_value` in the number of a tuple.
    pub fn new(words: &[Word], place_value: u32) -> Self {
        let keys: Vec<u64> = words.iter().copied().map(word_key).collect();
        let vectors: Vec<Vector> = words.iter().copied().map(vector).collect();
        let mut pairs = vec![NumberedPair::default()];
        for a in 0..words.len() {
            for b in (0..words.len()).filter(|&b| b != a) {
                pairs.push(NumberedPair {
                    first: a as u32 * place_value,
                    second: b as u32 * place_value,
                    key: keys[a].wrapping_sub(keys[b]),
                    difference: from_fn(|j| vectors[a][j] - vectors[b][j]),
                });
            }
        }
        Self {
            all: set_with_difference(&pairs, 0, -1..=1),
            by_coordinate: (0..COORDINATES).map(|j| BySign::new(&pairs, j)).collect(),
            pairs,
        }
    }

    /// Sets `fitting` to those of our pairs that leave `shorter` within reach in every coordinate.
    fn find_fitting(&self, shorter: &NumberedPair, reach: &Vector, fitting: &mut PairSet) {
        fitting.clone_from(&self.all);
        for (j, by_sign) in self.by_coordinate.iter().enumerate() {
            if let Some(allowed) = by_sign.keeping_within(reach[j], shorter.difference[j]) {
                for (limb, allowed) in fitting.iter_mut().zip(allowed) {
                    *limb &= allowed;
                }
            }
        }
    }

    /// About how many pairs `extend` would give, judged by a sample.
    pub fn estimate_extended(&self, shorter: &[NumberedPair], reach: &Vector) -> usize {
        // An odd step does not fall in with the sizes of users, which are often even.
        let step = (shorter.len() / SAMPLE) | 1;
        let mut fitting = PairSet::new();
        let mut count = 0;
        for pair in shorter.iter().step_by(step) {
            self.find_fitting(pair, reach, &mut fitting);
            for limb in &fitting {
                count += limb.count_ones() as usize;
            }
        }
        count * step
    }

    /// Each of the `shorter` pairs joined with each of ours that leaves it within reach.
    /// `None` if there are more than `most`.
    pub fn extend(
        &self,
        shorter: &[NumberedPair],
        reach: &Vector,
        most: usize,
    ) -> Option<Vec<NumberedPair>> {
        let mut fitting = PairSet::new();
        let mut longer = Vec::new();
        for pair in shorter {
            self.find_fitting(pair, reach, &mut fitting);
            for (ours, &limb) in self.pairs.chunks(LIMB_BITS).zip(&fitting) {
                for bit in ones(limb.into()) {
                    longer.push(pair.plus(&ours[bit]));
                }
            }
            if longer.len() > most {
                return None;
            }
        }
        Some(longer)
    }
}
