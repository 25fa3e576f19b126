//! One run of a sweep.

use std::path::Path;

use parking_lot::Mutex;

use super::input::{self, Entry};
use super::journal::Journal;
use super::record::{self, Record, Shard, Stamp};
use crate::certificate::{Base, Certificate};
use crate::code::read::{self, Hints};
use crate::engine::{Engine, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::{self, Options};

pub struct Sweep<'a> {
    seeds: Vec<Entry<'a>>,
    hints: Hints,
    options: &'a Options,
    stamp: Stamp,
}

#[derive(Default, serde::Serialize)]
pub struct Tally {
    /// Seeds in this shard.
    pub seeds: usize,
    /// Those that an earlier run had done.
    pub resumed: usize,
    pub improved: usize,
    pub without_certificate: usize,
    /// Seeds of this run that stated no dimension.
    pub inferred_dimensions: usize,
}

/// What the threads of a run share.
struct Ledger {
    waiting: std::vec::IntoIter<usize>,
    journal: Journal,
    tally: Tally,
    /// What stopped the run.
    failure: Option<Error>,
}

impl Ledger {
    fn next(&mut self) -> Option<usize> {
        self.waiting.next().filter(|_| self.failure.is_none())
    }

    fn enter(&mut self, record: Result<Record>, inferred_dimension: bool) {
        self.tally.inferred_dimensions += usize::from(inferred_dimension);
        match record.and_then(|record| {
            self.journal
                .append(&record.line())
                .map(|()| record.certificate)
        }) {
            Ok(Some(_)) => self.tally.improved += 1,
            Ok(None) => self.tally.without_certificate += 1,
            Err(error) => self.failure = Some(error),
        }
    }
}

/// The options as flags. Saved files hold this text, so an option added later must leave it
/// unchanged at its default.
fn describe(options: &Options, hints: &Hints) -> String {
    let list = |values: Vec<String>| values.join(",");
    let optional = [
        options.as_given.then(|| "--as-given".into()),
        options
            .g
            .as_ref()
            .map(|g| format!("--g {}", list(g.iter().map(u32::to_string).collect()))),
        options.score.as_ref().map(|score| {
            format!(
                "--score {}",
                list(score.iter().map(i64::to_string).collect())
            )
        }),
        hints
            .dimension
            .map(|dimension| format!("--dimension {dimension}")),
        hints.notation.map(|notation| {
            format!(
                "--words {}",
                if notation == read::Notation::Bits {
                    "bits"
                } else {
                    "decimal"
                }
            )
        }),
    ];
    let always = format!(
        "--method {} --n {}..{} --effort {}",
        options.method.name(),
        options.n.start(),
        options.n.end(),
        options.effort
    );
    optional
        .into_iter()
        .flatten()
        .fold(always, |text, flag: String| format!("{text} {flag}"))
}

impl<'a> Sweep<'a> {
    /// Splits `text` into seeds, in the way that the results in `out` did, if there are any.
    pub fn new(
        text: &'a str,
        out: &Path,
        hints: Hints,
        options: &'a Options,
        shard: Shard,
    ) -> Result<Self> {
        let saved = record::first_stamp(out).map(|stamp| stamp.input);
        let seeds = input::entries(text, &hints, saved.as_deref())?;
        let stamp = Stamp {
            version: record::VERSION,
            input: input::hash(&seeds),
            seeds: seeds.len(),
            options: describe(options, &hints),
            shard,
        };
        Ok(Self {
            seeds,
            hints,
            options,
            stamp,
        })
    }

    /// Improves every seed of the shard that `out` does not hold yet. `tick` hears of each share done.
    pub fn run(&self, engine: &Engine, out: &Path, tick: &(dyn Fn(f64) + Sync)) -> Result<Tally> {
        let (journal, done) = self.resume(out)?;
        if let Some(warning) = &journal.warning {
            engine.report(Event::Warning(warning));
        }
        let own = (0..done.len()).filter(|&index| self.stamp.shard.holds(index));
        let (resumed, waiting): (Vec<usize>, Vec<usize>) = own.partition(|&index| done[index]);
        let tally = Tally {
            seeds: resumed.len() + waiting.len(),
            resumed: resumed.len(),
            ..Default::default()
        };
        let share = 1.0 / waiting.len() as f64;
        let ledger = Mutex::new(Ledger {
            waiting: waiting.into_iter(),
            journal,
            tally,
            failure: None,
        });
        let next = || ledger.lock().next();
        let improve = |index: usize| {
            let base = read::decode(self.seeds[index].text.as_bytes())
                .and_then(|text| Base::read(&text, &self.hints));
            let inferred = matches!(base, Ok((_, true)));
            let outcome = base.and_then(|(base, _)| {
                let base = match base {
                    // Version 2 cannot be a parent, so such a certificate stands for its seed.
                    Base::Parent(certificate) if certificate.version() == 2 => certificate.base,
                    base => base,
                };
                glue::find(engine, base, self.options)?.gaining()
            });
            let record = self.record(index, outcome);
            ledger.lock().enter(record, inferred);
            tick(share);
        };
        let work = || std::iter::from_fn(next).for_each(improve);
        // Plain threads, since a pool thread that waits may take up another seed and bury its own.
        std::thread::scope(|scope| {
            let mut workers = 1;
            while let Some(index) = next() {
                // The engine asks for more of them once a GPU comes into use.
                while workers < engine.jobs() {
                    // A thread that cannot be started only leaves more seeds to the others.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, work);
                    workers += 1;
                }
                improve(index);
            }
        });
        let Ledger {
            journal,
            tally,
            failure,
            ..
        } = ledger.into_inner();
        let saved = journal.finish();
        failure.map_or(saved.map(|()| tally), Err)
    }

    /// Opens the file of results, if it is this sweep's own, and says which seeds it holds.
    fn resume(&self, out: &Path) -> Result<(Journal, Vec<bool>)> {
        let mut done = vec![false; self.seeds.len()];
        let note = |Record { index, sweep, .. }| {
            self.stamp.require_same_sweep(&sweep)?;
            if sweep.shard != self.stamp.shard {
                let shard = String::from(sweep.shard);
                return Err(Error::input(format!(
                    "these results came from other options: shard {shard}"
                )));
            }
            match std::mem::replace(&mut done[index], true) {
                true => Err(Error::input(format!("the index {index} is here twice"))),
                false => Ok(()),
            }
        };
        let journal = Journal::open(out, |file| {
            record::read_all(file, note).map_err(record::refusal)
        })?;
        Ok((journal, done))
    }

    /// A seed's line of output. Only a failure of the device is an error: it says nothing of the seed.
    fn record(&self, index: usize, outcome: Result<Certificate>) -> Result<Record> {
        let number = self.seeds[index].line;
        let mut record = Record {
            index,
            certificate: None,
            reason: None,
            sweep: self.stamp.clone(),
        };
        match outcome {
            Ok(certificate) => {
                record.certificate =
                    Some(serde_json::value::to_raw_value(&certificate).map_err(Error::input)?)
            }
            Err(error) if error.kind() == ErrorKind::Device => return Err(error),
            Err(error) => {
                record.reason = Some(format!(
                    "line {number}: {}",
                    error.to_string().trim_start_matches("line 1: ")
                ))
            }
        }
        Ok(record)
    }
}
