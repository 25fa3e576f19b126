//! Refuses what a line alone could pass, but the whole text shows might add or lose a user.
//!
//! A statement of T settles the number of users, so only a text without one is checked here.

use std::ops::RangeInclusive;

use super::error_at;
use super::labels::{Label, user_name};
use super::lines::{Block, Document, Value};
use super::lists::{Node, only_inspects};
use super::numerals::DraftUser;
use super::prose::{self, DESCRIPTIONS, Place};
use super::tokens::{Kind, Token, at, starts_with};
use crate::error::{Error, Result};

const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth remaining";
/// Phrases that describe a set of words. Each entry lists the choices for one word.
const SETS: [&[&str]; 5] = [
    &["even odd", "weight words vectors parity"],
    &["repetition hamming simplex golay parity", "code check"],
    &["zero ones", "word vector codeword"],
    &["all every", "word words vectors", "of with but \n"],
    &["everything anything", "else but \n"],
];
/// How a line ends that introduces the user below it.
const INTRODUCTIONS: &str = ": and is are be has sends";
const ADVICE: &str = "if all is as meant, state the number of users, as in `T = 3`";

pub fn check(document: &Document, users: &[DraftUser], is_session: bool) -> Result<()> {
    let blocks = &document.blocks;
    let labels = Vec::from_iter(blocks.iter().filter_map(|block| block.label));
    let is_numbered = labels.iter().any(|label| label.number.is_some());
    if labels.is_empty() {
        require_one_bracket(document)?;
        if blocks.len() > 1 && !have_headings(blocks) {
            require_nothing_between(blocks, users)?;
        }
        if is_session {
            require_no_echo(users)?;
        }
    }
    let count = users.len();
    let numbers = usize::from(users[0].number != Some(0))..=count;
    let are_loose = labels.is_empty() && (count == 1 || document.values().count() > 1);
    for (place, line) in &document.prose {
        let first = at(line, 0);
        let is_listed = labels.iter().any(|label| label.name.text == first.text);
        let is_user = match place {
            Place::Remark => false,
            // `Both users: {0, 3}`.
            Place::Lead => count == 1 && !is_numbered,
            _ if is_definition(line, &labels) || (are_loose && is_call(line)) => true,
            Place::Title => !is_numbered && !is_listed && describes_set(line),
            Place::Below => !is_listed && describes_set(line),
        };
        if let Some(token) = unlisted_user(line, *place, &numbers).or(is_user.then_some(first)) {
            return Err(doubt(token, "might be a user whose words are not listed"));
        }
    }
    Ok(())
}

fn doubt(token: Token, complaint: &str) -> Error {
    token.error(&format!(
        "{complaint}; write each user's words out, and put `#` before anything else; {ADVICE}"
    ))
}

/// Whether a line is like `Hamming(3)`, which has a value, and not like `LoadPackage("guava");`.
fn is_call(line: &[Token]) -> bool {
    let bracket = at(line, 1);
    bracket.is("( [")
        && bracket.touches()
        && !only_inspects(line[0].text)
        && !line[line.len() - 1].is(";")
}

/// Parameters, a citation and an equation's number are told from users by their brackets.
fn require_one_bracket(document: &Document) -> Result<()> {
    let mut brackets = Vec::new();
    for Value { node, .. } in document.values() {
        match node {
            Node::List(open, _) if open.is("( [ {") && !node.is_nested() => brackets.push(*open),
            _ => {}
        }
    }
    if let Some(odd) = brackets.iter().find(|open| open.text != brackets[0].text) {
        return Err(doubt(*odd, "differs from the bracket of the first list"));
    }
    let is_round = at(&brackets, 0).is("(");
    for (_, line) in &document.prose {
        if let Some(start) = prose::equation_number(line).filter(|_| is_round) {
            return Err(line[start].error(
                "might open a user of one word, or an equation's number; give it a comma, as \
                 in `(4,)`, or remove it",
            ));
        }
    }
    Ok(())
}

/// Whether each block has a heading like the others, as with `Alice` and `Bob`.
fn have_headings(blocks: &[Block]) -> bool {
    let form = |block: &Block| {
        let is_capital = at(&block.heading, 0).text.starts_with(char::is_uppercase);
        (block.heading.len(), is_capital)
    };
    let are_alike = blocks.iter().all(|block| form(block) == form(&blocks[0]));
    are_alike && !blocks[0].heading.is_empty()
}

