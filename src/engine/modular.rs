//! Scalar arithmetic modulo one word-size prime, and the supply of primes.
//!
//! The fast algorithms find a sum modulo primes whose product exceeds it. No sum of coefficients of
//! P^n exceeds P(1)^n, so `above_power` and `enough_for` together say which primes to take.

use std::ops::Range;

use num_bigint::BigUint;

use crate::error::Result;
use crate::stop::Stop;

/// An odd prime below 2^62. Operands and results of every method lie in `0..p`.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    pub p: u64,
    /// The inverse of p modulo 2^64.
    pub inverse: u64,
    /// 2^128 modulo p.
    square: u64,
}

impl Modulus {
    pub fn new(p: u64) -> Self {
        // An odd p is its own inverse to 3 bits. Each of Newton's steps doubles them, so five give 64.
        let mut inverse = p;
        for _ in 0..5 {
            inverse = inverse.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(inverse)));
        }
        Self {
            p,
            inverse,
            square: ((u128::MAX % u128::from(p)) as u64 + 1) % p,
        }
    }

    /// Montgomery's product: `a * b / 2^64`. Here `a` may be any word.
    #[inline(always)]
    pub fn mul_scaled(&self, a: u64, b: u64) -> u64 {
        let wide = u128::from(a) * u128::from(b);
        let multiple = u128::from((wide as u64).wrapping_mul(self.inverse)) * u128::from(self.p);
        self.sub((wide >> 64) as u64, (multiple >> 64) as u64)
    }

    /// `a * 2^64`, so that `mul_scaled(x, scale(a))` is `x * a`.
    #[inline(always)]
    pub fn scale(&self, a: u64) -> u64 {
        self.mul_scaled(a, self.square)
    }

    #[inline(always)]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.mul_scaled(a, self.scale(b))
    }

    #[inline(always)]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.p))
    }

    #[inline(always)]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
            .min(a.wrapping_sub(b).wrapping_add(self.p))
    }

    pub fn pow(&self, base: u64, mut exponent: u64) -> u64 {
        let mut result = 1;
        let mut square = self.scale(base);
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.mul_scaled(result, square);
            }
            square = self.mul_scaled(square, square);
            exponent >>= 1;
        }
        result
    }

    /// By Fermat's little theorem.
    pub fn invert(&self, a: u64) -> u64 {
        self.pow(a, self.p - 2)
    }

    /// The residue of a number of any size, by Horner's rule on its words.
    pub fn reduce(&self, value: &BigUint) -> u64 {
        let one = self.scale(1);
        let mut residue = 0;
        for word in value.iter_u64_digits().rev() {
            residue = self.add(self.scale(residue), self.mul_scaled(word, one));
        }
        residue
    }

    /// An element of exactly this order, which divides p - 1 and has these prime factors.
    pub fn root_of_unity(&self, order: u64, factors: &[u64]) -> u64 {
        for unit in 2..self.p {
            let root = self.pow(unit, (self.p - 1) / order);
            let has_smaller_order = factors.iter().any(|q| self.pow(root, order / q) == 1);
            if !has_smaller_order {
                return root;
            }
        }
        unreachable!("the units modulo a prime form a cyclic group")
    }
}

/// Counts the squarings and products that repeated squaring takes for a positive exponent.
pub fn power_products(exponent: usize) -> f64 {
    f64::from(exponent.ilog2() + exponent.count_ones() - 1)
}

/// The distinct prime factors of a small positive number.
pub fn prime_factors(mut value: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    let mut factor = 2;
    while value > 1 {
        if value.is_multiple_of(factor) {
            factors.push(factor);
        }
        while value.is_multiple_of(factor) {
            value /= factor;
        }
        factor += 1;
    }
    factors
}

/// The primes in `range` that are 1 modulo the even number `step`, from the largest down.
pub fn primes(range: Range<u64>, step: u64) -> impl Iterator<Item = u64> {
    let largest_multiple = (range.end - 2) / step;
    let candidates = (1..=largest_multiple).rev().map(move |k| k * step + 1);
    candidates
        .take_while(move |&p| p >= range.start)
        .filter(|&p| machine_prime::is_prime(p))
}

/// `head * 2^shift`: an upper bound on a long number.
#[derive(Clone, Copy)]
struct RoundedUp {
    head: u128,
    shift: u64,
}

