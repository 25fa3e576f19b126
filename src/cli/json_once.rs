//! Converting a certificate to JSON only once, since writing huge sizes in decimal takes time.

use std::cell::OnceCell;

use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};

use crate::certificate::Certificate;

/// A certificate whose JSON is made when it is first needed, and then serves both the file and
/// standard output.
pub struct JsonOnce<'a> {
    pub certificate: &'a Certificate,
    json: OnceCell<Box<RawValue>>,
}

impl<'a> JsonOnce<'a> {
    pub fn new(certificate: &'a Certificate) -> Self {
        Self {
            certificate,
            json: OnceCell::new(),
        }
    }
}

impl Serialize for JsonOnce<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let make = || to_raw_value(self.certificate).expect("all keys are strings");
        self.json.get_or_init(make).serialize(serializer)
    }
}
