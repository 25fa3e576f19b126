//! Refuses what a line alone could pass over, but the whole text shows might be a user.

use super::lexer::PRINTERS;
use super::lines::{Block, Document, Label, Value};
use super::lists::Node;
use super::numerals::DraftUser;
use super::prose::{self, DESCRIPTIONS, Place};
use super::tokens::{Kind, Token, at};
use crate::error::Result;
use crate::limits;

/// A page number among lists, a citation in a sentence and an equation's number might each be a
/// user. They are told from one only if all users are written alike.
pub fn require_one_style(blocks: &[Block], document: &Document) -> Result<()> {
    let values = Vec::from_iter(blocks.iter().flat_map(|block| &block.values));
    let has_lists = values.iter().any(|value| !value.is_row);
    if let Some(row) = values.iter().find(|value| has_lists && value.is_row) {
        return Err(row
            .node
            .error("stands outside the brackets that other words have"));
    }
    let sentences = Vec::from_iter(values.iter().filter_map(|value| value.sentence));
    if !sentences.is_empty() && sentences.len() < values.len() {
        return Err(sentences[0].error(
            "starts a sentence with a list that might be a user; mend it, or put `#` before it",
        ));
    }
    let is_round = |value: &&Value| matches!(value.node, Node::List(open, _) if open.is("(") && !value.node.is_nested());
    match document.equation_numbers.first() {
        Some(open) if blocks[0].label.is_none() && values.iter().any(is_round) => Err(open.error("might open a user of one word, or an equation's number; give it a comma, as in `(4,)`, or remove it")),
        _ => Ok(()),
    }
}

/// Refuses prose that gives a user in words, or says that the numbers are hexadecimal.
///
/// Users are loose if each is a list of its own, without a name.
pub fn require_no_other_user(
    document: &Document,
    users: &[DraftUser],
    labels: &[Label],
    are_loose: bool,
) -> Result<()> {
    let are_named =
        labels.len() == users.len() && labels.iter().any(|label| label.number.is_none());
    let is_repeated = |label: &&Label| {
        labels
            .iter()
            .filter(|other| other.name.text == label.name.text)
            .count()
            > 1
    };
    // MATLAB calls every result `ans`.
    let are_alike = labels
        .iter()
        .all(|label| label.name.text == labels[0].name.text);
    let mut variables = labels
        .iter()
        .take(limits::USERS)
        .filter(|label| label.number.is_none() && !are_alike);
    if let Some(label) = variables.find(is_repeated) {
        return Err(label.name.error("is given twice"));
    }
    let is_unmarked = users
        .iter()
        .flat_map(|user| &user.words)
        .all(|word| word.radix.is_none());
    for (place, line) in &document.prose {
        let (first, second) = (at(line, 0), at(line, 1));
        // `codes = [A, B]` only gathers the users.
        let items = line.iter().skip(2).filter(|token| !token.is("[ ] ( ) , ;"));
        let names = labels.iter().map(|label| label.name.text);
        let gathers = !labels.is_empty() && items.map(|token| token.text).eq(names);
        let is_formula = first.text.len() == 1
            && prose::count_words(line) < 2
            && !line.iter().any(prose::is_rate);
        let is_definition = second.kind == Kind::Assign
            && !gathers
            && !first.says(DESCRIPTIONS)
            && (are_named || is_formula);
        let is_call =
            second.is("( [") && second.space.is_empty() && !first.is(PRINTERS) && are_loose;
        let mut culprit = (first.kind == Kind::Name && (is_definition || is_call)).then_some(first);
        for (index, token) in line.iter().enumerate() {
            if (index == 0 || *place == Place::Below)
                && mentioned_user(&line[index..]) > users.len()
            {
                culprit = Some(*token);
            }
            let is_base = token.says("base") && at(line, index + 1).is("3 4 8 16");
            if is_unmarked && (is_base || token.says("hex hexadecimal")) {
                return Err(token.error("suggests another base; write each word like `0x1F`"));
            }
        }
        if let Some(token) = culprit {
            return Err(token.error("might be a user whose words are not listed; write them out, or put `#` before the line"));
        }
    }
    Ok(())
}

/// The number in `C3` or `user 3`, if that starts the tokens, and otherwise 0.
fn mentioned_user(tokens: &[Token]) -> usize {
    let name = tokens[0];
    let is_user =
        (name.text.starts_with(['C', 'U']) && !name.says("code codes")) || name.is("user");
    prose::user_name(tokens)
        .filter(|_| is_user)
        .map_or(0, |(number, _)| number)
}
