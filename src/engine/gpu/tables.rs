//! What the host prepares for one prime and one segment.
//!
//! Write P^n as the sum of x^(1024 q) A_q(x), in blocks of 1024 coefficients. Its remainder modulo
//! x^1024 - c is the sum of c^q A_q, so the remainders at enough nodes c give any block by Lagrange
//! interpolation. The nodes need not be roots of unity: a prime only has to be 1 modulo 1024, however
//! long the power is, and there are plenty of those.

use num_bigint::BigUint;

use super::kernels::BLOCK;

use crate::engine::modular::{self, Modulus};

/// The primes that the shaders can use. Even the least has more nodes than any power has blocks.
pub fn primes() -> impl Iterator<Item = u64> {
    modular::primes(1 << 28..1 << 31, BLOCK as u64)
}

/// All entries are scaled by 2^32, except that the divisors are not, which makes the rows plain.
pub struct Tables {
    pub coefficients: Vec<u32>,
    pub roots: Vec<u32>,
    /// For each coset, its shift and the inverse.
    pub shifts: Vec<[u32; 2]>,
    /// For each coset, its node c, the divisor 1 / (1024 Z'(c)), and room for the shader's state.
    pub nodes: Vec<[u32; 4]>,
    /// Z, whose roots are the nodes, from its leading coefficient down and without its last.
    pub vanishing: Vec<u32>,
}

impl Tables {
    pub fn new(p: u64, poly: &[BigUint], cosets: usize) -> Self {
        let modulus = Modulus::new(p);
        let scale = modulus.scale((1 << 32) % p);
        let scaled = |x: u64| modulus.mul_scaled(x, scale) as u32;
        let nodes_of = |shift| {
            Vec::from_iter(
                modulus
                    .powers(modulus.pow(shift, BLOCK as u64))
                    .take(cosets + 1),
            )
        };
        // The powers of one element differ until one of them returns to 1.
        let distinct = |&shift: &u64| !nodes_of(shift)[1..].contains(&1);
        let shift = (2..p)
            .find(distinct)
            .expect("a primitive root has distinct powers");
        let (shifts, nodes) = (
            modulus
                .powers(shift)
                .zip(modulus.powers(modulus.invert(shift))),
            nodes_of(shift),
        );
        let (vanishing, divisors) = geometric_interpolation(&modulus, &nodes);
        Self {
            coefficients: poly
                .iter()
                .map(|coefficient| scaled(modulus.reduce(coefficient)))
                .collect(),
            roots: modulus
                .powers(modulus.root_of_unity(BLOCK as u64, &[2]))
                .take(BLOCK)
                .map(scaled)
                .collect(),
            shifts: shifts
                .take(cosets)
                .map(|(s, inverse)| [scaled(s), scaled(inverse)])
                .collect(),
            nodes: nodes
                .iter()
                .zip(divisors)
                .map(|(&node, divisor)| [scaled(node), divisor as u32, 0, 0])
                .collect(),
            vanishing: vanishing.into_iter().map(scaled).collect(),
        }
    }
}

/// Z and the divisors for the nodes 1, c, ..., c^(R-1), in linear time, given those and c^R.
///
/// With F_k = (1 - c) ... (1 - c^k), the q-binomial theorem makes the k-th coefficient from the top
/// (-1)^k c^(k(k-1)/2) F_R / (F_k F_(R-k)), and Z'(c^r) = (-1)^r c^(r(r-1)/2 + r(R-1-r)) F_r F_(R-1-r).
fn geometric_interpolation(modulus: &Modulus, powers: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let count = powers.len() - 1;
    let product = |factors: &[u64]| {
        factors
            .iter()
            .fold(1, |product, &factor| modulus.mul(product, factor))
    };
    let factors: Vec<u64> = powers[1..]
        .iter()
        .map(|&power| modulus.sub(1, power))
        .collect();
    let whole = product(&factors);
    let mut inverses = vec![modulus.invert(whole); count + 1];
    for k in (0..count).rev() {
        inverses[k] = modulus.mul(inverses[k + 1], factors[k]);
    }
    // The signed powers of c in the two formulas; from r to r + 1 the second gains c^(R-2-r).
    let (mut rising, mut falling) = (1, modulus.invert(BLOCK as u64));
    let ratio = modulus.invert(modulus.mul(powers[count - 1], modulus.invert(powers[1])));
    let terms = (0..count).map(|k| {
        let terms = (
            product(&[rising, whole, inverses[k], inverses[count - k]]),
            product(&[falling, inverses[k], inverses[count - 1 - k]]),
        );
        let negated = modulus.sub(0, powers[k]);
        (rising, falling) = (
            modulus.mul(rising, negated),
            product(&[falling, negated, ratio]),
        );
        terms
    });
    terms.unzip()
}
