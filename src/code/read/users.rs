//! Decides which of a text's lists and rows are users, and which are words.

use std::collections::HashSet;

use super::labels::Label;
use super::lines::{Block, Document, Statement, Value};
use super::lists::Node;
use super::numerals::{Draft, DraftUser, Numeral};
use super::tokens::among;
use super::{Hints, Reading, error_at, lexer, prose, surroundings};
use crate::error::{Error, Result};

const MATRIX: &str = "this is a matrix, not a seed: every user would have one word; put a blank \
    line or a label between the users' blocks, or write a user a line, as in `C1 = {011, 101}`";
/// Names of lists that are not sets of words.
const OTHER_LISTS: &str = "size sizes shape params parameters weight weights distribution \
    distributions score scores rates sum sums sumset g w";

pub fn read(text: &str, hints: &Hints) -> Result<Reading> {
    let text = lexer::plain(text);
    let tokens = lexer::tokenize(&text);
    let mut document = Document::read(&tokens)?;
    drop_headings(&mut document.blocks)?;
    if document.blocks.is_empty() {
        return Err(Error::input(
            "there are no codewords here; write a user a line, as in `C1 = {0, 4, 11}`",
        ));
    }
    require_one_style(&document)?;
    let dimension = match hints.dimension {
        Some(_) => None,
        None => agreed(&document.dimensions)?.or(agreed(&document.spaces).unwrap_or(None)),
    };
    let users = in_order(to_words(users(&document)?, dimension)?)?;
    if is_matrix(&users, hints.dimension.or(dimension.map(|stated| stated.0))) {
        return Err(error_at(users[0].line, MATRIX));
    }
    let draft = Draft {
        dimension,
        users: &users,
    };
    let reading = draft.assemble(hints)?;
    match agreed(&document.user_counts)? {
        Some((count, line)) if count != users.len() => {
            let message = format!("{count} users are announced, and {} are given", users.len());
            return Err(error_at(line, message));
        }
        Some(_) => {}
        None => surroundings::check(&document, &users, lexer::is_session(&text))?,
    }
    let mut words = users.iter().flat_map(|user| &user.words);
    if words.all(|word| word.radix.is_none()) {
        for (_, line) in &document.prose {
            prose::require_no_base(line)?;
        }
    }
    Ok(reading)
}

/// Whether what was taken for users is rather the words of one matrix.
fn is_matrix(users: &[DraftUser], dimension: Option<usize>) -> bool {
    let are_words = users.iter().all(|user| user.words.len() == 1);
    // One user is taken at its word only if it has a name, or stands on one line.
    let is_tall = |user: &DraftUser| {
        user.words
            .iter()
            .any(|word| word.line != user.words[0].line)
    };
    let is_lone = matches!(users, [user] if user.number.is_none() && is_tall(user));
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
fn drop_headings(blocks: &mut Vec<Block>) -> Result<()> {
    let may_head = |label: Label| label.number.is_none() || label.name.says("code");
    blocks.retain(|block| {
        !block.values.is_empty()
            || block
                .label
                .is_some_and(|label| label.assigns || !may_head(label))
    });
    let (mut names, mut repeated) = (HashSet::new(), None);
    for block in blocks.iter() {
        let Some(Label { name, number, .. }) = block.label else {
            continue;
        };
        let has_vectors =
            block.values.len() > 1 || block.values.iter().any(|value| value.node.is_nested());
        let is_generator = has_vectors && among("G H", name.stem());
        let is_scalar = number.is_none()
            && matches!(&block.values[..], [value] if value.is_row && value.node.items().len() == 1);
        if name.says(OTHER_LISTS) || prose::is_operation(&name) || is_generator || is_scalar {
            return Err(name.error(
                "does not name a set of codewords; call the users C1, C2, ..., give \
                 distributions in JSON, and put `#` before anything else",
            ));
        }
        if block.values.is_empty() {
            return Err(name.error("has no words"));
        }
        if number.is_none() && !names.insert(name.text) {
            repeated = Some(name);
        }
    }
    // MATLAB calls every result `ans`, and `First user:` is named like `Second user:`.
    if let Some(name) = repeated.filter(|_| names.len() > 1) {
        return Err(name.error("is given twice"));
    }
    if let [first, others @ ..] = &mut blocks[..]
        && others.iter().all(|block| block.label.is_none())
    {
        first.label = first.label.filter(|&label| !may_head(label));
    }
    Ok(())
}

/// A page number among lists, and a citation in a sentence, are told from users by their style.
fn require_one_style(document: &Document) -> Result<()> {
    let has_lists = document.values().any(|value| !value.is_row);
    let has_plain = document.values().any(|value| value.sentence.is_none());
    for value in document.values() {
        if has_lists && value.is_row {
            return Err(value
                .node
                .error("stands outside the brackets that other words have"));
        } else if let Some(word) = value.sentence.filter(|_| has_plain) {
            return Err(word.error(
                "starts a sentence with a list that might be a user; mend it, or put `#` before it",
            ));
        }
    }
    Ok(())
}

/// A user before its vectors are turned into words.
struct Listed<'a> {
    number: Option<usize>,
    /// The list that it is, or the first of its lines.
    start: &'a Node<'a>,
    words: Vec<&'a Node<'a>>,
}

