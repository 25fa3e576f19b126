//! Picks the cheapest exact algorithm by counting its operations, and estimates its memory.
//!
//! No crossover between the algorithms is written down. Each follows from the counts here and from
//! the times of single operations. `cosidon bench` sets the estimates beside measurements, as
//! `cpu model` and `cpu`. An estimate that is off costs time, and never changes an answer.

use std::sync::OnceLock;

use super::field::PRIME_BITS;
use super::integer::ntt::LANES;
use super::oriented::Oriented;
use super::splitting::SplittingPlan;
use super::{Cpu, direct, recurrence, splitting, transform, walk};
use crate::engine::query::integer_bytes;
use crate::engine::{Job, Query, reference};

// Seconds of one thread, checked against `cosidon bench`.
/// One vector operation in a kernel.
const VECTOR_OP: f64 = 0.65e-9;
/// The same without a fused multiply-add in hardware, where each one is a call.
const SCALAR_OP: f64 = 6.0 * VECTOR_OP;
/// One of `reference::work`'s word operations.
pub const WORD_OP: f64 = 1.8e-9;
/// Finding one prime, its root of unity and its weight in the rebuilding of integers.
const PER_PRIME: f64 = 12e-6;
/// Taking one residue into the rebuilding of an integer.
const PER_RESIDUE: f64 = 150e-9;
/// Handing a job to the threads.
const PER_JOB: f64 = 50e-6;

/// The products in rebuilding an integer of w words take `REBUILDING_OPS * w^REBUILDING_GROWTH`
/// word operations.
const REBUILDING_OPS: f64 = 3.0;
const REBUILDING_GROWTH: f64 = 1.8;
/// Preparing to rebuild takes as long as rebuilding this many sums.
const PREPARING_SUMS: usize = 2;

// Vector operations of the transform, beside those for each point.
/// For each cut in each coset.
const CUT_OPS: f64 = 18.0;
/// For each place in a coset, to make the tables. Each entry waits for the one before.
const TABLE_OPS: f64 = 200.0;
/// Reducing a coefficient takes an operation for so many of its bits.
const BITS_AN_OP: f64 = 4.0;

/// With fewer steps than this, splitting loses to the recurrence, and is not worth planning.
const SPLITTING_STEPS: usize = 4000;
/// A job is walked by one walk for each end of its ranges.
const WALKS: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// The recurrence in big integers, for small jobs and for those that want most coefficients.
    Direct,
    Recurrence,
    Splitting,
    Transform,
    /// It takes a whole job, and the others one query each.
    Walk,
}

/// The time that an algorithm would take for one query.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub algorithm: Algorithm,
    pub seconds: f64,
}

pub struct Planner<'a> {
    cpu: &'a Cpu,
    job: Job<'a>,
    bits_per_factor: f64,
    threads: f64,
    /// The bytes of the memory budget. Asking the system is slow, so it is done at most once.
    budget: OnceLock<f64>,
}

impl<'a> Planner<'a> {
    pub fn new(cpu: &'a Cpu, job: Job<'a>) -> Self {
        Self {
            cpu,
            job,
            bits_per_factor: job.bits_per_factor(),
            threads: rayon::current_num_threads() as f64,
            budget: OnceLock::new(),
        }
    }

    /// The seconds of the whole job.
    pub fn seconds(&self) -> f64 {
        match self.walk_seconds() {
            Some(seconds) if self.walks() => seconds,
            _ => self.seconds_one_by_one(),
        }
    }

    /// The seconds of the job if it is not walked.
    pub fn seconds_one_by_one(&self) -> f64 {
        let queries = self.job.queries.iter();
        queries.map(|query| self.choose(query).seconds).sum()
    }

    /// Whether the whole job is best done by walking.
    pub fn walks(&self) -> bool {
        let Some(walking) = self.walk_seconds() else {
            return false;
        };
        if let Some(forced) = self.cpu.prefer {
            return forced == Algorithm::Walk;
        }
        if self.job.queries.len() == 1 {
            return false;
        }
        // Planning each of very many queries would take long. The largest few mostly decide.
        let mut one_by_one = 0.0;
        for query in self.job.queries.iter().rev() {
            one_by_one += self.choose(query).seconds;
            if walking < one_by_one {
                return true;
            }
        }
        false
    }

