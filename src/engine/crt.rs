//! Integers from their residues, by the Chinese remainder theorem on a product tree.

use num_bigint::BigUint;

use super::cpu::Cpu;
use super::modular::Modulus;

/// Subtrees with more bits than this are worth a second thread.
const PARALLEL_BITS: u64 = 1 << 14;

/// With M the product of the primes, x is the sum of (x_p / (M/p) mod p) * (M/p), modulo M.
pub struct Crt {
    tree: ProductTree,
    /// For each prime, the inverse of M/p.
    weights: Vec<(Modulus, u64)>,
}

/// The product of some primes, and the same for each half of them.
pub struct ProductTree {
    product: BigUint,
    halves: Option<Box<[ProductTree; 2]>>,
}

fn times(a: &BigUint, b: &BigUint) -> BigUint {
    Cpu::best().product(a, b)
}

impl ProductTree {
    /// Takes at least one prime, and none twice.
    pub fn new(primes: &[u64]) -> Self {
        if let [p] = primes {
            return Self {
                product: (*p).into(),
                halves: None,
            };
        }
        let (left, right) = primes.split_at(primes.len() / 2);
        let halves = [Self::new(left), Self::new(right)];
        Self {
            product: times(&halves[0].product, &halves[1].product),
            halves: Some(Box::new(halves)),
        }
    }

    /// The sum of each prime's term times M/p, modulo M.
    pub fn combine(&self, terms: &[u64]) -> BigUint {
        self.sum(terms) % &self.product
    }

    fn sum(&self, terms: &[u64]) -> BigUint {
        let of_half =
            |own: &Self, other: &Self, terms: &[u64]| times(&own.sum(terms), &other.product);
        match self.both(terms, of_half) {
            Some((left, right)) => left + right,
            None => terms[0].into(),
        }
    }

    /// Runs `visit` on both halves, giving it the other half and its own share of `items`.
    fn both<T: Sync, R: Send>(
        &self,
        items: &[T],
        visit: impl Fn(&Self, &Self, &[T]) -> R + Sync,
    ) -> Option<(R, R)> {
        let [left, right] = &**self.halves.as_ref()?;
        let (first, second) = items.split_at(items.len() / 2);
        let visit_left = || visit(left, right, first);
        let visit_right = || visit(right, left, second);
        Some(if self.product.bits() > PARALLEL_BITS {
            rayon::join(visit_left, visit_right)
        } else {
            (visit_left(), visit_right())
        })
    }

    /// `cofactor` is the product of all primes outside this subtree, modulo those inside it.
    fn weights(&self, primes: &[u64], cofactor: &BigUint) -> Vec<(Modulus, u64)> {
        let descend = |own: &Self, other: &Self, primes: &[u64]| {
            let cofactor = times(&(cofactor % &own.product), &other.product);
            own.weights(primes, &(cofactor % &own.product))
        };
        match self.both(primes, descend) {
            Some((left, right)) => [left, right].concat(),
            None => {
                let modulus = Modulus::new(primes[0]);
                vec![(modulus, modulus.invert(modulus.reduce(cofactor)))]
            }
        }
    }
}

impl Crt {
    /// Prepares for at least one prime, none of them repeated.
    pub fn new(primes: &[u64]) -> Self {
        let tree = ProductTree::new(primes);
        let weights = tree.weights(primes, &1u8.into());
        Self { tree, weights }
    }

    /// The least non-negative integer with these residues, given in the order of the primes.
    pub fn solve(&self, residues: impl Iterator<Item = u64>) -> BigUint {
        let mut terms = Vec::with_capacity(self.weights.len());
        for (residue, (modulus, weight)) in residues.zip(&self.weights) {
            terms.push(modulus.mul(residue, *weight));
        }
        self.tree.combine(&terms)
    }
}

#[cfg(test)]
mod tests {
    use super::super::modular::primes;
    use super::*;

    #[test]
    fn the_ends_of_the_range_come_back() {
        for count in [1, 2, 7, 700] {
            let primes: Vec<u64> = primes(3..1 << 48, 2).take(count).collect();
            let (crt, product) = (
                Crt::new(&primes),
                primes.iter().copied().product::<BigUint>(),
            );
            for value in [BigUint::ZERO, 1u8.into(), &product / 3u8, product - 1u8] {
                assert_eq!(
                    crt.solve(primes.iter().map(|&p| u64::try_from(&value % p).unwrap())),
                    value
                );
            }
        }
    }
}
