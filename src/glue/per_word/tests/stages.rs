//! The parts of the search against brute force and exact counts.

use std::collections::HashSet;
use std::f64::consts::LN_2;
use std::sync::OnceLock;

use fastrand::Rng;

use super::{example, options, random_code, search, tuples_by_sum};
use crate::certificate::Gluing;
use crate::code::{Code, Seed, Word, score_of};
use crate::engine::log2;
use crate::glue::per_word::anneal::{MoveLimits, make_random_move};
use crate::glue::per_word::estimate::GainCounter;
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::{Scoring, Tightener};
use crate::glue::per_word::starts::Relaxation;
use crate::memory::MemoryBudget;

fn premise(code: &Code, glued: usize, allowance: u64) -> Premise {
    let memory = MemoryBudget::default();
    let rng = &mut Rng::with_seed(1);
    Premise::new(code, glued, &OnceLock::new(), allowance, memory, rng).unwrap()
}

fn paper_code(users: usize) -> Code {
    Seed::paper(users).unwrap().expanded().unwrap()
}

/// Premises 3 and 4, straight from their definition.
fn meets_the_premises(code: &Code, premise: &Premise, scoring: &Scoring) -> bool {
    let mut high_seed = code.clone();
    high_seed.users[premise.glued] = premise.high.words_of(&scoring.high_code).collect();
    let Some(high_tuples) = tuples_by_sum(&high_seed) else {
        return false;
    };
    let score = |tuple: &[usize], glued_scores: &[i32]| -> i32 {
        let mut users: Vec<&[i32]> = scoring.other_users(premise).collect();
        users.insert(premise.glued, glued_scores);
        (0..users.len()).map(|user| users[user][tuple[user]]).sum()
    };
    for (sum, low_tuple) in tuples_by_sum(code).unwrap() {
        if let Some(high_tuple) = high_tuples.get(&sum)
            && score(high_tuple, &scoring.high) > score(&low_tuple, &scoring.low)
        {
            return false;
        }
    }
    true
}

#[test]
fn both_ways_of_listing_shared_sums_agree() {
    let mut rng = Rng::with_seed(2);
    let mut codes: Vec<Code> = (0..40).map(|_| random_code(&mut rng, 30)).collect();
    codes.extend([3, 5, 8].map(paper_code));
    // Coordinates past the sixteenth drop no pairs.
    let mut long = paper_code(3);
    long.dimension += 13;
    for word in long.users.iter_mut().flatten() {
        *word <<= 13;
    }
    codes.push(long);
    for code in &codes {
        for glued in 0..code.users.len() {
            let by_differences = premise(code, glued, u64::MAX);
            let by_lookup = premise(code, glued, 0);
            assert!(by_differences.high.has_graph() && !by_lookup.high.has_graph());
            let lists = by_differences.shared_sums.into_iter();
            for (mut a, mut b) in lists.zip(by_lookup.shared_sums) {
                a.sort();
                b.sort();
                assert_eq!(a, b, "{code:?}");
            }
        }
    }
}

#[test]
fn an_audit_passes_exactly_the_scorings_that_meet_the_premise() {
    let mut rng = Rng::with_seed(3);
    let mut codes: Vec<Code> = (0..30).map(|_| random_code(&mut rng, 30)).collect();
    // Here a word of few ones has more shared sums than are watched at first.
    let with_many_shared_sums = Code {
        dimension: 7,
        users: vec![vec![0], (0..128).collect()],
    };
    codes.extend(vec![with_many_shared_sums; 4]);
    let limits = MoveLimits {
        span: 3,
        least_size: 1,
        most_size: usize::MAX,
    };
    let mut size_orders = HashSet::new();
    let mut failed = 0;
    for code in &codes {
        let mut premise = premise(code, 0, u64::MAX);
        premise.find_high_codes(100_000, &mut rng);
        let mut tightener = Tightener::new(&premise);
        let mut scoring = Scoring::zero(&premise, premise.high.complement().clone());
        for step in 0..100 {
            let mut next = scoring.clone();
            if step % 2 == 1 {
                next.others.fill_with(|| rng.i32(0..=limits.span));
                next.low.fill(0);
                next.high.fill(limits.span);
            }
            if !make_random_move(&mut next, &mut tightener, limits, &mut rng) {
                continue;
            }
            let passed = tightener.audit(&next);
            assert_eq!(
                passed,
                meets_the_premises(code, &premise, &next),
                "{code:?}"
            );
            size_orders.insert(next.high.len().cmp(&next.low.len()));
            failed += usize::from(!passed);
            scoring = next;
        }
    }
    assert_eq!(size_orders.len(), 3);
    assert!(failed > 0);
}

#[test]
fn the_relaxation_reaches_the_optimum_of_the_two_user_example() {
    // With H = {0, 1, 2} the one inequality that matters bounds the lead of 0 over 3 by the span of
    // user 2. Scores of 0 and 1 then give a margin of 1/3 and a spread of sqrt(2) / 3 + 1.
    let premise = premise(&example().expanded().unwrap(), 0, u64::MAX);
    let mut tightener = Tightener::new(&premise);
    let complement = premise.high.complement().clone();
    let relaxation = Relaxation::solve(&mut tightener, complement, &[1.0; 3], u64::MAX / 2);
    let optimum = 1.0 / (2f64.sqrt() + 3.0);
    approx::assert_relative_eq!(relaxation.most_ratio, optimum, max_relative = 0.01);
}

/// The scores of a gluing of version 2. The high code's words are left out.
fn scoring_of(code: &Code, gluing: &Gluing) -> Scoring {
    let whole_scores = |words: &[Word], own_scores: &[i64]| {
        let mut scores = Vec::new();
        for (&word, own) in words.iter().zip(own_scores) {
            scores.push((score_of(word, &gluing.score) + own) as i32);
        }
        scores
    };
    let per_word = gluing.per_word.as_ref().unwrap();
    let mut users = Vec::new();
    for (words, own_scores) in code.users.iter().zip(&per_word.word_scores) {
        users.push(whole_scores(words, own_scores));
    }
    Scoring {
        low: users.remove(gluing.glued),
        others: users.concat(),
        high: whole_scores(&per_word.high_code, &per_word.high_word_scores),
        high_code: Vec::new(),
    }
}

#[test]
fn the_gain_in_floats_is_that_of_the_exact_count() {
    let mut rng = Rng::with_seed(4);
    let mut compared = 0;
    for _ in 0..25 {
        let code = random_code(&mut rng, 60);
        let Ok(found) = search(&code.clone().into(), &options(0.003)) else {
            continue;
        };
        let gluing = &found.gluing;
        let premise = premise(&code, gluing.glued, u64::MAX);
        let gain = GainCounter::default().at(&premise, &scoring_of(&code, gluing), gluing.n);
        let bits = log2(&found.volume()) / gluing.n as f64 - log2(&found.base.volume());
        approx::assert_relative_eq!(gain, bits * LN_2, max_relative = 1e-3);
        compared += 1;
    }
    assert!(compared > 15, "{compared}");
}
