//! The search against exhaustive search in integers.

use num_bigint::BigUint;

use super::*;
use crate::certificate::tests::confirm;
use crate::certificate::{Base, Gluing, rate};
use crate::code::{Code, Distribution, Profile, Seed};
use crate::engine::{Backend, Engine, reference};

fn cpu() -> Engine {
    Engine::new(Backend::Cpu).unwrap()
}

fn options(method: Method, n: std::ops::RangeInclusive<usize>) -> Options {
    Options {
        method,
        as_given: true,
        n,
        ..Default::default()
    }
}

/// Random distributions, with gaps and one-word users, and user 1 on the light side.
fn random_seed(rng: &mut fastrand::Rng) -> Seed {
    let d = rng.usize(3..7);
    let mut user = |index| {
        let mut counts = vec![0; d + 1];
        (0..rng.usize(1..5))
            .for_each(|_| counts[rng.usize(..if index == 0 { d / 2 + 1 } else { d + 1 })] += 1);
        for (weight, count) in counts.iter_mut().enumerate() {
            *count = (*count).min(num_integer::binomial(d, weight));
        }
        counts
    };
    Seed::parse(
        &serde_json::json!({"distributions": Vec::from_iter((0..d % 2 + 2).map(&mut user))})
            .to_string(),
    )
    .unwrap()
}

/// The words of the n-th power whose weights `keep` accepts.
fn counter(user: &Distribution, n: usize) -> impl Fn(&dyn Fn(i64) -> bool) -> u128 {
    let power: Vec<(i64, u128)> = reference::power(&user.counts, n)
        .enumerate()
        .map(|(k, count)| (user.score(n, k), count.try_into().unwrap()))
        .collect();
    move |keep| {
        power
            .iter()
            .filter(|(weight, _)| keep(*weight))
            .map(|(_, count)| count)
            .sum()
    }
}

/// Every tuple of widths, with the product of the users' counts at those widths.
fn tuples(counts: &[Vec<u128>]) -> Vec<(Vec<i64>, u128)> {
    counts.iter().fold(vec![(vec![], 1)], |all, counts| {
        all.iter()
            .flat_map(|(widths, product): &(Vec<i64>, u128)| {
                (0..)
                    .zip(counts)
                    .map(move |(width, count)| ([&widths[..], &[width]].concat(), product * count))
            })
            .collect()
    })
}

/// The paper's Step 3, from its definition, with means cleared of their denominators.
fn exhaustive_paper(profile: &Profile, n: usize) -> (u128, Vec<i64>) {
    let (length, glued) = (profile.total * n as i64, counter(&profile.users[0], n));
    let within = |user: &Distribution| {
        let (count, size, sum) = (
            counter(user, n),
            i64::try_from(user.size()).unwrap(),
            i64::try_from(user.score_sum()).unwrap(),
        );
        (0..=length)
            .map(|g| count(&|weight| (weight * size - sum * n as i64).abs() <= g * size))
            .collect()
    };
    let volume = |(widths, product): (Vec<i64>, u128)| {
        let g: i64 = widths.iter().sum();
        (
            product
                * (glued(&|weight| 2 * weight <= length - 2 * g - 2)
                    + glued(&|weight| 2 * (length - weight) >= length + 2 * g)),
            widths,
        )
    };
    let all = tuples(&Vec::from_iter(profile.users[1..].iter().map(within)))
        .into_iter()
        .map(volume);
    all.min_by_key(|(volume, widths)| {
        (
            std::cmp::Reverse(*volume),
            widths.iter().sum::<i64>(),
            widths.clone(),
        )
    })
    .unwrap()
}

fn exhaustive_free(profile: &Profile, n: usize) -> u128 {
    let (length, glued) = (profile.total * n as i64, counter(&profile.users[0], n));
    let widest = |user: &Distribution| {
        let count = counter(user, n);
        (0..=length)
            .map(|width| {
                (0..=length)
                    .map(|lo| count(&|weight| (lo..=lo + width).contains(&weight)))
                    .max()
                    .unwrap()
            })
            .collect()
    };
    let halves = |gap: i64| {
        (-1..=length)
            .map(|low_max| {
                glued(&|weight| weight <= low_max)
                    + glued(&|weight| length - weight >= low_max + gap)
            })
            .max()
            .unwrap()
    };
    let halves: Vec<u128> = (1..=2 * length + 1).map(halves).collect();
    let all = tuples(&Vec::from_iter(profile.users[1..].iter().map(widest)));
    all.into_iter()
        .map(|(widths, product)| product * halves[widths.iter().sum::<i64>() as usize])
        .max()
        .unwrap()
}

#[test]
fn each_n_matches_exhaustive_search() {
    let (mut rng, engine, mut gains) = (fastrand::Rng::with_seed(9), cpu(), 0);
    for _ in 0..400 {
        let (seed, n) = (random_seed(&mut rng), rng.usize(1..10));
        let (profile, run) = (seed.weights(), |method| {
            find(&engine, Base::Seed(seed.clone()), &options(method, n..=n)).ok()
        });
        let (volume, widths) = exhaustive_paper(&profile, n);
        let found = run(Method::Paper).map(|found| {
            (
                found.certificate.volume(),
                found.certificate.notes["g"].clone(),
            )
        });
        assert_eq!(
            found,
            (volume > 0).then(|| (volume.into(), widths.into())),
            "{seed:?} at {n}"
        );
        if profile.bias(0).0 > 0.into() {
            let best = Some(BigUint::from(exhaustive_free(&profile, n)))
                .filter(|best| *best > profile.volume().pow(n as u32));
            gains += usize::from(best.is_some());
            assert_eq!(
                run(Method::Weighted).map(|found| found.certificate.volume()),
                best,
                "{seed:?} at {n}"
            );
        }
    }
    assert!(gains > 100, "{gains}");
}

