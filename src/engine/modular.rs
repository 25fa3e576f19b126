//! Scalar arithmetic modulo one word-size prime, and the supply of primes.

use num_bigint::BigUint;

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
        // Newton's iteration doubles the number of correct bits, from three.
        let inverse = (0..5).fold(p, |x, _| {
            x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)))
        });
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
        let (mut result, mut square) = (1, self.scale(base));
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.mul_scaled(result, square);
            }
            square = self.mul_scaled(square, square);
            exponent >>= 1;
        }
        result
    }

    pub fn invert(&self, a: u64) -> u64 {
        self.pow(a, self.p - 2)
    }

    pub fn reduce(&self, value: &BigUint) -> u64 {
        let one = self.scale(1);
        value.iter_u64_digits().rev().fold(0, |high, word| {
            self.add(self.scale(high), self.mul_scaled(word, one))
        })
    }

    /// An element of exactly this order, which divides p - 1 and has these prime factors.
    pub fn root_of_unity(&self, order: u64, factors: &[u64]) -> u64 {
        let candidates = (2..self.p).map(|g| self.pow(g, (self.p - 1) / order));
        let exact = |&root: &u64| {
            factors
                .iter()
                .all(|factor| self.pow(root, order / factor) != 1)
        };
        candidates
            .into_iter()
            .find(exact)
            .expect("the units modulo a prime form a cyclic group")
    }
}

/// The distinct prime factors of a small number.
pub fn prime_factors(mut value: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    for factor in 2.. {
        if value == 1 {
            break;
        }
        if value.is_multiple_of(factor) {
            factors.push(factor);
        }
        while value.is_multiple_of(factor) {
            value /= factor;
        }
    }
    factors
}

/// The primes in `range` that are 1 modulo the even number `step`, from the largest down.
pub fn primes(range: std::ops::Range<u64>, step: u64) -> impl Iterator<Item = u64> {
    let candidates = (1..=(range.end - 2) / step)
        .rev()
        .map(move |k| k * step + 1);
    candidates
        .take_while(move |&p| p >= range.start)
        .filter(|&p| machine_prime::is_prime(p))
}

/// A power of 2 that is at least `base^exponent`, and less than four times it.
pub fn above_power(base: &BigUint, exponent: usize) -> BigUint {
    /// `head * 2^shift`, with a head of at most 63 bits.
    #[derive(Clone, Copy)]
    struct Rounded {
        head: u128,
        shift: u64,
    }
    const HEAD_BITS: u32 = 62;
    let times = |a: Rounded, b: Rounded| {
        let product = a.head * b.head;
        let excess = (product.ilog2() + 1).saturating_sub(HEAD_BITS);
        Rounded {
            head: product.div_ceil(1 << excess),
            shift: a.shift + b.shift + u64::from(excess),
        }
    };
    let shift = base.bits().saturating_sub(HEAD_BITS.into());
    let head = (base >> shift).iter_u64_digits().next().unwrap_or(1);
    let base = Rounded {
        head: u128::from(head) + u128::from(shift > 0),
        shift,
    };
    let mut power = Rounded { head: 1, shift: 0 };
    for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
        power = times(power, power);
        if exponent >> bit & 1 == 1 {
            power = times(power, base);
        }
    }
    BigUint::from(power.head.next_power_of_two()) << power.shift
}

/// The first primes of a supply whose product exceeds `bound`, or `None` if it runs short.
pub fn enough_for(bound: &BigUint, supply: impl Iterator<Item = u64>) -> Option<Vec<u64>> {
    // `head * 2^shift` never exceeds the product: each step rounds down.
    let (mut head, mut shift, mut chosen) = (1u128, 0u64, Vec::new());
    for p in supply {
        chosen.push(p);
        head *= u128::from(p);
        let excess = head.ilog2().saturating_sub(63);
        (head, shift) = (head >> excess, shift + u64::from(excess));
        if shift + u64::from(head.ilog2()) >= bound.bits() {
            return Some(chosen);
        }
    }
    None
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
        for bits in [0u32, 30, 31, 62, 1000] {
            let bound = (BigUint::from(1u8) << bits) - 1u8;
            let chosen = enough_for(&bound, primes(3..1 << 31, 1024)).unwrap();
            assert!(chosen.iter().copied().product::<BigUint>() > bound);
            assert_eq!(chosen.len() as u32, bits / 31 + 1);
        }
        assert_eq!(primes(3..1 << 31, 1 << 17).count(), 1586);
        assert_eq!(
            enough_for(
                &(BigUint::from(1u8) << 65_000u32),
                primes(3..1 << 31, 1 << 17)
            ),
            None
        );
    }
}
