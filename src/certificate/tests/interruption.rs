//! A watch that declines to go on ends the work at once, and never with a verdict.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigUint;

use super::fixture;
use crate::certificate::{Certificate, Codebook, Watch, count};
use crate::code::{Code, Seed, Word};
use crate::error::{Error, ErrorKind, Result};

/// Runs `work` with a watch that declines from its k-th call on, for every k that the work reaches.
///
/// Returns how many calls the whole work makes, and what comes of it.
fn decline_at_every_call<T>(work: impl Fn(&Watch) -> Result<T>) -> (usize, Result<T>) {
    for allowed in 0.. {
        let calls = AtomicUsize::new(0);
        let watch = Watch::stoppable(Default::default(), |_| {
            if calls.fetch_add(1, Relaxed) < allowed {
                return Ok(());
            }
            // The worst that a callback could return: an error that looks like a verdict.
            Err(Error::negative("declined"))
        });
        let outcome = work(&watch);
        let calls = calls.load(Relaxed);
        if calls <= allowed {
            return (calls, outcome);
        }
        let kind = outcome.err().map(|error| error.kind());
        assert_eq!(kind, Some(ErrorKind::Interrupted), "at call {allowed}");
        // Each task that was under way may ask once more. There are a few for each thread.
        let tasks = 4 * rayon::current_num_threads();
        assert!(calls <= allowed + tasks, "{calls} calls after {allowed}");
    }
    unreachable!("the work makes finitely many calls")
}

fn certificate(name: &str) -> Certificate {
    Certificate::parse(&fixture(name)).unwrap()
}

#[test]
fn a_check_of_a_true_certificate_ends_at_any_call() {
    for name in [
        "v1/codes",
        "v1/parts",
        "v1/distributions",
        "v1/nested",
        "v2/short",
        "v2/larger-high-code",
    ] {
        let certificate = certificate(name);
        let (calls, outcome) = decline_at_every_call(|watch| certificate.check_within(watch));
        assert!(calls >= 3 && outcome.is_ok(), "{name}");
    }
}

#[test]
fn a_check_of_a_false_certificate_that_is_ended_refutes_nothing() {
    for name in ["high-code", "shared-sum", "separation"] {
        let certificate = certificate(&format!("v2/false/{name}"));
        let (calls, outcome) = decline_at_every_call(|watch| certificate.check_within(watch));
        assert!(calls >= 4, "{name}");
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Negative);
    }
}

#[test]
fn a_search_through_many_sums_asks_as_it_goes() {
    // Two users on separate coordinates, with 2^17 sums.
    let low: Vec<Word> = (0..1 << 9).collect();
    let high: Vec<Word> = (0..1 << 8).map(|word| word << 9).collect();
    let seed = Seed::from(Code {
        dimension: 17,
        users: vec![low, high],
    });
    let (calls, outcome) = decline_at_every_call(|watch| seed.collision(watch));
    assert!(calls > 8);
    assert_eq!(outcome.unwrap(), None);
}

#[test]
fn a_collision_names_its_part_its_tuples_and_their_sum() {
    let good = Seed::parse("{1, 2, 3}, {0, 3}").unwrap();
    let bad = Seed::parse("{0, 1, 2}, {2, 3}").unwrap();
    let worse = Seed::parse("{1, 2}, {1, 2}").unwrap();
    let seed = Seed::concatenate(&[good.clone(), good, worse, bad]).unwrap();
    let (_, outcome) = decline_at_every_call(|watch| seed.collision(watch));
    let collision = outcome.unwrap().unwrap();
    let mut tuples = [collision.first, collision.second];
    tuples.sort();
    assert_eq!(collision.part, 2);
    assert_eq!(tuples, [[1, 2], [2, 1]]);
    assert_eq!(collision.sum, [1, 1]);
}

#[test]
fn the_codec_ends_at_any_call() {
    for name in ["v1/codes", "v1/parts", "v1/nested", "v2/short"] {
        let certificate = certificate(name);
        let (_, codebook) = decline_at_every_call(|watch| Codebook::new(&certificate, watch));
        let codebook = codebook.unwrap();

        let mut messages = Vec::new();
        let mut sum = vec![0; certificate.dimension as usize];
        for (user, size) in certificate.sizes.iter().enumerate() {
            let message = size / 3u8;
            let (calls, word) =
                decline_at_every_call(|watch| codebook.encode(user, message.clone(), watch));
            assert!(calls >= 1, "{name}");
            for (entry, bit) in sum.iter_mut().zip(word.unwrap()) {
                *entry += i64::from(bit);
            }
            messages.push(message);
        }
        let (calls, decoded) = decline_at_every_call(|watch| codebook.decode(&sum, watch));
        assert!(calls >= 1, "{name}");
        assert_eq!(decoded.unwrap(), messages);
    }
}

#[test]
fn long_words_ask_as_they_are_encoded_and_decoded() {
    let n = 2000;
    let mut long = certificate("v1/parts");
    long.gluing.n = n;
    let watch = Watch::default();
    let blocks = long.gluing.blocks_within(&long.base, &watch).unwrap();
    // The window is one score wide, so the halves can meet.
    for (window, block) in long.gluing.windows.iter_mut().zip(&blocks.users) {
        let middle = block.score(n, n * block.degree() / 2);
        match window {
            Some(window) => *window = [middle, middle],
            None => long.gluing.low_max = middle,
        }
    }
    long.gluing.high_min = long.gluing.low_max + 1;
    let sizes = count::sizes(&long.gluing, &blocks, &watch).unwrap();
    let long = Certificate::new(long.base, long.gluing, sizes);
    let codebook = Codebook::new(&long, &watch).unwrap();

    let mut sum = vec![0; long.dimension as usize];
    for (user, size) in long.sizes.iter().enumerate() {
        let (calls, word) = decline_at_every_call(|watch| codebook.encode(user, size / 3u8, watch));
        assert!(calls > 1);
        for (entry, bit) in sum.iter_mut().zip(word.unwrap()) {
            *entry += i64::from(bit);
        }
    }
    let (calls, decoded) = decline_at_every_call(|watch| codebook.decode(&sum, watch));
    assert!(calls > 1);
    assert_eq!(decoded.unwrap()[0], &long.sizes[0] / 3u8);
}

#[test]
fn a_codebook_outlives_its_certificate_and_refuses_a_user_that_it_lacks() {
    let watch = Watch::default();
    let codebook = Codebook::new(&certificate("v1/codes"), &watch).unwrap();
    let shared = std::sync::Arc::new(codebook);
    let encode_elsewhere = std::thread::spawn(move || {
        for user in [6, usize::MAX] {
            let outcome = shared.encode(user, BigUint::ZERO, &Watch::default());
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Input);
        }
    });
    encode_elsewhere.join().unwrap();
}
