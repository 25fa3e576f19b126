//! The names that users and variables are given.

use super::tokens::{Kind, Token, among, at, starts_with};

/// What users are called, before their number.
const USER_STEMS: &str = "c u f a s code codes user \\cc \\bc";
const INDICES: [&str; 6] = ["N", "[ N ]", "{ N }", "( N )", "[ [ N ] ]", "( : , : , N )"];
const ORNAMENTS: &str = "' ^ * { } \\prime \\ast";
/// The most tokens in a type such as `Vec<Vec<u32>>`.
const TYPE_TOKENS: usize = 24;

#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub name: Token<'a>,
    /// The number that it gives a user.
    pub number: Option<usize>,
    /// Whether it ends in `=`, so that it cannot be a mere heading.
    pub assigns: bool,
    /// Its number of tokens.
    pub length: usize,
}

/// The number in a user's name such as `C_1`, `User 1` or `c[1]`, and the name's length in tokens.
pub fn user_name(tokens: &[Token]) -> Option<(usize, usize)> {
    let (first, second) = (at(tokens, 0), at(tokens, 1));
    if first.kind != Kind::Name || !among(USER_STEMS, &first.stem().to_lowercase()) {
        return None;
    }
    let digits = first.text[first.stem().len()..].trim_start_matches('_');
    if let Ok(number) = digits.parse() {
        return Some((number, 1));
    }
    let is_attached = second.touches() || second.is("[") || second.kind == Kind::Number;
    let is_index = |index: &&str| is_attached && starts_with(&tokens[1..], index);
    let index = INDICES.into_iter().find(is_index)?;
    let number = tokens.iter().find(|token| token.kind == Kind::Number)?;
    Some((number.text.parse().ok()?, 1 + index.split(' ').count()))
}

/// The length of what may stand between a name and its `=`: a prime, a star, or a type.
fn decoration(tokens: &[Token]) -> usize {
    let is_type =
        starts_with(tokens, "[ N ] [") || (at(tokens, 0).is(":") && at(tokens, 2).is("[ <"));
    if !is_type && !at(tokens, 0).touches() {
        return 0;
    }
    for (index, token) in tokens.iter().enumerate().take(TYPE_TOKENS) {
        let is_in_type = token.kind != Kind::Symbol || token.is("[ ] < > ,");
        if token.is("=") || (token.kind == Kind::Assign && !is_type) {
            return index;
        } else if token.ends_line() || !(token.is(ORNAMENTS) || (is_type && is_in_type)) {
            break;
        }
    }
    0
}

/// The label that starts the tokens. Only a user's name needs no `=` or `:`.
pub fn label<'a>(tokens: &[Token<'a>], may_be_number: bool) -> Option<Label<'a>> {
    let name = at(tokens, 0);
    if name.kind != Kind::Name {
        // `0:7` and `0 : 7` are ranges.
        let (sign, value) = (at(tokens, 1), at(tokens, 2));
        let is_range = value.kind == Kind::Number && (value.touches() || !sign.touches());
        if !may_be_number || !sign.is(": ->") || is_range {
            return None;
        }
    }
    let (number, mut length) = match user_name(tokens) {
        Some(_) if starts_with(&tokens[1..], "[ N ] [ N ] = { {") => (None, 1),
        Some((number, length)) => (Some(number), length),
        None if name.kind == Kind::Name => (None, 1),
        None => (Some(name.text.parse().ok()?), 1),
    };
    // `C[0][1] = 5` changes a word, and declares nothing.
    if number.is_none() || !at(tokens, length).is("[") {
        length += decoration(&tokens[length..]);
    }
    let sign = at(tokens, length);
    let assigns = sign.kind == Kind::Assign && !sign.is(":");
    if sign.kind == Kind::Assign {
        length += 1;
    } else if number.is_none() || (sign.touches() && !sign.is(", ; {") && !sign.ends_line()) {
        return None;
    }
    while !assigns && at(tokens, length).is(", ;") {
        length += 1;
    }
    Some(Label {
        name,
        number,
        assigns,
        length,
    })
}
