//! Reads JSON value by value, for seeds and certificates.
//!
//! `serde_json` checks the syntax, and each value is kept as its own text. So a number never passes
//! through a float, a field that is given twice is noticed, and every error can name its line.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::num::IntErrorKind;

use num_bigint::BigUint;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::limits;

/// A decimal digit carries more than so many bits.
const BITS_OF_A_DIGIT: u64 = 3;
/// Characters of the input that a message quotes: enough for a word of 128 bits in decimal.
pub const QUOTED_CHARACTERS: usize = 44;

/// One value within a well-formed JSON document.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    document: &'a str,
    text: &'a str,
}

/// The members of an object, none of them named twice.
pub struct Object<'a> {
    whole: Json<'a>,
    members: HashMap<String, Json<'a>>,
}

/// Members as written; a map would let a second member of one name hide the first.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'a> Json<'a> {
    pub fn parse(document: &'a str) -> Result<Self> {
        let raw: &RawValue = serde_json::from_str(document).map_err(|error| {
            let message = error.to_string();
            // The message ends with the place, which is given first here.
            let cause = message.split(" at line ").next().unwrap_or_default();
            let line = error.line();
            let column = error.column();
            Error::input(format!(
                "line {line}: malformed JSON in column {column}: {cause}"
            ))
        })?;
        Ok(Self {
            document,
            text: raw.get(),
        })
    }

    /// The number of the line on which the value starts.
    pub fn line(&self) -> usize {
        self.document[..self.offset()].matches('\n').count() + 1
    }

    /// Where in the document the value starts, in bytes.
    pub fn offset(&self) -> usize {
        self.text.as_ptr() as usize - self.document.as_ptr() as usize
    }

    pub fn document(&self) -> &'a str {
        self.document
    }

    /// Places an error on this value's line.
    pub fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line()))
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.locate(Error::input(message))
    }

    /// Refuses, on this value's line, a `value` above `limit`.
    pub fn at_most<T: PartialOrd + Display>(&self, what: &str, value: T, limit: T) -> Result<()> {
        limits::at_most(what, value, limit).map_err(|error| self.locate(error))
    }

    fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", quote(self.text)))
    }

    fn child(&self, raw: &'a RawValue) -> Self {
        Self {
            document: self.document,
            text: raw.get(),
        }
    }

    pub fn is_null(&self) -> bool {
        self.text == "null"
    }

    pub fn is_string(&self) -> bool {
        self.text.starts_with('"')
    }

    pub fn object(&self) -> Result<Object<'a>> {
        let Members(written) =
            serde_json::from_str(self.text).map_err(|_| self.expected("an object"))?;
        let mut members = HashMap::new();
        for (name, raw) in written {
            let value = self.child(raw);
            if members.contains_key(&name) {
                return Err(value.error(format!("the field {} is given twice", quote(&name))));
            }
            members.insert(name, value);
        }
        Ok(Object {
            whole: *self,
            members,
        })
    }

    pub fn list(&self) -> Result<Vec<Self>> {
        let items: Vec<&RawValue> =
            serde_json::from_str(self.text).map_err(|_| self.expected("a list"))?;
        Ok(items.into_iter().map(|raw| self.child(raw)).collect())
    }

    /// Reads every item of a list.
    pub fn list_of<T>(&self, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.iter().map(read).collect()
    }

    /// The value, if it is a string.
    pub fn string(&self) -> Option<String> {
        serde_json::from_str(self.text).ok()
    }

    /// The text of a number or of a string, without quotation marks.
    pub fn scalar(&self) -> Cow<'a, str> {
        if self.is_string()
            && let Some(string) = self.string()
        {
            return string.into();
        }
        self.text.into()
    }

    /// The digits of a whole number that is written as a number or as a string.
    pub fn digits(&self) -> Result<Cow<'a, str>> {
        let digits = self.scalar();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected("a whole number, 0 or more"));
        }
        Ok(digits)
    }

    /// A whole number, or `None` if it is plainly longer than `bits` bits and not worth converting.
    pub fn big(&self, bits: u64) -> Result<Option<BigUint>> {
        let digits = self.digits()?;
        let significant_digits = digits.trim_start_matches('0').len() as u64;
        if significant_digits > bits / BITS_OF_A_DIGIT + 1 {
            return Ok(None);
        }
        Ok(digits.parse().ok())
    }

    /// A whole number, 0 or more, that is written as a number or as a string.
    pub fn natural(&self) -> Result<usize> {
        self.digits()?.parse().map_err(|_| self.too_large())
    }

    /// An integer that is written as a number or as a string.
    pub fn integer(&self) -> Result<i64> {
        let parsed = self.scalar().parse::<i64>();
        parsed.map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => self.too_large(),
            _ => self.expected("an integer"),
        })
    }

    fn too_large(&self) -> Error {
        self.locate(Error::limit(format!(
            "{} is past the limit of 64 bits",
            quote(self.text)
        )))
    }
}

impl<'a> Object<'a> {
    /// A member that is present and not null.
    pub fn get(&self, name: &str) -> Option<Json<'a>> {
        self.members
            .get(name)
            .copied()
            .filter(|value| !value.is_null())
    }

    /// The members with other names than these, in the order of the text.
    pub fn others(&self, known: &[&str]) -> serde_json::Map<String, serde_json::Value> {
        let mut members = Vec::from_iter(&self.members);
        members.sort_by_key(|(_, value)| value.offset());

        let mut others = serde_json::Map::new();
        for (name, value) in members {
            if known.contains(&name.as_str()) {
                continue;
            }
            // A value that `serde_json` cannot hold, such as 1e999, is left out.
            if let Ok(value) = serde_json::from_str(value.text) {
                others.insert(name.clone(), value);
            }
        }
        others
    }

    /// A member that must be present and not null.
    pub fn require(&self, name: &str) -> Result<Json<'a>> {
        self.get(name)
            .ok_or_else(|| self.whole.error(format!("the field `{name}` is missing")))
    }
}

/// The start of some text, fit to stand in a message.
pub fn quote(text: &str) -> String {
    let head: String = text.chars().take(QUOTED_CHARACTERS).collect();
    let more = if head.len() < text.len() { "..." } else { "" };
    format!("`{}{more}`", head.replace(char::is_control, " "))
}
