//! Decides which of the codes that the threads meet are reported to the caller, and remembers the best.
//!
//! A *class* is a set of equivalent seeds. Each is reported once, after an independent check. A class
//! is recognised by its *fingerprint*, which is a hash of its canonical form.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use parking_lot::Mutex;

use super::budget::RoundBudget;
use super::settings::SearchSettings;
use super::users::{UserWords, to_code, volume};
use crate::code::{Code, find_collision, representative};
use crate::error::{Error, Result};

/// The most classes that are reported at the best product of sizes. It bounds the memory.
const BEST_CLASSES: usize = 1 << 22;
/// The most at each lesser product, of which a caller needs only a sample.
const LESSER_CLASSES: usize = 500;

/// Receives each new seed.
pub type OnFind<'a> = &'a (dyn Fn(&Code) -> Result<()> + Sync);

/// What a search has reported, in all its rounds.
#[derive(Default)]
pub struct Reported {
    pub best: Option<Code>,
    pub classes: u64,
    /// The error that ended the present round.
    pub error: Option<Error>,
    best_volume: u64,
    /// The least product worth reporting. It never falls, so a dropped class cannot come back.
    floor: u64,
    /// Fingerprints of the classes reported, by product, from the floor up.
    seen: BTreeMap<u64, HashSet<u64>>,
}

/// The collector that the threads of one round share.
pub struct Finds<'a> {
    pub settings: &'a SearchSettings,
    pub budget: &'a RoundBudget,
    pub on_find: OnFind<'a>,
    pub reported: &'a Mutex<Reported>,
}

impl Finds<'_> {
    /// The greatest product of sizes so far.
    pub fn best_volume(&self) -> u64 {
        self.reported.lock().best_volume
    }

    /// The least product of sizes that is still reported.
    pub fn floor(&self) -> u64 {
        self.reported.lock().floor
    }

    /// Whether a new class with this product of sizes would be reported.
    pub fn wants(&self, volume: u64) -> bool {
        self.has_room(&self.reported.lock(), volume)
    }

    /// Reports a uniquely decodable code, if it is good enough and of a new class. If sizes were
    /// asked for, it has them in some order.
    pub fn offer(&self, users: &[UserWords]) {
        let volume = volume(users);
        if !self.wants(volume) {
            return;
        }
        let code = to_code(users, self.settings.dimension);
        let form = representative(&code);
        let fingerprint = BuildHasherDefault::<DefaultHasher>::default().hash_one(&form);
        if self.reported.lock().has_seen(volume, fingerprint) {
            return;
        }
        let code = match &self.settings.sizes {
            Some(sizes) => in_order_of(sizes, code),
            None => form,
        };
        // The check is slow, so other threads go on meanwhile, and may report this class first.
        let verdict = verify(&code);
        let mut reported = self.reported.lock();
        if !self.has_room(&reported, volume) || reported.has_seen(volume, fingerprint) {
            return;
        }
        let handed_over = verdict.and_then(|()| (self.on_find)(&code));
        match handed_over {
            Ok(()) => reported.add(code, volume, fingerprint, self.settings.slack),
            Err(error) => reported.error = Some(error),
        }

        if self.is_closed(&reported) {
            self.budget.end();
        }
    }

    /// Whether nothing more is to be reported.
    pub fn is_closed(&self, reported: &Reported) -> bool {
        let wants_one = self.settings.sizes.is_some() && !self.settings.keep_going;
        reported.error.is_some() || (wants_one && reported.best.is_some())
    }

    /// Whether this product of sizes is high enough, and has not had its quota of classes.
    fn has_room(&self, reported: &Reported, volume: u64) -> bool {
        let quota = if volume >= reported.best_volume {
            BEST_CLASSES
        } else {
            LESSER_CLASSES
        };
        let classes = reported.seen.get(&volume).map_or(0, HashSet::len);
        !self.is_closed(reported) && volume >= reported.floor && classes < quota
    }
}

impl Reported {
    fn has_seen(&self, volume: u64, fingerprint: u64) -> bool {
        let classes = self.seen.get(&volume);
        classes.is_some_and(|classes| classes.contains(&fingerprint))
    }

    /// Records a reported class. A new best raises the floor to the product whose sum rate is `slack`
    /// below its own, and the classes under that floor are forgotten.
    fn add(&mut self, code: Code, volume: u64, fingerprint: u64, slack: f64) {
        self.seen.entry(volume).or_default().insert(fingerprint);
        self.classes += 1;
        if volume > self.best_volume {
            let fraction = (-slack * code.dimension as f64).exp2();
            self.floor = (volume as f64 * fraction).ceil() as u64;
            self.seen = self.seen.split_off(&self.floor);
            self.best_volume = volume;
            self.best = Some(code);
        }
    }
}

/// The code with its users reordered to have these sizes.
fn in_order_of(sizes: &[usize], mut code: Code) -> Code {
    for (place, &size) in sizes.iter().enumerate() {
        let later = &mut code.users[place..];
        if let Some(found) = later.iter().position(|user| user.len() == size) {
            later.swap(0, found);
        }
    }
    code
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
