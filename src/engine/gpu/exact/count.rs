//! A count is the unit of exact work on the device: one query, or a part of one that has very many
//! cuts, with its algorithm and its primes. This file plans counts, and turns what the device
//! returns for one into integers.

use std::sync::Arc;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::cofactors;
use super::estimate::{GpuAlgorithm, GpuEstimate};
use super::fraction::ModularFraction;
use super::recurrence::{GpuRecurrencePlan, RecurrencePlanner};
use super::transform::{self, GpuTransformPlan};
use crate::engine::cpu::Cpu;
use crate::engine::cpu::crt::ProductTree;
use crate::engine::gpu::DeviceLimits;
use crate::engine::modular::{self, Modulus};
use crate::engine::{Query, log2};
use crate::error::Result;
use crate::stop::Stop;

/// The bits that a prime brings, roughly. For estimates only.
const BITS_A_PRIME: f64 = 29.0;
/// A count has at most a buffer's words over this, in cuts.
const WORDS_A_CUT: usize = 4;
/// Fewer primes than this are not worth a thread of their own.
const PRIMES_A_THREAD: usize = 256;

pub enum AlgorithmPlan {
    Recurrence(GpuRecurrencePlan),
    Transform(GpuTransformPlan),
}

pub struct Count {
    /// Its cuts ascend strictly.
    pub query: Query,
    /// Their product exceeds every sum.
    pub primes: Vec<u64>,
    pub plan: AlgorithmPlan,
    /// An estimate of the device's work, in modular products.
    pub work: f64,
}

/// What the device returns for a count.
pub struct Residues {
    /// The same number of words for each prime. Their meaning depends on the algorithm.
    pub words: Vec<u32>,
    pub cofactors: Vec<cofactors::PartialProducts>,
}

/// Plans the counts of one polynomial.
pub struct CountPlanner<'a> {
    poly: &'a [BigUint],
    /// P(1).
    size: BigUint,
    limits: DeviceLimits,
    prefer: Option<GpuAlgorithm>,
    recurrence: RecurrencePlanner,
    /// Made when the transform is first chosen.
    digits: Option<Arc<transform::Digits>>,
}

impl<'a> CountPlanner<'a> {
    /// `prefer` overrides the estimates wherever that algorithm applies.
    pub fn new(poly: &'a [BigUint], limits: DeviceLimits, prefer: Option<GpuAlgorithm>) -> Self {
        Self {
            poly,
            size: poly.iter().sum(),
            limits,
            prefer,
            recurrence: RecurrencePlanner::new(poly),
            digits: None,
        }
    }

    /// What a query would cost by the better algorithm.
    pub fn estimate(&self, query: &Query) -> GpuEstimate {
        let primes = (query.n as f64 * log2(&self.size) / BITS_A_PRIME).ceil();
        let by_transform = transform::estimate(self.poly, query, primes);
        let Some(by_recurrence) = self.recurrence.estimate(query, primes) else {
            return by_transform;
        };
        let takes_recurrence = match self.prefer {
            Some(algorithm) => algorithm == GpuAlgorithm::Recurrence,
            None => by_recurrence.work < by_transform.work,
        };
        if takes_recurrence {
            by_recurrence
        } else {
            by_transform
        }
    }

    /// Counts for the ranges of a query that are not empty, in order. `estimate` is the query's.
    pub fn counts(
        &mut self,
        query: &Query,
        estimate: GpuEstimate,
        stop: &Stop,
    ) -> Result<Vec<Arc<Count>>> {
        let mut cuts = query.cuts.clone();
        cuts.dedup();
        let most_ranges = self.limits.words / WORDS_A_CUT;
        let mut counts = Vec::new();
        for first in (0..cuts.len() - 1).step_by(most_ranges) {
            let end = cuts.len().min(first + most_ranges + 1);
            let part = Query {
                n: query.n,
                cuts: cuts[first..end].to_vec(),
            };
            let estimate = if part.cuts.len() == query.cuts.len() {
                estimate
            } else {
                self.estimate(&part)
            };
            counts.push(Arc::new(self.count(part, estimate, stop)?));
        }
        Ok(counts)
    }

    fn count(&mut self, query: Query, estimate: GpuEstimate, stop: &Stop) -> Result<Count> {
        let bound = modular::above_power(&self.size, query.n);
        let work = estimate.total_work();
        if estimate.algorithm == GpuAlgorithm::Recurrence
            && let Some((plan, primes)) = self.recurrence.plan(&query, &bound, stop)?
        {
            let plan = AlgorithmPlan::Recurrence(plan);
            return Ok(Count {
                query,
                primes,
                plan,
                work,
            });
        }

        let new_digits = || Arc::new(transform::Digits::new(self.poly));
        let digits = self.digits.get_or_insert_with(new_digits).clone();
        let plan = GpuTransformPlan::new(digits, &query, &bound, stop)?;
        Ok(Count {
            query,
            primes: plan.primes(),
            plan: AlgorithmPlan::Transform(plan),
            work,
        })
    }
}

impl Count {
    /// The number of residues that the device finds.
    pub fn residues(&self) -> usize {
        self.primes.len() * self.query.cuts.len()
    }

    /// The sums between the cuts, by the Chinese remainder theorem.
    pub fn sums(
        &self,
        residues: &Residues,
        tree: &ProductTree,
        stop: &Stop,
    ) -> Result<Vec<BigUint>> {
        let terms: Vec<Vec<u64>> = (0..self.primes.len())
            .into_par_iter()
            .with_min_len(PRIMES_A_THREAD)
            .map(|lane| self.terms(residues, lane, stop))
            .collect::<Result<_>>()?;
        let long = Cpu::best().long_arithmetic(stop);
        let rebuild = |sum: usize| {
            let of_sum: Vec<u64> = terms.iter().map(|of_prime| of_prime[sum]).collect();
            tree.combine(&of_sum, long)
        };
        let sums = 0..self.query.cuts.len() - 1;
        sums.into_par_iter().map(rebuild).collect()
    }

    /// Each sum over the product of the other primes, modulo one prime.
    fn terms(&self, residues: &Residues, lane: usize, stop: &Stop) -> Result<Vec<u64>> {
        let modulus = Modulus::new(self.primes[lane]);
        let each = residues.words.len() / self.primes.len();
        let words = &residues.words[lane * each..][..each];
        let prefixes: Vec<ModularFraction> = match &self.plan {
            AlgorithmPlan::Recurrence(plan) => plan.prefix_sums(self.query.n, words, modulus),
            AlgorithmPlan::Transform(plan) => plan.prefix_sums(&self.query, lane, words, modulus),
        };
        let cofactor = cofactors::value(residues.cofactors[lane], self.primes.len(), modulus);

        let mut terms = Vec::with_capacity(prefixes.len() - 1);
        for pair in prefixes.windows(2) {
            stop.check()?;
            let sum = pair[1].minus(pair[0], modulus);
            let inverse = modulus.invert(modulus.mul(sum.denominator, cofactor));
            terms.push(modulus.mul(sum.numerator, inverse));
        }
        Ok(terms)
    }
}
