//! The *ledger* is what the lines of the journal add up to. It says which class to glue next.
//!
//! - The *queue* holds the classes that wait for their first gluing. Within a family the most promising
//!   goes first, and among families the one with the highest *hope*, which is the rate that its next
//!   class might reach.
//! - The *leaders* are the best glued classes of each dimension. Their seeds are kept, to be glued more
//!   thoroughly and for searches to start from.
//! - Of any other glued class only the name and the rate are kept, so that it is not glued again.
//!
//! All three are bounded, since a search finds classes far faster than they can be glued.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::line::{JournalLine, TakenClass};
use crate::hunt::class::{Class, ClassEntry, ClassProgress, Family, Glued};
use crate::hunt::outcome::DimensionHolding;
use crate::hunt::promise::{GIVEN_PROMISE, reach};
use crate::hunt::rate::DecimalRate;

/// The most classes that may wait in one family.
pub const FAMILY_WAITING: usize = 512;
/// The most that may wait in all.
const ALL_WAITING: usize = 8192;
/// The most leaders of one dimension.
const LEADERS: usize = 48;
/// The most of them with the same rate. More would crowd out seeds that are really different.
const TIED_LEADERS: usize = 3;
/// The hope of a seed that was given to the hunt, which puts it before all others.
pub const GIVEN_HOPE: f64 = f64::INFINITY;

/// A family that has a class in the queue.
struct QueuedFamily {
    family: Family,
    hope: f64,
}

/// What is known of one family.
#[derive(Default)]
struct FamilyAccount {
    /// The classes that have been glued, by fingerprint.
    glued: BTreeMap<u64, Glued>,
    /// Classes with a lesser fingerprint may have been glued and forgotten.
    floor: u64,
    /// The best rate of any class that has been glued.
    best: Option<DecimalRate>,
    /// The classes that wait. The most promising is last.
    waiting: Vec<ClassEntry>,
}

impl FamilyAccount {
    /// The rate that the next class might reach. It starts at the most that can be hoped for, and
    /// sinks towards the family's best as more of its classes are glued.
    fn hope(&self, family: Family) -> f64 {
        if let Some(next) = self.waiting.last()
            && next.promise() >= GIVEN_PROMISE
        {
            return GIVEN_HOPE;
        }
        let most = family.rate() + reach(family.dimension);
        let best = self.best.map_or(family.rate(), DecimalRate::bits);
        best + (most - best).max(0.0) / (1.0 + self.glued.len() as f64).sqrt()
    }

    /// Lines that add up to this account.
    fn lines(&self, family: Family) -> impl Iterator<Item = JournalLine> {
        let class = move |fingerprint| Class {
            family,
            fingerprint,
        };
        let floor = (self.floor > 0).then(|| JournalLine::Floor(class(self.floor)));
        let glued = self.glued.iter();
        let done =
            glued.map(move |(&fingerprint, &glued)| JournalLine::Done(class(fingerprint), glued));
        let waiting = self.waiting.iter().cloned().map(JournalLine::Free);
        floor.into_iter().chain(done).chain(waiting)
    }
}

#[derive(Default)]
pub struct Ledger {
    families: BTreeMap<Family, FamilyAccount>,
    /// For each dimension, the best first.
    leaders: BTreeMap<usize, Vec<ClassEntry>>,
    taken: BTreeMap<Class, TakenClass>,
    /// The classes that wait, in all families.
    waiting: usize,
    /// The glued classes that are remembered, in all families.
    glued: usize,
}

impl Ledger {
    /// Enters one line of the journal.
    pub fn apply(&mut self, line: JournalLine) {
        match line {
            JournalLine::Floor(floor) => {
                let account = self.families.entry(floor.family).or_default();
                account.floor = account.floor.max(floor.fingerprint);
            }
            JournalLine::Done(class, glued) => self.reset(class, ClassProgress::Glued(glued)),
            JournalLine::Taken(taken) => {
                self.reset(taken.entry.class, taken.entry.progress);
                self.taken.insert(taken.entry.class, taken);
            }
            JournalLine::Free(entry) => {
                self.reset(entry.class, entry.progress);
                match entry.progress {
                    ClassProgress::Waiting { .. } => self.add_waiting(entry),
                    ClassProgress::Glued(_) => self.add_leader(entry),
                }
            }
        }
    }

    /// Takes a class off every list, and notes what its gluings have given.
    fn reset(&mut self, class: Class, progress: ClassProgress) {
        self.taken.remove(&class);
        if let Some(leaders) = self.leaders.get_mut(&class.family.dimension) {
            leaders.retain(|leader| leader.class != class);
        }
        let account = self.families.entry(class.family).or_default();
        if let Some(place) = account.waiting.iter().position(|old| old.class == class) {
            account.waiting.remove(place);
            self.waiting -= 1;
        }
        if let ClassProgress::Glued(glued) = progress {
            account.best = account.best.max(Some(glued.rate));
            if account.glued.insert(class.fingerprint, glued).is_none() {
                self.glued += 1;
            }
        }
    }

