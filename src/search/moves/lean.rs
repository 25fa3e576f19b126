//! A *leaning* trades the words of a code for others that glue better, and keeps its sizes.
//!
//! A *score* gives each coordinate an integer, and a word scores the sum of those at its ones. A user's
//! *bias* is how far its mean score lies below the mean over all words. Gluing gains most when one user
//! has a large bias and the scores of every user vary little. Climbs favour users that are closed under
//! complement, which have no bias, although a large user usually has a wide choice of words.
//!
//! So a leaning looks for a score, gives the first user the lowest-scoring words that fit, and gives each
//! other user words near its mean.

use fastrand::Rng;

use crate::code::score_of;
use crate::search::budget::{Meter, Metered};
use crate::search::tables::{ConflictGraph, SearchTables, WordBits};
use crate::search::users::{UserWords, all_but};

/// Changes of one entry of the score that are tried, for each coordinate.
const TRIALS: usize = 10;
/// What a change adds to an entry.
const ENTRY_STEPS: [i64; 4] = [-2, -1, 1, 2];
/// The largest entry of a score.
const MOST_ENTRY: i64 = 3;
/// Added to a sum of deviations, which may be 0, before dividing by it.
const LEAST_SPREAD: f64 = 1e-3;
/// The work of trying one score, for each word of the dimension.
const TRIAL_WORK: u64 = 20;

/// The score of every word.
struct ScoreTable {
    of_word: Vec<f64>,
}

impl ScoreTable {
    fn new(score: &[i64]) -> Self {
        let words = 0..1 << score.len();
        let of_word = words.map(|word| score_of(word, score) as f64).collect();
        Self { of_word }
    }

    fn mean(&self, user: &UserWords) -> f64 {
        total(user, &self.of_word) / user.len() as f64
    }

    fn deviation(&self, user: &UserWords) -> f64 {
        let mean = self.mean(user);
        let mut squares = 0.0;
        for &word in user {
            squares += (self.of_word[usize::from(word)] - mean).powi(2);
        }
        (squares / user.len() as f64).sqrt()
    }

    /// The bias of the first user, over the sum of all deviations. Gluing gains about its square.
    fn bias_ratio(&self, users: &[UserWords]) -> f64 {
        // The last word is all ones, and the mean over all words is half of its score.
        let middle = self.of_word[self.of_word.len() - 1] / 2.0;
        let bias = middle - self.mean(&users[0]);
        let spread: f64 = users.iter().map(|user| self.deviation(user)).sum();
        bias / (spread + LEAST_SPREAD)
    }
}

/// The sum of the costs of a user's words.
fn total(user: &UserWords, costs: &[f64]) -> f64 {
    user.iter().map(|&word| costs[usize::from(word)]).sum()
}

