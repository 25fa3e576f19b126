//! Gluing one class, at the level of effort that it has earned, and the classes that it leads to.

use fastrand::Rng;

use super::best::{beats, unglued};
use super::class::{Entry, form_of};
use super::ledger::Ledger;
use super::promise::promise;
use crate::certificate::{Base, Certificate};
use crate::code::{Code, Word, find_collision};
use crate::engine::Engine;
use crate::error::{ErrorKind, Result};
use crate::glue::{self, Method, Options, per_word};

/// One of the gluings that a class may have in turn.
pub struct Level {
    pub effort: f64,
    most_blocks: usize,
    /// A class gets it if this share more of its gain, and this much besides, would make it the best.
    share: f64,
    margin: f64,
}

/// The first already finds most of a seed's gain. The cap on n in the last keeps
/// a certificate to seconds in the Python checker.
pub const LEVELS: [Level; 3] = [
    Level {
        effort: 0.002,
        most_blocks: 200,
        share: 0.0,
        margin: f64::INFINITY,
    },
    Level {
        effort: 0.05,
        most_blocks: 600,
        share: 0.6,
        margin: 1e-3,
    },
    Level {
        effort: 1.0,
        most_blocks: 1500,
        share: 0.1,
        margin: 1e-4,
    },
];

/// The other codes of a glued user that are looked at, and those of them that are queued.
const CODES_SEEN: usize = 256;
const CODES_QUEUED: usize = 24;

/// The leader that is next to be glued more thoroughly: the best of all if it has a level to go,
/// and otherwise the best at the lowest level.
pub fn next_leader(ledger: &Ledger) -> Option<&Entry> {
    let best = ledger.best_rate();
    let has_earned = |leader: &&Entry| {
        let glued = leader.glued();
        let rate = glued.rate.bits();
        let gain = rate - leader.class.family.rate();
        let next = LEVELS.get(glued.level);
        next.is_some_and(|next| rate + next.share * gain + next.margin >= best)
    };
    ledger.leaders().filter(has_earned).min_by_key(|leader| {
        let glued = leader.glued();
        let is_behind = glued.rate.bits() < best;
        (is_behind, glued.level, std::cmp::Reverse(glued.rate))
    })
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
        Ok(found) if beats(&found.certificate, &plain) => Ok(found.certificate),
        Err(error) if error.kind() != ErrorKind::Negative => Err(error),
        _ => Ok(plain),
    }
}

/// The seed with other codes for its glued user: the high code, and the most promising of the rest.
///
/// Each is expected to gain what the seed did, so it is glued before the strangers in its family.
pub fn variants(engine: &Engine, entry: &Entry, certificate: &Certificate) -> Result<Vec<Entry>> {
    let user = certificate.gluing.glued;
    let with = |words: Vec<Word>| {
        let mut code = Code::clone(&entry.code);
        code.users[user] = words;
        code
    };
    let mut rng = Rng::with_seed(entry.class.fingerprint ^ entry.glued().level as u64);
    let mut others = match per_word::substitutes(&entry.code, user, engine.memory, &mut rng) {
        Err(error) if error.kind() == ErrorKind::Limit => Vec::new(),
        others => others?,
    };
    // The larger and the more lopsided codes come first. Half are those, and half are drawn at random.
    if let Some(rest) = others.get_mut(CODES_SEEN / 2..) {
        rng.shuffle(rest);
    }
    let mut ranked = Vec::new();
    for words in others.into_iter().take(CODES_SEEN) {
        let code = with(words);
        ranked.push((promise(&code), code));
    }
    ranked.sort_by(|a, b| {
        let size = |code: &Code| code.users[user].len();
        size(&b.1).cmp(&size(&a.1)).then(b.0.total_cmp(&a.0))
    });
    ranked.truncate(CODES_QUEUED);
    if let Some(scores) = &certificate.gluing.per_word {
        let code = with(scores.high_code.clone());
        ranked.push((promise(&code), code));
    }

    let gain = entry.glued().rate.bits() - entry.class.family.rate();
    let mut variants = Vec::new();
    for (own_promise, code) in ranked {
        engine.stop.check()?;
        if find_collision(&code)?.is_none() {
            variants.push(Entry::waiting(form_of(&code), gain + own_promise));
        }
    }
    Ok(variants)
}
