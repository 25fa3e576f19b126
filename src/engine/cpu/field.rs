//! Exact modular arithmetic in vectors of doubles, with a different prime in every lane.
//!
//! Residues are signed integers held in doubles. A fused multiply-add gives the rounding error of a
//! product exactly, so nothing here is approximate. Since lanes never meet, no kernel shuffles.

use pulp::Simd;

use crate::engine::modular::Modulus;

/// No prime has more bits than this, which leaves room in a double for sums of 32 residues.
pub const PRIME_BITS: u32 = 48;
pub const PRIME_LIMIT: u64 = 1 << PRIME_BITS;

/// Adding this to a number below 2^51 in magnitude rounds it to an integer.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// The number of doubles in a vector.
pub fn lanes(arch: pulp::Arch) -> usize {
    struct Lanes;
    impl pulp::WithSimd for Lanes {
        type Output = usize;
        fn with_simd<S: Simd>(self, _: S) -> usize {
            S::F64_LANES
        }
    }
    arch.dispatch(Lanes)
}

/// The integers modulo one prime for each lane.
#[derive(Clone, Copy)]
pub struct PrimeField<'a, S: Simd> {
    pub simd: S,
    moduli: &'a [Modulus],
    p: S::f64s,
    reciprocal: S::f64s,
}

/// The vector with these lanes.
#[inline(always)]
fn gather<S: Simd>(lane: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector: S::f64s = bytemuck::Zeroable::zeroed();
    let slots: &mut [f64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut vector));
    for (index, slot) in slots.iter_mut().enumerate() {
        *slot = lane(index);
    }
    vector
}

impl<'a, S: Simd> PrimeField<'a, S> {
    /// Takes one modulus a lane.
    #[inline(always)]
    pub fn new(simd: S, moduli: &'a [Modulus]) -> Self {
        let p = gather::<S>(|lane| moduli[lane].p as f64);
        Self {
            simd,
            moduli,
            p,
            reciprocal: gather::<S>(|lane| 1.0 / moduli[lane].p as f64),
        }
    }

    #[inline(always)]
    pub fn splat(&self, value: f64) -> S::f64s {
        self.simd.splat_f64s(value)
    }

    #[inline(always)]
    pub fn add(&self, a: S::f64s, b: S::f64s) -> S::f64s {
        self.simd.add_f64s(a, b)
    }

    #[inline(always)]
    pub fn sub(&self, a: S::f64s, b: S::f64s) -> S::f64s {
        self.simd.sub_f64s(a, b)
    }

    /// Takes any integer with |x| < 2^51 p to one within p/2 + |x| / 2^53. Three operations.
    #[inline(always)]
    pub fn reduce(&self, x: S::f64s) -> S::f64s {
        let rounder = self.splat(ROUNDER);
        let quotient = self.sub(self.simd.mul_add_f64s(x, self.reciprocal, rounder), rounder);
        self.simd.negate_mul_add_f64s(quotient, self.p, x)
    }

    /// For |ab| < 2^51 p, a product within p/2 + |ab| / 2^52. Six operations.
    ///
    /// With p < 2^48: if |ab| = k p^2 and k < 8, the result is within (1/2 + k/16) p.
    #[inline(always)]
    pub fn mul(&self, a: S::f64s, b: S::f64s) -> S::f64s {
        let rounded = self.simd.mul_f64s(a, b);
        let excess = self.simd.negate_mul_add_f64s(a, b, rounded);
        self.sub(self.reduce(rounded), excess)
    }

    /// Raises several residues, each within 2p, to one positive power. They hide each other's latency.
    #[inline(always)]
    pub fn pow_each<const N: usize>(&self, bases: [S::f64s; N], exponent: usize) -> [S::f64s; N] {
        let mut powers = bases;
        for bit in (0..exponent.ilog2()).rev() {
            for power in &mut powers {
                *power = self.mul(*power, *power);
            }
            if exponent >> bit & 1 == 1 {
                for index in 0..N {
                    powers[index] = self.mul(powers[index], bases[index]);
                }
            }
        }
        powers
    }

