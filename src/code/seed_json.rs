//! A seed as it stands in a certificate: JSON, with every dimension stated and words in decimal.

use std::collections::HashSet;

use num_bigint::BigUint;
use num_traits::Zero;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::seed::{Body, Seed};
use super::words::{Code, Word, bit_length};
use crate::error::Result;
use crate::json::{Json, QUOTED_CHARACTERS};
use crate::limits;

/// The refusal of a seed that has none of its three forms, or several.
pub const ONE_FORM: &str =
    "a seed has exactly one of the fields `codes`, `distributions` and `parts`";

/// Reads a seed by codewords, by distributions or by parts.
pub fn read_seed(json: Json) -> Result<Seed> {
    let object = json.object()?;
    let dimension = object.require("dimension")?.natural()?;
    match ["codes", "distributions", "parts"].map(|name| object.get(name)) {
        [Some(_), None, None] => read_code(&json),
        [None, Some(users), None] => Ok(Seed {
            body: Body::Distributions(read_distributions(users, dimension)?),
        }),
        [None, None, Some(parts)] => {
            let seeds = parts.list_of(read_code)?;
            let seed = Seed::concatenate(&seeds).map_err(|error| parts.locate(error))?;
            require_dimension(json, &seed, dimension)?;
            Ok(seed)
        }
        _ => Err(json.error(ONE_FORM)),
    }
}

/// Refuses a concatenation, read from `json`, whose parts do not add up to the stated dimension.
pub fn require_dimension(json: Json, seed: &Seed, dimension: usize) -> Result<()> {
    if seed.dimension() != dimension {
        return Err(json.error(format!(
            "the dimension is {dimension}, but the parts add up to {}",
            seed.dimension()
        )));
    }
    Ok(())
}

/// Reads the fields `dimension` and `codes`.
fn read_code(json: &Json) -> Result<Seed> {
    let object = json.object()?;
    let dimension = object.require("dimension")?.natural()?;
    let codes = object.require("codes")?;
    let listed = list_users(codes, dimension, limits::WORD_BITS)?;
    let mut users = Vec::new();
    for (number, user) in (1..).zip(listed) {
        users.push(read_words(user, &format!("user {number}"), dimension)?);
    }
    Ok(Code { dimension, users }.into())
}

/// The users of a seed, whose number and whose dimension must be positive and within the limits.
fn list_users(json: Json, dimension: usize, most_dimension: usize) -> Result<Vec<Json>> {
    let users = json.list()?;
    if users.is_empty() {
        return Err(json.error("the seed has no users"));
    }
    if dimension == 0 {
        return Err(json.error("the dimension must be at least 1"));
    }
    json.at_most("the number of users", users.len(), limits::USERS)?;
    json.at_most("the dimension", dimension, most_dimension)?;
    Ok(users)
}

/// Reads a set of words that is not empty. `owner` names it in messages.
pub fn read_words(json: Json, owner: &str, dimension: usize) -> Result<Vec<Word>> {
    let fits = |word: &Word| bit_length(*word) <= dimension;
    let mut seen = HashSet::new();
    let mut words = Vec::new();
    for item in json.list()? {
        let digits = item.digits()?;
        let Some(word) = digits.parse().ok().filter(fits) else {
            return Err(item.error(format!(
                "the word `{digits:.QUOTED_CHARACTERS$}` is out of range: \
                 in dimension {dimension} words are below 2^{dimension}"
            )));
        };
        if !seen.insert(word) {
            return Err(item.error(format!("the word `{word}` is repeated in {owner}")));
        }
        words.push(word);
    }
    if words.is_empty() {
        return Err(json.error(format!("{owner} is empty")));
    }
    Ok(words)
}

/// Reads, for each user, the number of words of each Hamming weight.
pub fn read_distributions(json: Json, dimension: usize) -> Result<Vec<Vec<BigUint>>> {
    let listed = list_users(json, dimension, limits::DISTRIBUTIONS_DIMENSION)?;
    let mut users = Vec::new();
    for (number, user) in (1..).zip(listed) {
        users.push(read_distribution(user, number, dimension)?);
    }
    Ok(users)
}

fn read_distribution(user: Json, number: usize, dimension: usize) -> Result<Vec<BigUint>> {
    let entries = user.list()?;
    if entries.len() != dimension + 1 {
        return Err(user.error(format!(
            "user {number} has {} counts, and dimension {dimension} needs {}",
            entries.len(),
            dimension + 1
        )));
    }
    // C(dimension, weight), the number of words that there are of the weight.
    let mut binomial = BigUint::from(1u8);
    let mut counts = Vec::new();
    for (weight, entry) in entries.iter().enumerate() {
        match entry.big(binomial.bits())? {
            Some(count) if count <= binomial => counts.push(count),
            _ => {
                return Err(entry.error(format!(
                    "user {number} counts more words of weight {weight} \
                     than the C({dimension}, {weight}) that exist"
                )));
            }
        }
        binomial = binomial * (dimension - weight) / (weight + 1);
    }
    if counts.iter().all(Zero::is_zero) {
        return Err(user.error(format!("user {number} is empty: all its counts are 0")));
    }
    Ok(counts)
}

/// Words as numbers, or as decimal strings where a reader with doubles would round them.
pub fn words_to_json(words: &[Word]) -> Vec<Value> {
    let mut values = Vec::new();
    for &word in words {
        if word < 1 << f64::MANTISSA_DIGITS {
            values.push(Value::from(word as u64));
        } else {
            values.push(Value::from(word.to_string()));
        }
    }
    values
}

impl Serialize for Seed {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("dimension", &self.dimension())?;
        match &self.body {
            Body::Parts(parts) if parts.len() == 1 => {
                let codes = parts[0].users.iter().map(|words| words_to_json(words));
                map.serialize_entry("codes", &Vec::from_iter(codes))?;
            }
            Body::Parts(parts) => {
                let seeds = parts.iter().cloned().map(Seed::from);
                map.serialize_entry("parts", &Vec::from_iter(seeds))?;
            }
            Body::Distributions(users) => {
                let mut decimals = Vec::new();
                for counts in users {
                    decimals.push(Vec::from_iter(counts.iter().map(BigUint::to_string)));
                }
                map.serialize_entry("distributions", &decimals)?;
            }
        }
        map.end()
    }
}
