//! Refuses the tables whose rows are not whole users.

use std::cmp::max_by_key;

use super::error_at;
use super::labels::user_name;
use super::tokens::{Kind, Token, among, at};
use crate::error::Result;

/// What the columns of words are called, before their number.
const COLUMN_STEMS: &str = "w v word codeword col column bit";
const MEASURES: &str = "size sizes count weight weights distributions dimension";
/// Words that make a title of capitalised words, which might otherwise be the users' names.
const TITLE_WORDS: &str = "code codes seed users words codewords example results data table \
    binary channel decodable";

/// A row of words without brackets.
pub struct Row<'a> {
    /// Its whole line.
    pub tokens: &'a [Token<'a>],
    /// The index of its first word.
    pub start: usize,
    /// Its number of words.
    pub width: usize,
}

impl Row<'_> {
    fn first(&self) -> Token<'_> {
        self.tokens[self.start]
    }

    fn indent(&self) -> usize {
        self.first().space.len()
    }

    fn last(&self) -> Token<'_> {
        self.tokens[self.tokens.len() - 1]
    }

    /// The number of cells before its words.
    fn margin(&self) -> usize {
        let cells =
            |token: &Token| usize::from(token.is(", ;")) + token.space.matches('\t').count();
        self.tokens[..=self.start].iter().map(cells).sum()
    }
}

/// Whether a line only numbers the columns of words, as `w1,w2,w3` does.
pub fn numbers_words(line: &[Token]) -> bool {
    let is_column = |token: &&Token| among(COLUMN_STEMS, &token.stem().to_lowercase());
    let columns = line.iter().filter(is_column).count();
    let others = line.iter().filter(|token| token.is(", ;")).count();
    let numbers = line
        .iter()
        .filter(|token| token.kind == Kind::Number)
        .count();
    columns > 1 && numbers <= columns && columns + others + numbers == line.len()
}

/// Refuses a line above all codewords that starts like `C1 C2`, `x1,x2` or `User 1,User 2`.
pub fn require_no_users_across(line: &[Token]) -> Result<()> {
    let first = at(line, 0);
    let length = match user_name(line) {
        Some((_, length)) => length,
        None if among("x X", first.stem()) && first.text.len() > 1 => 1,
        None => return Ok(()),
    };
    let second = at(line, length + usize::from(at(line, length).is(", ;")));
    let is_other = |token: &Token| match token.kind {
        Kind::Name => token.stem() != first.stem(),
        kind => kind == Kind::Assign,
    };
    if second.kind == Kind::Name && !line.iter().any(is_other) {
        let message =
            "this header gives each user a column; transpose the table, so that each has a row";
        return Err(error_at(first.line, message));
    }
    Ok(())
}

/// The number of cells that are plainly parted. A title has one space after a comma or a word.
fn cells(line: &[Token]) -> usize {
    let starts_cell = |pair: &&[Token]| {
        let is_wide = pair[1].space.contains('\t') || pair[1].space.len() > 1;
        pair[1].kind == Kind::Name && (is_wide || (pair[0].is(", ;") && pair[1].touches()))
    };
    1 + line.windows(2).filter(starts_cell).count()
}

/// Checks the line above the first row, which has `width` words.
fn check_header(line: &[Token], width: usize) -> Result<()> {
    let (first, cells) = (at(line, 0), cells(line));
    let is_short = line.len() <= 2 && line.iter().all(|token| token.kind == Kind::Name);
    if let Some(name) = line.iter().find(|name| name.says(MEASURES))
        && (cells > 1 || is_short)
    {
        return Err(name.error(
            "heads numbers that are no codewords; delete them, or put `#` before the header",
        ));
    }
    let is_name = |token: &Token| {
        let is_proper = token.text.starts_with(char::is_uppercase) && !token.says(TITLE_WORDS);
        token.kind == Kind::Name
            && (is_proper
                || token.stem() != token.text
                || token.text.len() == 1
                || token.says("first second third fourth"))
    };
    let repeats = line.iter().filter(|token| token.text == first.text).count();
    let names_columns =
        cells == width || repeats == width || (line.len() == width && line.iter().all(is_name));
    if width > 1 && names_columns && !numbers_words(line) {
        return Err(first.error(
            "might head a user's column; give each user a row, and put `#` before the header",
        ));
    }
    Ok(())
}

/// Checks the rows of a text, and the line above them.
pub fn check(header: &[Token], rows: &[Row]) -> Result<()> {
    let Some(top) = rows.first() else {
        return Ok(());
    };
    let is_named = top.tokens[..top.start]
        .iter()
        .any(|token| token.kind == Kind::Name);
    let is_indexed = at(header, 0).says("user id index i")
        && (cells(header) > 1 || at(header, 1).is(", ; word Word codeword"));
    if is_indexed && !is_named {
        return Err(header[0].error(
            "suggests a column of user numbers; delete the column, or write C1, C2, ... in it",
        ));
    }
    check_header(header, if is_named { 0 } else { top.width })?;
    // pandas heads a table with 0, 1, .., and numbers its rows.
    let counts = top
        .tokens
        .iter()
        .enumerate()
        .all(|(index, token)| token.text.parse() == Ok(index));
    if let Some(row) = rows.get(1)
        && counts
        && top.indent() > row.indent()
        && top.width + 1 == row.width
        && row.first().is("0")
    {
        return Err(row
            .first()
            .error("seems to number the row; print the table without its header and index"));
    }
    for (above, row) in rows.iter().zip(&rows[1..]) {
        let is_open =
            above.last().is(",") && above.width > 1 && !at(above.tokens, above.start + 2).touches();
        let is_named = row.tokens[0].kind == Kind::Name;
        if is_open && !is_named && (above.indent() < row.indent() || !row.last().is(", ; .")) {
            return Err(row.first().error(
                "seems to continue the row before; join them, or put braces round each user",
            ));
        }
        // A table may start in any column, but all its rows start in the same one.
        if above.margin() != row.margin() {
            let line = max_by_key(above, row, |row| row.margin()).first().line;
            return Err(error_at(line, "a word is missing at the start of the row"));
        }
    }
    Ok(())
}
