//! Refuses what a line alone could pass, but the whole text shows might add or lose a user.
//!
//! A statement of T settles the number of users, so only a text without one is checked here.

use std::ops::RangeInclusive;

use super::document::{Document, Paragraph, Prose};
use super::errors::error_at;
use super::labels::{Label, only_inspects, user_name};
use super::node::Node;
use super::numerals::{DraftUser, Numeral};
use super::prose::{self, DESCRIPTIONS, ProsePlace};
use super::tables;
use super::tokens::{OPENING_BRACKETS, Token, at, from_end, starts_with};
use super::users::first_number;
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

/// Refuses a document that might mean more or fewer users than were found in it.
pub fn check(document: &Document, users: &[DraftUser], is_session: bool) -> Result<()> {
    let paragraphs = &document.paragraphs;
    let labels: Vec<Label> = paragraphs
        .iter()
        .filter_map(|paragraph| paragraph.label)
        .collect();
    if labels.is_empty() {
        require_one_bracket(document)?;
        if paragraphs.len() > 1 && !have_like_headings(paragraphs) {
            require_no_prose_between(paragraphs)?;
            require_no_page_number(paragraphs, users)?;
        }
        if is_session {
            require_no_echo(users)?;
        }
    }

    if document.lists().all(|list| list.is_row) {
        require_no_damaged_row(&document.prose)?;
    }

    let roster = Roster {
        numbers: first_number(users)..=users.len(),
        count: users.len(),
        are_numbered: labels.iter().any(|label| label.number.is_some()),
        are_loose: labels.is_empty() && (users.len() == 1 || document.lists().count() > 1),
        labels,
    };
    for line in &document.prose {
        if let Some(token) = roster.further_user(line) {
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

/// Parameters, a citation and an equation's number are told from users by their brackets.
fn require_one_bracket(document: &Document) -> Result<()> {
    let mut brackets = Vec::new();
    for list in document.lists() {
        if let Node::List(open, _) = list.node
            && open.is(OPENING_BRACKETS)
            && !list.node.is_nested()
        {
            brackets.push(open);
        }
    }
    let first = at(&brackets, 0);
    if let Some(odd) = brackets.iter().find(|open| open.text != first.text) {
        return Err(doubt(*odd, "differs from the bracket of the first list"));
    }

    if first.is("(") {
        for line in &document.prose {
            if let Some(start) = prose::equation_number(&line.tokens) {
                return Err(line.tokens[start].error(
                    "might open a user of one word, or an equation's number; give it a comma, as \
                     in `(4,)`, or remove it",
                ));
            }
        }
    }
    Ok(())
}

/// Whether each paragraph has a heading like the others, as with `Alice` and `Bob`.
fn have_like_headings(paragraphs: &[Paragraph]) -> bool {
    let is_capitalised = |heading: &[Token]| at(heading, 0).text.starts_with(char::is_uppercase);
    let first = &paragraphs[0].heading;
    let is_like_first = |heading: &[Token]| {
        heading.len() == first.len() && is_capitalised(heading) == is_capitalised(first)
    };
    !first.is_empty() && paragraphs.iter().all(|other| is_like_first(&other.heading))
}

/// Between users without names, a line of prose might be a user.
fn require_no_prose_between(paragraphs: &[Paragraph]) -> Result<()> {
    for Paragraph { heading, .. } in &paragraphs[1..] {
        if !heading.is_empty() && !from_end(heading, 0).is(INTRODUCTIONS) {
            return Err(doubt(heading[0], "stands between users, and might be one"));
        }
    }
    Ok(())
}

/// Among users without names, a number that stands alone might be no user.
fn require_no_page_number(paragraphs: &[Paragraph], users: &[DraftUser]) -> Result<()> {
    // No page is numbered like the bit strings around it, or from 0, or with a prefix.
    if are_bit_strings(users) {
        return Ok(());
    }
    for paragraph in paragraphs {
        if let [list] = &paragraph.lists[..]
            && list.is_row
            && let [Node::Word(word)] = list.node.items()
            && word.radix.is_none()
            && !word.digits.starts_with('0')
        {
            let complaint = format!("stands alone, and might be a page number; {ADVICE}");
            return Err(word.error(&complaint));
        }
    }
    Ok(())
}

/// Whether all words are made of bits, and have the same number of them, which is more than one.
fn are_bit_strings(users: &[DraftUser]) -> bool {
    let length = users[0].words[0].digits.len();
    let mut words = users.iter().flat_map(|user| &user.words);
    length > 1 && words.all(|word| word.is_binary() && word.digits.len() == length)
}

/// Beside rows, a line like `inf,2047` is no title or remark, but a row with a damaged cell.
fn require_no_damaged_row(prose: &[Prose]) -> Result<()> {
    for Prose { tokens, .. } in prose {
        if prose::explains_its_numbers(tokens) {
            continue;
        }
        if let Some(number) = tables::number_in_own_cell(tokens) {
            let complaint = "has a cell to itself, so its line might be a user with a damaged word";
            return Err(doubt(number, complaint));
        }
    }
    Ok(())
}

/// A session prints what was typed, so that each user may stand there twice.
fn require_no_echo(users: &[DraftUser]) -> Result<()> {
    fn spellings(words: &[Numeral]) -> impl Iterator<Item = &String> {
        words.iter().map(|word| &word.digits)
    }
    for (typed, printed) in users.iter().zip(&users[1..]) {
        if spellings(&typed.words).eq(spellings(&printed.words)) {
            let message = format!("this user might be an echo of the one before; {ADVICE}");
            return Err(error_at(printed.line, message));
        }
    }
    Ok(())
}

/// The users that were found, against which the prose is read.
struct Roster<'a> {
    count: usize,
    /// The numbers by which prose may speak of them.
    numbers: RangeInclusive<usize>,
    labels: Vec<Label<'a>>,
    /// Whether their labels give them numbers.
    are_numbered: bool,
    /// Whether they have no labels, and no list holds them all.
    are_loose: bool,
}

impl Roster<'_> {
    /// The token by which a line of prose seems to speak of a user that was not found.
    fn further_user<'a>(&self, line: &Prose<'a>) -> Option<Token<'a>> {
        if let Some(token) = self.unlisted_name(line) {
            return Some(token);
        }
        self.might_be_a_user(line).then(|| at(&line.tokens, 0))
    }

    /// The start of `C3`, `user 3` or `third user`, if there is no such user.
    fn unlisted_name<'a>(&self, line: &Prose<'a>) -> Option<Token<'a>> {
        let tokens = &line.tokens;
        // A title may speak of other codes, so there only its subject counts.
        let reach = match line.place {
            ProsePlace::Title | ProsePlace::Lead if at(tokens, 0).says("the") => 2,
            ProsePlace::Title | ProsePlace::Lead => 1,
            ProsePlace::Remark | ProsePlace::Below => tokens.len(),
        };
        for (index, token) in tokens.iter().enumerate().take(reach) {
            if self.starts_with_unlisted_name(&tokens[index..]) {
                return Some(*token);
            }
        }
        None
    }

    fn starts_with_unlisted_name(&self, tokens: &[Token]) -> bool {
        let first = tokens[0];
        if let Some(name) = user_name(tokens) {
            // In prose, `Code 3` and `a3` are more likely something else.
            let is_capital = first.text.starts_with(['C', 'U']) && !first.says("code codes");
            return (is_capital || first.is("user")) && !self.numbers.contains(&name.number);
        }
        let mut unlisted_ordinals = ORDINALS.split(' ').skip(self.count);
        at(tokens, 1).is("user") && unlisted_ordinals.any(|ordinal| first.says(ordinal))
    }

    /// Whether a line might give a user in some other way than by its words.
    fn might_be_a_user(&self, line: &Prose) -> bool {
        let tokens = &line.tokens;
        let first = at(tokens, 0);
        let is_listed = self
            .labels
            .iter()
            .any(|label| label.name.text == first.text);
        match line.place {
            ProsePlace::Remark => false,
            // `Both users: {0, 3}`.
            ProsePlace::Lead => self.count == 1 && !self.are_numbered,
            _ if self.is_definition(tokens) || (self.are_loose && is_call(tokens)) => true,
            ProsePlace::Title => !self.are_numbered && !is_listed && describes_set(tokens),
            ProsePlace::Below => !is_listed && describes_set(tokens),
        }
    }

    /// Whether a line gives a name to something, as the users' own lines do.
    fn is_definition(&self, line: &[Token]) -> bool {
        let first = at(line, 0);
        let assigns = first.is_name() && at(line, 1).is_assign();
        let describes = first.says(DESCRIPTIONS) || only_inspects(at(line, 2).text);
        if !assigns || describes || self.only_gathers_users(line) {
            return false;
        }
        let first_label = self.labels.first();
        let users_have_free_names = first_label.is_some_and(|label| label.number.is_none());
        let is_formula = first.text.len() == 1
            && prose::count_words(line) <= 1
            && !line.iter().any(prose::is_rate);
        users_have_free_names || is_formula
    }

    /// Whether an assignment is like `codes = [A, B]`, with the users' names in their order.
    fn only_gathers_users(&self, line: &[Token]) -> bool {
        let items = line.iter().skip(2).filter(|token| !token.is("[ ] ( ) , ;"));
        let names = self.labels.iter().map(|label| label.name.text);
        !self.labels.is_empty() && items.map(|token| token.text).eq(names)
    }
}

/// Whether a line is like `Hamming(3)`, which has a value, and not like `LoadPackage("guava");`.
fn is_call(line: &[Token]) -> bool {
    let bracket = at(line, 1);
    bracket.is("( [")
        && bracket.touches()
        && !only_inspects(line[0].text)
        && !from_end(line, 0).is(";")
}

/// Whether a line holds one of the `SETS`, or trails off as a list of users might.
fn describes_set(line: &[Token]) -> bool {
    if starts_with(line, "and so on") || starts_with(line, "same \n") {
        return true;
    }
    let mut words = line.to_vec();
    words.retain(|token| !token.is("- . , ]"));
    for start in 0..words.len() {
        if SETS
            .iter()
            .any(|phrase| starts_with_phrase(&words[start..], phrase))
        {
            return true;
        }
    }
    false
}

fn starts_with_phrase(words: &[Token], phrase: &[&str]) -> bool {
    let mut places = phrase.iter().enumerate();
    places.all(|(index, choices)| at(words, index).says(choices))
}
