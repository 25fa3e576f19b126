//! Cuts text into tokens.
//!
//! Only comments, prompts, quotation marks and LaTeX's layout are dropped. Whatever else the
//! grammar does not know reaches it as a name or a symbol, and is refused there.

mod comments;
mod latex;
mod line_starts;
mod typography;

pub use line_starts::is_session;
pub use typography::plain;

use super::tokens::{CLOSING_BRACKETS, Token, TokenKind, among, from_end};

/// A spelling that is one token, with that token's kind and its plain form.
/// A longer spelling precedes its prefix.
const SPELLINGS: [(&str, TokenKind, &str); 19] = [
    ("0*Z(2)", TokenKind::Number, "0"),
    ("Z(2)^0", TokenKind::Number, "1"),
    ("0.000000000000000000e+00", TokenKind::Number, "0"),
    ("1.000000000000000000e+00", TokenKind::Number, "1"),
    ("\\{", TokenKind::Symbol, "{"),
    ("\\}", TokenKind::Symbol, "}"),
    ("\\lbrace", TokenKind::Symbol, "{"),
    ("\\rbrace", TokenKind::Symbol, "}"),
    ("vec!", TokenKind::Name, "vec!"),
    ("<|", TokenKind::Symbol, "{"),
    ("|>", TokenKind::Symbol, "}"),
    ("...", TokenKind::Symbol, "..."),
    ("..", TokenKind::Symbol, ".."),
    ("\\coloneqq", TokenKind::Assign, "="),
    (":=", TokenKind::Assign, "="),
    ("<-", TokenKind::Assign, "<-"),
    ("->", TokenKind::Assign, "->"),
    ("=", TokenKind::Assign, "="),
    (":", TokenKind::Assign, ":"),
];

/// What the whole text shows about the meaning of its characters.
struct Dialect {
    is_latex: bool,
    is_python_session: bool,
    has_brackets: bool,
    /// The length of the longest bit string, which a row of signs would share.
    word_bits: usize,
    /// GAP's `Display` prints a matrix in ones and dots.
    dots_are_zeros: bool,
}

/// What a pair of braces does.
#[derive(Clone, Copy)]
enum Brace {
    /// It holds a set, and is a pair of tokens.
    Set,
    /// It only groups an argument or a subscript in LaTeX, and is dropped.
    Group,
}

struct Lexer<'a> {
    dialect: Dialect,
    /// The text that is still to be read.
    rest: &'a str,
    line: usize,
    /// The white space since the last token.
    space: &'a str,
    tokens: Vec<Token<'a>>,
    /// What each `{` that is still open was taken for.
    open_braces: Vec<Brace>,
    /// The mark that will close a quotation.
    quotation: Option<char>,
}

/// The tokens of text that `plain` produced.
pub fn tokenize(text: &str) -> Vec<Token<'_>> {
    let mut lexer = Lexer {
        dialect: Dialect::of(text),
        rest: text,
        line: 1,
        space: "",
        tokens: Vec::new(),
        open_braces: Vec::new(),
        quotation: None,
    };
    lexer.start_line();
    while let Some(next) = lexer.rest.chars().next() {
        lexer.step(next);
    }
    lexer.tokens
}

impl Dialect {
    fn of(text: &str) -> Self {
        let bit_strings = text.split(|c| c != '0' && c != '1');
        Self {
            is_latex: text.contains(['\\', '$']),
            is_python_session: text.contains(">>>"),
            has_brackets: text.contains(['(', '[', '{']),
            word_bits: bit_strings.map(str::len).max().unwrap_or(0),
            dots_are_zeros: has_rows_of_ones_and_dots(text),
        }
    }
}

/// Whether some row of bits has a dot beside a 1, and none has a 0.
fn has_rows_of_ones_and_dots(text: &str) -> bool {
    let mut found = false;
    for row in text.lines().filter(|line| is_made_of(line, "01. ")) {
        if row.contains('0') {
            return false;
        }
        found |= row.contains("1 .") || row.contains(". 1");
    }
    found
}

fn is_made_of(text: &str, characters: &str) -> bool {
    text.chars().all(|c| characters.contains(c))
}

/// The length of the start of `text` whose characters all pass `test`.
fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// The length of the number or the name that starts `text`.
fn word_length(text: &str) -> usize {
    let is_number = text.starts_with(char::is_numeric);
    let mut length = 0;
    loop {
        length += length_while(&text[length..], |c| c.is_alphanumeric() || c == '_');
        length += match text.as_bytes()[length..] {
            // A decimal point.
            [b'.', b'0'..=b'9', ..] if is_number => 1,
            // GAP wraps a long line anywhere, even inside a number.
            [b'\\', b'\n', b'0'..=b'9', ..] if is_number => 2,
            // `np.array` is one name.
            [b'.', ..] if among("np numpy", &text[..length]) => 1,
            _ => return length,
        };
    }
}

