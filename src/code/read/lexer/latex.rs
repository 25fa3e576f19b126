//! The commands and the braces of LaTeX.
//!
//! Those that only lay text out are dropped. Any other command becomes a name, which the grammar
//! refuses where it might change the codewords.

use super::{Brace, Lexer, length_while};
use crate::code::read::tokens::{CLOSING_BRACKETS, ROW_END, TokenKind, among};

/// Commands that only lay things out.
const SPACING: &str = ", ; : ! > [ ] ( ) quad qquad left right big Big bigg Bigg bigl Bigl \
    biggl Biggl bigr Bigr biggr Biggr noindent nonumber notag displaystyle hline hfill toprule \
    midrule bottomrule centering par item allowbreak enspace thinspace medspace thickspace \
    smallskip medskip bigskip newline newpage clearpage small footnotesize cal rm";
/// Commands whose arguments are not content.
const MARKUP: &str = "begin end vspace hspace phantom vphantom hphantom label tag cite ref \
    eqref documentclass usepackage";
/// Commands whose argument is content, beside `\math..` and `\text..`.
const STYLES: &str =
    "mbox operatorname bm boldsymbol emph caption section subsection subsubsection";
/// Styles that may go without braces, as in `\mathcal C`.
const LETTER_STYLES: &str = "mathcal mathscr mathsf mathrm";
/// Commands that stand inside the braces that they apply to.
const FONTS: &str = "\\bf \\it \\em \\rm \\cal \\bfseries \\large \\Large";
/// Environments that are read as a pair of brackets.
const MATRICES: &str = "{pmatrix} {bmatrix}";
/// Environments that take arguments of their own, such as the alignment of their columns.
const TABLES: &str = "{array} {tabular} {alignat} {alignat*} {table}";
/// How the argument of `\\[2pt]` ends. Any other bracket there starts the next row.
const LENGTH_ENDINGS: [&str; 5] = ["pt]", "mm]", "cm]", "em]", "ex]"];

impl Lexer<'_> {
    /// Takes what starts with a backslash.
    pub(super) fn take_command(&mut self) {
        let name = command_name(&self.rest[1..]);
        let name_length = 1 + name.len();
        let has_star = self.rest[name_length..].starts_with('*');
        let length = name_length + usize::from(has_star);
        let tail = &self.rest[length..];

        if name == "\\" {
            self.emit_as(TokenKind::End, length + row_skip_length(tail), ROW_END);
        } else if name.trim().is_empty() && !self.is_backslash_operator(name, tail) {
            self.skip_as_space(1);
        } else if among(SPACING, name) {
            self.skip_as_space(name_length);
        } else if among(MARKUP, name) {
            self.take_markup(name, length);
        } else if opens_styled_text(name, tail) {
            self.open_braces.push(Brace::Group);
            self.skip(length + 1);
        } else if among(LETTER_STYLES, name) {
            self.skip(name_length);
        } else if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            self.emit(TokenKind::Name, name_length);
        } else {
            self.emit(TokenKind::Symbol, 1);
        }
    }

    /// Whether a backslash before this white space takes one set from another, or joins two rows.
    fn is_backslash_operator(&self, white_space: &str, tail: &str) -> bool {
        if white_space == " " {
            self.last().is(CLOSING_BRACKETS) && tail.trim_start().starts_with(['{', '[', '('])
        } else {
            self.last().is_number() && !self.space.is_empty()
        }
    }

    /// Takes one of the `MARKUP`, which is `length` bytes long, with its arguments.
    fn take_markup(&mut self, name: &str, mut length: usize) {
        length += argument(&self.rest[length..], '[', ']').len();
        let subject = argument(&self.rest[length..], '{', '}');
        length += subject.len();

        if among(MATRICES, subject) {
            let bracket = if name == "end" { "]" } else { "[" };
            return self.emit_as(TokenKind::Symbol, length, bracket);
        }
        if name == "begin" && among(TABLES, subject) {
            length += argument(&self.rest[length..], '[', ']').len();
            length += argument(&self.rest[length..], '{', '}').len();
        }
        self.skip_as_space(length);
    }

    /// Takes a `{`. It opens a set, unless it groups a subscript or the reach of a font.
    pub(super) fn take_opening_brace(&mut self) {
        let after = &self.rest[1..];
        let command = &after[..length_while(after, |c| c == '\\' || c.is_alphabetic())];
        let is_group = self.last().text.ends_with('_') || among(FONTS, command);
        let brace = if is_group { Brace::Group } else { Brace::Set };
        self.open_braces.push(brace);
        self.take_brace(brace);
    }

    pub(super) fn take_closing_brace(&mut self) {
        let brace = self.open_braces.pop().unwrap_or(Brace::Set);
        self.take_brace(brace);
    }

    fn take_brace(&mut self, brace: Brace) {
        match brace {
            Brace::Set => self.emit(TokenKind::Symbol, 1),
            Brace::Group => self.skip(1),
        }
    }
}

/// The name that follows a backslash: some letters, or else one character.
fn command_name(text: &str) -> &str {
    let letters = length_while(text, |c| c.is_ascii_alphabetic());
    let one_character = text.chars().next().map_or(0, char::len_utf8);
    &text[..letters.max(one_character)]
}

/// The argument that starts `text`, with its brackets. It is empty if there is none.
fn argument(text: &str, open: char, close: char) -> &str {
    let Some(inside) = text.strip_prefix(open) else {
        return "";
    };
    let length = length_while(inside, |c| ![open, close, '\n'].contains(&c));
    if inside[length..].starts_with(close) {
        &text[..open.len_utf8() + length + close.len_utf8()]
    } else {
        ""
    }
}

/// The length of the `[2pt]` that may follow the end of a row.
fn row_skip_length(text: &str) -> usize {
    let skip = argument(text, '[', ']');
    let is_length = LENGTH_ENDINGS.iter().any(|ending| skip.ends_with(ending));
    if is_length { skip.len() } else { 0 }
}

/// Whether a command only sets the braced text after it in some style.
fn opens_styled_text(name: &str, tail: &str) -> bool {
    let is_style = name.starts_with("math") || name.starts_with("text") || among(STYLES, name);
    // A bold 1 is the word of all ones, and not the word 1.
    let is_bold_one = tail.starts_with("{1}") && name.contains('b');
    is_style && tail.starts_with('{') && !is_bold_one
}
