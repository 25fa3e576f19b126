//! Trades the words of a code for others that glue better, and keeps its sizes.
//!
//! Gluing wants a score under which one user lies far below the middle, and all users vary little.
//! Climbs favour users that are closed under complement, which have no such bias, although a large
//! user usually has a wide choice of words.

use fastrand::Rng;

use super::budget::Meter;
use super::conflicts::Conflicts;
use super::differences::User;
use super::graph::Graph;
use crate::code::score_of;

/// Changes of one entry of the score that are tried, for each coordinate.
const TRIALS: usize = 10;
/// The largest entry of a score.
const MOST_ENTRY: i64 = 3;

pub struct Leaner<const W: usize> {
    dimension: usize,
    conflicts: Conflicts,
    graph: Graph<W>,
}

/// The mean and the standard deviation of a user's scores.
fn moments(user: &User, scores: &[f64]) -> (f64, f64) {
    let mean_of = |f: &dyn Fn(f64) -> f64| {
        user.iter()
            .map(|&word| f(scores[usize::from(word)]))
            .sum::<f64>()
            / user.len() as f64
    };
    let mean = mean_of(&|score| score);
    (mean, mean_of(&|score| (score - mean).powi(2)).sqrt())
}

/// The bias of the first user, over the sum of all deviations.
fn promise(users: &[User], scores: &[f64]) -> f64 {
    let bias = scores[scores.len() - 1] / 2. - moments(&users[0], scores).0;
    bias / (users
        .iter()
        .map(|user| moments(user, scores).1)
        .sum::<f64>()
        + 1e-3)
}

impl<const W: usize> Leaner<W> {
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            conflicts: Conflicts::new(dimension),
            graph: Graph::new(dimension),
        }
    }

    /// Biases the first of at least two users under a score that it finds, and narrows the others.
    /// The code stays uniquely decodable.
    pub fn run(&mut self, users: &mut [User], rng: &mut Rng, meter: &mut Meter) -> Option<()> {
        let mut score: Vec<i64> = (0..self.dimension).map(|_| rng.i64(-1..=1)).collect();
        self.bias_first(users, &mut score, rng, meter)?;
        let scores = self.scores(&score);
        if promise(users, &scores) <= 0. {
            return Some(());
        }
        for user in 1..users.len() {
            self.focus(users, user, meter)?;
            let (mean, _) = moments(&users[user], &scores);
            let distances = Vec::from_iter(scores.iter().map(|score| (score - mean).powi(2)));
            self.graph.cheapen(&mut users[user], &distances, meter);
        }
        self.bias_first(users, &mut score, rng, meter)
    }

    /// Climbs on the score, with the first user's words chosen anew for each.
    fn bias_first(
        &mut self,
        users: &mut [User],
        score: &mut [i64],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<()> {
        self.focus(users, 0, meter)?;
        let mut best = promise(users, &self.scores(score));
        for _ in 0..TRIALS * self.dimension {
            meter.step(20 << self.dimension)?;
            let j = rng.usize(..self.dimension);
            let (old_entry, old_words) = (score[j], users[0].clone());
            score[j] = (old_entry + [-2, -1, 1, 2][rng.usize(..4)]).clamp(-MOST_ENTRY, MOST_ENTRY);
            let scores = self.scores(score);
            self.graph.cheapen(&mut users[0], &scores, meter);
            match promise(users, &scores) {
                new if new >= best => best = new,
                _ => (score[j], users[0]) = (old_entry, old_words),
            }
        }
        Some(())
    }

    /// Makes the graph that of the conflicts of one user.
    fn focus(&mut self, users: &[User], user: usize, meter: &mut Meter) -> Option<()> {
        let mut others: Vec<&User> = users[..user].iter().chain(&users[user + 1..]).collect();
        others.sort_by_key(|other| other.len());
        let (smallest, rest) = others.split_first()?;
        self.conflicts.fix(rest.iter().copied(), meter)?;
        self.conflicts.fill(smallest, &mut self.graph, meter);
        Some(())
    }

    /// The score of every word.
    fn scores(&self, score: &[i64]) -> Vec<f64> {
        (0..1 << self.dimension)
            .map(|word| score_of(word, score) as f64)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::budget::Budget;
    use super::super::differences::colliding_pairs;
    use super::*;

    #[test]
    fn a_balanced_user_gets_a_bias_and_keeps_its_size() {
        // In every coordinate, half of each user's words are 1.
        let balanced: Vec<User> = vec![vec![0, 3, 12, 15], vec![5, 10], vec![6, 9]];
        assert_eq!(colliding_pairs(&balanced), 0);
        let (budget, mut rng) = (Budget::new(None, None), Rng::with_seed(1));
        for turn in 0..3 {
            let mut users = balanced.clone();
            users.rotate_left(turn);
            let sizes = Vec::from_iter(users.iter().map(Vec::len));
            Leaner::<1>::new(4)
                .run(&mut users, &mut rng, &mut budget.meter())
                .unwrap();
            assert_eq!(
                (
                    colliding_pairs(&users),
                    Vec::from_iter(users.iter().map(Vec::len))
                ),
                (0, sizes)
            );
            let ones = |j: usize| users[0].iter().filter(|&word| word >> j & 1 == 1).count();
            assert!((0..4).any(|j| 2 * ones(j) != users[0].len()), "{users:?}");
        }
    }
}