impl<'a> Lexer<'a> {
    /// Takes one token, or one stretch that is dropped. It starts with the character `next`.
    fn step(&mut self, next: char) {
        // The `#` of `User #1` starts no comment.
        let after = &self.rest[next.len_utf8()..];
        let digit_follows = after.starts_with(char::is_numeric);
        if next == '#' && self.last().says("user code") && digit_follows {
            return self.skip_as_space(1);
        }
        if self.take_comment() || self.take_spelling() {
            return;
        }

        let is_repetition = self.touches(TokenKind::Number) && digit_follows;
        let is_tie = self.touches(TokenKind::Symbol)
            && self.last().is(",")
            && after.starts_with(char::is_alphabetic);
        let is_alignment = after.starts_with([' ', '=']) || !self.dialect.has_brackets;
        let starts_cell = self.last().ends_line() || !self.space.is_empty();
        match next {
            '\n' => {
                self.emit(TokenKind::End, 1);
                self.start_line();
            }
            ' ' | '\t' => {
                let length = length_while(self.rest, |c| c == ' ' || c == '\t');
                self.space = &self.rest[..length];
                self.skip(length);
            }
            // It starts no comment, so it is a spreadsheet's damaged cell.
            '#' => {
                let length = length_while(self.rest, |c| !",; \t\n".contains(c));
                self.emit(TokenKind::Symbol, length);
            }
            // LaTeX's `$`, `~` and `&` are layout. But Maple's `0$3` is three zeros.
            '$' if !is_repetition => self.skip_as_space(1),
            '~' if self.dialect.is_latex || is_tie => self.skip_as_space(1),
            '&' if self.dialect.is_latex || is_alignment => self.skip_as_space(1),
            '"' | '\'' | '`' => self.take_quotation_mark(next),
            '\\' => self.take_command(),
            '{' => self.take_opening_brace(),
            '}' => self.take_closing_brace(),
            '_' if self.touches(TokenKind::Name) => self.skip(1),
            '.' if self.dialect.dots_are_zeros && starts_cell => {
                self.emit_as(TokenKind::Number, 1, "0");
            }
            '0'..='9' => self.emit(TokenKind::Number, word_length(self.rest)),
            _ if next.is_alphabetic() => self.emit(TokenKind::Name, word_length(self.rest)),
            _ => self.emit(TokenKind::Symbol, next.len_utf8()),
        }
    }

    /// Takes one of the `SPELLINGS`, if one comes next.
    fn take_spelling(&mut self) -> bool {
        // A spreadsheet keeps leading zeros by `="0011"`, which assigns nothing.
        if self.rest.starts_with("=\"") && !self.last().is_name() {
            self.skip_as_space(1);
            return true;
        }
        for (spelling, kind, text) in SPELLINGS {
            if self.rest.starts_with(spelling) {
                self.emit_as(kind, spelling.len(), text);
                return true;
            }
        }
        false
    }

    /// Drops a mark that quotes. A prime, a transpose and the mark of `"1,024"` are symbols.
    fn take_quotation_mark(&mut self, mark: char) {
        if self.quotation == Some(mark) {
            self.quotation = None;
            return self.skip(1);
        }
        let after = match mark {
            '"' => self.rest[1..].trim_start_matches(' '),
            _ => &self.rest[1..],
        };
        let last = self.last();
        let is_operand = last.is_number() || last.is_name() || last.is(CLOSING_BRACKETS);
        let follows_operand = is_operand && self.space.is_empty();
        let has_content = !after.is_empty() && !after.starts_with([' ', '\n', ';', ',']);
        if follows_operand || !has_content {
            return self.emit(TokenKind::Symbol, 1);
        }

        let holds_more_than_a_number =
            after.starts_with(char::is_numeric) && !after[word_length(after)..].starts_with(mark);
        if !holds_more_than_a_number {
            self.quotation = Some(mark);
            self.skip(1);
        } else if mark == '\'' {
            // A spreadsheet's `'0011` is never closed.
            self.skip(1);
        } else {
            self.emit(TokenKind::Symbol, 1);
        }
    }

    /// The last token so far, or the end of a line.
    fn last(&self) -> Token<'a> {
        from_end(&self.tokens, 0)
    }

    /// Whether the last token is of this kind, and no space has come since.
    fn touches(&self, kind: TokenKind) -> bool {
        self.last().kind == kind && self.space.is_empty()
    }

    /// The text that is still to be read on this line.
    fn rest_of_line(&self) -> &'a str {
        &self.rest[..length_while(self.rest, |c| c != '\n')]
    }

    /// Drops so many bytes, as if they had never been there.
    fn skip(&mut self, length: usize) {
        let (skipped, rest) = self.rest.split_at(length);
        self.line += skipped.matches('\n').count();
        self.rest = rest;
    }

    /// Drops so many bytes, which part the tokens around them as a space would.
    fn skip_as_space(&mut self, length: usize) {
        self.skip(length);
        if self.space.is_empty() {
            self.space = " ";
        }
    }

    /// Takes so many bytes as a token.
    fn emit(&mut self, kind: TokenKind, length: usize) {
        self.emit_as(kind, length, &self.rest[..length]);
    }

    /// Takes so many bytes as a token that reads `text`.
    fn emit_as(&mut self, kind: TokenKind, length: usize, text: &'a str) {
        self.tokens.push(Token {
            kind,
            text,
            line: self.line,
            space: std::mem::take(&mut self.space),
        });
        self.skip(length);
    }
}
