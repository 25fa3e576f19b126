//! The commands of LaTeX.

use super::{Lexer, run};
use crate::code::read::tokens::{Kind, ROW_END, Token, among};

/// Commands that only lay things out.
const SPACING: &str = ", ; : ! > [ ] ( ) quad qquad left right big Big bigg Bigg bigl Bigl \
    biggl Biggl bigr Bigr biggr Biggr noindent nonumber notag displaystyle hline hfill toprule \
    midrule bottomrule centering par item allowbreak enspace thinspace medspace thickspace \
    smallskip medskip bigskip newline newpage clearpage small footnotesize cal rm";
/// Commands whose arguments are not content.
const FURNITURE: &str = "begin end vspace hspace phantom vphantom hphantom label tag cite ref \
    eqref documentclass usepackage";
/// Commands whose argument is content, beside `\math..` and `\text..`.
const STYLES: &str =
    "mbox operatorname bm boldsymbol emph caption section subsection subsubsection";

/// The length of the bracketed argument that starts `text`, or 0.
fn argument(text: &str, open: char, close: char) -> usize {
    let inside = text.strip_prefix(open).unwrap_or_default();
    let length = run(inside, |c| ![open, close, '\n'].contains(&c));
    match inside[length..].starts_with(close) {
        true => length + 2,
        false => 0,
    }
}

impl Lexer<'_> {
    /// Takes what starts with a backslash, which comes after `last`.
    pub(super) fn command(&mut self, last: Token) {
        let after = &self.rest[1..];
        let letters = run(after, |c| c.is_ascii_alphabetic());
        let name = &after[..letters.max(after.chars().next().map_or(0, char::len_utf8))];
        let mut length = 1 + name.len();
        length += usize::from(self.rest[length..].starts_with('*'));
        let tail = &self.rest[length..];
        // A lone backslash is a space, unless it takes one set from another or joins two rows.
        let is_operator = match name {
            " " => last.is(") ] }") && tail.trim_start().starts_with(['{', '[', '(']),
            _ => last.kind == Kind::Number && !self.space.is_empty(),
        };
        let is_style = name.starts_with("math") || name.starts_with("text") || among(STYLES, name);
        if name == "\\" {
            let skip = &tail[..argument(tail, '[', ']')];
            let is_length = ["pt]", "mm]", "cm]", "em]", "ex]"]
                .iter()
                .any(|unit| skip.ends_with(unit));
            self.emit_as(
                Kind::End,
                length + if is_length { skip.len() } else { 0 },
                ROW_END,
            );
        } else if name.trim().is_empty() && !is_operator {
            self.skip_as_space(1);
        } else if among(SPACING, name) {
            self.skip_as_space(1 + name.len());
        } else if among(FURNITURE, name) {
            length += argument(tail, '[', ']');
            let subject = &self.rest[length..][..argument(&self.rest[length..], '{', '}')];
            length += subject.len();
            if among("{pmatrix} {bmatrix}", subject) {
                return self.emit_as(Kind::Symbol, length, if name == "end" { "]" } else { "[" });
            }
            if name == "begin" && among("{array} {tabular} {alignat} {alignat*} {table}", subject) {
                length += argument(&self.rest[length..], '[', ']');
                length += argument(&self.rest[length..], '{', '}');
            }
            self.skip_as_space(length);
        } else if is_style
            && tail.starts_with('{')
            && !(tail.starts_with("{1}") && name.contains('b'))
        {
            // That exception is a bold 1, the word of all ones.
            self.groups.push(true);
            self.skip(length + 1);
        } else if among("mathcal mathscr mathsf mathrm", name) {
            self.skip(1 + name.len());
        } else if letters > 0 {
            self.emit(Kind::Name, 1 + letters);
        } else {
            self.emit(Kind::Symbol, 1);
        }
    }
}
