//! Makes sure that every paragraph holds codewords, before the users are looked for in them.

use std::collections::HashSet;

use super::document::{Document, Paragraph};
use super::labels::Label;
use super::prose;
use super::tokens::among;
use crate::error::Result;

/// Names of lists that are not sets of words.
const OTHER_LISTS: &str = "size sizes shape params parameters weight weights distribution \
    distributions score scores rates sum sums sumset g w";
/// What generator matrices and check matrices are called.
const MATRIX_STEMS: &str = "G H";

/// Drops the labels that head the whole seed, as `Code 1` and `Users:` do, and checks the others.
pub fn drop_headings(paragraphs: &mut Vec<Paragraph>) -> Result<()> {
    paragraphs.retain(|paragraph| {
        let needs_words = paragraph
            .label
            .is_some_and(|label| label.assigns || !may_head_the_seed(label));
        needs_words || !paragraph.lists.is_empty()
    });
    for paragraph in paragraphs.iter() {
        require_codewords(paragraph)?;
    }
    require_distinct_names(paragraphs)?;

    // The only label of a text, as in `codes = [..]`, names no one user.
    if let [first, others @ ..] = &mut paragraphs[..]
        && first.label.is_some_and(may_head_the_seed)
        && others.iter().all(|other| other.label.is_none())
    {
        first.label = None;
    }
    Ok(())
}

fn may_head_the_seed(label: Label) -> bool {
    label.number.is_none() || label.name.says("code")
}

/// Refuses a label that has no words, or that names something other than a set of codewords.
fn require_codewords(paragraph: &Paragraph) -> Result<()> {
    let Some(Label { name, number, .. }) = paragraph.label else {
        return Ok(());
    };
    let lists = &paragraph.lists[..];
    let has_vectors = lists.len() > 1 || lists.iter().any(|list| list.node.is_nested());
    let is_generator = has_vectors && among(MATRIX_STEMS, name.stem());
    let is_scalar = number.is_none() && matches!(lists, [list] if list.is_lone_word());
    if name.says(OTHER_LISTS) || prose::is_operation(&name) || is_generator || is_scalar {
        return Err(name.error(
            "does not name a set of codewords; call the users C1, C2, ..., give \
             distributions in JSON, and put `#` before anything else",
        ));
    }
    if lists.is_empty() {
        return Err(name.error("has no words"));
    }
    Ok(())
}

/// Refuses a name without a number that is given twice, unless all such names are the same.
///
/// MATLAB calls every result `ans`, and `First user:` is named like `Second user:`.
fn require_distinct_names(paragraphs: &[Paragraph]) -> Result<()> {
    let mut names = HashSet::new();
    let mut repeated = None;
    for label in paragraphs.iter().filter_map(|paragraph| paragraph.label) {
        if label.number.is_none() && !names.insert(label.name.text) {
            repeated = Some(label.name);
        }
    }
    match repeated {
        Some(name) if names.len() > 1 => Err(name.error("is given twice")),
        _ => Ok(()),
    }
}

/// A page number among lists, and a citation in a sentence, are told from users by their style.
pub fn require_one_style(document: &Document) -> Result<()> {
    let has_brackets = document.lists().any(|list| !list.is_row);
    let has_list_outside_sentences = document.lists().any(|list| list.sentence.is_none());
    for list in document.lists() {
        if has_brackets && list.is_row {
            let complaint = "stands outside the brackets that other words have";
            return Err(list.node.error(complaint));
        }
        if has_list_outside_sentences && let Some(word) = list.sentence {
            return Err(word.error(
                "starts a sentence with a list that might be a user; mend it, or put `#` before it",
            ));
        }
    }
    Ok(())
}
