//! One search for each dimension, and which of them has the next stretch.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::time::Duration;

use fastrand::Rng;
use parking_lot::Mutex;

use super::class::{Class, Entry, Family};
use super::ledger::Ledger;
use super::promise::{promise, reach};
use super::{Holding, Options};
use crate::code::Code;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::MemoryBudget;
use crate::search::{Search, SearchLimits, SearchSettings};
use crate::stop::Stop;

/// The finds of one stretch that are kept, by their rate plus their promise.
const KEPT_FINDS: usize = 1024;
/// A stretch lasts this share of its dimension's time so far, so that long runs get to finish.
const STRETCH_SHARE: f64 = 0.15;
/// A kill loses the finds of one stretch, so none is longer than this.
const LONGEST_SECONDS: f64 = 15.0;
/// The moves that stand for a second where the clock may not be asked.
const MOVES_A_SECOND: f64 = 2e4;
/// A dimension whose best rate is this far behind gets half of the leading one's time.
const HALVING_GAP: f64 = 0.01;
/// It keeps this share however far behind it is, since long seeds are slow to turn up.
const LEAST_SHARE: f64 = 0.2;
/// The leaders that a search starts from: of its own dimension, and of each shorter one.
const OWN_STARTS: usize = 3;
const SHORTER_STARTS: usize = 1;
/// The given seeds that it starts from, of each dimension and number of users. Each costs a check.
const GIVEN_STARTS: usize = 32;

/// A dimension's claim on the time, other things being equal. It is also its shortest stretch, in
/// seconds. Short seeds are few and soon all met, and searches past d = 8 seldom catch up.
fn claim(dimension: usize) -> f64 {
    match dimension {
        ..=3 => 0.01,
        4 => 0.04,
        5 => 0.1,
        6 => 0.3,
        7 => 0.7,
        8 => 1.0,
        9 => 0.6,
        _ => 0.3,
    }
}

struct Ground {
    dimension: usize,
    search: Search,
    /// The seconds that it has been given.
    spent: f64,
    /// The leaders that it had as starts at its last stretch.
    starts: HashSet<Class>,
}

pub struct Seeker {
    grounds: Vec<Ground>,
    is_timed: bool,
}

/// The plan for one stretch.
pub struct Turn {
    ground: usize,
    pub dimension: usize,
    pub seconds: f64,
    /// Seeds that cannot be hoped to reach this rate are passed over.
    to_beat: f64,
    leaders: Vec<Entry>,
}

impl Seeker {
    /// Searches for the dimensions that fit in memory. `warn` hears of the others.
    pub fn new(options: &Options, memory: MemoryBudget, warn: impl Fn(&str)) -> Result<Self> {
        let mut grounds = Vec::new();
        let mut refusals = Vec::new();
        for dimension in options.dimensions.clone() {
            let search = Search::new(Self::search_options(options, dimension))?;
            match memory.require(search.bytes()) {
                Ok(()) => grounds.push(Ground {
                    dimension,
                    search,
                    spent: 0.0,
                    starts: HashSet::new(),
                }),
                Err(error) => refusals.push(error.at(format_args!("dimension {dimension}"))),
            }
        }
        if grounds.is_empty() {
            let first = refusals.into_iter().next();
            return Err(first.unwrap_or_else(|| Error::input("the range of dimensions is empty")));
        }
        for refusal in refusals {
            warn(&format!("not searching {refusal}"));
        }
        Ok(Self {
            grounds,
            is_timed: options.steps.is_none(),
        })
    }

    fn search_options(options: &Options, dimension: usize) -> SearchSettings {
        SearchSettings {
            slack: reach(dimension.max(1)),
            threads: rayon::current_num_threads(),
            ..SearchSettings::new(options.users, dimension)
        }
    }

    /// Makes the searches this run's own, and gives them the starts that were asked for.
    pub fn begin(&mut self, options: &Options, mut rng: Rng) -> Result<()> {
        let starts = largest_of_each_kind(&options.starts);
        for ground in &mut self.grounds {
            ground.search = Search::new(SearchSettings {
                rng_seed: rng.u64(..),
                ..Self::search_options(options, ground.dimension)
            })?;
            for start in &starts {
                if !options.stop.is_requested() {
                    ground.start_from(start)?;
                }
            }
        }
        Ok(())
    }

