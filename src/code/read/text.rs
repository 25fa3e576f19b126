//! A seed from free text: its statements of d and T, and its users in order.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::assemble::{Draft, DraftUser};
use super::lists::Cursor;
use super::markup::{self, pattern};
use super::{Hints, Reading, bracketed, error_at, quote, rows};
use crate::error::{Error, Result};

/// `d = 4` or `T = 2`, and what follows if that makes it a row of words instead.
static STATEMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r#"(?im)(?:\b(?:(d|dim|dimension|length)|t|users)["' \t]*(?::=|=|:)|\b(dimension)[ \t]|^[ "]*(d|dim|dimension)"? *[,;\t ])"#,
        r#"[ \t"']*([0-9]+)\b(?:[ ,;]+[0-9]+ users\b|((?:[ \t,;"']+|[./])[0-9]))?"#
    ))
});

/// A number that the text states, and on which line.
type Stated = Option<(usize, usize)>;

pub fn read(text: &str, hints: &Hints) -> Result<Reading> {
    let (text, dimension, users) = take_statements(&markup::strip(text), hints)?;
    let mut found = bracketed::users(&text)?;
    if found.is_empty() {
        found = rows::users(&text)?;
    }
    if found.is_empty() {
        return Err(Error::input(
            "there are no codewords here; write a user a line, as in `C1 = {0, 4, 11}`",
        ));
    }
    if let Some((users, line)) = users.filter(|&(users, _)| users != found.len()) {
        return Err(error_at(
            line,
            format!("{users} users are announced, and {} are given", found.len()),
        ));
    }
    Draft {
        dimension,
        users: in_order(found)?,
    }
    .assemble(hints)
}

/// Removes the statements of d and T from the text, and returns them.
fn take_statements(text: &str, hints: &Hints) -> Result<(String, Stated, Stated)> {
    let (mut dimension, mut users, mut fault) = (None, None, None);
    let mut cursor = Cursor {
        rest: text,
        line: 1,
    };
    let rest = STATEMENT.replace_all(text, |found: &Captures| {
        if found.get(5).is_some() {
            return found[0].to_string();
        }
        cursor.take(found.get_match().start() - (text.len() - cursor.rest.len()));
        let is_dimension = (1..=3).any(|group| found.get(group).is_some());
        let value = found[4].parse().unwrap_or(usize::MAX);
        let slot: &mut Stated = if is_dimension {
            &mut dimension
        } else {
            &mut users
        };
        let (old, line) = *slot.get_or_insert((value, cursor.line));
        if old != value && !(is_dimension && hints.dimension.is_some()) {
            fault.get_or_insert(error_at(
                cursor.line,
                format!("{} contradicts line {line}", quote(&found[0])),
            ));
        }
        " ".into()
    });
    fault.map_or(Ok((rest.into_owned(), dimension, users)), Err)
}

/// Orders numbered users. A gap or a repeat in their numbers means that something was lost.
fn in_order(mut found: Vec<DraftUser>) -> Result<Vec<DraftUser>> {
    if found.iter().any(|user| user.number.is_some()) {
        found.sort_by_key(|user| user.number);
        let first = usize::from(found[0].number != Some(0));
        for (expected, user) in (first..).zip(&found) {
            let fault = match user.number {
                None => "these words belong to no named user".into(),
                Some(number) if number < expected => format!("user {number} is given twice"),
                Some(number) if number > expected => {
                    format!("user {number} is given, but user {expected} is missing")
                }
                Some(_) => continue,
            };
            return Err(error_at(user.line, fault));
        }
    }
    Ok(found)
}
