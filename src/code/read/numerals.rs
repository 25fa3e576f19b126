//! From words as written to a valid code: settles the notation and the dimension.

use std::collections::HashSet;

use super::{Hints, Notation, Reading, error_at, quote};
use crate::advice;
use crate::code::words::{Code, Word};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// A codeword as written.
#[derive(Clone, Debug)]
pub struct Numeral {
    pub digits: String,
    /// The radix, where the way of writing leaves no doubt.
    pub radix: Option<u32>,
    pub line: usize,
}

pub struct DraftUser {
    /// The number that its name gives it.
    pub number: Option<usize>,
    pub line: usize,
    pub words: Vec<Numeral>,
}

pub struct Draft<'a> {
    /// The dimension that the text states, and on which line.
    pub dimension: Option<(usize, usize)>,
    pub users: &'a [DraftUser],
}

impl Numeral {
    /// Reads `11`, `0011`, `0b11`, `0xB` or a spreadsheet's `11.0`.
    pub fn parse(text: &str, line: usize) -> Result<Self> {
        let (digits, radix) = match text.get(..2) {
            Some("0b" | "0B") => (&text[2..], Some(2)),
            Some("0x" | "0X") => (&text[2..], Some(16)),
            _ => (
                text.strip_suffix(".0")
                    .or(text.strip_suffix(".00"))
                    .unwrap_or(text),
                None,
            ),
        };
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix.unwrap_or(10))) {
            let advice = "write a whole number, 0 or more, or a bit string";
            return Err(error_at(
                line,
                format!("{} is not a codeword: {advice}", quote(text)),
            ));
        }
        Ok(Self {
            digits: digits.into(),
            radix,
            line,
        })
    }

    /// An error that names this word, and goes on with `complaint`.
    pub fn error(&self, complaint: &str) -> Error {
        error_at(self.line, format!("{} {complaint}", quote(&self.digits)))
    }

    pub fn is_padded(&self) -> bool {
        self.digits.len() > 1 && self.digits.starts_with('0')
    }

    pub fn is_binary(&self) -> bool {
        self.digits.bytes().all(|digit| digit <= b'1')
    }
}

impl Draft<'_> {
    pub fn assemble(&self, hints: &Hints) -> Result<Reading> {
        if let Some(extra) = self.users.get(limits::USERS) {
            at_most("the number of users", self.users.len(), limits::USERS)
                .map_err(|e| e.at(format_args!("line {}", extra.line)))?;
        }
        let stated = self.stated_dimension(hints)?;
        let notation = hints.notation.map_or_else(|| self.notation(stated), Ok)?;
        let mut code = Code {
            dimension: stated.unwrap_or(1),
            users: Vec::new(),
        };
        for (number, user) in (1..).zip(self.users) {
            if user.words.is_empty() {
                return Err(error_at(user.line, format!("user {number} is empty")));
            }
            let mut seen = HashSet::new();
            let mut words = Vec::new();
            for numeral in &user.words {
                let (word, bits) = value(numeral, notation, stated, hints)?;
                if !seen.insert(word) {
                    let word = quote(&numeral.digits);
                    let message = format!("the word {word} is repeated in user {number}");
                    return Err(error_at(numeral.line, message));
                }
                code.dimension = code.dimension.max(bits);
                words.push(word);
            }
            code.users.push(words);
        }
        Ok(Reading {
            seed: code.into(),
            inferred_dimension: stated.is_none(),
        })
    }

    fn stated_dimension(&self, hints: &Hints) -> Result<Option<usize>> {
        let (dimension, place) = match (hints.dimension, self.dimension) {
            (Some(dimension), _) => (dimension, "the given dimension".into()),
            (None, Some((dimension, line))) => (dimension, format!("line {line}")),
            (None, None) => return Ok(None),
        };
        if dimension == 0 {
            return Err(Error::input("the dimension must be at least 1").at(place));
        }
        let what = "the dimension of a code given by codewords";
        at_most(what, dimension, limits::WORD_BITS).map_err(|e| e.at(place))?;
        Ok(Some(dimension))
    }

    /// Tells decimals from bit strings, or says that they cannot be told apart.
    fn notation(&self, dimension: Option<usize>) -> Result<Notation> {
        let words = self.users.iter().flat_map(|user| &user.words);
        let words = Vec::from_iter(words.filter(|word| word.radix.is_none()));
        let Some(longest) = words.iter().rev().max_by_key(|word| word.digits.len()) else {
            return Ok(Notation::Decimal);
        };
        let length = longest.digits.len();
        let uniform = words.iter().all(|word| word.digits.len() == length);
        let padded = words.iter().find(|word| word.is_padded());
        if let Some(odd) = words.iter().find(|word| !word.is_binary()) {
            let binary = words.iter().filter(|word| word.is_binary()).count();
            let ternary = words
                .iter()
                .all(|word| word.digits.bytes().all(|digit| digit <= b'2'));
            return match padded {
                // Padded words that are nearly all binary are bit strings with a slip.
                Some(_) if length > 2 && (2 * binary > words.len() || ternary) => Err(odd
                    .error("is not a bit string like the others")
                    .advising(advice::STATE_DECIMAL)),
                Some(word) if word.digits.len() > 2 && !uniform => Err(word
                    .error("might be octal, or the end of a number like 1,024")
                    .advising(advice::STATE_DECIMAL)),
                _ => Ok(Notation::Decimal),
            };
        }
        match dimension {
            _ if length == 1 => Ok(Notation::Decimal),
            Some(dimension) if uniform && length == dimension => Ok(Notation::Bits),
            Some(_) if padded.is_none() => Ok(Notation::Decimal),
            None if uniform && padded.is_some() => Ok(Notation::Bits),
            _ => {
                let wanted = dimension.unwrap_or(length);
                let misfit = padded.and(words.iter().find(|word| word.digits.len() != wanted));
                let detail = misfit.map_or(String::new(), |_| {
                    format!(", and it does not have {wanted} digits")
                });
                Err(misfit
                    .unwrap_or(longest)
                    .error(&format!("might be a decimal or a bit string{detail}"))
                    .advising(advice::STATE_NOTATION))
            }
        }
    }
}

/// A word, and the dimension that its spelling calls for where none is stated.
fn value(
    numeral: &Numeral,
    notation: Notation,
    dimension: Option<usize>,
    hints: &Hints,
) -> Result<(Word, usize)> {
    let usual = if notation == Notation::Bits { 2 } else { 10 };
    let radix = numeral.radix.unwrap_or(usual);
    if radix == 2 && !numeral.is_binary() {
        return Err(numeral.error("is not a bit string"));
    }
    if let Ok(word) = Word::from_str_radix(&numeral.digits, radix) {
        let bits = match (radix, dimension) {
            (2, None) => numeral.digits.len(),
            _ => (Word::BITS - word.leading_zeros()) as usize,
        };
        if bits <= dimension.unwrap_or(limits::WORD_BITS) {
            return Ok((word, bits));
        }
    }
    let range = match dimension {
        Some(d) => format!("in dimension {d} words are below 2^{d}"),
        None => format!("codewords have a limit of {} bits", limits::WORD_BITS),
    };
    let may_be_bits =
        radix == 10 && hints.notation.is_none() && numeral.radix.is_none() && numeral.is_binary();
    let message = format!(
        "the word {} is out of range: {range}",
        quote(&numeral.digits)
    );
    Err(error_at(numeral.line, message).advising(may_be_bits.then_some(advice::STATE_BITS)))
}