    #[inline(always)]
    pub fn pow(&self, base: S::f64s, exponent: usize) -> S::f64s {
        if exponent == 0 {
            self.splat(1.0)
        } else {
            self.pow_each([base], exponent)[0]
        }
    }

    /// `first`, `first * ratio`, ..., `count` of them.
    #[inline(always)]
    pub fn geometric(&self, mut first: S::f64s, ratio: S::f64s, count: usize) -> Vec<S::f64s> {
        let mut terms = Vec::with_capacity(count);
        for _ in 0..count {
            terms.push(first);
            first = self.mul(first, ratio);
        }
        terms
    }

    /// A vector from one value in `0..p` for each lane.
    #[inline(always)]
    pub fn per_lane(&self, value: impl Fn(usize, &Modulus) -> u64) -> S::f64s {
        self.reduce(gather::<S>(|lane| value(lane, &self.moduli[lane]) as f64))
    }

    /// The residue in `0..p` of one lane.
    #[inline(always)]
    pub fn lane(&self, x: S::f64s, lane: usize) -> u64 {
        let signed = bytemuck::cast_slice::<_, f64>(&[x])[lane] as i64;
        signed.rem_euclid(self.moduli[lane].p as i64) as u64
    }

    /// For each lane, the residues of all the values.
    #[inline(always)]
    pub fn by_lane(&self, values: &[S::f64s]) -> Vec<Vec<u64>> {
        (0..S::F64_LANES)
            .map(|lane| values.iter().map(|&value| self.lane(value, lane)).collect())
            .collect()
    }

    /// Replaces units, each within 2p, by their inverses, at the price of one scalar inversion.
    #[inline(always)]
    pub fn invert_all(&self, values: &mut [S::f64s]) {
        let mut product = self.splat(1.0);
        let mut before = Vec::with_capacity(values.len());
        for &value in values.iter() {
            before.push(product);
            product = self.mul(product, value);
        }
        // Going back, `inverse` is that of the product of all values up to the present one.
        let mut inverse = self.per_lane(|lane, modulus| modulus.invert(self.lane(product, lane)));
        for (value, before) in values.iter_mut().zip(before).rev() {
            let own = self.mul(inverse, before);
            inverse = self.mul(inverse, *value);
            *value = own;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::cpu::Cpu;
    use crate::engine::modular::primes;

    struct WorstCases;

    impl pulp::WithSimd for WorstCases {
        type Output = ();

        fn with_simd<S: Simd>(self, simd: S) {
            let mut rng = fastrand::Rng::with_seed(3);
            for p in [28, 34, 48]
                .into_iter()
                .flat_map(|bits| primes(3..1 << bits, 2).take(3))
            {
                let moduli = [Modulus::new(p); 8];
                let (field, p) = (PrimeField::new(simd, &moduli), p as i64);
                for _ in 0..2000 {
                    let [a, b] = [15 * p, p / 2].map(|most| {
                        (most - rng.i64(0..3) * rng.i64(0..most / 2)) * (1 - 2 * rng.i64(0..2))
                    });
                    let (exact, product) = (
                        i128::from(a) * i128::from(b),
                        field.mul(field.splat(a as f64), field.splat(b as f64)),
                    );
                    assert_eq!(
                        i128::from(field.lane(product, 0)),
                        exact.rem_euclid(p.into())
                    );
                    let magnitude = bytemuck::cast_slice::<_, f64>(&[product])[0].abs() as i128;
                    assert!(magnitude <= i128::from(p / 2 + 1) + (exact.abs() >> 52));
                }
            }
        }
    }

    #[test]
    fn products_at_the_edge_of_the_range_are_exact_and_bounded() {
        Cpu::levels()
            .iter()
            .for_each(|cpu| cpu.arch.dispatch(WorstCases));
    }
}
