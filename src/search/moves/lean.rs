//! Trades the words of a code for others that glue better, and keeps its sizes.
//!
//! Gluing wants a score under which one user lies far below the middle, and all users vary little.
//! Climbs favour users that are closed under complement, which have no such bias, although a large
//! user usually has a wide choice of words.

use fastrand::Rng;

use crate::code::score_of;
use crate::search::budget::{Meter, Metered};
use crate::search::tables::{Graph, Tables, WordSet};
use crate::search::users::{User, all_but};

/// Changes of one entry of the score that are tried, for each coordinate.
const TRIALS: usize = 10;
/// What a change adds to an entry.
const ENTRY_STEPS: [i64; 4] = [-2, -1, 1, 2];
/// The largest entry of a score.
const MOST_ENTRY: i64 = 3;
/// Added to a sum of deviations, which may be 0, before dividing by it.
const LEAST_SPREAD: f64 = 1e-3;

/// The score of every word.
struct Scores(Vec<f64>);

impl Scores {
    fn new(score: &[i64]) -> Self {
        let words = 0..1 << score.len();
        Self(words.map(|word| score_of(word, score) as f64).collect())
    }

    fn mean(&self, user: &User) -> f64 {
        total(user, &self.0) / user.len() as f64
    }

    fn deviation(&self, user: &User) -> f64 {
        let mean = self.mean(user);
        let mut squares = 0.0;
        for &word in user {
            squares += (self.0[usize::from(word)] - mean).powi(2);
        }
        (squares / user.len() as f64).sqrt()
    }

    /// The bias of the first user, over the sum of all deviations. Gluing gains about its square.
    fn promise(&self, users: &[User]) -> f64 {
        let middle = self.0[self.0.len() - 1] / 2.0;
        let bias = middle - self.mean(&users[0]);
        let spread: f64 = users.iter().map(|user| self.deviation(user)).sum();
        bias / (spread + LEAST_SPREAD)
    }
}

fn total(user: &User, costs: &[f64]) -> f64 {
    user.iter().map(|&word| costs[usize::from(word)]).sum()
}

pub fn run<const W: usize>(
    tables: &mut Tables<W>,
    users: &mut [User],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Metered<()> {
    let mut score: Vec<i64> = (0..tables.dimension).map(|_| rng.i64(-1..=1)).collect();
    bias_first(tables, users, &mut score, rng, meter)?;
    let scores = Scores::new(&score);
    if scores.promise(users) <= 0.0 {
        return Ok(());
    }
    for user in 1..users.len() {
        focus(tables, users, user, meter)?;
        let mean = scores.mean(&users[user]);
        let squares = Vec::from_iter(scores.0.iter().map(|score| (score - mean).powi(2)));
        cheapen(&tables.changed, &mut users[user], &squares, meter);
    }
    bias_first(tables, users, &mut score, rng, meter)
}

/// Climbs on the score, with the first user's words chosen anew for each.
fn bias_first<const W: usize>(
    tables: &mut Tables<W>,
    users: &mut [User],
    score: &mut [i64],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Metered<()> {
    focus(tables, users, 0, meter)?;
    let mut best = Scores::new(score).promise(users);
    for _ in 0..TRIALS * score.len() {
        meter.step(20 << score.len())?;
        let coordinate = rng.usize(..score.len());
        let old_entry = score[coordinate];
        let old_words = users[0].clone();
        let step = ENTRY_STEPS[rng.usize(..ENTRY_STEPS.len())];
        score[coordinate] = (old_entry + step).clamp(-MOST_ENTRY, MOST_ENTRY);
        let scores = Scores::new(score);
        cheapen(&tables.changed, &mut users[0], &scores.0, meter);
        let promise = scores.promise(users);
        if promise >= best {
            best = promise;
        } else {
            score[coordinate] = old_entry;
            users[0] = old_words;
        }
    }
    Ok(())
}

/// Makes `tables.changed` the graph of one user's conflicts.
fn focus<const W: usize>(
    tables: &mut Tables<W>,
    users: &[User],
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
fn cheapen<const W: usize>(graph: &Graph<W>, user: &mut User, costs: &[f64], meter: &mut Meter) {
    let cost = |word: u16| costs[usize::from(word)];
    let cheapest = |words: WordSet<W>| words.members().min_by(|&a, &b| cost(a).total_cmp(&cost(b)));

    // A greedy set may lie beyond the reach of swaps.
    let mut greedy = User::new();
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

    let mut place = 0;
    let mut idle = 0;
    while idle < user.len() {
        let free = graph
            .free(&user[..place])
            .and(graph.free(&user[place + 1..]));
        match cheapest(free) {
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
    use crate::search::budget::Budget;
    use crate::search::tables::colliding_pairs;
    use crate::search::users::sizes;

    #[test]
    fn a_balanced_user_gets_a_bias_and_keeps_its_size() {
        // In every coordinate, half of each user's words are 1.
        let balanced: Vec<User> = vec![vec![0, 3, 12, 15], vec![5, 10], vec![6, 9]];
        assert_eq!(colliding_pairs(&balanced), 0);
        let budget = Budget::unlimited();
        let mut rng = Rng::with_seed(1);
        let mut tables = Tables::<1>::new(4);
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
