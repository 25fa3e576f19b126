//! Cuts text into tokens. Only comments, prompts, quotation marks and LaTeX's layout are dropped:
//! whatever else the grammar does not know reaches it as a name or a symbol, and is refused there.

mod latex;
mod typography;

pub use typography::plain;

use super::lists::only_inspects;
use super::tokens::{Kind, Token, among, at};

/// Spellings that are one token, and the plain form of each. A longer one precedes its prefix.
const SPELLINGS: [(&str, Kind, &str); 19] = [
    ("0*Z(2)", Kind::Number, "0"),
    ("Z(2)^0", Kind::Number, "1"),
    ("0.000000000000000000e+00", Kind::Number, "0"),
    ("1.000000000000000000e+00", Kind::Number, "1"),
    ("\\{", Kind::Symbol, "{"),
    ("\\}", Kind::Symbol, "}"),
    ("\\lbrace", Kind::Symbol, "{"),
    ("\\rbrace", Kind::Symbol, "}"),
    ("vec!", Kind::Name, "vec!"),
    ("<|", Kind::Symbol, "{"),
    ("|>", Kind::Symbol, "}"),
    ("...", Kind::Symbol, "..."),
    ("..", Kind::Symbol, ".."),
    ("\\coloneqq", Kind::Assign, "="),
    (":=", Kind::Assign, "="),
    ("<-", Kind::Assign, "<-"),
    ("->", Kind::Assign, "->"),
    ("=", Kind::Assign, "="),
    (":", Kind::Assign, ":"),
];
const PROMPTS: &str = "sage: gap> julia> >>> >> > ....: ...:";
const CELLS: [&str; 3] = ["In[", "In [", "Out["];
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
/// Commands that stand inside the braces that they apply to.
const FONTS: &str = "\\bf \\it \\em \\rm \\cal \\bfseries \\large \\Large";

#[derive(Default)]
struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    space: &'a str,
    tokens: Vec<Token<'a>>,
    /// For each open `{`, whether it only groups LaTeX's argument or subscript.
    groups: Vec<bool>,
    /// The mark that will close a quotation.
    quotation: Option<char>,
    is_latex: bool,
    is_python_session: bool,
    has_brackets: bool,
    /// The length of the longest bit string, which a row of signs would share.
    word_bits: usize,
    /// GAP's `Display` prints a matrix in ones and dots.
    dots_are_zeros: bool,
}

/// The tokens of text that `plain` produced.
pub fn tokenize(text: &str) -> Vec<Token<'_>> {
    let is_displayed = |line: &str| line.contains("1 .") || line.contains(". 1");
    let mut rows = text.lines().filter(|line| is_made_of(line, "01. "));
    let mut lexer = Lexer {
        rest: text,
        line: 1,
        is_latex: text.contains(['\\', '$']),
        is_python_session: text.contains(">>>"),
        has_brackets: text.contains(['(', '[', '{']),
        word_bits: text
            .split(|c| c != '0' && c != '1')
            .map(str::len)
            .max()
            .unwrap_or(0),
        dots_are_zeros: rows.clone().any(is_displayed) && !rows.any(|line| line.contains('0')),
        ..Lexer::default()
    };
    lexer.start_line();
    while let Some(next) = lexer.rest.chars().next() {
        lexer.step(next);
    }
    lexer.tokens
}

/// Whether the text was copied from an interactive session.
pub fn is_session(text: &str) -> bool {
    let has_prompt = |line: &str| {
        PROMPTS
            .split(' ')
            .chain(CELLS)
            .any(|prompt| line.starts_with(prompt))
    };
    text.lines().any(has_prompt)
}

fn is_made_of(text: &str, characters: &str) -> bool {
    text.chars().all(|c| characters.contains(c))
}

/// The length of the start of `text` whose characters all pass `test`.
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// The length of the number or the name that starts `text`.
fn word_length(text: &str) -> usize {
    let is_number = text.starts_with(char::is_numeric);
    let mut length = 0;
    loop {
        length += run(&text[length..], |c| c.is_alphanumeric() || c == '_');
        length += match text.as_bytes()[length..] {
            [b'.', b'0'..=b'9', ..] if is_number => 1,
            // GAP wraps a long line anywhere, even inside a number.
            [b'\\', b'\n', b'0'..=b'9', ..] if is_number => 2,
            [b'.', ..] if among("np numpy", &text[..length]) => 1,
            _ => return length,
        };
    }
}

