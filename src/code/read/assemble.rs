//! From words as written to a valid code: settles the notation and the dimension.

use std::collections::HashSet;

use super::{Hints, Notation, Reading, error_at, quote};
use crate::code::words::{Code, Word};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// A codeword as written.
#[derive(Clone, Debug)]
pub struct Token {
    pub digits: String,
    /// The radix, where the way of writing leaves no doubt.
    pub radix: Option<u32>,
    pub line: usize,
}

pub struct DraftUser {
    /// The number that its name gives it.
    pub number: Option<usize>,
    pub line: usize,
    pub words: Vec<Token>,
}

pub struct Draft {
    /// The dimension that the text states, and on which line.
    pub dimension: Option<(usize, usize)>,
    pub users: Vec<DraftUser>,
}

impl Token {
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
            return Err(error_at(
                line,
                format!(
                    "{} is not a codeword: write a whole number, 0 or more, or a bit string",
                    quote(text)
                ),
            ));
        }
        Ok(Self {
            digits: digits.into(),
            radix,
            line,
        })
    }

    fn is_binary(&self) -> bool {
        self.digits.bytes().all(|digit| digit <= b'1')
    }
}

impl Draft {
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
        for (number, user) in (1..).zip(&self.users) {
            if user.words.is_empty() {
                return Err(error_at(user.line, format!("user {number} is empty")));
            }
            let mut seen = HashSet::new();
            let mut words = Vec::new();
            for token in &user.words {
                let (word, bits) = value(token, notation, stated, hints)?;
                if !seen.insert(word) {
                    return Err(error_at(
                        token.line,
                        format!(
                            "the word {} is repeated in user {number}",
                            quote(&token.digits)
                        ),
                    ));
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
            (Some(dimension), _) => (dimension, "--dimension".into()),
            (None, Some((dimension, line))) => (dimension, format!("line {line}")),
            (None, None) => return Ok(None),
        };
        if dimension == 0 {
            return Err(Error::input("the dimension must be at least 1").at(place));
        }
        at_most(
            "the dimension of a code given by codewords",
            dimension,
            limits::WORD_BITS,
        )
        .map_err(|e| e.at(place))?;
        Ok(Some(dimension))
    }

    /// Tells decimals from bit strings, or says that they cannot be told apart.
    fn notation(&self, dimension: Option<usize>) -> Result<Notation> {
        let tokens: Vec<&Token> = self
            .users
            .iter()
            .flat_map(|user| &user.words)
            .filter(|token| token.radix.is_none())
            .collect();
        let Some(longest) = tokens.iter().rev().max_by_key(|token| token.digits.len()) else {
            return Ok(Notation::Decimal);
        };
        let length = longest.digits.len();
        let uniform = tokens.iter().all(|token| token.digits.len() == length);
        let padded = tokens
            .iter()
            .any(|token| token.digits.len() > 1 && token.digits.starts_with('0'));
        if let Some(odd) = tokens.iter().find(|token| !token.is_binary()) {
            // Padded words that are nearly all binary are bit strings with a slip, not decimals.
            let binary = tokens.iter().filter(|token| token.is_binary()).count();
            if padded && length > 2 && 2 * binary > tokens.len() {
                return Err(error_at(
                    odd.line,
                    format!(
                        "{} is not a bit string like the others; if all are decimals, pass `--words decimal`",
                        quote(&odd.digits)
                    ),
                ));
            }
            return Ok(Notation::Decimal);
        }
        match dimension {
            _ if length == 1 => Ok(Notation::Decimal),
            Some(dimension) if uniform && length == dimension => Ok(Notation::Bits),
            Some(_) if !padded => Ok(Notation::Decimal),
            None if uniform && padded => Ok(Notation::Bits),
            _ => {
                let wanted = dimension.unwrap_or(length);
                let misfit = tokens
                    .iter()
                    .find(|token| padded && token.digits.len() != wanted);
                let detail = misfit.map_or(String::new(), |_| {
                    format!(", and it does not have {wanted} digits")
                });
                let token = misfit.unwrap_or(longest);
                Err(error_at(
                    token.line,
                    format!(
                        "cannot tell whether {} is a decimal or a bit string{detail}; pass `--words decimal` or `--words bits`",
                        quote(&token.digits)
                    ),
                ))
            }
        }
    }
}

/// A word, and the dimension that its spelling calls for where none is stated.
fn value(
    token: &Token,
    notation: Notation,
    dimension: Option<usize>,
    hints: &Hints,
) -> Result<(Word, usize)> {
    let radix = token
        .radix
        .unwrap_or(if notation == Notation::Bits { 2 } else { 10 });
    let shown = || quote(&token.digits);
    if radix == 2 && !token.is_binary() {
        return Err(error_at(
            token.line,
            format!("{} is not a bit string", shown()),
        ));
    }
    let parsed = Word::from_str_radix(&token.digits, radix).ok().map(|word| {
        let spelled = radix == 2 && dimension.is_none();
        (
            word,
            if spelled {
                token.digits.len()
            } else {
                (Word::BITS - word.leading_zeros()) as usize
            },
        )
    });
    parsed
        .filter(|&(_, bits)| bits <= dimension.unwrap_or(limits::WORD_BITS))
        .ok_or_else(|| {
            let hint = if radix == 10
                && hints.notation.is_none()
                && token.radix.is_none()
                && token.is_binary()
            {
                "; for bit strings pass `--words bits`"
            } else {
                ""
            };
            error_at(
                token.line,
                match dimension {
                    Some(d) => format!(
                        "the word {} is out of range: in dimension {d} words are below 2^{d}{hint}",
                        shown()
                    ),
                    None => format!(
                        "the word {} is out of range: codewords have a limit of {} bits{hint}",
                        shown(),
                        limits::WORD_BITS
                    ),
                },
            )
        })
}
