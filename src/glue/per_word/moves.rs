//! The random changes that the annealing tries. Each is followed by tightening.

use fastrand::Rng;

use super::draw::weighted;
use super::premise::Premise;
use super::scoring::{Keep, Scoring, extent, span};
use super::tighten::Tightener;

#[derive(Clone, Copy)]
enum Move {
    /// One word of a user that is not glued gains or loses 1.
    Word,
    /// Two such words do.
    TwoWords,
    /// One word of a half does.
    GluedWord,
    /// The words of one user or one half that have some score do.
    Level,
    /// The words of one user that have a 1 in some coordinate do.
    Coordinate,
    /// Those of every user do, which leaves each inequality as it was.
    Linear,
    /// The words of one user with its least or its greatest score move towards the rest.
    Squeeze,
    /// A word of a half gets better by 1, and other users' words give way.
    Push,
    /// A word enters the high code in place of those that it conflicts with.
    Swap,
    /// Another high code is taken whole.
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
/// One step in this many lets a half's scores pass their old extreme, and as many pull it in.
const BOUND_ODDS: u32 = 6;
/// The words that one push may move.
const MOST_PUSHED: usize = 6;

/// What the moves of one annealing may do.
#[derive(Clone, Copy)]
pub struct Freedom {
    /// The widest span of scores in a user. A half may have twice as much.
    pub span: i32,
    /// The sizes that the high code may have.
    pub least_size: usize,
    pub most_size: usize,
}

fn sign(rng: &mut Rng) -> i32 {
    if rng.bool() { 1 } else { -1 }
}

/// How far a bound on a half's scores moves outwards.
fn widening(rng: &mut Rng) -> i32 {
    match rng.u32(..BOUND_ODDS) {
        0 => 1,
        1 => -1,
        _ => 0,
    }
}

/// Changes and tightens a scoring. `None` if the move was not possible, and has spoilt it.
pub fn step(
    scoring: &mut Scoring,
    tightener: &mut Tightener,
    freedom: Freedom,
    rng: &mut Rng,
) -> Option<()> {
    let premise = tightener.premise;
    let mut keep = Keep::either(rng);
    match weighted(&MOVES, rng) {
        Move::Word => nudge(scoring, premise, freedom, rng)?,
        Move::TwoWords => {
            nudge(scoring, premise, freedom, rng)?;
            nudge(scoring, premise, freedom, rng)?;
        }
        Move::GluedWord => {
            let half = match keep {
                Keep::Low => &mut scoring.low,
                Keep::High => &mut scoring.high,
            };
            let word = rng.usize(..half.len());
            half[word] += sign(rng);
        }
        Move::Level => {
            let user = premise.others.get(rng.usize(..=premise.others.len()));
            let scores = match (user, keep) {
                (Some(words), _) => &mut scoring.others[words.clone()],
                (None, Keep::Low) => &mut scoring.low,
                (None, Keep::High) => &mut scoring.high,
            };
            shift_level(scores, rng);
        }
        Move::Coordinate => {
            let words = rng.choice(&premise.others)?.clone();
            let (j, change) = (rng.choice(0..premise.dimension)?, sign(rng));
            for word in words {
                scoring.others[word] += change * (premise.other_words[word] >> j & 1) as i32;
            }
        }
        Move::Linear => add_linear(
            scoring,
            premise,
            rng.choice(0..premise.dimension)?,
            sign(rng),
        ),
        Move::Squeeze => squeeze(
            &mut scoring.others[rng.choice(&premise.others)?.clone()],
            rng,
        )?,
        Move::Push => push(scoring, tightener, keep, rng)?,
        Move::Swap => {
            tightener.work += 100 + 10 * scoring.high.len() as u64;
            swap(scoring, premise, freedom, rng)?;
            keep = Keep::Low;
        }
        Move::Jump => {
            let code = rng.choice(&premise.high.codes)?;
            scoring.high_code.clone_from(code);
            scoring.high_code.truncate(freedom.most_size);
            keep = Keep::Low;
        }
    }
    let is_narrow = |scores: &[i32], most: i32| span(scores) <= most;
    if !scoring
        .windows(premise)
        .all(|user| is_narrow(user, freedom.span))
    {
        return None;
    }
    let floor = extent(&scoring.low).start() - widening(rng);
    let ceiling = extent(&scoring.high).end() + widening(rng);
    scoring.high.resize(scoring.high_code.len(), 0);
    tightener.tighten(scoring, keep, floor..=ceiling);
    let most = 2 * freedom.span;
    (is_narrow(&scoring.low, most) && is_narrow(&scoring.high, most)).then_some(())
}

fn nudge(scoring: &mut Scoring, premise: &Premise, freedom: Freedom, rng: &mut Rng) -> Option<()> {
    let word = rng.choice(0..scoring.others.len())?;
    let user = premise.others.iter().find(|user| user.contains(&word))?;
    let change = sign(rng);
    scoring.others[word] += change;
    if span(&scoring.others[user.clone()]) > freedom.span {
        scoring.others[word] -= 2 * change;
    }
    Some(())
}

fn add_linear(scoring: &mut Scoring, premise: &Premise, coordinate: usize, change: i32) {
    let of_word = |word| change * (word >> coordinate & 1) as i32;
    for (score, &word) in scoring.others.iter_mut().zip(&premise.other_words) {
        *score += of_word(word);
    }
    for (score, &word) in scoring.low.iter_mut().zip(&premise.low_words) {
        *score += of_word(word);
    }
    for (score, &place) in scoring.high.iter_mut().zip(&scoring.high_code) {
        *score += of_word(premise.high.words[place]);
    }
}

/// Moves the words with one score, or all from that score up.
fn shift_level(scores: &mut [i32], rng: &mut Rng) {
    let level = scores[rng.usize(..scores.len())];
    let levels = level..=if rng.bool() { level } else { i32::MAX };
    let change = sign(rng);
    for score in scores.iter_mut().filter(|score| levels.contains(score)) {
        *score += change;
    }
}

fn squeeze(scores: &mut [i32], rng: &mut Rng) -> Option<()> {
    let (mut least, mut most) = extent(scores).into_inner();
    if least == most {
        return None;
    }
    if rng.bool() {
        least += 1;
    } else {
        most -= 1;
    }
    for score in scores {
        *score = (*score).clamp(least, most);
    }
    Some(())
}

/// Betters one word of the half that is kept, and mends each watched sum of it that then breaks.
fn push(scoring: &mut Scoring, tightener: &mut Tightener, keep: Keep, rng: &mut Rng) -> Option<()> {
    let premise = tightener.premise;
    let (places, low_word) = if keep == Keep::High {
        let place = rng.usize(..scoring.high.len());
        scoring.high[place] += 1;
        (place..place + 1, None)
    } else {
        let word = rng.usize(..scoring.low.len());
        scoring.low[word] -= 1;
        (0..scoring.high.len(), Some(word as u32))
    };
    let (mut pushed, mut work) = (0, 0);
    for place in places {
        for shared in tightener.watched(scoring.high_code[place]) {
            work += 1;
            if low_word.is_some_and(|word| word != shared.low_word) {
                continue;
            }
            work += 6 * premise.others.len() as u64;
            let with_low = premise.words_of(shared.with_low);
            let pairs = with_low.zip(premise.words_of(shared.with_high));
            let mut room = scoring.low[shared.low_word as usize] - scoring.high[place];
            let (mut chosen, mut choices) = (None, 0);
            for (up, down) in pairs.filter(|(up, down)| up != down) {
                room += scoring.others[up] - scoring.others[down];
                choices += 1;
                if choices == 1 || rng.u32(..choices) == 0 {
                    chosen = Some((up, down));
                }
            }
            if room < 0
                && let Some((up, down)) = chosen
            {
                pushed += 1;
                if pushed > MOST_PUSHED {
                    tightener.work += work;
                    return None;
                }
                if rng.bool() {
                    scoring.others[up] += 1;
                } else {
                    scoring.others[down] -= 1;
                }
            }
        }
    }
    tightener.work += work;
    Some(())
}

fn swap(scoring: &mut Scoring, premise: &Premise, freedom: Freedom, rng: &mut Rng) -> Option<()> {
    let may_shrink = freedom.least_size < premise.low_words.len();
    let usable = if may_shrink {
        &premise.high.all
    } else {
        &premise.high.proven
    };
    let code = &mut scoring.high_code;
    let word = premise.high.next_word(code, usable, rng)?;
    premise
        .high
        .force(code, word, usable, freedom.most_size, rng);
    (code.len() >= freedom.least_size).then_some(())
}
