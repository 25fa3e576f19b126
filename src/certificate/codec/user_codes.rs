//! Each user's constituent code in a glued code, as a set whose words can be numbered.
//!
//! A user's code is the n-th power of its block, cut down to a window of scores. The glued user's
//! code is the union of two such sets, the low half and the high half.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::pulse::Pulse;
use super::ranking::{RankedSet, Selection};
use crate::certificate::claim::{Base, Certificate, Gluing};
use crate::certificate::construction::{ScoredCode, SeedPair};
use crate::code::{Code, score_of, with_own_scores};
use crate::error::Result;

/// A user's code in version 2, where every word of a block has its own score.
pub fn per_word(
    gluing: &Gluing,
    seeds: &SeedPair,
    user: usize,
    pulse: &Pulse,
) -> Result<Arc<RankedSet>> {
    let select = |seed: &ScoredCode, window: [i64; 2]| -> Result<Selection> {
        let words = &seed.code.users[user];
        let block = RankedSet::listed(seed.code.dimension, words, &seed.scores[user]);
        Ok(Selection {
            from: block.power(gluing.n, pulse)?,
            complement_total: None,
            window: signed_window(window, 1),
        })
    };
    let selections = match gluing.windows[user] {
        Some(window) => vec![select(&seeds.low, window)?],
        None => vec![
            select(&seeds.low, gluing.low_window())?,
            select(&seeds.high, gluing.high_window())?,
        ],
    };
    RankedSet::union(selections, pulse)
}

/// A user's code in version 1, scored by `sign` times the certificate's linear score.
///
/// The sign is 1 or -1. A certificate passes its own to its parent, whose code is its block.
pub fn linear(
    certificate: &Certificate,
    user: usize,
    sign: i64,
    pulse: &Pulse,
) -> Result<Arc<RankedSet>> {
    let gluing = &certificate.gluing;
    let block = match &certificate.base {
        Base::Parent(parent) => linear(parent, user, sign * gluing.score[0], pulse)?,
        Base::Seed(seed) => {
            let parts = seed.parts().unwrap_or_default();
            seed_block(parts, &gluing.score, user, sign, pulse)?
        }
    };
    let power = block.power(gluing.n, pulse)?;

    let select = |window: [i64; 2], complement_total: Option<i64>| Selection {
        from: power.clone(),
        complement_total,
        window: signed_window(window, sign),
    };
    let score_of_ones = sign * certificate.score_of_ones();
    let selections = match gluing.windows[user] {
        Some(window) => vec![select(window, None)],
        None => vec![
            select(gluing.low_window(), None),
            select(gluing.high_window(), Some(score_of_ones)),
        ],
    };
    RankedSet::union(selections, pulse)
}

/// A user's words in a seed of these parts, scored by `sign` times a linear score.
fn seed_block(
    parts: &[Code],
    score: &[i64],
    user: usize,
    sign: i64,
    pulse: &Pulse,
) -> Result<Arc<RankedSet>> {
    let mut sets = Vec::new();
    for (part, own_score) in with_own_scores(parts, score) {
        let words = &part.users[user];
        let mut scores = Vec::new();
        for &word in words {
            scores.push(sign * score_of(word, own_score));
        }
        sets.push(RankedSet::listed(part.dimension, words, &scores));
    }
    RankedSet::concatenation(&sets, pulse)
}

/// A window under `sign` times the score. The ends are wide, since one may be `-i64::MIN`.
fn signed_window(window: [i64; 2], sign: i64) -> RangeInclusive<i128> {
    let [lo, hi] = window.map(i128::from);
    if sign > 0 { lo..=hi } else { -hi..=-lo }
}
