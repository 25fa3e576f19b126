//! One user's words on one line, without brackets.

use super::assemble::{DraftUser, Token};
use super::{error_at, quote};
use crate::error::Result;

/// Splits a row by its one kind of separator.
///
/// Separators are not mixed, because `1,024;5` or `0,4; 1,2` would then be misread in silence.
pub fn read(row: &str, line: usize) -> Result<DraftUser> {
    let row = row.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    let mut cells: Vec<&str> = match [';', ','].into_iter().find(|&separator| row.contains(separator)) {
        Some(separator) => row.split(separator).collect(),
        None => row.split_whitespace().collect(),
    };
    if let Some(last) = cells.last_mut() {
        *last = last.strip_suffix('.').filter(|word| !word.ends_with('.')).unwrap_or(last);
    }
    let mut cells: Vec<&str> = cells.into_iter().map(unquoted).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    let word = |cell: &str| match cell {
        "" => Err(error_at(line, format!("a word is missing in the middle of {}", quote(row)))),
        _ => Token::parse(cell, line),
    };
    Ok(DraftUser { line, words: cells.into_iter().map(word).collect::<Result<_>>()? })
}

/// Removes quotation marks, and the `'0011` and `="0011"` by which spreadsheets keep zeros.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let quoted =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.unwrap_or(cell).trim().trim_matches('\'')
}
