//! The CPU back end: a planner over five exact algorithms, and convolution in doubles.

mod convolve;
mod field;
mod integer;
mod plan;
pub mod rates;
mod recurrence;
mod splitting;
mod transform;
mod walk;

use std::borrow::Cow;

use num_bigint::BigUint;
use rayon::prelude::*;

pub use plan::{Algorithm, WORD_OP, power_products};

use super::crt::Crt;
use super::{Compute, FloatPoly, Job, PowerRun, Query, RunPowers, Sink, Tick, reference};
use crate::error::{Error, Result};
use crate::memory::MemoryBudget;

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
        levels.extend(
            [
                pulp::x86::V3::try_new().map(pulp::Arch::V3),
                pulp::x86::V4::try_new().map(pulp::Arch::V4),
            ]
            .into_iter()
            .flatten(),
        );
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        levels.extend(Some(pulp::Arch::new()).filter(|arch| !matches!(arch, pulp::Arch::Scalar)));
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

    /// The doubles in one vector.
    pub fn lanes(&self) -> usize {
        field::lanes(self.arch)
    }

    /// The planner's estimate of the time that a job takes.
    pub fn seconds(&self, job: Job) -> f64 {
        plan::Planner::new(self, job).seconds()
    }

    /// The product of two shapes.
    pub fn times(&self, a: &FloatPoly, b: &FloatPoly) -> FloatPoly {
        a.times(b, |a, b| convolve::convolve(self.arch, a, b))
    }

    /// The n-th power of a shape.
    pub fn power(&self, shape: &FloatPoly, n: usize) -> FloatPoly {
        shape.power(n, |a, b| convolve::convolve(self.arch, a, b))
    }

    /// The product of two integers, on one thread. For long ones it is far faster than `a * b`.
    pub fn product(&self, a: &BigUint, b: &BigUint) -> BigUint {
        integer::product(self.arch, a, b)
    }

    /// At least `primes` primes above 2^45, each with the answer to the query modulo it, by the
    /// transform. `None` if the polynomial is too long for that.
    pub fn residues(
        &self,
        poly: &[BigUint],
        query: &Query,
        primes: usize,
    ) -> Option<Vec<(u64, Vec<u64>)>> {
        transform::modulo_primes(self.arch, poly, query, primes)
    }

    /// An estimate of the seconds that `residues` takes for all queries of a job, on one thread.
    pub fn residue_seconds(&self, job: Job, primes: usize) -> Option<f64> {
        plan::Planner::new(self, job).residue_seconds(primes)
    }

    /// Answers one query of a job, counting from the top if its cuts are nearer there.
    fn answer(
        &self,
        algorithm: Algorithm,
        job: Job,
        query: &Query,
        tick: Tick,
    ) -> Result<Vec<BigUint>> {
        let oriented = Oriented::new(job.poly, query);
        let (poly, near) = (&*oriented.poly, &*oriented.query);
        let fast = match algorithm {
            Algorithm::Recurrence => recurrence::sums(self.arch, poly, near, tick),
            Algorithm::Splitting => plan::Planner::new(self, job)
                .splitting(&oriented)
                .map(|plan| plan.sums(self, near, tick)),
            Algorithm::Transform => transform::sums(self.arch, poly, near, tick),
            Algorithm::Direct | Algorithm::Walk => None,
        };
        let mut sums = match fast {
            Some(sums) => sums,
            None => {
                self.allow(Algorithm::Direct)?;
                let sums = reference::sums(poly, near);
                tick(1.0);
                sums
            }
        };
        if oriented.is_mirrored {
            sums.reverse();
        }
        Ok(sums)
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

/// A query as seen from the end of the power that is nearer to its cuts.
struct Oriented<'a> {
    poly: Cow<'a, [BigUint]>,
    query: Cow<'a, Query>,
    /// Whether that is the top, so that the sums come in reverse order.
    is_mirrored: bool,
}

impl<'a> Oriented<'a> {
    fn new(poly: &'a [BigUint], query: &'a Query) -> Self {
        let length = query.n * (poly.len() - 1) + 1;
        let mut oriented = Self {
            poly: Cow::Borrowed(poly),
            query: Cow::Borrowed(query),
            is_mirrored: length - query.first() < query.last(),
        };
        if oriented.is_mirrored {
            oriented.poly.to_mut().reverse();
            let cuts = query.cuts.iter().rev().map(|cut| length - cut);
            oriented.query.to_mut().cuts = cuts.collect();
        }
        oriented
    }
}

/// Runs a kernel on every group of `width` primes and reconstructs the sums.
///
/// The kernel returns, for each prime of its group, the residues of all sums.
fn by_residues(
    primes: &[u64],
    width: usize,
    tick: Tick,
    kernel: impl Fn(&[u64]) -> Vec<Vec<u64>> + Sync,
) -> Vec<BigUint> {
    let group = |group: &[u64]| {
        let mut padded = group.to_vec();
        padded.resize(width, group[0]);
        let residues = kernel(&padded);
        tick(group.len() as f64 / primes.len() as f64);
        residues.into_iter().take(group.len())
    };
    let (crt, residues) = rayon::join(
        || Crt::new(primes),
        || {
            primes
                .par_chunks(width)
                .with_max_len(1)
                .flat_map_iter(group)
                .collect::<Vec<_>>()
        },
    );
    (0..residues[0].len())
        .into_par_iter()
        .map(|sum| crt.solve(residues.iter().map(|of_prime| of_prime[sum])))
        .collect()
}

impl Compute for Cpu {
    fn sums(&self, job: Job, tick: Tick, sink: Sink) -> Result<()> {
        let planner = plan::Planner::new(self, job);
        if planner.walks() {
            return walk::sums(job, tick, sink);
        }
        let total: f64 = job
            .queries
            .iter()
            .map(|query| planner.choose(query).1)
            .sum();
        for queries in job.queries.chunks(rayon::current_num_threads()) {
            let answer = |query| {
                let (algorithm, seconds) = planner.choose(query);
                self.allow(algorithm)?;
                self.answer(algorithm, job, query, &|fraction| {
                    tick(fraction * seconds / total)
                })
            };
            queries
                .par_iter()
                .map(answer)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .try_for_each(&mut *sink)?;
        }
        Ok(())
    }

    fn advance(&self, runs: &[PowerRun]) -> Result<Vec<RunPowers>> {
        Ok(runs
            .par_iter()
            .map(|run| FloatPoly::run(run, |a, b| convolve::convolve(self.arch, a, b)))
            .collect())
    }

    fn memory(&self, job: Job) -> f64 {
        plan::Planner::new(self, job).bytes()
    }
}