#[test]
fn the_scan_over_n_matches_trying_every_n() {
    let (mut rng, engine, mut proved) = (fastrand::Rng::with_seed(10), cpu(), 0);
    for round in 0..80 {
        let (seed, method) = (
            random_seed(&mut rng),
            [Method::Paper, Method::Weighted][round % 2],
        );
        let Ok(best) = improve(&engine, &seed, &options(method, 1..=70)) else {
            continue;
        };
        let last = if best.notes["n_optimal"] == true {
            90
        } else {
            70
        };
        proved += usize::from(last == 90);
        for other in
            (1..=last).filter_map(|n| improve(&engine, &seed, &options(method, n..=n)).ok())
        {
            let order = rate::compare(
                (&other.volume(), other.dimension),
                (&best.volume(), best.dimension),
            );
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
    let (engine, mut built) = (cpu(), 0);
    let seeds = [
        "[[1,2,3],[0,3]]",
        "d=3\n0 1 2\n0 7\n5",
        "d=3\n0 1\n0 2 4",
        "[[0,2],[0,3],[1,2]]",
    ]
    .map(|text| Seed::parse(text).unwrap());
    for (seed, most) in seeds
        .iter()
        .zip([5, 4, 4, 4])
        .chain([(&Seed::paper(5).unwrap(), 2)])
    {
        for (n, method) in (1..=most).flat_map(|n| [(n, Method::Paper), (n, Method::Weighted)]) {
            let options = Options {
                as_given: false,
                effort: 0.01,
                ..options(method, n..=n)
            };
            if let Ok(found) = find(&engine, Base::Seed(seed.clone()), &options) {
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
        "[[0,1,3,5],[0,6],[1,6]]",
        "[[0,2],[0,3],[1,2]]",
    ] {
        let seed = Seed::parse(text).unwrap();
        let rate = |options: Options| {
            improve(
                &engine,
                &seed,
                &Options {
                    n: 1..=400,
                    ..options
                },
            )
            .map_or(String::new(), |found| found.rate)
        };
        let best = rate(Options {
            effort: 0.3,
            ..Default::default()
        });
        assert!(
            best >= rate(Options {
                method: Method::Paper,
                ..Default::default()
            }) && (seed.verify().is_err() || !best.is_empty())
        );
        for index in 0..5i64.pow(seed.dimension() as u32) {
            let score = (0..seed.dimension() as u32)
                .map(|j| index / 5i64.pow(j) % 5 - 2)
                .collect();
            assert!(
                best >= rate(Options {
                    score: Some(score),
                    ..Default::default()
                }),
                "{text}"
            );
        }
    }
}

#[test]
fn with_one_or_two_blocks_no_small_score_and_no_user_does_better() {
    let engine = cpu();

    let texts = [
        "[[7,0,11,8,14,1],[6,2,12],[4,9]]",
        "[[7,3,14,13,10],[12,14,15,0,9]]",
        "[[9,15,6,8,7],[6,1,10,13]]",
    ];
    for seed in texts.map(|text| Seed::parse(text).unwrap()) {
        let (code, mut gains) = (&seed.parts().unwrap()[0], 0);
        let best = improve(
            &engine,
            &seed,
            &Options {
                n: 1..=2,
                ..Default::default()
            },
        )
        .unwrap();
        confirm(&best);
        for index in 0..5i64.pow(4) {
            let score: Vec<i64> = (0..4).map(|j| index / 5i64.pow(j) % 5 - 2).collect();
            for (glued, n) in (0..seed.users()).flat_map(|glued| [(glued, 1), (glued, 2)]) {
                // Each negative entry is a negated coordinate, which makes all scores weights from 0.
                let negated = (0..4)
                    .filter(|&j| score[j] < 0)
                    .fold(0, |mask, j| mask | 1 << j);
                let mut users: Vec<Vec<_>> = code
                    .users
                    .iter()
                    .map(|user| user.iter().map(|word| word ^ negated).collect())
                    .collect();
                users.swap(0, glued);
                let weights = Vec::from_iter(score.iter().map(|entry| entry.abs()));
                let volume = BigUint::from(exhaustive_free(
                    &Profile::of_parts(
                        &[Code {
                            dimension: 4,
                            users,
                        }],
                        &weights,
                    ),
                    n,
                ));
                gains += usize::from(volume > seed.weights().volume().pow(n as u32));
                assert!(
                    rate::compare((&volume, 4 * n as u64), (&best.volume(), best.dimension))
                        .is_le(),
                    "{score:?}"
                );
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
    assert!(found.base.scored(&found.gluing.score).unwrap().bias(1).0 <= 0.into());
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
    let (engine, base) = (cpu(), Base::Seed(Seed::paper(6).unwrap()));
    let curve = curve(&engine, base, &options(Method::Paper, 1..=1000), false).unwrap();
    let exact = curve.exact(&engine).unwrap();
    assert_eq!(
        exact.iter().max_by_key(|point| &point.1).unwrap(),
        &(26, Some(curve.best.rate.clone()))
    );
    for ((n, exact), (_, approximate)) in exact.iter().zip(curve.approximate(&engine)) {
        approx::assert_abs_diff_eq!(
            exact.as_ref().map_or(2.0, |rate| rate.parse().unwrap()),
            approximate,
            epsilon = 1e-11
        );
        assert!(approximate <= curve.ceiling(*n));
    }
}
