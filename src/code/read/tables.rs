//! Refuses the tables whose rows are not whole users.

use super::error_at;
use super::tokens::{Kind, Token, among, at};
use crate::error::Result;

pub const USERS_ACROSS: &str =
    "this header gives each user a column; transpose the table, so that each has a row";
/// What the columns of words are called, before their number.
const COLUMN_STEMS: &str = "w x v V word Word codeword Codeword col column Column bit";

/// A header that casts doubt on the rows, by its first cell.
enum Header<'a> {
    /// The first column might number the users.
    Index(Token<'a>),
    /// Each of so many columns might be a user.
    Names(Token<'a>, usize),
}

/// What earlier lines say about the rows.
#[derive(Default)]
pub struct Table<'a> {
    header: Option<Header<'a>>,
    /// The first row's line, and the empty cells before its words.
    first_row: Option<(usize, usize)>,
    /// The indent of the latest row, if it ended as a wrapped row does.
    open_row: Option<usize>,
    /// The indent and the length of a first row that counts from 0, as pandas heads a table.
    ruler: Option<(usize, usize)>,
}

impl<'a> Table<'a> {
    /// Takes note of a line above all rows, and says whether it only numbers the columns of words.
    pub fn header(&mut self, line: &[Token<'a>]) -> Result<bool> {
        let names = Vec::from_iter(line.iter().filter(|token| token.kind == Kind::Name));
        let is_column = |name: &&Token| {
            let stem = name
                .text
                .trim_end_matches(|c: char| c.is_numeric() || c == '_');
            among(COLUMN_STEMS, stem)
        };
        // A title has a space after its commas, and a spreadsheet has none.
        let starts_cell = |pair: &&[Token]| {
            pair[1].kind == Kind::Name
                && (pair[1].space.contains('\t') || (pair[0].is(", ;") && pair[1].space.is_empty()))
        };
        let cells = 1 + line.windows(2).filter(starts_cell).count();
        let names_users = matches!(names[..], [a, b, ..] if a.is("A Alice") && b.is("B Bob"));
        let second = at(line, 1);
        let is_indexed =
            line[0].says("user id index i") && (cells > 1 || second.is(", ; word Word codeword"));
        let is_plain = names.len() > 1 && names.iter().all(is_column);
        if let Some(name) = names
            .iter()
            .find(|name| cells > 1 && name.says("size count weight"))
        {
            return Err(name.error("heads a column that holds no codewords; delete the column"));
        } else if is_indexed {
            self.header = Some(Header::Index(line[0]));
        } else if names_users || (cells > 1 && !is_plain) {
            self.header = Some(Header::Names(
                line[0],
                if names_users { names.len() } else { cells },
            ));
        }
        Ok(is_plain
            && line
                .iter()
                .all(|token| token.kind == Kind::Name || token.is(", ;")))
    }

    /// Checks a row without a label. Its `width` words come after `margin` separators.
    pub fn admit(&mut self, row: &[Token], margin: usize, width: usize) -> Result<()> {
        let (first, last) = (row[margin], row[row.len() - 1]);
        match self.header.take() {
            Some(Header::Index(cell)) => return Err(cell.error(
                "suggests a column of user numbers; delete the column, or write C1, C2, ... in it",
            )),
            Some(Header::Names(cell, cells)) if cells == width => return Err(cell.error(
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

        self.ruler = (self.first_row.is_none() && counts).then_some((indent, width));
        self.align(&row[..=margin])
    }

    /// Checks a row up to its first word: a table may start in any column, but all rows in the same.
    pub fn align(&mut self, start: &[Token]) -> Result<()> {
        let first = start[start.len() - 1];
        let mut empty_cells = 0;
        for token in start {
            empty_cells += usize::from(token.is(", ;")) + token.space.matches('\t').count();
        }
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