/// Between users without names, a line of prose might be a user, and a lone number none.
fn require_nothing_between(blocks: &[Block], users: &[DraftUser]) -> Result<()> {
    for block in &blocks[1..] {
        if let [.., last] = block.heading[..]
            && !last.is(INTRODUCTIONS)
        {
            return Err(doubt(
                block.heading[0],
                "stands between users, and might be one",
            ));
        }
    }
    // No page is numbered from 0, or like the bit strings around it.
    let words = || users.iter().flat_map(|user| &user.words);
    let length = words().next().map_or(0, |word| word.digits.len());
    let are_bits =
        length > 1 && words().all(|word| word.is_binary() && word.digits.len() == length);
    for block in blocks {
        if let [value] = &block.values[..]
            && let [Node::Word(word)] = value.node.items()
            && value.is_row
            && !are_bits
            && word.radix.is_none()
            && !word.digits.starts_with('0')
        {
            return Err(word.error(&format!(
                "stands alone, and might be a page number; {ADVICE}"
            )));
        }
    }
    Ok(())
}

/// A session prints what was typed, so that each user may stand there twice.
fn require_no_echo(users: &[DraftUser]) -> Result<()> {
    for pair in users.windows(2) {
        let [typed, printed] =
            [0, 1].map(|index| pair[index].words.iter().map(|word| &word.digits));
        if typed.eq(printed) {
            let message = format!("this user might be an echo of the one before; {ADVICE}");
            return Err(error_at(pair[1].line, message));
        }
    }
    Ok(())
}

/// Whether a line gives a name to something, as the users' own lines do.
fn is_definition(line: &[Token], labels: &[Label]) -> bool {
    let first = at(line, 0);
    // `codes = [A, B]` only gathers the users.
    let items = line.iter().skip(2).filter(|token| !token.is("[ ] ( ) , ;"));
    let names = labels.iter().map(|label| label.name.text);
    let gathers = !labels.is_empty() && items.map(|token| token.text).eq(names);
    let are_named = labels.first().is_some_and(|label| label.number.is_none());
    let is_formula =
        first.text.len() == 1 && prose::count_words(line) < 2 && !line.iter().any(prose::is_rate);
    let assigns = at(line, 1).kind == Kind::Assign;
    let describes = first.says(DESCRIPTIONS) || only_inspects(at(line, 2).text);
    first.kind == Kind::Name && assigns && !gathers && !describes && (are_named || is_formula)
}

fn describes_set(line: &[Token]) -> bool {
    let words = Vec::from_iter(line.iter().copied().filter(|token| !token.is("- . , ]")));
    let is_at = |phrase: &[&str], start: usize| {
        (start..)
            .zip(phrase)
            .all(|(index, choices)| at(&words, index).says(choices))
    };
    let trails_off = starts_with(line, "and so on") || starts_with(line, "same \n");
    trails_off || (0..words.len()).any(|start| SETS.iter().any(|phrase| is_at(phrase, start)))
}

/// The start of `C3`, `user 3` or `third user`, if there is no such user.
fn unlisted_user<'a>(
    line: &[Token<'a>],
    place: Place,
    numbers: &RangeInclusive<usize>,
) -> Option<Token<'a>> {
    // A title may speak of other codes, so there only its subject counts.
    let reach = match place {
        Place::Title | Place::Lead => 1 + usize::from(at(line, 0).says("the")),
        Place::Remark | Place::Below => line.len(),
    };
    for (index, token) in line.iter().enumerate().take(reach) {
        let is_user =
            (token.text.starts_with(['C', 'U']) && !token.says("code codes")) || token.is("user");
        let ordinal = ORDINALS.split(' ').position(|ordinal| token.says(ordinal));
        let is_unlisted = match (user_name(&line[index..]), ordinal) {
            (Some((number, _)), _) => is_user && !numbers.contains(&number),
            (None, Some(before)) => {
                before >= *numbers.end() && starts_with(&line[index + 1..], "user")
            }
            (None, None) => false,
        };
        if is_unlisted {
            return Some(*token);
        }
    }
    None
}
