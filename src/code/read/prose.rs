//! Decides which text may be passed over as prose, because it neither holds nor changes codewords.
//!
//! Here a *word* is a word of English. Text is judged by lists of such words, and by how its
//! numbers stand. The nearer it is to codewords, the less is allowed in it.

use std::ops::Range;

use super::errors::{SIGNS, quote};
use super::labels::user_name;
use super::tokens::{Token, at, contains, from_end, starts_with};
use crate::error::Result;

/// Words that may follow a list without changing it.
const CONNECTIVES: &str = "and with where for in of the a an as code codes user users word words \
    first second third fourth respectively together while ud uniquely decodable sum rate \
    ok optimal verified";
/// Words after which a sentence only speaks of the list before them.
const VERBS: &str = "is are was were has have give gives form forms achieve achieves yield yields \
    be which found due from by as";
/// Words that make other codewords of those that are written.
const OPERATIONS: &str = "complement complements complemented union intersection minus plus \
    times except excluding without xor mod modulo shift shifts shifted cyclic permutations \
    reverse reversed transpose transposed flipped negated negations translates coset cosets \
    closure multiples add append extend pop remove removed etc ditto idem likewise twice copies \
    dual doubled squared inverted orbit adjoined repeated concatenated padded spans join diff \
    cat \\cup \\setminus";
/// Words that say that what is written is not the codewords, or not in a notation that is read.
const OTHER_NOTATIONS: &str = "octal ternary span spanned basis bases generator generators \
    supports positions subgroup subspace columns column";
/// Those of both lists that have an everyday sense too.
const EVERYDAY: &str = "add append extend remove removed times plus without likewise twice copies \
    dual union intersection permutations repeated concatenated padded spans join diff cat \
    basis bases generator supports positions column columns";
/// An everyday word speaks of the seed if one of the `SUBJECTS` is within so many tokens.
const REACH: usize = 3;
/// Words by which a sentence speaks of the seed.
const SUBJECTS: &str = "word words codeword codewords code codes user users vector vectors row \
    rows matrix matrices set sets number numbers ones its their them each";
/// Words that a number follows in a heading.
const CAPTIONS: &str = "table code seed example fig figure theorem lemma section appendix case \
    run trial try result sheet page version construction class test output record attempt \
    experiment date size sizes";
/// Symbols that make sets of words, or stand for one.
const OPERATORS: &str =
    "∪ ∩ ∖ ⊕ ∅ ¬ ± ⟨ \\emptyset \\varnothing \\mathbb range Range None NaN NA TRUE FALSE";
/// Below the first codewords, a line with fewer words is no sentence, and may hold no number.
const SENTENCE_WORDS: usize = 4;
/// A fraction with this many decimals is a rate, not a damaged codeword.
const RATE_DECIMALS: usize = 4;
/// The fewest letters of a word. A shorter name may well be a variable.
const WORD_LETTERS: usize = 3;
/// The fewest letters that make a line text at all, as `OK` does.
const TEXT_LETTERS: usize = 2;
/// The digits of numerals that might pass for words: hexadecimal, misread bits, truths and Roman.
const NUMERAL_ALPHABETS: [&str; 4] = ["0123456789abcdefABCDEF", "OIl", "TF", "IVX"];
/// Numbers that are taken for a year.
const YEARS: Range<u32> = 1900..2100;
/// The fewest digits of a bit string in prose. With two, `01` may be a day or a month.
const BIT_STRING_DIGITS: usize = 3;

/// Names of lines that describe a seed, so that they are not users whom the grammar cannot read.
pub const DESCRIPTIONS: &str =
    "title name author authors source date note notes remark comment rate sep";

/// Where prose stands.
#[derive(Clone, Copy, PartialEq)]
pub enum ProsePlace {
    /// On a line of its own, above all codewords.
    Title,
    /// Before a list, on its line.
    Lead,
    /// After a list, on its line.
    Remark,
    /// On a line of its own, after the first codewords.
    Below,
}

