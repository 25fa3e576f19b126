//! Decides which of a text's lists and rows are users, and which are words.

use super::lines::{Block, Document, Label, Statement, Value};
use super::lists::Node;
use super::numerals::{Draft, DraftUser, Numeral};
use super::prose::{self};
use super::tokens::among;
use super::{Hints, Reading, error_at, lexer, surroundings};
use crate::error::{Error, Result};

const MATRIX: &str = "this is a matrix, not a seed: every user would have one word; put a blank \
    line or a label between the users' blocks, or write a user a line, as in `C1 = {011, 101}`";
/// Names of lists that are not sets of words.
const OTHER_LISTS: &str =
    "size sizes weight weights distribution distributions score scores sums g w";

pub fn read(text: &str, hints: &Hints) -> Result<Reading> {
    let text = lexer::plain(text);
    let tokens = lexer::tokenize(&text);
    let mut document = Document::read(&tokens)?;
    let filled = document
        .blocks
        .iter()
        .filter(|block| !block.values.is_empty());
    let labels = Vec::from_iter(filled.filter_map(|block| block.label));
    let blocks = without_headings(std::mem::take(&mut document.blocks))?;
    if blocks.is_empty() {
        return Err(Error::input(
            "there are no codewords here; write a user a line, as in `C1 = {0, 4, 11}`",
        ));
    }
    surroundings::require_one_style(&blocks, &document)?;

    let lists = blocks
        .iter()
        .flat_map(|block| &block.values)
        .filter(|value| !value.is_row);
    let are_loose = labels.is_empty()
        && (lists.clone().count() > 1 || lists.clone().any(|list| !list.node.is_nested()));
    let users = users(blocks)?;
    let dimension = match hints.dimension {
        Some(_) => None,
        None => agreed(&document.dimensions)?.or(agreed(&document.spaces).unwrap_or(None)),
    };
    let users = in_order(to_words(users, dimension)?)?;
    surroundings::require_no_other_user(&document, &users, &labels, are_loose)?;
    if let Some((count, line)) =
        agreed(&document.user_counts)?.filter(|stated| stated.0 != users.len())
    {
        return Err(error_at(
            line,
            format!("{count} users are announced, and {} are given", users.len()),
        ));
    }
    if is_matrix(&users, hints.dimension.or(dimension.map(|stated| stated.0))) {
        return Err(error_at(users[0].line, MATRIX));
    }
    Draft {
        dimension,
        users: &users,
    }
    .assemble(hints)
}

/// Whether what was taken for users is rather the words of one matrix.
fn is_matrix(users: &[DraftUser], dimension: Option<usize>) -> bool {
    let are_words = users.iter().all(|user| user.words.len() == 1);
    // One user is taken at its word only if it has a name, or stands on one line.
    let is_lone = match users {
        [user] => {
            user.number.is_none()
                && user
                    .words
                    .iter()
                    .any(|word| word.line != user.words[0].line)
        }
        _ => false,
    };
    // As a set of bits, a user would be written `0 1`.
    let rows = users
        .iter()
        .map(|user| Vec::from_iter(user.words.iter().map(|word| word.digits.as_str())));
    let are_bits = rows
        .clone()
        .all(|row| row.len() > 1 && row.iter().all(|digits| among("0 1", digits)));
    let are_vectors = are_bits && dimension != Some(1) && rows.clone().any(|row| row != ["0", "1"]);
    are_words || is_lone || are_vectors
}

/// The value that all the statements give, and the line of the first.
fn agreed(statements: &[Statement]) -> Result<Option<(usize, usize)>> {
    let Some(first) = statements.first() else {
        return Ok(None);
    };
    match statements.iter().find(|other| other.value != first.value) {
        Some(other) => Err(error_at(
            other.name.line,
            format!(
                "`{} = {}` contradicts line {}",
                other.name.text, other.value, first.name.line
            ),
        )),
        None => Ok(Some((first.value, first.name.line))),
    }
}

/// Drops the labels that head the whole seed, as `Code 1` and `Users:` do, and checks the others.
fn without_headings(mut blocks: Vec<Block>) -> Result<Vec<Block>> {
    let may_head = |label: Label| label.number.is_none() || label.name.says("code");
    blocks.retain(|block| {
        !block.values.is_empty()
            || block
                .label
                .is_some_and(|label| label.assigns || !may_head(label))
    });
    for block in &blocks {
        let Some(Label { name, number, .. }) = block.label else {
            continue;
        };
        let has_vectors =
            block.values.len() > 1 || block.values.iter().any(|value| value.node.is_nested());
        let is_generator = has_vectors
            && among(
                "G H",
                name.text
                    .trim_end_matches(|c: char| c.is_numeric() || c == '_'),
            );
        let is_scalar = number.is_none()
            && matches!(&block.values[..], [value] if value.is_row && value.node.items().len() == 1);
        if name.says(OTHER_LISTS) || prose::is_operation(&name) || is_generator || is_scalar {
            return Err(name.error("does not name a set of codewords; call the users C1, C2, ..., give distributions in JSON, and put `#` before anything else"));
        }
        if block.values.is_empty() {
            return Err(name.error("has no words"));
        }
    }
    if let [first, others @ ..] = &mut blocks[..]
        && others.iter().all(|block| block.label.is_none())
    {
        first.label = first.label.filter(|&label| !may_head(label));
    }
    Ok(blocks)
}

