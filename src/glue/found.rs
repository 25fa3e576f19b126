//! The result of a search.

use super::account::{Coverage, SpanEnd};
use super::cost::{LONG_SCAN, scan_work};
use super::task::Task;
use crate::certificate::Certificate;
use crate::error::{Error, Result};
use crate::limits;

/// The best gluing that a search found, and the account of that search.
pub struct Found {
    pub certificate: Certificate,
    /// Whether the rate exceeds the base's. Only the paper's method at one n returns a loser.
    pub gains: bool,
    pub coverage: Coverage,
    pub(super) task: Task,
}

impl Found {
    /// The certificate, or an answer of no if it gains nothing.
    pub fn gaining(self) -> Result<Certificate> {
        if self.gains {
            Ok(self.certificate)
        } else {
            Err(self.no_gain())
        }
    }

    /// Fails if the certificate is too large for `check` to take on.
    pub fn checkable(&self) -> Result<()> {
        self.certificate.gluing.admit(&self.task.blocks())
    }

    /// If the cap on n was hit, the stopping bound, provided that a scan up to it is not long.
    pub fn affordable_bound(&self) -> Option<usize> {
        let SpanEnd::Range { bound: Some(bound) } = self.coverage.span.end else {
            return None;
        };
        let is_affordable =
            bound <= limits::BLOCKS && scan_work(&self.task, bound as f64) <= LONG_SCAN;
        is_affordable.then_some(bound)
    }

    /// The answer for a certificate that gains nothing.
    pub fn no_gain(&self) -> Error {
        Error::negative(format!(
            "no gain at n = {}: the rate {} does not exceed {}",
            self.certificate.gluing.n,
            self.certificate.rate,
            self.certificate.base.rate()
        ))
    }
}
