//! The JSON form of a seed.

use num_bigint::BigUint;

use super::numerals::{Draft, DraftUser, Numeral};
use super::{Hints, Json, Reading};
use crate::code::seed::{Body, Seed};
use crate::code::seed_json::read_distributions;
use crate::error::Result;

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
    let mut users = Vec::new();
    for user in codes.list()? {
        let mut draft_user = DraftUser {
            number: None,
            line: line_of(&user),
            words: Vec::new(),
        };
        for word in user.list()? {
            let radix = (!word.is_string() && hints.notation.is_none()).then_some(10);
            draft_user.words.push(Numeral {
                digits: word.digits()?.into(),
                radix,
                line: line_of(&word),
            });
        }
        users.push(draft_user);
    }
    if users.is_empty() {
        return Err(codes.error("the seed has no users"));
    }
    let (dimension, users) = (dimension.map(|d| (d, codes.line())), &users);
    Draft { dimension, users }.assemble(hints)
}

fn distributions(json: Json, dimension: Option<usize>) -> Result<Vec<Vec<BigUint>>> {
    let inferred = match json.list()?.first() {
        Some(first) => first.list()?.len().saturating_sub(1),
        None => 0,
    };
    read_distributions(json, dimension.unwrap_or(inferred))
}
