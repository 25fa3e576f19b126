//! Version 1 of a hunt's journal: a header, and then one JSON object a line.
//!
//! A line gives the whole state of one class, so a later one replaces an earlier one.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::class::{Class, Entry, Family, Glued, Progress, Rate};
use crate::code::{Code, Seed, read_seed};
use crate::error::{Error, Result};
use crate::json::Json;

const FORMAT: &str = "cosidon-hunt";
const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    format: String,
    version: u64,
    users: usize,
    /// How often the journal has been rewritten.
    pub generation: u64,
    /// The length of the other lines when it last was.
    pub bytes: u64,
}

impl Header {
    pub fn new(users: usize) -> Self {
        Self {
            format: FORMAT.into(),
            version: VERSION,
            users,
            generation: 0,
            bytes: 0,
        }
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings") + "\n"
    }

    /// Reads the header of a hunt for so many users, and refuses anything else.
    pub fn parse(text: &[u8], users: usize) -> Result<Self> {
        let value: serde_json::Value = serde_json::from_slice(text).unwrap_or_default();
        if value["format"] != FORMAT {
            return Err(Error::input("this is not the journal of a hunt"));
        }
        if value["version"] != VERSION {
            return Err(Error::input(format!(
                "unknown format version {}; this program reads version {VERSION}",
                value["version"]
            )));
        }
        let header: Self = serde_json::from_value(value).map_err(Error::input)?;
        if header.users != users {
            return Err(Error::input(format!(
                "this hunt is for {} users, not {users}",
                header.users
            )));
        }
        Ok(header)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// A class that any run may take up.
    Free(Entry),
    /// A class that the run with this number is gluing.
    Taken(Entry, usize),
    /// A class that is glued, and whose seed is no longer needed.
    Done(Class, Glued),
    /// The classes of this family with a lesser fingerprint are passed over from now on.
    Floor(Class),
}

/// A line as it is written.
#[derive(Default, Serialize, Deserialize)]
struct Fields {
    dimension: usize,
    volume: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    floor: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    promise: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate: Option<Rate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<Box<RawValue>>,
}

impl Fields {
    fn of_class(class: Class, progress: Option<Progress>) -> Self {
        let mut fields = Self {
            dimension: class.family.dimension,
            volume: class.family.volume,
            ..Self::default()
        };
        let name = Some(format!("{:016x}", class.fingerprint));
        match progress {
            None => fields.floor = name,
            Some(Progress::Waiting { promise }) => {
                fields.class = name;
                fields.promise = Some(promise);
            }
            Some(Progress::Glued(glued)) => {
                fields.class = name;
                fields.level = Some(glued.level);
                fields.rate = Some(glued.rate);
            }
        }
        fields
    }

    fn of_entry(entry: &Entry, run: Option<usize>) -> Self {
        let seed = Seed::from(Code::clone(&entry.code));
        Self {
            run,
            seed: Some(to_raw_value(&seed).expect("all keys are strings")),
            ..Self::of_class(entry.class, Some(entry.progress))
        }
    }

    fn class(&self) -> Option<Class> {
        let name = self.class.as_ref().or(self.floor.as_ref())?;
        let family = Family {
            dimension: self.dimension,
            volume: self.volume,
        };
        let fingerprint = u64::from_str_radix(name, 16).ok()?;
        (self.dimension > 0 && self.volume > 0).then_some(Class {
            family,
            fingerprint,
        })
    }

    fn progress(&self) -> Option<Progress> {
        match (self.promise, self.level, self.rate) {
            (Some(promise), None, None) => Some(Progress::Waiting { promise }),
            (None, Some(level @ 1..), Some(rate)) => Some(Progress::Glued(Glued { level, rate })),
            _ => None,
        }
    }

    fn line(&self, users: usize) -> Option<Line> {
        let class = self.class()?;
        if self.floor.is_some() {
            return Some(Line::Floor(class));
        }
        let progress = self.progress()?;
        let Some(seed) = &self.seed else {
            return match progress {
                Progress::Glued(glued) => Some(Line::Done(class, glued)),
                Progress::Waiting { .. } => None,
            };
        };
        let seed = Json::parse(seed.get()).and_then(read_seed).ok()?;
        let [code] = seed.parts()? else { return None };
        if code.users.len() != users || Class::of(code) != class {
            return None;
        }
        let entry = Entry {
            class,
            code: Arc::new(code.clone()),
            progress,
        };
        Some(match self.run {
            Some(run) => Line::Taken(entry, run),
            None => Line::Free(entry),
        })
    }
}

impl Line {
    pub fn text(&self) -> String {
        let fields = match self {
            Self::Free(entry) => Fields::of_entry(entry, None),
            Self::Taken(entry, run) => Fields::of_entry(entry, Some(*run)),
            Self::Done(class, glued) => Fields::of_class(*class, Some(Progress::Glued(*glued))),
            Self::Floor(class) => Fields::of_class(*class, None),
        };
        serde_json::to_string(&fields).expect("all keys are strings") + "\n"
    }

    pub fn parse(text: &[u8], users: usize) -> Result<Self> {
        let fields = serde_json::from_slice::<Fields>(text).ok();
        fields
            .and_then(|fields| fields.line(users))
            .ok_or_else(|| Error::input("this line is damaged; delete it to go on without it"))
    }
}
