//! Making a seed from a program's own numbers, and taking it apart again.

use std::collections::HashSet;

use num_bigint::BigUint;

use crate::certificate::rate;
use crate::code::{Code, Distribution, Seed, Word};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

impl Seed {
    /// A seed with one list of codewords for each user. Bit j of a word is its coordinate j.
    ///
    /// Without a `dimension`, it takes the least that fits the words. The seed need not be
    /// uniquely decodable; [`verify`](crate::verify) decides that.
    pub fn new(codes: Vec<Vec<u128>>, dimension: Option<usize>) -> Result<Self> {
        if codes.is_empty() {
            return Err(Error::input("the seed has no users"));
        }
        at_most("the number of users", codes.len(), limits::USERS)?;

        let longest = codes.iter().flatten().map(|&word| length(word)).max();
        let dimension = dimension.unwrap_or(longest.unwrap_or(0).max(1));
        if dimension == 0 {
            return Err(Error::input("the dimension must be at least 1"));
        }
        let what = "the dimension of a code given by codewords";
        at_most(what, dimension, limits::WORD_BITS)?;

        for (user, words) in (1..).zip(&codes) {
            refuse_bad_words(user, words, dimension)?;
        }
        Ok(Self::from(Code {
            dimension,
            users: codes,
        }))
    }

    /// Each user's codewords. Those of a concatenation are written out.
    ///
    /// It fails for a seed that has only weight distributions, or whose words are too many or too long.
    pub fn codes(&self) -> Result<Vec<Vec<u128>>> {
        match self.parts() {
            Some([code]) => Ok(code.users.clone()),
            _ => Ok(self.expanded()?.users),
        }
    }

    /// The number of words of each user.
    pub fn sizes(&self) -> Vec<BigUint> {
        self.weights()
            .users
            .iter()
            .map(Distribution::size)
            .collect()
    }

    /// The sum rate in bits, as a decimal that is rounded down.
    pub fn rate(&self) -> String {
        let weights = self.weights();
        rate::rounded_down(&weights.volume(), weights.dimension, rate::DECIMALS)
    }

    /// The seed as one line of JSON, which [`parse`](Self::parse) and the command line read.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings")
    }
}

/// The least dimension that holds a word.
fn length(word: Word) -> usize {
    (Word::BITS - word.leading_zeros()) as usize
}

fn refuse_bad_words(user: usize, words: &[Word], dimension: usize) -> Result<()> {
    if words.is_empty() {
        return Err(Error::input(format!("user {user} is empty")));
    }
    let mut seen = HashSet::new();
    for &word in words {
        if length(word) > dimension {
            return Err(Error::input(format!(
                "the word {word} of user {user} is out of range: \
                 in dimension {dimension} words are below 2^{dimension}"
            )));
        }
        if !seen.insert(word) {
            return Err(Error::input(format!(
                "the word {word} is repeated in user {user}"
            )));
        }
    }
    Ok(())
}
