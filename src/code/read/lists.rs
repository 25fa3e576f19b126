//! The grammar of codewords. Every token in it is understood, or is an error that names it.
//!
//! ```text
//! list  = [constructor] bracket items {";" items} bracket | range
//! items = item {"," item} | item {item}
//! item  = word | list
//! row   = word {separator word}
//! ```

use super::numerals::Numeral;
use super::tokens::{Kind, ROW_END, Token, among, at, contains, starts_with};
use super::{SIGNS, error_at};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

/// Constructors that take their items as arguments, or a list of them.
const COLLECTIONS: &str = "set list c seed vec!";
/// Constructors that take one argument, beside the types of integers.
const CONVERSIONS: &str = "array frozenset tuple vector matrix logical sorted";
/// How the names of functions start that print or test their argument, and so leave it as it is.
const INSPECTORS: &str = "print disp show verify check test is_ isud isuniq";
const TRUTHS: &str = "False True";

pub enum Node<'a> {
    Word(Numeral),
    /// A list or a row, and its first token.
    List(Token<'a>, Vec<Node<'a>>),
}

impl Node<'_> {
    pub fn items(&self) -> &[Self] {
        match self {
            Node::Word(_) => &[],
            Node::List(_, items) => items,
        }
    }

    pub fn is_bit(&self) -> bool {
        matches!(self, Node::Word(word) if among("0 1", &word.digits))
    }

    pub fn is_nested(&self) -> bool {
        self.items()
            .iter()
            .any(|item| matches!(item, Node::List(..)))
    }

    /// An error that names the first token, and goes on with `complaint`.
    pub fn error(&self, complaint: &str) -> Error {
        match self {
            Node::Word(word) => word.error(complaint),
            Node::List(start, _) => start.error(complaint),
        }
    }
}

pub fn only_inspects(function: &str) -> bool {
    let name = function.to_lowercase();
    INSPECTORS.split(' ').any(|start| name.starts_with(start)) && !name.contains("matrix")
}

fn is_integer_type(name: &str) -> bool {
    among("int uint", name.trim_end_matches(char::is_numeric))
}

/// The name, in lower case, of the constructor or the range that starts the tokens.
fn constructor(tokens: &[Token]) -> Option<String> {
    let (first, bracket) = (at(tokens, 0), at(tokens, 1));
    // `C[1]` and `C(4, 2)` are not R's `c(0, 4)`.
    let is_call = bracket.is("( [") && (bracket.touches() || first.is("range"));
    if first.kind != Kind::Name || !is_call || first.is("C") {
        return None;
    }
    let name = first
        .text
        .trim_start_matches("numpy.")
        .trim_start_matches("np.")
        .to_lowercase();
    let is_range = ["range (", "np.arange (", "Range ["]
        .iter()
        .any(|call| starts_with(tokens, call));
    let is_known = among(COLLECTIONS, &name)
        || (among(CONVERSIONS, &name) && bracket.is("("))
        || is_integer_type(&name);
    if only_inspects(&name) && at(tokens, 2).is("[ {") {
        return Some("list".into());
    }
    (is_range || is_known).then_some(name)
}

/// Whether the tokens start with brackets that lead to a number, or that are empty.
pub fn starts_list(tokens: &[Token]) -> bool {
    for (index, token) in tokens.iter().enumerate().take(4 * limits::NESTING) {
        if constructor(&tokens[index..]).is_some() {
            return true;
        }
        if !(token.is("( [ {") || (index > 0 && token.ends_line())) {
            return index > 0
                && (token.kind == Kind::Number || token.is("- ] }") || token.is(TRUTHS));
        }
    }
    at(tokens, 0).is("( [ {")
}

pub fn closer(open: Token) -> &'static str {
    match open.text {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

/// Passes `count` tokens, and returns the first.
pub fn take<'a>(tokens: &mut &[Token<'a>], count: usize) -> Token<'a> {
    let first = at(tokens, 0);
    *tokens = &tokens[count.min(tokens.len())..];
    first
}

fn word<'a>(token: Token, previous: Option<Token>) -> Result<Node<'a>> {
    if token.is("+ -") {
        return Err(token.error(SIGNS));
    }
    if token.kind == Kind::Number
        && token.touches()
        && previous.is_some_and(|token| token.kind == Kind::Number)
    {
        return Err(token.error("is not parted from the word before it"));
    }
    let text = match token.text {
        "False" => "0",
        "True" => "1",
        text => text,
    };
    Numeral::parse(&text.replace("\\\n", ""), token.line).map(Node::Word)
}

