//! Dictionaries such as `{1: [0, 3], ..}` and `rec(codes := ..)`.
//!
//! Only their brackets and their descriptive entries are taken here. The other entries are then
//! read like any labelled list.

use super::labels::user_name;
use super::prose::DESCRIPTIONS;
use super::tokens::{OPENING_BRACKETS, Token, at, starts_with, take};
use crate::error::Result;

/// The most brackets and line ends that may precede a dictionary's first key.
const OPENING_TOKENS: usize = 4;

#[derive(Default)]
pub struct Dictionary<'a> {
    /// The dictionary's own bracket, after those of any list that it is the one item of.
    open_brackets: Vec<Token<'a>>,
}

impl<'a> Dictionary<'a> {
    pub fn is_open(&self) -> bool {
        !self.open_brackets.is_empty()
    }

    /// Passes the start of a dictionary, up to its first key, if that comes next.
    pub fn take_opening(&mut self, tokens: &mut &[Token<'a>]) -> bool {
        if user_name(tokens).is_some() {
            return false;
        }
        let mut rest = *tokens;
        // It may be assigned to a variable.
        if at(rest, 1).is("=") {
            take(&mut rest, 2);
        }
        let is_record = starts_with(rest, "rec (") || starts_with(rest, "dict (");
        if is_record {
            take(&mut rest, 1);
        }
        let mut brackets = Vec::new();
        for _ in 0..OPENING_TOKENS {
            let token = at(rest, 0);
            if token.is(OPENING_BRACKETS) {
                brackets.push(token);
            } else if !token.ends_line() {
                break;
            }
            take(&mut rest, 1);
        }

        let Some(innermost) = brackets.last() else {
            return false;
        };
        let opens = (is_record || innermost.is("{")) && starts_with_key(rest);
        if opens {
            self.open_brackets = brackets;
            *tokens = rest;
        }
        opens
    }

    /// Passes a closing bracket of the open dictionary, if that comes next.
    pub fn take_closing(&mut self, tokens: &mut &[Token]) -> bool {
        let Some(open) = self.open_brackets.last() else {
            return false;
        };
        let closes = at(tokens, 0).is(open.closer());
        if closes {
            self.open_brackets.pop();
            take(tokens, 1);
        }
        closes
    }

    /// Passes an entry of the open dictionary like `name: 'A'` or `ud: True`, if that comes next.
    pub fn take_description(&self, tokens: &mut &[Token]) -> bool {
        let describes = at(tokens, 0).says(DESCRIPTIONS) || at(tokens, 2).is("True False");
        let is_whole_entry = at(tokens, 1).is_assign() && at(tokens, 3).is(", }");
        let is_description = self.is_open() && describes && is_whole_entry;
        if is_description {
            take(tokens, 3);
        }
        is_description
    }

    pub fn require_closed(&self) -> Result<()> {
        match self.open_brackets.last() {
            Some(open) => Err(open.error("is never closed")),
            None => Ok(()),
        }
    }
}

/// Whether the tokens start with a key and its value, and not like `x : x in S` or `0:7`.
fn starts_with_key(tokens: &[Token]) -> bool {
    let key = at(tokens, 0);
    let value = at(tokens, 2);
    at(tokens, 1).is_assign() && value.text != key.text && (key.is_name() || !value.is_number())
}
