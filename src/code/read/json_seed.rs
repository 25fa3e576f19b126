//! A seed in JSON as people write it.
//!
//! This is more lenient than `code/seed_json.rs`, which reads the seed of a certificate. The
//! dimension may be left out, words may be bit strings, and hints apply.

use num_bigint::BigUint;

use super::hints::Hints;
use super::numerals::{Draft, DraftUser, Numeral, ParsedSeed, Stated};
use crate::code::seed::{Body, Seed};
use crate::code::seed_json::{ONE_FORM, read_distributions, require_dimension};
use crate::error::Result;
use crate::json::Json;

/// Reads a seed by codewords, by distributions or by parts.
pub fn from_json(json: Json, hints: &Hints) -> Result<ParsedSeed> {
    let object = json.object()?;
    let stated = match object.get("dimension") {
        Some(value) => Some(value.natural()?),
        None => None,
    };
    let dimension = hints.dimension.or(stated);

    let seed = match ["codes", "distributions", "parts"].map(|name| object.get(name)) {
        [Some(codes), None, None] => return codewords(codes, stated, hints),
        [None, Some(users), None] => Seed {
            body: Body::Distributions(distributions(users, dimension)?),
        },
        [None, None, Some(parts)] => {
            let seeds = parts.list_of(|json| part(json, hints))?;
            Seed::concatenate(&seeds).map_err(|error| parts.locate(error))?
        }
        _ if object.get("format").is_some() => {
            return Err(json.error("this is a certificate, and a seed is needed here"));
        }
        _ => return Err(json.error(ONE_FORM)),
    };
    if let Some(dimension) = dimension {
        require_dimension(json, &seed, dimension)?;
    }
    Ok(ParsedSeed {
        seed,
        is_dimension_inferred: dimension.is_none(),
    })
}

/// Reads one part of a concatenation, which must state its own dimension.
fn part(json: &Json, hints: &Hints) -> Result<Seed> {
    let object = json.object()?;
    let dimension = object.require("dimension")?.natural()?;
    // A dimension that is given is that of the whole.
    let hints = Hints {
        dimension: None,
        ..*hints
    };
    let parsed = codewords(object.require("codes")?, Some(dimension), &hints)?;
    Ok(parsed.seed)
}

fn codewords(codes: Json, dimension: Option<usize>, hints: &Hints) -> Result<ParsedSeed> {
    let mut lines = LineCounter::from(codes);
    let mut users = Vec::new();
    for user in codes.list()? {
        let line = lines.line_of(&user);
        let mut words = Vec::new();
        for word in user.list()? {
            // A string may be a bit string. A number is a decimal, unless a hint says otherwise.
            let is_decimal = !word.is_string() && hints.notation.is_none();
            words.push(Numeral {
                digits: word.digits()?.into(),
                radix: is_decimal.then_some(10),
                line: lines.line_of(&word),
            });
        }
        users.push(DraftUser {
            number: None,
            line,
            words,
        });
    }
    if users.is_empty() {
        return Err(codes.error("the seed has no users"));
    }

    let line = codes.line();
    let draft = Draft {
        dimension: dimension.map(|value| Stated { value, line }),
        users: &users,
    };
    draft.assemble(hints)
}

/// Reads distributions. Unless a dimension is known, the first user's counts show it.
fn distributions(json: Json, dimension: Option<usize>) -> Result<Vec<Vec<BigUint>>> {
    let inferred = match json.list()?.first() {
        Some(first) => first.list()?.len().saturating_sub(1),
        None => 0,
    };
    read_distributions(json, dimension.unwrap_or(inferred))
}

/// Finds the lines of values that come in the order of the text, and so reads the text only once.
struct LineCounter {
    offset: usize,
    line: usize,
}

impl From<Json<'_>> for LineCounter {
    fn from(start: Json) -> Self {
        Self {
            offset: start.offset(),
            line: start.line(),
        }
    }
}

impl LineCounter {
    fn line_of(&mut self, value: &Json) -> usize {
        let passed = &value.document()[self.offset..value.offset()];
        self.line += passed.matches('\n').count();
        self.offset = value.offset();
        self.line
    }
}
