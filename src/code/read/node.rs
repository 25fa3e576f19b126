//! Words and nested lists as they were written, before it is known which lists are users.

use super::errors::SIGNS;
use super::numerals::Numeral;
use super::tokens::{Token, among};
use crate::error::{Error, Result};

pub enum Node<'a> {
    Word(Numeral),
    /// The first token of a list or a row, and its items.
    List(Token<'a>, Vec<Node<'a>>),
}

impl Node<'_> {
    /// Reads a token that stands where a word should, after the token `previous`.
    pub fn word(token: Token, previous: Option<Token>) -> Result<Self> {
        if token.is("+ -") {
            return Err(token.error(SIGNS));
        }
        let follows_number = previous.is_some_and(|previous| previous.is_number());
        if token.is_number() && token.touches() && follows_number {
            return Err(token.error("is not parted from the word before it"));
        }
        let text = match token.text {
            "False" => "0",
            "True" => "1",
            text => text,
        };
        // GAP may have wrapped the line inside the number.
        let unwrapped = text.replace("\\\n", "");
        Ok(Node::Word(Numeral::parse(&unwrapped, token.line)?))
    }

    pub fn items(&self) -> &[Self] {
        match self {
            Node::Word(_) => &[],
            Node::List(_, items) => items,
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Node::List(..))
    }

    pub fn is_bit(&self) -> bool {
        matches!(self, Node::Word(word) if among("0 1", &word.digits))
    }

    /// Whether it is a list that holds a list.
    pub fn is_nested(&self) -> bool {
        self.items().iter().any(Node::is_list)
    }

    /// An error that names the first token, and goes on with `complaint`.
    pub fn error(&self, complaint: &str) -> Error {
        match self {
            Node::Word(word) => word.error(complaint),
            Node::List(start, _) => start.error(complaint),
        }
    }
}
