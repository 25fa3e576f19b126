//! One run of a sweep. It finds which seeds of its shard have no result yet, improves them on several
//! threads, and appends each result as soon as it is known.

use std::path::Path;

use parking_lot::Mutex;

use super::input::{self, InputSeed};
use super::journal::Journal;
use super::results::{self, ResultLine, Stamp};
use super::settings::describe;
use super::shard::Shard;
use crate::certificate::{Base, Certificate};
use crate::code::read::Hints;
use crate::encoding;
use crate::engine::{Engine, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::{self, Options};
use crate::input::ParsedBase;

/// A sweep whose input has been split into seeds.
pub struct Sweep<'a> {
    seeds: Vec<InputSeed<'a>>,
    hints: Hints,
    options: &'a Options,
    stamp: Stamp,
}

/// What became of the seeds in one run.
#[derive(Default, serde::Serialize)]
pub struct SweepCounts {
    /// Seeds in this shard.
    pub seeds: usize,
    /// Those that an earlier run had done.
    pub resumed: usize,
    pub improved: usize,
    pub without_certificate: usize,
    /// Seeds of this run that stated no dimension.
    pub inferred_dimensions: usize,
}

/// The seeds that wait and the file of results, which the threads of a run share.
struct Worklist {
    /// The indices of the seeds that no thread has taken.
    waiting: std::vec::IntoIter<usize>,
    journal: Journal,
    counts: SweepCounts,
    /// What stopped the run.
    failure: Option<Error>,
}

impl Worklist {
    /// The index of a seed to improve, unless none is left or the run has failed.
    fn take(&mut self) -> Option<usize> {
        if self.failure.is_some() {
            return None;
        }
        self.waiting.next()
    }

    fn save(&mut self, result: &ResultLine) -> Result<()> {
        self.journal.append(&result.text())?;
        match result.certificate {
            Some(_) => self.counts.improved += 1,
            None => self.counts.without_certificate += 1,
        }
        Ok(())
    }

    /// Waits until the results are on the disk, even if the run has failed.
    fn finish(self) -> Result<SweepCounts> {
        let saved = self.journal.finish();
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        saved?;
        Ok(self.counts)
    }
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
        let saved = results::first_stamp(out).map(|stamp| stamp.input);
        let seeds = input::split(text, &hints, saved.as_deref())?;
        let stamp = Stamp {
            version: results::VERSION,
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
    pub fn run(
        &self,
        engine: &Engine,
        out: &Path,
        tick: &(dyn Fn(f64) + Sync),
    ) -> Result<SweepCounts> {
        let (journal, done) = self.resume(out)?;
        if let Some(warning) = &journal.warning {
            engine.report(Event::Warning(warning));
        }
        let own = (0..done.len()).filter(|&index| self.stamp.shard.holds(index));
        let (resumed, waiting): (Vec<usize>, Vec<usize>) = own.partition(|&index| done[index]);
        let counts = SweepCounts {
            seeds: resumed.len() + waiting.len(),
            resumed: resumed.len(),
            ..Default::default()
        };
        let share = 1.0 / waiting.len() as f64;
        let worklist = Mutex::new(Worklist {
            waiting: waiting.into_iter(),
            journal,
            counts,
            failure: None,
        });

        let improve = |index: usize| {
            self.improve_and_save(engine, index, &worklist);
            tick(share);
        };
        work_through(&worklist, engine, improve);
        worklist.into_inner().finish()
    }

    /// Opens the file of results, if it is this sweep's own, and says which seeds it holds.
    fn resume(&self, out: &Path) -> Result<(Journal, Vec<bool>)> {
        let mut done = vec![false; self.seeds.len()];
        let mark_done = |ResultLine { index, sweep, .. }| {
            self.stamp.require_same_sweep(&sweep)?;
            if sweep.shard != self.stamp.shard {
                let shard = String::from(sweep.shard);
                return Err(Error::input(format!(
                    "these results came from other options: shard {shard}"
                )));
            }
            if done[index] {
                return Err(Error::input(format!("the index {index} is here twice")));
            }
            done[index] = true;
            Ok(())
        };
        let journal = Journal::open(out, |file| {
            results::read_all(file, mark_done).map_err(results::refusal)
        })?;
        Ok((journal, done))
    }

    /// Does one seed. A failure to glue it on the device, or to save its result, stops the run.
    fn improve_and_save(&self, engine: &Engine, index: usize, worklist: &Mutex<Worklist>) {
        let read = self.read_seed(index);
        let is_dimension_inferred = matches!(&read, Ok(parsed) if parsed.is_dimension_inferred);
        let outcome = read.and_then(|parsed| self.improve(engine, parsed.base));
        let result = self.result_line(index, outcome);

        let mut worklist = worklist.lock();
        worklist.counts.inferred_dimensions += usize::from(is_dimension_inferred);
        if let Err(error) = result.and_then(|result| worklist.save(&result)) {
            worklist.failure = Some(error);
        }
    }

    /// The seed with this index, and whether its dimension had to be inferred.
    fn read_seed(&self, index: usize) -> Result<ParsedBase> {
        let text = encoding::decode(self.seeds[index].text.as_bytes())?;
        Base::read(&text, &self.hints)
    }

    fn improve(&self, engine: &Engine, base: Base) -> Result<Certificate> {
        let base = match base {
            // Version 2 cannot be a parent, so such a certificate stands for its seed.
            Base::Parent(certificate) if certificate.version() == 2 => certificate.base,
            base => base,
        };
        glue::find(engine, base, self.options)?.gaining()
    }

    /// A seed's line of output. Only a failure of the device is an error: it says nothing of the seed.
    fn result_line(&self, index: usize, outcome: Result<Certificate>) -> Result<ResultLine> {
        let mut result = ResultLine {
            index,
            certificate: None,
            reason: None,
            sweep: self.stamp.clone(),
        };
        match outcome {
            Ok(certificate) => {
                let json = serde_json::value::to_raw_value(&certificate).map_err(Error::input)?;
                result.certificate = Some(json);
            }
            Err(error) if error.kind() == ErrorKind::Device => return Err(error),
            Err(error) => result.reason = Some(reason(&error, self.seeds[index].line)),
        }
        Ok(result)
    }
}

/// Calls `improve` for each waiting seed, on as many threads as the engine asks for. They are plain
/// ones, since a pool thread that waits may take up another seed and bury its own.
fn work_through(worklist: &Mutex<Worklist>, engine: &Engine, improve: impl Fn(usize) + Sync) {
    // The lock is given up before the seed is improved.
    let take = || worklist.lock().take();
    let help = || {
        while let Some(index) = take() {
            improve(index);
        }
    };
    std::thread::scope(|scope| {
        let mut threads = 1;
        while let Some(index) = take() {
            // The engine asks for more of them once a GPU comes into use.
            while threads < engine.jobs() {
                // A thread that cannot be started only leaves more seeds to the others.
                let _ = std::thread::Builder::new().spawn_scoped(scope, help);
                threads += 1;
            }
            improve(index);
        }
    });
}

/// Why the seed on this line of the input has no certificate.
fn reason(error: &Error, line: usize) -> String {
    let message = error.to_string();
    // The seed was read alone, so to the reader it was on line 1.
    let cause = message.trim_start_matches("line 1: ");
    format!("line {line}: {cause}")
}
