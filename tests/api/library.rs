//! Counting, verifying, searching and the records, against brute force and the shipped files.

use std::fs;
use std::path::Path;

use cosidon::{
    Backend, BigUint, Certificate, Codec, Engine, Error, ErrorKind, Method, Options, SearchOptions,
    Seed,
};

fn cpu() -> Engine {
    Engine::new(Backend::Cpu).unwrap()
}

/// The Hamming weight of every word in the n-th power of a code.
fn weights_by_brute_force(words: &[u128], n: usize) -> Vec<usize> {
    let mut weights = vec![0];
    for _ in 0..n {
        let mut longer = Vec::new();
        for weight in weights {
            longer.extend(words.iter().map(|word| weight + word.count_ones() as usize));
        }
        weights = longer;
    }
    weights
}

#[test]
fn weights_and_counts_agree_with_brute_force() {
    let engine = cpu();
    let seed = Seed::paper(4).unwrap();
    for (user, words) in (1..).zip(seed.codes().unwrap()) {
        for n in 1..=4 {
            let all = weights_by_brute_force(&words, n);
            let mut expected = vec![BigUint::ZERO; n * seed.dimension() + 1];
            for &weight in &all {
                expected[weight] += 1u8;
            }
            assert_eq!(cosidon::weights(&engine, &seed, user, n).unwrap(), expected);

            let total: usize = all.iter().sum();
            for within in 0..4 {
                let is_near = |&&weight: &&usize| {
                    let scaled_distance = (weight * all.len()).abs_diff(total);
                    scaled_distance <= within * all.len()
                };
                let expected = BigUint::from(all.iter().filter(is_near).count());
                let found = cosidon::count(&engine, &seed, user, n, within as u64);
                assert_eq!(found.unwrap(), expected);
            }
        }
    }
}

#[test]
fn counts_come_in_the_order_asked_for() {
    let engine = cpu();
    let seed = Seed::paper(2).unwrap();
    let all_n = [40, 3, 40, 7];
    let each = all_n.map(|n| cosidon::count(&engine, &seed, 1, n, 5).unwrap());
    assert_eq!(cosidon::counts(&engine, &seed, 1, &all_n, 5).unwrap(), each);
}

#[test]
fn a_power_keeps_the_zeros_at_both_ends() {
    let polynomial = [0u8, 2, 0, 1, 0].map(BigUint::from);
    let square = [0u8, 0, 4, 0, 4, 0, 1, 0, 0].map(BigUint::from);
    assert_eq!(cosidon::power(&cpu(), &polynomial, 2).unwrap(), square);
}

#[test]
fn a_collision_is_two_choices_with_one_sum() {
    let seed = Seed::new(vec![vec![0, 1, 2], vec![0, 1]], None).unwrap();
    let verification = cosidon::verify(&cpu(), &seed).unwrap();
    assert_eq!(verification.uniquely_decodable(), Some(false));
    let collision = verification.collision().unwrap();
    let mut choices = [collision.first.clone(), collision.second.clone()];
    choices.sort();
    assert_eq!(choices, [[0, 1], [1, 0]]);
    assert_eq!(collision.sum, [1, 0]);
}

#[test]
fn a_search_finds_the_sizes_asked_for() {
    let mut options = SearchOptions::new(2, 2);
    options.sizes = Some(vec![3, 2]);
    options.steps = Some(100_000);
    options.rng_seed = Some(1);
    let result = cosidon::search(&cpu(), &options).unwrap();
    let seed = result.seed().unwrap();
    assert_eq!(seed.sizes(), [3u8, 2].map(BigUint::from));
    seed.verify().unwrap();
}

#[test]
fn the_records_are_the_shipped_files() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("records");
    let records = cosidon::records(Method::PerWord).unwrap();
    assert_eq!(records.len(), 11);
    for (users, record) in (2..).zip(records) {
        let text = fs::read_to_string(folder.join(format!("t{users}.json"))).unwrap();
        assert_eq!(record, Certificate::parse(&text).unwrap());
    }
}

#[test]
fn the_last_messages_of_a_record_come_back() {
    let engine = cpu();
    let record = cosidon::records(Method::PerWord).unwrap().remove(1);
    let codec = Codec::new(&engine, &record).unwrap();
    let mut messages = Vec::new();
    let mut sum = vec![0; record.dimension() as usize];
    for (user, size) in (1..).zip(record.exact_sizes()) {
        let message = size - 1u8;
        let word = codec.encode(&engine, user, &message).unwrap();
        for (total, bit) in sum.iter_mut().zip(word) {
            *total += i64::from(bit);
        }
        messages.push(message);
    }
    assert_eq!(codec.decode(&engine, &sum).unwrap(), messages);
}

/// An error from `improve` on the paper's seed for two users.
fn refusal(engine: &Engine, set: impl FnOnce(&mut Options)) -> Error {
    let mut options = Options::default();
    set(&mut options);
    cosidon::improve(engine, &Seed::paper(2).unwrap(), &options).unwrap_err()
}

#[test]
fn errors_name_no_flags() {
    let engine = cpu();
    let cramped = cpu().with_memory_limit(1 << 10);
    let seed = Seed::paper(2).unwrap();
    let no_gain = refusal(&engine, |options| options.n = 1..=2);
    let misplaced_g = refusal(&engine, |options| options.g = Some(vec![1]));
    let ambiguous = Seed::parse("10 11\n1 0").unwrap_err();
    let no_user = cosidon::count(&engine, &seed, 3, 5, 1).unwrap_err();
    let no_room = cosidon::weights(&cramped, &seed, 1, 1000).unwrap_err();
    for (error, kind) in [
        (no_gain, ErrorKind::Negative),
        (misplaced_g, ErrorKind::Input),
        (ambiguous, ErrorKind::Input),
        (no_user, ErrorKind::Input),
        (no_room, ErrorKind::Limit),
    ] {
        assert_eq!(error.kind(), kind, "{error}");
        assert!(!error.to_string().contains("--"), "{error}");
    }
}
