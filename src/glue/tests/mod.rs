//! The search over n, over scores and over users.

mod exhaustive;
mod unlike_halves;

use std::time::Duration;

use num_traits::Signed;

use self::exhaustive::{by_any_windows, random_seed};
use super::*;
use crate::certificate::tests::confirm;
use crate::certificate::{Base, ExactRate, Gluing};
use crate::code::{Code, Profile, Seed};
use crate::engine::{Backend, Engine, Event};
use crate::error::{ErrorKind, Result};

pub fn cpu() -> Engine {
    Engine::new(Backend::Cpu).unwrap()
}

pub fn options(method: Method, n: std::ops::RangeInclusive<usize>) -> Options {
    Options {
        method,
        as_given: true,
        n,
        ..Default::default()
    }
}

/// `None` for an answer of no. Any other error fails the test.
pub fn unless_no<T>(outcome: Result<T>) -> Option<T> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Negative => None,
        outcome => Some(outcome.unwrap()),
    }
}

/// A seed that is known to be uniquely decodable, so that no test of it is empty.
fn true_seed(text: &str) -> Seed {
    let seed = Seed::parse(text).unwrap();
    seed.verify().unwrap();
    seed
}

#[test]
fn the_scan_over_n_matches_trying_every_n() {
    let engine = cpu();
    let mut rng = fastrand::Rng::with_seed(10);
    let mut proved = 0;
    for round in 0..80 {
        let seed = random_seed(&mut rng);
        let method = [Method::Paper, Method::Weighted][round % 2];
        let at = |n| unless_no(improve(&engine, &seed, &options(method, n..=n)));
        let Some(best) = unless_no(improve(&engine, &seed, &options(method, 1..=70))) else {
            assert_eq!((1..=70).find_map(at), None, "{seed:?}");
            continue;
        };
        let last = if best.notes["n_optimal"] == true {
            90
        } else {
            70
        };
        proved += usize::from(last == 90);
        for other in (1..=last).filter_map(at) {
            let order = other.exact_rate().cmp(&best.exact_rate());
            assert!(
                order.then(best.dimension.cmp(&other.dimension)).is_le(),
                "{seed:?}"
            );
        }
    }
    assert!(proved > 30, "{proved}");
}

#[test]
fn glued_codes_built_word_by_word_are_uniquely_decodable() {
    let engine = cpu();
    let mut built = 0;
    for (seed, most) in [
        (true_seed("[[1,2,3],[0,3]]"), 5),
        (true_seed("d=3\n0 1 2\n0 7\n5"), 4),
        (true_seed("d=3\n0 1\n0 2 4"), 4),
        (true_seed("[[0,2],[0,3],[1,2]]"), 4),
        (Seed::paper(5).unwrap(), 2),
    ] {
        for (n, method) in (1..=most).flat_map(|n| [(n, Method::Paper), (n, Method::Weighted)]) {
            let options = Options {
                as_given: false,
                effort: 0.01,
                ..options(method, n..=n)
            };
            if let Some(found) = unless_no(find(&engine, Base::Seed(seed.clone()), &options)) {
                confirm(&found.certificate);
                found.certificate.check().unwrap();
                built += 1;
            }
        }
    }
    assert!(built > 25, "{built}");
}

#[test]
fn the_weighted_method_is_never_worse_and_beats_every_small_score() {
    let engine = cpu();
    for text in [
        "[[1,2,3],[0,3]]",
        "[[0,1,2,4],[0,7],[3]]",
        "[[0,1,4],[0,7],[1,6]]",
        "[[0,2],[0,3],[1,2]]",
    ] {
        let seed = true_seed(text);
        let rate = |change: &dyn Fn(&mut Options)| {
            let mut options = Options {
                n: 1..=400,
                ..Default::default()
            };
            change(&mut options);
            unless_no(improve(&engine, &seed, &options)).map(|found| found.rate)
        };
        let best = rate(&|options| options.effort = 0.3).unwrap();
        assert!(best >= rate(&|options| options.method = Method::Paper).unwrap());
        let mut gaining_scores = 0;
        for score in small_scores(seed.dimension() as u32) {
            if let Some(rate) = rate(&|options| options.score = Some(score.clone())) {
                assert!(best >= rate, "{text} under {score:?}");
                gaining_scores += 1;
            }
        }
        assert!(gaining_scores >= 10, "{text}: {gaining_scores}");
    }
}

/// Every score with entries from -2 to 2.
fn small_scores(dimension: u32) -> impl Iterator<Item = Vec<i64>> {
    let entry = |number: i64, j: u32| number / 5i64.pow(j) % 5 - 2;
    let score = move |number| (0..dimension).map(|j| entry(number, j)).collect();
    (0..5i64.pow(dimension)).map(score)
}

