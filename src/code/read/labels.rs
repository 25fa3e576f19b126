//! The names that users, variables and functions are given.
//!
//! A *label* is what introduces codewords: `C_1 =`, `User 2:`, `codes :=`, or a bare `C1` at the
//! start of a row. It may give its user a number, by which the users are later put in order.

use super::tokens::{SEPARATORS, Token, among, at, starts_with};

/// What users are called, before their number.
const USER_STEMS: &str = "c u f a s code codes user \\cc \\bc";
/// The ways in which a user's number may follow its name.
const INDICES: [&str; 6] = ["N", "[ N ]", "{ N }", "( N )", "[ [ N ] ]", "( : , : , N )"];
/// What primes and stars on a name are made of.
const ORNAMENTS: &str = "' ^ * { } \\prime \\ast";
/// The most tokens in a type such as `Vec<Vec<u32>>`.
const TYPE_TOKENS: usize = 24;
/// How the names of functions start that print or test their argument, and so leave it as it is.
const INSPECTORS: &str = "print disp show verify check test is_ isud isuniq";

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

/// A name such as `C_1`, `User 1` or `c[1]`.
pub struct UserName {
    pub number: usize,
    /// Its number of tokens.
    pub length: usize,
}

/// The user's name that starts the tokens.
pub fn user_name(tokens: &[Token]) -> Option<UserName> {
    let first = at(tokens, 0);
    if !first.is_name() || !among(USER_STEMS, &first.stem().to_lowercase()) {
        return None;
    }
    let digits = first.text[first.stem().len()..].trim_start_matches('_');
    if let Ok(number) = digits.parse() {
        return Some(UserName { number, length: 1 });
    }

    let second = at(tokens, 1);
    let is_attached = second.touches() || second.is("[") || second.is_number();
    if !is_attached {
        return None;
    }
    let index = INDICES
        .into_iter()
        .find(|index| starts_with(&tokens[1..], index))?;
    let number = tokens.iter().find(|token| token.is_number())?;
    Some(UserName {
        number: number.text.parse().ok()?,
        length: 1 + index.split(' ').count(),
    })
}

/// The label that starts the tokens. Only a user's name needs no `=` or `:`.
///
/// `may_be_number` allows a label that is only a number, as in `1: [0, 3]`.
pub fn label<'a>(tokens: &[Token<'a>], may_be_number: bool) -> Option<Label<'a>> {
    let name = at(tokens, 0);
    let may_start_label = name.is_name() || (may_be_number && is_key(tokens));
    if !may_start_label {
        return None;
    }

    let mut number = None;
    let mut length = 1;
    if !name.is_name() {
        number = Some(name.text.parse().ok()?);
    } else if let Some(user) = user_name(tokens) {
        // In C, `c[2][3] = {{..}}` declares an array of all users.
        if !starts_with(&tokens[1..], "[ N ] [ N ] = { {") {
            number = Some(user.number);
            length = user.length;
        }
    }
    // `C[0][1] = 5` changes a word, and declares nothing.
    if number.is_none() || !at(tokens, length).is("[") {
        length += decoration_length(&tokens[length..]);
    }

    let sign = at(tokens, length);
    let stands_apart = !sign.touches() || sign.is(", ; {") || sign.ends_line();
    if sign.is_assign() {
        length += 1;
    } else if number.is_none() || !stands_apart {
        return None;
    }
    let assigns = sign.is_assign() && !sign.is(":");
    while !assigns && at(tokens, length).is(SEPARATORS) {
        length += 1;
    }
    Some(Label {
        name,
        number,
        assigns,
        length,
    })
}

/// Whether the tokens start like `1:` or `1 ->`, and not like the ranges `0:7` and `0 : 7`.
fn is_key(tokens: &[Token]) -> bool {
    let sign = at(tokens, 1);
    let value = at(tokens, 2);
    let is_range = value.is_number() && (value.touches() || !sign.touches());
    sign.is(": ->") && !is_range
}

/// The length of what may stand between a name and its `=`: a prime, a star, or a type.
fn decoration_length(tokens: &[Token]) -> usize {
    let is_c_type = starts_with(tokens, "[ N ] [");
    let is_annotation = at(tokens, 0).is(":") && at(tokens, 2).is("[ <");
    let is_type = is_c_type || is_annotation;
    if !is_type && !at(tokens, 0).touches() {
        return 0;
    }
    for (index, token) in tokens.iter().enumerate().take(TYPE_TOKENS) {
        if token.is("=") || (token.is_assign() && !is_type) {
            return index;
        }
        let is_in_type = is_type && (!token.is_symbol() || token.is("[ ] < > ,"));
        if token.ends_line() || !(token.is(ORNAMENTS) || is_in_type) {
            break;
        }
    }
    0
}

/// Whether a function of this name only prints or tests its argument.
pub fn only_inspects(function: &str) -> bool {
    let name = function.to_lowercase();
    // A check matrix is not the code.
    INSPECTORS.split(' ').any(|start| name.starts_with(start)) && !name.contains("matrix")
}
