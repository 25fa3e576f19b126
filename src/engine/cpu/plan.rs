//! Picks the cheapest algorithm by counting operations.

use std::sync::OnceLock;

use super::integer::ntt::LANES;
use super::{Cpu, Oriented, recurrence, splitting, transform, walk};
use crate::engine::{Job, Query, reference};

/// Seconds for one vector operation in a kernel. `cosidon bench` shows how well it predicts.
const VECTOR_OP: f64 = 0.65e-9;
/// Seconds for one of `reference::work`'s word operations, from the same benchmark.
pub const WORD_OP: f64 = 1.8e-9;
/// Seconds to find one prime, its root of unity and its weight in the reconstruction.
const PER_PRIME: f64 = 12e-6;
/// Seconds to hand a job to the threads.
const PER_JOB: f64 = 50e-6;
/// With fewer steps than this, splitting loses to the recurrence, and is not worth planning.
const SPLITTING_STEPS: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// The reference recurrence, for small jobs and for those that want most coefficients.
    Direct,
    Recurrence,
    Splitting,
    Transform,
    Walk,
}

impl Algorithm {
    pub const ALL: [Self; 5] = [
        Self::Direct,
        Self::Recurrence,
        Self::Splitting,
        Self::Transform,
        Self::Walk,
    ];
}

pub struct Planner<'a> {
    cpu: &'a Cpu,
    job: Job<'a>,
    bits: f64,
    threads: f64,
    /// The bytes of the memory budget. Asking the system is slow, so it is done at most once.
    budget: OnceLock<f64>,
}

/// Counts the squarings and products of a power by repeated squaring.
pub fn power_products(n: usize) -> f64 {
    f64::from(n.ilog2() + n.count_ones() - 1)
}

/// Vector operations of the recurrence for each step and vector of primes.
pub fn recurrence_ops(degree: usize) -> f64 {
    5.0 * degree as f64 + 1.0
}

/// Vector operations of the transform for each point and vector of primes.
pub fn transform_ops(length: usize, n: usize) -> f64 {
    8.0 * f64::from(length.ilog2()) + 6.0 * power_products(n) + 16.0
}

impl<'a> Planner<'a> {
    pub fn new(cpu: &'a Cpu, job: Job<'a>) -> Self {
        Self {
            cpu,
            job,
            bits: job.bits_per_factor(),
            threads: rayon::current_num_threads() as f64,
            budget: OnceLock::new(),
        }
    }

    /// The queries that are under way at once.
    fn together(&self) -> f64 {
        self.threads.min(self.job.queries.len() as f64)
    }

    fn is_affordable(&self, bytes_a_query: f64) -> bool {
        let bytes = self.together() * bytes_a_query;
        self.cpu.memory.surely_allows(bytes)
            || bytes <= *self.budget.get_or_init(|| self.cpu.memory.bytes() as f64)
    }

    /// How to split a query, if it can be split.
    pub(super) fn splitting(&self, oriented: &Oriented) -> Option<splitting::Plan> {
        splitting::Plan::choose(&oriented.poly, &oriented.query, |bytes| {
            self.is_affordable(bytes)
        })
    }

    fn splitting_seconds(&self, query: &Query) -> Option<f64> {
        let is_forced = self.cpu.prefer == Some(Algorithm::Splitting);
        if self.job.degree() > splitting::MAX_DEGREE
            || (self.steps(query) < SPLITTING_STEPS && !is_forced)
        {
            return None;
        }
        let oriented = Oriented::new(self.job.poly, query);
        let plan = self.splitting(&oriented)?;
        let vector_ops = plan.ops(&oriented.query) * (LANES / self.cpu.lanes()) as f64;
        // Its threads share the entries of one small matrix.
        let threads = self
            .threads
            .min(self.together() * (self.job.degree() + 2) as f64);
        let seconds = PER_JOB + vector_ops * self.vector_op() / threads;
        (is_forced || self.is_affordable(plan.bytes(&oriented.query))).then_some(seconds)
    }

    fn vector_op(&self) -> f64 {
        // Without a fused multiply-add in hardware, each one is a call.
        if self.cpu.lanes() == 1 {
            6.0 * VECTOR_OP
        } else {
            VECTOR_OP
        }
    }

    /// The coefficients up to the farther cut, from the nearer end.
    fn steps(&self, query: &Query) -> usize {
        query
            .last()
            .min(query.n * self.job.degree() + 1 - query.first())
    }

    /// Seconds for a kernel of `ops` operations a vector of primes, and for the reconstruction.
    fn modular(&self, query: &Query, prime_bits: f64, ops: f64) -> f64 {
        let (bits, lanes) = (query.n as f64 * self.bits, self.cpu.lanes() as f64);
        let primes = (bits / prime_bits).ceil();
        let op = self.vector_op();
        let crt = (query.cuts.len() + 2) as f64
            * (primes * 150e-9 + (bits / 64.0).powf(1.8) * 3.0 * WORD_OP);
        PER_JOB + ((primes / lanes).ceil() * ops * op + primes * PER_PRIME + crt) / self.threads
    }

