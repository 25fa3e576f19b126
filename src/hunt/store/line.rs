//! Version 1 of the format of a hunt's journal: a header, and then one JSON object a line.
//!
//! A line gives the whole state of one class, so a later one replaces an earlier one. A class is *taken*
//! while some run is gluing it, and otherwise *free*. From time to time the journal is *rewritten* with one
//! line a class. That drops the seeds which are no longer needed, and may forget classes altogether: a
//! family's *floor* is then raised, and its classes with a lesser fingerprint are never glued again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use crate::code::{Code, Seed, read_seed};
use crate::error::{Error, Result};
use crate::hunt::class::{Class, ClassEntry, ClassProgress, Family, Glued};
use crate::hunt::rate::DecimalRate;
use crate::json::Json;

const FORMAT: &str = "cosidon-hunt";
const VERSION: u64 = 1;

/// The first line. It changes with each rewrite, which tells the other runs to read all lines again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JournalHeader {
    format: String,
    version: u64,
    users: usize,
    /// How often the journal has been rewritten.
    pub generation: u64,
    /// The length of the other lines when it last was.
    pub bytes: u64,
}

impl JournalHeader {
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

/// A class that is being glued.
#[derive(Clone, Debug, PartialEq)]
pub struct TakenClass {
    pub entry: ClassEntry,
    /// The number of the run that took it.
    pub run: usize,
}

/// Any line after the header.
#[derive(Clone, Debug, PartialEq)]
pub enum JournalLine {
    /// A class that any run may take up.
    Free(ClassEntry),
    /// A class that some run is gluing.
    Taken(TakenClass),
    /// A class that is glued, and whose seed is no longer needed.
    Done(Class, Glued),
    /// The classes of this family with a lesser fingerprint are passed over from now on.
    Floor(Class),
}

/// A line as it is written. Which of the optional fields it has tells what kind of line it is.
#[derive(Default, Serialize, Deserialize)]
struct LineFields {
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
    rate: Option<DecimalRate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<Box<RawValue>>,
}

/// A fingerprint as it is written: 16 hexadecimal digits.
fn name_of(class: Class) -> String {
    format!("{:016x}", class.fingerprint)
}

impl LineFields {
    fn of_family(family: Family) -> Self {
        Self {
            dimension: family.dimension,
            volume: family.volume,
            ..Self::default()
        }
    }

    fn of_floor(floor: Class) -> Self {
        Self {
            floor: Some(name_of(floor)),
            ..Self::of_family(floor.family)
        }
    }

    fn of_class(class: Class, progress: ClassProgress) -> Self {
        let mut fields = Self::of_family(class.family);
        fields.class = Some(name_of(class));
        match progress {
            ClassProgress::Waiting { promise } => fields.promise = Some(promise),
            ClassProgress::Glued(glued) => {
                fields.level = Some(glued.level);
                fields.rate = Some(glued.rate);
            }
        }
        fields
    }

    fn of_entry(entry: &ClassEntry, run: Option<usize>) -> Self {
        let seed = Seed::from(Code::clone(&entry.code));
        Self {
            run,
            seed: Some(to_raw_value(&seed).expect("all keys are strings")),
            ..Self::of_class(entry.class, entry.progress)
        }
    }

    fn class(&self) -> Option<Class> {
        let name = self.class.as_ref().or(self.floor.as_ref())?;
        let fingerprint = u64::from_str_radix(name, 16).ok()?;
        if self.dimension == 0 || self.volume == 0 {
            return None;
        }
        let family = Family {
            dimension: self.dimension,
            volume: self.volume,
        };
        Some(Class {
            family,
            fingerprint,
        })
    }

    fn progress(&self) -> Option<ClassProgress> {
        match (self.promise, self.level, self.rate) {
            (Some(promise), None, None) => Some(ClassProgress::Waiting { promise }),
            (None, Some(level @ 1..), Some(rate)) => {
                Some(ClassProgress::Glued(Glued { level, rate }))
            }
            _ => None,
        }
    }

    /// What the fields say, or `None` if they make no line of a hunt for so many users.
    fn line(&self, users: usize) -> Option<JournalLine> {
        let class = self.class()?;
        if self.floor.is_some() {
            return Some(JournalLine::Floor(class));
        }
        let progress = self.progress()?;
        let Some(seed) = &self.seed else {
            return match progress {
                ClassProgress::Glued(glued) => Some(JournalLine::Done(class, glued)),
                ClassProgress::Waiting { .. } => None,
            };
        };
        let seed = Json::parse(seed.get()).and_then(read_seed).ok()?;
        let [code] = seed.parts()? else { return None };
        if code.users.len() != users || Class::of(code) != class {
            return None;
        }
        let entry = ClassEntry {
            class,
            code: Arc::new(code.clone()),
            progress,
        };
        Some(match self.run {
            Some(run) => JournalLine::Taken(TakenClass { entry, run }),
            None => JournalLine::Free(entry),
        })
    }
}

impl JournalLine {
    pub fn text(&self) -> String {
        let fields = match self {
            Self::Free(entry) => LineFields::of_entry(entry, None),
            Self::Taken(taken) => LineFields::of_entry(&taken.entry, Some(taken.run)),
            Self::Done(class, glued) => LineFields::of_class(*class, ClassProgress::Glued(*glued)),
            Self::Floor(class) => LineFields::of_floor(*class),
        };
        serde_json::to_string(&fields).expect("all keys are strings") + "\n"
    }

    pub fn parse(text: &[u8], users: usize) -> Result<Self> {
        let fields = serde_json::from_slice::<LineFields>(text).ok();
        fields
            .and_then(|fields| fields.line(users))
            .ok_or_else(|| Error::input("this line is damaged; delete it to go on without it"))
    }
}
