//! Reading seeds as people have them. The form is judged by content alone.
//!
//! Text goes through `lexer`, then `lines` and `lists`, then `users`. What might hide a user
//! is refused by `prose`, `tables` and `surroundings`. Text and JSON both end in `numerals`.

mod json_seed;
mod labels;
mod lexer;
mod lines;
mod lists;
mod numerals;
mod prose;
mod surroundings;
mod tables;
mod tokens;
mod users;

#[cfg(test)]
mod tests;

pub use super::seed_json::words_to_json;
pub use crate::encoding::{control_character, decode, read_limited, transcode};
pub use crate::json::Json;

use super::seed::Seed;
use crate::error::{Error, Result};

/// The refusal of a sign, as it goes on after the token.
const SIGNS: &str = "is a sign, and codewords have none; write each user's words in 0 and 1, as in \
    `C1 = {01, 10}`, where a row of signs stands for the difference of two words";

/// How codewords are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Decimal,
    /// Binary numerals: the last digit is coordinate 0.
    Bits,
}

/// What the user says about a file, which overrides what the file says or suggests.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub dimension: Option<usize>,
    pub notation: Option<Notation>,
}

pub struct Reading {
    pub seed: Seed,
    /// Nobody stated the dimension, so it was taken from the words.
    pub inferred_dimension: bool,
}

/// Whether the text opens a JSON object, as opposed to a set or a Mathematica list.
pub fn is_json_object(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('{') else {
        return false;
    };
    let key = rest
        .trim_start()
        .strip_prefix('"')
        .and_then(|key| key.split_once('"'));
    // An object whose first key is a user's name or number is read as text.
    let is_user = |key: &str| {
        key.parse::<usize>().is_ok() || labels::user_name(&lexer::tokenize(key)).is_some()
    };
    key.is_some_and(|(key, after)| after.trim_start().starts_with(':') && !is_user(key))
}

/// Reads a seed from text that `decode` produced.
pub fn seed(text: &str, hints: &Hints) -> Result<Reading> {
    if is_json_object(text) {
        json_seed::from_json(Json::parse(text)?, hints)
    } else {
        users::read(text, hints)
    }
}

fn error_at(line: usize, message: impl std::fmt::Display) -> Error {
    Error::input(message).at(format_args!("line {line}"))
}

/// A short, printable quotation of the user's text for a message.
fn quote(text: &str) -> String {
    const SHOWN: usize = 44;
    let mut characters = text.trim().chars();
    let head: String = characters.by_ref().take(SHOWN).collect();
    let more = characters.next().map_or("", |_| "...");
    format!("`{}{more}`", head.replace(char::is_control, " "))
}