    /// Queues a class. If that makes too many, the least promising of the crowded family is dropped, or
    /// of the family with the least hope if the whole queue is full.
    fn add_waiting(&mut self, entry: ClassEntry) {
        let family = entry.class.family;
        let waiting = &mut self.families.entry(family).or_default().waiting;
        let place = waiting.partition_point(|other| other.promise() <= entry.promise());
        waiting.insert(place, entry);
        self.waiting += 1;
        let crowded = if waiting.len() > FAMILY_WAITING {
            Some(family)
        } else if self.waiting > ALL_WAITING {
            let least = self.queued().min_by(|a, b| a.hope.total_cmp(&b.hope));
            least.map(|queued| queued.family)
        } else {
            None
        };
        if let Some(account) = crowded.and_then(|family| self.families.get_mut(&family)) {
            account.waiting.remove(0);
            self.waiting -= 1;
        }
    }

    /// Ranks a glued class among the leaders of its dimension, and drops any that is then one too many.
    fn add_leader(&mut self, entry: ClassEntry) {
        let dimension = entry.class.family.dimension;
        let leaders = self.leaders.entry(dimension).or_default();
        let rate = entry.glued().rate;
        leaders.push(entry);
        leaders.sort_by_key(|leader| Reverse((leader.glued().rate, leader.glued().level)));
        let first_tied = leaders.partition_point(|leader| leader.glued().rate > rate);
        let surplus = leaders.get(first_tied + TIED_LEADERS);
        if surplus.is_some_and(|leader| leader.glued().rate == rate) {
            leaders.remove(first_tied + TIED_LEADERS);
        }
        leaders.truncate(LEADERS);
    }

    fn queued(&self) -> impl Iterator<Item = QueuedFamily> {
        self.families
            .iter()
            .filter(|(_, account)| !account.waiting.is_empty())
            .map(|(&family, account)| QueuedFamily {
                family,
                hope: account.hope(family),
            })
    }

    fn most_hopeful(&self) -> Option<QueuedFamily> {
        self.queued().max_by(|a, b| a.hope.total_cmp(&b.hope))
    }

    /// The class of the queue to glue next.
    pub fn next_waiting(&self) -> Option<&ClassEntry> {
        let family = self.most_hopeful()?.family;
        self.families[&family].waiting.last()
    }

    /// The rate that is hoped of that class, or `None` if the queue is empty.
    pub fn next_hope(&self) -> Option<f64> {
        Some(self.most_hopeful()?.hope)
    }

    /// Whether a class has never been glued, and would move up the queue or find room in it.
    pub fn wants(&self, entry: &ClassEntry) -> bool {
        let class = entry.class;
        let Some(account) = self.families.get(&class.family) else {
            return true;
        };
        if class.fingerprint < account.floor
            || account.glued.contains_key(&class.fingerprint)
            || self.taken.contains_key(&class)
        {
            return false;
        }
        match account.waiting.iter().find(|old| old.class == class) {
            Some(old) => entry.promise() >= GIVEN_PROMISE && old.promise() < GIVEN_PROMISE,
            None if account.waiting.len() < FAMILY_WAITING => true,
            None => entry.promise() > account.waiting[0].promise(),
        }
    }

    /// The leaders of one dimension after another, each dimension's best first.
    pub fn leaders(&self) -> impl Iterator<Item = &ClassEntry> {
        self.leaders.values().flatten()
    }

    pub fn taken(&self) -> impl Iterator<Item = &TakenClass> {
        self.taken.values()
    }

    /// The glued classes that are remembered.
    pub fn glued_count(&self) -> usize {
        self.glued
    }

    /// The best rate of any class, or 0.
    pub fn best_rate(&self) -> f64 {
        let best = self.families.values().filter_map(|account| account.best);
        best.max().map_or(0.0, DecimalRate::bits)
    }

    /// What is known of each dimension, in ascending order.
    pub fn holdings(&self) -> Vec<DimensionHolding> {
        let mut holdings = BTreeMap::<usize, DimensionHolding>::new();
        for (family, account) in &self.families {
            let holding = holdings.entry(family.dimension).or_default();
            holding.dimension = family.dimension;
            holding.glued += account.glued.len();
            holding.waiting += account.waiting.len();
            holding.volume = holding.volume.max(family.volume);
            holding.rate = holding.rate.max(account.best);
        }
        // A class that is having its first gluing still counts as waiting.
        for TakenClass { entry, .. } in self.taken() {
            if let ClassProgress::Waiting { .. } = entry.progress
                && let Some(holding) = holdings.get_mut(&entry.class.family.dimension)
            {
                holding.waiting += 1;
            }
        }
        holdings.into_values().collect()
    }

    /// Forgets glued classes until at most `most` are left, always half of the largest family.
    ///
    /// That family's floor rises past those forgotten, so none of them is ever glued again.
    pub fn thin(&mut self, most: usize) {
        while self.glued > most {
            let accounts = self.families.values_mut();
            let Some(account) = accounts.max_by_key(|account| account.glued.len()) else {
                return;
            };
            for _ in 0..account.glued.len().div_ceil(2) {
                if let Some((fingerprint, _)) = account.glued.pop_first() {
                    account.floor = account.floor.max(fingerprint.saturating_add(1));
                    self.glued -= 1;
                }
            }
        }
    }

    /// Lines that add up to this ledger.
    pub fn lines(&self) -> impl Iterator<Item = JournalLine> {
        let families = self.families.iter();
        let of_families = families.flat_map(|(&family, account)| account.lines(family));
        let leaders = self.leaders().cloned().map(JournalLine::Free);
        let taken = self.taken().cloned().map(JournalLine::Taken);
        of_families.chain(leaders).chain(taken)
    }
}