/// Reads the list that starts the tokens, within `depth` others.
pub fn list<'a>(tokens: &mut &[Token<'a>], depth: usize) -> Result<Node<'a>> {
    let (name, start) = (constructor(tokens), at(tokens, 0));
    if depth >= limits::NESTING {
        let message = format!("brackets are nested past the limit of {}", limits::NESTING);
        return Err(Error::limit(message).at(format_args!("line {}", start.line)));
    }
    if name.is_none() && !start.is("( [ {") {
        return Err(start.error("is not understood where a list of words should start"));
    }
    take(tokens, usize::from(name.is_some()));
    if starts_with(tokens, "[ N .. N ]") || starts_with(tokens, "{ N .. N }") {
        let ends = [word(tokens[1], None)?, word(tokens[3], None)?];
        return range(take(tokens, 5), &ends, true);
    }
    let open = take(tokens, 1);
    if name.is_some() && starts_with(tokens, "GF ( 2 ) ,") {
        take(tokens, 5);
    }
    let rest = *tokens;
    let (mut items, has_comma) = items(tokens, open, depth)?;
    if start.is("vec!") && contains(&rest[..rest.len() - tokens.len()], ";") {
        return Err(start.error("repeats what stands before a `;`; write the words out"));
    }
    let name = name.unwrap_or_default();
    if name.ends_with("range") {
        return range(start, &items, start.is("Range"));
    }
    // `Set([1, 2])` is one list, not a list of one list, and `int64(3)` is a word.
    let is_whole = match items[..] {
        [Node::List(..)] => !has_comma || !name.is_empty(),
        [Node::Word(_)] => is_integer_type(&name),
        _ => false,
    };
    if is_whole && (open.is("(") || only_inspects(start.text)) {
        return Ok(items.swap_remove(0));
    }
    if open.is("(")
        && !name.is_empty()
        && (!among(COLLECTIONS, &name) || (items.len() == 1 && name != "c"))
    {
        return Err(start.error("is understood only with one list as its argument"));
    }
    Ok(Node::List(open, items))
}

/// Reads up to the bracket that closes `open`, and says whether there was a comma.
fn items<'a>(
    tokens: &mut &[Token<'a>],
    open: Token<'a>,
    depth: usize,
) -> Result<(Vec<Node<'a>>, bool)> {
    // Each item, after the token that parts it from the one before, if any does.
    let mut entries: Vec<(Option<Token>, Node)> = Vec::new();
    let (mut parting, mut previous): (Option<Token>, _) = (None, None);
    let mut is_spaced = false;
    loop {
        let token = at(tokens, 0);
        let is_parted = entries.is_empty() || parting.is_some_and(|mark| mark.is(", ;"));
        if tokens.is_empty() {
            return Err(open.error("is never closed"));
        } else if token.is("( [ {") || constructor(tokens).is_some() {
            entries.push((parting.take(), list(tokens, depth + 1)?));
            continue;
        }
        take(tokens, 1);
        if token.is(closer(open)) {
            let has_comma = parting.is_some_and(|mark| mark.is(","));
            return Ok((rows(open, entries)?, has_comma));
        } else if token.is(", ;") && is_parted {
            return Err(token.error("has no word before it"));
        } else if token.is(", ;") {
            require_no_thousands(previous, tokens, &mut is_spaced)?;
            parting = Some(token);
        } else if token.ends_line() {
            parting = parting.or(Some(token));
        } else if token.is("dtype") && at(tokens, 0).is("=") && at(tokens, 2).is(")") {
            take(tokens, 2);
        } else {
            entries.push((parting.take(), word(token, previous)?));
            // NumPy prints a float as `1.`.
            if at(tokens, 0).is(".") && at(tokens, 0).touches() {
                take(tokens, 1);
            }
        }
        previous = Some(token);
    }
}

