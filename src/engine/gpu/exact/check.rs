//! The CPU's verdict on exact sums. It computes every sum itself, modulo primes that the device
//! never sees, by whichever of two algorithms is quicker.
//!
//! A wrong sum passes only if its error is a multiple of all those primes. Their product exceeds
//! 2^180, so for a fault that knows nothing of them the chance is below 2^-180.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::fraction::ModularFraction;
use super::walk::{self, ModularWalk};
use crate::engine::cpu::{Cpu, SumsModulo};
use crate::engine::modular::{self, Modulus};
use crate::engine::{Job, Query};
use crate::error::{Error, Result};
use crate::stop::Stop;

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

/// Computes what the queries of one job must come to, in their order.
pub struct Checker<'a> {
    poly: &'a [BigUint],
    walks: Vec<ModularWalk>,
    /// The last query that the walks answered.
    previous: Option<&'a Query>,
    by_transform: bool,
}

/// The quicker way to check a job.
struct CheckPlan {
    by_transform: bool,
    /// Those of one thread.
    seconds: f64,
}

impl CheckPlan {
    fn new(job: Job) -> Self {
        let walking = WALK_PRIMES as f64 * WALK_PRODUCT * walk::products(job.degree(), job.queries);
        let transforming = Cpu::best().residue_seconds(job, TRANSFORM_PRIMES);
        let transforming = transforming.unwrap_or(f64::INFINITY);
        Self {
            by_transform: transforming < walking,
            seconds: transforming.min(walking),
        }
    }
}

/// An estimate of the seconds of one thread that checking a job takes.
pub fn seconds(job: Job) -> f64 {
    CheckPlan::new(job).seconds
}

impl<'a> Checker<'a> {
    pub fn new(job: Job<'a>) -> Self {
        let primes = modular::primes(3..1 << WALK_PRIME_BITS, 2);
        let walks = primes.filter_map(|p| ModularWalk::new(job.poly, Modulus::new(p)));
        Self {
            poly: job.poly,
            walks: walks.take(WALK_PRIMES).collect(),
            previous: None,
            by_transform: CheckPlan::new(job).by_transform,
        }
    }

    /// For each of the job's next queries, its sums modulo each spare prime.
    pub fn expect(&mut self, queries: &'a [Query], stop: &Stop) -> Result<Vec<Vec<Expected>>> {
        if self.by_transform {
            let of_query = |query| by_transform(self.poly, query, stop);
            let expected: Result<Option<_>> = queries.par_iter().map(of_query).collect();
            if let Some(expected) = expected? {
                return Ok(expected);
            }
        }
        let mut expected = Vec::new();
        for query in queries {
            expected.push(self.by_walks(query, stop)?);
        }
        Ok(expected)
    }

    fn by_walks(&mut self, query: &'a Query, stop: &Stop) -> Result<Vec<Expected>> {
        let previous = self.previous.replace(query);
        let mut expected = Vec::new();
        for walk in &mut self.walks {
            expected.push(Expected {
                modulus: walk.modulus(),
                sums: walk.sums(previous, query, stop)?,
            });
        }
        Ok(expected)
    }
}

/// `None` if the polynomial is too long for the transform.
fn by_transform(poly: &[BigUint], query: &Query, stop: &Stop) -> Result<Option<Vec<Expected>>> {
    let Some(residues) = Cpu::best().residues(poly, query, TRANSFORM_PRIMES, stop)? else {
        return Ok(None);
    };
    let mut expected = Vec::new();
    for SumsModulo { prime, sums } in residues {
        expected.push(Expected {
            modulus: Modulus::new(prime),
            sums: sums.into_iter().map(ModularFraction::whole).collect(),
        });
    }
    Ok(Some(expected))
}

/// Fails unless the answer has the expected residues.
pub fn require(
    query: &Query,
    expected: &[Expected],
    answer: &[BigUint],
    stop: &Stop,
) -> Result<()> {
    for Expected { modulus, sums } in expected {
        for (sum, found) in sums.iter().zip(answer) {
            stop.check()?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::reference;
    use crate::error::ErrorKind;

    #[test]
    fn both_checks_pass_only_true_sums_and_can_be_stopped() {
        let poly = [3u8, 0, 4, 1, 5].map(BigUint::from);
        // The walks start afresh, go on to higher powers, step down, and start afresh again.
        let queries = [
            Query::range(40, 70..90),
            Query::range(41, 72..72),
            Query::range(43, 60..173),
            Query::all(44, 4),
        ];
        let job = Job {
            poly: &poly,
            queries: &queries,
        };
        for by_transform in [false, true] {
            let checker = || Checker {
                by_transform,
                ..Checker::new(job)
            };
            let stop = Stop::default();
            let expected = checker().expect(&queries, &stop).unwrap();
            for (query, expected) in queries.iter().zip(&expected) {
                let mut answer = reference::sums(&poly, query);
                require(query, expected, &answer, &stop).unwrap();
                answer[0] += 1u8;
                let error = require(query, expected, &answer, &stop).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Device);
            }
            stop.request();
            let error = checker().expect(&queries, &stop).err().unwrap();
            assert_eq!(error.kind(), ErrorKind::Interrupted);
        }
    }
}
