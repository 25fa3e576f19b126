//! What the host prepares for one prime and one segment.
//!
//! Write P^n as the sum of x^(1024 q) A_q(x), in blocks of 1024 coefficients. Its remainder modulo
//! x^1024 - c is the sum of c^q A_q, so the remainders at enough nodes c give any block by Lagrange
//! interpolation. The nodes need not be roots of unity: a prime only has to be 1 modulo 1024, however
//! long the power is, and there are plenty of those.

use num_bigint::BigUint;

use super::kernels::BLOCK;
use super::segment::Segment;
use crate::engine::modular::{self, Modulus};

/// The primes that the shaders can use. Even the least has more nodes than any power has blocks.
pub fn primes() -> impl Iterator<Item = u64> {
    modular::primes(1 << 28..1 << 31, BLOCK as u64)
}

/// Entries are scaled by 2^32, except for the weights, whose products remove that scale.
pub struct Tables {
    pub coefficients: Vec<u32>,
    pub roots: Vec<u32>,
    /// For each coset, its shift and the inverse.
    pub shifts: Vec<[u32; 2]>,
    /// For each row, one weight a coset.
    pub weights: Vec<Vec<u32>>,
}

impl Tables {
    pub fn new(p: u64, poly: &[BigUint], segment: &Segment) -> Self {
        let modulus = Modulus::new(p);
        let scale = modulus.scale((1 << 32) % p);
        let scaled = |x: u64| modulus.mul_scaled(x, scale) as u32;
        let nodes_of =
            |shift| Vec::from_iter(modulus.powers(modulus.pow(shift, BLOCK as u64)).take(segment.cosets));
        // The powers of one element differ until one of them returns to 1.
        let distinct = |&shift: &u64| !nodes_of(shift)[1..].contains(&1);
        let shift = (2..p).find(distinct).expect("a primitive root has distinct powers");
        let shifts = modulus.powers(shift).zip(modulus.powers(modulus.invert(shift)));
        Self {
            coefficients: poly.iter().map(|coefficient| scaled(modulus.reduce(coefficient))).collect(),
            roots: modulus
                .powers(modulus.root_of_unity(BLOCK as u64, &[2]))
                .take(BLOCK)
                .map(scaled)
                .collect(),
            shifts: shifts.take(segment.cosets).map(|(s, inverse)| [scaled(s), scaled(inverse)]).collect(),
            weights: weights(&modulus, &nodes_of(shift), &segment.marks),
        }
    }
}

/// For each row and node c, the coefficients of Z(y) / ((y - c) Z'(c)) summed over the row's blocks,
/// where Z has the nodes as its roots. A further 1/1024 completes the inverse transform.
fn weights(modulus: &Modulus, nodes: &[u64], marks: &[usize]) -> Vec<Vec<u32>> {
    let nodes: Vec<u64> = nodes.iter().map(|&node| modulus.scale(node)).collect();
    // The coefficients of Z, from the leading one down.
    let mut z = vec![1];
    for &node in &nodes {
        z.push(0);
        for j in (1..z.len()).rev() {
            z[j] = modulus.sub(z[j], modulus.mul_scaled(z[j - 1], node));
        }
    }
    let mut rows = vec![vec![0; nodes.len()]; marks.len() - 1];
    let (mut quotients, mut derivatives) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    for (block, &coefficient) in (0..nodes.len()).rev().zip(&z) {
        for ((quotient, derivative), &node) in quotients.iter_mut().zip(&mut derivatives).zip(&nodes) {
            *quotient = modulus.add(modulus.mul_scaled(*quotient, node), coefficient);
            *derivative = modulus.add(modulus.mul_scaled(*derivative, node), *quotient);
        }
        let row =
            marks.partition_point(|&mark| mark <= block).checked_sub(1).and_then(|row| rows.get_mut(row));
        for (sum, &quotient) in row.into_iter().flatten().zip(&quotients) {
            *sum = modulus.add(*sum, quotient);
        }
    }
    let inverses: Vec<u64> =
        derivatives.iter().map(|&derivative| modulus.invert(modulus.mul(derivative, BLOCK as u64))).collect();
    rows.iter()
        .map(|row| {
            row.iter().zip(&inverses).map(|(&sum, &inverse)| modulus.mul(sum, inverse) as u32).collect()
        })
        .collect()
}
