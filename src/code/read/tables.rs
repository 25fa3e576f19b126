//! Refuses the tables whose rows are not whole users.

use super::error_at;
use super::tokens::{Kind, Token, among};
use crate::error::Result;

pub const USERS_ACROSS: &str =
    "this header gives each user a column; transpose the table, so that each has a row";
/// What the columns of words are called, before their number.
const COLUMN_STEMS: &str = "w x v word codeword col column bit";

/// What earlier lines say about the rows that have no label.
#[derive(Default)]
pub struct Table<'a> {
    /// The first cell of a header that might name users, and its number of cells.
    header: Option<(Token<'a>, usize)>,
    /// The first row's line, and the empty cells before its words.
    first_row: Option<(usize, usize)>,
    /// The indent of the latest row, if it ended as a wrapped row does.
    open_row: Option<usize>,
    /// The indent and the length of a first row that counts from 0, as pandas heads a table.
    ruler: Option<(usize, usize)>,
}

impl<'a> Table<'a> {
    /// Takes note of a line above all rows, and says whether it only numbers the columns of words.
    pub fn header(&mut self, line: &[Token<'a>]) -> bool {
        let cells = Vec::from_iter(line.iter().filter(|token| token.kind == Kind::Name));
        let is_column = |cell: &&Token| {
            let stem = cell
                .text
                .trim_end_matches(|c: char| c.is_numeric() || c == '_');
            among(COLUMN_STEMS, &stem.to_lowercase())
        };
        let partings = line
            .iter()
            .filter(|token| token.is(", ;") || token.space.contains('\t'));
        let is_header = cells.len() > 1 && partings.count() + 1 >= cells.len();
        let is_indexed = line[0].says("user id index i")
            && line
                .get(1)
                .is_some_and(|next| next.is(", ;") || next.space.contains('\t'));
        let is_plain = cells.len() > 1 && cells.iter().all(is_column);
        if is_indexed || (is_header && !is_plain) {
            self.header = Some((line[0], if is_indexed { 0 } else { cells.len() }));
        }
        is_plain
            && line
                .iter()
                .all(|token| token.kind == Kind::Name || token.is(", ;"))
    }

    /// Checks a row of `width` words, which come after `margin` separators.
    pub fn admit(&mut self, row: &[Token], margin: usize, width: usize) -> Result<()> {
        let (first, last) = (row[margin], row[row.len() - 1]);
        match self.header.take() {
            Some((cell, 0)) => return Err(cell.error(
                "suggests a column of user numbers; delete the column, or write C1, C2, ... in it",
            )),
            Some((cell, cells)) if cells == width => return Err(cell.error(
                "might head a user's column; give each user a row, and put `#` before the header",
            )),
            _ => {}
        }
        let indent = first.space.len();
        if self
            .open_row
            .is_some_and(|above| above < indent || !last.is(", ; ."))
        {
            return Err(first.error(
                "seems to continue the row before; join them, or put braces round each user",
            ));
        }
        let is_spaced = row
            .get(margin + 2)
            .is_some_and(|second| !second.space.is_empty());
        self.open_row = (last.is(",") && width > 1 && is_spaced).then_some(indent);
        if self
            .ruler
            .take()
            .is_some_and(|(above, length)| above > indent && length + 1 == width && first.is("0"))
        {
            return Err(first
                .error("seems to number the row; print the table without its header and index"));
        }
        let counts = row
            .iter()
            .enumerate()
            .all(|(index, token)| token.text.parse() == Ok(index));
        // A table may start in any column, but all its rows start in the same one.
        let empty_cells = margin + first.space.matches('\t').count();
        self.ruler = (self.first_row.is_none() && counts).then_some((indent, width));
        let (first_line, expected) = *self.first_row.get_or_insert((first.line, empty_cells));
        if empty_cells != expected {
            let line = if empty_cells > expected {
                first.line
            } else {
                first_line
            };
            return Err(error_at(line, "a word is missing at the start of the row"));
        }
        Ok(())
    }
}
