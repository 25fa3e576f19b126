use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use super::*;
use crate::code::{canonical_form, find_collision};
use crate::error::ErrorKind;

fn free(users: usize, dimension: usize, steps: u64) -> Options {
    Options {
        users,
        dimension,
        sizes: None,
        strategy: Strategy::default(),
        time: None,
        steps: Some(steps),
        rng_seed: 1,
        threads: 1,
        keep_going: false,
        starts: Vec::new(),
        stop: Default::default(),
    }
}

fn sized(dimension: usize, sizes: &[usize], steps: u64) -> Options {
    Options {
        sizes: Some(sizes.to_vec()),
        ..free(sizes.len(), dimension, steps)
    }
}

fn product(code: &Code) -> usize {
    code.sizes().iter().product()
}

/// Runs a search, and checks that what it reports is well formed, uniquely decodable and inequivalent.
fn collect(options: &Options) -> (Outcome, Vec<Code>) {
    let found = Mutex::new(Vec::new());
    let keep = |code: &Code| {
        found.lock().unwrap().push(code.clone());
        Ok(())
    };
    let outcome = search(options, &keep).unwrap();
    let found = found.into_inner().unwrap();
    for code in &found {
        assert_eq!(
            (code.users.len(), code.dimension),
            (options.users, options.dimension)
        );
        assert!(
            code.users
                .iter()
                .flatten()
                .all(|word| word >> code.dimension == 0)
        );
        assert_eq!(find_collision(code).unwrap(), None);
    }
    assert_eq!(
        found
            .iter()
            .map(canonical_form)
            .collect::<BTreeSet<_>>()
            .len(),
        found.len()
    );
    assert_eq!(outcome.classes, found.len() as u64);
    assert_eq!(
        outcome.best.as_ref().map(product),
        found.iter().map(product).max()
    );
    (outcome, found)
}

#[test]
fn stops_at_one_seed_with_the_users_in_the_order_asked() {
    for (strategy, threads) in [
        (Strategy::Tabu, 1),
        (Strategy::HeatBath, 1),
        (Strategy::HeatBath, 3),
    ] {
        for (dimension, sizes) in [
            (6, &[10, 15, 4][..]),
            (4, &[2, 2, 8, 2, 2, 2]),
            (3, &[5]),
            (2, &[1, 4]),
        ] {
            let (outcome, found) = collect(&Options {
                strategy,
                threads,
                ..sized(dimension, sizes, 10_000_000)
            });
            assert_eq!(found.iter().map(Code::sizes).collect::<Vec<_>>(), [sizes]);
            assert_eq!(outcome.nearest, None);
        }
    }
}

#[test]
fn four_users_of_sizes_2_4_4_4_have_two_classes() {
    let (outcome, _) = collect(&Options {
        keep_going: true,
        ..sized(4, &[2, 4, 4, 4], 60_000)
    });
    assert_eq!(outcome.classes, 2);
}

#[test]
fn reaches_the_best_known_products_unaided() {
    for (users, dimension, best) in [
        (1, 3, 8),
        (2, 1, 2),
        (2, 2, 6),
        (3, 2, 8),
        (5, 4, 192),
        (6, 4, 256),
    ] {
        let (outcome, found) = collect(&free(users, dimension, 20_000));
        assert_eq!(outcome.best.as_ref().map(product), Some(best));
        let after_the_best = found.iter().skip_while(|code| product(code) < best);
        assert!(
            after_the_best
                .map(product)
                .all(|volume| 100 * volume >= 95 * best)
        );
    }
}

#[test]
fn annealing_alone_leaves_room_for_a_large_user() {
    let (budget, mut rng) = (budget::Budget::new(None, None), fastrand::Rng::with_seed(1));
    let mut annealer = anneal::Annealer::<1>::new(6);
    // The small users of 24,4,4,2,2,2,2, and more of them than can fit.
    let mut best = |pairs: &[usize]| {
        let run = |_| annealer.run(pairs, 10, &mut rng, &mut budget.meter());
        let codes: Vec<_> = (0..20).map(run).collect();
        assert!(
            codes
                .iter()
                .all(|code| differences::colliding_pairs(code) == 0)
        );
        codes
            .iter()
            .map(|code| differences::volume(code))
            .max()
            .unwrap()
    };
    assert_eq!(best(&[2, 2, 1, 1, 1, 1]), 6144);
    assert!(best(&[32, 32, 32]) >= 64);
}

