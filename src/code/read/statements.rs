//! The numbers that a text states about its seed: `d = 4`, `T = 3` and `in {0,1}^4`.

use super::errors::error_at;
use super::numerals::Stated;
use super::tokens::{SEPARATORS, Token, TokenKind, at, from_end, starts_with, take, take_if};
use crate::error::Result;

/// What stands between something and the space `{0,1}^d` that it lies in.
const INCLUSIONS: &str = "in of over from on space ⊂ ⊆ ∈ \\in \\subset \\subseteq";
/// The tokens of that space, up to its exponent.
const SPACE: &str = "{ 0 , 1 } ^";
/// Marks after which a further number makes the first only a part of a list or a formula.
const JOINERS: &str = ", ; + - * / ^ × · \\cdot \\times";

/// A number that the text states.
struct Statement<'a> {
    name: Token<'a>,
    value: usize,
}

#[derive(Default)]
pub struct Statements<'a> {
    dimensions: Vec<Statement<'a>>,
    /// The exponents of `{0,1}^d`.
    spaces: Vec<Statement<'a>>,
    user_counts: Vec<Statement<'a>>,
}

impl<'a> Statements<'a> {
    /// Reads a statement, if one comes next. `before` is the prose that precedes it on its line.
    pub fn take(&mut self, tokens: &mut &[Token<'a>], before: &[Token]) -> bool {
        self.take_space(tokens) || self.take_number(tokens, before)
    }

    /// The dimension that the text states, or else that of its spaces, if they all have one.
    pub fn dimension(&self) -> Result<Option<Stated>> {
        let stated = agreed(&self.dimensions)?;
        // A text may well speak of several spaces.
        let of_spaces = agreed(&self.spaces).unwrap_or(None);
        Ok(stated.or(of_spaces))
    }

    /// The number of users that the text states.
    pub fn users(&self) -> Result<Option<Stated>> {
        agreed(&self.user_counts)
    }

    /// Reads `in {0,1}^4` or `\in \{0,1\}^{4}`, if that comes next.
    fn take_space(&mut self, tokens: &mut &[Token<'a>]) -> bool {
        let name = at(tokens, 0);
        if !name.is(INCLUSIONS) || !starts_with(&tokens[1..], SPACE) {
            return false;
        }
        take(tokens, 1);
        take_if(tokens, SPACE);

        let mut exponent = take(tokens, 1);
        if exponent.is("{") && at(tokens, 1).is("}") {
            exponent = take(tokens, 2);
        }
        if let Ok(value) = exponent.text.parse() {
            self.spaces.push(Statement { name, value });
        }
        true
    }

    /// Reads `d = 4`, `T = 3`, `rate = 1.75` or a spreadsheet's `d;4`, if that comes next.
    fn take_number(&mut self, tokens: &mut &[Token<'a>], before: &[Token]) -> bool {
        let name = at(tokens, 0);
        let sign = at(tokens, 1);
        let starts_line = before.is_empty();
        let is_cell = starts_line && name.says("d dim dimension");
        let tokens_before_number = match sign.kind {
            TokenKind::Assign if name.is_name() => 2,
            TokenKind::Symbol if is_cell && sign.is(SEPARATORS) => 2,
            TokenKind::Number if is_cell || name.says("dimension") => 1,
            _ => return false,
        };
        let mut rest = *tokens;
        take(&mut rest, tokens_before_number);
        let number = take(&mut rest, 1);

        // The number must be the whole value, and the name the whole left side.
        let is_in_other_quantity = from_end(before, 0).is("* / + ^ distance");
        if !number.is_number() || continues_value(rest) || is_in_other_quantity {
            return false;
        }
        match number.text.parse() {
            Ok(value) if name.says("d dim dimension length") => {
                self.dimensions.push(Statement { name, value });
            }
            Ok(value) if name.says("t users") => self.user_counts.push(Statement { name, value }),
            // A rate is no whole number, and is passed over.
            Err(_) if name.says("r rate") && starts_line => {}
            _ => return false,
        }
        *tokens = rest;
        true
    }
}

/// Whether what follows a number belongs to its value, as in `2^3` and `T = 3, 4`.
fn continues_value(mut after: &[Token]) -> bool {
    if at(after, 0).is("^") {
        return true;
    }
    if at(after, 0).is(JOINERS) {
        take(&mut after, 1);
    }
    // `d = 4, 3 users` says two things.
    at(after, 0).is_number() && !at(after, 1).is("users")
}

/// The value that all the statements give, on the line of the first.
fn agreed(statements: &[Statement]) -> Result<Option<Stated>> {
    let Some(first) = statements.first() else {
        return Ok(None);
    };
    for other in statements {
        if other.value != first.value {
            let message = format!(
                "`{} = {}` contradicts line {}",
                other.name.text, other.value, first.name.line
            );
            return Err(error_at(other.name.line, message));
        }
    }
    Ok(Some(Stated {
        value: first.value,
        line: first.name.line,
    }))
}
