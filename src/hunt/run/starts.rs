//! Takes in what a run has before its first turn: the seeds and certificates that the caller gave, and
//! the best class in the journal.

use super::state::HuntRun;
use crate::code::representative;
use crate::error::Result;
use crate::hunt::certificates::rate_of;
use crate::hunt::class::ClassEntry;
use crate::hunt::gluing::LEVELS;
use crate::hunt::promise::GIVEN_PROMISE;
use crate::hunt::store::ledger::{FAMILY_WAITING, GIVEN_HOPE};

impl HuntRun<'_> {
    /// Offers the given certificates, and returns the given seeds that are to be glued, the best last.
    pub fn take_in_starts(&self) -> Result<Vec<ClassEntry>> {
        let users = self.settings.users;
        for certificate in &self.settings.certificates {
            if certificate.sizes.len() == users {
                self.offer(certificate.clone())?;
            }
        }
        let mut given = Vec::new();
        for start in &self.settings.starts {
            self.engine.stop.check()?;
            if start.users.len() == users {
                given.push(ClassEntry::waiting(representative(start), GIVEN_PROMISE));
            }
        }
        given.sort_by(|a, b| a.seed_rate().total_cmp(&b.seed_rate()));
        Ok(given)
    }

    /// Queues given seeds, no more at a time than there is sure to be room for. Returns the rate
    /// that is hoped of the next class in the queue, if there is one.
    pub fn queue_given(&self, given: &mut Vec<ClassEntry>) -> Result<Option<f64>> {
        loop {
            let hope = self.folder.lock().ledger.next_hope();
            if given.is_empty() || hope == Some(GIVEN_HOPE) {
                return Ok(hope);
            }
            let left_for_later = given.len().saturating_sub(FAMILY_WAITING);
            self.queue(given.split_off(left_for_later))?;
        }
    }

    /// If the certificate of the journal's best class was removed, makes it again.
    pub fn restore_best(&self) -> Result<()> {
        let folder = self.folder.lock();
        let saved = folder.best.get().map(rate_of).transpose()?;
        let taken = folder.ledger.taken().map(|taken| &taken.entry);
        let entries = folder.ledger.leaders().chain(taken);
        let best = entries.max_by_key(|entry| entry.glued().rate).cloned();
        drop(folder);
        if let Some(best) = best
            && saved.is_none_or(|saved| best.glued().rate > saved)
        {
            // The journal does not say which of its gluings was the best.
            for level in 0..best.glued().level.min(LEVELS.len()) {
                self.glue_and_offer(&best, level)?;
            }
        }
        Ok(())
    }
}
