//! What the recurrence and the transform share: they find sums modulo many primes, a vector of
//! primes at a time, and the integers are then rebuilt.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::crt::Crt;
use super::integer::LongArithmetic;
use crate::engine::Monitor;
use crate::error::Result;

/// For each of some primes, the residues of all the sums of a query.
pub type ResidueTable = Vec<Vec<u64>>;

/// Runs a kernel on every group of `width` primes, on all threads, and rebuilds the sums.
pub fn rebuild(
    arch: pulp::Arch,
    primes: &[u64],
    width: usize,
    monitor: Monitor,
    kernel: impl Fn(&[u64]) -> Result<ResidueTable> + Sync,
) -> Result<Vec<BigUint>> {
    let of_group = |group: &[u64]| -> Result<ResidueTable> {
        // The last group is filled up with a repeated prime, whose residues are dropped.
        let mut padded = group.to_vec();
        padded.resize(width, group[0]);
        let mut residues = kernel(&padded)?;
        residues.truncate(group.len());
        monitor.advance(group.len() as f64 / primes.len() as f64)?;
        Ok(residues)
    };
    let of_all_groups = || -> Result<Vec<ResidueTable>> {
        let groups = primes.par_chunks(width).with_max_len(1);
        groups.map(of_group).collect()
    };

    let long = LongArithmetic::new(arch, monitor.stop);
    let (crt, groups) = rayon::join(|| Crt::new(primes, long), of_all_groups);
    let crt = crt?;
    let table: ResidueTable = groups?.into_iter().flatten().collect();

    let solve = |sum: usize| crt.solve(table.iter().map(|of_prime| of_prime[sum]), long);
    (0..table[0].len()).into_par_iter().map(solve).collect()
}
