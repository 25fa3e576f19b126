//! Proofs that no uniquely decodable code has some weight distributions.
//!
//! Distributions that pass these tests may still be impossible.

use num_bigint::BigUint;

use super::entropy::upper_bound;
use crate::certificate::{Certificate, rate};
use crate::code::{Distribution, Profile, Seed};
use crate::engine::reference;

/// Tuples are counted by weight only if weights add up to at most this, since that takes its square.
const MOST_TOTAL_WEIGHT: usize = 1024;

/// Why no code has the seed's distributions, if that is easy to see. A seed of codewords gives `None`.
pub fn seed_obstacle(seed: &Seed) -> Option<String> {
    if seed.parts().is_some() {
        return None;
    }
    let profile = seed.weights();
    let reason = too_many_words(&profile)
        .or_else(|| shared_words(&profile))
        .or_else(|| crowded_weight(&profile));
    reason.map(impossible)
}

/// As `seed_obstacle`, for a certificate's seed. Its own rate may be the proof, if it is true.
pub fn obstacle(certificate: &Certificate) -> Option<String> {
    if !certificate.is_conditional() {
        return None;
    }
    seed_obstacle(certificate.seed()).or_else(|| {
        let bound = exceeded_bound(&certificate.rate, certificate.sizes.len())?;
        let reason = format!("their gluing is above the upper bound of {bound}");
        Some(impossible(reason))
    })
}

fn impossible(reason: String) -> String {
    format!("no uniquely decodable code can have these distributions: {reason}")
}

/// The entropy bound for so many users, if the rate is above it.
fn exceeded_bound(rate: &str, users: usize) -> Option<String> {
    let bound = upper_bound(users, rate::DECIMALS).ok()?;
    // Decimals compare as text once their whole parts are equally long.
    let by_whole_digits = rate.find('.').cmp(&bound.find('.'));
    let by_text = rate.trim_end_matches('0').cmp(&bound);
    by_whole_digits.then(by_text).is_gt().then_some(bound)
}

/// Any users of a code form a code, so the largest few must keep to the entropy bound too.
fn too_many_words(profile: &Profile) -> Option<String> {
    let mut sizes: Vec<BigUint> = profile.users.iter().map(Distribution::size).collect();
    sizes.sort();
    let mut volume = profile.volume();
    for (left_out, smallest) in sizes.iter().enumerate() {
        let users = sizes.len() - left_out;
        let rate = rate::rounded_down(&volume, profile.dimension, rate::DECIMALS);
        if let Some(bound) = exceeded_bound(&rate, users) {
            let whose = match left_out {
                0 => "their sum rate".into(),
                _ => format!("the sum rate of the {users} largest users"),
            };
            return Some(format!(
                "{whose} is {rate}, above the upper bound of {bound}"
            ));
        }
        volume /= smallest;
    }
    None
}

/// Two users that share the words a and b have the sum a + b twice.
fn shared_words(profile: &Profile) -> Option<String> {
    let dimension = profile.dimension as usize;
    let users = profile.users.len();
    // For each pair of users, a lower bound on the words that they share.
    let mut shared = vec![vec![BigUint::ZERO; users]; users];
    let mut all_of_weight = BigUint::from(1u8);
    for weight in 0..=dimension {
        let of_user = |user| words_of_weight(user, weight as i64);
        let held: Vec<BigUint> = profile.users.iter().map(of_user).collect();
        // Of two users that must share a word, one holds over half of the words.
        let holds_most = |user: usize| &held[user] * 2u8 > all_of_weight;
        for a in (0..users).filter(|&a| holds_most(a)) {
            let not_held = &all_of_weight - &held[a];
            for (b, held_by_b) in held.iter().enumerate() {
                let is_counted = b == a || (b < a && holds_most(b));
                if is_counted || *held_by_b <= not_held {
                    continue;
                }
                let first = a.min(b);
                let second = a.max(b);
                shared[first][second] += held_by_b - &not_held;
                if shared[first][second] > BigUint::from(1u8) {
                    return Some(format!(
                        "users {} and {} would share two words",
                        first + 1,
                        second + 1
                    ));
                }
            }
        }
        all_of_weight = all_of_weight * (dimension - weight) / (weight + 1);
    }
    None
}

fn words_of_weight(user: &Distribution, weight: i64) -> BigUint {
    user.counts[user.indices(1, [weight, weight])].iter().sum()
}

/// The tuples of one total weight need as many different sums with that total.
fn crowded_weight(profile: &Profile) -> Option<String> {
    let dimension = profile.dimension as usize;
    let users = profile.users.len();
    if dimension * users > MOST_TOTAL_WEIGHT {
        return None;
    }
    let coordinate = vec![BigUint::from(1u8); users + 1];
    let sums: Vec<BigUint> = reference::power(&coordinate, dimension).collect();
    let all_users = profile.users.iter().cloned();
    let tuples = all_users.reduce(|tuples, user| tuples.followed_by(&user))?;
    let (weight, count) = tuples
        .pairs()
        .find(|&(weight, count)| *count > sums[weight as usize])?;
    Some(format!(
        "{count} choices of words have total weight {weight}, and only {} sums do",
        sums[weight as usize]
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{Code, find_collision};

    fn obstacle_to(distributions: &str) -> String {
        let seed = Seed::parse(&format!("{{\"distributions\": {distributions}}}")).unwrap();
        seed_obstacle(&seed).unwrap_or_default()
    }

    #[test]
    fn each_proof_names_its_reason() {
        for (distributions, reason) in [
            ("[[1,2,0],[0,2,1]]", "their sum rate is 1.584962500721"),
            ("[[1,2,0],[0,2,1],[1,0,0]]", "the 2 largest users"),
            ("[[0,2,0],[1,0,0],[0,2,0]]", "users 1 and 3 would share"),
            (
                "[[0,0,1,1],[0,0,1,1],[0,0,2,1]]",
                "4 choices of words have total weight 8, and only 3",
            ),
        ] {
            let found = obstacle_to(distributions);
            assert!(found.contains(reason), "{found}");
        }
    }

    #[test]
    fn the_distributions_of_a_true_code_are_never_called_impossible() {
        let mut rng = fastrand::Rng::with_seed(12);
        let (mut true_codes, mut refuted) = (0, 0);
        for _ in 0..3000 {
            let dimension = rng.usize(1..5);
            let mut users = Vec::new();
            for _ in 0..rng.usize(1..5) {
                let size = rng.usize(1..5);
                users.push(rng.choose_multiple(0..1u128 << dimension, size));
            }
            let count = |words: &Vec<u128>, weight| {
                let has_weight = |word: &&u128| word.count_ones() as usize == weight;
                words.iter().filter(has_weight).count()
            };
            let by_weight = |words| Vec::from_iter((0..=dimension).map(|w| count(words, w)));
            let distributions = Vec::from_iter(users.iter().map(by_weight));
            let found = obstacle_to(&format!("{distributions:?}"));
            let code = Code { dimension, users };
            if find_collision(&code).unwrap().is_none() {
                assert_eq!(found, "", "{code:?}");
                true_codes += 1;
            }
            refuted += usize::from(!found.is_empty());
        }
        assert!(true_codes > 500 && refuted > 500, "{true_codes}, {refuted}");
    }
}
