//! Version 2: any high code, and a score for each word.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};

use super::spelled::{
    Coordinates, ScoredWord, blocks, confirm_with_codec, counted, distinct_sums, sum,
};
use super::{CheckOutcome, agreed_verdicts, fixture};
use crate::certificate::{Base, Certificate, Gluing, PerWord};
use crate::code::{Code, Word, score_of, tuples};
use crate::{Backend, Engine, ErrorKind, Method, Options, Seed};

/// The ways in which a certificate with the right counts can be false, and what `check` then says.
const HIGH_CODE: &str = "the high code is not uniquely decodable";
const SHARED_SUM: &str = "the premise fails on a shared sum";
const SEPARATION: &str = "the separation fails";

/// The score of each sum, or `None` if two tuples have one sum.
fn scores_by_sum(users: &[Vec<ScoredWord>]) -> Option<HashMap<Coordinates, i64>> {
    let mut scores = HashMap::new();
    for tuple in tuples(users) {
        let score = tuple.iter().map(|word| word.score).sum();
        let sum = sum(tuple.iter().map(|word| &word.bits));
        if scores.insert(sum, score).is_some() {
            return None;
        }
    }
    Some(scores)
}

/// For each shared sum of one high word, by how much the high tuple outscores the low one.
fn excesses(base: &Base, gluing: &Gluing, high_word: usize) -> Vec<i64> {
    let (mut users, high) = blocks(base, gluing);
    let low_scores = scores_by_sum(&users).unwrap();
    users[gluing.glued] = vec![high[high_word].clone()];
    let mut excesses = Vec::new();
    for (sum, score) in scores_by_sum(&users).unwrap() {
        excesses.extend(low_scores.get(&sum).map(|low_score| score - low_score));
    }
    excesses
}

fn breaches(base: &Base, gluing: &Gluing) -> usize {
    let high_words = 0..gluing.per_word.as_ref().unwrap().high_code.len();
    let all = high_words.flat_map(|word| excesses(base, gluing, word));
    all.filter(|&excess| excess > 0).count()
}

/// The first premise that fails, by brute force.
fn fault(certificate: &Certificate) -> Option<&'static str> {
    let (base, gluing) = (&certificate.base, &certificate.gluing);
    let (mut users, high) = blocks(base, gluing);
    users[gluing.glued] = high;
    let windows = gluing.windows.iter().flatten();
    let widths: i64 = windows.map(|[lo, hi]| hi - lo).sum();
    if scores_by_sum(&users).is_none() {
        Some(HIGH_CODE)
    } else if breaches(base, gluing) > 0 {
        Some(SHARED_SUM)
    } else if gluing.high_min - gluing.low_max <= widths {
        Some(SEPARATION)
    } else {
        None
    }
}

fn random_words(rng: &mut fastrand::Rng, dimension: usize) -> Vec<Word> {
    let mut words = Vec::from_iter(0..1 << dimension);
    rng.shuffle(&mut words);
    words.truncate(rng.usize(2..5));
    words
}

fn random_seed(rng: &mut fastrand::Rng) -> Code {
    let (dimension, users) = [(2, 2), (3, 2), (3, 3)][rng.usize(..3)];
    loop {
        let users = (0..users).map(|_| random_words(rng, dimension)).collect();
        let code = Code { dimension, users };
        if Seed::from(code.clone()).verify().is_ok() {
            return code;
        }
    }
}

/// A gluing with the right counts that meets the premises tightly, or misses one of them narrowly.
fn random_certificate(rng: &mut fastrand::Rng) -> Option<Certificate> {
    let code = random_seed(rng);
    let (n, glued) = (rng.usize(1..4), rng.usize(..code.users.len()));
    let high_code = random_words(rng, code.dimension);
    let mut entries = |count: usize| Vec::from_iter((0..count).map(|_| rng.i64(-1..2)));
    let mut gluing = Gluing {
        n,
        score: entries(code.dimension),
        glued,
        low_max: 0,
        high_min: 0,
        windows: Vec::new(),
        per_word: Some(PerWord {
            word_scores: code.sizes().into_iter().map(&mut entries).collect(),
            high_word_scores: entries(high_code.len()),
            high_code: high_code.clone(),
        }),
    };
    let base = Base::Seed(code.into());
    for word in 0..high_code.len() {
        let excess = excesses(&base, &gluing, word).into_iter().max();
        let slip = i64::from(rng.u8(..10) == 0);
        gluing.per_word.as_mut()?.high_word_scores[word] += slip - excess.unwrap_or(0);
    }
    let mut widths = 0;
    for (user, block) in blocks(&base, &gluing).0.iter().enumerate() {
        let typical: i64 = (0..n).map(|_| block[rng.usize(..block.len())].score).sum();
        if user == glued {
            gluing.low_max = typical - rng.i64(0..3);
            gluing.windows.push(None);
        } else {
            let width = rng.i64(0..3);
            widths += width;
            gluing.windows.push(Some([typical, typical + width]));
        }
    }
    let one_short = rng.u8(..4) == 0;
    gluing.high_min = gluing.low_max + widths + 1 - i64::from(one_short);
    counted(base, gluing)
}

