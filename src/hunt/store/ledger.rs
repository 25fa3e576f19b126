//! What the journal's lines add up to: the classes that wait, lead or are done, within fixed bounds.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Holding;
use super::class::{Class, Entry, Family, Glued, Progress, Rate};
use super::line::Line;
use super::promise::{GIVEN, reach};

/// Classes that may wait: in one family, and in all.
pub const FAMILY_WAITING: usize = 512;
const ALL_WAITING: usize = 8192;
/// Glued classes of one dimension whose seeds are kept, and how many of them may share a rate.
const LEADERS: usize = 48;
const TIED_LEADERS: usize = 3;

/// What is known of one family.
#[derive(Default)]
struct Account {
    /// By fingerprint.
    glued: BTreeMap<u64, Glued>,
    /// Classes with a lesser fingerprint may have been glued and forgotten.
    floor: u64,
    best: Option<Rate>,
    /// The most promising is last.
    waiting: Vec<Entry>,
}

impl Account {
    /// The rate that the next class might reach. It starts at the most that can be hoped for, and
    /// sinks towards the family's best as more of its classes are glued.
    fn hope(&self, family: Family) -> f64 {
        if self
            .waiting
            .last()
            .is_some_and(|next| next.promise() >= GIVEN)
        {
            return f64::INFINITY;
        }
        let most = family.rate() + reach(family.dimension);
        let best = self.best.map_or(family.rate(), Rate::bits);
        best + (most - best).max(0.0) / (1.0 + self.glued.len() as f64).sqrt()
    }
}

#[derive(Default)]
pub struct Ledger {
    families: BTreeMap<Family, Account>,
    /// For each dimension, the best first.
    leaders: BTreeMap<usize, Vec<Entry>>,
    /// Each with the run that is gluing it.
    taken: BTreeMap<Class, (Entry, usize)>,
    waiting: usize,
    glued: usize,
}

impl Ledger {
    pub fn apply(&mut self, line: Line) {
        match line {
            Line::Floor(floor) => {
                let account = self.families.entry(floor.family).or_default();
                account.floor = account.floor.max(floor.fingerprint);
            }
            Line::Done(class, glued) => self.reset(class, Progress::Glued(glued)),
            Line::Taken(entry, run) => {
                self.reset(entry.class, entry.progress);
                self.taken.insert(entry.class, (entry, run));
            }
            Line::Free(entry) => {
                self.reset(entry.class, entry.progress);
                match entry.progress {
                    Progress::Waiting { .. } => self.add_waiting(entry),
                    Progress::Glued(_) => self.add_leader(entry),
                }
            }
        }
    }

    /// Takes a class off every list, and notes what its gluings have given.
    fn reset(&mut self, class: Class, progress: Progress) {
        self.taken.remove(&class);
        if let Some(leaders) = self.leaders.get_mut(&class.family.dimension) {
            leaders.retain(|leader| leader.class != class);
        }
        let account = self.families.entry(class.family).or_default();
        if let Some(place) = account.waiting.iter().position(|old| old.class == class) {
            account.waiting.remove(place);
            self.waiting -= 1;
        }
        if let Progress::Glued(glued) = progress {
            account.best = account.best.max(Some(glued.rate));
            if account.glued.insert(class.fingerprint, glued).is_none() {
                self.glued += 1;
            }
        }
    }

    fn add_waiting(&mut self, entry: Entry) {
        let family = entry.class.family;
        let waiting = &mut self.families.entry(family).or_default().waiting;
        let place = waiting.partition_point(|other| other.promise() <= entry.promise());
        waiting.insert(place, entry);
        self.waiting += 1;
        let crowded = if waiting.len() > FAMILY_WAITING {
            Some(family)
        } else if self.waiting > ALL_WAITING {
            let least = self.hopes().min_by(|a, b| a.1.total_cmp(&b.1));
            least.map(|(family, _)| family)
        } else {
            None
        };
        if let Some(account) = crowded.and_then(|family| self.families.get_mut(&family)) {
            account.waiting.remove(0);
            self.waiting -= 1;
        }
    }

    fn add_leader(&mut self, entry: Entry) {
        let leaders = self
            .leaders
            .entry(entry.class.family.dimension)
            .or_default();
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

    /// The families with a class that waits, and the hope for each.
    fn hopes(&self) -> impl Iterator<Item = (Family, f64)> {
        self.families
            .iter()
            .filter(|(_, account)| !account.waiting.is_empty())
            .map(|(&family, account)| (family, account.hope(family)))
    }

    /// The class to glue next, and the rate that is hoped of it.
    pub fn next_waiting(&self) -> Option<(&Entry, f64)> {
        let (family, hope) = self.hopes().max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((self.families[&family].waiting.last()?, hope))
    }

    /// Whether a class has never been glued, and would move up the queue or find room in it.
    pub fn wants(&self, entry: &Entry) -> bool {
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
            Some(old) => entry.promise() >= GIVEN && old.promise() < GIVEN,
            None if account.waiting.len() < FAMILY_WAITING => true,
            None => entry.promise() > account.waiting[0].promise(),
        }
    }

    /// The leaders of one dimension after another, each dimension's best first.
    pub fn leaders(&self) -> impl Iterator<Item = &Entry> {
        self.leaders.values().flatten()
    }

    pub fn taken(&self) -> impl Iterator<Item = &(Entry, usize)> {
        self.taken.values()
    }

    /// The glued classes that are remembered.
    pub fn glued(&self) -> usize {
        self.glued
    }

    /// The best rate of any class, or 0.
    pub fn best_rate(&self) -> f64 {
        let best = self.families.values().filter_map(|account| account.best);
        best.max().map_or(0.0, Rate::bits)
    }

    pub fn holdings(&self) -> Vec<Holding> {
        let mut holdings = BTreeMap::<usize, Holding>::new();
        for (family, account) in &self.families {
            let holding = holdings.entry(family.dimension).or_default();
            holding.dimension = family.dimension;
            holding.glued += account.glued.len();
            holding.waiting += account.waiting.len();
            holding.volume = holding.volume.max(family.volume);
            holding.rate = holding.rate.max(account.best);
        }
        for (entry, _) in self.taken() {
            if let Progress::Waiting { .. } = entry.progress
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
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let of_families = self.families.iter().flat_map(|(&family, account)| {
            let class = move |fingerprint| Class {
                family,
                fingerprint,
            };
            let floor = (account.floor > 0).then(|| Line::Floor(class(account.floor)));
            let glued = account.glued.iter();
            let done =
                glued.map(move |(&fingerprint, &glued)| Line::Done(class(fingerprint), glued));
            let waiting = account.waiting.iter().cloned().map(Line::Free);
            floor.into_iter().chain(done).chain(waiting)
        });
        let leaders = self.leaders().cloned().map(Line::Free);
        let taken = self
            .taken()
            .map(|(entry, run)| Line::Taken(entry.clone(), *run));
        of_families.chain(leaders).chain(taken)
    }
}
