//! Reading a seed or a certificate from text in any of the forms that people have.

use crate::certificate::{Base, Certificate};
use crate::code::Seed;
use crate::code::read::{self, Hints, Json};
use crate::error::Result;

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
        Ok(read::seed(&read::decode(text.as_bytes())?, hints)?.seed)
    }
}

impl Base {
    /// Reads a certificate or a seed from decoded text, and says whether the dimension was inferred.
    pub fn read(text: &str, hints: &Hints) -> Result<(Self, bool)> {
        if read::is_json_object(text) && Json::parse(text)?.object()?.get("format").is_some() {
            return Ok((Self::Parent(Box::new(Certificate::parse(text)?)), false));
        }
        let reading = read::seed(text, hints)?;
        Ok((Self::Seed(reading.seed), reading.inferred_dimension))
    }
}
