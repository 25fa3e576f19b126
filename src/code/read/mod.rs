//! Reading seeds as people have them. The form is judged by content alone.

mod assemble;
mod bracketed;
mod json_seed;
mod lists;
mod markup;
mod prose;
mod rows;
mod text;

#[cfg(test)]
mod tests;

pub use super::seed_json::words_to_json;
pub use crate::encoding::{control_character, decode, read_limited, transcode};
pub use crate::json::Json;
pub use json_seed::from_json;

use super::seed::Seed;
use crate::error::{Error, Result};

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
    key.is_some_and(|(key, after)| after.trim_start().starts_with(':') && !prose::is_name(key))
}

/// Reads a seed from text that `decode` produced.
pub fn seed(text: &str, hints: &Hints) -> Result<Reading> {
    if is_json_object(text) {
        from_json(Json::parse(text)?, hints)
    } else {
        text::read(text, hints)
    }
}

fn error_at(line: usize, message: impl std::fmt::Display) -> Error {
    Error::input(message).at(format_args!("line {line}"))
}

/// A short, printable quotation of the user's text for a message.
fn quote(text: &str) -> String {
    let text = text.trim();
    let printable = |c: char| match c {
        markup::CELL_ERROR => '#',
        _ if c.is_control() => ' ',
        _ => c,
    };
    let head: String = text.chars().take(44).map(printable).collect();
    format!(
        "`{head}{}`",
        if text.chars().nth(44).is_some() {
            "..."
        } else {
            ""
        }
    )
}
