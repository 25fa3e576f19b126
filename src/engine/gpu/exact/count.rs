//! A count: one query, or part of a long one, with its algorithm and its primes.

use std::sync::Arc;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::{cofactors, recurrence, transform};
use crate::engine::crt::ProductTree;
use crate::engine::gpu::DeviceLimits;
use crate::engine::modular::{self, Modulus};
use crate::engine::{Query, log2};
use crate::error::Result;

/// The bits that a prime brings, roughly. For estimates only.
const BITS_A_PRIME: f64 = 29.0;
/// A count has at most a buffer's words over this, in cuts.
const WORDS_A_CUT: usize = 4;

/// The two exact algorithms of the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Recurrence,
    Transform,
}

pub enum AlgorithmPlan {
    Recurrence(recurrence::Plan),
    Transform(transform::Plan),
}

pub struct Count {
    /// Its cuts ascend strictly.
    pub query: Query,
    /// Their product exceeds every sum.
    pub primes: Vec<u64>,
    pub method: AlgorithmPlan,
    /// An estimate of the device's work, in modular products.
    pub work: f64,
}

/// What the device returns for a count.
#[derive(Default)]
pub struct Residues {
    /// The same number of words for each prime. Their meaning depends on the method.
    pub words: Vec<u32>,
    pub cofactors: Vec<cofactors::Factors>,
}

/// A residue whose division has been put off.
#[derive(Clone, Copy)]
pub struct ModularFraction {
    pub numerator: u64,
    pub denominator: u64,
}

/// What a query would cost by the better algorithm.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub algorithm: Algorithm,
    pub primes: f64,
    /// Modular products for each prime.
    pub work: f64,
    /// Those of them that one invocation makes, one after another.
    pub depth: f64,
}

/// Plans the counts of one polynomial.
pub struct Planner<'a> {
    poly: &'a [BigUint],
    size: BigUint,
    budget: DeviceLimits,
    prefer: Option<Algorithm>,
    recurrence: recurrence::Planner,
    /// Made when the transform is first chosen.
    digits: Option<Arc<transform::Digits>>,
}

impl<'a> Planner<'a> {
    /// `prefer` overrides the estimates wherever that algorithm applies.
    pub fn new(poly: &'a [BigUint], budget: DeviceLimits, prefer: Option<Algorithm>) -> Self {
        Self {
            poly,
            size: poly.iter().sum(),
            budget,
            prefer,
            recurrence: recurrence::Planner::new(poly),
            digits: None,
        }
    }

    pub fn estimate(&self, query: &Query) -> Estimate {
        let primes = (query.n as f64 * log2(&self.size) / BITS_A_PRIME).ceil();
        let by_transform = transform::estimate(self.poly, query, primes);
        let Some(by_recurrence) = self.recurrence.estimate(query, primes) else {
            return by_transform;
        };
        let takes_recurrence = match self.prefer {
            Some(algorithm) => algorithm == Algorithm::Recurrence,
            None => by_recurrence.work < by_transform.work,
        };
        match takes_recurrence {
            true => by_recurrence,
            false => by_transform,
        }
    }

    /// The device's work on a query, in modular products. It is positive.
    pub fn work(&self, query: &Query) -> f64 {
        let Estimate { primes, work, .. } = self.estimate(query);
        1.0 + primes * (work + cofactors::work(primes))
    }

    /// Counts for the ranges of a query that are not empty, in order.
    pub fn counts(&mut self, query: &Query) -> Result<Vec<Arc<Count>>> {
        let mut cuts = query.cuts.clone();
        cuts.dedup();
        let most_ranges = self.budget.words / WORDS_A_CUT;
        let mut counts = Vec::new();
        for first in (0..cuts.len() - 1).step_by(most_ranges) {
            let end = cuts.len().min(first + most_ranges + 1);
            let part = Query {
                n: query.n,
                cuts: cuts[first..end].to_vec(),
            };
            counts.push(Arc::new(self.count(part)?));
        }
        Ok(counts)
    }

    fn count(&mut self, query: Query) -> Result<Count> {
        let bound = modular::above_power(&self.size, query.n);
        let by_recurrence = match self.estimate(&query).algorithm {
            Algorithm::Recurrence => self.recurrence.plan(&query, &bound),
            Algorithm::Transform => None,
        };
        let (method, primes) = match by_recurrence {
            Some((plan, primes)) => (AlgorithmPlan::Recurrence(plan), primes),
            None => {
                let new = || Arc::new(transform::Digits::new(self.poly));
                let digits = self.digits.get_or_insert_with(new).clone();
                let (plan, primes) = transform::Plan::new(digits, &query, &bound)?;
                (AlgorithmPlan::Transform(plan), primes)
            }
        };
        Ok(Count {
            work: self.work(&query),
            query,
            primes,
            method,
        })
    }
}

impl Count {
    /// The number of residues that the device finds.
    pub fn residues(&self) -> usize {
        self.primes.len() * self.query.cuts.len()
    }

    /// The sums between the cuts, by the Chinese remainder theorem.
    pub fn sums(&self, residues: &Residues, tree: &ProductTree) -> Vec<BigUint> {
        const PRIMES_A_THREAD: usize = 256;
        let terms: Vec<Vec<u64>> = (0..self.primes.len())
            .into_par_iter()
            .with_min_len(PRIMES_A_THREAD)
            .map(|lane| self.terms(residues, lane))
            .collect();
        let rebuild = |sum: usize| {
            let of_sum: Vec<u64> = terms.iter().map(|of_prime| of_prime[sum]).collect();
            tree.combine(&of_sum)
        };
        let sums = 0..self.query.cuts.len() - 1;
        sums.into_par_iter().map(rebuild).collect()
    }

    /// Each sum over the product of the other primes, modulo one prime.
    fn terms(&self, residues: &Residues, lane: usize) -> Vec<u64> {
        let modulus = Modulus::new(self.primes[lane]);
        let each = residues.words.len() / self.primes.len();
        let words = &residues.words[lane * each..][..each];
        let prefixes = match &self.method {
            AlgorithmPlan::Recurrence(plan) => plan.prefix_sums(self.query.n, words, modulus),
            AlgorithmPlan::Transform(plan) => plan.prefix_sums(&self.query, lane, words, modulus),
        };
        let cofactor = cofactors::value(residues.cofactors[lane], self.primes.len(), modulus);
        let term = |pair: &[ModularFraction]| {
            let (low, high) = (pair[0], pair[1]);
            let numerator = modulus.sub(
                modulus.mul(high.numerator, low.denominator),
                modulus.mul(low.numerator, high.denominator),
            );
            let denominator = modulus.mul(low.denominator, high.denominator);
            let inverse = modulus.invert(modulus.mul(denominator, cofactor));
            modulus.mul(numerator, inverse)
        };
        prefixes.windows(2).map(term).collect()
    }
}
