//! What a run does in one turn: it searches, glues new classes cheaply, or glues leaders thoroughly.
//!
//! A hunt that is limited by steps is *untimed*: it never reads the clock, so that it can be repeated.
//! Each turn therefore returns the seconds that it counts as in such a hunt.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::state::HuntRun;
use crate::certificate::Certificate;
use crate::engine::Event;
use crate::error::{ErrorKind, Result};
use crate::hunt::certificates::{rate_of, unglued};
use crate::hunt::class::{ClassEntry, ClassProgress, Glued};
use crate::hunt::gluing::{self, LEVELS, next_leader};
use crate::hunt::searches::Searches;
use crate::hunt::store::ledger::Ledger;

/// A turn of cheap gluing lasts this share of the time that such turns have had. Threads stand idle at
/// the end of a turn, so turns should not stay short for long.
const CHEAP_TURN_SHARE: f64 = 0.1;
/// The least seconds of such a turn.
const SHORTEST_CHEAP_TURN: f64 = 0.1;
/// The most seconds, so that the other activities need not wait long.
const LONGEST_CHEAP_TURN: f64 = 10.0;
/// The classes in an untimed turn of cheap gluing.
const UNTIMED_CLASSES: u64 = 4;
/// The seconds that such a turn counts as.
const UNTIMED_SECONDS: f64 = 0.05;
/// The seconds that an untimed thorough gluing counts as at effort 1.
const UNTIMED_FULL_EFFORT: f64 = 4.0;
/// A thorough gluing is parallel in itself, and keeps about this many threads busy.
const THREADS_A_LEADER: usize = 8;

impl HuntRun<'_> {
    /// Searches in one dimension, and queues the finds.
    pub fn search(&self, searches: &mut Searches) -> Result<f64> {
        let turn = searches.plan(&self.folder.lock().ledger);
        (self.observe)(Event::Stage(&format!("searching d = {}", turn.dimension)));
        self.queue(searches.search(&turn, &self.engine.stop)?)?;
        Ok(turn.seconds)
    }

    /// Gives classes from the queue their first gluing. Such turns have had `seconds_so_far`.
    pub fn glue_new(&self, seconds_so_far: f64) -> Result<f64> {
        (self.observe)(Event::Stage("gluing new seeds"));
        let seconds = CHEAP_TURN_SHARE * seconds_so_far;
        let seconds = seconds.clamp(SHORTEST_CHEAP_TURN, LONGEST_CHEAP_TURN);
        let end = Instant::now() + Duration::from_secs_f64(seconds);
        let started = AtomicU64::new(0);
        let has_time = || {
            let earlier = started.fetch_add(1, Relaxed);
            match self.settings.steps {
                Some(_) => earlier < UNTIMED_CLASSES,
                None => earlier == 0 || Instant::now() < end,
            }
        };

        self.on_threads(self.engine.jobs(), || {
            while has_time() {
                if self.glue_one(Ledger::next_waiting)?.is_none() {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(UNTIMED_SECONDS)
    }

    /// Gives a leader its next gluing, or several at once if there are many threads.
    pub fn glue_leaders(&self) -> Result<f64> {
        (self.observe)(Event::Stage("gluing leaders"));
        let effort = Mutex::new(0f64);
        let threads = rayon::current_num_threads().div_ceil(THREADS_A_LEADER);
        self.on_threads(threads, || {
            if let Some(level) = self.glue_one(next_leader)? {
                *effort.lock() += LEVELS[level].effort;
            }
            Ok(())
        })?;
        Ok(UNTIMED_FULL_EFFORT * effort.into_inner())
    }

    /// Runs `work` on so many threads. They are plain ones, since a pool thread that waits may
    /// take up another class and bury its own. A failure on one stops the others.
    fn on_threads(&self, threads: usize, work: impl Fn() -> Result<()> + Sync) -> Result<()> {
        let failure = Mutex::new(None);
        let guarded = || {
            if let Err(error) = work()
                && error.kind() != ErrorKind::Interrupted
            {
                failure.lock().get_or_insert(error);
                self.engine.stop.request();
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // A thread that cannot be started only leaves more classes to the others.
                let _ = thread::Builder::new().spawn_scoped(scope, guarded);
            }
            guarded();
        });
        match failure.into_inner() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// Takes a class, if there is one, and gives it its next gluing. Returns the level of that.
    ///
    /// The result is entered last. So whatever a failure keeps from the folder is done again.
    fn glue_one(&self, choose: fn(&Ledger) -> Option<&ClassEntry>) -> Result<Option<usize>> {
        self.engine.stop.check()?;
        let Some(mut entry) = self.folder.lock().take(choose)? else {
            return Ok(None);
        };
        let Glued { level, rate } = entry.glued();
        let certificate = self.glue_and_offer(&entry, level)?;
        entry.progress = ClassProgress::Glued(Glued {
            level: level + 1,
            rate: rate.max(rate_of(&certificate)?),
        });
        if level > 0 {
            self.queue(gluing::variants(self.engine, &entry, &certificate)?)?;
        }
        self.folder.lock().hand_back(entry)?;
        if level == 0 {
            self.glued.fetch_add(1, Relaxed);
        }
        Ok(Some(level))
    }

    /// Glues a class at one level, and offers the result as the best. A class that is past a limit gets
    /// the certificate of its seed alone.
    pub fn glue_and_offer(&self, entry: &ClassEntry, level: usize) -> Result<Certificate> {
        let glued = gluing::glue(self.engine, &entry.code, level).and_then(|certificate| {
            self.offer_own(certificate.clone())?;
            Ok(certificate)
        });
        let glued = self.within_limits(glued)?;
        Ok(glued.unwrap_or_else(|| unglued(&entry.code)))
    }
}