    /// The best algorithm for a query on its own: the forced one if that applies, or the quickest.
    pub fn choose(&self, query: &Query) -> Estimate {
        let mut best = Estimate {
            algorithm: Algorithm::Direct,
            seconds: self.direct_seconds(query),
        };
        if self.is_forced(Algorithm::Direct) {
            return best;
        }
        best = self.better(best, Algorithm::Recurrence, self.recurrence_seconds(query));
        best = self.better(best, Algorithm::Transform, self.transform_seconds(query));
        if self.is_worth_splitting(query, best.seconds) {
            best = self.better(best, Algorithm::Splitting, self.splitting_seconds(query));
        }
        best
    }

    /// The better of the best so far and a rival, which has no seconds if it does not apply.
    fn better(&self, best: Estimate, algorithm: Algorithm, seconds: Option<f64>) -> Estimate {
        let Some(seconds) = seconds else {
            return best;
        };
        let is_quicker = seconds < best.seconds && !self.is_forced(best.algorithm);
        if is_quicker || self.is_forced(algorithm) {
            return Estimate { algorithm, seconds };
        }
        best
    }

    fn is_forced(&self, algorithm: Algorithm) -> bool {
        self.cpu.prefer == Some(algorithm)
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

    fn vector_op(&self) -> f64 {
        if self.cpu.lanes() == 1 {
            SCALAR_OP
        } else {
            VECTOR_OP
        }
    }

    fn answer_bits(&self, query: &Query) -> f64 {
        query.n as f64 * self.bits_per_factor
    }

    /// The coefficients up to the farther cut, from the nearer end.
    fn steps(&self, query: &Query) -> usize {
        let from_top = query.power_length(self.job.degree()) - query.first();
        query.last().min(from_top)
    }

    fn direct_seconds(&self, query: &Query) -> f64 {
        // The first power is only added up, which takes about as long as one step.
        let steps = if query.n == 1 {
            1
        } else {
            self.steps(query) + 1
        };
        let work = reference::work(self.bits_per_factor, self.job.poly.len(), query.n, steps);
        work * WORD_OP / self.together()
    }

    /// Seconds for a kernel of `ops` operations a vector of primes, and for rebuilding the sums.
    fn modular_seconds(&self, query: &Query, prime_bits: f64, ops: f64) -> f64 {
        let primes = (self.answer_bits(query) / prime_bits).ceil();
        let vectors = (primes / self.cpu.lanes() as f64).ceil();
        let computing = vectors * ops * self.vector_op();

        let words = self.answer_bits(query) / f64::from(u64::BITS);
        let products = words.powf(REBUILDING_GROWTH) * REBUILDING_OPS * WORD_OP;
        let rebuilding =
            (query.cuts.len() + PREPARING_SUMS) as f64 * (primes * PER_RESIDUE + products);
        PER_JOB + (computing + primes * PER_PRIME + rebuilding) / self.threads
    }

    fn recurrence_seconds(&self, query: &Query) -> Option<f64> {
        let steps = self.steps(query);
        let primes = recurrence::prime_range(self.job.poly, query.n, steps)?;
        let ops = steps as f64 * recurrence::step_ops(self.job.degree());
        Some(self.modular_seconds(query, (primes.end as f64).log2(), ops))
    }

    /// Vector operations of the transform for one vector of primes.
    fn transform_ops(&self, query: &Query) -> Option<f64> {
        let cosets = transform::Cosets::new(self.job.degree(), query)?;
        let length = cosets.length as f64;
        let per_coset = length * cosets.point_ops(query.n) + CUT_OPS * query.cuts.len() as f64;
        let reducing = self.job.poly.len() as f64 * self.bits_per_factor / BITS_AN_OP;
        Some(cosets.count as f64 * per_coset + reducing + TABLE_OPS * length)
    }

    fn transform_seconds(&self, query: &Query) -> Option<f64> {
        Some(self.modular_seconds(query, PRIME_BITS.into(), self.transform_ops(query)?))
    }

    /// Seconds of one thread to answer every query modulo some primes, by the transform.
    pub fn residue_seconds(&self, primes: usize) -> Option<f64> {
        let vectors = primes.div_ceil(self.cpu.lanes()) as f64;
        let mut seconds = 0.0;
        for query in self.job.queries {
            let computing = vectors * self.transform_ops(query)? * self.vector_op();
            seconds += computing + primes as f64 * PER_PRIME;
        }
        Some(seconds)
    }

    /// Whether splitting may beat a rival. Planning it for a query with many cuts takes long.
    fn is_worth_splitting(&self, query: &Query, rival_seconds: f64) -> bool {
        if self.job.degree() > splitting::MAX_DEGREE {
            return false;
        }
        if self.is_forced(Algorithm::Splitting) {
            return true;
        }
        let least_ops = splitting::division_ops(self.answer_bits(query), query);
        self.steps(query) >= SPLITTING_STEPS && self.seconds_of_split_ops(least_ops) < rival_seconds
    }

    /// How to split a query, if it can be split.
    pub(super) fn splitting(&self, oriented: &Oriented) -> Option<SplittingPlan> {
        let is_affordable = |bytes| self.is_affordable(bytes);
        SplittingPlan::choose(&oriented.poly, &oriented.query, is_affordable)
    }

    fn splitting_seconds(&self, query: &Query) -> Option<f64> {
        let oriented = Oriented::new(self.job.poly, query);
        let plan = self.splitting(&oriented)?;
        if !self.is_forced(Algorithm::Splitting) && !self.is_affordable(plan.bytes(&oriented.query))
        {
            return None;
        }
        Some(self.seconds_of_split_ops(plan.ops(&oriented.query)))
    }

    /// Splitting counts operations on eight lanes, and its threads share the entries of one state.
    fn seconds_of_split_ops(&self, ops: f64) -> f64 {
        let vector_ops = ops * (LANES / self.cpu.lanes()) as f64;
        let entries = (self.job.degree() + 2) as f64;
        let threads = self.threads.min(self.together() * entries);
        PER_JOB + vector_ops * self.vector_op() / threads
    }

    /// `None` unless every query is for one range.
    fn walk_seconds(&self) -> Option<f64> {
        let degree = self.job.degree();
        let mut work = 0.0;
        let mut previous = None;
        for query in self.job.queries {
            if query.cuts.len() != 2 {
                return None;
            }
            let steps = walk::steps(degree, previous, query);
            work += reference::work(self.bits_per_factor, degree + 1, query.n, steps);
            previous = Some(query);
        }
        Some(work * WORD_OP * WALKS / self.threads.min(WALKS))
    }

    /// An estimate of the peak memory.
    pub fn bytes(&self) -> f64 {
        let walks = self.walks();
        let mut most: f64 = 0.0;
        for query in self.job.queries {
            let bytes = if walks {
                self.walk_bytes(query)
            } else {
                self.query_bytes(query)
            };
            most = most.max(bytes);
        }
        most
    }

    /// Each walk holds a band of 2d coefficients, the next power's d, and its sums for one chunk.
    fn walk_bytes(&self, query: &Query) -> f64 {
        let integers = 3 * self.job.degree() + walk::CHUNK;
        WALKS * integers as f64 * integer_bytes(self.answer_bits(query))
    }

    /// The memory while queries like this one are under way.
    fn query_bytes(&self, query: &Query) -> f64 {
        match self.choose(query).algorithm {
            Algorithm::Direct | Algorithm::Walk => {
                self.together() * direct::bytes(self.job.degree(), query, self.answer_bits(query))
            }
            Algorithm::Splitting => {
                let oriented = Oriented::new(self.job.poly, query);
                let plan = self.splitting(&oriented);
                self.together() * plan.map_or(0.0, |plan| plan.bytes(&oriented.query))
            }
            Algorithm::Recurrence | Algorithm::Transform => self.modular_bytes(query),
        }
    }

    fn modular_bytes(&self, query: &Query) -> f64 {
        /// A sum, and its residues, which hold a prime of about 32 bits or more in each word.
        const INTEGERS_A_CUT: f64 = 3.0;
        /// The levels of the product tree, and the allocations of its leaves.
        const INTEGERS_IN_THE_TREE: f64 = 100.0;
        /// The vectors that a kernel holds for each coefficient of P and for each cut.
        const VECTORS_A_TERM: f64 = 14.0;
        const VECTORS_A_CUT: f64 = 6.0;
        /// The transform has a vector for each coset, and that for at least so many steps.
        const STEPS_A_VECTOR: f64 = 16.0;

        let cuts = query.cuts.len() as f64;
        let integers = INTEGERS_A_CUT * cuts + INTEGERS_IN_THE_TREE;
        let vectors = VECTORS_A_TERM * self.job.degree() as f64
            + VECTORS_A_CUT * cuts
            + self.steps(query) as f64 / STEPS_A_VECTOR;
        let vector_bytes = (size_of::<f64>() * self.cpu.lanes()) as f64;
        self.together() * integer_bytes(self.answer_bits(query)) * integers
            + self.threads * vectors * vector_bytes
    }
}
