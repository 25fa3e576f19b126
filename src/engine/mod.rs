//! Powers of polynomials, exact and approximate, for many n at once. Nothing here knows of codes.
//!
//! A polynomial is a slice of coefficients whose first and last entries are positive. The rest of
//! the crate asks the [`Engine`] for two things: exact sums of the coefficients of a power
//! ([`Query`]), and powers in floating point with a bound on their error ([`FloatPoly`]). The engine
//! hands the work to a back end: `reference`, `cpu` or `gpu`.

mod auto;
pub mod cpu;
mod event;
mod float_poly;
mod front;
pub mod gpu;
mod modular;
mod monitor;
mod query;
pub mod reference;
mod stretch;
mod walk;

#[cfg(test)]
mod conformance;

pub use auto::START_UP_SECONDS;
pub use event::Event;
pub use float_poly::{FloatPoly, PowerRun, RunPowers, log2, ratio};
pub use front::{Backend, Engine};
pub use monitor::Monitor;
pub use query::{Job, Query, Sink};
pub use stretch::{ProbedStretch, RowSize, ScreenSize, TailBound, TailProbe, TailSide};

use crate::error::Result;
use crate::stop::Stop;

/// What the reference and the CPU both do. The GPU has `sums` too, but takes approximate work as
/// [`ProbedStretch`]es.
pub trait Compute: Sync {
    /// Answers every query exactly.
    fn sums(&self, job: Job, monitor: Monitor, sink: Sink) -> Result<()>;

    /// Computes runs of powers in floating point, each within the error bound that it carries.
    fn advance(&self, runs: &[PowerRun], stop: &Stop) -> Result<Vec<RunPowers>>;

    /// An estimate of the bytes of host memory that `sums` needs, its answers included.
    fn memory(&self, job: Job) -> f64;
}
