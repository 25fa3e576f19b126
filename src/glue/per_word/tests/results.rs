//! The whole method: the rates that it must reach, and what holds of every result.

use std::collections::HashSet;

use fastrand::Rng;

use super::{example, options, random_code, search};
use crate::certificate::Base;
use crate::certificate::tests::confirm;
use crate::code::{Seed, Word};
use crate::engine::{Backend, Engine, Event};
use crate::error::ErrorKind;
use crate::glue::per_word::prepare::complement;
use crate::glue::{Method, Options, curve, curve_through, find, improve};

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
        let order = linear.map(|linear| found.exact_rate().cmp(&linear.exact_rate()));
        assert!(order.is_none_or(|order| order.is_ge()), "{seed:?}");
        better += usize::from(order.is_none_or(|order| order.is_gt()));
        let own = found.gluing.per_word.as_ref().unwrap();
        let low_size = own.word_scores[found.gluing.glued].len();
        sizes.insert(own.high_code.len().cmp(&low_size));
    }
    assert!(better > 10 && sizes.len() >= 2, "{better}, {sizes:?}");
}

#[test]
fn small_seeds_reach_their_floors() {
    let floors = [
        (Ok(example()), "1.304720695374"),
        (Seed::paper(2), "1.319292570"),
        (Seed::paper(3), "1.542868379"),
        (Seed::paper(4), "1.751420077"),
        (Seed::paper(5), "1.902360347"),
    ];
    for (seed, floor) in floors {
        let found = search(&seed.unwrap(), &options(0.04)).unwrap();
        assert!(found.rate() >= floor, "{} < {floor}", found.rate());
        assert!(found.notes["n_optimal"] == true && found.notes["windows_optimal"] == true);
        found.check().unwrap();
    }
}

#[test]
fn a_smaller_high_code_wins_where_the_user_has_no_other_of_its_size() {
    let seed = Seed::parse("[[2,13],[0,1,2,3,4,5,6,7,8,9,10,11,12,14,15]]").unwrap();
    let as_given = Options {
        as_given: true,
        ..options(0.05)
    };
    let found = search(&seed, &as_given).unwrap();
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
    let exact_points = curve.exact(&engine).unwrap().into_iter();
    for ((_, exact), (n, approximate)) in exact_points.zip(curve.approximate(&engine).unwrap()) {
        let exact = exact.unwrap();
        assert!(exact.as_str() <= curve.best.rate());
        approx::assert_abs_diff_eq!(exact.parse::<f64>().unwrap(), approximate, epsilon = 1e-11);
        assert!(approximate < curve.ceiling(n));
    }
}

#[test]
fn the_curve_of_a_certificate_peaks_at_its_rate() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    let found = search(&example(), &options(0.02)).unwrap();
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
    let code = Seed::concatenate(&vec![example(); 7])
        .unwrap()
        .expanded()
        .unwrap();
    let complement = HashSet::from_iter(complement(&code.users[0], 14));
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
        if matches!(event, Event::Stage("searching for scores")) {
            stop.request();
        }
    });
    let seed = Base::Seed(example());
    let error = find(&engine, seed, &options(0.1)).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}

#[test]
fn a_linear_best_so_far_is_saved_in_version_2() {
    let weighted = Options {
        effort: 0.01,
        ..Options::default()
    };
    let mut best = search(&example(), &weighted).unwrap();
    crate::glue::record_interruption(&mut best, Method::PerWord);
    assert_eq!(best.version(), 2);
    best.check().unwrap();
}

#[test]
fn a_stop_ends_the_check_of_the_seed() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    engine.stop.request();
    // A check that went on would find the collision 0 + 1 = 1 + 0.
    let seed = Base::Seed(Seed::parse("[[0,1],[0,1]]").unwrap());
    let error = find(&engine, seed, &options(0.1)).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}