/// Biases the first user under a random score, narrows the others under the score that results, and
/// biases the first again in the room that they then leave.
pub fn run<const W: usize>(
    tables: &mut SearchTables<W>,
    users: &mut [UserWords],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Metered<()> {
    let mut score: Vec<i64> = (0..tables.dimension).map(|_| rng.i64(-1..=1)).collect();
    bias_first(tables, users, &mut score, rng, meter)?;
    let scores = ScoreTable::new(&score);
    if scores.bias_ratio(users) <= 0.0 {
        return Ok(());
    }
    for user in 1..users.len() {
        focus(tables, users, user, meter)?;
        let mean = scores.mean(&users[user]);
        let squares = Vec::from_iter(scores.of_word.iter().map(|score| (score - mean).powi(2)));
        cheapen(&tables.changed, &mut users[user], &squares, meter);
    }
    bias_first(tables, users, &mut score, rng, meter)
}

/// Changes one entry of the score at a time, and gives the first user low-scoring words under it. A
/// change is kept unless it lowers the bias ratio.
fn bias_first<const W: usize>(
    tables: &mut SearchTables<W>,
    users: &mut [UserWords],
    score: &mut [i64],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Metered<()> {
    focus(tables, users, 0, meter)?;
    let mut best = ScoreTable::new(score).bias_ratio(users);
    for _ in 0..TRIALS * score.len() {
        meter.step(TRIAL_WORK << score.len())?;
        let coordinate = rng.usize(..score.len());
        let old_entry = score[coordinate];
        let old_words = users[0].clone();
        let step = ENTRY_STEPS[rng.usize(..ENTRY_STEPS.len())];
        score[coordinate] = (old_entry + step).clamp(-MOST_ENTRY, MOST_ENTRY);
        let scores = ScoreTable::new(score);
        cheapen(&tables.changed, &mut users[0], &scores.of_word, meter);
        let bias_ratio = scores.bias_ratio(users);
        if bias_ratio >= best {
            best = bias_ratio;
        } else {
            score[coordinate] = old_entry;
            users[0] = old_words;
        }
    }
    Ok(())
}

/// Makes `tables.changed` the graph of one user's conflicts.
fn focus<const W: usize>(
    tables: &mut SearchTables<W>,
    users: &[UserWords],
    user: usize,
    meter: &mut Meter,
) -> Metered<()> {
    let mut others = all_but(users, &[user]);
    others.sort_by_key(|other| other.len());
    // The largest user is the dearest to convolve, so it joins afterwards.
    let largest = others.pop().map_or(&[][..], Vec::as_slice);
    tables.conflicts.fix(others, meter)?;
    tables.conflicts.fill(largest, &mut tables.changed, meter);
    Ok(())
}

/// Lowers the total cost of an independent set of words, and keeps its size.
fn cheapen<const W: usize>(
    graph: &ConflictGraph<W>,
    user: &mut UserWords,
    costs: &[f64],
    meter: &mut Meter,
) {
    let cost = |word: u16| costs[usize::from(word)];
    let cheapest =
        |words: WordBits<W>| words.members().min_by(|&a, &b| cost(a).total_cmp(&cost(b)));

    // A greedy set may lie beyond the reach of swaps.
    let mut greedy = UserWords::new();
    let mut free = graph.free(&[]);
    while greedy.len() < user.len()
        && let Some(word) = cheapest(free)
    {
        greedy.push(word);
        free = free.minus(graph.around(word));
    }
    if greedy.len() == user.len() && total(&greedy, costs) < total(user, costs) {
        *user = greedy;
    }

    // Swap each word in turn for the cheapest that fits, until none can be bettered.
    let mut place = 0;
    let mut idle = 0;
    while idle < user.len() {
        let fits_earlier = graph.free(&user[..place]);
        let fits_later = graph.free(&user[place + 1..]);
        match cheapest(fits_earlier.and(fits_later)) {
            Some(word) if cost(word) < cost(user[place]) => {
                user[place] = word;
                idle = 0;
            }
            _ => idle += 1,
        }
        place = (place + 1) % user.len();
        meter.work += (W * user.len() + costs.len()) as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::budget::RoundBudget;
    use crate::search::tables::colliding_pairs;
    use crate::search::users::sizes;

    #[test]
    fn a_balanced_user_gets_a_bias_and_keeps_its_size() {
        // In every coordinate, half of each user's words are 1.
        let balanced: Vec<UserWords> = vec![vec![0, 3, 12, 15], vec![5, 10], vec![6, 9]];
        assert_eq!(colliding_pairs(&balanced), 0);
        let budget = RoundBudget::unlimited();
        let mut rng = Rng::with_seed(1);
        let mut tables = SearchTables::<1>::new(4);
        for turn in 0..3 {
            let mut users = balanced.clone();
            users.rotate_left(turn);
            let before = sizes(&users);
            run(&mut tables, &mut users, &mut rng, &mut budget.meter()).unwrap();
            assert_eq!(colliding_pairs(&users), 0);
            assert_eq!(sizes(&users), before);
            let ones = |j: usize| users[0].iter().filter(|&word| word >> j & 1 == 1).count();
            assert!((0..4).any(|j| 2 * ones(j) != users[0].len()), "{users:?}");
        }
    }
}
