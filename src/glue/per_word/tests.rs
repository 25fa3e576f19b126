//! The per-word search against brute force, and against the rates that it must reach.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use fastrand::Rng;

use super::gain::Gains;
use super::moves::{self, Freedom};
use super::premise::Premise;
use super::relax::Relaxation;
use super::scoring::Scoring;
use super::tighten::Tightener;
use crate::certificate::tests::confirm;
use crate::certificate::{Base, Certificate, rate};
use crate::code::{Code, Seed, Word};
use crate::engine::{Backend, Engine, log2};
use crate::error::{ErrorKind, Result};
use crate::glue::{Method, Options, curve, curve_through, find, improve};
use crate::memory::MemoryBudget;

const EXAMPLE: &str = "[[1,2,3],[0,3]]";

fn options(effort: f64) -> Options {
    Options {
        method: Method::PerWord,
        effort,
        ..Options::default()
    }
}

fn search(seed: &Seed, options: &Options) -> Result<Certificate> {
    improve(&Engine::new(Backend::Cpu).unwrap(), seed, options)
}

/// A uniquely decodable code that was offered some random words.
fn random_code(rng: &mut Rng, offers: usize) -> Code {
    let dimension = rng.usize(2..=4);
    let users = rng.usize(2..=3);
    let word = |rng: &mut Rng| rng.u128(..1 << dimension);
    let mut code = Code {
        dimension,
        users: (0..users).map(|_| vec![word(rng)]).collect(),
    };
    for _ in 0..offers {
        let mut larger = code.clone();
        larger.users[rng.usize(..users)].push(word(rng));
        if sums(&larger, &larger.users).is_some() {
            code = larger;
        }
    }
    code
}

/// Each sum of some users' words with the places of those words, unless two sums are equal.
fn sums(code: &Code, users: &[Vec<Word>]) -> Option<HashMap<Vec<u32>, Vec<usize>>> {
    let mut tuples = vec![Vec::new()];
    for words in users {
        let longer = |tuple: &Vec<usize>| {
            Vec::from_iter((0..words.len()).map(|place| [&tuple[..], &[place]].concat()))
        };
        tuples = tuples.iter().flat_map(longer).collect();
    }
    let mut sums = HashMap::new();
    for tuple in tuples {
        let words = Vec::from_iter(users.iter().zip(&tuple).map(|(words, &place)| words[place]));
        if sums.insert(code.sum(&words), tuple).is_some() {
            return None;
        }
    }
    Some(sums)
}

/// The theorem's premises, straight from their definition.
fn meets_the_premise(code: &Code, premise: &Premise, scoring: &Scoring) -> bool {
    let mut with_high = code.users.clone();
    with_high[premise.glued] = Vec::from_iter(
        scoring
            .high_code
            .iter()
            .map(|&place| premise.high.words[place]),
    );
    let Some(high_sums) = sums(code, &with_high) else {
        return false;
    };
    let score = |tuple: &[usize], glued: &[i32]| {
        let mut scores: Vec<&[i32]> = scoring.windows(premise).collect();
        scores.insert(premise.glued, glued);
        scores
            .iter()
            .zip(tuple)
            .map(|(scores, &place)| scores[place])
            .sum::<i32>()
    };
    sums(code, &code.users).unwrap().iter().all(|(sum, low)| {
        let high = high_sums.get(sum);
        high.is_none_or(|high| score(high, &scoring.high) <= score(low, &scoring.low))
    })
}

fn premise(code: &Code, glued: usize, allowance: u64) -> Premise {
    let (memory, mut rng) = (MemoryBudget::default(), Rng::with_seed(1));
    Premise::new(code, glued, &OnceLock::new(), allowance, memory, &mut rng).unwrap()
}

fn paper_code(users: usize) -> Code {
    Seed::paper(users).unwrap().expanded().unwrap()
}

/// A word that differs from the first user's in few coordinates shares many sums with it.
fn with_many_shared_sums() -> Code {
    Code {
        dimension: 7,
        users: vec![vec![0], (0..128).collect()],
    }
}

