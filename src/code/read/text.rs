//! Finds the users in free text, and accounts for every other line.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::assemble::{Draft, DraftUser};
use super::lists::{Cursor, WRAPPERS};
use super::markup::{self, pattern};
use super::{Hints, Reading, error_at, quote, rows};
use crate::error::{Error, Result};

/// A user's name with its number, such as `C_1`, `c[1]` or `User 1`.
const NAME: &str = r#"\b(?i:c|u|f|a|s|code|codes|user)[ _]*\[?([0-9]{1,4})\]?["' ]*"#;

struct Patterns {
    /// `d = 4` or `T = 2`, and what follows if that makes it a row of words instead.
    statement: Regex,
    list_start: Regex,
    /// A lone number in round or square brackets: a year, a citation or an equation's number.
    aside: Regex,
    list_label: Regex,
    row_label: Regex,
    assignment: Regex,
    numbers_in_a_row: Regex,
    year: Regex,
    word: Regex,
    user_column: Regex,
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| Patterns {
    statement: pattern(concat!(
        r#"(?im)(?:\b(?:(d|dim|dimension|length)|t|users)["' \t]*(?::=|=|:)|\b(dimension)[ \t]|^[ "]*(d|dim|dimension)"? *[,;\t ])"#,
        r#"[ \t"']*([0-9]+)\b((?:[ \t,;"']+|[./])[0-9])?"#
    )),
    list_start: pattern(&format!(r#"(?:\b{WRAPPERS})?([\[{{(])(?:[\s\[{{("']|{WRAPPERS}[(\[])*[-0-9\]}}]"#)),
    aside: pattern(
        r"^(?:\( *[0-9]+ *\)|\[[0-9]+\]|\([-0-9][^,;()\n]*[A-Za-z][^()\n]*\)|\([0-9]+[-./][-./0-9]+\))",
    ),
    list_label: pattern(&format!(
        r#"(?:{NAME}(?::=|=|:|[,;\t])?|\b([A-Za-z_]\w*)["' \t]*(?::=|=|:|<-))[\s"]*$"#
    )),
    row_label: pattern(&format!(r#"^[\s",;]*{NAME}(?::=|=|:|[,;\t ]|\b)"#)),
    assignment: pattern(&format!(r"{NAME}(?::=|=)|^\W*\w+(?: +\w+)? *(?::=|=|:) *[0-9]+\W*$")),
    numbers_in_a_row: pattern(
        r#"(?:^|[^\w./-])[0-9]+[ \t,;|"']+[0-9]+(?:$|[^\w./:-]|\.$)|[\[{] *[0-9]+ *[,}]"#,
    ),
    year: pattern(r"\b(?:19|20)[0-9]{2}\b"),
    word: pattern(r"\p{L}{3,}"),
    user_column: pattern(r#"(?i)^[ "]*(?:user|id|index|i)"? *[,;\t]"#),
});

/// A user, and the number that its name gives it.
struct Found {
    number: Option<usize>,
    user: DraftUser,
}

/// A number that the text states, and on which line.
type Stated = Option<(usize, usize)>;

pub fn read(text: &str, hints: &Hints) -> Result<Reading> {
    let (text, dimension, users) = take_statements(&markup::strip(text), hints)?;
    let mut found = listed_users(&text)?;
    if found.is_empty() {
        found = users_by_row(&text)?;
    }
    if found.is_empty() {
        return Err(Error::input(
            "there are no codewords here; write a user a line, as in `C1 = {0, 4, 11}`",
        ));
    }
    if let Some((users, line)) = users.filter(|&(users, _)| users != found.len()) {
        return Err(error_at(line, format!("{users} users are announced, and {} are given", found.len())));
    }
    Draft { dimension, users: in_order(found)? }.assemble(hints)
}

/// Removes the statements of d and T from the text, and returns them.
fn take_statements(text: &str, hints: &Hints) -> Result<(String, Stated, Stated)> {
    let (mut dimension, mut users, mut fault) = (None, None, None);
    let mut cursor = Cursor { rest: text, line: 1 };
    let rest = PATTERNS.statement.replace_all(text, |found: &Captures| {
        if found.get(5).is_some() {
            return found[0].to_string();
        }
        cursor.take(found.get_match().start() - (text.len() - cursor.rest.len()));
        let is_dimension = (1..=3).any(|group| found.get(group).is_some());
        let value = found[4].parse().unwrap_or(usize::MAX);
        let slot: &mut Stated = if is_dimension { &mut dimension } else { &mut users };
        let (old, line) = *slot.get_or_insert((value, cursor.line));
        if old != value && !(is_dimension && hints.dimension.is_some()) {
            fault.get_or_insert(error_at(
                cursor.line,
                format!("{} contradicts line {line}", quote(&found[0])),
            ));
        }
        " ".into()
    });
    fault.map_or(Ok((rest.into_owned(), dimension, users)), Err)
}

/// The users that stand in brackets. If there are any, all else must be prose.
fn listed_users(text: &str) -> Result<Vec<Found>> {
    let mut cursor = Cursor { rest: text, line: 1 };
    let (mut found, mut gaps, mut whole_code) = (Vec::new(), Vec::new(), false);
    let mut searched = 0;
    while let Some(start) = PATTERNS.list_start.captures_at(cursor.rest, searched) {
        let (begin, bracket) = (start.get_match().start(), start.get(1).map_or(0, |bracket| bracket.start()));
        let before = &cursor.rest[..begin];
        let nearby = &before[before.floor_char_boundary(begin.saturating_sub(200))..];
        let label = PATTERNS.list_label.captures(nearby);
        let in_prose = nearby.rsplit('\n').next().is_some_and(|line| line.contains(char::is_alphabetic));
        let assigned = label.as_ref().is_some_and(|label| label[0].contains(['=', ':']));
        let is_round = cursor.rest[bracket..].starts_with('(');
        if !assigned && (in_prose || is_round) && PATTERNS.aside.is_match(&cursor.rest[bracket..]) {
            searched = bracket + 1;
            continue;
        }
        let label_length = label.as_ref().map_or(0, |label| label[0].len());
        gaps.push((cursor.line, cursor.take(begin - label_length), found.is_empty()));
        cursor.take(label_length + bracket - begin);
        searched = 0;
        let line = cursor.line;
        let name = label.as_ref().and_then(|label| label.get(2)).map_or("", |name| name.as_str());
        if ["size", "sizes", "weights", "distributions", "score", "g", "w"]
            .contains(&name.to_lowercase().as_str())
        {
            return Err(error_at(
                line,
                format!(
                    "the list `{name}` is not a set of codewords; distributions need JSON, and anything else a `#` before it"
                ),
            ));
        }
        let number = label.and_then(|label| label.get(1)?.as_str().parse().ok());
        let node = cursor.list(0)?;
        let is_code = number.is_none() && node.is_nested();
        if whole_code || (is_code && !found.is_empty()) {
            return Err(error_at(line, "here is another list beside a whole code; a file holds one seed"));
        }
        whole_code = is_code;
        let users = if is_code { node.into_users()? } else { vec![node.into_user()?] };
        found.extend(users.into_iter().map(|user| Found { number, user }));
    }
    if !found.is_empty() {
        gaps.push((cursor.line, cursor.rest, false));
        for (first_line, gap, above) in gaps {
            for (line, text) in (first_line..).zip(gap.split('\n')) {
                require_prose(&without_equation_number(text), line, above)?;
            }
        }
    }
    Ok(found)
}

fn without_equation_number(text: &str) -> String {
    let bare = text.trim_matches(|c: char| c.is_whitespace() || ",.;".contains(c));
    let is_number =
        bare.starts_with('(') && PATTERNS.aside.find(bare).is_some_and(|aside| aside.len() == bare.len());
    if is_number { String::new() } else { text.into() }
}

fn users_by_row(text: &str) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    let (mut user_column, mut indent) = (None, None);
    for (line, row) in (1..).zip(text.split('\n')) {
        let first_cell = row.trim_start_matches([' ', '\t', ',', ';', '"', '\'', '=']);
        let is_title = found.is_empty()
            && (row.contains("user") || PATTERNS.word.find_iter(row).count() >= 2)
            && require_prose(row, line, true).is_ok();
        let label = PATTERNS
            .row_label
            .captures(row)
            .filter(|label| !(is_title && row[label[0].len()..].contains(char::is_alphabetic)));
        if let Some(label) = label {
            found.push(Found {
                number: label[1].parse().ok(),
                user: rows::read(&row[label[0].len()..], line)?,
            });
        } else if first_cell.starts_with(|c: char| c.is_ascii_digit()) && !is_title {
            if let Some(header) = user_column {
                return Err(error_at(
                    header,
                    "this header suggests a column of user numbers; delete the column, or write C1, C2, ... in it",
                ));
            }
            // A table may start in any column, but all its rows start in the same one.
            let empty_cells = row[..row.len() - first_cell.len()].matches([',', ';']).count();
            let (first_line, expected) = *indent.get_or_insert((line, empty_cells));
            if empty_cells != expected {
                return Err(error_at(
                    if empty_cells > expected { line } else { first_line },
                    "a word is missing at the start of the row",
                ));
            }
            found.push(Found { number: None, user: rows::read(row, line)? });
        } else {
            require_prose(row, line, found.is_empty())?;
            user_column = user_column.or(PATTERNS.user_column.is_match(row).then_some(line));
        }
    }
    Ok(found)
}

/// Fails unless a line is plainly free of codewords. A title may be shorter than later prose.
fn require_prose(text: &str, line: usize, above_all_words: bool) -> Result<()> {
    let without_years = PATTERNS.year.replace_all(text, "y");
    let enough_words = PATTERNS.word.find_iter(text).count() >= if above_all_words { 1 } else { 4 };
    let has_digits = text.contains(char::is_numeric);
    let suspect =
        PATTERNS.assignment.is_match(&without_years) || PATTERNS.numbers_in_a_row.is_match(&without_years);
    if suspect
        || (has_digits && !enough_words)
        || (!enough_words && (text.contains("...") || text.contains('…')))
    {
        return Err(error_at(
            line,
            format!(
                "{} might hold codewords, but cannot be read as a user; mend it, or put `#` before it",
                quote(text)
            ),
        ));
    }
    Ok(())
}

/// Orders numbered users. A gap or a repeat in their numbers means that something was lost.
fn in_order(mut found: Vec<Found>) -> Result<Vec<DraftUser>> {
    if found.iter().any(|user| user.number.is_some()) {
        found.sort_by_key(|user| user.number);
        let first = usize::from(found[0].number != Some(0));
        for (expected, Found { number, user }) in (first..).zip(&found) {
            let fault = match *number {
                None => "these words belong to no named user".into(),
                Some(number) if number < expected => format!("user {number} is given twice"),
                Some(number) if number > expected => {
                    format!("user {number} is given, but user {expected} is missing")
                }
                Some(_) => continue,
            };
            return Err(error_at(user.line, fault));
        }
    }
    Ok(found.into_iter().map(|found| found.user).collect())
}
