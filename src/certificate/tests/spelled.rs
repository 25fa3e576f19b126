//! A glued code written out from its definition, with none of the checker's counting.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigUint;

use crate::ErrorKind;
use crate::certificate::{Base, Certificate, Codebook, Gluing, Watch};
use crate::code::{Word, coordinate, tuples};

/// A word, a sum or a linear score, with an entry for each coordinate.
pub type Coordinates = Vec<i64>;

/// A word and its score.
#[derive(Clone)]
pub struct ScoredWord {
    pub bits: Coordinates,
    pub score: i64,
}

/// The integer sum of some words.
pub fn sum<'a>(words: impl IntoIterator<Item = &'a Coordinates>) -> Coordinates {
    let mut sum = Vec::new();
    for word in words {
        sum.resize(word.len(), 0);
        for (entry, bit) in sum.iter_mut().zip(word) {
            *entry += bit;
        }
    }
    sum
}

fn bits(words: &[Word], dimension: usize) -> Vec<Coordinates> {
    let spell = |word: &Word| {
        (0..dimension)
            .map(|j| coordinate(*word, j).into())
            .collect()
    };
    words.iter().map(spell).collect()
}

/// The linear score of each coordinate of one block.
fn weights(base: &Base, gluing: &Gluing) -> Coordinates {
    let Base::Parent(parent) = base else {
        return gluing.score.clone();
    };
    let inner = weights(&parent.base, &parent.gluing).repeat(parent.gluing.n);
    inner.iter().map(|entry| entry * gluing.score[0]).collect()
}

/// One block of each user, and of the high code.
pub fn blocks(base: &Base, gluing: &Gluing) -> (Vec<Vec<ScoredWord>>, Vec<ScoredWord>) {
    let dimension = base.dimension() as usize;
    let users: Vec<Vec<Coordinates>> = match base {
        Base::Seed(seed) => {
            let users = seed.expanded().unwrap().users;
            users.iter().map(|words| bits(words, dimension)).collect()
        }
        Base::Parent(parent) => spell_out(&parent.base, &parent.gluing),
    };
    let weights = weights(base, gluing);
    let scored = |words: &[Coordinates], own: Option<&Vec<i64>>| {
        let mut list = Vec::new();
        for (place, word) in words.iter().enumerate() {
            let linear: i64 = word.iter().zip(&weights).map(|(bit, w)| bit * w).sum();
            list.push(ScoredWord {
                bits: word.clone(),
                score: linear + own.map_or(0, |own| own[place]),
            });
        }
        list
    };
    let per_word = gluing.per_word.as_ref();
    let high = match per_word {
        Some(listed) => scored(
            &bits(&listed.high_code, dimension),
            Some(&listed.high_word_scores),
        ),
        None => {
            let complement = |word: &Coordinates| word.iter().map(|bit| 1 - bit).collect();
            let complements: Vec<Coordinates> =
                users[gluing.glued].iter().map(complement).collect();
            scored(&complements, None)
        }
    };
    let mut low = Vec::new();
    for (user, words) in users.iter().enumerate() {
        low.push(scored(words, per_word.map(|own| &own.word_scores[user])));
    }
    (low, high)
}

/// The words of every user. A word that is in both halves is listed twice.
pub fn spell_out(base: &Base, gluing: &Gluing) -> Vec<Vec<Coordinates>> {
    let kept = |block: &Vec<ScoredWord>, lo: i64, hi: i64| {
        let mut words: Vec<Coordinates> = Vec::new();
        for pieces in tuples(&vec![block.clone(); gluing.n]) {
            let score: i64 = pieces.iter().map(|piece| piece.score).sum();
            if (lo..=hi).contains(&score) {
                words.push(pieces.into_iter().flat_map(|piece| piece.bits).collect());
            }
        }
        words
    };
    let (blocks, high) = blocks(base, gluing);
    let mut users = Vec::new();
    for (block, window) in blocks.iter().zip(&gluing.windows) {
        users.push(match *window {
            Some([lo, hi]) => kept(block, lo, hi),
            None => {
                let low_half = kept(block, i64::MIN, gluing.low_max);
                [low_half, kept(&high, gluing.high_min, i64::MAX)].concat()
            }
        });
    }
    users
}

/// A certificate whose sizes were counted word by word, unless a user is left no word.
pub fn counted(base: Base, gluing: Gluing) -> Option<Certificate> {
    let users = spell_out(&base, &gluing);
    if users.iter().any(Vec::is_empty) {
        return None;
    }
    let sizes = users.iter().map(|words| words.len().into()).collect();
    Some(Certificate::new(base, gluing, sizes))
}

/// Confirms the sizes, and returns each sum with its words, or `None` if two sums collide.
pub fn distinct_sums(certificate: &Certificate) -> Option<HashMap<Coordinates, Vec<Coordinates>>> {
    let users = spell_out(&certificate.base, &certificate.gluing);
    let sizes: Vec<BigUint> = users.iter().map(|words| words.len().into()).collect();
    assert_eq!(sizes, certificate.sizes);
    let mut sums = HashMap::new();
    for words in tuples(&users) {
        if sums.insert(sum(&words), words).is_some() {
            return None;
        }
    }
    Some(sums)
}

/// Confirms by brute force that the code is uniquely decodable and has the sizes claimed, and
/// returns each sum with its words.
pub fn confirm(certificate: &Certificate) -> HashMap<Coordinates, Vec<Coordinates>> {
    let sums = distinct_sums(certificate);
    sums.unwrap_or_else(|| panic!("two sums collide in {}", certificate.to_json()))
}

/// As `confirm`, and confirms that the codec is a bijection which refuses all other sums.
pub fn confirm_with_codec(certificate: &Certificate, rng: &mut fastrand::Rng) {
    let reread = Certificate::parse(&certificate.to_json()).unwrap();
    assert_eq!(reread, *certificate);
    let sums = confirm(certificate);
    let watch = Watch::default();
    let codec = Codebook::new(certificate, &watch).unwrap();
    let mut all_messages = BTreeSet::new();
    // In order, so that the random choices repeat.
    for sum in BTreeSet::from_iter(sums.keys()) {
        let messages = codec.decode(sum, &watch).unwrap();
        for (user, message) in messages.iter().enumerate() {
            assert!(*message < certificate.sizes[user]);
            let word = codec.encode(user, message.clone(), &watch).unwrap();
            let word: Coordinates = word.into_iter().map(i64::from).collect();
            assert_eq!(word, sums[sum][user]);
        }
        all_messages.insert(messages);

        let mut nearby = sum.clone();
        nearby[rng.usize(..sum.len())] += if rng.bool() { 1 } else { -1 };
        let refusal = codec
            .decode(&nearby, &watch)
            .err()
            .map(|error| error.kind());
        let is_a_sum = sums.contains_key(&nearby);
        assert_eq!(refusal, (!is_a_sum).then_some(ErrorKind::Negative));
    }
    assert_eq!(all_messages.len(), sums.len());
    assert!(
        codec
            .encode(0, certificate.sizes[0].clone(), &watch)
            .is_err()
    );
}
