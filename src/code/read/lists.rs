//! The grammar of codewords. Every token in it is understood, or is an error that names it.
//!
//! ```text
//! list  = [constructor] bracket items {";" items} bracket | range
//! items = item {"," item} | item {item}
//! item  = word | list
//! row   = word {separator word}
//! ```
//!
//! A *constructor* is a function that leaves the words as they are, such as `Set` or `np.array`.

use super::errors::{error_at, on_line};
use super::labels::only_inspects;
use super::node::Node;
use super::ranges::{self, RangeEnd};
use super::tokens::{
    OPENING_BRACKETS, ROW_END, SEPARATORS, Token, among, at, contains, from_end, starts_with, take,
    take_if,
};
use crate::error::{Error, Result};
use crate::limits;

/// Constructors that take their items as arguments, or a list of them.
const COLLECTIONS: &str = "set list c seed vec!";
/// Constructors that take one argument, beside the types of integers.
const CONVERSIONS: &str = "array frozenset tuple vector matrix logical sorted";
/// How the ranges of Python, NumPy and Mathematica start.
const RANGE_CALLS: [&str; 3] = ["range (", "np.arange (", "Range ["];
/// Python's booleans, which are read as bits.
const TRUTHS: &str = "False True";
/// How far a list's first word is looked for: past each bracket that may open, and line ends.
const OPENING_TOKENS: usize = 4 * limits::NESTING;
/// The digits between two commas of a number like 1,234,567.
const THOUSANDS_DIGITS: usize = 3;

/// What stands between a pair of brackets.
struct Contents<'a> {
    items: Vec<Node<'a>>,
    /// Whether a comma follows the last item, as in Python's tuple `(4,)`.
    ends_in_comma: bool,
}

/// An item of a list, before the list is cut into rows.
struct ListEntry<'a> {
    /// The comma, semicolon or end of a line that parts it from the item before, if any does.
    parting: Option<Token<'a>>,
    node: Node<'a>,
}

/// Whether the tokens start with brackets that lead to a number, or that are empty.
pub fn starts_list(tokens: &[Token]) -> bool {
    for (index, token) in tokens.iter().enumerate().take(OPENING_TOKENS) {
        if constructor(&tokens[index..]).is_some() {
            return true;
        }
        let is_inside = index > 0;
        if token.is(OPENING_BRACKETS) || (is_inside && token.ends_line()) {
            continue;
        }
        return is_inside && (token.is_number() || token.is("- ] }") || token.is(TRUTHS));
    }
    at(tokens, 0).is(OPENING_BRACKETS)
}

/// Reads the list that starts the tokens, within `depth` others.
pub fn list<'a>(tokens: &mut &[Token<'a>], depth: usize) -> Result<Node<'a>> {
    let start = at(tokens, 0);
    if depth >= limits::NESTING {
        let message = format!("brackets are nested past the limit of {}", limits::NESTING);
        return Err(on_line(start.line, Error::limit(message)));
    }
    let constructor = constructor(tokens);
    if constructor.is_some() {
        take(tokens, 1);
    } else if !start.is(OPENING_BRACKETS) {
        return Err(start.error("is not understood where a list of words should start"));
    }

    let from_bracket = *tokens;
    if take_if(tokens, "[ N .. N ]") || take_if(tokens, "{ N .. N }") {
        let first = Node::word(from_bracket[1], None)?;
        let last = Node::word(from_bracket[3], None)?;
        return ranges::write_out(from_bracket[0], &[first, last], RangeEnd::Included);
    }

    let open = take(tokens, 1);
    if constructor.is_some() {
        // Sage names the field first.
        take_if(tokens, "GF ( 2 ) ,");
    }
    let contents = contents(tokens, open, depth)?;
    let written = &from_bracket[..from_bracket.len() - tokens.len()];
    if start.is("vec!") && contains(written, ";") {
        return Err(start.error("repeats what stands before a `;`; write the words out"));
    }
    match constructor {
        Some(name) => apply(start, &name, open, contents),
        None => Ok(bracketed(open, contents)),
    }
}