    /// Vector operations of the transform for one vector of primes.
    fn transform(&self, query: &Query) -> Option<f64> {
        let transform::Cosets { length, cosets } =
            transform::Cosets::new(self.job.degree(), query)?;
        let per_coset =
            length as f64 * transform_ops(length, query.n) + 18.0 * query.cuts.len() as f64;
        let set_up = self.job.poly.len() as f64 * self.bits / 4.0 + 200.0 * length as f64;
        Some(cosets as f64 * per_coset + set_up)
    }

    /// Seconds of one thread to answer every query modulo some primes, by the transform.
    pub fn residue_seconds(&self, primes: usize) -> Option<f64> {
        let vectors = primes.div_ceil(self.cpu.lanes()) as f64;
        let of_query = |query| {
            let computing = vectors * self.transform(query)? * self.vector_op();
            Some(computing + primes as f64 * PER_PRIME)
        };
        self.job.queries.iter().map(of_query).sum()
    }

    fn cost(&self, algorithm: Algorithm, query: &Query) -> Option<f64> {
        let (poly, steps) = (self.job.poly, self.steps(query));
        match algorithm {
            Algorithm::Direct => {
                let threads = self.together();
                Some(reference::work(self.bits, poly.len(), query.n, steps + 1) * WORD_OP / threads)
            }
            Algorithm::Recurrence => {
                let prime_bits = (recurrence::prime_range(poly, query.n, steps)?.end as f64).log2();
                Some(self.modular(
                    query,
                    prime_bits,
                    steps as f64 * recurrence_ops(self.job.degree()),
                ))
            }
            Algorithm::Splitting => self.splitting_seconds(query),
            Algorithm::Transform => Some(self.modular(query, 48.0, self.transform(query)?)),
            Algorithm::Walk => None,
        }
    }

    /// The best algorithm for a query on its own, and its seconds.
    pub fn choose(&self, query: &Query) -> (Algorithm, f64) {
        let costs = Algorithm::ALL
            .into_iter()
            .filter_map(|algorithm| Some((algorithm, self.cost(algorithm, query)?)));
        let rank = |&(algorithm, seconds): &(Algorithm, f64)| {
            if self.cpu.prefer == Some(algorithm) {
                0.0
            } else {
                seconds
            }
        };
        costs
            .min_by(|a, b| rank(a).total_cmp(&rank(b)))
            .unwrap_or((Algorithm::Direct, 0.0))
    }

    fn separately(&self) -> f64 {
        self.job
            .queries
            .iter()
            .map(|query| self.choose(query).1)
            .sum()
    }

    fn walking(&self) -> Option<f64> {
        let (queries, degree) = (self.job.queries, self.job.degree());
        let work = |n, steps| reference::work(self.bits, degree + 1, n, steps);
        let moves = queries.windows(2).map(|pair| {
            work(
                pair[1].n,
                (pair[1].n - pair[0].n) * degree * 3 / 2 + pair[1].last().abs_diff(pair[0].last()),
            )
        });
        let work = work(queries[0].n, queries[0].last()) + moves.sum::<f64>();
        queries
            .iter()
            .all(|query| query.cuts.len() == 2)
            .then(|| work * WORD_OP * 2.0 / self.threads.min(2.0))
    }

    /// Whether the whole job is best done by one walk.
    pub fn walks(&self) -> bool {
        self.walking().is_some_and(|seconds| match self.cpu.prefer {
            Some(algorithm) => algorithm == Algorithm::Walk,
            None => self.job.queries.len() > 1 && seconds < self.separately(),
        })
    }

    pub fn seconds(&self) -> f64 {
        self.walking()
            .filter(|_| self.walks())
            .unwrap_or_else(|| self.separately())
    }

    /// An estimate of the peak memory.
    pub fn bytes(&self) -> f64 {
        let (walks, degree) = (self.walks(), self.job.degree() as f64);
        let of_query = |query: &Query| {
            let (number, cuts) = (
                query.n as f64 * self.bits / 8.0 + 48.0,
                query.cuts.len() as f64,
            );
            if walks {
                return number * (6.0 * degree + 2.0 * walk::CHUNK as f64);
            }
            let (together, algorithm) = (self.together(), self.choose(query).0);
            if algorithm == Algorithm::Direct {
                return together * number * (cuts + degree);
            }
            if algorithm == Algorithm::Splitting {
                let oriented = Oriented::new(self.job.poly, query);
                let plan = self.splitting(&oriented);
                return together * plan.map_or(0.0, |plan| plan.bytes(&oriented.query));
            }
            // Residues and answers, the product tree with its leaves, and each thread's vectors.
            let vectors = 14.0 * degree + 6.0 * cuts + self.steps(query) as f64 / 16.0;
            together * number * (3.0 * cuts + 100.0)
                + self.threads * vectors * 8.0 * self.cpu.lanes() as f64
        };
        self.job.queries.iter().map(of_query).fold(0.0, f64::max)
    }
}