    /// Picks the dimension that has had least of its due.
    pub fn plan(&self, ledger: &Ledger) -> Turn {
        let best = ledger.best_rate();
        let holdings = ledger.holdings();
        let had = |ground: &Ground| {
            let own = holdings
                .iter()
                .find(|own| own.dimension == ground.dimension);
            let rate = own.map_or(0.0, Holding::best_rate);
            let gap = (best - rate) / HALVING_GAP;
            let share = LEAST_SHARE + (1.0 - LEAST_SHARE) / (1.0 + gap * gap);
            ground.spent / (share * claim(ground.dimension))
        };
        let mut least = 0;
        for (place, ground) in self.grounds.iter().enumerate() {
            if had(ground) < had(&self.grounds[least]) {
                least = place;
            }
        }
        let chosen = &self.grounds[least];
        let dimension = chosen.dimension;
        Turn {
            ground: least,
            dimension,
            seconds: (STRETCH_SHARE * chosen.spent).clamp(claim(dimension), LONGEST_SECONDS),
            to_beat: best,
            leaders: starts_for(dimension, ledger),
        }
    }

    /// Searches for one stretch, and returns the best finds, the most promising first.
    pub fn search(&mut self, turn: &Turn, stop: &Stop) -> Result<Vec<Entry>> {
        let ground = &mut self.grounds[turn.ground];
        for leader in &turn.leaders {
            if !ground.starts.contains(&leader.class) {
                ground.start_from(&leader.code)?;
            }
        }
        ground.starts = turn.leaders.iter().map(|leader| leader.class).collect();
        ground.spent += turn.seconds;

        let limits = SearchLimits {
            time: self.is_timed.then(|| Duration::from_secs_f64(turn.seconds)),
            steps: (!self.is_timed).then_some((turn.seconds * MOVES_A_SECOND) as u64),
            stop: stop.clone(),
        };
        let finds = Mutex::new(Vec::new());
        let on_find = |form: &Code| {
            if Family::of(form).rate() + reach(form.dimension) >= turn.to_beat {
                let mut finds = finds.lock();
                finds.push(Entry::waiting(form.clone(), promise(form)));
                if finds.len() >= 2 * KEPT_FINDS {
                    keep_best(&mut finds);
                }
            }
            Ok(())
        };
        let outcome = ground.search.run(&limits, &on_find)?;
        let mut finds = finds.into_inner();
        keep_best(&mut finds);
        // However far behind it is, a dimension's best seed tells how far, and is a start later.
        if let Some(largest) = outcome.best {
            let promise = promise(&largest);
            finds.push(Entry::waiting(largest, promise));
        }
        Ok(finds)
    }
}

impl Ground {
    /// Passes over a start that is too long or too large for this search.
    fn start_from(&mut self, start: &Code) -> Result<()> {
        if start.dimension > self.dimension {
            return Ok(());
        }
        match self.search.add_start(start) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(()),
            added => added,
        }
    }
}

fn largest_of_each_kind(given: &[Code]) -> Vec<&Code> {
    let mut codes: Vec<&Code> = given.iter().collect();
    codes.sort_by_key(|code| Reverse(Family::of(code).volume));
    let mut counts = HashMap::new();
    codes.retain(|code| {
        let kind = (code.users.len(), code.dimension);
        let count = counts.entry(kind).or_insert(0);
        *count += 1;
        *count <= GIVEN_STARTS
    });
    codes
}

fn starts_for(dimension: usize, ledger: &Ledger) -> Vec<Entry> {
    let mut starts = Vec::new();
    for length in 1..=dimension {
        let count = if length == dimension {
            OWN_STARTS
        } else {
            SHORTER_STARTS
        };
        let has_length = |leader: &&Entry| leader.class.family.dimension == length;
        starts.extend(ledger.leaders().filter(has_length).take(count).cloned());
    }
    starts
}

fn keep_best(finds: &mut Vec<Entry>) {
    let worth = |find: &Entry| find.class.family.rate() + find.promise();
    finds.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    finds.truncate(KEPT_FINDS);
}