/// Refuses a line, or the start of one, that is not plainly free of codewords.
///
/// `is_below` tells whether codewords have come before it.
pub fn require_prose(tokens: &[Token], place: ProsePlace, is_below: bool) -> Result<()> {
    let Some(token) = suspect(tokens, place, is_below) else {
        return Ok(());
    };
    if token.is("+ - ±") {
        return Err(token.error(SIGNS));
    }
    let mut text = String::new();
    for token in tokens {
        text += token.space;
        text += token.text;
    }
    Err(token.error(&format!(
        "is not understood in {}, which might hold codewords; mend it, or put `#` before it",
        quote(&text)
    )))
}

/// Checks what follows a list on its line, up to a label or the end.
///
/// Only connectives may come first. Once a sentence or a phrase begins, the rest is judged as prose.
pub fn require_remark(tokens: &[Token], is_parted: bool) -> Result<()> {
    for (index, token) in tokens.iter().enumerate() {
        let next = at(tokens, index + 1);
        let is_stop = token.is(".") || (token.is("! ?") && token.touches());
        if is_stop && (next.ends_line() || !next.touches()) {
            return require_prose(&tokens[index + 1..], ProsePlace::Below, true);
        }
        let is_aside = token.is("( [") && !token.touches() && is_word(&next);
        if token.says(VERBS) || is_aside || (index == 0 && is_phrase(tokens, is_parted)) {
            return require_prose(&tokens[index..], ProsePlace::Remark, true);
        }
        // Maple ends a statement with a colon.
        let ends_statement = token.is(":") && (next.ends_line() || next.says(CONNECTIVES));
        let is_punctuation = token.is(", ; ( )") || ends_statement;
        if !is_punctuation && !is_rate(token) && !token.says(CONNECTIVES) {
            return Err(token.error(
                "is not understood after a list; write the words out, or put `#` before a remark",
            ));
        }
    }
    Ok(())
}

/// Refuses a mention of a base, which words without a prefix would not show.
pub fn require_no_base(line: &[Token]) -> Result<()> {
    for (index, token) in line.iter().enumerate() {
        let is_base = token.says("base radix")
            && at(line, index + 1).says("3 4 8 16 three four eight sixteen");
        if is_base || token.says("hex hexadecimal") {
            return Err(token.error("suggests another base; write each word like `0x1F`"));
        }
    }
    Ok(())
}

/// The first token that keeps these from being plainly free of codewords.
pub fn suspect<'a>(tokens: &[Token<'a>], place: ProsePlace, is_below: bool) -> Option<Token<'a>> {
    let first = *tokens.iter().find(|token| !token.is(", ; . : ( )"))?;
    let has_text = first.is("a A") || tokens.iter().any(|token| is_text(token, place));
    if !has_text || is_named_number(tokens, first) || (is_below && is_update(tokens)) {
        return Some(first);
    }

    let is_short = count_words(tokens) < SENTENCE_WORDS && !first.says("size sizes");
    let may_apply_to_list = place == ProsePlace::Lead && !contains(tokens, "[ N ]");
    for (index, token) in tokens.iter().enumerate() {
        let opens_set_or_comment = (token.is("{") && !token.touches()) || token.is("(* /*");
        let are_signs = token.is("+ -") && at(tokens, index + 1).is("+ -") && !first.is("-");
        let has_digit = token.text.contains(char::is_numeric) && !is_rate(token);
        let is_formula = token.is(OPERATORS)
            || are_signs
            || (is_below && (has_digit || token.is("... … ^")))
            || (may_apply_to_list && token.is("+ | { ["));
        if defines_user(&tokens[index..], is_below)
            || opens_set_or_comment
            || (is_short && is_formula)
        {
            return Some(*token);
        }
    }

    let and_joins_numbers = is_below || !first.is_name();
    operation(tokens, place).or_else(|| stray_number(tokens, and_joins_numbers))
}

