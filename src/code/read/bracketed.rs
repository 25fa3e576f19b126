//! Finds the users that stand in brackets, among titles and sentences.

use std::sync::LazyLock;

use regex::Regex;

use super::assemble::DraftUser;
use super::error_at;
use super::lists::{Cursor, WRAPPERS};
use super::markup::pattern;
use super::prose::{self, NAME};
use crate::error::Result;

/// Names of lists that are not sets of words.
const OTHER_LISTS: [&str; 7] = [
    "size",
    "sizes",
    "weights",
    "distributions",
    "score",
    "g",
    "w",
];

struct Patterns {
    list_start: Regex,
    /// A lone number in round or square brackets: a year, a citation or an equation's number.
    aside: Regex,
    /// What may stand before a list: a user's name, a key of a dictionary, or a variable.
    label: Regex,
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| Patterns {
    list_start: pattern(&format!(
        r#"(?:\b{WRAPPERS})?([\[{{(])(?:[\s\[{{("']|{WRAPPERS}[(\[])*[-0-9\]}}]"#
    )),
    aside: pattern(
        r"^(?:\( *[0-9]+ *\)|\[[0-9]+\]|\([-0-9][^,;()\n]*[A-Za-z][^()\n]*\)|\([0-9]+[-./][-./0-9]+\))",
    ),
    label: pattern(&format!(
        r#"(?:{NAME}(?::=|=|:|[,;\t])?|\b([A-Za-z_]\w*)["' \t]*(?::=|=|:|<-))[\s"]*$"#
    )),
});

/// A bracket, with what stands around it.
#[derive(Clone, Copy)]
struct Place<'a> {
    line: usize,
    /// The whole of that line.
    text: &'a str,
    opener: u8,
    /// Whether it follows other words on its line, and no name is given to it.
    in_sentence: bool,
}

#[derive(Default)]
struct Scan<'a> {
    users: Vec<DraftUser>,
    /// Whether one list held all the users.
    whole_code: bool,
    lists: Vec<Place<'a>>,
    asides: Vec<Place<'a>>,
    /// The text between the lists, with its first line and whether it is above them all.
    gaps: Vec<(usize, &'a str, bool)>,
}

/// The users that stand in brackets. If there are any, all else must be prose.
pub fn users(text: &str) -> Result<Vec<DraftUser>> {
    let scan = Scan::of(text)?;
    if scan.users.is_empty() {
        return Ok(scan.users);
    }
    // Among lists without names, a lone number in the same brackets may be a user of one word.
    let is_like_a_user = |aside: &&Place| {
        let unnamed = !scan.whole_code && scan.users.iter().all(|user| user.number.is_none());
        unnamed
            && prose::words(aside.text) < 2
            && scan.lists.iter().any(|list| list.opener == aside.opener)
    };
    if let Some(aside) = scan.asides.iter().find(is_like_a_user) {
        return Err(prose::unreadable(aside.text, aside.line));
    }
    for &(first_line, gap, above) in &scan.gaps {
        for (line, text) in (first_line..).zip(gap.split('\n')) {
            prose::require_prose(without_equation_number(text), line, above)?;
        }
    }
    Ok(scan.users)
}

impl<'a> Scan<'a> {
    fn of(text: &'a str) -> Result<Self> {
        let (mut scan, mut cursor, mut searched) = (
            Self::default(),
            Cursor {
                rest: text,
                line: 1,
            },
            0,
        );
        // The line of the latest bracket, and where that bracket is, so that lines are counted once.
        let mut seen = Cursor {
            rest: text,
            line: 1,
        };
        while let Some(start) = PATTERNS.list_start.captures_at(cursor.rest, searched) {
            let (begin, bracket) = (
                start.get_match().start(),
                start.get(1).map_or(0, |bracket| bracket.start()),
            );
            let before = &cursor.rest[..begin];
            let label = PATTERNS
                .label
                .captures(&before[before.floor_char_boundary(begin.saturating_sub(200))..]);
            let offset = text.len() - cursor.rest.len() + bracket;
            seen.take(offset - (text.len() - seen.rest.len()));
            let (lead, whole_line) = line_around(text, offset - (bracket - begin));
            let place = Place {
                line: seen.line,
                text: whole_line,
                opener: text.as_bytes()[offset],
                in_sentence: label.is_none() && prose::words(lead) > 0,
            };
            let assigned = label
                .as_ref()
                .is_some_and(|label| label[0].contains(['=', ':']));
            let after_letters = lead.contains(char::is_alphabetic);
            if !assigned
                && (after_letters || place.opener == b'(')
                && PATTERNS.aside.is_match(seen.rest)
            {
                scan.asides.push(place);
                searched = bracket + 1;
                continue;
            }
            let label_length = label.as_ref().map_or(0, |label| label[0].len());
            scan.gaps.push((
                cursor.line,
                cursor.take(begin - label_length),
                scan.users.is_empty(),
            ));
            cursor.take(label_length + bracket - begin);
            searched = 0;
            let name = label
                .as_ref()
                .and_then(|label| label.get(2))
                .map_or("", |name| name.as_str());
            if OTHER_LISTS.contains(&name.to_lowercase().as_str()) {
                return Err(error_at(
                    place.line,
                    format!(
                        "the list `{name}` is not a set of codewords; distributions need JSON, and anything else a `#` before it"
                    ),
                ));
            }
            scan.read_list(
                &mut cursor,
                place,
                label.and_then(|label| label.get(1)?.as_str().parse().ok()),
            )?;
        }
        scan.gaps.push((cursor.line, cursor.rest, false));
        Ok(scan)
    }

    fn read_list(
        &mut self,
        cursor: &mut Cursor,
        place: Place<'a>,
        number: Option<usize>,
    ) -> Result<()> {
        let node = cursor.list(0)?;
        let is_code = number.is_none() && node.is_nested();
        // A list in a sentence is a user only if all of them are written so.
        let place = Place {
            in_sentence: place.in_sentence && !is_code,
            ..place
        };
        if let Some(first) = self
            .lists
            .first()
            .filter(|first| first.in_sentence != place.in_sentence)
        {
            let odd = if place.in_sentence { &place } else { first };
            return Err(prose::unreadable(odd.text, odd.line));
        }
        if self.whole_code || (is_code && !self.users.is_empty()) {
            return Err(error_at(
                place.line,
                "here is another list beside a whole code; a file holds one seed",
            ));
        }
        self.whole_code = is_code;
        self.lists.push(place);
        match is_code {
            true => self.users = node.into_users()?,
            false => self.users.push(DraftUser {
                number,
                ..node.into_user()?
            }),
        }
        Ok(())
    }
}

/// The line around an offset: the part before it, and the whole. Both are cut short on a huge line.
fn line_around(text: &str, offset: usize) -> (&str, &str) {
    let (low, high) = (
        text.floor_char_boundary(offset.saturating_sub(200)),
        text.floor_char_boundary(offset + 200),
    );
    let start = text[low..offset].rfind('\n').map_or(low, |at| low + at + 1);
    let end = text[offset..high].find('\n').map_or(high, |at| offset + at);
    (&text[start..offset], &text[start..end])
}

fn without_equation_number(text: &str) -> &str {
    let bare = text.trim_matches(|c: char| c.is_whitespace() || ",.;".contains(c));
    let is_number = bare.starts_with('(')
        && PATTERNS
            .aside
            .find(bare)
            .is_some_and(|aside| aside.len() == bare.len());
    if is_number { "" } else { text }
}