#[test]
fn goes_on_from_the_seeds_that_it_is_given() {
    let start = crate::Seed::paper(8).unwrap().parts().unwrap()[0].clone();
    let (outcome, found) = collect(&Options {
        starts: vec![start.clone()],
        ..free(8, 6, 1)
    });
    assert_eq!((outcome.best, found.len()), (canonical_form(&start), 1));
    // A user of two words is dropped, or one of one word is added.
    for (users, least) in [(7, 4096), (9, 8192)] {
        let (outcome, _) = collect(&Options {
            starts: vec![start.clone(); 8],
            ..free(users, 6, 1)
        });
        assert!(product(&outcome.best.unwrap()) >= least);
    }
    let colliding = Code {
        dimension: 2,
        users: vec![vec![0, 1], vec![0, 1]],
    };
    for (start, cause) in [
        (start, "its dimension is 6, not 2"),
        (colliding, "not uniquely decodable"),
    ] {
        let error = search(
            &Options {
                starts: vec![start],
                ..free(2, 2, 1)
            },
            &|_| Ok(()),
        )
        .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn works_in_every_dimension_and_with_the_most_users() {
    for (users, dimension) in (1..=10)
        .map(|dimension| (3, dimension))
        .chain([(16, 6), (12, 8)])
    {
        let (outcome, _) = collect(&free(users, dimension, 600));
        assert!(product(&outcome.best.unwrap()) >= 1 << dimension);
    }
}

#[test]
fn a_run_that_is_cut_short_keeps_its_best_code() {
    assert!(product(&collect(&free(10, 8, 5)).0.best.unwrap()) >= 1 << 8);
}

#[test]
fn one_thread_is_repeatable() {
    for strategy in [Strategy::Tabu, Strategy::HeatBath] {
        let options = Options {
            strategy,
            ..free(4, 5, 15_000)
        };
        let first = collect(&options);
        assert_eq!(first.0.steps, 15_000);
        assert_eq!(first, collect(&options));
        assert_ne!(
            first.1,
            collect(&Options {
                rng_seed: 2,
                ..options
            })
            .1
        );
    }
}

#[test]
fn tells_how_near_it_came() {
    for strategy in [Strategy::Tabu, Strategy::HeatBath] {
        // The sums of {0, 1} and {0, 1} are 0, 1, 1 and 2.
        let (outcome, _) = collect(&Options {
            strategy,
            threads: 2,
            ..sized(1, &[2, 2], 3000)
        });
        assert_eq!(
            outcome,
            Outcome {
                best: None,
                nearest: Some(1),
                steps: 3000,
                classes: 0
            }
        );
    }
    assert!(collect(&sized(6, &[64, 64, 16], 1000)).0.nearest.unwrap() > 0);
}

#[test]
fn ends_on_the_time_limit_and_on_an_error() {
    let endless = Options {
        steps: None,
        threads: 2,
        ..free(3, 5, 0)
    };
    assert_eq!(
        collect(&Options {
            time: Some(Duration::ZERO),
            ..endless.clone()
        })
        .0
        .steps,
        0
    );
    let error = search(&endless, &|_| Err(Error::input("disk full"))).unwrap_err();
    assert_eq!(error.to_string(), "disk full");
}

#[test]
fn refuses_bad_options() {
    let cases = [
        (free(0, 4, 1), ErrorKind::Input, "at least one user"),
        (free(2, 0, 1), ErrorKind::Input, "dimension of at least 1"),
        (free(usize::MAX, 4, 1), ErrorKind::Limit, "number of users"),
        (
            free(2, 11, 1),
            ErrorKind::Limit,
            "dimension of a search is 11",
        ),
        (free(13, 8, 1), ErrorKind::Limit, "users times dimension"),
        (
            Options {
                threads: 5000,
                ..free(2, 2, 1)
            },
            ErrorKind::Limit,
            "threads",
        ),
        (
            Options {
                users: 3,
                ..sized(4, &[2, 2], 1)
            },
            ErrorKind::Input,
            "3 sizes, not 2",
        ),
        (sized(4, &[2, 0], 1), ErrorKind::Input, "user 2 has size 0"),
        (
            sized(4, &[17, 2], 1),
            ErrorKind::Input,
            "user 1 has size 17",
        ),
        (
            sized(10, &[1024; 10], 1),
            ErrorKind::Limit,
            "product of the sizes",
        ),
    ];
    for (options, kind, words) in cases {
        let error = search(&options, &|_| Ok(())).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}