/// Whether a line says what its numbers are, as `date,2024`, `sizes 3,2,2` and `T = 3,4` do.
pub fn explains_its_numbers(line: &[Token]) -> bool {
    let first = at(line, 0);
    let explains = |token: &Token| token.is("=") || token.says("size sizes");
    first.says(DESCRIPTIONS) || first.says(CAPTIONS) || line.iter().any(explains)
}

/// Whether a token shows that its line is text.
fn is_text(token: &Token, place: ProsePlace) -> bool {
    // `\maketitle` is text, but `\vdots` among codewords is not.
    let is_stray_command = place != ProsePlace::Title && token.text.starts_with('\\');
    is_rate(token) || (has_letters(token, TEXT_LETTERS) && !is_stray_command)
}

/// Whether a line is like `Alice 7`, which may be a user, and not like `Table 7` or `May 2024`.
fn is_named_number(tokens: &[Token], first: Token) -> bool {
    let years = tokens.iter().filter(|token| is_year(token)).count();
    count_words(tokens) <= 1
        && first.is_name()
        && !first.says(CAPTIONS)
        && tokens.iter().any(is_whole)
        && years != 1
}

/// Whether the tokens change a variable, as `C = f(C)` and `C += more` do.
fn is_update(tokens: &[Token]) -> bool {
    let name = at(tokens, 0);
    let sign = at(tokens, 1);
    let recurs = tokens.iter().skip(2).any(|token| token.text == name.text);
    let is_compound = sign.is("+ - * | ^") && at(tokens, 2).is("=");
    name.is_name() && ((sign.is("=") && recurs) || is_compound)
}

/// Whether the tokens start like `C3 =`, or like `C3:` where that can be no title.
fn defines_user(tokens: &[Token], is_below: bool) -> bool {
    let Some(name) = user_name(tokens) else {
        return false;
    };
    let sign = at(tokens, name.length);
    sign.is("=") || (sign.is(":") && is_below)
}

/// The first word that changes the code.
fn operation<'a>(tokens: &[Token<'a>], place: ProsePlace) -> Option<Token<'a>> {
    let names = tokens.iter().filter(|token| token.is_name()).count();
    // `One user per row, one word per column` describes the table that is wanted.
    let is_by_rows = contains(tokens, "user per row");
    for (index, token) in tokens.iter().enumerate() {
        let may_change_code = match place {
            ProsePlace::Title => token.says(OTHER_NOTATIONS) && !(is_by_rows && token.is("column")),
            ProsePlace::Lead | ProsePlace::Below => is_operation(token),
            ProsePlace::Remark => is_operation(token) || token.says("zero both"),
        };
        if !may_change_code {
            continue;
        }
        if !token.says(EVERYDAY) || names < SENTENCE_WORDS || is_near_seed(tokens, index, place) {
            return Some(*token);
        }
    }
    None
}

/// Whether the token at `index` stands near a list, or near a word for the seed.
fn is_near_seed(tokens: &[Token], index: usize, place: ProsePlace) -> bool {
    let start = index.saturating_sub(REACH);
    let end = tokens.len().min(index + REACH + 1);
    let precedes_list = place == ProsePlace::Lead && end == tokens.len();
    if place == ProsePlace::Remark || precedes_list {
        return true;
    }
    (start..end).any(|near| tokens[near].says(SUBJECTS) || user_name(&tokens[near..]).is_some())
}

/// The first number that stands as a codeword does: beside another, or with leading zeros.
///
/// If `and_joins_numbers`, then `3 and 5`, `0 to 7` and `the word 5` count too.
fn stray_number<'a>(tokens: &[Token<'a>], and_joins_numbers: bool) -> Option<Token<'a>> {
    let first_year = tokens.iter().position(is_year);
    // A token that makes a codeword of the next number.
    let mut neighbour = None;
    // Whether the numbers here are those of `sizes 3, 2 and 2` or `T = 3, 4`.
    let mut are_sizes = false;
    for (index, token) in tokens.iter().enumerate() {
        let is_explained = are_sizes || first_year == Some(index) || is_in_date(tokens, index);
        let joins = token.is(", ; |") || (and_joins_numbers && token.is("and to through"));
        if is_whole(token) && !is_explained {
            if neighbour.is_some() {
                return neighbour;
            }
            if is_bit_string(token) {
                return Some(*token);
            }
            neighbour = Some(*token);
        } else if and_joins_numbers && token.says("word codeword") {
            neighbour = Some(*token);
        } else if !joins {
            neighbour = None;
        }

        let before = from_end(&tokens[..index], 0);
        let starts_sizes = token.says("size sizes") || (token.is("=") && before.is("T"));
        let continues_sizes = are_sizes && (is_whole(token) || token.is(", ( and"));
        are_sizes = starts_sizes || continues_sizes;
    }
    None
}

