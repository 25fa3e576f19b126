//! The random changes that the annealing tries. Each is followed by tightening.
//!
//! The function of a move returns `None` if the move is not possible.

use fastrand::Rng;

use super::push::push;
use crate::code::Word;
use crate::glue::per_word::prepare::{Among, Premise};
use crate::glue::per_word::random::by_weight;
use crate::glue::per_word::scoring::{Scoring, Side, Tightener, extent, span};

#[derive(Clone, Copy)]
enum Move {
    /// The score of one word of another user goes up or down by 1.
    Word,
    /// Those of two such words do.
    TwoWords,
    /// That of one word of the glued user does.
    GluedWord,
    /// Those of all words of one code that have some score do.
    Level,
    /// Those of all words of another user that have a 1 in some coordinate do.
    Coordinate,
    /// Those of all words with that 1 do, in every code, which leaves each inequality as it was.
    Linear,
    /// The least or the greatest scores of another user move towards the rest.
    Squeeze,
    /// A word of the glued user gets better by 1, and the other users' words make room.
    Push,
    /// A word enters the high code in place of those that it conflicts with.
    Swap,
    /// A known high code is taken whole.
    Jump,
}

/// Each move, and how often it is drawn.
const MOVES: [(Move, u32); 10] = [
    (Move::Word, 30),
    (Move::TwoWords, 8),
    (Move::GluedWord, 12),
    (Move::Level, 12),
    (Move::Coordinate, 3),
    (Move::Linear, 4),
    (Move::Squeeze, 3),
    (Move::Push, 20),
    (Move::Swap, 18),
    (Move::Jump, 2),
];
/// How far the floor, and likewise the ceiling, moves outwards before a tightening, and how often.
const WIDENINGS: [(i32, u32); 3] = [(1, 1), (-1, 1), (0, 4)];
/// The work of a swap: this much, and more for each word of the high code.
const SWAP_WORK: u64 = 100;
const SWAP_WORK_PER_WORD: u64 = 10;

/// What the moves of one annealing must keep to.
#[derive(Clone, Copy)]
pub struct MoveLimits {
    /// The widest span in another user. The low and the high code may have twice as much.
    pub span: i32,
    /// The sizes that the high code may have.
    pub least_size: usize,
    pub most_size: usize,
}

impl MoveLimits {
    /// The least limit on the span that allows a scoring, and leaves it room to vary.
    pub fn span_for(premise: &Premise, scoring: &Scoring) -> i32 {
        let for_sides = (scoring.span_of_sides() + 1) / 2;
        scoring.span_of_others(premise).max(for_sides).max(1)
    }
}

/// Changes and tightens a scoring. Returns false if the move was not possible or broke the limits,
/// and has spoilt the scoring.
pub fn make_random_move(
    scoring: &mut Scoring,
    tightener: &mut Tightener,
    limits: MoveLimits,
    rng: &mut Rng,
) -> bool {
    let Some(leading) = change(scoring, tightener, limits, rng) else {
        return false;
    };
    if scoring.span_of_others(tightener.premise) > limits.span {
        return false;
    }
    let floor = scoring.floor() - by_weight(&WIDENINGS, rng);
    let ceiling = scoring.ceiling() + by_weight(&WIDENINGS, rng);
    scoring.high.resize(scoring.high_code.len(), 0);
    tightener.tighten(scoring, leading, floor..=ceiling);
    scoring.span_of_sides() <= 2 * limits.span
}

/// Makes a move, and returns the side that is to lead the tightening.
fn change(
    scoring: &mut Scoring,
    tightener: &mut Tightener,
    limits: MoveLimits,
    rng: &mut Rng,
) -> Option<Side> {
    let premise = tightener.premise;
    let side = Side::random(rng);
    let chosen = by_weight(&MOVES, rng);
    match chosen {
        Move::Word => shift_word(scoring, premise, limits, rng)?,
        Move::TwoWords => {
            shift_word(scoring, premise, limits, rng)?;
            shift_word(scoring, premise, limits, rng)?;
        }
        Move::GluedWord => shift_glued_word(scoring.side_mut(side), rng),
        Move::Level => shift_level(scoring, premise, side, rng),
        Move::Coordinate => shift_coordinate(scoring, premise, rng)?,
        Move::Linear => add_linear_score(scoring, premise, rng)?,
        Move::Squeeze => squeeze(scoring, premise, rng)?,
        Move::Push => push(scoring, tightener, side, rng)?,
        Move::Swap => swap(scoring, tightener, limits, rng)?,
        Move::Jump => jump(scoring, premise, limits, rng)?,
    }
    match chosen {
        // A new high code has no scores of its own yet.
        Move::Swap | Move::Jump => Some(Side::Low),
        _ => Some(side),
    }
}

