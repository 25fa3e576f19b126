//! The tokens of a text, and ways to match them.

use super::{error_at, quote};
use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Starts with a digit, as `11`, `0xB`, `1.5` and `2nd` do.
    Number,
    /// A word, a variable or a command of LaTeX.
    Name,
    /// `=`, `:` and their like.
    Assign,
    Symbol,
    /// The end of a line, or of a row in LaTeX.
    End,
    /// A blank line, or a rule such as `-----`.
    Blank,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    /// The white space before it.
    pub space: &'a str,
}

/// LaTeX's end of a row.
pub const ROW_END: &str = "\\\\";

/// Whether `word` is in a list that is parted by spaces.
pub fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

impl Token<'_> {
    pub fn is(&self, list: &str) -> bool {
        among(list, self.text)
    }

    /// As `is`, in either case.
    pub fn says(&self, list: &str) -> bool {
        list.split(' ')
            .any(|entry| entry.eq_ignore_ascii_case(self.text))
    }

    /// Whether no space parts it from the token before.
    pub fn touches(&self) -> bool {
        self.space.is_empty()
    }

    /// Its text without a final number.
    pub fn stem(&self) -> &str {
        self.text
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '_')
    }

    pub fn ends_line(&self) -> bool {
        matches!(self.kind, Kind::End | Kind::Blank)
    }

    /// An error that names this token, and goes on with `complaint`.
    pub fn error(&self, complaint: &str) -> Error {
        error_at(self.line, format!("{} {complaint}", quote(self.text)))
    }
}

/// The token at `index`, or the end of a line if there is none.
pub fn at<'a>(tokens: &[Token<'a>], index: usize) -> Token<'a> {
    tokens.get(index).copied().unwrap_or(Token {
        kind: Kind::End,
        text: "\n",
        line: tokens.last().map_or(1, |last| last.line),
        space: "",
    })
}

/// Whether the tokens start with those of `pattern`, in which `N` stands for any number.
pub fn starts_with(tokens: &[Token], pattern: &str) -> bool {
    pattern.split(' ').enumerate().all(|(index, wanted)| {
        let token = at(tokens, index);
        token.text == wanted || (wanted == "N" && token.kind == Kind::Number)
    })
}

/// Whether `pattern`, as in `starts_with`, stands anywhere in the tokens.
pub fn contains(tokens: &[Token], pattern: &str) -> bool {
    (0..tokens.len()).any(|index| starts_with(&tokens[index..], pattern))
}
