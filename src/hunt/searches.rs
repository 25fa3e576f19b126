//! The part of a hunt that searches for seeds. It keeps one search for each dimension, and decides which
//! of them has the next turn.
//!
//! The best dimension is not known beforehand. So the time is shared by *weights*, and a dimension's
//! weight shrinks while the best rate that it has given is behind that of the others.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::time::Duration;

use fastrand::Rng;
use parking_lot::Mutex;

use super::class::{Class, ClassEntry, Family};
use super::outcome::DimensionHolding;
use super::promise::{promise, reach};
use super::settings::HuntSettings;
use super::store::ledger::Ledger;
use crate::code::Code;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::MemoryBudget;
use crate::search::{Search, SearchLimits, SearchSettings};
use crate::stop::Stop;

/// The finds of one turn that are kept, by their rate plus their promise.
const KEPT_FINDS: usize = 1024;
/// A turn lasts this share of its dimension's time so far, so that long runs get to finish.
const TURN_SHARE: f64 = 0.15;
/// A kill loses the finds of one turn, so none is longer than this.
const LONGEST_SECONDS: f64 = 15.0;
/// The moves that stand for a second in a hunt that is limited by steps, and so never reads the clock.
const MOVES_A_SECOND: f64 = 2e4;
/// A dimension whose best rate is this far behind gets half of the leading one's time.
const HALVING_GAP: f64 = 0.01;
/// It keeps this share however far behind it is, since long seeds are slow to turn up.
const LEAST_SHARE: f64 = 0.2;
/// The leaders of its own dimension that a search starts from.
const OWN_STARTS: usize = 3;
/// The leaders of each shorter dimension that it starts from.
const SHORTER_STARTS: usize = 1;
/// The given seeds that it starts from, of each dimension and number of users. Each costs a check.
const GIVEN_STARTS: usize = 32;

