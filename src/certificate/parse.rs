//! The one parser of certificates.
//!
//! It guesses nothing, and `docs/certificates.md` says all that it reads. It refuses what is
//! malformed or past a limit, and leaves it to the check to find a well-formed claim false.

use num_bigint::BigUint;

use super::claim::{Base, Certificate, Gluing, PerWord};
use crate::code::{read_seed, read_words};
use crate::encoding;
use crate::error::{Error, Result};
use crate::json::{Json, Object};
use crate::limits::{self, at_most};

/// The value of the field `format`.
pub const FORMAT: &str = "cosidon-certificate";
/// The refusal of a parent of version 2.
pub const NO_PARENT: &str = "a version 2 certificate cannot be a parent, so it cannot be glued again: \
    its scores are not linear, and give the complement of its code no scores";

/// Digits that a rate may have, before its point and after it.
const MOST_DIGITS: usize = 100;
/// Characters of an unknown version that its refusal quotes.
const QUOTED_VERSION: usize = 20;

/// The fields of every version. All others are notes.
const FIELDS: [&str; 14] = [
    "format",
    "version",
    "seed",
    "parent",
    "n",
    "score",
    "glued_user",
    "low_max",
    "high_min",
    "windows",
    "sizes",
    "dimension",
    "rate",
    "conditional",
];
const FIELDS_OF_VERSION_2: [&str; 3] = ["word_scores", "high_code", "high_word_scores"];

impl Certificate {
    /// Reads a certificate from JSON, without checking it.
    ///
    /// One that claims a size or a dimension of 0 describes no code, and is refused here, with an
    /// error of kind [`Negative`](crate::ErrorKind::Negative).
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_bytes(text.as_bytes())
    }

    /// As `parse`, for a file in any of the encodings that are read.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let text = encoding::decode(bytes)?;
        let certificate = read_certificate(Json::parse(&text)?, 1)?;
        refuse_zeros(&certificate)?;
        Ok(certificate)
    }
}

/// `depth` is 1 for the outermost certificate, 2 for its parent, and so on.
fn read_certificate(json: Json, depth: usize) -> Result<Certificate> {
    json.at_most("the depth of nesting", depth, limits::NESTING)?;
    let object = json.object()?;
    let version = read_version(json, &object)?;
    if version == 2 && depth > 1 {
        return Err(json.error(NO_PARENT));
    }
    let base = read_base(json, &object, depth)?;
    let mut gluing = read_gluing(&object)?;
    let mut fields = FIELDS.to_vec();
    if version == 2 {
        gluing.per_word = Some(read_per_word(json, &object, &base)?);
        fields.extend(FIELDS_OF_VERSION_2);
    }
    let dimension = base.dimension() * gluing.n as u64;
    at_most("the glued dimension", dimension, limits::GLUED_DIMENSION)?;

    Ok(Certificate {
        base,
        gluing,
        sizes: object.require("sizes")?.list_of(read_size)?,
        dimension: read_at_most(&object, "dimension", limits::GLUED_DIMENSION)?,
        rate: read_rate(object.require("rate")?)?,
        notes: object.others(&fields),
    })
}

fn read_base(json: Json, object: &Object, depth: usize) -> Result<Base> {
    match (object.get("seed"), object.get("parent")) {
        (Some(seed), None) => Ok(Base::Seed(read_seed(seed)?)),
        (None, Some(parent)) => {
            let parent = read_certificate(parent, depth + 1)?;
            Ok(Base::Parent(Box::new(parent)))
        }
        _ => Err(json.error("a certificate has exactly one of the fields `seed` and `parent`")),
    }
}

/// Reads the choices that both versions have.
fn read_gluing(object: &Object) -> Result<Gluing> {
    Ok(Gluing {
        n: read_at_most(object, "n", limits::BLOCKS as u64)? as usize,
        score: object.require("score")?.list_of(Json::integer)?,
        // User 0 becomes an index that the checker finds out of range.
        glued: object.require("glued_user")?.natural()?.wrapping_sub(1),
        low_max: object.require("low_max")?.integer()?,
        high_min: object.require("high_min")?.integer()?,
        windows: object.require("windows")?.list_of(read_window)?,
        per_word: None,
    })
}

