//! Bracketed lists of words, as mathematics and programming languages write them.

use std::sync::LazyLock;

use regex::Regex;

use super::assemble::{DraftUser, Token};
use super::markup::pattern;
use super::{error_at, quote};
use crate::error::{Error, Result};
use crate::limits;

/// Constructors that may stand before a bracket.
pub const WRAPPERS: &str = "(?i:np\\.array|array|frozenset|set|list|tuple|vector|matrix)";

pub enum Node {
    Word(Token),
    List { line: usize, items: Vec<Node> },
}

/// A position in the text, and its line.
pub struct Cursor<'a> {
    pub rest: &'a str,
    pub line: usize,
}

fn closer(opener: char) -> Option<char> {
    [('{', '}'), ('[', ']'), ('(', ')')]
        .into_iter()
        .find(|pair| pair.0 == opener)
        .map(|pair| pair.1)
}

impl<'a> Cursor<'a> {
    /// Passes `bytes` bytes and returns them.
    pub fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()))
    }

    /// Reads the list whose opening bracket comes next, within `depth` others.
    pub fn list(&mut self, depth: usize) -> Result<Node> {
        if let Some(range) = self.range() {
            return range;
        }
        let line = self.line;
        if depth >= limits::NESTING {
            let message = format!(
                "line {line}: brackets are nested past the limit of {}",
                limits::NESTING
            );
            return Err(Error::limit(message));
        }
        let opener = self.take(1);
        let close = opener.chars().next().and_then(closer);
        let mut items = Vec::new();
        let (mut after_item, mut commas) = (false, 0);
        loop {
            self.take_while(|c| c.is_whitespace() || c == '"' || c == '\'');
            match self.rest.chars().next() {
                None => {
                    return Err(error_at(
                        line,
                        format!("the bracket `{opener}` is never closed"),
                    ));
                }
                next if next == close => break,
                Some(',') if after_item => {
                    self.take(1);
                    (after_item, commas) = (false, commas + 1);
                    continue;
                }
                Some(next) if closer(next).is_some() => items.push(self.list(depth + 1)?),
                Some(next) => items.push(self.word_or_wrapped(next, depth)?),
            }
            after_item = true;
        }
        self.take(1);
        // A stray number, such as that of a page, comes without a comma.
        let words = items
            .iter()
            .filter(|item| matches!(item, Node::Word(_)))
            .count();
        if commas > 0 && commas + usize::from(after_item) < words {
            return Err(error_at(
                line,
                "in this list some words have a comma between them and some do not",
            ));
        }
        // `Set([1, 2])` is one list, not a list of one list.
        if opener == "(" && after_item && matches!(items[..], [Node::List { .. }]) {
            return Ok(items.swap_remove(0));
        }
        Ok(Node::List { line, items })
    }

    /// Reads `[a .. b]`, which is how GAP prints consecutive numbers, if that comes next.
    fn range(&mut self) -> Option<Result<Node>> {
        static RANGE: LazyLock<Regex> =
            LazyLock::new(|| pattern(r"^\[\s*([0-9]{1,18})\s*\.\.\s*([0-9]{1,18})\s*\]"));
        let (found, line) = (RANGE.captures(self.rest)?, self.line);
        let [first, last]: [u64; 2] = [found[1].parse().ok()?, found[2].parse().ok()?];
        self.take(found[0].len());
        let word = |word: u64| {
            Node::Word(Token {
                digits: word.to_string(),
                radix: Some(10),
                line,
            })
        };
        let admitted = limits::at_most(
            "the length of a range",
            (last + 1).saturating_sub(first),
            limits::RANGE_WORDS,
        );
        Some(
            admitted
                .map(|()| Node::List {
                    line,
                    items: (first..=last).map(word).collect(),
                })
                .map_err(|error| error.at(format_args!("line {line}"))),
        )
    }

    fn word_or_wrapped(&mut self, next: char, depth: usize) -> Result<Node> {
        static WRAPPER: LazyLock<Regex> = LazyLock::new(|| pattern(&format!("^{WRAPPERS}$")));
        let text = self.take_while(|c| c.is_alphanumeric() || "._-+…\\".contains(c));
        if self.rest.starts_with(['(', '[']) && WRAPPER.is_match(text) {
            return self.list(depth + 1);
        }
        if text.is_empty() {
            let cause = match next {
                ',' => "a word is missing before a comma".into(),
                _ => format!("unexpected {} in a list of words", quote(&next.to_string())),
            };
            return Err(error_at(self.line, cause));
        }
        Token::parse(text, self.line).map(Node::Word)
    }
}

impl Node {
    /// Whether this is a list that holds lists.
    pub fn is_nested(&self) -> bool {
        matches!(self, Node::List { items, .. } if items.iter().any(|item| matches!(item, Node::List { .. })))
    }

    fn into_items(self) -> Result<(usize, Vec<Node>)> {
        match self {
            Node::List { line, items } => Ok((line, items)),
            Node::Word(token) => Err(error_at(
                token.line,
                format!(
                    "the word {} stands outside any user's list",
                    quote(&token.digits)
                ),
            )),
        }
    }

    /// Reads a list of users.
    pub fn into_users(self) -> Result<Vec<DraftUser>> {
        self.into_items()?
            .1
            .into_iter()
            .map(Node::into_user)
            .collect()
    }

    /// Reads a list of words, each a number or a vector of bits.
    pub fn into_user(self) -> Result<DraftUser> {
        let nested = self.is_nested();
        let (line, items) = self.into_items()?;
        let word = |item| match item {
            Node::Word(token) if !nested => Ok(token),
            vector => Node::into_vector(vector),
        };
        let words: Vec<Token> = items.into_iter().map(word).collect::<Result<_>>()?;
        if let Some(odd) = words
            .iter()
            .find(|word| nested && word.digits.len() != words[0].digits.len())
        {
            return Err(error_at(odd.line, "these vectors of bits differ in length"));
        }
        Ok(DraftUser {
            number: None,
            line,
            words,
        })
    }

    /// Entry j of a vector is coordinate j, so its binary numeral reads backwards.
    fn into_vector(self) -> Result<Token> {
        let (line, items) = self.into_items()?;
        let bit = |item: &Node| match item {
            Node::Word(token) if token.digits == "0" || token.digits == "1" => {
                Some(token.digits.clone())
            }
            _ => None,
        };
        let digits = items
            .iter()
            .rev()
            .map(bit)
            .collect::<Option<String>>()
            .filter(|digits| !digits.is_empty());
        let digits = digits.ok_or_else(|| {
            error_at(
                line,
                "a list within a user must be a vector of the bits 0 and 1",
            )
        })?;
        Ok(Token {
            digits,
            radix: Some(2),
            line,
        })
    }
}
