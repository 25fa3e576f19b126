//! The seeds met so far: which to report, and the best.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::budget::Budget;
use super::differences::{User, volume};
use super::options::Options;
use crate::code::{Code, Word, canonical_form, find_collision};
use crate::error::{Error, Result};

/// How far under the best sum rate a seed is still reported: about the most that gluing adds.
const RATE_SLACK: f64 = 0.016;
/// Classes reported at the best product. Only a fingerprint of each is kept.
const BEST_CLASSES: usize = 1 << 22;
/// Classes reported at each lesser product.
const LESSER_CLASSES: usize = 500;

/// Receives each new seed.
pub type OnFind<'a> = &'a (dyn Fn(&Code) -> Result<()> + Sync);

/// What a search has to show.
#[derive(Default)]
pub struct Tally {
    pub best: Option<Code>,
    pub classes: u64,
    pub error: Option<Error>,
    /// Fingerprints of the classes reported, by product. Products that fall out of range are dropped.
    seen: BTreeMap<u64, HashSet<u64>>,
    closed: bool,
}

/// The collector that all threads share.
pub struct Finds<'a> {
    options: &'a Options,
    budget: &'a Budget,
    on_find: OnFind<'a>,
    best: AtomicU64,
    tally: Mutex<Tally>,
}

impl<'a> Finds<'a> {
    pub fn new(options: &'a Options, budget: &'a Budget, on_find: OnFind<'a>) -> Self {
        Self {
            options,
            budget,
            on_find,
            best: AtomicU64::new(0),
            tally: Mutex::default(),
        }
    }

    /// The greatest product of sizes so far.
    pub fn best_volume(&self) -> u64 {
        self.best.load(Relaxed)
    }

    /// Reports a uniquely decodable code, if it is good enough and of a new class.
    pub fn offer(&self, users: &[User]) {
        let volume = volume(users);
        if volume < self.floor() || !self.wants(&self.tally.lock(), volume) {
            return;
        }
        let words = |user: &User| {
            let mut words: Vec<Word> = user.iter().map(|&word| Word::from(word)).collect();
            words.sort_unstable();
            words
        };
        let code = Code {
            dimension: self.options.dimension,
            users: users.iter().map(words).collect(),
        };
        let form = canonical_form(&code).unwrap_or_else(|| code.clone());
        let fingerprint = BuildHasherDefault::<DefaultHasher>::default().hash_one(&form);
        if self
            .tally
            .lock()
            .seen
            .get(&volume)
            .is_some_and(|seen| seen.contains(&fingerprint))
        {
            return;
        }
        // The form reorders the users, which given sizes forbid.
        let code = if self.options.sizes.is_some() {
            code
        } else {
            form
        };
        let verdict = verify(&code);
        let mut tally = self.tally.lock();
        if !self.wants(&tally, volume) || !tally.seen.entry(volume).or_default().insert(fingerprint)
        {
            return;
        }
        tally.error = verdict.and_then(|()| (self.on_find)(&code)).err();
        tally.classes += 1;
        if volume > self.best_volume() {
            self.best.store(volume, Relaxed);
            tally.best = Some(code);
            tally.seen = tally.seen.split_off(&self.floor());
        }
        if tally.error.is_some() || self.options.sizes.is_some() && !self.options.keep_going {
            tally.closed = true;
            self.budget.stop();
        }
    }

    pub fn into_tally(self) -> Tally {
        self.tally.into_inner()
    }

    /// The least product worth reporting. It never falls, so a dropped class cannot come back.
    pub fn floor(&self) -> u64 {
        (self.best_volume() as f64 * (-RATE_SLACK * self.options.dimension as f64).exp2()).ceil()
            as u64
    }

    fn wants(&self, tally: &Tally, volume: u64) -> bool {
        let quota = if volume >= self.best_volume() {
            BEST_CLASSES
        } else {
            LESSER_CLASSES
        };
        !tally.closed
            && volume >= self.floor()
            && tally.seen.get(&volume).map_or(0, HashSet::len) < quota
    }
}

/// Checks a seed by a method that shares nothing with the search.
fn verify(code: &Code) -> Result<()> {
    match find_collision(code)? {
        None => Ok(()),
        Some(_) => Err(Error::negative(format!(
            "a bug: the search took {:?} for uniquely decodable",
            code.users
        ))),
    }
}