/// Each user's number, if it has one, and its list of words.
fn users(blocks: Vec<Block>) -> Result<Vec<(Option<usize>, Node)>> {
    let is_word = |value: &Value| value.is_row && value.node.items().len() == 1;
    let is_vector =
        |value: &Value| value.node.items().len() > 1 && value.node.items().iter().all(Node::is_bit);
    let values = || blocks.iter().flat_map(|block| &block.values);
    let tall = Vec::from_iter(blocks.iter().filter(|block| block.values.len() > 1));
    let is_parted = blocks.len() > 1 || blocks[0].label.is_some();
    let is_word_a_line =
        is_parted && !tall.is_empty() && (values().all(is_word) || values().all(is_vector));
    let has_labels = blocks.iter().any(|block| block.label.is_some());
    let heading = blocks[1..]
        .iter()
        .find_map(|block| block.heading)
        .filter(|_| is_word_a_line && !has_labels);
    for block in &blocks {
        let strays = &block.values[usize::from(block.label.is_some())..];
        if has_labels && !strays.is_empty() && (block.label.is_none() || !is_word_a_line) {
            return Err(strays[0]
                .node
                .error("starts words that belong to no named user"));
        }
        if let (Some(heading), None) = (heading, block.heading) {
            return Err(heading.error("parts two blocks, but not every block has a heading"));
        }
    }
    let is_doubtful = |block: &&&Block| {
        block.values[0].is_row && (tall.len() > 1 || block.values.iter().all(is_word))
    };
    if let Some(block) = tall
        .iter()
        .find(is_doubtful)
        .filter(|_| is_parted && !is_word_a_line)
    {
        return Err(block.values[0].node.error("starts a block that might be one user or several; write a word a line, or a user a line without blank lines"));
    }
    let is_whole_code =
        !has_labels && values().count() == 1 && values().all(|value| value.node.is_nested());
    let mut users = Vec::new();
    for block in blocks {
        let number = block.label.and_then(|label| label.number);
        let (mut start, mut words) = (None, Vec::new());
        for value in block.values {
            match value.node {
                Node::List(_, items) if is_whole_code => {
                    users.extend(items.into_iter().map(|user| (None, user)))
                }
                Node::List(first, items) if is_word_a_line => {
                    start = start.or(Some(first));
                    match items.len() {
                        1 => words.extend(items),
                        _ => words.push(Node::List(first, items)),
                    }
                }
                node => users.push((number, node)),
            }
        }
        users.extend(start.map(|start| (number, Node::List(start, words))));
    }
    Ok(users)
}

/// Turns vectors of bits into words. They all have one length, which is the stated dimension.
fn to_words(
    users: Vec<(Option<usize>, Node)>,
    dimension: Option<(usize, usize)>,
) -> Result<Vec<DraftUser>> {
    let vector = users
        .iter()
        .flat_map(|user| user.1.items())
        .find(|item| matches!(item, Node::List(..)));
    let length = vector.map(|vector| dimension.map_or(vector.items().len(), |stated| stated.0));
    let mut drafts = Vec::new();
    for (number, user) in &users {
        let Node::List(start, items) = user else {
            return Err(user.error("stands outside any user's list"));
        };
        if length == Some(items.len()) && items.len() > 1 && items.iter().all(Node::is_bit) {
            return Err(user.error("might start one vector or a list of words; put a second pair of brackets round a vector"));
        }
        let (mut words, is_nested) = (Vec::new(), user.is_nested());
        for item in items {
            words.push(match item {
                Node::Word(word) if !is_nested => word.clone(),
                _ => from_vector(item, length.unwrap_or_default())?,
            });
        }
        drafts.push(DraftUser {
            number: *number,
            line: start.line,
            words,
        });
    }
    Ok(drafts)
}

/// Entry j of a vector is coordinate j, so its binary numeral reads backwards.
fn from_vector(vector: &Node, length: usize) -> Result<Numeral> {
    let Node::List(start, entries) = vector else {
        return Err(vector.error("is a number among vectors"));
    };
    let mut digits = String::new();
    for entry in entries.iter().rev() {
        match entry {
            Node::Word(bit) if entry.is_bit() => digits += &bit.digits,
            _ => return Err(entry.error("is not a bit: a list within a user is a vector of 0 and 1, and a file holds one seed")),
        }
    }
    if digits.is_empty() || digits.len() != length {
        return Err(start.error(&format!(
            "starts a vector of length {}, not {length}; each row is a word",
            digits.len()
        )));
    }
    Ok(Numeral {
        digits,
        radix: Some(2),
        line: start.line,
    })
}

/// Orders numbered users. A gap or a repeat in their numbers means that something was lost.
fn in_order(mut users: Vec<DraftUser>) -> Result<Vec<DraftUser>> {
    if users.iter().any(|user| user.number.is_some()) {
        users.sort_by_key(|user| user.number);
        let first = usize::from(users[0].number != Some(0));
        for (expected, user) in (first..).zip(&users) {
            let fault = match user.number {
                None => "this user has no number, and others have".into(),
                Some(number) if number < expected => format!("user {number} is given twice"),
                Some(number) if number > expected => {
                    format!("user {number} is given, but user {expected} is missing")
                }
                Some(_) => continue,
            };
            return Err(error_at(user.line, fault));
        }
    }
    Ok(users)
}
