//! Sum rates as a hunt writes them in its journal, and as a caller gives one that is enough.
//!
//! They are whole numbers of the last decimal place, so they are read back and compared exactly.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::certificate::rate::DECIMALS;

/// Units of a `DecimalRate` in one bit.
const UNITS: u64 = 10u64.pow(DECIMALS as u32);

/// A sum rate to the decimals of a certificate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct DecimalRate(u64);

impl DecimalRate {
    /// The rate in bits for each coordinate, as a float.
    pub fn bits(self) -> f64 {
        self.0 as f64 / UNITS as f64
    }
}

impl FromStr for DecimalRate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
        // The decimals are filled up with zeros, which makes the digits a count of units.
        let digits = format!("{whole}{decimals:0<DECIMALS$}");
        let is_decimal = !whole.is_empty()
            && decimals.len() <= DECIMALS
            && digits.bytes().all(|byte| byte.is_ascii_digit());
        match digits.parse() {
            Ok(units) if is_decimal => Ok(Self(units)),
            _ => Err(format!(
                "expected a rate like 1.9023, with at most {DECIMALS} decimals"
            )),
        }
    }
}

impl fmt::Display for DecimalRate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{:0DECIMALS$}", self.0 / UNITS, self.0 % UNITS)
    }
}

impl TryFrom<String> for DecimalRate {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<DecimalRate> for String {
    fn from(rate: DecimalRate) -> Self {
        rate.to_string()
    }
}
