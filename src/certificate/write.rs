//! Writes a certificate as JSON, in the form that `parse` reads.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::claim::{Base, Certificate};
use super::parse::FORMAT;
use crate::code::words_to_json;

impl Certificate {
    /// The certificate as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings")
    }
}

impl Serialize for Certificate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let gluing = &self.gluing;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("format", FORMAT)?;
        map.serialize_entry("version", &self.version())?;
        match &self.base {
            Base::Seed(seed) => map.serialize_entry("seed", seed)?,
            Base::Parent(parent) => map.serialize_entry("parent", parent)?,
        }
        map.serialize_entry("n", &gluing.n)?;
        map.serialize_entry("score", &gluing.score)?;
        if let Some(per_word) = &gluing.per_word {
            map.serialize_entry("word_scores", &per_word.word_scores)?;
        }
        // It wraps back to the user 0 of a false certificate that was read.
        map.serialize_entry("glued_user", &gluing.glued.wrapping_add(1))?;
        if let Some(per_word) = &gluing.per_word {
            map.serialize_entry("high_code", &words_to_json(&per_word.high_code))?;
            map.serialize_entry("high_word_scores", &per_word.high_word_scores)?;
        }
        map.serialize_entry("low_max", &gluing.low_max)?;
        map.serialize_entry("high_min", &gluing.high_min)?;
        map.serialize_entry("windows", &gluing.windows)?;
        map.serialize_entry("sizes", &self.sizes())?;
        map.serialize_entry("dimension", &self.dimension)?;
        map.serialize_entry("rate", &self.rate)?;
        map.serialize_entry("conditional", &self.is_conditional())?;
        for (name, value) in &self.notes {
            map.serialize_entry(name, value)?;
        }
        map.end()
    }
}
