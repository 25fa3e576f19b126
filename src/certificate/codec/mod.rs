//! The encoder and the decoder of a certificate's code.
//!
//! A *message* of a user is a number below that user's size. The codes are far too large to list,
//! so `ranking` finds the word of a message, and the message of a word, by counting. `user_codes`
//! describes each user's code in its terms, and `separation` splits a sum into the users' words.
//! `pulse` lets a caller end either.
//!
//! None of this is part of a check. The word that a message gets is a released format.

mod pulse;
mod ranking;
mod separation;
mod user_codes;

use std::sync::Arc;

use num_bigint::BigUint;

use self::pulse::Pulse;
use self::ranking::RankedSet;
use self::separation::Summands;
use super::claim::{Base, Certificate};
use super::construction::{Blocks, SeedPair};
use super::cost;
use super::watch::Watch;
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// Tables that ranking holds for a block, in units of its n-th power's: that power, the lesser
/// powers, and what is kept of it.
const TABLES_HELD: f64 = 4.0;

/// The words of a checked certificate's code, numbered for each user.
pub struct Codebook {
    certificate: Certificate,
    /// `None` in version 1.
    seeds: Option<SeedPair>,
    users: Vec<Arc<RankedSet>>,
}

impl Codebook {
    /// Checks the certificate, which must rest on codewords, and numbers its words.
    pub fn new(certificate: &Certificate, watch: &Watch) -> Result<Self> {
        if certificate.is_conditional() {
            return Err(Error::input(
                "the certificate rests on weight distributions, so it has no codewords",
            ));
        }
        let dimension = certificate.dimension;
        at_most("the length of a word", dimension, limits::CODEC_DIMENSION)?;
        let blocks = certificate
            .check_within(watch)
            .map_err(|error| error.with_verdict("the certificate does not hold"))?;

        let user_count = certificate.sizes.len();
        // Every user's word, the sum, and one of them as text.
        let coordinate_bytes = user_count + 2 * size_of::<i64>();
        let word_bytes = dimension as f64 * coordinate_bytes as f64;
        watch.require_memory(ranking_bytes(certificate, blocks, watch)? + word_bytes)?;

        watch.begin("numbering the words")?;
        let pulse = Pulse::new(watch);
        let seeds = certificate.gluing.seeds(certificate.seed());
        let mut users = Vec::new();
        for user in 0..user_count {
            users.push(match &seeds {
                Some(seeds) => user_codes::per_word(&certificate.gluing, seeds, user, &pulse)?,
                None => user_codes::linear(certificate, user, 1, &pulse)?,
            });
            watch.advance(1.0 / user_count as f64)?;
        }
        Ok(Self {
            certificate: certificate.clone(),
            seeds,
            users,
        })
    }

    /// The codeword for a message, a coordinate an entry. Users are counted from 0.
    pub fn encode(&self, user: usize, message: BigUint, watch: &Watch) -> Result<Vec<u8>> {
        let Some(code) = self.users.get(user) else {
            return Err(Error::input(format!(
                "there is no such user: the code has {} users",
                self.users.len()
            )));
        };
        if message >= self.certificate.sizes[user] {
            return Err(Error::input(format!(
                "the message is out of range: it must be below the size of user {}",
                user + 1
            )));
        }
        watch.ask_to_go_on()?;
        code.word(message, &Pulse::new(watch))
    }

    /// Every user's message, from the sum of their codewords.
    pub fn decode(&self, sum: &[i64], watch: &Watch) -> Result<Vec<BigUint>> {
        if sum.len() as u64 != self.certificate.dimension {
            return Err(Error::input(format!(
                "the sum has {} entries, and the code's dimension is {}",
                sum.len(),
                self.certificate.dimension
            )));
        }
        watch.ask_to_go_on()?;
        let messages = self.messages_of_sum(sum, &Pulse::new(watch))?;
        messages.ok_or_else(|| Error::negative("no choice of codewords has this sum"))
    }

    fn messages_of_sum(&self, sum: &[i64], pulse: &Pulse) -> Result<Option<Vec<BigUint>>> {
        let possible_entries = 0..=self.users.len() as i64;
        if !sum.iter().all(|entry| possible_entries.contains(entry)) {
            return Ok(None);
        }
        let Some(seeds) = &self.seeds else {
            return match separation::by_linear_score(&self.certificate, sum, pulse)? {
                Some(words) => self.messages_of_words(&words, pulse),
                None => Ok(None),
            };
        };
        // In version 2 a sum has no score of its own, so both halves are tried.
        for code in [&seeds.low.code, &seeds.high.code] {
            if let Some(words) = separation::block_by_block(code, sum, pulse)?
                && let Some(messages) = self.messages_of_words(&words, pulse)?
            {
                return Ok(Some(messages));
            }
        }
        Ok(None)
    }

    /// The messages of these words, if each user keeps its word.
    fn messages_of_words(&self, words: &Summands, pulse: &Pulse) -> Result<Option<Vec<BigUint>>> {
        let mut messages = Vec::new();
        for (code, word) in self.users.iter().zip(words) {
            match code.number(word, pulse)? {
                Some(message) => messages.push(message),
                None => return Ok(None),
            }
        }
        Ok(Some(messages))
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
