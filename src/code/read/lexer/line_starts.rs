//! What is recognised only at the start of a line: prompts, rules, and other lines without content.

use super::{Lexer, is_made_of, length_while, word_length};
use crate::code::read::labels::only_inspects;
use crate::code::read::tokens::TokenKind;

const PROMPTS: &str = "sage: gap> julia> >>> >> > ....: ...:";
/// Python's second prompt. Outside its sessions, the dots stand for something left out.
const PYTHON_CONTINUATION: &str = "...";
/// How the cells of a notebook are headed.
const CELLS: [&str; 3] = ["In[", "In [", "Out["];
/// What a rule across the page may be drawn with.
const RULE_MARKS: [&str; 6] = ["-", "=", "*", "_", "~", "─"];
/// The fewest bytes in a rule. Anything shorter might be an operator.
const SHORTEST_RULE: usize = 3;

/// Whether the text was copied from an interactive session.
pub fn is_session(text: &str) -> bool {
    text.lines().any(|line| {
        let mut prompts = PROMPTS.split(' ').chain(CELLS);
        prompts.any(|prompt| line.starts_with(prompt))
    })
}

impl Lexer<'_> {
    /// Passes a prompt, or a whole line that holds no content.
    pub(super) fn start_line(&mut self) {
        self.quotation = None;
        let whole = self.rest_of_line();
        let indent = length_while(whole, char::is_whitespace);
        let line = whole.trim();

        let has_only_empty_cells = is_made_of(line, ",;\" \t");
        let is_markdown_fence = line.starts_with("```");
        if has_only_empty_cells || is_rule(line) || self.is_frame(line) {
            self.emit(TokenKind::Blank, whole.len());
        } else if is_shape(line) || is_dashed_comment(line) || is_markdown_fence {
            self.skip(whole.len());
        } else if let Some(prompt) = self.prompt_of(line) {
            if only_prints(line[prompt.len()..].trim()) {
                self.emit(TokenKind::Blank, whole.len());
            } else {
                self.skip(indent + prompt.len());
            }
        } else if CELLS.iter().any(|cell| line.starts_with(cell)) {
            self.skip(indent + cell_heading_length(line));
        }
    }

    fn prompt_of(&self, line: &str) -> Option<&'static str> {
        if let Some(prompt) = PROMPTS.split(' ').find(|prompt| line.starts_with(prompt)) {
            return Some(prompt);
        }
        let continues = self.dialect.is_python_session && line.starts_with(PYTHON_CONTINUATION);
        continues.then_some(PYTHON_CONTINUATION)
    }

    /// Whether the line is like `+-----+---+`, and cannot be a row of signs as long as a word.
    fn is_frame(&self, line: &str) -> bool {
        (line.starts_with("+--") || line.starts_with("+=="))
            && line.ends_with('+')
            && is_made_of(line, "+-=")
            && !line.contains("++")
            && line.len() != self.dialect.word_bits
    }
}

fn is_rule(line: &str) -> bool {
    line.len() >= SHORTEST_RULE && RULE_MARKS.iter().any(|mark| is_made_of(line, mark))
}

/// Whether the line is like `3×2 logical array`, which MATLAB and Julia put above a matrix.
fn is_shape(line: &str) -> bool {
    const TIMES: [char; 2] = ['×', 'x'];
    const KINDS: [&str; 3] = ["array", "matrix", "Matrix"];
    let shape = line.split(' ').next().unwrap_or_default();
    shape.contains(TIMES)
        && shape.split(TIMES).all(|size| size.parse::<usize>().is_ok())
        && KINDS.iter().any(|kind| line.contains(kind))
}

/// Whether the line is a comment after `--`, and not a row of signs.
fn is_dashed_comment(line: &str) -> bool {
    line.starts_with("--") && !is_made_of(line, "+-01 \t,;")
}

/// Whether a command at a prompt only shows a variable, so that it parts what is printed.
fn only_prints(command: &str) -> bool {
    let name = match command.split_once('(') {
        Some((function, rest)) if only_inspects(function) => rest.trim_end_matches([')', ';']),
        _ => command.trim_end_matches(';'),
    };
    name.starts_with(char::is_alphabetic) && word_length(name) == name.len()
}

/// The length of a heading like `In [3]:` or `Out[7]//TableForm=`.
fn cell_heading_length(line: &str) -> usize {
    let name = length_while(line, |c| c.is_alphanumeric() || " []/".contains(c));
    name + length_while(&line[name..], |c| ":=".contains(c))
}