/// A code under a score, with one user moved to the front and with no score below 0.
fn as_weights(code: &Code, score: &[i64], first_user: usize) -> Profile {
    let mut code = code.clone();
    code.users.swap(0, first_user);
    // A negative entry is a positive one on the negated coordinate.
    for j in (0..score.len()).filter(|&j| score[j] < 0) {
        for word in code.users.iter_mut().flatten() {
            *word ^= 1 << j;
        }
    }
    let weights: Vec<i64> = score.iter().map(|entry| entry.abs()).collect();
    Profile::of_parts(&[code], &weights)
}

#[test]
fn with_one_or_two_blocks_no_small_score_and_no_user_does_better() {
    let engine = cpu();
    let options = Options {
        n: 1..=2,
        ..Default::default()
    };
    let texts = [
        "[[7,0,11,8,14,1],[6,2,12],[4,9]]",
        "[[7,3,14,13,10],[12,14,15,0,9]]",
        "[[9,15,6,8,7],[6,1,10,13]]",
    ];
    for seed in texts.map(true_seed) {
        let best = improve(&engine, &seed, &options).unwrap();
        confirm(&best);
        let code = &seed.parts().unwrap()[0];
        let mut gains = 0;
        for score in small_scores(4) {
            for glued in 0..seed.users() {
                let profile = as_weights(code, &score, glued);
                for n in options.n.clone() {
                    let volume = by_any_windows(&profile, n);
                    gains += usize::from(volume > profile.volume().pow(n as u32));
                    let rate = ExactRate::new(volume, 4 * n as u64);
                    assert!(rate <= best.exact_rate(), "{score:?}");
                }
            }
        }
        assert!(gains > 0);
    }
}

#[test]
fn a_given_score_is_tried_with_every_user() {
    let seed = Seed::parse("[[9,15,6,8,7],[6,1,10,13]]").unwrap();
    let found = improve(
        &cpu(),
        &seed,
        &Options {
            score: Some(vec![0, 1, -2, -1]),
            ..Default::default()
        },
    )
    .unwrap();
    assert_eq!(
        (found.gluing.glued, found.gluing.n, found.rate()),
        (1, 2, "1.084053167746")
    );
    let profile = found.base.scored(&found.gluing.score).unwrap();
    assert!(!task::twice_bias(&profile, 1).is_positive());
    confirm(&found);
}

#[test]
fn an_n_far_past_the_optimum_still_gives_a_true_certificate() {
    for (method, n) in [
        (Method::Paper, 400),
        (Method::Weighted, 400),
        (Method::Paper, 9000),
        (Method::Weighted, 9000),
    ] {
        let certificate =
            improve(&cpu(), &Seed::paper(6).unwrap(), &options(method, n..=n)).unwrap();
        assert_eq!(certificate.notes["windows_optimal"], n == 400);
        if n == 9000 {
            let Gluing {
                low_max,
                high_min,
                windows,
                ..
            } = &certificate.gluing;
            let widths: i64 = windows.iter().flatten().map(|[lo, hi]| hi - lo).sum();
            assert_eq!(high_min - low_max, widths + 1, "no separation is wasted");
        }
        assert_eq!(
            certificate.rate[..11],
            format!("{:.12}", 2.0 + 1.0 / (4 * n) as f64 - 1e-12)[..11]
        );
        certificate.check().unwrap();
    }
}

#[test]
fn the_curve_peaks_at_the_optimum() {
    let engine = cpu();
    let base = Base::Seed(Seed::paper(6).unwrap());
    let curve = curve(&engine, base, &options(Method::Paper, 1..=1000), false).unwrap();
    let exact = curve.exact(&engine).unwrap();
    assert_eq!(
        exact.iter().max_by_key(|point| &point.1).unwrap(),
        &(26, Some(curve.best.rate.clone()))
    );
    for ((n, exact), (_, approximate)) in exact.iter().zip(curve.approximate(&engine).unwrap()) {
        approx::assert_abs_diff_eq!(
            exact.as_ref().map_or(2.0, |rate| rate.parse().unwrap()),
            approximate,
            epsilon = 1e-11
        );
        assert!(approximate <= curve.ceiling(*n));
    }
}

#[test]
fn a_requested_stop_ends_the_search_and_leaves_the_keeper_its_best() {
    let mut engine = cpu();
    let keeper = Keeper::default();
    let stop = engine.stop.clone();
    engine.observer = std::sync::Arc::new(move |event| {
        if let Event::Stage("counting") = event {
            stop.request();
        }
    });
    let base = Base::Seed(Seed::paper(6).unwrap());
    let options = options(Method::Paper, 1..=1000);
    let outcome = find_with_keeper(&engine, base.clone(), &options, Some(&keeper));
    assert_eq!(outcome.err().unwrap().kind(), ErrorKind::Interrupted);
    let best = std::thread::scope(|scope| {
        scope.spawn(|| keeper.serve(&cpu(), &base, |_| {}));
        keeper.close(Duration::from_secs(3600)).unwrap()
    });
    assert_eq!(best.rate, "2.005264438715");
    best.check().unwrap();
}
