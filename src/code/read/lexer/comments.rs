//! The comments of the languages that seeds are copied from.
//!
//! One language's comment mark is another's operator, and dropping an operator would change the
//! code unseen. So a mark that might be an operator starts no comment, and the grammar refuses it.

use super::{Lexer, length_while, word_length};
use crate::code::read::tokens::{CLOSING_BRACKETS, TokenKind, among};

/// The opening and the closing marks in Mathematica, C, MATLAB, Julia and LaTeX.
const BLOCK_COMMENTS: [(&str, &str); 5] = [
    ("(*", "*)"),
    ("/*", "*/"),
    ("%{\n", "%}"),
    ("#=\n", "=#"),
    ("\\begin{comment}", "\\end{comment}"),
];
/// A spreadsheet's damaged cells, which start no comment.
const CELL_ERRORS: &str = "#N/A #REF! #VALUE! #NUM! #NULL! #DIV/0! #NAME? #SPILL!";
/// What Mathematica applies to the list before `//`.
const POSTFIX_FUNCTIONS: &str =
    "Transpose Reverse Complement Flatten Union Sort Most Rest TableForm MatrixForm";

impl Lexer<'_> {
    /// Takes a comment, if one comes next. One that is never closed becomes a symbol.
    pub(super) fn take_comment(&mut self) -> bool {
        for (open, close) in BLOCK_COMMENTS {
            if let Some(inside) = self.rest.strip_prefix(open) {
                match inside.find(close) {
                    Some(end) => self.skip_as_space(open.len() + end + close.len()),
                    None => self.emit_as(TokenKind::Symbol, self.rest.len(), open),
                }
                return true;
            }
        }
        if self.starts_line_comment() {
            self.skip_as_space(self.rest_of_line().len());
            return true;
        }
        false
    }

    /// Whether a comment to the end of the line comes next.
    fn starts_line_comment(&self) -> bool {
        if self.rest.starts_with('#') {
            return !starts_with_damaged_cell(self.rest);
        }
        let Some(mark) = ["%", "//", "-- "]
            .into_iter()
            .find(|mark| self.rest.starts_with(mark))
        else {
            return false;
        };
        // `5%` and `7//2` are no words with a comment.
        if self.touches(TokenKind::Number) {
            return false;
        }

        let text = self.rest[mark.len()..].trim_start_matches([' ', '\t']);
        if mark == "-- " {
            return text.starts_with(char::is_alphabetic);
        }
        if mark == "//" && among(POSTFIX_FUNCTIONS, &text[..word_length(text)]) {
            return false;
        }
        // After an operand, `% 2` and `// 2` are arithmetic. LaTeX has none.
        let follows_operand = self.last().is_number() || self.last().is(CLOSING_BRACKETS);
        let is_arithmetic = follows_operand && starts_with_bare_number(text);
        self.dialect.is_latex || !is_arithmetic
    }
}

/// Whether the text starts like `#N/A`, or like the `####` of a column that is too narrow.
fn starts_with_damaged_cell(text: &str) -> bool {
    let after_marks = text.trim_start_matches('#');
    let is_narrow = text.starts_with("##") && after_marks.starts_with([',', ';', '\t']);
    is_narrow || CELL_ERRORS.split(' ').any(|error| text.starts_with(error))
}

/// Whether the text starts with a whole number that no word follows.
fn starts_with_bare_number(text: &str) -> bool {
    let operand = text.strip_prefix('(').unwrap_or(text);
    let digits = length_while(operand, |c| c.is_ascii_digit());
    if digits == 0 {
        return false;
    }
    let after = operand[digits..].trim_start_matches([' ', '\t']);
    match after.chars().next() {
        Some(next) => next.is_ascii_digit() || "\n,;)]}+*#".contains(next),
        None => true,
    }
}
