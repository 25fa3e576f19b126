//! Reads a seed from text that is not JSON, stage by stage.

use super::errors::error_at;
use super::hints::Hints;
use super::numerals::{Draft, DraftUser, ParsedSeed};
use super::{lexer, lines, paragraphs, prose, surroundings, users};
use crate::error::{Error, Result};

pub fn read(text: &str, hints: &Hints) -> Result<ParsedSeed> {
    let text = lexer::plain(text);
    let tokens = lexer::tokenize(&text);
    let mut document = lines::read(&tokens)?;
    paragraphs::drop_headings(&mut document.paragraphs)?;
    if document.paragraphs.is_empty() {
        return Err(Error::input(
            "there are no codewords here; write a user a line, as in `C1 = {0, 4, 11}`",
        ));
    }
    paragraphs::require_one_style(&document)?;

    // A dimension that is given overrides the text's, which then need not even be consistent.
    let dimension = match hints.dimension {
        Some(_) => None,
        None => document.statements.dimension()?,
    };
    let stated_dimension = dimension.map(|stated| stated.value);
    let users = users::find(&document, stated_dimension)?;
    users::require_no_matrix(&users, hints.dimension.or(stated_dimension))?;
    let draft = Draft {
        dimension,
        users: &users,
    };
    let parsed = draft.assemble(hints)?;

    match document.statements.users()? {
        Some(stated) if stated.value != users.len() => {
            let announced = stated.value;
            let given = users.len();
            let message = format!("{announced} users are announced, and {given} are given");
            return Err(error_at(stated.line, message));
        }
        Some(_) => {}
        None => surroundings::check(&document, &users, lexer::is_session(&text))?,
    }
    if !shows_a_radix(&users) {
        for line in &document.prose {
            prose::require_no_base(&line.tokens)?;
        }
    }
    Ok(parsed)
}

/// Whether some word is written in a way that leaves no doubt of its radix, as `0x1F` is.
fn shows_a_radix(users: &[DraftUser]) -> bool {
    let mut words = users.iter().flat_map(|user| &user.words);
    words.any(|word| word.radix.is_some())
}
