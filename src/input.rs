//! Reads a seed or a certificate, whichever a text holds.
//!
//! It joins `code::read` to the types of the trusted path, which must not depend on that reader.

use crate::certificate::{Base, Certificate};
use crate::code::Seed;
use crate::code::read::{self, Hints};
use crate::encoding;
use crate::error::Result;
use crate::json::Json;

/// A seed or a certificate that has been read.
pub struct ParsedBase {
    pub base: Base,
    /// It is a seed whose dimension nobody stated, so that it was taken from the words.
    pub is_dimension_inferred: bool,
}

impl Seed {
    /// Reads a seed from JSON or from any of the notations that the command line accepts.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &Hints::default())
    }

    /// As [`parse`](Self::parse), with words of this length whatever the text says.
    pub fn parse_in_dimension(text: &str, dimension: usize) -> Result<Self> {
        let hints = Hints {
            dimension: Some(dimension),
            notation: None,
        };
        Self::parse_with(text, &hints)
    }

    fn parse_with(text: &str, hints: &Hints) -> Result<Self> {
        let text = encoding::decode(text.as_bytes())?;
        Ok(read::seed(&text, hints)?.seed)
    }
}

impl Base {
    /// Reads a certificate or a seed from text that `encoding::decode` produced.
    pub fn read(text: &str, hints: &Hints) -> Result<ParsedBase> {
        if is_certificate(text)? {
            let certificate = Certificate::parse(text)?;
            return Ok(ParsedBase {
                base: Self::Parent(Box::new(certificate)),
                is_dimension_inferred: false,
            });
        }
        let parsed = read::seed(text, hints)?;
        Ok(ParsedBase {
            base: Self::Seed(parsed.seed),
            is_dimension_inferred: parsed.is_dimension_inferred,
        })
    }
}

/// Whether the text is a JSON object with a `format`, which no seed has.
fn is_certificate(text: &str) -> Result<bool> {
    if !read::is_json_object(text) {
        return Ok(false);
    }
    let object = Json::parse(text)?.object()?;
    Ok(object.get("format").is_some())
}
