//! Decides which of a text's lists and rows are users, and which are words.
//!
//! A text is laid out in one of three ways. Each paragraph is a user, with a word a line; or one
//! list holds all the users; or each list or row is a user. A list within a user is a *vector*,
//! which is one word written bit by bit.

use super::document::{Document, OuterList, Paragraph};
use super::errors::error_at;
use super::node::Node;
use super::numerals::{DraftUser, Numeral};
use super::tokens::among;
use crate::error::Result;

const MATRIX: &str = "this is a matrix, not a seed: every user would have one word; put a blank \
    line or a label between the users' blocks, or write a user a line, as in `C1 = {011, 101}`";

/// A user before its vectors are turned into words.
struct WrittenUser<'a> {
    number: Option<usize>,
    /// The list that it is, or the first of its lines.
    start: &'a Node<'a>,
    words: Vec<&'a Node<'a>>,
}

/// The users of a document in which every paragraph holds a list, in their order.
pub fn find(document: &Document, dimension: Option<usize>) -> Result<Vec<DraftUser>> {
    let written = written_users(document)?;
    let vector_length = vector_length(&written, dimension);
    let mut users = Vec::new();
    for user in &written {
        users.push(user.to_words(vector_length)?);
    }
    put_in_order(&mut users)?;
    Ok(users)
}

fn written_users<'a>(document: &'a Document) -> Result<Vec<WrittenUser<'a>>> {
    let paragraphs = &document.paragraphs;
    let has_a_word_a_line = has_a_word_a_line(document)?;
    let has_labels = paragraphs.iter().any(|paragraph| paragraph.label.is_some());
    let has_one_list = !has_labels && document.lists().count() == 1;

    let mut users = Vec::new();
    for paragraph in paragraphs {
        if has_labels {
            require_a_name_for_all(paragraph, has_a_word_a_line)?;
        }
        let number = paragraph.label.and_then(|label| label.number);
        let first = &paragraph.lists[0].node;
        if has_a_word_a_line {
            users.push(WrittenUser {
                number,
                start: first,
                words: paragraph.lists.iter().map(word_of_line).collect(),
            });
        } else if has_one_list && first.is_nested() {
            for list in first.items() {
                users.push(WrittenUser::of_list(number, list));
            }
        } else {
            for list in &paragraph.lists {
                users.push(WrittenUser::of_list(number, &list.node));
            }
        }
    }
    Ok(users)
}

/// Whether each paragraph is a user, and each of its lines a word.
fn has_a_word_a_line(document: &Document) -> Result<bool> {
    let paragraphs = &document.paragraphs[..];
    let is_tall = |paragraph: &&Paragraph| paragraph.lists.len() > 1;
    let tall: Vec<_> = paragraphs.iter().filter(is_tall).collect();
    let is_one_table = matches!(paragraphs, [only] if only.label.is_none());
    if tall.is_empty() || is_one_table {
        return Ok(false);
    }
    if document.lists().all(OuterList::is_lone_word) || document.lists().all(is_vector_of_bits) {
        return Ok(true);
    }

    for paragraph in &tall {
        let first = &paragraph.lists[0];
        let is_one_column = paragraph.lists.iter().all(OuterList::is_lone_word);
        if paragraph.label.is_none() && first.is_row && (tall.len() > 1 || is_one_column) {
            return Err(first.node.error(
                "starts a block that might be one user or several; write a word a line, or a \
                 user a line without blank lines",
            ));
        }
    }
    Ok(false)
}

fn is_vector_of_bits(list: &OuterList) -> bool {
    let items = list.node.items();
    items.len() > 1 && items.iter().all(Node::is_bit)
}

/// The one word of a line: its only number, or else the whole line as a vector.
fn word_of_line<'a>(line: &'a OuterList<'a>) -> &'a Node<'a> {
    match line.node.items() {
        [word] => word,
        _ => &line.node,
    }
}

/// In a text with labels, refuses the lists of a paragraph that its label does not cover.
fn require_a_name_for_all(paragraph: &Paragraph, has_a_word_a_line: bool) -> Result<()> {
    let covered = match paragraph.label {
        None => 0,
        Some(_) if has_a_word_a_line => paragraph.lists.len(),
        Some(_) => 1,
    };
    match paragraph.lists.get(covered) {
        Some(stray) => Err(stray
            .node
            .error("starts words that belong to no named user")),
        None => Ok(()),
    }
}

/// The length that all vectors must have, if there are any: the dimension, or that of the first.
fn vector_length(users: &[WrittenUser], dimension: Option<usize>) -> Option<usize> {
    let mut words = users.iter().flat_map(|user| &user.words);
    let first_vector = words.find(|word| word.is_list())?;
    Some(dimension.unwrap_or(first_vector.items().len()))
}

impl<'a> WrittenUser<'a> {
    fn of_list(number: Option<usize>, list: &'a Node<'a>) -> Self {
        Self {
            number,
            start: list,
            words: list.items().iter().collect(),
        }
    }

    /// Turns its vectors into words.
    fn to_words(&self, vector_length: Option<usize>) -> Result<DraftUser> {
        let Node::List(open, _) = self.start else {
            return Err(self.start.error("stands outside any user's list"));
        };
        let are_bits = self.words.len() > 1 && self.words.iter().all(|word| word.is_bit());
        if are_bits && vector_length == Some(self.words.len()) {
            return Err(open.error(
                "might start one vector or a list of words; put a second pair of brackets \
                 round a vector",
            ));
        }

        let has_vectors = self.words.iter().any(|word| word.is_list());
        let mut words = Vec::new();
        for word in &self.words {
            words.push(match word {
                Node::Word(numeral) if !has_vectors => numeral.clone(),
                _ => from_vector(word, vector_length.unwrap_or_default())?,
            });
        }
        Ok(DraftUser {
            number: self.number,
            line: open.line,
            words,
        })
    }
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
fn put_in_order(users: &mut [DraftUser]) -> Result<()> {
    if users.iter().all(|user| user.number.is_none()) {
        return Ok(());
    }
    users.sort_by_key(|user| user.number);
    for (expected, user) in (first_number(users)..).zip(users.iter()) {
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
    Ok(())
}

/// Whether the text counts its users, which are in order, from 0 or from 1.
pub fn first_number(users: &[DraftUser]) -> usize {
    if users[0].number == Some(0) { 0 } else { 1 }
}

/// Refuses what was taken for users, if it is rather the words of one matrix.
pub fn require_no_matrix(users: &[DraftUser], dimension: Option<usize>) -> Result<()> {
    let each_has_one_word = users.iter().all(|user| user.words.len() == 1);
    // One user is taken at its word only if it has a name, or stands on one line.
    let is_one_column = matches!(users, [user] if user.number.is_none() && has_several_lines(user));
    // In dimension 1 a row of bits is a set of words, but then it is written `0 1`.
    let are_vectors = dimension != Some(1)
        && users.iter().all(is_row_of_bits)
        && !users.iter().all(is_zero_then_one);
    if each_has_one_word || is_one_column || are_vectors {
        return Err(error_at(users[0].line, MATRIX));
    }
    Ok(())
}

fn has_several_lines(user: &DraftUser) -> bool {
    let words = &user.words;
    words.iter().any(|word| word.line != words[0].line)
}

fn is_row_of_bits(user: &DraftUser) -> bool {
    user.words.len() > 1 && user.words.iter().all(|word| among("0 1", &word.digits))
}

fn is_zero_then_one(user: &DraftUser) -> bool {
    matches!(&user.words[..], [first, second] if first.digits == "0" && second.digits == "1")
}
