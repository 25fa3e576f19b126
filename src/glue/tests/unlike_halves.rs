//! A high code whose size and stride differ from the low code's, against trying every window.

use num_bigint::BigUint;

use super::cpu;
use crate::code::{Distribution, Profile};
use crate::engine::{FloatPoly, reference};
use crate::glue::decide::decide;
use crate::glue::task::{Rule, Task};
use crate::glue::windows::Powers;

/// `size` words on up to three scores, with a stride of 1 to 3.
fn random_distribution(rng: &mut fastrand::Rng, size: usize, least: i64) -> Distribution {
    let (stride, levels) = (rng.i64(1..=3), rng.i64(1..=3));
    Distribution::new((0..size).map(|_| (least + stride * rng.i64(0..levels), 1u8)))
}

/// For each score of the n-th power, the words that have it.
fn power(block: &Distribution, n: usize) -> Vec<(i64, u128)> {
    let counts = reference::power(&block.counts, n).enumerate();
    counts
        .map(|(k, count)| (block.score(n, k), count.try_into().unwrap()))
        .collect()
}

fn within(power: &[(i64, u128)], lo: i64, hi: i64) -> u128 {
    let kept = power.iter().filter(|(score, _)| (lo..=hi).contains(score));
    kept.map(|(_, count)| count).sum()
}

/// The greatest volume of two users, over every window and every `low_max`.
fn exhaustive(low: &Distribution, high: &Distribution, other: &Distribution, n: usize) -> u128 {
    let [low, high, other] = [low, high, other].map(|block| power(block, n));
    let mut best = 0;
    for &(lo, _) in &other {
        for &(hi, _) in other.iter().filter(|&&(hi, _)| hi >= lo) {
            for &(low_max, _) in &low {
                let high_min = low_max + (hi - lo) + 1;
                let halves = within(&low, i64::MIN, low_max) + within(&high, high_min, i64::MAX);
                best = best.max(halves * within(&other, lo, hi));
            }
        }
    }
    best
}

#[test]
fn halves_of_other_sizes_and_strides_match_exhaustive_search() {
    let engine = cpu();
    let mut rng = fastrand::Rng::with_seed(11);
    let (mut gains, mut unequal) = (0, 0);
    for _ in 0..600 {
        let n = rng.usize(1..7);
        let sizes = [rng.usize(5..8), rng.usize(5..8), rng.usize(1..5)];
        let gap = rng.i64(0..4);
        let low = random_distribution(&mut rng, sizes[0], 0);
        let high = random_distribution(&mut rng, sizes[1], gap);
        let other = random_distribution(&mut rng, sizes[2], -1);
        let larger_seed = ((sizes[0].max(sizes[1]) * sizes[2]) as u128).pow(n as u32);
        let expected = exhaustive(&low, &high, &other, n);
        let profile = Profile {
            dimension: 8,
            total: 0,
            users: vec![low, other],
        };
        let task = Task {
            mirrored_high: Some(high.reflected(0)),
            ..Task::linear(vec![0; 8], profile, 0, Rule::Free)
        };
        let mut powers = Powers::new(&task, FloatPoly::FINE);
        let optimum = powers.solve_at(&engine, &task, n, 0.0).unwrap();
        let shortlists = Vec::from_iter(optimum.map(|optimum| optimum.shortlist(&task)));
        let best = decide(&engine, &task, &shortlists).unwrap().pop().flatten();
        let found = best.map_or(BigUint::ZERO, |best| best.volume);
        if expected > larger_seed {
            assert_eq!(found, expected.into(), "{task:?} at n = {n}");
            gains += 1;
            unequal += usize::from(sizes[0] != sizes[1]);
        } else {
            assert!(found <= larger_seed.into(), "{task:?} at n = {n}");
        }
    }
    assert!(gains > 100 && unequal > 50, "{gains}, {unequal}");
}
