//! The JSON form of a seed.

use num_bigint::BigUint;
use num_traits::Zero;
use serde_json::Value;

use super::assemble::{Draft, DraftUser, Token};
use super::{Hints, Json, Reading};
use crate::code::seed::{Body, Seed};
use crate::code::words::Word;
use crate::error::Result;
use crate::limits::{self, at_most};

/// Words as numbers, or as decimal strings where a reader with doubles would round them.
pub fn words_to_json(words: &[Word]) -> Vec<Value> {
    let to_json = |&word: &Word| {
        if word < 1 << 53 {
            Value::from(word as u64)
        } else {
            word.to_string().into()
        }
    };
    words.iter().map(to_json).collect()
}

/// Reads a seed by codewords, by distributions or by parts.
pub fn from_json(json: Json, hints: &Hints) -> Result<Reading> {
    let object = json.object()?;
    let stated = object
        .get("dimension")
        .map(|value| value.natural())
        .transpose()?;
    let body = match ["codes", "distributions", "parts"].map(|name| object.get(name)) {
        [Some(codes), None, None] => return codewords(codes, stated, hints),
        [None, Some(users), None] => {
            Body::Distributions(distributions(users, hints.dimension.or(stated))?)
        }
        [None, None, Some(parts)] => {
            let seeds = parts.list_of(|part| {
                let object = part.object()?;
                let dimension = object.require("dimension")?.natural()?;
                Ok(codewords(
                    object.require("codes")?,
                    Some(dimension),
                    &Hints {
                        dimension: None,
                        ..*hints
                    },
                )?
                .seed)
            })?;
            Seed::concatenate(&seeds)
                .map_err(|error| parts.locate(error))?
                .body
        }
        _ if object.get("format").is_some() => {
            return Err(json.error("this is a certificate, and a seed is needed here"));
        }
        _ => {
            return Err(json.error(
                "a seed has exactly one of the fields `codes`, `distributions` and `parts`",
            ));
        }
    };
    let (seed, dimension) = (Seed { body }, hints.dimension.or(stated));
    if let Some(dimension) = dimension.filter(|&dimension| dimension != seed.dimension()) {
        return Err(json.error(format!(
            "the dimension is {dimension}, but the parts add up to {}",
            seed.dimension()
        )));
    }
    Ok(Reading {
        seed,
        inferred_dimension: dimension.is_none(),
    })
}

fn codewords(codes: Json, dimension: Option<usize>, hints: &Hints) -> Result<Reading> {
    // Values come in the order of the text, so lines are counted once.
    let (mut offset, mut line) = (codes.offset(), codes.line());
    let mut line_of = |value: &Json| {
        line += value.document()[offset..value.offset()]
            .matches('\n')
            .count();
        offset = value.offset();
        line
    };
    let mut draft = Draft {
        dimension: dimension.map(|d| (d, codes.line())),
        users: Vec::new(),
    };
    for user in codes.list()? {
        let mut draft_user = DraftUser {
            number: None,
            line: line_of(&user),
            words: Vec::new(),
        };
        for word in user.list()? {
            let radix = (!word.is_string() && hints.notation.is_none()).then_some(10);
            draft_user.words.push(Token {
                digits: word.digits()?.into(),
                radix,
                line: line_of(&word),
            });
        }
        draft.users.push(draft_user);
    }
    if draft.users.is_empty() {
        return Err(codes.error("the seed has no users"));
    }
    draft.assemble(hints)
}

fn distributions(json: Json, dimension: Option<usize>) -> Result<Vec<Vec<BigUint>>> {
    let users = json.list()?;
    let first = users
        .first()
        .ok_or_else(|| json.error("the seed has no users"))?;
    let dimension = dimension.unwrap_or(first.list()?.len().saturating_sub(1));
    at_most("the number of users", users.len(), limits::USERS)
        .map_err(|error| json.locate(error))?;
    at_most("the dimension", dimension, limits::DIMENSION).map_err(|error| json.locate(error))?;
    if dimension == 0 {
        return Err(json.error("the dimension must be at least 1"));
    }
    (1..)
        .zip(&users)
        .map(|(number, user)| distribution(user, number, dimension))
        .collect()
}

fn distribution(user: &Json, number: usize, dimension: usize) -> Result<Vec<BigUint>> {
    let entries = user.list()?;
    if entries.len() != dimension + 1 {
        return Err(user.error(format!(
            "user {number} has {} counts, and dimension {dimension} needs {}",
            entries.len(),
            dimension + 1
        )));
    }
    let mut binomial = BigUint::from(1u8);
    let mut counts = Vec::new();
    for (weight, entry) in entries.iter().enumerate() {
        let count = entry
            .big(binomial.bits())?
            .filter(|count| *count <= binomial);
        counts.push(count.ok_or_else(|| {
            entry.error(format!("user {number} counts more words of weight {weight} than the C({dimension}, {weight}) that exist"))
        })?);
        binomial = binomial * (dimension - weight) / (weight + 1);
    }
    if counts.iter().all(Zero::is_zero) {
        return Err(user.error(format!("user {number} is empty: all its counts are 0")));
    }
    Ok(counts)
}
