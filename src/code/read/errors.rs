//! What the reader's error messages have in common: a line, and a quotation of the text.

use std::fmt::Display;

use crate::error::Error;

/// The refusal of a sign, as it goes on after the token.
pub const SIGNS: &str = "is a sign, and codewords have none; write each user's words in 0 and 1, \
    as in `C1 = {01, 10}`, where a row of signs stands for the difference of two words";

/// Places an error on a line.
pub fn on_line(line: usize, error: Error) -> Error {
    error.at(format_args!("line {line}"))
}

pub fn error_at(line: usize, message: impl Display) -> Error {
    on_line(line, Error::input(message))
}

/// A short, printable quotation of the user's text for a message.
pub fn quote(text: &str) -> String {
    crate::json::quote(text.trim())
}