/// Whether a command at a prompt only shows a variable, so that it parts what is printed.
fn only_prints(command: &str) -> bool {
    let name = match command.split_once('(') {
        Some((function, rest)) if only_inspects(function) => rest.trim_end_matches([')', ';']),
        _ => command.trim_end_matches(';'),
    };
    name.starts_with(char::is_alphabetic) && word_length(name) == name.len()
}

impl<'a> Lexer<'a> {
    fn skip(&mut self, length: usize) -> &'a str {
        let (skipped, rest) = self.rest.split_at(length);
        self.line += skipped.matches('\n').count();
        self.rest = rest;
        skipped
    }

    fn skip_as_space(&mut self, length: usize) {
        self.skip(length);
        if self.space.is_empty() {
            self.space = " ";
        }
    }

    fn emit(&mut self, kind: Kind, length: usize) {
        self.emit_as(kind, length, &self.rest[..length]);
    }

    fn emit_as(&mut self, kind: Kind, length: usize, text: &'a str) {
        self.tokens.push(Token {
            kind,
            text,
            line: self.line,
            space: std::mem::take(&mut self.space),
        });
        self.skip(length);
    }

    /// Passes a prompt, or a whole line that holds no content.
    fn start_line(&mut self) {
        self.quotation = None;
        let whole = &self.rest[..run(self.rest, |c| c != '\n')];
        let (line, indent) = (whole.trim(), run(whole, char::is_whitespace));
        let first = line.split(' ').next().unwrap_or_default();
        let is_rule = |mark| line.len() >= 3 && is_made_of(line, mark);
        let has_corners = ["+--", "+=="].iter().any(|corner| line.starts_with(corner));
        let is_frame = has_corners
            && line.ends_with('+')
            && is_rule("+-=")
            && !line.contains("++")
            && line.len() != self.word_bits;
        // MATLAB and Julia put a line like `3×2 logical array` above a matrix.
        let is_shape = first.contains(['×', 'x'])
            && first
                .split(['×', 'x'])
                .all(|size| size.parse::<usize>().is_ok())
            && ["array", "matrix", "Matrix"]
                .iter()
                .any(|kind| line.contains(kind));
        let is_comment = line.starts_with("--") && !is_made_of(line, "+-01 \t,;");
        let mut prompts = PROMPTS
            .split(' ')
            .chain(self.is_python_session.then_some("..."));
        if is_frame
            || is_made_of(line, ",;\" \t")
            || ["-", "=", "*", "_", "~", "─"].into_iter().any(is_rule)
        {
            self.emit(Kind::Blank, whole.len());
        } else if is_shape || is_comment || line.starts_with("```") {
            self.skip(whole.len());
        } else if let Some(prompt) = prompts.find(|prompt| line.starts_with(prompt)) {
            match only_prints(line[prompt.len()..].trim()) {
                true => self.emit(Kind::Blank, whole.len()),
                false => drop(self.skip(indent + prompt.len())),
            }
        } else if CELLS.iter().any(|cell| line.starts_with(cell)) {
            let name = run(line, |c| c.is_alphanumeric() || " []/".contains(c));
            self.skip(indent + name + run(&line[name..], |c| ":=".contains(c)));
        }
    }

    /// Whether a comment to the end of the line comes next, after `last`.
    fn starts_comment(&self, last: Token) -> bool {
        let rest = self.rest;
        if rest.starts_with('#') {
            let is_narrow = rest.starts_with("##")
                && rest.trim_start_matches('#').starts_with([',', ';', '\t']);
            return !is_narrow && !CELL_ERRORS.split(' ').any(|error| rest.starts_with(error));
        }
        let Some(mark) = ["%", "//", "-- "]
            .into_iter()
            .find(|mark| rest.starts_with(mark))
        else {
            return false;
        };
        let text = rest[mark.len()..].trim_start_matches([' ', '\t']);
        if last.kind == Kind::Number && self.space.is_empty() {
            return false;
        } else if mark == "-- " {
            return text.starts_with(char::is_alphabetic);
        } else if mark == "//" && among(POSTFIX_FUNCTIONS, &text[..word_length(text)]) {
            return false;
        }
        // After an operand, `% 2` and `// 2` are arithmetic, unless a word follows. LaTeX has none.
        let operand = text.strip_prefix('(').unwrap_or(text);
        let digits = run(operand, |c| c.is_ascii_digit());
        let next = operand[digits..]
            .trim_start_matches([' ', '\t'])
            .chars()
            .next();
        let is_arithmetic =
            digits > 0 && next.is_none_or(|c| c.is_ascii_digit() || "\n,;)]}+*#".contains(c));
        let follows_operand = last.kind == Kind::Number || last.is(") ] }");
        self.is_latex || !(follows_operand && is_arithmetic)
    }

    fn step(&mut self, next: char) {
        let last = at(&self.tokens, self.tokens.len().wrapping_sub(1));
        let touches = |kind| last.kind == kind && self.space.is_empty();
        let after = &self.rest[next.len_utf8()..];
        if let Some((open, close)) = BLOCK_COMMENTS
            .iter()
            .find(|marks| self.rest.starts_with(marks.0))
        {
            return match self.rest[open.len()..].find(close) {
                Some(end) => self.skip_as_space(open.len() + end + close.len()),
                None => self.emit_as(Kind::Symbol, self.rest.len(), open),
            };
        } else if next == '#' && last.says("user code") && after.starts_with(char::is_numeric) {
            return self.skip_as_space(1);
        } else if self.starts_comment(last) {
            return self.skip_as_space(run(self.rest, |c| c != '\n'));
        }
        // A spreadsheet keeps leading zeros by `="0011"`.
        if self.rest.starts_with("=\"") && last.kind != Kind::Name {
            return self.skip_as_space(1);
        }
        if let Some(&(spelling, kind, text)) = SPELLINGS
            .iter()
            .find(|entry| self.rest.starts_with(entry.0))
        {
            return self.emit_as(kind, spelling.len(), text);
        }
        match next {
            '\n' => {
                self.emit(Kind::End, 1);
                self.start_line();
            }
            ' ' | '\t' => self.space = self.skip(run(self.rest, |c| c == ' ' || c == '\t')),
            '#' => self.emit(Kind::Symbol, run(self.rest, |c| !",; \t\n".contains(c))),
            // Maple's `0$3` is three zeros.
            '$' if !(touches(Kind::Number) && after.starts_with(char::is_numeric)) => {
                self.skip_as_space(1)
            }
            '~' | '&' if self.is_latex => self.skip_as_space(1),
            '~' if touches(Kind::Symbol)
                && last.is(",")
                && after.starts_with(char::is_alphabetic) =>
            {
                self.skip_as_space(1)
            }
            '&' if after.starts_with([' ', '=']) || !self.has_brackets => self.skip_as_space(1),
            '"' | '\'' | '`' => self.quotation_mark(next, last),
            '\\' => self.command(last),
            '.' if self.dots_are_zeros && (last.ends_line() || !self.space.is_empty()) => {
                self.emit_as(Kind::Number, 1, "0")
            }
            '_' if touches(Kind::Name) => drop(self.skip(1)),
            '{' | '}' => {
                let command = &after[..run(after, |c| c == '\\' || c.is_alphabetic())];
                let is_group = match next {
                    '{' => last.text.ends_with('_') || among(FONTS, command),
                    _ => self.groups.pop() == Some(true),
                };
                self.groups.extend((next == '{').then_some(is_group));
                match is_group {
                    true => drop(self.skip(1)),
                    false => self.emit(Kind::Symbol, 1),
                }
            }
            '0'..='9' => self.emit(Kind::Number, word_length(self.rest)),
            _ if next.is_alphabetic() => self.emit(Kind::Name, word_length(self.rest)),
            _ => self.emit(Kind::Symbol, next.len_utf8()),
        }
    }

    /// Drops a mark that quotes. A prime, a transpose and the mark of `"1,024"` are symbols.
    fn quotation_mark(&mut self, mark: char, last: Token) {
        let after = match mark {
            '"' => self.rest[1..].trim_start_matches(' '),
            _ => &self.rest[1..],
        };
        let follows_operand = self.space.is_empty()
            && (matches!(last.kind, Kind::Number | Kind::Name) || last.is(") ] }"));
        let opens =
            !follows_operand && !after.starts_with([' ', '\n', ';', ',']) && !after.is_empty();
        let splits_number =
            after.starts_with(char::is_numeric) && !after[word_length(after)..].starts_with(mark);
        if self.quotation == Some(mark) {
            self.quotation = None;
        } else if opens && !splits_number {
            self.quotation = Some(mark);
        } else if !(opens && mark == '\'') {
            // That exception is a spreadsheet's `'0011`.
            return self.emit(Kind::Symbol, 1);
        }
        self.skip(1);
    }
}
