//! Users that stand one a row, without brackets.

use std::sync::LazyLock;

use regex::Regex;

use super::assemble::{DraftUser, Token};
use super::markup::{ROW_END, pattern};
use super::prose::{self, NAME};
use super::{error_at, quote};
use crate::error::Result;

const SEPARATORS: [char; 3] = [';', ',', '\t'];

struct Patterns {
    label: Regex,
    /// The header of a first column that holds the users' numbers.
    user_column: Regex,
    /// A header that gives each user a column.
    users_across: Regex,
    /// A header like `w1,w2,w3`.
    words_across: Regex,
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| Patterns {
    label: pattern(&format!(r#"^[\s",;]*{NAME}(?::=|=|:|[,;\t ]|\b)"#)),
    user_column: pattern(r#"(?i)^[ "]*(?:user|id|index|i)"? *[,;\t]"#),
    users_across: pattern(&format!(r#"^[\s",;]*(?:{NAME}[\s",;]*){{2,}}$"#)),
    words_across: pattern(r#"^[\s",;]*(?:[wxv]_?[0-9]+[\s",;]*){2,}$"#),
});

/// Reads every row as a user, a header or prose.
pub fn users(text: &str) -> Result<Vec<DraftUser>> {
    let (mut users, mut layout) = (Vec::new(), Layout::default());
    let lines = (1..).zip(text.split('\n'));
    for (line, row) in
        lines.flat_map(|(line, text)| text.split(ROW_END).map(move |row| (line, row)))
    {
        if PATTERNS.users_across.is_match(row) {
            return Err(error_at(
                line,
                "this header gives each user a column; transpose the table, so that each has a row",
            ));
        }
        let at_the_top = users.is_empty();
        let is_title = at_the_top
            && (row.contains("user") || prose::words(row) >= 2)
            && prose::is_prose(row, true);
        let first_cell = row.trim_start_matches([' ', '\t', ',', ';', '"', '\'', '=']);
        let label = PATTERNS.label.captures(row).filter(|label| {
            let (name, rest) = row.split_at(label[0].len());
            let is_heading = at_the_top
                && rest.trim().is_empty()
                && !name.contains(['=', ':'])
                && prose::is_prose(row, true);
            !(is_heading || is_title && rest.contains(char::is_alphabetic))
        });
        if let Some(label) = label {
            users.push(DraftUser {
                number: label[1].parse().ok(),
                ..read(&row[label[0].len()..], line)?
            });
        } else if first_cell.starts_with(|c: char| c.is_ascii_digit()) && !is_title {
            layout.admit(&row[..row.len() - first_cell.len()], first_cell, line)?;
            users.push(read(row, line)?);
        } else if !(at_the_top && PATTERNS.words_across.is_match(row)) {
            prose::require_prose(row, line, at_the_top)?;
            layout.user_column = layout
                .user_column
                .or(PATTERNS.user_column.is_match(row).then_some(line));
        }
    }
    Ok(users)
}

/// What earlier rows say about the rows that have no name.
#[derive(Default)]
struct Layout {
    /// The line of a header that announces a column of user numbers.
    user_column: Option<usize>,
    /// The first row's line, and the empty cells before its words.
    first_row: Option<(usize, usize)>,
    /// The indent of the latest row, if it ended as a wrapped row does.
    open_row: Option<usize>,
}

impl Layout {
    /// Refuses a row that is probably not a whole user, given what precedes its first word.
    fn admit(&mut self, margin: &str, words: &str, line: usize) -> Result<()> {
        if let Some(header) = self.user_column {
            return Err(error_at(
                header,
                "this header suggests a column of user numbers; delete the column, or write C1, C2, ... in it",
            ));
        }
        if self.open_row.is_some_and(|indent| indent < margin.len()) {
            return Err(error_at(
                line,
                "this row seems to continue the one before; join them, or put braces round each user",
            ));
        }
        self.open_row = (words.trim_end().ends_with(',') && words.trim_end().contains(", "))
            .then_some(margin.len());
        // A table may start in any column, but all its rows start in the same one.
        let empty_cells = margin.matches(SEPARATORS).count();
        let (first_line, expected) = *self.first_row.get_or_insert((line, empty_cells));
        if empty_cells != expected {
            let line = if empty_cells > expected {
                line
            } else {
                first_line
            };
            return Err(error_at(line, "a word is missing at the start of the row"));
        }
        Ok(())
    }
}

/// Splits a row by its one kind of separator.
///
/// Separators are not mixed, because `1,024;5` or `0,4; 1,2` would then be misread in silence.
fn read(row: &str, line: usize) -> Result<DraftUser> {
    let row = row.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    let mut cells: Vec<&str> = match SEPARATORS
        .into_iter()
        .find(|&separator| row.contains(separator) && (separator != '\t' || !row.contains(' ')))
    {
        Some(separator) => row.split(separator).collect(),
        None => row.split_whitespace().collect(),
    };
    if let Some(last) = cells.last_mut() {
        *last = last
            .strip_suffix('.')
            .filter(|word| !word.ends_with('.'))
            .unwrap_or(last);
    }
    let mut cells: Vec<&str> = cells.into_iter().map(unquoted).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    let word = |cell: &str| match cell {
        "" => Err(error_at(
            line,
            format!("a word is missing in the middle of {}", quote(row)),
        )),
        _ => Token::parse(cell, line),
    };
    Ok(DraftUser {
        number: None,
        line,
        words: cells.into_iter().map(word).collect::<Result<_>>()?,
    })
}

/// Removes quotation marks, and the `'0011` and `="0011"` by which spreadsheets keep zeros.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let quoted = cell
        .strip_prefix('=')
        .unwrap_or(cell)
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    quoted.unwrap_or(cell).trim().trim_matches('\'')
}