/// Refuses `1,234` in a list that has a space after its other commas.
fn require_no_thousands(
    before: Option<Token>,
    after: &[Token],
    is_spaced: &mut bool,
) -> Result<()> {
    let next = at(after, 0);
    *is_spaced |= !next.touches() || (at(after, 1).is(",") && !at(after, 2).touches());
    let may_lead =
        before.is_some_and(|word| word.kind == Kind::Number && !word.text.starts_with('0'));
    let may_end = next.kind == Kind::Number && next.touches() && next.text.len() == 3;
    if *is_spaced && may_lead && may_end {
        return Err(
            next.error("might end a number like 1,234; put a space before it, or remove the comma")
        );
    }
    Ok(())
}

/// The items of a list; or its rows, if it is written as MATLAB and LaTeX write a matrix.
fn rows<'a>(open: Token<'a>, entries: Vec<(Option<Token>, Node<'a>)>) -> Result<Vec<Node<'a>>> {
    // More than two bits are no set of words, so there the end of a line ends a row too.
    let is_matrix =
        open.is("[") && entries.len() > 2 && entries.iter().all(|entry| entry.1.is_bit());
    let mut rows: Vec<Vec<Node>> = Vec::new();
    let mut by_commas = None;
    for (parting, node) in entries {
        let mark = parting.map_or("", |token| token.text);
        match rows.last_mut() {
            Some(row) if !(mark == ";" || mark == ROW_END || (is_matrix && mark == "\n")) => {
                if *by_commas.get_or_insert(mark == ",") != (mark == ",") {
                    return Err(
                        node.error("is in a list that has commas between only some of its items")
                    );
                }
                row.push(node);
            }
            _ => rows.push(vec![node]),
        }
    }
    if rows.len() == 1 || rows.iter().all(|row| row.len() == 1) {
        return Ok(rows.into_iter().flatten().collect());
    }
    Ok(rows.into_iter().map(|row| Node::List(open, row)).collect())
}

/// Writes out a range. One that includes its end starts at 1 by default, as in Mathematica.
fn range<'a>(start: Token<'a>, arguments: &[Node], inclusive: bool) -> Result<Node<'a>> {
    let mut bounds = Vec::new();
    for argument in arguments {
        let bound = match argument {
            Node::Word(word) if !word.is_padded() && word.radix.is_none() => {
                word.digits.parse::<u64>().ok()
            }
            _ => None,
        };
        bounds.push(u128::from(
            bound.ok_or_else(|| argument.error("cannot bound a range"))?,
        ));
    }
    let (first, end, step) = match bounds[..] {
        [end] => (u128::from(inclusive), end, 1),
        [first, end] => (first, end, 1),
        [first, end, step] if step > 0 => (first, end, step),
        _ => return Err(start.error("takes a start, an end and a positive step")),
    };
    let length = (end + u128::from(inclusive))
        .saturating_sub(first)
        .div_ceil(step);
    at_most("the length of a range", length, limits::RANGE_WORDS.into())
        .map_err(|error| error.at(format_args!("line {}", start.line)))?;
    let word = |index: u128| Numeral {
        digits: (first + index * step).to_string(),
        radix: Some(10),
        line: start.line,
    };
    Ok(Node::List(
        start,
        (0..length).map(word).map(Node::Word).collect(),
    ))
}

/// Reads words without brackets, which fill `line`.
///
/// They have one kind of separator, because `1,024;5` or `0,4; 1,2` would otherwise be misread.
pub fn row<'a>(mut line: &[Token<'a>]) -> Result<Node<'a>> {
    if let [rest @ .., last] = line
        && last.is(".")
    {
        line = rest;
    }
    while let [rest @ .., last] = line
        && last.is(", ;")
    {
        line = rest;
    }
    let (start, mut words) = (at(line, 0), Vec::<Node>::new());
    let (mut separator, mut previous) = (None, None);
    while !line.is_empty() {
        let mut mark = " ";
        if line[0].is(", ;") {
            previous = Some(line[0]);
            mark = take(&mut line, 1).text;
        }
        let token = take(&mut line, 1);
        if token.is(", ;") || (!words.is_empty() && token.space.starts_with("\t\t")) {
            return Err(error_at(
                token.line,
                "a word is missing in the middle of the row",
            ));
        }
        words.push(word(token, previous.replace(token))?);
        if words.len() > 1 && *separator.get_or_insert(mark) != mark {
            return Err(token.error("is in a row that mixes its separators"));
        }
    }
    Ok(Node::List(start, words))
}
