//! Powers of polynomials, exact and approximate, for many n at once. Nothing here knows of codes.
//!
//! A polynomial is a slice of coefficients whose first and last entries are positive.

mod auto;
pub mod cpu;
mod crt;
mod event;
mod float_poly;
mod front;
pub mod gpu;
mod modular;
pub mod reference;
mod stretch;

#[cfg(test)]
mod conformance;

use num_bigint::BigUint;

pub use auto::START_UP_SECONDS;
pub use event::Event;
pub use float_poly::{FloatPoly, log2, ratio};
pub use front::{Backend, Engine};
pub use stretch::{ProbedStretch, RowSize, ScreenSize, TailBound, TailProbe, TailSide};

// Former names, which other modules still use.
#[allow(unused_imports)]
pub use self::{
    FloatPoly as Shape, PowerRun as Run, ProbedStretch as Stretch, RowSize as Extent,
    RunPowers as Rows, ScreenSize as Screening, TailBound as Bound, TailProbe as Probe,
    TailSide as End,
};

use crate::error::Result;

/// Asks for the sums of the coefficients of the n-th power between consecutive cuts.
///
/// There are at least two cuts. They never decrease, and none exceeds the number of coefficients.
/// A sum includes the coefficient at its first cut and excludes the one at its second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub n: usize,
    pub cuts: Vec<usize>,
}

impl Query {
    pub fn range(n: usize, range: std::ops::Range<usize>) -> Self {
        Self {
            n,
            cuts: vec![range.start, range.end],
        }
    }

    /// Asks for every coefficient.
    pub fn all(n: usize, degree: usize) -> Self {
        Self {
            n,
            cuts: (0..=n * degree + 1).collect(),
        }
    }

    /// From the answer, the sum over a range whose ends are both among the cuts.
    pub fn total(&self, answer: &[BigUint], range: std::ops::Range<usize>) -> BigUint {
        let [start, end] =
            [range.start, range.end].map(|cut| self.cuts.partition_point(|&other| other < cut));
        answer[start..end].iter().sum()
    }

    fn first(&self) -> usize {
        self.cuts[0]
    }

    fn last(&self) -> usize {
        self.cuts[self.cuts.len() - 1]
    }
}

/// Queries on one polynomial of positive degree, in ascending order of n.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub poly: &'a [BigUint],
    pub queries: &'a [Query],
}

impl Job<'_> {
    fn degree(&self) -> usize {
        self.poly.len() - 1
    }

    /// The bits that an answer gains with each factor. For estimates only.
    fn bits_per_factor(&self) -> f64 {
        log2(&self.poly.iter().sum())
    }
}

/// Asks for the shapes `from * step`, `from * step^2`, ..., `count` of them.
#[derive(Clone, Copy)]
pub struct PowerRun<'a> {
    pub from: &'a FloatPoly,
    pub step: &'a FloatPoly,
    pub count: usize,
}

/// The shapes that a run asked for.
pub struct RunPowers {
    pub rows: Vec<FloatPoly>,
    /// The last row again, in double precision. The next run starts from it.
    pub last: FloatPoly,
}

/// Takes the answer to each query in turn.
pub type Sink<'a> = &'a mut (dyn FnMut(Vec<BigUint>) -> Result<()> + Send);

/// Told of each fraction of a job that has been done.
pub type Tick<'a> = &'a (dyn Fn(f64) + Sync);

/// What the reference and the CPU both do. The GPU has `sums` too, but screens by [`ProbedStretch`]es.
pub trait Compute: Sync {
    /// Answers every query exactly.
    fn sums(&self, job: Job, tick: Tick, sink: Sink) -> Result<()>;

    /// Convolves approximately, within the error bounds that the shapes carry.
    fn advance(&self, runs: &[PowerRun]) -> Result<Vec<RunPowers>>;

    /// An estimate of the bytes of host memory that `sums` needs.
    fn memory(&self, job: Job) -> f64;
}

/// The measured speed of one kernel, in the operations that its processor's limit counts.
pub struct KernelSpeed {
    pub kernel: &'static str,
    pub per_second: f64,
}

/// The least time of three runs.
fn best_seconds(run: &dyn Fn()) -> f64 {
    let time = |_| {
        let start = std::time::Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    (0..3).map(time).fold(f64::INFINITY, f64::min)
}
