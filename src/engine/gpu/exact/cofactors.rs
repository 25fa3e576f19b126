//! The cofactors that the Chinese remainder theorem needs, found on the device: for each prime of a
//! count, the product of the others modulo it.

use crate::engine::gpu::batch::{Batch, Launch, Round};
use crate::engine::gpu::kernels::{Kernel, RADIX_BITS};
use crate::engine::gpu::mirrors::{Basis, VECTOR};
use crate::engine::modular::Modulus;
use crate::error::Result;

/// One factor of one cofactor, with its load, in modular products.
const FACTOR_WORK: f64 = 1.5;

/// A cofactor as the shader leaves it: each place of a vector has multiplied its share of the primes.
pub type PartialProducts = [u32; VECTOR];

/// The work for each prime, if there are so many primes.
pub fn work(primes: f64) -> f64 {
    FACTOR_WORK * primes
}

/// The cofactor of one of `primes` primes. Each of the shader's products divided by the radix.
pub fn value(partial_products: PartialProducts, primes: usize, modulus: Modulus) -> u64 {
    let divisions = primes.next_multiple_of(VECTOR) as u64;
    let mut product = modulus.pow(2, divisions * u64::from(RADIX_BITS));
    for factor in partial_products {
        product = modulus.mul(factor.into(), product);
    }
    product
}

/// For each list of primes, the cofactor of each of them.
pub fn run(batch: &mut Batch, lists: &[&[u64]]) -> Result<Vec<Vec<PartialProducts>>> {
    let words = lists.iter().map(|primes| VECTOR * primes.len());
    let mut cofactors = Vec::new();
    for load in batch.device.limits.buffer_loads(words) {
        cofactors.extend(run_together(batch, &lists[load])?);
    }
    Ok(cofactors)
}

fn run_together(batch: &mut Batch, lists: &[&[u64]]) -> Result<Vec<Vec<PartialProducts>>> {
    let mut bases = Vec::new();
    let mut all_primes: Vec<u32> = Vec::new();
    for primes in lists {
        bases.push(Basis {
            first_vector: (all_primes.len() / VECTOR) as u32,
            primes: primes.len() as u32,
        });
        all_primes.extend(primes.iter().map(|&p| p as u32));
        all_primes.resize(all_primes.len().next_multiple_of(VECTOR), 1);
    }
    let product_words = VECTOR * all_primes.len();
    let products = batch.zeros(product_words)?;
    let buffers = [
        &batch.upload(&bases)?,
        &batch.upload(&all_primes)?,
        &products,
    ];

    let vectors = |primes: &[u64]| primes.len().div_ceil(VECTOR);
    let longest = lists
        .iter()
        .map(|primes| vectors(primes))
        .max()
        .unwrap_or(0);
    for round in Round::covering(longest, batch.device.limits.iterations) {
        let launches = lists.iter().enumerate().map(|(task, primes)| Launch {
            task,
            items: primes.len(),
            work: work((VECTOR * round.share_of(vectors(primes))) as f64),
        });
        let grid = batch.grid(launches)?;
        batch.dispatch(Kernel::Cofactors, &grid, round, &buffers)?;
    }

    let words = batch.read(&products, product_words)?;
    let (found, _) = words.as_chunks::<VECTOR>();
    let mut cofactors = Vec::new();
    for basis in bases {
        let first = VECTOR * basis.first_vector as usize;
        cofactors.push(found[first..][..basis.primes as usize].to_vec());
    }
    Ok(cofactors)
}
