//! The CPU's verdict on exact sums. It computes every sum itself, modulo primes that the device
//! never sees, by whichever of two algorithms is quicker.
//!
//! A wrong sum passes only if its error is a multiple of all those primes. Their product exceeds
//! 2^180, so for a fault that knows nothing of them the chance is below 2^-180.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::count::ModularFraction;
use super::walk::{self, Walk};
use crate::engine::cpu::Cpu;
use crate::engine::modular::{self, Modulus};
use crate::engine::{Job, Query};
use crate::error::{Error, Result};

/// Three primes of 62 bits, or four of the CPU transform's, which have more than 45.
const WALK_PRIMES: usize = 3;
const WALK_PRIME_BITS: u32 = 62;
const TRANSFORM_PRIMES: usize = 4;
/// Seconds for one product in a walk.
const WALK_PRODUCT: f64 = 1.5e-9;

/// The sums of one query modulo one prime.
pub struct Expected {
    modulus: Modulus,
    sums: Vec<ModularFraction>,
}

pub struct Checker<'a> {
    poly: &'a [BigUint],
    walks: Vec<Walk>,
    /// The last query that the walks answered.
    previous: Option<&'a Query>,
    by_transform: bool,
}

/// Seconds of one thread for the check by walks, and by the transform if that can take the job.
fn seconds_by_algorithm(job: Job) -> (f64, Option<f64>) {
    let walking = WALK_PRIMES as f64 * WALK_PRODUCT * walk::products(job.degree(), job.queries);
    (walking, Cpu::best().residue_seconds(job, TRANSFORM_PRIMES))
}

/// An estimate of the seconds of one thread that checking a job takes.
pub fn seconds(job: Job) -> f64 {
    let (walking, transforming) = seconds_by_algorithm(job);
    transforming.map_or(walking, |transforming| transforming.min(walking))
}

impl<'a> Checker<'a> {
    pub fn new(job: Job<'a>) -> Self {
        let (walking, transforming) = seconds_by_algorithm(job);
        let primes = modular::primes(3..1 << WALK_PRIME_BITS, 2);
        let walks = primes.filter_map(|p| Walk::new(job.poly, Modulus::new(p)));
        Self {
            poly: job.poly,
            walks: walks.take(WALK_PRIMES).collect(),
            previous: None,
            by_transform: transforming.is_some_and(|transforming| transforming < walking),
        }
    }

    /// For each of the job's next queries, its sums modulo each spare prime.
    pub fn expect(&mut self, queries: &'a [Query]) -> Vec<Vec<Expected>> {
        if self.by_transform {
            let of_query = |query| by_transform(self.poly, query);
            if let Some(expected) = queries.par_iter().map(of_query).collect() {
                return expected;
            }
        }
        let mut expected = Vec::new();
        for query in queries {
            let previous = self.previous.replace(query);
            let of_walk = |walk: &mut Walk| Expected {
                modulus: walk.modulus(),
                sums: walk.sums(previous, query),
            };
            expected.push(self.walks.iter_mut().map(of_walk).collect());
        }
        expected
    }
}

fn by_transform(poly: &[BigUint], query: &Query) -> Option<Vec<Expected>> {
    let whole = |numerator| ModularFraction {
        numerator,
        denominator: 1,
    };
    let mut expected = Vec::new();
    for (p, sums) in Cpu::best().residues(poly, query, TRANSFORM_PRIMES)? {
        expected.push(Expected {
            modulus: Modulus::new(p),
            sums: sums.into_iter().map(whole).collect(),
        });
    }
    Some(expected)
}

/// Fails unless the answer has the expected residues.
pub fn require(query: &Query, expected: &[Expected], answer: &[BigUint]) -> Result<()> {
    for Expected { modulus, sums } in expected {
        for (sum, found) in sums.iter().zip(answer) {
            if modulus.mul(modulus.reduce(found), sum.denominator) != sum.numerator {
                return Err(Error::device(format!(
                    "the GPU failed the cross-check: a count for n = {} differs from the CPU's",
                    query.n
                )));
            }
        }
    }
    Ok(())
}
