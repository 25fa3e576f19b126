//! Tiny glued codes, built word by word.

use std::collections::{BTreeSet, HashMap};

use super::*;
use crate::{ErrorKind, Seed};

type Words = Vec<Vec<i64>>;

fn sequences(choices: &[&Words]) -> Vec<Vec<Vec<i64>>> {
    choices.iter().fold(vec![vec![]], |all: Vec<Words>, words| {
        all.iter()
            .flat_map(|head| {
                words
                    .iter()
                    .map(move |word| [&head[..], std::slice::from_ref(word)].concat())
            })
            .collect()
    })
}

fn sum(words: &[Vec<i64>]) -> Vec<i64> {
    (0..words[0].len())
        .map(|j| words.iter().map(|word| word[j]).sum())
        .collect()
}

/// The words of every user, straight from the definition, and the score of every coordinate.
fn spell_out(base: &Base, gluing: &Gluing) -> (Vec<Words>, Vec<i64>) {
    let (blocks, score) = match base {
        Base::Seed(seed) => {
            let code = seed.expanded().unwrap();
            let bits = |word: &u128| {
                (0..code.dimension)
                    .map(|j| (word >> j & 1) as i64)
                    .collect()
            };
            (
                code.users
                    .iter()
                    .map(|words| words.iter().map(bits).collect())
                    .collect(),
                gluing.score.clone(),
            )
        }
        Base::Parent(parent) => {
            let (users, score) = spell_out(&parent.base, &parent.gluing);
            (
                users,
                score.iter().map(|entry| entry * gluing.score[0]).collect(),
            )
        }
    };
    let score = score.repeat(gluing.n);
    let weigh = |word: &Vec<i64>| {
        word.iter()
            .zip(&score)
            .map(|(bit, entry)| bit * entry)
            .sum::<i64>()
    };
    let users = blocks.iter().zip(&gluing.windows).map(|(block, window)| {
        let power: Words = sequences(&vec![block; gluing.n])
            .iter()
            .map(|blocks| blocks.concat())
            .collect();
        match window {
            Some([lo, hi]) => power
                .into_iter()
                .filter(|word| (*lo..=*hi).contains(&weigh(word)))
                .collect(),
            None => {
                let high = power
                    .iter()
                    .map(|word| word.iter().map(|bit| 1 - bit).collect())
                    .filter(|word| weigh(word) >= gluing.high_min);
                power
                    .iter()
                    .filter(|word| weigh(word) <= gluing.low_max)
                    .cloned()
                    .chain(high)
                    .collect()
            }
        }
    });
    (users.collect(), score)
}

/// Confirms by brute force that the code is uniquely decodable and has the sizes claimed, and
/// returns each sum with its words.
pub fn confirm(certificate: &Certificate) -> HashMap<Vec<i64>, Words> {
    let (users, _) = spell_out(&certificate.base, &certificate.gluing);
    assert_eq!(
        Vec::from_iter(users.iter().map(|words| BigUint::from(words.len()))),
        certificate.sizes
    );
    let sums: HashMap<_, _> = sequences(&Vec::from_iter(&users))
        .into_iter()
        .map(|words| (sum(&words), words))
        .collect();
    assert_eq!(
        BigUint::from(sums.len()),
        certificate.volume(),
        "two sums collide"
    );
    sums
}

/// A random gluing with the least gap that the separation allows, unless it leaves a user no word.
fn random_certificate(
    rng: &mut fastrand::Rng,
    base: Base,
    users: usize,
    score: Vec<i64>,
    n: usize,
) -> Option<Certificate> {
    let (profile, glued) = (base.scored(&score).unwrap(), rng.usize(..users));
    let mut near_mean = |user: usize| profile.users[user].mean_bracket(n)[0] + rng.i64(-2..2);
    let windows: Vec<_> = (0..users)
        .map(|user| (user != glued).then(|| [near_mean(user), near_mean(user) + 2]))
        .collect();
    let low_max = near_mean(glued);
    let widths: i64 = windows.iter().flatten().map(|[lo, hi]| hi - lo).sum();
    let gluing = Gluing {
        n,
        score,
        glued,
        low_max,
        high_min: low_max + widths + 1,
        windows,
        per_word: None,
    };
    let sizes: Vec<BigUint> = spell_out(&base, &gluing)
        .0
        .iter()
        .map(|words| words.len().into())
        .collect();
    (!sizes.contains(&BigUint::ZERO)).then(|| Certificate::new(base, gluing, sizes))
}

#[test]
fn tiny_codes_are_what_their_certificates_say_and_the_codec_is_a_bijection() {
    let mut rng = fastrand::Rng::with_seed(8);
    let small = Seed::parse("[[1,2,3],[0,3]]").unwrap();
    let seeds = [
        small.clone(),
        Seed::parse("[[0,2],[0,3],[1,2]]").unwrap(),
        Seed::concatenate(&[small, Seed::parse("[[0,1],[1]]").unwrap()]).unwrap(),
    ];
    let mut by_depth = [0; 3];
    for round in 0..240 {
        let seed = &seeds[round % 3];
        let (score, n) = (
            (0..seed.dimension()).map(|_| rng.i64(-2..3)).collect(),
            rng.usize(1..4),
        );
        let mut next =
            random_certificate(&mut rng, Base::Seed(seed.clone()), seed.users(), score, n);
        while let Some(certificate) = next
            .take()
            .filter(|certificate| certificate.volume() < 1500u32.into())
        {
            by_depth[certificate.depth() - 1] += 1;
            assert_eq!(
                Certificate::parse(&certificate.to_json()).unwrap(),
                certificate
            );
            let (sums, codec) = (
                confirm(&certificate),
                Codec::new(&certificate, &Watch::default()).unwrap(),
            );
            let mut messages = BTreeSet::new();
            for (sum, words) in &sums {
                let decoded = codec.decode(sum).unwrap();
                for (user, (message, word)) in decoded.iter().zip(words).enumerate() {
                    assert!(*message < certificate.sizes[user]);
                    assert!(
                        codec
                            .encode(user, message.clone())
                            .unwrap()
                            .into_iter()
                            .map(i64::from)
                            .eq(word.iter().copied())
                    );
                }
                messages.insert(decoded);
                let mut nearby = sum.clone();
                nearby[rng.usize(..sum.len())] += 1 - 2 * rng.i64(0..2);
                assert_eq!(
                    codec.decode(&nearby).err().map(|error| error.kind()),
                    (!sums.contains_key(&nearby)).then_some(ErrorKind::Negative)
                );
            }
            assert_eq!(messages.len(), sums.len());
            assert!(codec.encode(0, certificate.sizes[0].clone()).is_err());
            if certificate.depth() < 3 && certificate.volume() < 60u8.into() {
                let (sign, n) = (1 - 2 * rng.i64(0..2), rng.usize(1..3));
                next = random_certificate(
                    &mut rng,
                    Base::Parent(Box::new(certificate)),
                    seed.users(),
                    vec![sign],
                    n,
                );
            }
        }
    }
    assert!(by_depth.iter().all(|&count| count > 20), "{by_depth:?}");
}