fn read_version(json: Json, object: &Object) -> Result<usize> {
    let format = object.get("format").and_then(|format| format.string());
    if format.as_deref() != Some(FORMAT) {
        return Err(json.error(format!(
            "this is not a certificate: its `format` is not \"{FORMAT}\""
        )));
    }
    let version = object.require("version")?;
    match version.natural() {
        Ok(known @ (1 | 2)) => Ok(known),
        _ => Err(version.error(format!(
            "unknown format version {:.QUOTED_VERSION$}; this program reads versions 1 and 2",
            version.scalar().escape_debug().to_string()
        ))),
    }
}

/// Reads the choices that version 2 adds.
fn read_per_word(json: Json, object: &Object, base: &Base) -> Result<PerWord> {
    let has_codes = match object.get("seed") {
        Some(seed) => seed.object()?.get("codes").is_some(),
        None => false,
    };
    if !has_codes {
        return Err(json.error(
            "a version 2 certificate needs a seed by `codes`, since it scores each word; \
             parts, distributions and parents do not list their words",
        ));
    }
    let read_scores = |list: &Json| list.list_of(Json::integer);
    let dimension = base.dimension() as usize;
    Ok(PerWord {
        word_scores: object.require("word_scores")?.list_of(read_scores)?,
        high_code: read_words(object.require("high_code")?, "the high code", dimension)?,
        high_word_scores: read_scores(&object.require("high_word_scores")?)?,
    })
}

fn read_at_most(object: &Object, name: &str, limit: u64) -> Result<u64> {
    let field = object.require(name)?;
    let value = field.natural()? as u64;
    field.at_most(&format!("`{name}`"), value, limit)?;
    Ok(value)
}

fn read_window(window: &Json) -> Result<Option<[i64; 2]>> {
    if window.is_null() {
        return Ok(None);
    }
    match window.list_of(Json::integer)?[..] {
        [lo, hi] => Ok(Some([lo, hi])),
        _ => Err(window.error("a window has two ends")),
    }
}

fn read_size(size: &Json) -> Result<BigUint> {
    let Some(value) = size.big(limits::SIZE_BITS)? else {
        let message = format!("a size is past the limit of {} bits", limits::SIZE_BITS);
        return Err(size.locate(Error::limit(message)));
    };
    Ok(value)
}

fn read_rate(rate: Json) -> Result<String> {
    let is_digits = |text: &str| {
        (1..=MOST_DIGITS).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    let text = rate.string().unwrap_or_default();
    let (whole, fraction) = text.split_once('.').unwrap_or_default();
    let is_padded = whole.len() > 1 && whole.starts_with('0');
    if !is_digits(whole) || !is_digits(fraction) || is_padded {
        return Err(rate.error(format!(
            "the rate must be a decimal in a string, like \"1.318446971000\", \
             of at most {MOST_DIGITS} decimals"
        )));
    }
    Ok(text)
}

/// Refuses a dimension or a size of 0.
///
/// With this, every certificate in hand has a rate that can be computed, checked or not.
fn refuse_zeros(certificate: &Certificate) -> Result<()> {
    if let Base::Parent(parent) = &certificate.base {
        refuse_zeros(parent).map_err(|error| error.at("in the parent"))?;
    }
    if certificate.dimension == 0 {
        return Err(Error::negative(
            "the dimension is 0, and a word needs a coordinate",
        ));
    }
    for (user, size) in (1..).zip(&certificate.sizes) {
        if *size == BigUint::ZERO {
            return Err(Error::negative(format!(
                "the size of user {user} is 0, and a code needs a word"
            )));
        }
    }
    Ok(())
}