/// How the high code's size compares with the low code's, if it is used and is no complement.
fn unlike_high_code(certificate: &Certificate) -> Option<Ordering> {
    let gluing = &certificate.gluing;
    let code = certificate.seed().expanded().unwrap();
    let (low, high) = (
        &code.users[gluing.glued],
        &gluing.per_word.as_ref()?.high_code,
    );
    let all_ones = (1 << code.dimension) - 1;
    let complement = BTreeSet::from_iter(low.iter().map(|word| word ^ all_ones));
    let high_block = blocks(&certificate.base, gluing).1;
    let greatest = high_block.iter().map(|word| word.score).max()?;
    let is_used = greatest * gluing.n as i64 >= gluing.high_min;
    let is_complement = complement == high.iter().copied().collect();
    (is_used && !is_complement).then(|| high.len().cmp(&low.len()))
}

#[test]
fn both_checkers_accept_exactly_the_gluings_that_meet_the_premises_and_those_decode() {
    let mut rng = fastrand::Rng::with_seed(11);
    let (mut files, mut expected) = (Vec::new(), Vec::new());
    let mut high_codes = HashMap::<Ordering, usize>::new();
    let mut collisions = HashMap::<&str, usize>::new();
    for _ in 0..3000 {
        let Some(certificate) = random_certificate(&mut rng) else {
            continue;
        };
        files.push(certificate.to_json().into_bytes());
        let Some(fault) = fault(&certificate) else {
            expected.push(CheckOutcome::True);
            confirm_with_codec(&certificate, &mut rng);
            if let Some(size) = unlike_high_code(&certificate) {
                *high_codes.entry(size).or_default() += 1;
            }
            continue;
        };
        expected.push(CheckOutcome::False);
        let reason = certificate.check().unwrap_err().to_string();
        assert!(reason.starts_with(fault), "{reason}");
        *collisions.entry(fault).or_default() += usize::from(distinct_sums(&certificate).is_none());
    }
    assert_eq!(agreed_verdicts(&files), expected);
    for size in [Ordering::Less, Ordering::Equal, Ordering::Greater] {
        assert!(high_codes[&size] >= 20, "{high_codes:?}");
    }
    // No premise is idle: without it, some code would not be uniquely decodable.
    for fault in [HIGH_CODE, SHARED_SUM, SEPARATION] {
        assert!(collisions[fault] >= 20, "{collisions:?}");
    }
}

#[test]
fn the_false_fixtures_have_the_right_counts_and_colliding_sums() {
    let cases = [
        ("high-code", HIGH_CODE, 0),
        ("shared-sum", SHARED_SUM, 1),
        ("separation", SEPARATION, 0),
    ];
    for (name, expected, breached_sums) in cases {
        let certificate = Certificate::parse(&fixture(&format!("v2/false/{name}"))).unwrap();
        let (base, gluing) = (&certificate.base, &certificate.gluing);
        assert_eq!(counted(base.clone(), gluing.clone()).unwrap(), certificate);
        assert_eq!(fault(&certificate), Some(expected));
        assert_eq!(breaches(base, gluing), breached_sums);
        assert_eq!(distinct_sums(&certificate), None);
    }
}

#[test]
fn version_1_is_the_special_case_of_the_complement_under_a_linear_score() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    let options = Options {
        method: Method::Paper,
        ..Options::default()
    };
    for users in 2..=8 {
        let linear = crate::improve(&engine, &Seed::paper(users).unwrap(), &options).unwrap();
        let code = linear.seed().expanded().unwrap();
        let all_ones = (1 << code.dimension) - 1;
        let high_code =
            Vec::from_iter(code.users[linear.gluing.glued].iter().map(|w| w ^ all_ones));
        let score = &linear.gluing.score;
        let scores = |words: &Vec<Word>| words.iter().map(|&w| score_of(w, score)).collect();
        let mut listed = linear.clone();
        listed.gluing.score.fill(0);
        listed.gluing.per_word = Some(PerWord {
            word_scores: code.users.iter().map(scores).collect(),
            high_word_scores: scores(&high_code),
            high_code,
        });
        listed.check().unwrap();
    }
}

#[test]
fn version_2_cannot_be_a_parent() {
    let parent = Certificate::parse(&fixture("v2/short")).unwrap();
    let engine = Engine::new(Backend::Cpu).unwrap();
    let error = crate::iterate(&engine, &parent, &Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.to_string().contains("cannot be a parent"), "{error}");

    // Everything is kept, so the counts are right.
    let gluing = Gluing {
        n: 1,
        score: vec![1],
        glued: 0,
        low_max: 100,
        high_min: 1000,
        windows: vec![None, Some([0, 100])],
        per_word: None,
    };
    let sizes = parent.sizes.clone();
    let child = Certificate::new(Base::Parent(Box::new(parent)), gluing, sizes);
    assert_eq!(child.check().unwrap_err().kind(), ErrorKind::Input);
    let verdicts = agreed_verdicts(&[child.to_json().into_bytes()]);
    assert_eq!(verdicts, [CheckOutcome::Declined]);
}
