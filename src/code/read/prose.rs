//! Decides which words may be passed over: freely in a title or a sentence, and only those of a
//! short list where codewords stand.

use super::tokens::{Kind, Token, among, at, starts_with};
use super::{SIGNS, quote};
use crate::error::Result;

/// What users are called, before their number.
const USER_STEMS: &str = "c u f a s code codes user \\cc \\bc";
/// Words that may follow a list without changing it.
const CONNECTIVES: &str = "and with where for in of the a an as code codes user users word words \
    first second third fourth respectively together while \
    ud uniquely decodable sum rate";
/// Words after which a sentence only speaks of the list before them.
const VERBS: &str = "is are was were has have give gives form forms achieve achieves yield yields \
    be which found due from by as";
/// Words that make other codewords of those that are written.
const OPERATIONS: &str = "complement complements complemented union intersection minus plus \
    times except excluding without xor mod modulo shift shifts shifted cyclic permutations \
    reverse reversed transpose transposed flipped negated negations translates coset cosets \
    closure multiples add append remove removed etc ditto likewise twice \\cup \\setminus";
/// Words that say that what is written is not the codewords, or not in a notation that is read.
const OTHER_NOTATIONS: &str =
    "octal ternary span spanned basis bases generator generators supports subgroup subspace";
/// Words that a number follows in a heading.
const CAPTIONS: &str = "table code seed example fig figure theorem lemma section appendix case \
    run trial try result sheet page version construction class test output record attempt \
    experiment date size sizes";
/// Symbols that make sets of words.
const OPERATORS: &str =
    "∪ ∩ ∖ ⊕ ∅ ¬ ± ⟨ \\emptyset \\varnothing \\mathbb range Range None NaN TRUE FALSE";
/// Below the first codewords, a line with fewer words is no sentence, and may hold no number.
const SENTENCE_WORDS: usize = 4;
/// A fraction with this many decimals is a rate, not a damaged codeword.
const RATE_DECIMALS: usize = 4;

/// Names of lines that describe a seed, so that they are not users whom the grammar cannot read.
pub const DESCRIPTIONS: &str =
    "title name author authors source date note notes remark comment sep";

/// Where prose stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// On a line of its own, above all codewords.
    Title,
    /// Before the first codewords, on their line.
    Lead,
    /// Anywhere after the first codewords.
    Below,
}

/// The number in a user's name such as `C_1`, `User 1` or `c[1]`, and the name's length in tokens.
pub fn user_name(tokens: &[Token]) -> Option<(usize, usize)> {
    let first = tokens.first().filter(|first| first.kind == Kind::Name)?;
    let stem = first.text.trim_end_matches(|c: char| c.is_ascii_digit());
    if !among(USER_STEMS, &stem.trim_end_matches('_').to_lowercase()) {
        return None;
    }
    if let Ok(number) = first.text[stem.len()..].parse() {
        return Some((number, 1));
    }
    let mut indices = ["N", "[ N ]", "{ N }", "( N )", "[ [ N ] ]", "( : , : , N )"].into_iter();
    let is_attached = at(tokens, 1).space.is_empty()
        || at(tokens, 1).is("[")
        || at(tokens, 1).kind == Kind::Number;
    let index = indices.find(|index| is_attached && starts_with(&tokens[1..], index))?;
    let number = tokens.iter().find(|token| token.kind == Kind::Number)?;
    Some((number.text.parse().ok()?, 1 + index.split(' ').count()))
}

/// Whether a token has so many letters in a row, and cannot be a number or a bit string.
fn is_word(token: &Token, letters: usize) -> bool {
    let mut runs = token.text.split(|c: char| !c.is_alphabetic());
    let is_hexadecimal = token.text.chars().all(|c| c.is_ascii_hexdigit());
    let is_bit_string = token.text.len() > 2
        && ["OIl", "TF"]
            .iter()
            .any(|bits| token.text.chars().all(|c| bits.contains(c)));
    runs.any(|run| run.chars().count() >= letters) && !is_hexadecimal && !is_bit_string
}

pub fn count_words(tokens: &[Token]) -> usize {
    tokens.iter().filter(|token| is_word(token, 3)).count()
}

pub fn is_rate(token: &Token) -> bool {
    let decimals = token.text.split_once('.').map_or("", |parts| parts.1);
    token.kind == Kind::Number
        && decimals.len() >= RATE_DECIMALS
        && decimals.parse::<u128>().is_ok()
}

fn is_whole(token: &Token) -> bool {
    token.kind == Kind::Number && !token.text.contains('.')
}

fn is_year(token: &Token) -> bool {
    is_whole(token) && matches!(token.text.parse(), Ok(1900..2100))
}

pub fn is_operation(token: &Token) -> bool {
    token.says(OPERATIONS) || token.says(OTHER_NOTATIONS)
}

