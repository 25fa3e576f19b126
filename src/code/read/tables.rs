//! Refuses the tables whose rows are not whole users.
//!
//! A row of numbers is read as a user. That would be wrong if the users stood in columns, if a
//! column held sizes or row numbers, or if a long row had been wrapped. The *header*, which is the
//! last line of prose above the rows, and the indentation are the only signs of these.

use std::cmp::max_by_key;

use super::errors::error_at;
use super::labels::user_name;
use super::prose::is_whole;
use super::tokens::{SEPARATORS, Token, among, at, from_end};
use crate::error::Result;

/// What the columns of words are called, before their number.
const COLUMN_STEMS: &str = "w v word codeword col column bit";
/// What columns are called that hold no words.
const MEASURES: &str = "size sizes count weight weights distributions dimension";
/// Words that make a title of capitalised words, which might otherwise be the users' names.
const TITLE_WORDS: &str = "code codes seed users words codewords example results data table \
    binary channel decodable";

/// A row of words without brackets.
pub struct TableRow<'a> {
    /// Its whole line.
    pub tokens: &'a [Token<'a>],
    /// The index of its first word.
    pub start: usize,
    /// Its number of words.
    pub width: usize,
}

impl TableRow<'_> {
    fn first(&self) -> Token<'_> {
        self.tokens[self.start]
    }

    fn indent(&self) -> usize {
        self.first().space.len()
    }

    fn last(&self) -> Token<'_> {
        from_end(self.tokens, 0)
    }

    /// Whether a name stands before its words.
    fn is_named(&self) -> bool {
        self.tokens[..self.start].iter().any(Token::is_name)
    }

    /// The number of cells before its words.
    fn margin(&self) -> usize {
        let mut cells = 0;
        for token in &self.tokens[..=self.start] {
            cells += usize::from(token.is(SEPARATORS));
            cells += token.space.matches('\t').count();
        }
        cells
    }

    /// Whether it reads 0, 1, 2 and so on.
    fn counts_from_0(&self) -> bool {
        let mut cells = self.tokens.iter().enumerate();
        cells.all(|(index, token)| token.text.parse() == Ok(index))
    }
}

/// Checks the rows of a text, and the line above them.
pub fn check(header: &[Token], rows: &[TableRow]) -> Result<()> {
    let Some(top) = rows.first() else {
        return Ok(());
    };
    if !top.is_named() {
        require_no_column_of_numbers(header)?;
    }
    require_no_measures(header)?;
    if !top.is_named() {
        require_no_names_of_columns(header, top.width)?;
    }
    if let Some(second) = rows.get(1) {
        require_no_pandas_index(top, second)?;
    }
    for (above, row) in rows.iter().zip(&rows[1..]) {
        require_no_wrapping(above, row)?;
        // A table may start in any column, but all its rows start in the same one.
        if above.margin() != row.margin() {
            let indented = max_by_key(above, row, |row| row.margin());
            let message = "a word is missing at the start of the row";
            return Err(error_at(indented.first().line, message));
        }
    }
    Ok(())
}

/// Whether a line only numbers the columns of words, as `w1,w2,w3` does.
pub fn numbers_words(line: &[Token]) -> bool {
    let mut columns = 0;
    let mut numbers = 0;
    for token in line {
        if among(COLUMN_STEMS, &token.stem().to_lowercase()) {
            columns += 1;
        } else if token.is_number() {
            numbers += 1;
        } else if !token.is(SEPARATORS) {
            return false;
        }
    }
    columns > 1 && numbers <= columns
}

/// Refuses a line above all codewords that starts like `C1 C2`, `x1,x2` or `User 1,User 2`.
pub fn require_no_users_across(line: &[Token]) -> Result<()> {
    let first = at(line, 0);
    let mut second_place = match user_name(line) {
        Some(name) => name.length,
        None if among("x X", first.stem()) && first.text.len() > 1 => 1,
        None => return Ok(()),
    };
    if at(line, second_place).is(SEPARATORS) {
        second_place += 1;
    }
    let is_other_name = |token: &Token| token.is_name() && token.stem() != first.stem();
    let has_only_users = !line.iter().any(is_other_name) && !line.iter().any(Token::is_assign);
    if at(line, second_place).is_name() && has_only_users {
        let message =
            "this header gives each user a column; transpose the table, so that each has a row";
        return Err(error_at(first.line, message));
    }
    Ok(())
}

