//! What the floats leave to be counted exactly, and the certificate that counting it gives.

use super::account::{Coverage, SearchNotes};
use super::decide::winner;
use super::found::Found;
use super::options::Options;
use super::scores::first_gain;
use super::task::{Task, TaskShortlist};
use crate::advice;
use crate::certificate::Base;
use crate::engine::Engine;
use crate::error::{Advice, Error, Result};

/// The outcome of choosing tasks and screening them, by any method.
pub struct Survey {
    pub tasks: Vec<Task>,
    pub shortlists: Vec<TaskShortlist>,
    pub coverage: Coverage,
}

/// What to add to the error, if a survey turns out to hold no gain.
#[derive(Default)]
pub struct NoGainRemarks {
    /// Why no task has a bias, if none has.
    pub lack_of_bias: Option<&'static str>,
    /// A method that may do better.
    pub other_method: Option<Advice>,
}

impl Survey {
    /// Counts the shortlists, and certifies the winner.
    pub fn conclude(
        self,
        engine: &Engine,
        base: Base,
        options: &Options,
        remarks: NoGainRemarks,
    ) -> Result<Found> {
        let Self {
            mut tasks,
            shortlists,
            coverage,
        } = self;
        let Some(best) = winner(engine, &tasks, shortlists)? else {
            return Err(no_gain(&tasks, &coverage, options, remarks));
        };
        let gains = best.code.gains(&tasks[best.task]);
        if !gains && !options.allows_loss() {
            return Err(no_gain(&tasks, &coverage, options, remarks));
        }
        let task = tasks.swap_remove(best.task);
        let notes = SearchNotes::of_finished(&coverage, &best.code.settings, engine.name());
        let mut certificate = best.code.into_certificate(base, &task);
        notes.write_to(&mut certificate);
        Ok(Found {
            certificate,
            gains,
            coverage,
            task,
        })
    }
}

fn no_gain(
    tasks: &[Task],
    coverage: &Coverage,
    options: &Options,
    remarks: NoGainRemarks,
) -> Error {
    let mut error = if options.allows_loss() {
        no_code(*options.n.start(), remarks.lack_of_bias)
    } else {
        coverage.no_gain(first_gain(tasks), remarks.lack_of_bias)
    };
    if options.as_given && remarks.lack_of_bias.is_some() {
        error = error.advising(advice::ALLOW_OTHER_USERS);
    }
    error.advising(remarks.other_method)
}

/// Says that not even a code that loses was found.
fn no_code(n: usize, lack_of_bias: Option<&str>) -> Error {
    let cause = lack_of_bias.map_or(String::new(), |cause| format!("; {cause}"));
    Error::negative(format!(
        "no code at n = {n}: a window, or both halves of the glued user, would hold no word{cause}"
    ))
}
