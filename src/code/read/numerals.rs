//! Turns words as they were written into a valid code.
//!
//! `10` may be ten or two, and the dimension may be left unsaid. Both are settled here for all
//! words together, from the hints, from what the text states, and from how the words look.

use std::collections::HashSet;

use super::errors::{error_at, on_line, quote};
use super::hints::{Hints, Notation};
use crate::advice;
use crate::code::seed::Seed;
use crate::code::words::{Code, Word, bit_length};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// Decimals are often padded to so many digits, as in `03`. Longer padding suggests another radix.
const USUAL_PADDING: usize = 2;

/// A seed that has been read.
pub struct ParsedSeed {
    pub seed: Seed,
    /// Nobody stated the dimension, so it was taken from the words.
    pub is_dimension_inferred: bool,
}

/// A codeword as written.
#[derive(Clone, Debug)]
pub struct Numeral {
    pub digits: String,
    /// The radix, where the way of writing leaves no doubt.
    pub radix: Option<u32>,
    pub line: usize,
}

/// A user whose words are still numerals.
pub struct DraftUser {
    /// The number that its name gives it.
    pub number: Option<usize>,
    pub line: usize,
    pub words: Vec<Numeral>,
}

/// A number that the text states, and on which line.
#[derive(Clone, Copy)]
pub struct Stated {
    pub value: usize,
    pub line: usize,
}

/// A code whose words are still numerals.
pub struct Draft<'a> {
    pub dimension: Option<Stated>,
    pub users: &'a [DraftUser],
}

impl Numeral {
    /// Reads `11`, `0011`, `0b11`, `0xB` or a spreadsheet's `11.0`.
    pub fn parse(text: &str, line: usize) -> Result<Self> {
        let (digits, radix) = match text.get(..2) {
            Some("0b" | "0B") => (&text[2..], Some(2)),
            Some("0x" | "0X") => (&text[2..], Some(16)),
            _ => (without_zero_fraction(text), None),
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

    /// Whether it has a leading zero.
    pub fn is_padded(&self) -> bool {
        self.digits.len() > 1 && self.digits.starts_with('0')
    }

    pub fn is_binary(&self) -> bool {
        self.digits.bytes().all(|digit| digit <= b'1')
    }

    fn is_ternary(&self) -> bool {
        self.digits.bytes().all(|digit| digit <= b'2')
    }
}

fn without_zero_fraction(text: &str) -> &str {
    match text.split_once('.') {
        Some((whole, "0" | "00")) => whole,
        _ => text,
    }
}

/// The value of a numeral.
struct NumeralValue {
    word: Word,
    /// The dimension that its spelling calls for, where none is stated.
    bits: usize,
}

impl Draft<'_> {
    /// Gives every numeral its value, and refuses an empty user and a repeated word.
    pub fn assemble(&self, hints: &Hints) -> Result<ParsedSeed> {
        if let Some(extra) = self.users.get(limits::USERS) {
            at_most("the number of users", self.users.len(), limits::USERS)
                .map_err(|error| on_line(extra.line, error))?;
        }
        let stated = self.stated_dimension(hints)?;
        let notation = match hints.notation {
            Some(notation) => notation,
            None => self.notation(stated)?,
        };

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
                let NumeralValue { word, bits } = value(numeral, notation, stated, hints)?;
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
        Ok(ParsedSeed {
            seed: code.into(),
            is_dimension_inferred: stated.is_none(),
        })
    }

    /// The dimension that the hints give, or else the text.
    fn stated_dimension(&self, hints: &Hints) -> Result<Option<usize>> {
        if let Some(dimension) = hints.dimension {
            admit_dimension(dimension).map_err(|error| error.at("the given dimension"))?;
            return Ok(Some(dimension));
        }
        if let Some(stated) = self.dimension {
            admit_dimension(stated.value).map_err(|error| on_line(stated.line, error))?;
            return Ok(Some(stated.value));
        }
        Ok(None)
    }

    /// Tells decimals from bit strings, or says that they cannot be told apart.
    fn notation(&self, dimension: Option<usize>) -> Result<Notation> {
        let all_words = self.users.iter().flat_map(|user| &user.words);
        let words: Vec<_> = all_words.filter(|word| word.radix.is_none()).collect();
        let Some(appearance) = Appearance::of(&words) else {
            return Ok(Notation::Decimal);
        };
        match words.iter().find(|word| !word.is_binary()) {
            Some(not_binary) => {
                appearance.require_decimals(not_binary)?;
                Ok(Notation::Decimal)
            }
            None => appearance.notation_of_zeros_and_ones(dimension),
        }
    }
}

fn admit_dimension(dimension: usize) -> Result<()> {
    if dimension == 0 {
        return Err(Error::input("the dimension must be at least 1"));
    }
    let what = "the dimension of a code given by codewords";
    at_most(what, dimension, limits::WORD_BITS)
}

/// What can be seen of the words whose radix is in doubt.
struct Appearance<'a> {
    words: &'a [&'a Numeral],
    /// The first of the longest words.
    longest: &'a Numeral,
    /// The first word with a leading zero.
    padded: Option<&'a Numeral>,
    are_equally_long: bool,
}

