//! The encoder and the decoder of a certificate's code.

use std::sync::Arc;

use num_bigint::BigUint;

use super::construction::{ScoredCode, Seeds};
use super::ranking::{Part, WordSet};
use super::{Base, Blocks, Certificate, Step, Watch, cost};
use crate::code::{Code, Word, score_of};
use crate::error::{Error, Result};
use crate::limits::at_most;

/// The longest word that may be written out.
const MOST_COORDINATES: u64 = 1 << 26;

/// Tables that ranking holds for a block, in units of its n-th power's: that power, the lesser
/// powers, and what is kept of it.
const TABLES_HELD: f64 = 4.0;

/// Each user's word, a coordinate an entry.
type Words = Vec<Vec<u8>>;

pub struct Codec<'a> {
    certificate: &'a Certificate,
    /// `None` in version 1.
    seeds: Option<Seeds>,
    users: Vec<Arc<WordSet>>,
}

impl<'a> Codec<'a> {
    /// Checks the certificate, which must rest on codewords.
    pub fn new(certificate: &'a Certificate, watch: &Watch) -> Result<Self> {
        if certificate.is_conditional() {
            return Err(Error::input(
                "the certificate rests on weight distributions, so it has no codewords",
            ));
        }
        at_most(
            "the length of a word",
            certificate.dimension,
            MOST_COORDINATES,
        )?;
        let blocks = certificate
            .check_within(watch)
            .map_err(|error| error.with_verdict("the certificate does not hold"))?;
        let users = certificate.sizes.len();
        // Every user's word, the sum, and one of them as text.
        let words = certificate.dimension as f64 * (users + 2 * size_of::<i64>()) as f64;
        watch.require_memory(ranking_bytes(certificate, blocks, watch)? + words)?;

        watch.report(Step::Stage("numbering the words"));
        let seeds = certificate.gluing.seeds(certificate.seed());
        let mut sets = Vec::new();
        for user in 0..users {
            sets.push(match &seeds {
                Some(seeds) => listed_words(certificate, seeds, user),
                None => linear_words(certificate, user, 1),
            });
            watch.advance(1.0 / users as f64);
        }
        Ok(Self {
            certificate,
            seeds,
            users: sets,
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
        let messages = self.messages_of(sum);
        messages.ok_or_else(|| Error::negative("no choice of codewords has this sum"))
    }

    fn messages_of(&self, sum: &[i64]) -> Option<Vec<BigUint>> {
        let users = self.users.len();
        if sum.iter().any(|entry| !(0..=users as i64).contains(entry)) {
            return None;
        }
        let as_given = vec![false; users];
        let Some(seeds) = &self.seeds else {
            let mut words = vec![Vec::new(); users];
            separate(self.certificate, sum, &as_given, &mut words)?;
            return self.number(&words);
        };
        // A sum has no score of its own here, so both halves are tried.
        [&seeds.low.code, &seeds.high.code]
            .into_iter()
            .find_map(|code| {
                let mut words = vec![Vec::new(); users];
                for block in sum.chunks(code.dimension) {
                    separate_block(code, block, &as_given, &mut words)?;
                }
                self.number(&words)
            })
    }

    /// The messages of these words, if all of them are kept.
    fn number(&self, words: &Words) -> Option<Vec<BigUint>> {
        let users = self.users.iter().zip(words);
        users.map(|(set, word)| set.index(word)).collect()
    }
}

/// An estimate of the bytes that the sets of words hold, for a certificate and all its parents.
fn ranking_bytes(certificate: &Certificate, blocks: Blocks, watch: &Watch) -> Result<f64> {
    let n = certificate.gluing.n;
    let own = cost::admit_tables(n, &blocks)? + cost::table_bytes(n, &blocks.high);
    drop(blocks);
    let inherited = match &certificate.base {
        Base::Seed(_) => 0.0,
        Base::Parent(parent) => {
            let blocks = parent.gluing.blocks_within(&parent.base, watch)?;
            ranking_bytes(parent, blocks, watch)?
        }
    };
    Ok(TABLES_HELD * own + inherited)
}

/// A user's words in version 2.
fn listed_words(certificate: &Certificate, seeds: &Seeds, user: usize) -> Arc<WordSet> {
    let gluing = &certificate.gluing;
    let part = |seed: &ScoredCode, window: [i64; 2]| {
        let (words, scores) = (&seed.code.users[user], &seed.scores[user]);
        Part {
            from: WordSet::listed(seed.code.dimension, words, scores).power(gluing.n),
            complement_total: None,
            window: window.map(i128::from),
        }
    };
    WordSet::kept(match gluing.windows[user] {
        Some(window) => vec![part(&seeds.low, window)],
        None => vec![
            part(&seeds.low, [i64::MIN, gluing.low_max]),
            part(&seeds.high, [gluing.high_min, i64::MAX]),
        ],
    })
}

/// A user's words in version 1, scored by `sign` times the certificate's score.
fn linear_words(certificate: &Certificate, user: usize, sign: i64) -> Arc<WordSet> {
    let gluing = &certificate.gluing;
    let block = match &certificate.base {
        Base::Parent(parent) => linear_words(parent, user, sign * gluing.score[0]),
        Base::Seed(seed) => {
            let mut rest = gluing.score.as_slice();
            let mut sets = Vec::new();
            for part in seed.parts().unwrap_or_default() {
                let (own, later) = rest.split_at(part.dimension);
                rest = later;
                let words = &part.users[user];
                let scores = Vec::from_iter(words.iter().map(|&word| sign * score_of(word, own)));
                sets.push(WordSet::listed(part.dimension, words, &scores));
            }
            WordSet::concatenation(&sets)
        }
    };
    let power = block.power(gluing.n);
    let part = |complement_total, window: [i64; 2]| {
        let [lo, hi] = window.map(i128::from);
        Part {
            from: power.clone(),
            complement_total,
            window: if sign > 0 { [lo, hi] } else { [-hi, -lo] },
        }
    };
    let total = sign * certificate.score_of_ones();
    WordSet::kept(match gluing.windows[user] {
        Some(window) => vec![part(None, window)],
        None => vec![
            part(None, [i64::MIN, gluing.low_max]),
            part(Some(total), [gluing.high_min, i64::MAX]),
        ],
    })
}

/// The linear score of any vector whose length is a multiple of the seed's dimension.
fn linear_score(certificate: &Certificate, vector: &[i64]) -> i64 {
    let score = &certificate.gluing.score;
    match &certificate.base {
        Base::Seed(_) => {
            let terms = vector.iter().zip(score.iter().cycle());
            terms.map(|(entry, weight)| entry * weight).sum()
        }
        Base::Parent(parent) => score[0] * linear_score(parent, vector),
    }
}

/// Appends to each user's word its share of a sum, in which some users' codes are complemented.
///
/// This is for version 1. The score of the sum tells which half the glued user drew from, and then
/// each block stands alone.
fn separate(
    certificate: &Certificate,
    sum: &[i64],
    complemented: &[bool],
    words: &mut Words,
) -> Option<()> {
    let gluing = &certificate.gluing;
    let total = i128::from(certificate.score_of_ones());
    // A sum in which the glued user's word has the lower scores cannot exceed this; any other does.
    let mut ceiling = 0;
    for (window, &complemented) in gluing.windows.iter().zip(complemented) {
        let gap = [gluing.high_min, gluing.low_max];
        let [lo, hi] = window.unwrap_or(gap).map(i128::from);
        ceiling += if complemented { total - lo } else { hi };
    }
    let mut complemented = complemented.to_vec();
    complemented[gluing.glued] = i128::from(linear_score(certificate, sum)) > ceiling;
    for mut block in sum.chunks(sum.len() / gluing.n) {
        match &certificate.base {
            Base::Parent(parent) => separate(parent, block, &complemented, words)?,
            Base::Seed(seed) => {
                for part in seed.parts()? {
                    let own = block.split_off(..part.dimension)?;
                    separate_block(part, own, &complemented, words)?;
                }
            }
        }
    }
    Some(())
}

/// As `separate`, for one sum of a code that lists its words.
fn separate_block(
    code: &Code,
    sum: &[i64],
    complemented: &[bool],
    words: &mut Words,
) -> Option<()> {
    let chosen = choose_words(code, 0, sum, complemented)?;
    for (word, chosen) in words.iter_mut().zip(chosen.into_iter().rev()) {
        word.extend((0..code.dimension).map(|j| (chosen >> j & 1) as u8));
    }
    Some(())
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
    // Where nothing is left the word must be 0, and where every remaining user is needed it must be 1.
    let remaining = (code.users.len() - user) as i64;
    let (mut zeros, mut ones): (Word, Word) = (0, 0);
    for (j, &entry) in rest.iter().enumerate() {
        zeros |= Word::from(entry == 0) << j;
        ones |= Word::from(entry == remaining) << j;
    }
    let all_ones = Word::MAX >> (Word::BITS as usize - code.dimension);
    let flip = if complemented[user] { all_ones } else { 0 };
    for word in words.iter().map(|word| word ^ flip) {
        if word & zeros != 0 || word & ones != ones {
            continue;
        }
        let mut rest = rest.to_vec();
        for (j, entry) in rest.iter_mut().enumerate() {
            *entry -= (word >> j & 1) as i64;
        }
        if let Some(mut chosen) = choose_words(code, user + 1, &rest, complemented) {
            chosen.push(word);
            return Some(chosen);
        }
    }
    None
}
