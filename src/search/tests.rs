use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use super::*;
use crate::code::{canonical_form, find_collision};
use crate::error::ErrorKind;

fn free(users: usize, dimension: usize) -> SearchSettings {
    SearchSettings {
        rng_seed: 1,
        threads: 1,
        ..SearchSettings::new(users, dimension)
    }
}

fn sized(dimension: usize, sizes: &[usize]) -> SearchSettings {
    SearchSettings {
        sizes: Some(sizes.to_vec()),
        ..free(sizes.len(), dimension)
    }
}

fn steps(steps: u64) -> SearchLimits {
    SearchLimits {
        steps: Some(steps),
        ..SearchLimits::default()
    }
}

fn product(code: &Code) -> usize {
    code.sizes().iter().product()
}

fn paper(users: usize) -> Code {
    crate::Seed::paper(users).unwrap().expanded().unwrap()
}

/// What a search reported and how it ended.
#[derive(Debug, PartialEq)]
struct Findings {
    status: SearchStatus,
    found: Vec<Code>,
}

impl Findings {
    fn best_product(&self) -> usize {
        product(self.status.best.as_ref().unwrap())
    }
}

/// Runs a search, and checks that what it reports is well formed, uniquely decodable and inequivalent.
fn run_from(starts: &[Code], settings: SearchSettings, rounds: &[SearchLimits]) -> Findings {
    let mut search = Search::new(settings.clone()).unwrap();
    for start in starts {
        search.add_start(start).unwrap();
    }
    let found = Mutex::new(Vec::new());
    let keep = |code: &Code| {
        found.lock().unwrap().push(code.clone());
        Ok(())
    };
    let mut status = None;
    for limits in rounds {
        status = Some(search.run(limits, &keep).unwrap());
    }
    let status = status.unwrap();
    let found = found.into_inner().unwrap();
    for code in &found {
        assert_eq!(code.users.len(), settings.users);
        assert_eq!(code.dimension, settings.dimension);
        let mut words = code.users.iter().flatten();
        assert!(words.all(|word| word >> code.dimension == 0));
        assert_eq!(find_collision(code).unwrap(), None);
    }
    let classes: BTreeSet<_> = found.iter().map(canonical_form).collect();
    assert_eq!(classes.len(), found.len());
    assert_eq!(status.classes, found.len() as u64);
    let greatest = found.iter().map(product).max();
    assert_eq!(status.best.as_ref().map(product), greatest);
    Findings { status, found }
}

fn run(settings: SearchSettings, limit: u64) -> Findings {
    run_from(&[], settings, &[steps(limit)])
}

/// Whether a search from nothing reaches a product within some steps. It stops when it has.
fn reaches(settings: SearchSettings, goal: usize, limit: u64) -> bool {
    let limits = steps(limit);
    let stop_at_goal = |code: &Code| {
        if product(code) >= goal {
            limits.stop.request();
        }
        Ok(())
    };
    let mut search = Search::new(settings).unwrap();
    let status = search.run(&limits, &stop_at_goal).unwrap();
    product(&status.best.unwrap()) >= goal
}

#[test]
fn stops_at_one_seed_with_the_users_in_the_order_asked() {
    let cases: [(usize, &[usize]); 5] = [
        (6, &[10, 15, 4]),
        (4, &[2, 2, 8, 2, 2, 2]),
        (3, &[5]),
        (2, &[1, 4]),
        (4, &[3, 1, 5, 1, 2]),
    ];
    for (strategy, threads) in [
        (Strategy::Tabu, 1),
        (Strategy::HeatBath, 1),
        (Strategy::HeatBath, 3),
    ] {
        for (dimension, sizes) in cases {
            let settings = SearchSettings {
                strategy,
                threads,
                ..sized(dimension, sizes)
            };
            let report = run(settings, 10_000_000);
            let found_sizes = Vec::from_iter(report.found.iter().map(Code::sizes));
            assert_eq!(found_sizes, [sizes]);
            assert_eq!(report.status.nearest, None);
        }
    }
}

#[test]
fn four_users_of_sizes_2_4_4_4_have_two_classes() {
    let settings = SearchSettings {
        keep_going: true,
        ..sized(4, &[2, 4, 4, 4])
    };
    assert_eq!(run(settings, 100_000).status.classes, 2);
}

#[test]
fn fourteen_users_of_two_words_fit_in_dimension_8() {
    assert_eq!(run(sized(8, &[2; 14]), 1_000_000).best_product(), 1 << 14);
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
        let report = run(free(users, dimension), 60_000);
        assert_eq!(report.best_product(), best);
        let products = report.found.iter().map(product);
        for later in products.skip_while(|&product| product < best) {
            assert!(100 * later >= 95 * best);
        }
    }
}

#[test]
fn builds_on_a_hadamard_core_for_eleven_users() {
    assert!(reaches(free(11, 8), (60 * 8 * 8) << 8, 2_000_000));
}

#[test]
fn goes_on_from_the_seeds_that_it_is_given() {
    let starts = [paper(8)];
    let report = run_from(&starts, free(8, 6), &[steps(1)]);
    assert_eq!(report.found, [canonical_form(&starts[0]).unwrap()]);
    // A user of two words is dropped, or one of one word is added.
    for (users, least) in [(7, 4096), (9, 8192)] {
        let report = run_from(&vec![paper(8); 8], free(users, 6), &[steps(1)]);
        assert!(report.best_product() >= least);
    }
}

#[test]
fn builds_on_shorter_seeds() {
    let starts = [paper(5)];
    assert_eq!((starts[0].dimension, product(&starts[0])), (4, 192));
    let report = run_from(&starts, free(5, 7), &[steps(1)]);
    assert_eq!(report.best_product(), 192 << 3);
}

