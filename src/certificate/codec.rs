//! The encoder and the decoder of a certificate's code.

use std::sync::Arc;

use num_bigint::BigUint;

use super::check::admit_tables;
use super::ranking::{Part, WordSet};
use super::{Base, Certificate};
use crate::code::{Code, Word};
use crate::error::{Error, Result};

/// The longest word that may be written out.
const MOST_COORDINATES: u64 = 1 << 26;

pub struct Codec<'a> {
    certificate: &'a Certificate,
    users: Vec<Arc<WordSet>>,
}

impl<'a> Codec<'a> {
    /// Checks the certificate, which must rest on codewords.
    pub fn new(certificate: &'a Certificate) -> Result<Self> {
        if certificate.is_conditional() {
            return Err(Error::input(
                "the certificate rests on weight distributions, so it has no codewords",
            ));
        }
        crate::limits::at_most(
            "the length of a word",
            certificate.dimension,
            MOST_COORDINATES,
        )?;
        certificate
            .check()
            .map_err(|error| error.at("the certificate does not hold"))?;
        admit_tables(
            &certificate.base.scored(&certificate.gluing.score)?,
            certificate.gluing.n,
        )?;
        Ok(Self {
            certificate,
            users: (0..certificate.sizes.len())
                .map(|user| word_set(certificate, user, 1))
                .collect(),
        })
    }

    /// The codeword for a message. Users are counted from 0.
    pub fn encode(&self, user: usize, message: BigUint) -> Result<Vec<u8>> {
        self.users[user].word(message).ok_or_else(|| {
            Error::input(format!(
                "the message is out of range: it must be below the size of user {}",
                user + 1
            ))
        })
    }

    /// Every user's message, from the sum of their codewords.
    pub fn decode(&self, sum: &[i64]) -> Result<Vec<BigUint>> {
        if sum.len() as u64 != self.certificate.dimension {
            return Err(Error::input(format!(
                "the sum has {} entries, and the code's dimension is {}",
                sum.len(),
                self.certificate.dimension
            )));
        }
        let mut words = vec![Vec::new(); self.users.len()];
        let possible = sum
            .iter()
            .all(|entry| (0..=words.len() as i64).contains(entry));
        let separated = possible
            .then(|| separate(self.certificate, sum, &vec![false; words.len()], &mut words))
            .flatten();
        let messages = separated.and_then(|()| {
            self.users
                .iter()
                .zip(&words)
                .map(|(set, word)| set.index(word))
                .collect()
        });
        messages.ok_or_else(|| Error::negative("no choice of codewords has this sum"))
    }
}

/// The score of any vector whose length is a multiple of the seed's dimension.
fn score_of(certificate: &Certificate, vector: impl Iterator<Item = i64>) -> i64 {
    let score = &certificate.gluing.score;
    match &certificate.base {
        Base::Seed(_) => vector
            .zip(score.iter().cycle())
            .map(|(x, weight)| x * weight)
            .sum(),
        Base::Parent(parent) => score[0] * score_of(parent, vector),
    }
}

/// The score of the all-ones word.
fn total(certificate: &Certificate) -> i64 {
    score_of(
        certificate,
        std::iter::repeat_n(1, certificate.dimension as usize),
    )
}

/// A user's words, scored by `sign` times the certificate's score.
fn word_set(certificate: &Certificate, user: usize, sign: i64) -> Arc<WordSet> {
    let gluing = &certificate.gluing;
    let block = match &certificate.base {
        Base::Parent(parent) => word_set(parent, user, sign * gluing.score[0]),
        Base::Seed(seed) => {
            let mut score = gluing.score.iter().map(|entry| entry * sign);
            let listed = |part: &Code| {
                WordSet::listed(
                    &part.users[user],
                    &Vec::from_iter(score.by_ref().take(part.dimension)),
                )
            };
            WordSet::concatenation(&Vec::from_iter(
                seed.parts().unwrap_or_default().iter().map(listed),
            ))
        }
    };
    let part = |complemented, [lo, hi]: [i64; 2]| {
        let (lo, hi) = (i128::from(lo), i128::from(hi));
        Part {
            complemented,
            window: if sign > 0 { [lo, hi] } else { [-hi, -lo] },
        }
    };
    let parts = match gluing.windows[user] {
        Some(window) => vec![part(false, window)],
        None => vec![
            part(false, [i64::MIN, gluing.low_max]),
            part(true, [gluing.high_min, i64::MAX]),
        ],
    };
    WordSet::kept(block.power(gluing.n), sign * total(certificate), parts)
}

/// Appends to each user's word its share of a sum, in which some users' codes are complemented.
///
/// The score of the sum tells which half the glued user drew from, and then each block stands alone.
fn separate(
    certificate: &Certificate,
    sum: &[i64],
    complemented: &[bool],
    words: &mut [Vec<u8>],
) -> Option<()> {
    let (gluing, total) = (&certificate.gluing, i128::from(total(certificate)));
    let greatest = |(window, &complemented): (&Option<[i64; 2]>, &bool)| {
        let [lo, hi] = window
            .unwrap_or([gluing.high_min, gluing.low_max])
            .map(i128::from);
        if complemented { total - lo } else { hi }
    };
    // A sum in which the glued user's word has the lower scores cannot exceed this; any other does.
    let ceiling: i128 = gluing.windows.iter().zip(complemented).map(greatest).sum();
    let mut complemented = complemented.to_vec();
    complemented[gluing.glued] = i128::from(score_of(certificate, sum.iter().copied())) > ceiling;
    sum.chunks(sum.len() / gluing.n)
        .try_for_each(|mut block| match &certificate.base {
            Base::Parent(parent) => separate(parent, block, &complemented, words),
            Base::Seed(seed) => seed.parts()?.iter().try_for_each(|part| {
                let chosen =
                    choose_words(part, 0, block.split_off(..part.dimension)?, &complemented)?;
                for (word, chosen) in words.iter_mut().zip(chosen.into_iter().rev()) {
                    word.extend((0..part.dimension).map(|j| (chosen >> j & 1) as u8));
                }
                Some(())
            }),
        })
}

/// Words of this user and all later ones, the last first, that add up to `rest`.
fn choose_words(
    code: &Code,
    user: usize,
    rest: &[i64],
    complemented: &[bool],
) -> Option<Vec<Word>> {
    let Some(words) = code.users.get(user) else {
        return Some(Vec::new());
    };
    let mask = |value: usize| {
        rest.iter().rev().fold(0, |mask: Word, &entry| {
            mask << 1 | Word::from(entry == value as i64)
        })
    };
    // Where nothing is left the word must be 0, and where every remaining user is needed it must be 1.
    let (zeros, ones) = (mask(0), mask(code.users.len() - user));
    let flip = if complemented[user] {
        Word::MAX >> (Word::BITS as usize - code.dimension)
    } else {
        0
    };
    words
        .iter()
        .map(|word| word ^ flip)
        .filter(|word| word & zeros == 0 && word & ones == ones)
        .find_map(|word| {
            let rest: Vec<i64> = rest
                .iter()
                .enumerate()
                .map(|(j, entry)| entry - (word >> j & 1) as i64)
                .collect();
            let mut chosen = choose_words(code, user + 1, &rest, complemented)?;
            chosen.push(word);
            Some(chosen)
        })
}