/// The meaning of brackets without a constructor. In `([1, 2])` the round ones only group.
fn bracketed<'a>(open: Token<'a>, contents: Contents<'a>) -> Node<'a> {
    let mut items = contents.items;
    let holds_one_list = matches!(items[..], [Node::List(..)]);
    if open.is("(") && holds_one_list && !contents.ends_in_comma {
        return items.swap_remove(0);
    }
    Node::List(open, items)
}

/// The meaning of a call of the constructor `name`, which is written as the token `start`.
fn apply<'a>(
    start: Token<'a>,
    name: &str,
    open: Token<'a>,
    contents: Contents<'a>,
) -> Result<Node<'a>> {
    let mut items = contents.items;
    if name.ends_with("range") {
        let kind = if start.is("Range") {
            RangeEnd::Included
        } else {
            RangeEnd::Excluded
        };
        return ranges::write_out(start, &items, kind);
    }

    // `Set([1, 2])` is one list, not a list of one list, and `int64(3)` is a word.
    let is_its_argument = match items[..] {
        [Node::List(..)] => true,
        [Node::Word(_)] => is_integer_type(name),
        _ => false,
    };
    if is_its_argument && (open.is("(") || only_inspects(start.text)) {
        return Ok(items.swap_remove(0));
    }
    // `Set(3)` may be {0, 1, 2}, but R's `c(3)` is the one word.
    let lists_its_arguments = among(COLLECTIONS, name) && (items.len() != 1 || name == "c");
    if open.is("(") && !lists_its_arguments {
        return Err(start.error("is understood only with one list as its argument"));
    }
    Ok(Node::List(open, items))
}

/// The name, in lower case, of the constructor or the range that starts the tokens.
fn constructor(tokens: &[Token]) -> Option<String> {
    let first = at(tokens, 0);
    let bracket = at(tokens, 1);
    let is_call = first.is_name() && bracket.is("( [") && (bracket.touches() || first.is("range"));
    // `C[1]` and `C(4, 2)` are not R's `c(0, 4)`.
    if !is_call || first.is("C") {
        return None;
    }
    let name = first
        .text
        .trim_start_matches("numpy.")
        .trim_start_matches("np.")
        .to_lowercase();
    if only_inspects(&name) && at(tokens, 2).is("[ {") {
        return Some("list".into());
    }
    let is_known = among(COLLECTIONS, &name)
        || (among(CONVERSIONS, &name) && bracket.is("("))
        || is_integer_type(&name)
        || RANGE_CALLS.iter().any(|call| starts_with(tokens, call));
    is_known.then_some(name)
}

fn is_integer_type(name: &str) -> bool {
    among("int uint", name.trim_end_matches(char::is_numeric))
}

/// Reads up to the bracket that closes `open`, and passes it.
fn contents<'a>(tokens: &mut &[Token<'a>], open: Token<'a>, depth: usize) -> Result<Contents<'a>> {
    let mut entries = Vec::new();
    // What has come since the last item, to part it from the next.
    let mut parting: Option<Token> = None;
    let mut previous: Option<Token> = None;
    let mut has_spaced_commas = false;
    while let Some(&token) = tokens.first() {
        if token.is(OPENING_BRACKETS) || constructor(tokens).is_some() {
            entries.push(ListEntry {
                parting: parting.take(),
                node: list(tokens, depth + 1)?,
            });
            continue;
        }
        take(tokens, 1);
        if token.is(open.closer()) {
            return Ok(Contents {
                items: items_or_rows(open, entries)?,
                ends_in_comma: parting.is_some_and(|mark| mark.is(",")),
            });
        }

        if token.is(SEPARATORS) {
            if entries.is_empty() || parting.is_some_and(|mark| mark.is(SEPARATORS)) {
                return Err(token.error("has no word before it"));
            }
            has_spaced_commas |= shows_spaced_commas(tokens);
            if has_spaced_commas {
                require_no_thousands(previous, at(tokens, 0))?;
            }
            parting = Some(token);
        } else if token.ends_line() {
            parting = parting.or(Some(token));
        } else if token.is("dtype") && at(tokens, 0).is("=") && at(tokens, 2).is(")") {
            // NumPy's `dtype=uint8` ends the arguments.
            take(tokens, 2);
        } else {
            entries.push(ListEntry {
                parting: parting.take(),
                node: Node::word(token, previous)?,
            });
            // NumPy prints a float as `1.`.
            if at(tokens, 0).is(".") && at(tokens, 0).touches() {
                take(tokens, 1);
            }
        }
        previous = Some(token);
    }
    Err(open.error("is never closed"))
}

