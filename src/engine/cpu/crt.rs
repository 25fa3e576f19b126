//! Integers from their residues, by the Chinese remainder theorem.
//!
//! Let M be the product of the primes, and call M/p the cofactor of p. An integer x below M is the
//! sum over the primes of a term times the cofactor, modulo M, where the term is x over the cofactor
//! modulo p. A tree of products finds the cofactors and that sum with few long multiplications.

use num_bigint::BigUint;

use super::integer::LongArithmetic;
use crate::engine::modular::Modulus;
use crate::error::Result;

/// Subtrees with more bits than this are worth a second thread.
const PARALLEL_BITS: u64 = 1 << 14;

/// Rebuilds integers from their residues modulo some primes.
pub struct Crt {
    tree: ProductTree,
    weights: Vec<Weight>,
}

/// What turns a residue modulo one prime into its term.
struct Weight {
    modulus: Modulus,
    inverse_cofactor: u64,
}

/// The product of some primes, and the same for each half of them.
pub struct ProductTree {
    product: BigUint,
    halves: Option<Box<[ProductTree; 2]>>,
}

impl ProductTree {
    /// Takes at least one prime, and none twice.
    pub fn new(primes: &[u64], long: LongArithmetic) -> Result<Self> {
        if let [p] = primes {
            return Ok(Self {
                product: (*p).into(),
                halves: None,
            });
        }
        let (first, second) = primes.split_at(primes.len() / 2);
        let left = Self::new(first, long)?;
        let right = Self::new(second, long)?;
        Ok(Self {
            product: long.product(&left.product, &right.product)?,
            halves: Some(Box::new([left, right])),
        })
    }

    /// The integer that has these terms, one for each prime.
    pub fn combine(&self, terms: &[u64], long: LongArithmetic) -> Result<BigUint> {
        long.remainder(&self.sum(terms, long)?, &self.product)
    }

    /// The sum of each prime's term times the product of the other primes of this subtree.
    fn sum(&self, terms: &[u64], long: LongArithmetic) -> Result<BigUint> {
        let Some(halves) = &self.halves else {
            return Ok(terms[0].into());
        };
        let (left, right) = self.on_both(halves, terms, |own, other, terms| {
            long.product(&own.sum(terms, long)?, &other.product)
        });
        Ok(left? + right?)
    }

    /// `outside` is the product of all primes outside this subtree, modulo those inside it.
    fn weights(
        &self,
        primes: &[u64],
        outside: &BigUint,
        long: LongArithmetic,
    ) -> Result<Vec<Weight>> {
        let Some(halves) = &self.halves else {
            let modulus = Modulus::new(primes[0]);
            return Ok(vec![Weight {
                modulus,
                inverse_cofactor: modulus.invert(modulus.reduce(outside)),
            }]);
        };
        let (left, right) = self.on_both(halves, primes, |own, other, primes| {
            let reduced = long.remainder(outside, &own.product)?;
            let outside = long.product(&reduced, &other.product)?;
            own.weights(primes, &long.remainder(&outside, &own.product)?, long)
        });
        let mut weights = left?;
        weights.extend(right?);
        Ok(weights)
    }

    /// Runs `visit` on each half, giving it the other half too, and its own share of `words`.
    fn on_both<R: Send>(
        &self,
        [left, right]: &[Self; 2],
        words: &[u64],
        visit: impl Fn(&Self, &Self, &[u64]) -> R + Sync,
    ) -> (R, R) {
        let (first, second) = words.split_at(words.len() / 2);
        let visit_left = || visit(left, right, first);
        let visit_right = || visit(right, left, second);
        if self.product.bits() > PARALLEL_BITS {
            rayon::join(visit_left, visit_right)
        } else {
            (visit_left(), visit_right())
        }
    }
}

impl Crt {
    /// Prepares for at least one prime, none of them repeated.
    pub fn new(primes: &[u64], long: LongArithmetic) -> Result<Self> {
        let tree = ProductTree::new(primes, long)?;
        let weights = tree.weights(primes, &1u8.into(), long)?;
        Ok(Self { tree, weights })
    }

    /// The least non-negative integer with these residues, given in the order of the primes.
    pub fn solve(
        &self,
        residues: impl Iterator<Item = u64>,
        long: LongArithmetic,
    ) -> Result<BigUint> {
        let mut terms = Vec::with_capacity(self.weights.len());
        for (residue, weight) in residues.zip(&self.weights) {
            terms.push(weight.modulus.mul(residue, weight.inverse_cofactor));
        }
        self.tree.combine(&terms, long)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::cpu::Cpu;
    use crate::engine::modular::primes;
    use crate::error::ErrorKind;
    use crate::stop::Stop;

    #[test]
    fn the_ends_of_the_range_come_back() {
        let stop = Stop::default();
        let long = Cpu::best().long_arithmetic(&stop);
        for count in [1, 2, 7, 700] {
            let primes: Vec<u64> = primes(3..1 << 48, 2).take(count).collect();
            let crt = Crt::new(&primes, long).unwrap();
            let product: BigUint = primes.iter().copied().product();
            for value in [BigUint::ZERO, 1u8.into(), &product / 3u8, product - 1u8] {
                let residues = primes.iter().map(|&p| u64::try_from(&value % p).unwrap());
                assert_eq!(crt.solve(residues, long).unwrap(), value);
            }
        }
    }

    #[test]
    fn a_stop_ends_the_preparation_and_the_rebuilding() {
        let stop = Stop::default();
        let long = Cpu::best().long_arithmetic(&stop);
        let primes = [3, 5, 7];
        let crt = Crt::new(&primes, long).unwrap();
        stop.request();
        let error = crt.solve([1, 1, 1].into_iter(), long).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
        assert!(Crt::new(&primes, long).is_err());
    }
}
