//! Version 1: linear scores, concatenations and parents.

use super::spelled::{confirm_with_codec, counted};
use super::{CheckOutcome, agreed_verdicts};
use crate::Seed;
use crate::certificate::{Base, Certificate, Gluing, Watch};

/// A random gluing with the least gap that the separation allows, unless it leaves a user no word.
fn random_certificate(
    rng: &mut fastrand::Rng,
    base: Base,
    score: Vec<i64>,
    n: usize,
) -> Option<Certificate> {
    let users = base.scored_within(&score, &Watch::default()).unwrap().users;
    let glued = rng.usize(..users.len());
    let mut near_mean = |user: usize| users[user].mean_bracket(n)[0] + rng.i64(-2..2);
    let mut windows = Vec::new();
    for user in 0..users.len() {
        windows.push((user != glued).then(|| [near_mean(user), near_mean(user) + 2]));
    }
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
    counted(base, gluing)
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
    let mut files = Vec::new();
    for seed in seeds.iter().cycle().take(300) {
        let score = (0..seed.dimension()).map(|_| rng.i64(-2..3)).collect();
        let n = rng.usize(1..4);
        let mut next = random_certificate(&mut rng, Base::Seed(seed.clone()), score, n);
        while let Some(certificate) = next.take()
            && certificate.volume() < 1500u32.into()
        {
            by_depth[certificate.depth() - 1] += 1;
            confirm_with_codec(&certificate, &mut rng);
            files.push(certificate.to_json().into_bytes());
            if certificate.depth() < 3 && certificate.volume() < 60u8.into() {
                let (sign, n) = (if rng.bool() { 1 } else { -1 }, rng.usize(1..3));
                let parent = Base::Parent(Box::new(certificate));
                next = random_certificate(&mut rng, parent, vec![sign], n);
            }
        }
    }
    assert!(by_depth.iter().all(|&count| count > 20), "{by_depth:?}");
    assert_eq!(
        agreed_verdicts(&files),
        vec![CheckOutcome::True; files.len()]
    );
}
