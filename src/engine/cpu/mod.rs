//! The CPU back end: several exact algorithms with a planner that picks among them, and convolution
//! in doubles.
//!
//! Each kernel is written once for all widths of vector, and `pulp` picks the instructions at run
//! time. A lane is one place in a vector.

mod convolve;
pub mod crt;
mod direct;
mod field;
mod integer;
mod miller;
mod oriented;
mod plan;
mod recurrence;
mod residues;
pub mod speed;
mod splitting;
mod transform;
mod walk;

use num_bigint::BigUint;
use rayon::prelude::*;

pub use integer::LongArithmetic;
pub use plan::{Algorithm, WORD_OP};
pub use transform::SumsModulo;

use self::convolve::convolve;
use self::oriented::Oriented;
use self::plan::Planner;
use super::monitor::to_the_end;
use super::{Compute, FloatPoly, Job, Monitor, PowerRun, Query, RunPowers, Sink};
use crate::error::{Error, Result};
use crate::memory::MemoryBudget;
use crate::stop::Stop;

#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    arch: pulp::Arch,
    /// Overrides the planner. A job that this algorithm cannot do is refused, as past a limit.
    pub prefer: Option<Algorithm>,
    /// The planner takes a slower way if the fastest would need more than this.
    pub memory: MemoryBudget,
}

impl Cpu {
    /// Uses the widest vectors that the processor has.
    pub fn best() -> Self {
        Self::new(pulp::Arch::new())
    }

    fn new(arch: pulp::Arch) -> Self {
        Self {
            arch,
            prefer: None,
            memory: MemoryBudget::default(),
        }
    }

    /// Every level of vector instructions that the processor has.
    pub fn levels() -> Vec<Self> {
        let mut levels = vec![pulp::Arch::Scalar];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            levels.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
            levels.extend(pulp::x86::V4::try_new().map(pulp::Arch::V4));
        }
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        if !matches!(pulp::Arch::new(), pulp::Arch::Scalar) {
            levels.push(pulp::Arch::new());
        }
        levels.into_iter().map(Self::new).collect()
    }

    pub fn level_name(&self) -> &'static str {
        match self.lanes() {
            8 => "AVX-512",
            4 => "AVX2",
            1 => "portable",
            _ => "portable, 128-bit",
        }
    }

    /// The same CPU, with one algorithm forced.
    pub fn preferring(self, algorithm: Algorithm) -> Self {
        Self {
            prefer: Some(algorithm),
            ..self
        }
    }

    /// The doubles in one vector.
    pub fn lanes(&self) -> usize {
        field::lanes(self.arch)
    }

    /// The planner's estimate of the time that a job takes.
    pub fn seconds(&self, job: Job) -> f64 {
        Planner::new(self, job).seconds()
    }

    /// The product of two polynomials in floating point, unless it is stopped.
    pub fn try_times(&self, a: &FloatPoly, b: &FloatPoly, stop: &Stop) -> Result<FloatPoly> {
        a.times(b, &|a, b| convolve(self.arch, a, b, stop))
    }

    /// The n-th power of a polynomial in floating point, unless it is stopped.
    pub fn try_power(&self, poly: &FloatPoly, n: usize, stop: &Stop) -> Result<FloatPoly> {
        poly.power(n, &|a, b| convolve(self.arch, a, b, stop))
    }

    /// As `try_power`, for work that need not be stopped.
    pub fn power(&self, poly: &FloatPoly, n: usize) -> FloatPoly {
        to_the_end(|stop| self.try_power(poly, n, stop))
    }

    pub fn long_arithmetic<'a>(&self, stop: &'a Stop) -> LongArithmetic<'a> {
        LongArithmetic::new(self.arch, stop)
    }

    /// The answer to a query modulo at least `primes` primes above 2^45, by the transform. `None` if
    /// the polynomial is too long for that.
    pub fn residues(
        &self,
        poly: &[BigUint],
        query: &Query,
        primes: usize,
        stop: &Stop,
    ) -> Result<Option<Vec<SumsModulo>>> {
        transform::modulo_primes(self.arch, poly, query, primes, stop)
    }

    /// An estimate of the seconds that `residues` takes for all queries of a job, on one thread.
    pub fn residue_seconds(&self, job: Job, primes: usize) -> Option<f64> {
        Planner::new(self, job).residue_seconds(primes)
    }

    /// Answers one query of a job, counting from the top if its cuts are nearer there.
    fn answer(
        &self,
        algorithm: Algorithm,
        job: Job,
        query: &Query,
        monitor: Monitor,
    ) -> Result<Vec<BigUint>> {
        self.allow(algorithm)?;
        let oriented = Oriented::new(job.poly, query);
        let mut sums = match self.attempt(algorithm, job, &oriented, monitor)? {
            Some(sums) => sums,
            None => {
                self.allow(Algorithm::Direct)?;
                direct::sums(self.arch, &oriented.poly, &oriented.query, monitor)?
            }
        };
        if oriented.is_mirrored {
            sums.reverse();
        }
        Ok(sums)
    }

    /// The sums by a fast algorithm. `None` if it cannot take the query, or runs short of primes.
    fn attempt(
        &self,
        algorithm: Algorithm,
        job: Job,
        oriented: &Oriented,
        monitor: Monitor,
    ) -> Result<Option<Vec<BigUint>>> {
        let Oriented { poly, query, .. } = oriented;
        match algorithm {
            Algorithm::Recurrence => recurrence::sums(self.arch, poly, query, monitor),
            Algorithm::Transform => transform::sums(self.arch, poly, query, monitor),
            Algorithm::Splitting => match Planner::new(self, job).splitting(oriented) {
                Some(plan) => plan.sums(self.arch, query, monitor).map(Some),
                None => Ok(None),
            },
            Algorithm::Direct | Algorithm::Walk => Ok(None),
        }
    }

    /// Refuses every algorithm but a forced one, so that a test of one never passes on another.
    fn allow(&self, algorithm: Algorithm) -> Result<()> {
        match self.prefer {
            Some(forced) if forced != algorithm => Err(Error::limit(format!(
                "the algorithm {forced:?} does not apply to this job"
            ))),
            _ => Ok(()),
        }
    }
}

impl Compute for Cpu {
    fn sums(&self, job: Job, monitor: Monitor, sink: Sink) -> Result<()> {
        let planner = Planner::new(self, job);
        if planner.walks() {
            return walk::sums(self.arch, job, monitor, sink);
        }

        let total_seconds = planner.seconds_one_by_one();
        let answer = |query| {
            let estimate = planner.choose(query);
            let part = monitor.part(estimate.seconds / total_seconds);
            self.answer(estimate.algorithm, job, query, part)
        };
        // As many queries as there are threads are under way at once.
        for queries in job.queries.chunks(rayon::current_num_threads()) {
            let answers: Result<Vec<_>> = queries.par_iter().map(answer).collect();
            for sums in answers? {
                sink(sums)?;
            }
        }
        Ok(())
    }

    fn advance(&self, runs: &[PowerRun], stop: &Stop) -> Result<Vec<RunPowers>> {
        let compute = |run: &PowerRun| run.compute(&|a, b| convolve(self.arch, a, b, stop));
        runs.par_iter().map(compute).collect()
    }

    fn memory(&self, job: Job) -> f64 {
        Planner::new(self, job).bytes()
    }
}
