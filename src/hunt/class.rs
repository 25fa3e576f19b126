//! A class of equivalent seeds, and how far a hunt has got with it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::certificate::rate::DECIMALS;
use crate::code::{Code, canonical_form};

/// Units of a `Rate` in one bit.
const UNITS: u64 = 10u64.pow(DECIMALS as u32);

/// A sum rate to the decimals of a certificate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Rate(u64);

impl Rate {
    pub fn bits(self) -> f64 {
        self.0 as f64 / UNITS as f64
    }
}

impl FromStr for Rate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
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

impl fmt::Display for Rate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{:0DECIMALS$}", self.0 / UNITS, self.0 % UNITS)
    }
}

impl TryFrom<String> for Rate {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Rate> for String {
    fn from(rate: Rate) -> Self {
        rate.to_string()
    }
}

/// The classes of one dimension and one product of sizes. They tend to gain alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Family {
    pub dimension: usize,
    pub volume: u64,
}

impl Family {
    pub fn of(code: &Code) -> Self {
        let mut volume = 1u64;
        for words in &code.users {
            volume = volume.saturating_mul(words.len() as u64);
        }
        Self {
            dimension: code.dimension,
            volume,
        }
    }

    /// The sum rate of its seeds.
    pub fn rate(self) -> f64 {
        libm::log2(self.volume as f64) / self.dimension as f64
    }
}

/// The name of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Class {
    pub family: Family,
    pub fingerprint: u64,
}

impl Class {
    /// The class of a canonical form. Saved folders hold these fingerprints, so they may not change.
    pub fn of(form: &Code) -> Self {
        let text = format!("{:?}", form.users).replace(' ', "");
        let mut first = [0; 8];
        first.copy_from_slice(&Sha256::digest(text)[..8]);
        Self {
            family: Family::of(form),
            fingerprint: u64::from_be_bytes(first),
        }
    }
}

/// The canonical form, or the code itself if it is too long to have one.
pub fn form_of(code: &Code) -> Code {
    canonical_form(code).unwrap_or_else(|| code.clone())
}

/// A class whose seed is still needed.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub class: Class,
    pub code: Arc<Code>,
    pub progress: Progress,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// Not glued yet, with a guess at its gain.
    Waiting {
        promise: f64,
    },
    Glued(Glued),
}

/// What the gluings of a class have given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glued {
    /// How many it has had, each more thorough than the last.
    pub level: usize,
    /// The best of their rates and the seed's own.
    pub rate: Rate,
}

impl Entry {
    pub fn waiting(form: Code, promise: f64) -> Self {
        Self {
            class: Class::of(&form),
            code: Arc::new(form),
            progress: Progress::Waiting { promise },
        }
    }

    /// The guess at its gain, or 0 once it is glued.
    pub fn promise(&self) -> f64 {
        match self.progress {
            Progress::Waiting { promise } => promise,
            Progress::Glued(_) => 0.0,
        }
    }

    /// Level 0 and rate 0 while it waits.
    pub fn glued(&self) -> Glued {
        match self.progress {
            Progress::Waiting { .. } => Glued {
                level: 0,
                rate: Rate::default(),
            },
            Progress::Glued(glued) => glued,
        }
    }
}