/// Whether a space follows the comma before these tokens, or the next comma.
fn shows_spaced_commas(after_comma: &[Token]) -> bool {
    let next_is_spaced = at(after_comma, 1).is(",") && !at(after_comma, 2).touches();
    !at(after_comma, 0).touches() || next_is_spaced
}

/// Refuses the two sides of a comma, if together they look like `1,234`.
fn require_no_thousands(before: Option<Token>, after: Token) -> Result<()> {
    let may_lead = before.is_some_and(|word| word.is_number() && !word.text.starts_with('0'));
    let may_end = after.is_number() && after.touches() && after.text.len() == THOUSANDS_DIGITS;
    if may_lead && may_end {
        return Err(after
            .error("might end a number like 1,234; put a space before it, or remove the comma"));
    }
    Ok(())
}

/// The items of a list; or its rows, if it is written as MATLAB and LaTeX write a matrix.
fn items_or_rows<'a>(open: Token<'a>, entries: Vec<ListEntry<'a>>) -> Result<Vec<Node<'a>>> {
    // More than two bits are no set of words, so there the end of a line ends a row too.
    let are_bits = entries.iter().all(|entry| entry.node.is_bit());
    let is_matrix = open.is("[") && entries.len() > 2 && are_bits;

    let mut rows: Vec<Vec<Node>> = Vec::new();
    // Whether commas part the items within rows. The first two items of a row settle it.
    let mut uses_commas = None;
    for ListEntry { parting, node } in entries {
        let mark = parting.map_or("", |token| token.text);
        let starts_row = mark == ";" || mark == ROW_END || (is_matrix && mark == "\n");
        match rows.last_mut() {
            Some(row) if !starts_row => {
                let has_comma = mark == ",";
                if *uses_commas.get_or_insert(has_comma) != has_comma {
                    let complaint = "is in a list that has commas between only some of its items";
                    return Err(node.error(complaint));
                }
                row.push(node);
            }
            _ => rows.push(vec![node]),
        }
    }

    let is_one_column = rows.iter().all(|row| row.len() == 1);
    if rows.len() == 1 || is_one_column {
        return Ok(rows.into_iter().flatten().collect());
    }
    Ok(rows.into_iter().map(|row| Node::List(open, row)).collect())
}

/// Reads words without brackets, which fill `line`.
///
/// They have one kind of separator, because `1,024;5` or `0,4; 1,2` would otherwise be misread.
pub fn row<'a>(line: &[Token<'a>]) -> Result<Node<'a>> {
    let mut rest = without_final_marks(line);
    let start = at(rest, 0);
    let mut words = Vec::new();
    let mut separator_of_row = None;
    let mut previous = None;
    while !rest.is_empty() {
        let mut separator = " ";
        if rest[0].is(SEPARATORS) {
            let mark = take(&mut rest, 1);
            separator = mark.text;
            previous = Some(mark);
        }
        let token = take(&mut rest, 1);
        let follows_empty_cell = !words.is_empty() && token.space.starts_with("\t\t");
        if token.is(SEPARATORS) || follows_empty_cell {
            let message = "a word is missing in the middle of the row";
            return Err(error_at(token.line, message));
        }
        words.push(Node::word(token, previous)?);
        previous = Some(token);
        if words.len() > 1 && *separator_of_row.get_or_insert(separator) != separator {
            return Err(token.error("is in a row that mixes its separators"));
        }
    }
    Ok(Node::List(start, words))
}

/// A row without the full stop and the empty cells at its end.
fn without_final_marks<'t, 'a>(mut line: &'t [Token<'a>]) -> &'t [Token<'a>] {
    if from_end(line, 0).is(".") {
        line = &line[..line.len() - 1];
    }
    while from_end(line, 0).is(SEPARATORS) {
        line = &line[..line.len() - 1];
    }
    line
}
