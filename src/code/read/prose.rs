//! Decides which words may be passed over. The nearer they stand to codewords, the fewer may.

use super::labels::user_name;
use super::tokens::{Kind, Token, at, contains, starts_with};
use super::{SIGNS, quote};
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

/// Names of lines that describe a seed, so that they are not users whom the grammar cannot read.
pub const DESCRIPTIONS: &str =
    "title name author authors source date note notes remark comment rate sep";

/// Where prose stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// On a line of its own, above all codewords.
    Title,
    /// Before a list, on its line.
    Lead,
    /// After a list, on its line.
    Remark,
    /// On a line of its own, after the first codewords.
    Below,
}

/// Whether a token has so many letters in a row, and cannot be a numeral of some kind.
fn is_word(token: &Token, letters: usize) -> bool {
    let mut runs = token.text.split(|c: char| !c.is_alphabetic());
    let alphabets = ["0123456789abcdefABCDEF", "OIl", "TF", "IVX"];
    let is_numeral = alphabets
        .iter()
        .any(|digits| token.text.chars().all(|c| digits.contains(c)));
    runs.any(|run| run.chars().count() >= letters) && !is_numeral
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
    matches!(token.text.parse(), Ok(1900..2100))
}

pub fn is_operation(token: &Token) -> bool {
    token.says(OPERATIONS) || token.says(OTHER_NOTATIONS)
}

/// Where the `(1)` starts that ends these tokens, if they hold no words.
pub fn equation_number(tokens: &[Token]) -> Option<usize> {
    let start = tokens.len().checked_sub(3)?;
    (starts_with(&tokens[start..], "( N )") && count_words(tokens) == 0).then_some(start)
}

/// The first number that stands as a codeword does: beside another, or with leading zeros.
fn stray_number<'a>(tokens: &[Token<'a>], counts_and: bool) -> Option<Token<'a>> {
    let year = tokens.iter().position(is_year);
    let (mut previous, mut are_sizes) = (None, false);
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (at(tokens, index.wrapping_sub(1)), at(tokens, index + 1));
        let in_date =
            (before.is("- / :") && token.touches()) || (after.is("- / :") && after.touches());
        if is_whole(token) && !in_date && year != Some(index) && !are_sizes {
            let is_padded = token.text.len() > 2 && token.text.starts_with('0');
            if previous.is_some() || (is_padded && token.text.chars().all(|c| "01".contains(c))) {
                return previous.or(Some(*token));
            }
            previous = Some(*token);
        } else if !(token.is(", ; |") || (counts_and && token.is("and to through"))) {
            previous = (counts_and && token.says("word codeword")).then_some(*token);
        }
        are_sizes = token.says("size sizes")
            || (token.is("=") && before.is("T"))
            || (are_sizes && (is_whole(token) || token.is(", ( and")));
    }
    None
}

/// The first word that changes the code.
fn operation<'a>(tokens: &[Token<'a>], place: Place) -> Option<Token<'a>> {
    let names = tokens.iter().filter(|token| token.kind == Kind::Name);
    let is_short = names.count() < SENTENCE_WORDS;
    let is_subject =
        |index: usize| tokens[index].says(SUBJECTS) || user_name(&tokens[index..]).is_some();
    let is_by_rows = contains(tokens, "user per row");
    for (index, token) in tokens.iter().enumerate() {
        let changes_code = match place {
            Place::Title => token.says(OTHER_NOTATIONS) && !(is_by_rows && token.is("column")),
            Place::Lead | Place::Below => is_operation(token),
            Place::Remark => is_operation(token) || token.says("zero both"),
        };
        let mut near = index.saturating_sub(REACH)..tokens.len().min(index + REACH + 1);
        let is_by_list =
            place == Place::Remark || (place == Place::Lead && near.end == tokens.len());
        if changes_code && (!token.says(EVERYDAY) || is_short || is_by_list || near.any(is_subject))
        {
            return Some(*token);
        }
    }
    None
}

/// Whether the tokens change a variable, as `C = f(C)` and `C += more` do.
fn is_update(tokens: &[Token]) -> bool {
    let (name, sign) = (at(tokens, 0), at(tokens, 1));
    let recurs = tokens.iter().skip(2).any(|token| token.text == name.text);
    name.kind == Kind::Name
        && ((sign.is("=") && recurs) || (sign.is("+ - * | ^") && at(tokens, 2).is("=")))
}