fn up_or_down(rng: &mut Rng) -> i32 {
    if rng.bool() { 1 } else { -1 }
}

/// Goes the other way if the first would make the user's span too wide.
fn shift_word(
    scoring: &mut Scoring,
    premise: &Premise,
    limits: MoveLimits,
    rng: &mut Rng,
) -> Option<()> {
    let word = rng.choice(0..scoring.others.len())?;
    let mut users = premise.others.users.iter();
    let places = users.find(|places| places.contains(&word))?;
    let shift = up_or_down(rng);
    scoring.others[word] += shift;
    if span(&scoring.others[places.clone()]) > limits.span {
        scoring.others[word] -= 2 * shift;
    }
    Some(())
}

fn shift_glued_word(scores: &mut [i32], rng: &mut Rng) {
    let word = rng.usize(..scores.len());
    scores[word] += up_or_down(rng);
}

/// In any one user, moves the words with one score, or all from that score up.
fn shift_level(scoring: &mut Scoring, premise: &Premise, side: Side, rng: &mut Rng) {
    let users = &premise.others.users;
    let scores = match users.get(rng.usize(..=users.len())) {
        Some(places) => &mut scoring.others[places.clone()],
        None => scoring.side_mut(side),
    };
    let level = scores[rng.usize(..scores.len())];
    let last_level = if rng.bool() { level } else { i32::MAX };
    let shift = up_or_down(rng);
    for score in scores {
        if (level..=last_level).contains(score) {
            *score += shift;
        }
    }
}

/// A linear score with one entry of 1 or -1.
#[derive(Clone, Copy)]
struct UnitScore {
    coordinate: usize,
    entry: i32,
}

impl UnitScore {
    fn random(dimension: usize, rng: &mut Rng) -> Option<Self> {
        let coordinate = rng.choice(0..dimension)?;
        let entry = up_or_down(rng);
        Some(Self { coordinate, entry })
    }

    fn add_to(self, scores: &mut [i32], words: impl Iterator<Item = Word>) {
        for (score, word) in scores.iter_mut().zip(words) {
            *score += self.entry * (word >> self.coordinate & 1) as i32;
        }
    }
}

fn shift_coordinate(scoring: &mut Scoring, premise: &Premise, rng: &mut Rng) -> Option<()> {
    let places = rng.choice(&premise.others.users)?;
    let unit = UnitScore::random(premise.dimension, rng)?;
    let words = &premise.others.words[places.clone()];
    unit.add_to(&mut scoring.others[places.clone()], words.iter().copied());
    Some(())
}

fn add_linear_score(scoring: &mut Scoring, premise: &Premise, rng: &mut Rng) -> Option<()> {
    let unit = UnitScore::random(premise.dimension, rng)?;
    unit.add_to(&mut scoring.others, premise.others.words.iter().copied());
    unit.add_to(&mut scoring.low, premise.low_words.iter().copied());
    unit.add_to(&mut scoring.high, premise.high.words_of(&scoring.high_code));
    Some(())
}

fn squeeze(scoring: &mut Scoring, premise: &Premise, rng: &mut Rng) -> Option<()> {
    let places = rng.choice(&premise.others.users)?;
    let scores = &mut scoring.others[places.clone()];
    let (mut least, mut greatest) = extent(scores).into_inner();
    if least == greatest {
        return None;
    }
    if rng.bool() {
        least += 1;
    } else {
        greatest -= 1;
    }
    for score in scores {
        *score = (*score).clamp(least, greatest);
    }
    Some(())
}

fn swap(
    scoring: &mut Scoring,
    tightener: &mut Tightener,
    limits: MoveLimits,
    rng: &mut Rng,
) -> Option<()> {
    tightener.work += SWAP_WORK + SWAP_WORK_PER_WORD * scoring.high.len() as u64;
    let premise = tightener.premise;
    let may_shrink = limits.least_size < premise.low_words.len();
    let among = if may_shrink {
        Among::AllWords
    } else {
        Among::WordsOfKnownCodes
    };
    let code = &mut scoring.high_code;
    let is_swapped = premise.high.swap_in(code, among, limits.most_size, rng);
    (is_swapped && code.len() >= limits.least_size).then_some(())
}

fn jump(scoring: &mut Scoring, premise: &Premise, limits: MoveLimits, rng: &mut Rng) -> Option<()> {
    let code = rng.choice(&premise.high.known)?;
    scoring.high_code.clone_from(code);
    scoring.high_code.truncate(limits.most_size);
    Some(())
}
