//! The tokens of a text, and ways to match them.
//!
//! Throughout the reader, a string such as `"( [ {"` is a list whose entries are parted by spaces.
//! `Token::is` asks for any one of its entries, and `starts_with` for all of them in turn.

use super::errors::{error_at, quote};
use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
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
    pub kind: TokenKind,
    pub text: &'a str,
    pub line: usize,
    /// The white space before it.
    pub space: &'a str,
}

/// LaTeX's end of a row.
pub const ROW_END: &str = "\\\\";
pub const OPENING_BRACKETS: &str = "( [ {";
pub const CLOSING_BRACKETS: &str = ") ] }";
/// The marks that part the items of a list, or the cells of a row.
pub const SEPARATORS: &str = ", ;";

/// Whether `word` is an entry of the list.
pub fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

impl Token<'_> {
    /// Whether its text is an entry of the list.
    pub fn is(&self, list: &str) -> bool {
        among(list, self.text)
    }

    /// As `is`, but upper and lower case count as the same.
    pub fn says(&self, list: &str) -> bool {
        list.split(' ')
            .any(|entry| entry.eq_ignore_ascii_case(self.text))
    }

    pub fn is_number(&self) -> bool {
        self.kind == TokenKind::Number
    }

    pub fn is_name(&self) -> bool {
        self.kind == TokenKind::Name
    }

    pub fn is_assign(&self) -> bool {
        self.kind == TokenKind::Assign
    }

    pub fn is_symbol(&self) -> bool {
        self.kind == TokenKind::Symbol
    }

    pub fn ends_line(&self) -> bool {
        matches!(self.kind, TokenKind::End | TokenKind::Blank)
    }

    /// Whether no space parts it from the token before.
    pub fn touches(&self) -> bool {
        self.space.is_empty()
    }

    /// Its text without a final number: `C` for `C_12`.
    pub fn stem(&self) -> &str {
        self.text
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '_')
    }

    /// The bracket that closes this opening one.
    pub fn closer(&self) -> &'static str {
        match self.text {
            "(" => ")",
            "[" => "]",
            _ => "}",
        }
    }

    /// An error that names this token, and goes on with `complaint`.
    pub fn error(&self, complaint: &str) -> Error {
        error_at(self.line, format!("{} {complaint}", quote(self.text)))
    }
}

/// The token at `index`, or the end of a line if there is none.
pub fn at<'a>(tokens: &[Token<'a>], index: usize) -> Token<'a> {
    tokens.get(index).copied().unwrap_or(Token {
        kind: TokenKind::End,
        text: "\n",
        line: tokens.last().map_or(1, |last| last.line),
        space: "",
    })
}

/// As `at`, but counted backwards, so that 0 is the last token.
pub fn from_end<'a>(tokens: &[Token<'a>], index: usize) -> Token<'a> {
    let past_the_end = tokens.len();
    let from_start = tokens.len().checked_sub(index + 1);
    at(tokens, from_start.unwrap_or(past_the_end))
}

/// Passes `count` tokens, and returns the first.
pub fn take<'a>(tokens: &mut &[Token<'a>], count: usize) -> Token<'a> {
    let first = at(tokens, 0);
    *tokens = &tokens[count.min(tokens.len())..];
    first
}

/// Whether the tokens start with those of `pattern`, in which `N` stands for any number.
pub fn starts_with(tokens: &[Token], pattern: &str) -> bool {
    pattern.split(' ').enumerate().all(|(index, wanted)| {
        let token = at(tokens, index);
        token.text == wanted || (wanted == "N" && token.is_number())
    })
}

/// Passes the tokens of `pattern`, as in `starts_with`, if they come next.
pub fn take_if(tokens: &mut &[Token], pattern: &str) -> bool {
    let comes_next = starts_with(tokens, pattern);
    if comes_next {
        take(tokens, pattern.split(' ').count());
    }
    comes_next
}

/// Whether `pattern`, as in `starts_with`, stands anywhere in the tokens.
pub fn contains(tokens: &[Token], pattern: &str) -> bool {
    (0..tokens.len()).any(|index| starts_with(&tokens[index..], pattern))
}