impl<'a> Appearance<'a> {
    /// `None` if there are no such words.
    fn of(words: &'a [&'a Numeral]) -> Option<Self> {
        let length = words.iter().map(|word| word.digits.len()).max()?;
        let is_longest = |word: &&&Numeral| word.digits.len() == length;
        Some(Self {
            words,
            longest: words.iter().find(is_longest)?,
            padded: words.iter().copied().find(|word| word.is_padded()),
            are_equally_long: words.iter().all(|word| word.digits.len() == length),
        })
    }

    /// One word is no bit string, so all must be decimals. Leading zeros may cast doubt on that.
    fn require_decimals(&self, not_binary: &Numeral) -> Result<()> {
        let Some(padded) = self.padded else {
            return Ok(());
        };
        let binary_words = self.words.iter().filter(|word| word.is_binary()).count();
        let are_mostly_binary = 2 * binary_words > self.words.len();
        let are_ternary = self.words.iter().all(|word| word.is_ternary());
        if self.longest.digits.len() > USUAL_PADDING && (are_mostly_binary || are_ternary) {
            let error = not_binary.error("is not a bit string like the others");
            return Err(error.advising(advice::STATE_DECIMAL));
        }
        if padded.digits.len() > USUAL_PADDING && !self.are_equally_long {
            let error = padded.error("might be octal, or the end of a number like 1,024");
            return Err(error.advising(advice::STATE_DECIMAL));
        }
        Ok(())
    }

    /// The notation of words that have only the digits 0 and 1.
    fn notation_of_zeros_and_ones(&self, dimension: Option<usize>) -> Result<Notation> {
        let length = self.longest.digits.len();
        let is_padded = self.padded.is_some();
        match dimension {
            // Single digits mean the same in both.
            _ if length == 1 => Ok(Notation::Decimal),
            Some(dimension) if self.are_equally_long && length == dimension => Ok(Notation::Bits),
            Some(_) if !is_padded => Ok(Notation::Decimal),
            None if self.are_equally_long && is_padded => Ok(Notation::Bits),
            _ => {
                let error = self.ambiguity(dimension.unwrap_or(length));
                Err(error.advising(advice::STATE_NOTATION))
            }
        }
    }

    /// The error for words that would be bit strings if all had so many digits.
    fn ambiguity(&self, digits: usize) -> Error {
        const AMBIGUOUS: &str = "might be a decimal or a bit string";
        let misfit = self.words.iter().find(|word| word.digits.len() != digits);
        match misfit {
            Some(word) if self.padded.is_some() => word.error(&format!(
                "{AMBIGUOUS}, and it does not have {digits} digits"
            )),
            _ => self.longest.error(AMBIGUOUS),
        }
    }
}

/// Reads a numeral in its own radix, or else in the notation, and holds it to the dimension.
fn value(
    numeral: &Numeral,
    notation: Notation,
    dimension: Option<usize>,
    hints: &Hints,
) -> Result<NumeralValue> {
    let radix = numeral.radix.unwrap_or(match notation {
        Notation::Bits => 2,
        Notation::Decimal => 10,
    });
    if radix == 2 && !numeral.is_binary() {
        return Err(numeral.error("is not a bit string"));
    }
    if let Ok(word) = Word::from_str_radix(&numeral.digits, radix) {
        // Leading zeros show the dimension, but only if it is not stated.
        let bits = if radix == 2 && dimension.is_none() {
            numeral.digits.len()
        } else {
            bit_length(word)
        };
        if bits <= dimension.unwrap_or(limits::WORD_BITS) {
            return Ok(NumeralValue { word, bits });
        }
    }

    let range = match dimension {
        Some(d) => format!("in dimension {d} words are below 2^{d}"),
        None => format!("codewords have a limit of {} bits", limits::WORD_BITS),
    };
    let message = format!(
        "the word {} is out of range: {range}",
        quote(&numeral.digits)
    );
    let radix_was_guessed = hints.notation.is_none() && numeral.radix.is_none();
    let may_be_bits = radix == 10 && radix_was_guessed && numeral.is_binary();
    Err(error_at(numeral.line, message).advising(may_be_bits.then_some(advice::STATE_BITS)))
}
