//! Reading a seed's codes from Python's collections.
//!
//! A word is written as in a seed's file: a number, whose bit of value 1 is coordinate 0; a bit
//! string, whose last digit is; or a vector of bits, whose first entry is.

use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::{InputError, LimitError, exception, wrong_type};
use crate::integers::{collection, is_set, natural, sequence, try_index};

/// The longest word, in coordinates.
const WORD_BITS: usize = u128::BITS as usize;

/// A seed from one collection of words for each user.
///
/// Without a `dimension`, it is the length of the vectors and bit strings, or else the least that fits.
pub fn seed(codes: &Bound<'_, PyAny>, dimension: Option<usize>) -> PyResult<cosidon::Seed> {
    if codes.is_instance_of::<PyString>() {
        let expected = "a list of codes (Seed.parse reads text)";
        return Err(wrong_type("a seed", expected, codes));
    }
    let mut reader = WordReader { dimension, user: 0 };
    let codes = sequence(codes, "the codes of a seed", |code| reader.code(code))?;
    cosidon::Seed::new(codes, reader.dimension).map_err(exception)
}

struct WordReader {
    /// As given, or as the first vector or bit string showed it.
    dimension: Option<usize>,
    /// The user being read, from 1.
    user: usize,
}

impl WordReader {
    fn code(&mut self, code: &Bound<'_, PyAny>) -> PyResult<Vec<u128>> {
        self.user += 1;
        let a_word = format!("a word of user {}", self.user);
        let the_code = format!("the code of user {}", self.user);
        let mut words = collection(code, &the_code, |word| self.word(word, &a_word))?;
        // The order of a set can change from run to run, and a certificate should not.
        if is_set(code) {
            words.sort_unstable();
        }
        Ok(words)
    }

    fn word(&mut self, word: &Bound<'_, PyAny>, what: &str) -> PyResult<u128> {
        if let Some(number) = try_index(word)? {
            return natural(&number, what);
        }
        let bits = if let Ok(text) = word.cast::<PyString>() {
            bits_of_text(&text.to_cow()?, what)?
        } else if word.try_iter().is_ok() {
            sequence(word, what, |entry| bit(entry, what))?
        } else {
            let expected = "an integer, a vector of bits or a bit string";
            return Err(wrong_type(what, expected, word));
        };
        self.admit_length(bits.len(), what)?;

        let mut word = 0;
        for (coordinate, bit) in bits.into_iter().enumerate() {
            word |= u128::from(bit) << coordinate;
        }
        Ok(word)
    }

    fn admit_length(&mut self, length: usize, what: &str) -> PyResult<()> {
        if length > WORD_BITS {
            return Err(LimitError::new_err(format!(
                "{what} has {length} coordinates, past the limit of {WORD_BITS}"
            )));
        }
        let dimension = *self.dimension.get_or_insert(length);
        if length != dimension {
            return Err(InputError::new_err(format!(
                "{what} has {length} coordinates, and the dimension is {dimension}"
            )));
        }
        Ok(())
    }
}

/// The bits of a bit string, coordinate 0 first.
fn bits_of_text(text: &str, what: &str) -> PyResult<Vec<bool>> {
    if text.chars().any(|digit| digit != '0' && digit != '1') {
        return Err(InputError::new_err(format!(
            "{what} is a string, but not one of 0s and 1s"
        )));
    }
    Ok(text.chars().rev().map(|digit| digit == '1').collect())
}

fn bit(entry: &Bound<'_, PyAny>, word: &str) -> PyResult<bool> {
    // The booleans of numpy have no `__index__`.
    if let Ok(bit) = entry.extract::<bool>() {
        return Ok(bit);
    }
    let Some(number) = try_index(entry)? else {
        let what = format!("an entry of {word}");
        return Err(wrong_type(&what, "the integer 0 or 1", entry));
    };
    match number.extract::<u8>() {
        Ok(0) => Ok(false),
        Ok(1) => Ok(true),
        _ => Err(InputError::new_err(format!(
            "{word} is a vector with an entry other than 0 and 1"
        ))),
    }
}