/// A dimension's weight, other things being equal. It is also its shortest turn, in seconds.
/// Short seeds are few and soon all met, and searches past d = 8 seldom catch up.
fn weight(dimension: usize) -> f64 {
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

/// The search of one dimension.
struct DimensionSearch {
    dimension: usize,
    search: Search,
    /// The seconds that it has been given.
    spent: f64,
    /// The leaders that it had as starts at its last turn.
    starts: HashSet<Class>,
}

/// The searches of all dimensions.
pub struct Searches {
    by_dimension: Vec<DimensionSearch>,
    /// Whether turns end by the clock, rather than after a number of moves.
    is_timed: bool,
}

/// The plan for one turn.
pub struct SearchTurn {
    /// The place of the search that has the turn.
    place: usize,
    pub dimension: usize,
    pub seconds: f64,
    /// Seeds that cannot be hoped to reach this rate are passed over.
    to_beat: f64,
    /// The seeds to start from.
    leaders: Vec<ClassEntry>,
}

impl Searches {
    /// Searches for the dimensions that fit in memory. `warn` hears of the others.
    pub fn new(settings: &HuntSettings, memory: MemoryBudget, warn: impl Fn(&str)) -> Result<Self> {
        let mut searches = Vec::new();
        let mut refusals = Vec::new();
        for dimension in settings.dimensions.clone() {
            let search = Search::new(Self::search_settings(settings, dimension))?;
            match memory.require(search.bytes()) {
                Ok(()) => searches.push(DimensionSearch {
                    dimension,
                    search,
                    spent: 0.0,
                    starts: HashSet::new(),
                }),
                Err(error) => refusals.push(error.at(format_args!("dimension {dimension}"))),
            }
        }
        if searches.is_empty() {
            let first = refusals.into_iter().next();
            return Err(first.unwrap_or_else(|| Error::input("the range of dimensions is empty")));
        }
        for refusal in refusals {
            warn(&format!("not searching {refusal}"));
        }
        Ok(Self {
            by_dimension: searches,
            is_timed: settings.steps.is_none(),
        })
    }

    fn search_settings(settings: &HuntSettings, dimension: usize) -> SearchSettings {
        SearchSettings {
            slack: reach(dimension.max(1)),
            threads: rayon::current_num_threads(),
            ..SearchSettings::new(settings.users, dimension)
        }
    }

    /// Makes the searches this run's own, and gives them the starts that were asked for.
    pub fn begin(&mut self, settings: &HuntSettings, mut rng: Rng) -> Result<()> {
        let starts = largest_of_each_kind(&settings.starts);
        for each in &mut self.by_dimension {
            each.search = Search::new(SearchSettings {
                rng_seed: rng.u64(..),
                ..Self::search_settings(settings, each.dimension)
            })?;
            for start in &starts {
                if !settings.stop.is_requested() {
                    each.start_from(start)?;
                }
            }
        }
        Ok(())
    }

    /// Picks the dimension that has had the least time for its weight.
    pub fn plan(&self, ledger: &Ledger) -> SearchTurn {
        let best = ledger.best_rate();
        let holdings = ledger.holdings();
        let mut least = 0;
        let mut least_time = f64::INFINITY;
        for (place, each) in self.by_dimension.iter().enumerate() {
            let time = each.spent / each.present_weight(best, &holdings);
            if time < least_time {
                least = place;
                least_time = time;
            }
        }

        let chosen = &self.by_dimension[least];
        let dimension = chosen.dimension;
        SearchTurn {
            place: least,
            dimension,
            seconds: (TURN_SHARE * chosen.spent).clamp(weight(dimension), LONGEST_SECONDS),
            to_beat: best,
            leaders: starts_for(dimension, ledger),
        }
    }

    /// Searches for one turn, and returns the best finds, the most promising first.
    pub fn search(&mut self, turn: &SearchTurn, stop: &Stop) -> Result<Vec<ClassEntry>> {
        let chosen = &mut self.by_dimension[turn.place];
        for leader in &turn.leaders {
            if !chosen.starts.contains(&leader.class) {
                chosen.start_from(&leader.code)?;
            }
        }
        chosen.starts = turn.leaders.iter().map(|leader| leader.class).collect();
        chosen.spent += turn.seconds;

        let mut limits = SearchLimits {
            stop: stop.clone(),
            ..SearchLimits::default()
        };
        if self.is_timed {
            limits.time = Some(Duration::from_secs_f64(turn.seconds));
        } else {
            limits.steps = Some((turn.seconds * MOVES_A_SECOND) as u64);
        }

        let finds = Mutex::new(Vec::new());
        let on_find = |form: &Code| {
            if Family::of(form).rate() + reach(form.dimension) >= turn.to_beat {
                let mut finds = finds.lock();
                finds.push(ClassEntry::waiting(form.clone(), promise(form)));
                if finds.len() >= 2 * KEPT_FINDS {
                    keep_best(&mut finds);
                }
            }
            Ok(())
        };
        let status = chosen.search.run(&limits, &on_find)?;
        let mut finds = finds.into_inner();
        keep_best(&mut finds);
        // However far behind it is, a dimension's best seed tells how far, and is a start later.
        if let Some(largest) = status.best {
            let promise = promise(&largest);
            finds.push(ClassEntry::waiting(largest, promise));
        }
        Ok(finds)
    }
}

impl DimensionSearch {
    /// This dimension's weight, lessened by how far it is behind the `best` rate.
    fn present_weight(&self, best: f64, holdings: &[DimensionHolding]) -> f64 {
        let own = holdings.iter().find(|own| own.dimension == self.dimension);
        let rate = own.map_or(0.0, DimensionHolding::best_rate);
        let gap = (best - rate) / HALVING_GAP;
        let share = LEAST_SHARE + (1.0 - LEAST_SHARE) / (1.0 + gap * gap);
        share * weight(self.dimension)
    }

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

/// The given seeds with the greatest products of sizes, for each number of users and dimension.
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

/// The leaders that the search of a dimension starts from.
fn starts_for(dimension: usize, ledger: &Ledger) -> Vec<ClassEntry> {
    let mut starts = Vec::new();
    for length in 1..=dimension {
        let count = if length == dimension {
            OWN_STARTS
        } else {
            SHORTER_STARTS
        };
        let has_length = |leader: &&ClassEntry| leader.class.family.dimension == length;
        starts.extend(ledger.leaders().filter(has_length).take(count).cloned());
    }
    starts
}

/// Sorts finds by the rate that gluing is guessed to give them, and drops the poorest.
fn keep_best(finds: &mut Vec<ClassEntry>) {
    let worth = |find: &ClassEntry| find.seed_rate() + find.promise();
    finds.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    finds.truncate(KEPT_FINDS);
}