#[test]
fn both_ways_of_listing_shared_sums_agree() {
    let mut rng = Rng::with_seed(2);
    let mut codes: Vec<Code> = (0..40).map(|_| random_code(&mut rng, 30)).collect();
    codes.extend([3, 5, 8].map(paper_code));
    // Coordinates past the sixteenth drop no pairs.
    let mut long = paper_code(3);
    long.dimension += 13;
    long.users
        .iter_mut()
        .flatten()
        .for_each(|word| *word <<= 13);
    codes.push(long);
    for code in &codes {
        for glued in 0..code.users.len() {
            let mut by_differences = premise(code, glued, u64::MAX);
            let mut by_sums = premise(code, glued, 0);
            assert!(by_differences.high.has_graph() && !by_sums.high.has_graph());
            for (a, b) in by_differences.shared.iter_mut().zip(&mut by_sums.shared) {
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
    // More shared sums than are watched at first.
    codes.extend(vec![with_many_shared_sums(); 4]);
    let mut sizes = HashSet::new();
    let mut failed = 0;
    for code in &codes {
        let mut premise = premise(code, 0, u64::MAX);
        let (own, walking) = (&code.users[0], 100_000);
        premise
            .high
            .find_codes(own, code.dimension, walking, &mut rng);
        let mut tightener = Tightener::new(&premise);
        let freedom = Freedom {
            span: 3,
            least_size: 1,
            most_size: usize::MAX,
        };
        let mut scoring = Scoring::blank(&premise, premise.high.codes[0].clone());
        for step in 0..100 {
            let mut next = scoring.clone();
            if step % 2 == 1 {
                next.others.fill_with(|| rng.i32(0..=freedom.span));
                next.low.fill(0);
                next.high.fill(freedom.span);
            }
            if moves::step(&mut next, &mut tightener, freedom, &mut rng).is_none() {
                continue;
            }
            let passed = tightener.audit(&next, 0);
            assert_eq!(passed, meets_the_premise(code, &premise, &next), "{code:?}");
            sizes.insert(next.high.len().cmp(&next.low.len()));
            failed += usize::from(!passed);
            scoring = next;
        }
    }
    assert!(sizes.len() == 3 && failed > 0, "{sizes:?}, {failed}");
}

#[test]
fn the_relaxation_reaches_the_optimum_of_the_two_user_example() {
    // With H = {0, 1, 2} the one inequality that matters bounds the lead of 0 over 3 by the span of
    // user 2. Scores of 0 and 1 then give a margin of 1/3 and a spread of sqrt(2) / 3 + 1.
    let code = Seed::parse(EXAMPLE).unwrap().expanded().unwrap();
    let premise = premise(&code, 0, u64::MAX);
    let mut tightener = Tightener::new(&premise);
    let complement = premise.high.codes[0].clone();
    let relaxation = Relaxation::solve(&mut tightener, complement, &[1.0; 3], u64::MAX / 2);
    let optimum = 1.0 / (2f64.sqrt() + 3.0);
    approx::assert_relative_eq!(relaxation.most_ratio, optimum, max_relative = 0.01);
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
        let (gluing, per_word) = (&found.gluing, found.gluing.per_word.as_ref().unwrap());
        let premise = premise(&code, gluing.glued, u64::MAX);
        let total = |words: &[Word], own: &[i64]| {
            let linear = words
                .iter()
                .map(|&word| crate::code::score_of(word, &gluing.score));
            Vec::from_iter(linear.zip(own).map(|(linear, own)| (linear + own) as i32))
        };
        let mut scores = Vec::from_iter(
            code.users
                .iter()
                .zip(&per_word.word_scores)
                .map(|(words, own)| total(words, own)),
        );
        let scoring = Scoring {
            low: scores.remove(gluing.glued),
            others: scores.concat(),
            high: total(&per_word.high_code, &per_word.high_word_scores),
            high_code: Vec::new(),
        };
        let bits = log2(&found.volume()) / gluing.n as f64 - log2(&found.base.volume());
        let gain = Gains::default().at(&premise, &scoring, gluing.n);
        approx::assert_relative_eq!(gain, bits * std::f64::consts::LN_2, max_relative = 1e-3);
        compared += 1;
    }
    assert!(compared > 15, "{compared}");
}

#[test]
fn tiny_gluings_are_uniquely_decodable_and_no_worse_than_linear_ones() {
    let mut rng = Rng::with_seed(5);
    let mut sizes = HashSet::new();
    let mut better = 0;
    for round in 0..60 {
        let seed = Seed::from(random_code(&mut rng, [12, 80, 80][round % 3]));
        let per_word = Options {
            n: 1..=rng.usize(1..=3).min(9 / seed.dimension()),
            as_given: round % 5 == 0,
            ..options(0.01)
        };
        let weighted = Options {
            method: Method::Weighted,
            ..per_word.clone()
        };
        let linear = search(&seed, &weighted).ok();
        let Ok(found) = search(&seed, &per_word) else {
            assert!(linear.is_none(), "{seed:?}");
            continue;
        };
        confirm(&found);
        found.check().unwrap();
        assert!(found.version() == 2 && per_word.n.contains(&found.gluing.n));
        assert!(!per_word.as_given || found.gluing.glued == 0);
        let order = linear.map(|linear| {
            rate::compare(
                (&found.volume(), found.dimension),
                (&linear.volume(), linear.dimension),
            )
        });
        assert!(order.is_none_or(|order| order.is_ge()), "{seed:?}");
        better += usize::from(order.is_none_or(|order| order.is_gt()));
        let own = found.gluing.per_word.as_ref().unwrap();
        sizes.insert(
            own.high_code
                .len()
                .cmp(&own.word_scores[found.gluing.glued].len()),
        );
    }
    assert!(better > 10 && sizes.len() >= 2, "{better}, {sizes:?}");
}

#[test]
fn small_seeds_reach_their_floors() {
    let floors = [
        (Seed::parse(EXAMPLE), "1.304720695374"),
        (Seed::paper(2), "1.319292570"),
        (Seed::paper(3), "1.542868379"),
        (Seed::paper(4), "1.751420077"),
        (Seed::paper(5), "1.902360347"),
    ];
    for (seed, floor) in floors {
        let found = search(&seed.unwrap(), &options(0.04)).unwrap();
        assert!(found.rate() >= floor, "{} < {floor}", found.rate());
        assert!(found.claims("n_optimal") && found.claims("windows_optimal"));
        found.check().unwrap();
    }
}

#[test]
fn a_smaller_high_code_wins_where_the_user_has_no_other_of_its_size() {
    let seed = Seed::parse("[[2,13],[0,1,2,3,4,5,6,7,8,9,10,11,12,14,15]]").unwrap();
    let found = search(
        &seed,
        &Options {
            as_given: true,
            ..options(0.05)
        },
    )
    .unwrap();
    assert_eq!(found.gluing.per_word.as_ref().unwrap().high_code.len(), 1);
    confirm(&found);
}

#[test]
fn a_balanced_seed_gains_and_its_curve_knows_of_the_larger_high_code() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    let seed = Seed::parse("[[5,6,9,10],[2,3,5,8,12,15]]").unwrap();
    let curve = curve(&engine, Base::Seed(seed), &options(0.01), false).unwrap();
    // Six words each, at d = 4.
    assert_eq!(curve.best.rate(), "1.292481250360");
    confirm(&curve.best);
    for ((_, exact), (n, approximate)) in curve
        .exact(&engine)
        .unwrap()
        .into_iter()
        .zip(curve.approximate(&engine))
    {
        let exact = exact.unwrap();
        assert!(exact.as_str() <= curve.best.rate());
        approx::assert_abs_diff_eq!(exact.parse::<f64>().unwrap(), approximate, epsilon = 1e-11);
        assert!(approximate < curve.ceiling(n));
    }
}

#[test]
fn the_curve_of_a_certificate_peaks_at_its_rate() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    let found = search(&Seed::parse(EXAMPLE).unwrap(), &options(0.02)).unwrap();
    let curve = curve_through(&engine, &found, &Options::default(), false).unwrap();
    let peak = curve
        .exact(&engine)
        .unwrap()
        .into_iter()
        .max_by(|a, b| a.1.cmp(&b.1));
    assert_eq!(peak, Some((16, Some(found.rate))));
}

