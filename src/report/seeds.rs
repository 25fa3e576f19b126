//! A seed's words as text: whole, to be read back, or shortened, to be checked by eye.

use super::text::join;
use crate::code::{Code, Seed, Word};

/// The most users, words of a user and parts of a concatenation that are shown when shortened.
const SHOWN_USERS: usize = 16;
const SHOWN_WORDS: usize = 16;
const SHOWN_PARTS: usize = 2;
/// The most characters that a user's words take when they are shown as bit strings too.
const BIT_STRING_WIDTH: usize = 48;

/// A seed in a form that can be read back: as sets where those are clear, and otherwise as JSON.
pub fn seed_text(seed: &Seed) -> String {
    match seed.parts() {
        Some([code]) if !could_be_bit_strings(code) => sets(code),
        _ => format!("{}\n", serde_json::json!(seed)),
    }
}

/// Whether the words, in decimal, could be misread. Those of {1, 10, 11} could.
fn could_be_bit_strings(code: &Code) -> bool {
    let words = code.users.concat();
    let all_look_binary = words.iter().all(looks_binary);
    all_look_binary && words.iter().any(|&word| word > 1)
}

fn looks_binary(word: &Word) -> bool {
    word.to_string().bytes().all(|digit| digit <= b'1')
}

fn sets(code: &Code) -> String {
    let mut text = format!("d = {}\n", code.dimension);
    for (user, words) in (1..).zip(&code.users) {
        text += &format!("C{user} = {{{}}}\n", join(words, ", "));
    }
    text
}

pub struct UserLine {
    pub name: String,
    pub words: String,
}

/// Each user's words, shortened, so that a person can see a misreading.
pub fn users_as_read(parts: &[Code]) -> Vec<UserLine> {
    let users = parts.first().map_or(0, |part| part.users.len());
    let mut lines = Vec::new();
    for user in 0..users.min(SHOWN_USERS) {
        lines.push(UserLine {
            name: format!("C{}", user + 1),
            words: words_of(user, parts),
        });
    }
    if users > SHOWN_USERS {
        lines.push(UserLine {
            name: "...".into(),
            words: format!("and so on, to C{users}"),
        });
    }
    lines
}

/// A user's words, as a product of one set for each part.
fn words_of(user: usize, parts: &[Code]) -> String {
    let mut sets = Vec::new();
    for part in parts {
        let decimals = part.users[user].iter().map(Word::to_string).collect();
        sets.push(format!("{{{}}}", elided(decimals, SHOWN_WORDS).join(", ")));
    }
    let mut text = elided(sets, SHOWN_PARTS).join(" x ");
    if let [code] = parts
        && let Some(bits) = bit_strings(&code.users[user], code.dimension)
    {
        text += &format!(" = {{{bits}}}");
    }
    text
}

/// The words as bit strings, if those differ from the decimals and are short enough to show.
fn bit_strings(words: &[Word], dimension: usize) -> Option<String> {
    const SEPARATOR: &str = ", ";
    let width = words.len() * (dimension + SEPARATOR.len());
    if dimension <= 1 || width > BIT_STRING_WIDTH {
        return None;
    }
    let strings = words.iter().map(|word| format!("{word:0dimension$b}"));
    Some(join(strings, SEPARATOR))
}

/// If there are more than `most` items, dots stand for the surplus before the last.
fn elided(mut items: Vec<String>, most: usize) -> Vec<String> {
    if items.len() > most {
        items.splice(most - 1..items.len() - 1, ["...".into()]);
    }
    items
}
