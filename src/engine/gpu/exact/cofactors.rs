//! The table of the Chinese remainder theorem, on the device: for each prime of a count, the
//! product of the others modulo it.

use super::count::{Count, Residues};
use crate::engine::gpu::batch::{Batch, Launch, Round};
use crate::engine::gpu::kernels::{Kernel, RADIX_BITS};
use crate::engine::gpu::mirrors::Basis;
use crate::engine::modular::Modulus;
use crate::error::Result;

/// Four partial products, as the shader leaves them.
pub type Factors = [u32; 4];

/// The work for each prime, with the loads, if there are so many primes.
pub fn work(primes: f64) -> f64 {
    1.5 * primes
}

/// The cofactor of one of `primes` primes. Each of the shader's products divided by the radix.
pub fn value(factors: Factors, primes: usize, modulus: Modulus) -> u64 {
    let divisions = primes.next_multiple_of(4) as u64;
    let mut product = modulus.pow(2, divisions * u64::from(RADIX_BITS));
    for factor in factors {
        product = modulus.mul(factor.into(), product);
    }
    product
}

pub fn run(batch: &mut Batch, counts: &[&Count], results: &mut [Residues]) -> Result<()> {
    // A count's products are never split, so a buffer may exceed the budget by one count's.
    let mut first = 0;
    let mut words = 0;
    for (index, count) in counts.iter().enumerate() {
        words += 4 * count.primes.len();
        if words >= batch.gpu.budget.words || index + 1 == counts.len() {
            run_together(batch, &counts[first..=index], &mut results[first..=index])?;
            (first, words) = (index + 1, 0);
        }
    }
    Ok(())
}

fn run_together(batch: &mut Batch, counts: &[&Count], results: &mut [Residues]) -> Result<()> {
    let mut bases = Vec::new();
    let mut primes: Vec<u32> = Vec::new();
    for count in counts {
        bases.push(Basis {
            first_vector: primes.len() as u32 / 4,
            primes: count.primes.len() as u32,
        });
        primes.extend(count.primes.iter().map(|&p| p as u32));
        primes.resize(primes.len().next_multiple_of(4), 1);
    }
    let products = batch.zeros(4 * primes.len())?;
    let buffers = [&batch.upload(&bases)?, &batch.upload(&primes)?, &products];
    let vectors = |count: &Count| count.primes.len().div_ceil(4);
    let longest = counts.iter().map(|count| vectors(count)).max().unwrap_or(0);
    for round in Round::covering(longest, batch.gpu.budget.iterations) {
        let grid = batch.grid(counts.iter().enumerate().map(|(task, count)| Launch {
            task,
            items: count.primes.len(),
            work: work(4.0 * round.share_of(vectors(count)) as f64),
        }))?;
        batch.dispatch(Kernel::Cofactors, &grid, round, &buffers)?;
    }
    let words = batch.read(&products, 4 * primes.len())?;
    let factors: &[Factors] = words.as_chunks().0;
    for (basis, result) in bases.iter().zip(results) {
        let own = &factors[4 * basis.first_vector as usize..];
        result.cofactors = own[..basis.primes as usize].to_vec();
    }
    Ok(())
}