/// The first number that stands as a codeword does: beside another, or with leading zeros.
fn stray_number<'a>(tokens: &[Token<'a>], counts_and: bool) -> Option<Token<'a>> {
    let year = tokens.iter().position(is_year);
    let (mut previous, mut are_sizes) = (None, false);
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (at(tokens, index.wrapping_sub(1)), at(tokens, index + 1));
        let in_date = (before.is("- / :") && token.space.is_empty())
            || (after.is("- / :") && after.space.is_empty());
        if is_whole(token) && !in_date && year != Some(index) && !are_sizes {
            let is_padded = token.text.len() > 2 && token.text.starts_with('0');
            if previous.is_some() || (is_padded && token.text.chars().all(|c| "01".contains(c))) {
                return previous.or(Some(*token));
            }
            previous = Some(*token);
        } else if !(token.is(", ; |") || (counts_and && token.is("and to through"))) {
            previous = token
                .says("word codeword")
                .then_some(*token)
                .filter(|_| counts_and);
        }
        are_sizes = token.says("size sizes")
            || (token.is("=") && before.is("T"))
            || (are_sizes && (is_whole(token) || token.is(", ( and")));
    }
    None
}

/// The first token that keeps these from being plainly free of codewords.
pub fn suspect<'a>(tokens: &[Token<'a>], place: Place) -> Option<Token<'a>> {
    let first = *tokens.iter().find(|token| !token.is(", ; . : ( )"))?;
    let (words, has_rate) = (count_words(tokens), tokens.iter().any(is_rate));
    let is_short = words < SENTENCE_WORDS && !first.says("size sizes");
    let has_citation = (0..tokens.len()).any(|index| starts_with(&tokens[index..], "[ N ]"));
    // `\maketitle` is a word, but `\vdots` among codewords is not.
    let is_text = |token: &Token| {
        is_word(token, 2) && (place == Place::Title || !token.text.starts_with('\\'))
    };
    if !has_rate && !tokens.iter().any(is_text) && !first.is("a A") {
        return Some(first);
    }
    // `Alice 7` may be a user, and so may `all even words`.
    let is_named_number = words <= 1
        && first.kind == Kind::Name
        && !first.says(CAPTIONS)
        && tokens.iter().any(is_whole)
        && tokens.iter().filter(|token| is_year(token)).count() != 1;
    let is_one_more = place == Place::Below
        && is_short
        && first.is("and all")
        && tokens.iter().any(|token| token.is("code words vectors"));
    if is_named_number || is_one_more {
        return Some(first);
    }
    for (index, token) in tokens.iter().enumerate() {
        let assigned = user_name(&tokens[index..]).map(|(_, length)| at(tokens, index + length));
        let defines_user =
            assigned.is_some_and(|sign| sign.is("=") || (sign.is(":") && place == Place::Below));
        let opens_set = token.is("{") && !token.space.is_empty();
        let are_signs = token.is("+ -") && at(tokens, index + 1).is("+ -") && !first.is("-");
        let is_symbol = token.is(OPERATORS) || are_signs;
        let has_digit = token.text.contains(char::is_numeric) && !is_rate(token);
        let is_out_of_place = match place {
            Place::Title => token.says(OTHER_NOTATIONS) || (is_short && is_symbol),
            Place::Lead => {
                is_operation(token)
                    || (is_short && (is_symbol || token.is("+ | { [")) && !has_citation)
            }
            Place::Below => {
                is_operation(token) || (is_short && (is_symbol || has_digit || token.is("... … ^")))
            }
        };
        if defines_user || opens_set || is_out_of_place || token.is("(* /*") {
            return Some(*token);
        }
    }
    stray_number(tokens, place == Place::Below || first.kind != Kind::Name)
}

pub fn require_prose(tokens: &[Token], place: Place) -> Result<()> {
    let Some(token) = suspect(tokens, place) else {
        return Ok(());
    };
    if token.is("+ - ±") || tokens.iter().all(|token| token.is("+ - − ,")) {
        return Err(token.error(SIGNS));
    }
    let text: String = tokens
        .iter()
        .flat_map(|token| [token.space, token.text])
        .collect();
    Err(token.error(&format!(
        "is not understood in {}, which might hold codewords; mend it, or put `#` before it",
        quote(&text)
    )))
}

/// Checks what follows a list on its line, up to a label, the end, or a list without a label.
pub fn require_connectives(tokens: &[Token], list_follows: bool) -> Result<()> {
    if let Some(token) = tokens
        .iter()
        .find(|token| list_follows && !token.is(", ; and"))
    {
        return Err(token.error("is not understood between two lists; write the words out"));
    }
    for (index, token) in tokens.iter().enumerate() {
        let next = at(tokens, index + 1);
        let stands_apart = next.ends_line() || !next.space.is_empty();
        let is_remark = token.is("(") && !token.space.is_empty() && is_word(&next, 3);
        if token.says(VERBS) || (token.is(".") && stands_apart) || is_remark {
            return require_prose(&tokens[index..], Place::Below);
        }
        // Maple ends a statement with a colon.
        let is_mark = token.is(", ; ( )") || (token.is(":") && next.ends_line());
        if !is_mark && !is_rate(token) && !token.says(CONNECTIVES) {
            return Err(token.error(
                "is not understood after a list; write the words out, or put `#` before a remark",
            ));
        }
    }
    Ok(())
}
