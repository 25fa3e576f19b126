//! The CPU back end: a planner over four exact algorithms, and convolution in doubles.

mod convolve;
mod field;
mod plan;
pub mod rates;
mod recurrence;
mod transform;
mod walk;

use num_bigint::BigUint;
use rayon::prelude::*;

pub use plan::{Algorithm, WORD_OP, power_products};

use super::crt::Crt;
use super::{Compute, Job, Query, Rows, Run, Shape, Sink, Tick, reference};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    arch: pulp::Arch,
    /// Overrides the planner. A job that this algorithm cannot do is refused, as past a limit.
    pub prefer: Option<Algorithm>,
}

impl Cpu {
    /// Uses the widest vectors that the processor has.
    pub fn best() -> Self {
        Self {
            arch: pulp::Arch::new(),
            prefer: None,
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
        levels
            .into_iter()
            .map(|arch| Self { arch, prefer: None })
            .collect()
    }

    pub fn level_name(&self) -> &'static str {
        match self.lanes() {
            8 => "AVX-512",
            4 => "AVX2",
            1 => "portable",
            _ => "portable, 128-bit",
        }
    }

    fn lanes(&self) -> usize {
        field::lanes(self.arch)
    }

    /// The planner's estimate of the time that a job takes.
    pub fn seconds(&self, job: Job) -> f64 {
        plan::Planner::new(self, job).seconds()
    }

    /// The product of two shapes.
    pub fn times(&self, a: &Shape, b: &Shape) -> Shape {
        a.times(b, |a, b| convolve::convolve(self.arch, a, b))
    }

    /// The n-th power of a shape.
    pub fn power(&self, shape: &Shape, n: usize) -> Shape {
        shape.power(n, |a, b| convolve::convolve(self.arch, a, b))
    }

    /// Whether `sums` answer the query modulo one vector of primes; `None` if the polynomial is too long.
    pub fn agrees_modulo_primes(
        &self,
        poly: &[BigUint],
        query: &Query,
        sums: &[BigUint],
    ) -> Option<bool> {
        transform::agrees(self.arch, poly, query, sums)
    }

    /// Answers one query, counting from the top if its cuts are nearer there.
    fn answer(
        &self,
        algorithm: Algorithm,
        poly: &[BigUint],
        query: &Query,
        tick: Tick,
    ) -> Result<Vec<BigUint>> {
        let length = query.n * (poly.len() - 1) + 1;
        if length - query.first() < query.last() {
            let reversed: Vec<BigUint> = poly.iter().rev().cloned().collect();
            let mirrored = Query {
                n: query.n,
                cuts: query.cuts.iter().rev().map(|cut| length - cut).collect(),
            };
            let mut sums = self.answer(algorithm, &reversed, &mirrored, tick)?;
            sums.reverse();
            return Ok(sums);
        }
        let modular = match algorithm {
            Algorithm::Recurrence => recurrence::sums(self.arch, poly, query, tick),
            Algorithm::Transform => transform::sums(self.arch, poly, query, tick),
            Algorithm::Direct | Algorithm::Walk => None,
        };
        if let Some(sums) = modular {
            return Ok(sums);
        }
        self.allow(Algorithm::Direct)?;
        let sums = reference::sums(poly, query);
        tick(1.0);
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
                self.answer(algorithm, job.poly, query, &|fraction| {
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

    fn advance(&self, runs: &[Run]) -> Result<Vec<Rows>> {
        Ok(runs
            .par_iter()
            .map(|run| Shape::run(run, |a, b| convolve::convolve(self.arch, a, b)))
            .collect())
    }

    fn memory(&self, job: Job) -> f64 {
        plan::Planner::new(self, job).bytes()
    }
}
