//! Ranges of words: `range(8)`, `Range[0, 7]`, `[0 .. 7]` and `{0..7}`.

use super::errors::on_line;
use super::node::Node;
use super::numerals::Numeral;
use super::tokens::Token;
use crate::error::Result;
use crate::limits::{self, at_most};

/// What a language makes of the arguments of a range.
#[derive(Clone, Copy, PartialEq)]
pub enum RangeEnd {
    /// As in Python. A range with one argument starts at 0.
    Excluded,
    /// As in Mathematica, GAP and Magma. A range with one argument starts at 1.
    Included,
}

/// Writes out the range that begins with the token `start`.
pub fn write_out<'a>(start: Token<'a>, arguments: &[Node], kind: RangeEnd) -> Result<Node<'a>> {
    let mut bounds = Vec::new();
    for argument in arguments {
        let bound = bound(argument).ok_or_else(|| argument.error("cannot bound a range"))?;
        bounds.push(u128::from(bound));
    }
    let is_inclusive = kind == RangeEnd::Included;
    let default_first = if is_inclusive { 1 } else { 0 };
    let (first, end, step) = match bounds[..] {
        [end] => (default_first, end, 1),
        [first, end] => (first, end, 1),
        [first, end, step] if step > 0 => (first, end, step),
        _ => return Err(start.error("takes a start, an end and a positive step")),
    };
    let past_the_end = if is_inclusive { end + 1 } else { end };
    let length = past_the_end.saturating_sub(first).div_ceil(step);
    at_most("the length of a range", length, limits::RANGE_WORDS.into())
        .map_err(|error| on_line(start.line, error))?;

    let mut words = Vec::new();
    for index in 0..length {
        words.push(Node::Word(Numeral {
            digits: (first + index * step).to_string(),
            radix: Some(10),
            line: start.line,
        }));
    }
    Ok(Node::List(start, words))
}

/// The value of an argument that is plainly a decimal.
fn bound(argument: &Node) -> Option<u64> {
    match argument {
        Node::Word(word) if !word.is_padded() && word.radix.is_none() => word.digits.parse().ok(),
        _ => None,
    }
}
