//! How an exact computation says how far it is, and learns that it should stop.
//!
//! Every loop that can run for long checks the stop, and passes the error up with `?`. So no value
//! that was left half computed can become an answer.

use crate::error::Result;
use crate::stop::Stop;

/// The progress and the stop of one job, or of a part of one.
#[derive(Clone, Copy)]
pub struct Monitor<'a> {
    pub stop: &'a Stop,
    report: &'a (dyn Fn(f64) + Sync),
    /// The fraction of the whole job that this part is.
    share: f64,
}

impl<'a> Monitor<'a> {
    /// `report` is told of each further fraction of the job that has been done.
    pub fn new(stop: &'a Stop, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self {
            stop,
            report,
            share: 1.0,
        }
    }

    /// A monitor that tells nobody of the progress.
    pub fn silent(stop: &'a Stop) -> Self {
        Self::new(stop, &|_| {})
    }

    /// The monitor of a part that is this fraction of the work.
    pub fn part(self, fraction: f64) -> Self {
        Self {
            share: self.share * fraction,
            ..self
        }
    }

    /// Reports that a further fraction is done, and fails if a stop has been requested.
    pub fn advance(self, fraction: f64) -> Result<()> {
        (self.report)(self.share * fraction);
        self.stop.check()
    }
}

/// Runs work whose only way to fail is a stop, with a stop that nobody can request.
pub fn to_the_end<T>(work: impl FnOnce(&Stop) -> Result<T>) -> T {
    work(&Stop::default()).expect("nobody else holds the stop")
}