#[test]
fn refuses_starts_that_are_too_long_or_collide() {
    let colliding = Code {
        dimension: 2,
        users: vec![vec![0, 1], vec![0, 1]],
    };
    for (start, cause) in [
        (paper(8), "its dimension is 6, which is more than the 2"),
        (colliding, "not uniquely decodable"),
    ] {
        let mut search = Search::new(free(2, 2)).unwrap();
        let error = search.add_start(&start).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn works_for_few_and_many_users_in_every_dimension() {
    for dimension in 1..=10 {
        for users in [2, 3, 6, 16] {
            let limit = if dimension <= 5 { 20_000 } else { 300 };
            let report = run(free(users, dimension), limit);
            assert!(report.best_product() >= 1 << dimension);
        }
    }
}

#[test]
fn a_run_that_is_cut_short_keeps_its_best_code() {
    assert!(run(free(4, 8), 200).best_product() > 1 << 8);
}

#[test]
fn rounds_add_up_and_report_no_class_twice() {
    let first = run(free(5, 5), 5000);
    let all = run_from(&[], free(5, 5), &vec![steps(5000); 12]);
    assert_eq!(all.status.steps, 60_000);
    assert!(all.found.starts_with(&first.found));
    assert!(all.found.len() > first.found.len());
}

#[test]
fn a_wider_slack_reports_poorer_seeds() {
    let least_after_the_best = |slack: f64| {
        let report = run(
            SearchSettings {
                slack,
                ..free(3, 4)
            },
            30_000,
        );
        let best = report.best_product();
        let products = report.found.iter().map(product);
        let later = products.skip_while(|&product| product < best);
        later.min().unwrap() as f64 / best as f64
    };
    assert_eq!(least_after_the_best(0.0), 1.0);
    assert!((0.75..1.0).contains(&least_after_the_best(0.1)));
}

#[test]
fn one_thread_is_repeatable() {
    let tabu = SearchSettings {
        strategy: Strategy::Tabu,
        keep_going: true,
        ..sized(5, &[4, 5, 6])
    };
    for settings in [free(6, 5), tabu] {
        let first = run(settings.clone(), 30_000);
        assert_eq!(first.status.steps, 30_000);
        assert_eq!(first, run(settings.clone(), 30_000));
        let other = SearchSettings {
            rng_seed: 2,
            ..settings
        };
        assert_ne!(first.found, run(other, 30_000).found);
    }
}

#[test]
fn tells_how_near_it_came() {
    for strategy in [Strategy::Tabu, Strategy::HeatBath] {
        // The sums of {0, 1} and {0, 1} are 0, 1, 1 and 2.
        let settings = SearchSettings {
            strategy,
            threads: 2,
            ..sized(1, &[2, 2])
        };
        let expected = SearchStatus {
            best: None,
            nearest: Some(1),
            steps: 3000,
            classes: 0,
        };
        assert_eq!(run(settings, 3000).status, expected);
    }
    assert!(run(sized(6, &[64, 64, 16]), 1000).status.nearest.unwrap() > 0);
}

#[test]
fn ends_on_the_time_limit_on_a_stop_and_on_an_error() {
    let settings = SearchSettings {
        threads: 2,
        ..free(3, 5)
    };
    let no_time = SearchLimits {
        time: Some(Duration::ZERO),
        ..SearchLimits::default()
    };
    let stopped = SearchLimits::default();
    stopped.stop.request();
    let report = run_from(&[], settings.clone(), &[no_time, stopped]);
    assert_eq!(report.status.steps, 0);

    let mut search = Search::new(settings).unwrap();
    let fail = |_: &Code| Err(Error::input("disk full"));
    let error = search.run(&SearchLimits::default(), &fail).unwrap_err();
    assert_eq!(error.to_string(), "disk full");
    // The seed that was refused is offered again.
    assert_eq!(search.run(&steps(1), &|_| Ok(())).unwrap().classes, 1);
}

#[test]
fn seeds_are_checked_on_the_searchs_own_pool() {
    let settings = SearchSettings {
        threads: 3,
        ..free(3, 4)
    };
    let on_find = |_: &Code| {
        assert!(rayon::current_thread_index().is_some());
        assert_eq!(rayon::current_num_threads(), 3);
        Ok(())
    };
    let mut search = Search::new(settings).unwrap();
    assert!(search.run(&steps(3000), &on_find).unwrap().classes > 0);
}

#[test]
fn refuses_bad_options() {
    let many_threads = SearchSettings {
        threads: 5000,
        ..free(2, 2)
    };
    let too_few_sizes = SearchSettings {
        users: 3,
        ..sized(4, &[2, 2])
    };
    let no_slack = SearchSettings {
        slack: f64::NAN,
        ..free(2, 2)
    };
    let cases = [
        (free(0, 4), ErrorKind::Input, "at least one user"),
        (free(2, 0), ErrorKind::Input, "dimension of at least 1"),
        (free(17, 4), ErrorKind::Limit, "number of users"),
        (free(2, 11), ErrorKind::Limit, "dimension of a search is 11"),
        (many_threads, ErrorKind::Limit, "threads"),
        (too_few_sizes, ErrorKind::Input, "3 sizes, not 2"),
        (no_slack, ErrorKind::Input, "slack"),
        (sized(4, &[2, 0]), ErrorKind::Input, "user 2 has size 0"),
        (sized(4, &[17, 2]), ErrorKind::Input, "user 1 has size 17"),
        (sized(10, &[1024, 1024, 65]), ErrorKind::Limit, "product"),
        (sized(10, &[1024; 16]), ErrorKind::Limit, "product"),
    ];
    for (settings, kind, words) in cases {
        let error = Search::new(settings).err().unwrap();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(Search::new(sized(10, &[1024, 1024, 64])).is_ok());
}
