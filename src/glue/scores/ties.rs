//! The paper's Step 1: the negations and the user that give the least mean weight, with all ties.
//!
//! Negating a coordinate is giving it the score -1. The least mean weight is the greatest bias.

use std::collections::HashSet;

use num_traits::{Signed, Zero};

use crate::code::{Code, Profile, ones};
use crate::glue::task::{BigRatio, Rule, Task, twice_bias};

/// Operations that listing the ties may take. Beyond this they are only sampled.
const MOST_WORK: usize = 1 << 23;
/// Operations that scoring one word takes, or multiplying two counts.
const WORK_A_STEP: usize = 4;
/// Different tasks among the ties.
const MOST_TIES: usize = 2048;
/// More coordinates than this have more choices of signs than any allowance, so they are not counted.
const MOST_FREE_SIGNS: usize = 40;

pub struct Ties {
    /// Different tasks, the seed as given first if it is among them. Empty if all is balanced.
    pub tasks: Vec<Task>,
    /// Whether every tie has the key of one of the tasks.
    pub complete: bool,
}

/// Where only distributions are known, all coordinates are negated or none.
pub fn of_profile(profile: &Profile, rule: &Rule) -> Ties {
    let users = 0..profile.users.len();
    let biases: Vec<BigRatio> = users.map(|user| twice_bias(profile, user)).collect();
    let magnitudes: Vec<BigRatio> = biases.iter().map(BigRatio::abs).collect();
    let mut tasks = Vec::new();
    for glued in most_biased(&magnitudes) {
        let sign = if biases[glued].is_negative() { -1 } else { 1 };
        let signed = profile.signed(sign);
        tasks.push(Task::linear(vec![sign], signed, glued, rule.clone()));
    }
    Ties {
        tasks,
        complete: true,
    }
}

/// A coordinate is negated if most of the glued user's words are 1 there. If half are, both signs tie.
pub fn of_codewords(parts: &[Code], rule: &Rule) -> Ties {
    let users = 0..parts[0].users.len();
    let excesses: Vec<Excesses> = users.map(|user| Excesses::of(parts, user)).collect();
    let biases: Vec<BigRatio> = excesses.iter().map(|own| own.twice_bias.clone()).collect();
    let glued_users = most_biased(&biases);
    let scores_a_user = (MOST_WORK / work_a_score(parts) / glued_users.len().max(1)).max(1);

    let mut tasks = Vec::new();
    let mut complete = true;
    let mut seen = HashSet::new();
    for glued in glued_users {
        let free = excesses[glued].balanced_coordinates();
        let choices = 1usize << free.len().min(MOST_FREE_SIGNS);
        complete &= choices <= scores_a_user;
        for choice in 0..choices.min(scores_a_user) {
            let mut score = excesses[glued].best_signs();
            for bit in ones(choice as u128) {
                score[free[bit]] = -1;
            }
            let task = Task::of_parts(parts, score, glued, rule.clone());
            if !seen.insert(task.key()) {
                continue;
            }
            if tasks.len() == MOST_TIES {
                let complete = false;
                return Ties { tasks, complete };
            }
            tasks.push(task);
        }
    }
    Ties { tasks, complete }
}

/// The users with the greatest bias, unless it is 0. No bias is negative.
fn most_biased(biases: &[BigRatio]) -> Vec<usize> {
    let Some(greatest) = biases.iter().max().filter(|bias| !bias.is_zero()) else {
        return Vec::new();
    };
    let users = 0..biases.len();
    users.filter(|&user| biases[user] == *greatest).collect()
}

/// The operations that the profile of one score takes: scoring the words, and joining the parts.
fn work_a_score(parts: &[Code]) -> usize {
    let words: usize = parts.iter().flat_map(Code::sizes).sum();
    let dimension: usize = parts.iter().map(|part| part.dimension).sum();
    let products_a_join = parts[0].users.len() * dimension * parts[0].dimension;
    WORK_A_STEP * (words + (parts.len() - 1) * products_a_join)
}

/// How unevenly one user's words fill each coordinate.
struct Excesses {
    /// For each coordinate, how many more of the words in its part are 0 there than 1.
    zeros: Vec<i64>,
    /// Under the best signs.
    twice_bias: BigRatio,
}

impl Excesses {
    fn of(parts: &[Code], user: usize) -> Self {
        let mut zeros = Vec::new();
        let mut twice_bias = BigRatio::zero();
        for part in parts {
            let words = &part.users[user];
            let mut own = vec![words.len() as i64; part.dimension];
            for coordinate in words.iter().flat_map(|&word| ones(word)) {
                own[coordinate] -= 2;
            }
            let total: i64 = own.iter().map(|excess| excess.abs()).sum();
            twice_bias += BigRatio::new(total.into(), words.len().into());
            zeros.extend(own);
        }
        Self { zeros, twice_bias }
    }

    /// The score that negates just the coordinates in which most words are 1.
    fn best_signs(&self) -> Vec<i64> {
        let sign = |&excess: &i64| if excess < 0 { -1 } else { 1 };
        self.zeros.iter().map(sign).collect()
    }

    fn balanced_coordinates(&self) -> Vec<usize> {
        let coordinates = 0..self.zeros.len();
        coordinates.filter(|&j| self.zeros[j] == 0).collect()
    }
}