/// Refuses a header like `user,a,b`, whose first column numbers the users.
fn require_no_column_of_numbers(header: &[Token]) -> Result<()> {
    let has_columns = count_cells(header) > 1 || at(header, 1).is(", ; word Word codeword");
    if at(header, 0).says("user id index i") && has_columns {
        return Err(header[0].error(
            "suggests a column of user numbers; delete the column, or write C1, C2, ... in it",
        ));
    }
    Ok(())
}

/// Refuses a header that announces one of the `MEASURES`. A sentence may mention them.
fn require_no_measures(header: &[Token]) -> Result<()> {
    let is_caption = header.len() <= 2 && header.iter().all(Token::is_name);
    if let Some(name) = header.iter().find(|name| name.says(MEASURES))
        && (count_cells(header) > 1 || is_caption)
    {
        return Err(name.error(
            "heads numbers that are no codewords; delete them, or put `#` before the header",
        ));
    }
    Ok(())
}

/// Refuses a header that has a name for each of the `width` words of the first row.
fn require_no_names_of_columns(header: &[Token], width: usize) -> Result<()> {
    let first = at(header, 0);
    // As in `Player 1 Player 2`.
    let repeats = header.iter().filter(|token| token.text == first.text);
    let names_columns = count_cells(header) == width
        || repeats.count() == width
        || (header.len() == width && header.iter().all(might_name_a_user));
    if width > 1 && names_columns && !numbers_words(header) {
        return Err(first.error(
            "might head a user's column; give each user a row, and put `#` before the header",
        ));
    }
    Ok(())
}

/// Whether a token is like `Alice`, `p1`, `a` or `first`.
fn might_name_a_user(token: &Token) -> bool {
    let is_proper = token.text.starts_with(char::is_uppercase) && !token.says(TITLE_WORDS);
    let is_numbered = token.stem() != token.text;
    let is_letter = token.text.len() == 1;
    let is_ordinal = token.says("first second third fourth");
    token.is_name() && (is_proper || is_numbered || is_letter || is_ordinal)
}

/// The number of cells that are plainly parted. A title has one space after a comma or a word.
fn count_cells(line: &[Token]) -> usize {
    let mut cells = 1;
    for (before, token) in line.iter().zip(line.iter().skip(1)) {
        let follows_wide_space = token.space.contains('\t') || token.space.len() > 1;
        let touches_separator = before.is(SEPARATORS) && token.touches();
        if token.is_name() && (follows_wide_space || touches_separator) {
            cells += 1;
        }
    }
    cells
}

/// The first whole number of a line that fills a cell, as a spreadsheet would write it.
pub fn number_in_own_cell<'a>(line: &[Token<'a>]) -> Option<Token<'a>> {
    for (index, token) in line.iter().enumerate() {
        let before = from_end(&line[..index], 0);
        let after = at(line, index + 1);
        // Prose has a space after a comma, and a spreadsheet has none.
        let starts_cell =
            index == 0 || token.space.contains('\t') || (before.is(SEPARATORS) && token.touches());
        let ends_cell = after.ends_line()
            || after.space.contains('\t')
            || (after.is(SEPARATORS) && at(line, index + 2).touches());
        if is_whole(token) && starts_cell && ends_cell {
            return Some(*token);
        }
    }
    None
}

/// Refuses a table as pandas prints it, with a first line of 0, 1, .. and a number for each row.
fn require_no_pandas_index(top: &TableRow, second: &TableRow) -> Result<()> {
    let is_header = top.counts_from_0() && top.indent() > second.indent();
    let has_index = second.width == top.width + 1 && second.first().is("0");
    if is_header && has_index {
        let complaint = "seems to number the row; print the table without its header and index";
        return Err(second.first().error(complaint));
    }
    Ok(())
}

/// Refuses a row that seems to go on with the one above, which ends like `1, 2,`.
fn require_no_wrapping(above: &TableRow, row: &TableRow) -> Result<()> {
    // A spreadsheet's row may end in a comma too, but it has no space after one.
    let second_word = at(above.tokens, above.start + 2);
    let is_unfinished = above.last().is(",") && above.width > 1 && !second_word.touches();
    let is_unlike_above = above.indent() < row.indent() || !row.last().is(", ; .");
    if is_unfinished && is_unlike_above && !row.tokens[0].is_name() {
        return Err(row
            .first()
            .error("seems to continue the row before; join them, or put braces round each user"));
    }
    Ok(())
}
