//! What the threads of a run share, and how their certificates and classes get into the folder.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::certificate::{Certificate, Watch};
use crate::engine::{Engine, Event};
use crate::error::{ErrorKind, Result};
use crate::hunt::certificates::{rate_of, unglued};
use crate::hunt::class::ClassEntry;
use crate::hunt::outcome::HuntOutcome;
use crate::hunt::settings::HuntSettings;
use crate::hunt::store::best::CheckedCertificate;
use crate::hunt::store::folder::Folder;

/// One run of a hunt.
pub struct HuntRun<'a> {
    /// Its `stop` ends the run, for whatever reason.
    pub engine: &'a Engine,
    pub settings: &'a HuntSettings,
    pub observe: &'a (dyn Fn(Event) + Sync),
    pub watch: Watch<'a>,
    /// The shipped record for as many users.
    pub record: Option<Certificate>,
    pub folder: Mutex<Folder>,
    /// The classes that this run was the first to glue.
    pub glued: AtomicU64,
    /// Whether the warning about seeds that are too large has been given.
    pub has_met_limit: AtomicBool,
}

impl HuntRun<'_> {
    /// Catches up with the other runs, shows the best, and ends the run if that is enough.
    pub fn refresh(&self) -> Result<()> {
        let mut folder = self.folder.lock();
        folder.refresh(&self.watch)?;
        let Some(best) = folder.best.get() else {
            return Ok(());
        };
        let text = match &self.record {
            Some(record) if best.beats(record) => {
                format!("{}, above the record {}", best.rate, record.rate)
            }
            Some(record) => format!("{}, record {}", best.rate, record.rate),
            None => best.rate.clone(),
        };
        (self.observe)(Event::Best(&text));
        if let Some(until) = self.settings.until
            && rate_of(best)? >= until
        {
            self.engine.stop.request();
        }
        Ok(())
    }

    /// Checks and saves a certificate if it is the best so far.
    pub fn offer(&self, certificate: Certificate) -> Result<()> {
        if !self.folder.lock().best.is_beaten_by(&certificate) {
            return Ok(());
        }
        let checked = CheckedCertificate::new(certificate, self.settings.users, &self.watch)?;
        self.folder.lock().best.offer(checked);
        self.refresh()
    }

    /// As `offer`, for a certificate that this run has made.
    pub fn offer_own(&self, mut certificate: Certificate) -> Result<()> {
        let command = format!("cosidon hunt --users {}", self.settings.users);
        certificate.note("found", command);
        self.offer(certificate)
    }

    /// Queues classes. The best seed among them is a bound before it is glued, so it is offered.
    pub fn queue(&self, entries: Vec<ClassEntry>) -> Result<()> {
        let by_rate = |a: &&ClassEntry, b: &&ClassEntry| a.seed_rate().total_cmp(&b.seed_rate());
        if let Some(best) = entries.iter().max_by(by_rate) {
            self.within_limits(self.offer_own(unglued(&best.code)))?;
        }
        self.folder.lock().add(entries)
    }

    /// Turns an error about a limit into `None`, since one class that is too large must not end a long
    /// hunt. The first such error gets a warning.
    pub fn within_limits<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind() == ErrorKind::Limit => {
                if !self.has_met_limit.swap(true, Relaxed) {
                    let text = format!("passing over seeds that are too large: {error}");
                    (self.observe)(Event::Warning(&text));
                }
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// Saves what is left to save, and says where the hunt stands. `ended` is how the turns ended.
    pub fn conclude(self, ended: Result<()>) -> HuntOutcome {
        let mut folder = self.folder.into_inner();
        let saved = folder.refresh(&self.watch).and_then(|()| folder.finish());
        let failure = match ended {
            Err(error) if error.kind() != ErrorKind::Interrupted => Some(error),
            _ => saved.err(),
        };
        let dimensions = folder.ledger.holdings();
        HuntOutcome {
            best: folder.best.get().cloned(),
            record: self.record,
            seeds: dimensions.iter().map(|own| own.glued + own.waiting).sum(),
            glued: self.glued.into_inner(),
            dimensions,
            failure,
        }
    }
}