/// Whether the token at `index` touches a mark of a date or a time.
fn is_in_date(tokens: &[Token], index: usize) -> bool {
    const MARKS: &str = "- / :";
    let before = from_end(&tokens[..index], 0);
    let after = at(tokens, index + 1);
    (before.is(MARKS) && tokens[index].touches()) || (after.is(MARKS) && after.touches())
}

/// Whether what directly follows a list is a name or a phrase, and no operator such as `perp`.
fn is_phrase(tokens: &[Token], is_parted: bool) -> bool {
    // An arrow or a dash may introduce it.
    let mut start = 0;
    if starts_with(tokens, "= >") {
        start = 2;
    } else if tokens[0].is("- – — ← <- -> :") {
        start = 1;
    }
    let word = at(tokens, start);
    let is_text = (is_word(&word) || word.is("UD")) && !word.touches();
    // After a comma a name might be another user, and after `-` a set that is taken away.
    let is_name = word.text.starts_with(char::is_uppercase) && !tokens[0].is("-") && !is_parted;
    let is_sentence = tokens.len() > start + 2 || at(tokens, start + 1).says(SUBJECTS);
    let may_add = word.says("and with together") || (word.is("for") && is_sentence);
    // A participle, such as `rotated`, may say what is done to the list.
    let may_change = word.text.ends_with("ed") && !is_name;
    is_text && !may_add && !may_change && (is_name || is_sentence || word.is("for"))
}

/// Where the `(1)` starts that ends these tokens, if they hold no words.
pub fn equation_number(tokens: &[Token]) -> Option<usize> {
    let start = tokens.len().checked_sub(3)?;
    (starts_with(&tokens[start..], "( N )") && count_words(tokens) == 0).then_some(start)
}

pub fn count_words(tokens: &[Token]) -> usize {
    tokens.iter().filter(|token| is_word(token)).count()
}

pub fn is_word(token: &Token) -> bool {
    has_letters(token, WORD_LETTERS)
}

/// Whether a token has so many letters in a row, and cannot be a numeral of some kind.
fn has_letters(token: &Token, letters: usize) -> bool {
    for digits in NUMERAL_ALPHABETS {
        if token.text.chars().all(|c| digits.contains(c)) {
            return false;
        }
    }
    let mut runs = token.text.split(|c: char| !c.is_alphabetic());
    runs.any(|run| run.chars().count() >= letters)
}

pub fn is_operation(token: &Token) -> bool {
    token.says(OPERATIONS) || token.says(OTHER_NOTATIONS)
}

pub fn is_rate(token: &Token) -> bool {
    let Some((_, decimals)) = token.text.split_once('.') else {
        return false;
    };
    token.is_number() && decimals.len() >= RATE_DECIMALS && decimals.parse::<u128>().is_ok()
}

pub fn is_whole(token: &Token) -> bool {
    token.is_number() && !token.text.contains('.')
}

fn is_year(token: &Token) -> bool {
    token.text.parse().is_ok_and(|year| YEARS.contains(&year))
}

/// Whether a number is made of bits, and has a leading zero.
fn is_bit_string(token: &Token) -> bool {
    token.text.len() >= BIT_STRING_DIGITS
        && token.text.starts_with('0')
        && token.text.chars().all(|c| "01".contains(c))
}