/// The first token that keeps these from being plainly free of codewords.
pub fn suspect<'a>(tokens: &[Token<'a>], place: Place, is_below: bool) -> Option<Token<'a>> {
    let first = *tokens.iter().find(|token| !token.is(", ; . : ( )"))?;
    let words = count_words(tokens);
    // `\maketitle` is a word, but `\vdots` among codewords is not.
    let is_text = |token: &Token| {
        is_rate(token)
            || (is_word(token, 2) && (place == Place::Title || !token.text.starts_with('\\')))
    };
    // `Alice 7` may be a user.
    let is_named_number = words <= 1
        && first.kind == Kind::Name
        && !first.says(CAPTIONS)
        && tokens.iter().any(is_whole)
        && tokens.iter().filter(|token| is_year(token)).count() != 1;
    if is_named_number
        || (is_below && is_update(tokens))
        || !(tokens.iter().any(is_text) || first.is("a A"))
    {
        return Some(first);
    }
    let has_citation = contains(tokens, "[ N ]");
    let is_short = words < SENTENCE_WORDS && !first.says("size sizes");
    for (index, token) in tokens.iter().enumerate() {
        let sign = user_name(&tokens[index..]).map(|(_, length)| at(tokens, index + length));
        let defines_user = sign.is_some_and(|sign| sign.is("=") || (sign.is(":") && is_below));
        let opens = (token.is("{") && !token.touches()) || token.is("(* /*");
        let are_signs = token.is("+ -") && at(tokens, index + 1).is("+ -") && !first.is("-");
        let has_digit = token.text.contains(char::is_numeric) && !is_rate(token);
        let is_formula = token.is(OPERATORS)
            || are_signs
            || (is_below && (has_digit || token.is("... … ^")))
            || (place == Place::Lead && token.is("+ | { [") && !has_citation);
        if defines_user || opens || (is_short && is_formula) {
            return Some(*token);
        }
    }
    operation(tokens, place).or_else(|| stray_number(tokens, is_below || first.kind != Kind::Name))
}

pub fn require_prose(tokens: &[Token], place: Place, is_below: bool) -> Result<()> {
    let Some(token) = suspect(tokens, place, is_below) else {
        return Ok(());
    };
    if token.is("+ - ±") {
        return Err(token.error(SIGNS));
    }
    let text = String::from_iter(tokens.iter().flat_map(|token| [token.space, token.text]));
    Err(token.error(&format!(
        "is not understood in {}, which might hold codewords; mend it, or put `#` before it",
        quote(&text)
    )))
}

/// Whether what directly follows a list is a name or a phrase, and no operator such as `perp`.
fn is_phrase(tokens: &[Token], is_parted: bool) -> bool {
    let start = match starts_with(tokens, "= >") {
        true => 2,
        false => usize::from(tokens[0].is("- – — ← <- -> :")),
    };
    let word = at(tokens, start);
    let is_text = (is_word(&word, 3) || word.is("UD")) && !word.touches();
    let is_name = word.text.starts_with(char::is_uppercase) && !tokens[0].is("-") && !is_parted;
    let is_sentence = tokens.len() > start + 2 || at(tokens, start + 1).says(SUBJECTS);
    let may_add = word.says("and with together") || (word.is("for") && is_sentence);
    let may_change = word.text.ends_with("ed") && !is_name;
    is_text && !may_add && !may_change && (is_name || is_sentence || word.is("for"))
}

/// Checks what follows a list on its line, up to a label or the end.
pub fn require_remark(tokens: &[Token], is_parted: bool) -> Result<()> {
    for (index, token) in tokens.iter().enumerate() {
        let next = at(tokens, index + 1);
        let ends_sentence = (token.is(".") || (token.is("! ?") && token.touches()))
            && (next.ends_line() || !next.touches());
        let is_aside = token.is("( [") && !token.touches() && is_word(&next, 3);
        if ends_sentence {
            return require_prose(&tokens[index + 1..], Place::Below, true);
        } else if token.says(VERBS) || is_aside || (index == 0 && is_phrase(tokens, is_parted)) {
            return require_prose(&tokens[index..], Place::Remark, true);
        }
        // Maple ends a statement with a colon.
        let is_mark =
            token.is(", ; ( )") || (token.is(":") && (next.ends_line() || next.says(CONNECTIVES)));
        if !is_mark && !is_rate(token) && !token.says(CONNECTIVES) {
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
