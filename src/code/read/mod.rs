//! Reads seeds as people have them: from papers, programs, sessions and spreadsheets.
//!
//! The form is judged by content alone. A misread seed would lead to a true theorem about the wrong
//! code, so whatever might hold a codeword or change one is either understood or refused.
//!
//! `json_seed` reads JSON. `text` takes anything else through these stages:
//!
//! 1. `lexer` cuts it into `tokens`, and drops comments, prompts and layout.
//! 2. `lines` sorts each line into a `document`. It reads `labels`, `statements`, the brackets of
//!    a `dictionary`, and `lists` and `ranges` of words, each of which becomes a `node`. On the
//!    way, `prose` and `tables` refuse what might hide codewords.
//! 3. `paragraphs` and `users` decide which lists are users, and which are words.
//! 4. `numerals` settles the notation and the dimension. JSON ends there too.
//! 5. `surroundings` refuses a text whose prose casts doubt on the number of users.

mod dictionary;
mod document;
mod errors;
mod hints;
mod json_seed;
mod labels;
mod lexer;
mod lines;
mod lists;
mod node;
mod numerals;
mod paragraphs;
mod prose;
mod ranges;
mod statements;
mod surroundings;
mod tables;
mod text;
mod tokens;
mod users;

#[cfg(test)]
mod tests;

pub use hints::{Hints, Notation};
pub use numerals::ParsedSeed;

use crate::error::Result;
use crate::json::Json;

/// Reads a seed from text that `encoding::decode` produced.
pub fn seed(text: &str, hints: &Hints) -> Result<ParsedSeed> {
    if is_json_object(text) {
        json_seed::from_json(Json::parse(text)?, hints)
    } else {
        text::read(text, hints)
    }
}

/// Whether the text opens a JSON object, as opposed to a set or a Mathematica list.
///
/// An object whose first key is a user's name or number does not count. It is read as text.
pub fn is_json_object(text: &str) -> bool {
    let Some(key) = first_key(text) else {
        return false;
    };
    let is_number = key.parse::<usize>().is_ok();
    !is_number && labels::user_name(&lexer::tokenize(key)).is_none()
}

/// The key, if the text starts like `{"key":`.
fn first_key(text: &str) -> Option<&str> {
    let inside = text.trim_start().strip_prefix('{')?;
    let quoted = inside.trim_start().strip_prefix('"')?;
    let (key, after) = quoted.split_once('"')?;
    after.trim_start().starts_with(':').then_some(key)
}
