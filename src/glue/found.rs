//! Counts what a survey has left, and certifies the winner.

use std::collections::BTreeMap;

use super::account::{self, Coverage, SpanEnd};
use super::cost;
use super::decide::{Counted, decide, gains};
use super::options::{Method, Options};
use super::survey::{self, LONG_SCAN, Survey};
use super::task::{Shortlist, Task};
use crate::advice;
use crate::certificate::{Base, Certificate};
use crate::engine::Engine;
use crate::error::{Advice, Error, Result};
use crate::limits;

pub struct Found {
    pub certificate: Certificate,
    /// Whether the rate exceeds the base's. Only the paper's method at one n returns a loser.
    pub gains: bool,
    pub coverage: Coverage,
    pub(super) task: Task,
}

impl Found {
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
        let SpanEnd::Range { bound } = self.coverage.span.end else {
            return None;
        };
        let is_affordable = |&bound: &usize| {
            bound <= limits::BLOCKS && cost::work(&self.task, bound as f64) <= LONG_SCAN
        };
        bound.filter(is_affordable)
    }

    pub fn no_gain(&self) -> Error {
        let Certificate {
            base, gluing, rate, ..
        } = &self.certificate;
        Error::negative(format!(
            "no gain at n = {}: the rate {rate} does not exceed {}",
            gluing.n,
            base.rate()
        ))
    }
}

/// Counts what a survey has left, and certifies the winner.
pub(super) fn conclude(
    engine: &Engine,
    base: Base,
    options: &Options,
    survey: Survey,
    lack_of_bias: Option<&str>,
    other_method: Option<Advice>,
) -> Result<Found> {
    let Survey {
        tasks,
        shortlists,
        coverage,
    } = survey;
    let best = winner(engine, &tasks, shortlists)?
        .filter(|(index, best)| gains(&tasks[*index], best) || options.allows_loss());
    let Some((index, best)) = best else {
        let mut error = if options.allows_loss() {
            let cause = lack_of_bias.map_or(String::new(), |cause| format!("; {cause}"));
            Error::negative(format!(
                "no code at n = {}: a window, or both halves of the glued user, would hold no word{cause}",
                options.n.start()
            ))
        } else {
            coverage.no_gain(survey::first_gain(&tasks), lack_of_bias)
        };
        if options.as_given && lack_of_bias.is_some() {
            error = error.advising(advice::ALLOW_OTHER_USERS);
        }
        return Err(error.advising(other_method));
    };
    let task = tasks[index].clone();
    let gains = gains(&task, &best);

    let mut certificate = Certificate::new(base, task.gluing(best.n, &best.settings), best.sizes);
    certificate.note("method", options.method.name());
    if options.method == Method::Paper {
        let mut g = Vec::from_iter(best.settings.iter().map(|setting| setting[0]));
        g.remove(task.glued);
        certificate.note("g", g);
    }
    coverage.record(&mut certificate);
    account::record_origin(&mut certificate, engine.name());
    Ok(Found {
        certificate,
        gains,
        coverage,
        task,
    })
}

/// The best code of all shortlists, each given with the index of its task, and that index.
fn winner(
    engine: &Engine,
    tasks: &[Task],
    shortlists: Vec<(usize, Shortlist)>,
) -> Result<Option<(usize, Counted)>> {
    let mut by_task = BTreeMap::<usize, Vec<Shortlist>>::new();
    for (index, list) in shortlists {
        by_task.entry(index).or_default().push(list);
    }
    let mut best: Option<(usize, Counted)> = None;
    for (index, lists) in by_task {
        for new in decide(engine, &tasks[index], &lists)?.into_iter().flatten() {
            if best.as_ref().is_none_or(|(_, old)| new.beats(old)) {
                best = Some((index, new));
            }
        }
    }
    Ok(best)
}
