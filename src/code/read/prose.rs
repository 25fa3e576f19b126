//! Decides whether text that was not read as codewords may be passed over.

use std::sync::LazyLock;

use regex::Regex;

use super::markup::pattern;
use super::{error_at, quote};
use crate::error::{Error, Result};

/// A user's name with its number, such as `C_1`, `c[1]` or `User 1`.
pub const NAME: &str = r#"\b(?i:c|u|f|a|s|code|codes|user)[ _]*\[?([0-9]{1,4})\]?["' ]*"#;

struct Patterns {
    name: Regex,
    assignment: Regex,
    numbers_in_a_row: Regex,
    /// One word and a number, as in `Alice 7`.
    named_number: Regex,
    /// A word that a number follows in a heading, as in `Table 7`.
    caption: Regex,
    year: Regex,
    /// A rate, or the like.
    fraction: Regex,
    word: Regex,
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| Patterns {
    name: pattern(&format!("^(?:{NAME}|[0-9]+)$")),
    assignment: pattern(&format!(
        r"{NAME}(?::=|=)|^\W*\w+(?: +\w+)? *(?::=|=|:) *[0-9]+\W*$"
    )),
    numbers_in_a_row: pattern(
        r#"(?:^|[^\w./-])[0-9]+[ \t,;|"']+[0-9]+(?:$|[^\w./:-]|\.$)|[\[{] *[0-9]+ *[,}]|(?:^|[\s,;])0[01]{2,}(?:$|[\s,;])"#,
    ),
    named_number: pattern(r#"^\W*\p{L}+[ \t,;"']+[\[(]?[0-9]+\W*$"#),
    caption: pattern(concat!(
        r"(?i)^\W*(?:table|code|seed|example|fig|figure|theorem|lemma|section|appendix|case|run|trial|try|",
        r"result|sheet|page|version|construction|class|test|output|record|attempt|experiment)\b"
    )),
    year: pattern(r"\b(?:19|20)[0-9]{2}\b"),
    fraction: pattern(r"\b[0-9]\.[0-9]{4,}\b"),
    word: pattern(r"\p{L}{3,}"),
});

/// Whether the text is just a user's name, or its number.
pub fn is_name(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit()) && PATTERNS.name.is_match(text)
}

/// The number of words of three letters or more.
pub fn words(text: &str) -> usize {
    PATTERNS.word.find_iter(text).count()
}

/// Whether a line is plainly free of codewords. A title may be shorter than later prose.
pub fn is_prose(text: &str, above_all_words: bool) -> bool {
    let enough_words = words(text) >= if above_all_words { 1 } else { 4 };
    let text = PATTERNS.fraction.replace_all(text, " ");
    // A second number that looks like a year may well be a codeword.
    let undated = PATTERNS.year.replace(&text, "y");
    let suspect = PATTERNS.assignment.is_match(&undated)
        || PATTERNS.numbers_in_a_row.is_match(&undated)
        || (PATTERNS.named_number.is_match(&undated) && !PATTERNS.caption.is_match(&undated))
        || PATTERNS.year.find_iter(&text).count() > words(&text);
    let elides = text.contains("...") || text.contains('…');
    !suspect && (enough_words || !(text.contains(char::is_numeric) || elides))
}

/// The refusal of text that can be neither read nor passed over.
pub fn unreadable(text: &str, line: usize) -> Error {
    let shown = quote(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    error_at(
        line,
        format!(
            "{shown} might hold codewords, but cannot be read as a user; mend it, or put `#` before it"
        ),
    )
}

pub fn require_prose(text: &str, line: usize, above_all_words: bool) -> Result<()> {
    if is_prose(text, above_all_words) {
        Ok(())
    } else {
        Err(unreadable(text, line))
    }
}
