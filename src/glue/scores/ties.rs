//! The paper's Step 1: the negations and the user that give the least mean weight, with all ties.

use std::collections::HashSet;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::code::{Code, Profile, ones};
use crate::glue::task::{Rule, Task};

/// Words that may be scored while ties are listed. Beyond this the ties are only sampled.
const MOST_WORK: usize = 1 << 23;
/// Different tasks among the ties.
const MOST_TIES: usize = 2048;

pub struct Ties {
    /// Different tasks, the seed as given first if it is among them. Empty if all is balanced.
    pub tasks: Vec<Task>,
    pub complete: bool,
}

/// The indices of the greatest positive fractions.
fn greatest(fractions: &[(BigInt, BigInt)]) -> Vec<usize> {
    let beaten = |(a, b): &(BigInt, BigInt)| fractions.iter().any(|(c, d)| c * b > a * d);
    (0..fractions.len())
        .filter(|&index| fractions[index].0.is_positive() && !beaten(&fractions[index]))
        .collect()
}

/// Where only distributions are known, all coordinates are negated or none.
pub fn of_profile(profile: &Profile, rule: &Rule) -> Ties {
    let biases: Vec<_> = (0..profile.users.len())
        .map(|user| profile.bias(user))
        .collect();
    let task = |glued: usize| {
        let sign = if biases[glued].0.is_negative() { -1 } else { 1 };
        Task::linear(vec![sign], profile.signed(sign), glued, rule.clone())
    };
    let magnitudes: Vec<_> = biases
        .iter()
        .map(|(bias, size)| (bias.abs(), size.clone()))
        .collect();
    Ties {
        tasks: greatest(&magnitudes).into_iter().map(task).collect(),
        complete: true,
    }
}

/// For each coordinate, how many more of a user's words are 0 there than 1, and out of how many.
fn leanings(parts: &[Code], user: usize) -> Vec<(i64, usize)> {
    let of_part = |part: &Code| {
        let size = part.users[user].len();
        let mut leanings = vec![(size as i64, size); part.dimension];
        part.users[user]
            .iter()
            .flat_map(|&word| ones(word))
            .for_each(|j| leanings[j].0 -= 2);
        leanings
    };
    parts.iter().flat_map(of_part).collect()
}

pub fn of_codewords(parts: &[Code], rule: &Rule) -> Ties {
    let leanings: Vec<_> = (0..parts[0].users.len())
        .map(|user| leanings(parts, user))
        .collect();
    let bias = |leanings: &Vec<(i64, usize)>| {
        let add = |(sum, denominator): (BigInt, BigInt), &(leaning, size): &(i64, usize)| {
            match (&denominator % size).is_zero() {
                true => (sum + &denominator / size * leaning.abs(), denominator),
                false => (
                    sum * size + &denominator * leaning.abs(),
                    denominator * size,
                ),
            }
        };
        leanings.iter().fold((BigInt::ZERO, BigInt::from(1)), add)
    };
    let (dimension, words) = (
        leanings[0].len(),
        parts
            .iter()
            .flat_map(|part| &part.users)
            .map(Vec::len)
            .sum::<usize>(),
    );
    let users = greatest(&Vec::from_iter(leanings.iter().map(bias)));
    let work = 4 * words + 4 * (parts.len() - 1) * dimension * leanings.len() * parts[0].dimension;
    let allowance = (MOST_WORK / work / users.len().max(1)).max(1);
    let (mut ties, mut seen) = (
        Ties {
            tasks: Vec::new(),
            complete: true,
        },
        HashSet::new(),
    );
    for glued in users {
        let balanced: Vec<usize> = (0..dimension)
            .filter(|&j| leanings[glued][j].0 == 0)
            .collect();
        let choices = 1usize << balanced.len().min(40);
        ties.complete &= choices <= allowance;
        for choice in 0..choices.min(allowance) {
            let mut score: Vec<i64> = leanings[glued]
                .iter()
                .map(|&(leaning, _)| if leaning < 0 { -1 } else { 1 })
                .collect();
            ones(choice as u128).for_each(|bit| score[balanced[bit]] = -1);
            let profile = Profile::of_parts(parts, &score);
            let task = Task::linear(score, profile, glued, rule.clone());
            if seen.insert(task.key()) {
                if ties.tasks.len() == MOST_TIES {
                    return Ties {
                        complete: false,
                        ..ties
                    };
                }
                ties.tasks.push(task);
            }
        }
    }
    ties
}
