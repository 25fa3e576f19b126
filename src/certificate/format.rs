//! Version 1 of the JSON format of a certificate.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Base, Certificate, Gluing};
use crate::code::read::{self, Hints, Json, Notation};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

const FORMAT: &str = "cosidon-certificate";
const VERSION: usize = 1;
/// Decimals that a rate may have.
const MOST_DECIMALS: usize = 100;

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

impl Certificate {
    /// Reads a certificate from JSON, without checking it.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_json(Json::parse(&read::decode(text.as_bytes())?)?)
    }

    /// The certificate as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings")
    }

    pub(crate) fn from_json(json: Json) -> Result<Self> {
        read_level(json, 1)
    }
}

impl Base {
    /// Reads a certificate or a seed from decoded text, and says whether the dimension was inferred.
    pub fn read(text: &str, hints: &Hints) -> Result<(Self, bool)> {
        let json = read::is_json_object(text)
            .then(|| Json::parse(text))
            .transpose()?;
        let reading = match json {
            Some(json) if json.object()?.get("format").is_some() => {
                return Ok((Self::Parent(Box::new(Certificate::from_json(json)?)), false));
            }
            Some(json) => read::from_json(json, hints)?,
            None => read::seed(text, hints)?,
        };
        Ok((Self::Seed(reading.seed), reading.inferred_dimension))
    }
}

fn read_level(json: Json, depth: usize) -> Result<Certificate> {
    at_most("the depth of nesting", depth, limits::NESTING).map_err(|error| json.locate(error))?;
    let object = json.object()?;
    if object
        .get("format")
        .is_none_or(|format| format.string().as_deref() != Some(FORMAT))
    {
        return Err(json.error(format!(
            "this is not a certificate: its `format` is not \"{FORMAT}\""
        )));
    }
    let version = object.require("version")?;
    if version.natural().ok() != Some(VERSION) {
        return Err(version.error(format!(
            "unknown format version {:.20}; this program reads version {VERSION}",
            version.scalar()
        )));
    }
    let base = match (object.get("seed"), object.get("parent")) {
        (Some(seed), None) => {
            seed.object()?.require("dimension")?;
            Base::Seed(
                read::from_json(
                    seed,
                    &Hints {
                        dimension: None,
                        notation: Some(Notation::Decimal),
                    },
                )?
                .seed,
            )
        }
        (None, Some(parent)) => Base::Parent(Box::new(read_level(parent, depth + 1)?)),
        _ => {
            return Err(
                json.error("a certificate has exactly one of the fields `seed` and `parent`")
            );
        }
    };
    let limited = |name: &str, limit: u64| {
        let field = object.require(name)?;
        let value = field.natural()?;
        at_most(&format!("`{name}`"), value as u64, limit)
            .map(|()| value)
            .map_err(|error| field.locate(error))
    };
    let window = |window: &Json| match window.is_null() {
        true => Ok(None),
        false => window
            .list_of(Json::integer)?
            .try_into()
            .map(Some)
            .map_err(|_| window.error("a window has two ends")),
    };
    let gluing = Gluing {
        n: limited("n", limits::BLOCKS as u64)?,
        score: object.require("score")?.list_of(Json::integer)?,
        // User 0 becomes an index that the checker finds out of range.
        glued: object.require("glued_user")?.natural()?.wrapping_sub(1),
        low_max: object.require("low_max")?.integer()?,
        high_min: object.require("high_min")?.integer()?,
        windows: object.require("windows")?.list_of(window)?,
    };
    at_most(
        "the glued dimension",
        base.dimension() * gluing.n as u64,
        limits::GLUED_DIMENSION,
    )?;
    let size = |size: &Json| {
        let too_long = || {
            size.locate(Error::limit(format!(
                "a size is past the limit of {} bits",
                limits::SIZE_BITS
            )))
        };
        size.big(limits::SIZE_BITS)?.ok_or_else(too_long)
    };
    Ok(Certificate {
        base,
        gluing,
        sizes: object.require("sizes")?.list_of(size)?,
        dimension: limited("dimension", limits::GLUED_DIMENSION)? as u64,
        rate: read_rate(object.require("rate")?)?,
        notes: object.others(&FIELDS),
    })
}

fn read_rate(rate: Json) -> Result<String> {
    let digits = |text: &str| {
        (1..=MOST_DECIMALS).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    match rate.scalar().split_once('.') {
        Some((whole, fraction)) if rate.is_string() && digits(whole) && digits(fraction) && (whole == "0" || !whole.starts_with('0')) => Ok(rate.scalar().into()),
        _ => Err(rate.error(format!("the rate must be a decimal in a string, like \"1.318446971000\", of at most {MOST_DECIMALS} decimals"))),
    }
}

impl Serialize for Certificate {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Gluing {
            n,
            score,
            glued,
            low_max,
            high_min,
            windows,
        } = &self.gluing;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("format", FORMAT)?;
        map.serialize_entry("version", &VERSION)?;
        match &self.base {
            Base::Seed(seed) => map.serialize_entry("seed", seed)?,
            Base::Parent(parent) => map.serialize_entry("parent", parent)?,
        }
        map.serialize_entry("n", n)?;
        map.serialize_entry("score", score)?;
        map.serialize_entry("glued_user", &glued.wrapping_add(1))?;
        map.serialize_entry("low_max", low_max)?;
        map.serialize_entry("high_min", high_min)?;
        map.serialize_entry("windows", windows)?;
        map.serialize_entry("sizes", &self.sizes())?;
        map.serialize_entry("dimension", &self.dimension)?;
        map.serialize_entry("rate", &self.rate)?;
        map.serialize_entry("conditional", &self.is_conditional())?;
        self.notes
            .iter()
            .try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        map.end()
    }
}
