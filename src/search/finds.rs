//! The seeds met so far: which to report, and the best.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use parking_lot::Mutex;

use super::budget::Budget;
use super::settings::SearchSettings;
use super::users::{User, to_code, volume};
use crate::code::{Code, canonical_form, find_collision};
use crate::error::{Error, Result};

/// Classes reported at the best product. Only a fingerprint of each is kept.
const BEST_CLASSES: usize = 1 << 22;
/// Classes reported at each lesser product.
const LESSER_CLASSES: usize = 500;

/// Receives each new seed.
pub type OnFind<'a> = &'a (dyn Fn(&Code) -> Result<()> + Sync);

/// What a search has reported, in all its rounds.
#[derive(Default)]
pub struct Tally {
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
    pub budget: &'a Budget,
    pub on_find: OnFind<'a>,
    pub tally: &'a Mutex<Tally>,
}

impl Finds<'_> {
    /// The greatest product of sizes so far.
    pub fn best_volume(&self) -> u64 {
        self.tally.lock().best_volume
    }

    /// The least product of sizes that is still reported.
    pub fn floor(&self) -> u64 {
        self.tally.lock().floor
    }

    /// Whether a new class with this product of sizes would be reported.
    pub fn wants(&self, volume: u64) -> bool {
        self.has_room(&self.tally.lock(), volume)
    }

    /// Reports a uniquely decodable code, if it is good enough and of a new class. If sizes were
    /// asked for, it has them in some order.
    pub fn offer(&self, users: &[User]) {
        let volume = volume(users);
        if !self.wants(volume) {
            return;
        }
        let code = to_code(users, self.settings.dimension);
        let form = canonical_form(&code).unwrap_or_else(|| code.clone());
        let fingerprint = BuildHasherDefault::<DefaultHasher>::default().hash_one(&form);
        if self.tally.lock().has_seen(volume, fingerprint) {
            return;
        }
        let code = match &self.settings.sizes {
            Some(sizes) => in_order_of(sizes, code),
            None => form,
        };
        // The check is slow, so other threads go on meanwhile, and may report this class first.
        let verdict = verify(&code);
        let mut tally = self.tally.lock();
        if !self.has_room(&tally, volume) || tally.has_seen(volume, fingerprint) {
            return;
        }
        match verdict.and_then(|()| (self.on_find)(&code)) {
            Ok(()) => tally.add(code, volume, fingerprint, self.settings.slack),
            Err(error) => tally.error = Some(error),
        }
        if self.is_closed(&tally) {
            self.budget.end();
        }
    }

    /// Whether nothing more is to be reported.
    pub fn is_closed(&self, tally: &Tally) -> bool {
        let wants_one = self.settings.sizes.is_some() && !self.settings.keep_going;
        tally.error.is_some() || (wants_one && tally.best.is_some())
    }

    fn has_room(&self, tally: &Tally, volume: u64) -> bool {
        let quota = if volume >= tally.best_volume {
            BEST_CLASSES
        } else {
            LESSER_CLASSES
        };
        let reported = tally.seen.get(&volume).map_or(0, HashSet::len);
        !self.is_closed(tally) && volume >= tally.floor && reported < quota
    }
}

impl Tally {
    fn has_seen(&self, volume: u64, fingerprint: u64) -> bool {
        let classes = self.seen.get(&volume);
        classes.is_some_and(|classes| classes.contains(&fingerprint))
    }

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
