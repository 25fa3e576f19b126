//! Names a seed up to equivalence, and says how far a hunt has got with it.
//!
//! Seeds are *equivalent* if they differ only by permuting or negating coordinates and reordering users.
//! They glue equally well, so a hunt glues one of each *class*: its canonical form. The classes with one
//! dimension and one *volume*, which is the product of the sizes, have the same sum rate and form a *family*.
//!
//! A class first *waits*, with a *promise*, which is a guess at what gluing will add to its rate. Then it is
//! glued up to three times, each more thoroughly than the last. Its *level* counts those gluings.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::rate::DecimalRate;
use crate::code::Code;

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
    /// The start of the SHA-256 of the canonical form.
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

/// A class together with its seed, which is kept while the class may still be glued.
#[derive(Clone, Debug, PartialEq)]
pub struct ClassEntry {
    pub class: Class,
    /// The canonical form.
    pub code: Arc<Code>,
    pub progress: ClassProgress,
}

/// How far a hunt has got with a class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClassProgress {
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
    pub rate: DecimalRate,
}

impl ClassEntry {
    /// The class of a canonical form, before its first gluing.
    pub fn waiting(form: Code, promise: f64) -> Self {
        Self {
            class: Class::of(&form),
            code: Arc::new(form),
            progress: ClassProgress::Waiting { promise },
        }
    }

    /// The sum rate of its seed, before any gluing.
    pub fn seed_rate(&self) -> f64 {
        self.class.family.rate()
    }

    /// The guess at its gain, or 0 once it is glued.
    pub fn promise(&self) -> f64 {
        match self.progress {
            ClassProgress::Waiting { promise } => promise,
            ClassProgress::Glued(_) => 0.0,
        }
    }

    /// What its gluings have given. That is level 0 and rate 0 while it waits.
    pub fn glued(&self) -> Glued {
        match self.progress {
            ClassProgress::Waiting { .. } => Glued {
                level: 0,
                rate: DecimalRate::default(),
            },
            ClassProgress::Glued(glued) => glued,
        }
    }
}