impl RoundedUp {
    /// Rounding up may add one more bit, and the product of two heads still fits.
    const HEAD_BITS: u32 = 62;
    const ONE: Self = Self { head: 1, shift: 0 };

    fn new(value: &BigUint) -> Self {
        let shift = value.bits().saturating_sub(Self::HEAD_BITS.into());
        let leading = (value >> shift).iter_u64_digits().next().unwrap_or(1);
        Self {
            head: u128::from(leading) + u128::from(shift > 0),
            shift,
        }
    }

    fn times(self, other: Self) -> Self {
        let product = self.head * other.head;
        let excess = (product.ilog2() + 1).saturating_sub(Self::HEAD_BITS);
        Self {
            head: product.div_ceil(1 << excess),
            shift: self.shift + other.shift + u64::from(excess),
        }
    }
}

/// A power of 2 that is at least `base^exponent`, and less than four times it.
pub fn above_power(base: &BigUint, exponent: usize) -> BigUint {
    let base = RoundedUp::new(base);
    let mut power = RoundedUp::ONE;
    for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
        power = power.times(power);
        if exponent >> bit & 1 == 1 {
            power = power.times(base);
        }
    }
    BigUint::from(power.head.next_power_of_two()) << power.shift
}

/// The first primes of a supply whose product exceeds `bound`, or `None` if it runs short.
pub fn enough_for(
    bound: &BigUint,
    supply: impl Iterator<Item = u64>,
    stop: &Stop,
) -> Result<Option<Vec<u64>>> {
    // `head * 2^shift` never exceeds the product: each step rounds the head down to one word.
    let mut head = 1u128;
    let mut shift = 0u64;
    let mut chosen = Vec::new();
    for p in supply {
        stop.check()?;
        chosen.push(p);
        head *= u128::from(p);
        let excess = (head.ilog2() + 1).saturating_sub(u64::BITS);
        head >>= excess;
        shift += u64::from(excess);
        if shift + u64::from(head.ilog2()) >= bound.bits() {
            return Ok(Some(chosen));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worst_case_operands_match_wide_division() {
        for bits in [17, 31, 48, 62] {
            let p = primes(3..1 << bits, 2).next().unwrap();
            let modulus = Modulus::new(p);
            let edges = [0, 1, 2, p / 2, p / 2 + 1, p - 2, p - 1];
            for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
                assert_eq!(
                    u128::from(modulus.mul(a, b)),
                    u128::from(a) * u128::from(b) % u128::from(p)
                );
                assert_eq!(
                    (modulus.add(a, b), modulus.sub(a, b)),
                    ((a + b) % p, (a + p - b) % p)
                );
            }
            let ones = (BigUint::from(1u8) << 320u32) - 1u8;
            assert_eq!(BigUint::from(modulus.reduce(&ones)), ones % p);
        }
    }

    #[test]
    fn the_bound_on_a_power_is_above_it_and_close() {
        let one = BigUint::from(1u8);
        let near_powers = [62u32, 64, 200].map(|bits| [(&one << bits) - 1u8, (&one << bits) + 1u8]);
        let small = [1u8, 2, 3, 15].map(BigUint::from);
        for base in near_powers.iter().flatten().chain(&small) {
            for exponent in [1, 2, 3, 63, 64, 1001] {
                let (bound, power) = (above_power(base, exponent), base.pow(exponent as u32));
                assert!(power <= bound && bound < power * 4u8, "{base}^{exponent}");
            }
        }
    }

    #[test]
    fn just_enough_primes_are_taken() {
        let stop = Stop::default();
        let enough = |bound: &BigUint, step| enough_for(bound, primes(3..1 << 31, step), &stop);
        for bits in [0u32, 30, 31, 62, 1000] {
            let bound = (BigUint::from(1u8) << bits) - 1u8;
            let chosen = enough(&bound, 1024).unwrap().unwrap();
            assert!(chosen.iter().copied().product::<BigUint>() > bound);
            assert_eq!(chosen.len() as u32, bits / 31 + 1);
        }
        assert_eq!(primes(3..1 << 31, 1 << 17).count(), 1586);
        let too_large = BigUint::from(1u8) << 65_000u32;
        assert_eq!(enough(&too_large, 1 << 17).unwrap(), None);
        // A stop must not pass for a shortage, after which another algorithm would take over.
        stop.request();
        assert!(enough(&too_large, 1 << 17).is_err());
    }
}
