//! Glues one class, at the level of effort that it has earned, and derives new classes from the result.
//!
//! Every class gets the cheapest gluing. A leader gets the next level only if that might make it the best
//! of the hunt. After such a gluing the hunt also tries *variants* of its seed, in which the glued user has
//! other words.

use std::cmp::Reverse;

use fastrand::Rng;

use super::certificates::unglued;
use super::class::ClassEntry;
use super::promise::promise;
use super::store::ledger::Ledger;
use crate::certificate::{Base, Certificate};
use crate::code::{Code, Word, find_collision, representative};
use crate::engine::Engine;
use crate::error::{ErrorKind, Result};
use crate::glue::{self, Method, Options, per_word};

/// One of the gluings that a class may have in turn.
pub struct GluingLevel {
    pub effort: f64,
    /// The greatest n.
    most_blocks: usize,
    /// What this level might add to the gain so far, as a share of that gain.
    hoped_share: f64,
    /// What it might add besides.
    hoped_extra: f64,
}

/// The first level already finds most of a seed's gain. The cap on n in the last keeps a certificate
/// to seconds in the Python checker.
pub const LEVELS: [GluingLevel; 3] = [
    GluingLevel {
        effort: 0.002,
        most_blocks: 200,
        hoped_share: 0.0,
        hoped_extra: f64::INFINITY,
    },
    GluingLevel {
        effort: 0.05,
        most_blocks: 600,
        hoped_share: 0.6,
        hoped_extra: 1e-3,
    },
    GluingLevel {
        effort: 1.0,
        most_blocks: 1500,
        hoped_share: 0.1,
        hoped_extra: 1e-4,
    },
];

/// The other codes of a glued user whose promise is worked out.
const CODES_SEEN: usize = 256;
/// The best of those, which are queued.
const CODES_QUEUED: usize = 24;

/// The leader that is next to be glued more thoroughly: the best of all if it has a level to go,
/// and otherwise the best at the lowest level.
pub fn next_leader(ledger: &Ledger) -> Option<&ClassEntry> {
    let best = ledger.best_rate();
    let leaders = ledger.leaders();
    let earners = leaders.filter(|leader| has_earned_next_level(leader, best));
    earners.min_by_key(|leader| {
        let glued = leader.glued();
        let is_behind = glued.rate.bits() < best;
        (is_behind, glued.level, Reverse(glued.rate))
    })
}

/// Whether a leader has a level to go, and that might bring it up to the `best` rate.
fn has_earned_next_level(leader: &ClassEntry, best: f64) -> bool {
    let glued = leader.glued();
    let Some(next) = LEVELS.get(glued.level) else {
        return false;
    };
    let rate = glued.rate.bits();
    let gain = rate - leader.seed_rate();
    rate + next.hoped_share * gain + next.hoped_extra >= best
}

/// The best gluing at one of the `LEVELS`, or the seed itself if none gains.
///
/// A seed that is past a limit of the per-word method gets the weighted one.
pub fn glue(engine: &Engine, code: &Code, level: usize) -> Result<Certificate> {
    let attempt = |method| {
        let options = Options {
            method,
            effort: LEVELS[level].effort,
            n: 1..=LEVELS[level].most_blocks,
            ..Options::default()
        };
        glue::find(engine, Base::Seed(code.clone().into()), &options)
    };
    let found = match attempt(Method::PerWord) {
        Err(error) if error.kind() == ErrorKind::Limit => attempt(Method::Weighted),
        found => found,
    };
    let plain = unglued(code);
    match found {
        Ok(found) if found.certificate.beats(&plain) => Ok(found.certificate),
        Err(error) if error.kind() != ErrorKind::Negative => Err(error),
        _ => Ok(plain),
    }
}

/// A seed in which the glued user has other words.
struct Variant {
    code: Code,
    promise: f64,
}

impl Variant {
    fn new(seed: &Code, user: usize, words: Vec<Word>) -> Self {
        let mut code = seed.clone();
        code.users[user] = words;
        let promise = promise(&code);
        Self { code, promise }
    }
}

/// The seed with other codes for its glued user: the high code, and the most promising of the rest.
///
/// Each is expected to gain what the seed did, so it is glued before the rest of its family.
pub fn variants(
    engine: &Engine,
    entry: &ClassEntry,
    certificate: &Certificate,
) -> Result<Vec<ClassEntry>> {
    let user = certificate.gluing.glued;
    let mut variants = promising_variants(engine, entry, user)?;
    if let Some(scores) = &certificate.gluing.per_word {
        variants.push(Variant::new(&entry.code, user, scores.high_code.clone()));
    }

    let gain = entry.glued().rate.bits() - entry.seed_rate();
    let mut entries = Vec::new();
    for Variant { code, promise } in variants {
        engine.stop.check()?;
        if find_collision(&code)?.is_none() {
            entries.push(ClassEntry::waiting(representative(&code), gain + promise));
        }
    }
    Ok(entries)
}

/// The variants with the most words for `user`, and among those with the most promise.
fn promising_variants(engine: &Engine, entry: &ClassEntry, user: usize) -> Result<Vec<Variant>> {
    let mut rng = Rng::with_seed(entry.class.fingerprint ^ entry.glued().level as u64);
    let mut others = match per_word::substitutes(&entry.code, user, engine.memory, &mut rng) {
        Err(error) if error.kind() == ErrorKind::Limit => Vec::new(),
        others => others?,
    };
    // The larger and the more lopsided codes come first. Half are those, and half are drawn at random.
    if let Some(rest) = others.get_mut(CODES_SEEN / 2..) {
        rng.shuffle(rest);
    }

    let mut variants = Vec::new();
    for words in others.into_iter().take(CODES_SEEN) {
        variants.push(Variant::new(&entry.code, user, words));
    }
    let size = |variant: &Variant| variant.code.users[user].len();
    variants.sort_by(|a, b| {
        let by_size = size(b).cmp(&size(a));
        by_size.then(b.promise.total_cmp(&a.promise))
    });
    variants.truncate(CODES_QUEUED);
    Ok(variants)
}