/// Whether each block is a user, and each of its lines a word.
fn is_word_a_line(document: &Document) -> Result<bool> {
    let blocks = &document.blocks;
    let is_word = |value: &Value| value.is_row && value.node.items().len() == 1;
    let is_vector =
        |value: &Value| value.node.items().len() > 1 && value.node.items().iter().all(Node::is_bit);
    let tall = Vec::from_iter(blocks.iter().filter(|block| block.values.len() > 1));
    if tall.is_empty() || (blocks.len() == 1 && blocks[0].label.is_none()) {
        return Ok(false);
    } else if document.values().all(is_word) || document.values().all(is_vector) {
        return Ok(true);
    }
    for Block { values, label, .. } in &tall {
        if label.is_none() && values[0].is_row && (tall.len() > 1 || values.iter().all(is_word)) {
            return Err(values[0].node.error(
                "starts a block that might be one user or several; write a word a line, or a \
                 user a line without blank lines",
            ));
        }
    }
    Ok(false)
}

fn users<'a>(document: &'a Document) -> Result<Vec<Listed<'a>>> {
    let is_word_a_line = is_word_a_line(document)?;
    let has_labels = document.blocks.iter().any(|block| block.label.is_some());
    let is_whole_code = !has_labels && document.values().count() == 1;
    let mut users = Vec::new();
    for Block { label, values, .. } in &document.blocks {
        let strays = &values[usize::from(label.is_some())..];
        if has_labels && !strays.is_empty() && (label.is_none() || !is_word_a_line) {
            return Err(strays[0]
                .node
                .error("starts words that belong to no named user"));
        }
        let (number, start) = (label.and_then(|label| label.number), &values[0].node);
        let mut lists = Vec::from_iter(values.iter().map(|value| &value.node));
        if is_word_a_line {
            let word = |line: &'a Node| {
                if let [word] = line.items() {
                    word
                } else {
                    line
                }
            };
            let words = lists.into_iter().map(word).collect();
            users.push(Listed {
                number,
                start,
                words,
            });
            continue;
        } else if is_whole_code && start.is_nested() {
            lists = start.items().iter().collect();
        }
        for start in lists {
            let words = start.items().iter().collect();
            users.push(Listed {
                number,
                start,
                words,
            });
        }
    }
    Ok(users)
}

/// Turns vectors of bits into words. They all have one length, which is the stated dimension.
fn to_words(users: Vec<Listed>, dimension: Option<(usize, usize)>) -> Result<Vec<DraftUser>> {
    let is_vector = |word: &&&Node| matches!(word, Node::List(..));
    let vector = users.iter().flat_map(|user| &user.words).find(is_vector);
    let length = vector.map(|vector| dimension.map_or(vector.items().len(), |stated| stated.0));
    let mut drafts = Vec::new();
    for Listed {
        number,
        start,
        words: items,
    } in users
    {
        let Node::List(open, _) = start else {
            return Err(start.error("stands outside any user's list"));
        };
        if length == Some(items.len()) && items.len() > 1 && items.iter().all(|item| item.is_bit())
        {
            return Err(open.error(
                "might start one vector or a list of words; put a second pair of brackets \
                 round a vector",
            ));
        }
        let has_vectors = items.iter().any(|item| is_vector(&item));
        let mut words = Vec::new();
        for item in items {
            words.push(match item {
                Node::Word(word) if !has_vectors => word.clone(),
                _ => from_vector(item, length.unwrap_or_default())?,
            });
        }
        let line = open.line;
        drafts.push(DraftUser {
            number,
            line,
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
            _ => {
                return Err(entry.error(
                    "is not a bit: a list within a user is a vector of 0 and 1, and a file holds \
                 one seed",
                ));
            }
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