#[test]
fn the_result_does_not_depend_on_threads_or_back_end() {
    let seed = Seed::paper(3).unwrap();
    let run = |threads, backend| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let engine = Engine::new(backend).unwrap();
        let found = pool
            .unwrap()
            .install(|| improve(&engine, &seed, &options(0.01)));
        let found = found.unwrap();
        (
            found.gluing,
            found.sizes,
            found.notes["scores_tried"].clone(),
        )
    };
    assert_eq!(run(1, Backend::Cpu), run(5, Backend::Reference));
}

#[test]
fn a_user_too_large_for_a_conflict_graph_is_glued_with_its_complement() {
    let example = Seed::parse(EXAMPLE).unwrap();
    let code = Seed::concatenate(&vec![example; 7])
        .unwrap()
        .expanded()
        .unwrap();
    let complement = HashSet::from_iter(super::high_codes::complement(&code.users[0], 14));
    let options = Options {
        as_given: true,
        ..options(0.01)
    };
    let found = search(&code.into(), &options).unwrap();
    found.check().unwrap();
    let high_code: HashSet<Word> = HashSet::from_iter(found.gluing.per_word.unwrap().high_code);
    assert_eq!((high_code.len(), high_code), (2187, complement));
}

#[test]
fn a_stop_ends_the_search() {
    let mut engine = Engine::new(Backend::Cpu).unwrap();
    let stop = engine.stop.clone();
    engine.observer = std::sync::Arc::new(move |event| {
        if matches!(event, crate::engine::Event::Stage("searching for scores")) {
            stop.request();
        }
    });
    let seed = Base::Seed(Seed::parse(EXAMPLE).unwrap());
    let error = find(&engine, seed, &options(0.1)).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}

#[test]
fn a_linear_best_so_far_is_saved_in_version_2() {
    let mut best = search(
        &Seed::parse(EXAMPLE).unwrap(),
        &Options {
            effort: 0.01,
            ..Options::default()
        },
    )
    .unwrap();
    crate::glue::record_interruption(&mut best, Method::PerWord);
    assert_eq!(best.version(), 2);
    best.check().unwrap();
}
