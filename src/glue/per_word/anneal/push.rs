//! The move that improves one word of the glued user, and has the other users' words make room.
//!
//! After the other moves, tightening repairs the premise at the glued user's expense. So they would
//! seldom hit on the several changes that together let one of its words improve.

use std::ops::Range;

use fastrand::Rng;

use crate::glue::per_word::prepare::{Premise, SharedSum, WordPair};
use crate::glue::per_word::random::one_in;
use crate::glue::per_word::scoring::{Scoring, Side, Tightener};

/// A push is given up if it has to change more scores than this.
const MOST_CHANGES: usize = 6;
/// The work of examining one shared sum, for each other user.
const USER_WORK: u64 = 6;

/// The shared sums that an improved word is in.
struct Affected {
    /// Places in the high code.
    high_places: Range<usize>,
    /// If it is given, only the sums with this low word are meant.
    low_word: Option<u32>,
}

/// Raises a high score or lowers a low one, and mends each watched sum that this breaks.
/// `None` if that takes too many changes.
pub fn push(
    scoring: &mut Scoring,
    tightener: &mut Tightener,
    side: Side,
    rng: &mut Rng,
) -> Option<()> {
    let affected = improve_one_word(scoring, side, rng);
    let mut work = 0;
    let outcome = make_room(scoring, tightener, affected, &mut work, rng);
    tightener.work += work;
    outcome
}

fn improve_one_word(scoring: &mut Scoring, side: Side, rng: &mut Rng) -> Affected {
    match side {
        Side::High => {
            let place = rng.usize(..scoring.high.len());
            scoring.high[place] += 1;
            Affected {
                high_places: place..place + 1,
                low_word: None,
            }
        }
        Side::Low => {
            let word = rng.usize(..scoring.low.len());
            scoring.low[word] -= 1;
            Affected {
                high_places: 0..scoring.high.len(),
                low_word: Some(word as u32),
            }
        }
    }
}

fn make_room(
    scoring: &mut Scoring,
    tightener: &Tightener,
    affected: Affected,
    work: &mut u64,
    rng: &mut Rng,
) -> Option<()> {
    let premise = tightener.premise;
    let mut changes = 0;
    for high_place in affected.high_places {
        for sum in tightener.watched(scoring.high_code[high_place]) {
            *work += 1;
            if affected.low_word.is_some_and(|word| word != sum.low_word) {
                continue;
            }
            *work += USER_WORK * premise.others.users.len() as u64;
            let Some(words) = words_to_mend(premise, scoring, sum, high_place, rng) else {
                continue;
            };
            changes += 1;
            if changes > MOST_CHANGES {
                return None;
            }
            if rng.bool() {
                scoring.others[words.with_low] += 1;
            } else {
                scoring.others[words.with_high] -= 1;
            }
        }
    }
    Some(())
}

/// If a shared sum is broken, the words of a random one of the users that can mend it.
fn words_to_mend(
    premise: &Premise,
    scoring: &Scoring,
    sum: &SharedSum,
    high_place: usize,
    rng: &mut Rng,
) -> Option<WordPair> {
    let mut room = scoring.low[sum.low_word as usize] - scoring.high[high_place];
    let mut chosen = None;
    let mut seen = 0;
    for words in premise.others.differing_words(sum.with_low, sum.with_high) {
        room += scoring.others[words.with_low] - scoring.others[words.with_high];
        // Reservoir sampling: each user ends up chosen with the same chance.
        seen += 1;
        if seen == 1 || one_in(seen, rng) {
            chosen = Some(words);
        }
    }
    if room < 0 { chosen } else { None }
}
