//! Arithmetic on long integers that takes nearly linear time, and that can be stopped.
//!
//! `num-bigint` offers neither, so it gets only the short operands. A long product is a convolution
//! of digits, by number-theoretic transforms. Powers and remainders are made of such products.

pub mod digits;
pub mod ntt;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use self::ntt::{LANES, Lanes, Ntt};
use crate::error::Result;
use crate::stop::Stop;

/// With a factor shorter than this, `num-bigint` is about as fast or faster, by timings on AVX-512.
const TRANSFORM_BITS: u64 = 12_000;
/// `num-bigint` cannot be stopped, so it gets no more work than two factors of this length make.
/// Even by the schoolbook method that takes a fraction of a second.
const PLAIN_PRODUCT_BITS: u64 = 1 << 20;
/// The same for a divisor and its quotient.
const PLAIN_DIVISION_BITS: u64 = 1 << 18;
/// The bytes that a transform holds for each byte of a product: two spectra of doubles, each double
/// with a digit of 10 bits or more, padded to a power of two, and the roots of unity.
const TRANSFORM_COPIES: f64 = 32.0;
/// A divisor that keeps this many more bits than the quotient has gives that almost exactly.
const SPARE_BITS: u64 = 64;

/// Operations on integers of any size, each on one thread.
#[derive(Clone, Copy)]
pub struct LongArithmetic<'a> {
    arch: pulp::Arch,
    stop: &'a Stop,
}

/// The lowest bits of a number.
pub fn low_bits(value: &BigUint, bits: u64) -> BigUint {
    value & ((BigUint::one() << bits) - 1u8)
}

/// An estimate of the memory that finding a product of so many bits takes, beside the product.
pub fn scratch_bytes(bits: f64) -> f64 {
    if bits < 2.0 * TRANSFORM_BITS as f64 {
        return 0.0;
    }
    TRANSFORM_COPIES * bits / f64::from(u8::BITS)
}

/// Whether `num-bigint` is left to find a quotient.
fn is_short_division(dividend: &BigUint, divisor: &BigUint) -> bool {
    let quotient_bits = dividend.bits().saturating_sub(divisor.bits());
    quotient_bits < PLAIN_DIVISION_BITS
        || quotient_bits.saturating_mul(divisor.bits()) < PLAIN_DIVISION_BITS.pow(2)
}

impl<'a> LongArithmetic<'a> {
    pub fn new(arch: pulp::Arch, stop: &'a Stop) -> Self {
        Self { arch, stop }
    }

    #[inline]
    pub fn product(self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.stop.check()?;
        let (a_bits, b_bits) = (a.bits(), b.bits());
        // Without a fused multiply-add in hardware, the transform never pays.
        if a_bits.min(b_bits) >= TRANSFORM_BITS && !matches!(self.arch, pulp::Arch::Scalar) {
            self.transform_product(a, b)
        } else if a_bits.saturating_mul(b_bits) <= PLAIN_PRODUCT_BITS.pow(2) {
            Ok(a * b)
        } else {
            self.karatsuba_product(a, b)
        }
    }

    pub fn power(self, base: &BigUint, exponent: usize) -> Result<BigUint> {
        // The factors 2 need no products, and the size of a code is often a power of 2.
        let twos = base.trailing_zeros().unwrap_or(0);
        let odd = base >> twos;
        let mut power = BigUint::one();
        for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
            power = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, &odd)?;
            }
        }
        Ok(power << (twos * exponent as u64))
    }

    /// It takes its operands, so that a short division can reuse their digits.
    pub fn quotient(self, dividend: BigUint, divisor: BigUint) -> Result<BigUint> {
        if is_short_division(&dividend, &divisor) {
            return Ok(dividend / divisor);
        }
        let (quotient, _) = self.divide(&dividend, &divisor)?;
        Ok(quotient)
    }

    pub fn remainder(self, dividend: &BigUint, divisor: &BigUint) -> Result<BigUint> {
        let (_, remainder) = self.divide(dividend, divisor)?;
        Ok(remainder)
    }

    /// The quotient and the remainder.
    fn divide(self, dividend: &BigUint, divisor: &BigUint) -> Result<(BigUint, BigUint)> {
        self.stop.check()?;
        if is_short_division(dividend, divisor) {
            return Ok(dividend.div_rem(divisor));
        }

        let quotient_bits = dividend.bits() - divisor.bits();
        if divisor.bits() > quotient_bits + 2 * SPARE_BITS {
            // The leading bits suffice for an estimate. Rounding the divisor up keeps it from being
            // too large, and what it leaves over has a quotient of a few bits.
            let dropped = divisor.bits() - quotient_bits - SPARE_BITS;
            let (estimate, _) =
                self.divide(&(dividend >> dropped), &((divisor >> dropped) + 1u8))?;
            let left_over = dividend - self.product(&estimate, divisor)?;
            let (correction, remainder) = left_over.div_rem(divisor);
            return Ok((estimate + correction, remainder));
        }

        // Long division, with the two halves of the quotient as its digits.
        let half = quotient_bits / 2;
        let (high, carried) = self.divide(&(dividend >> half), divisor)?;
        let (low, remainder) =
            self.divide(&((carried << half) + low_bits(dividend, half)), divisor)?;
        Ok(((high << half) + low, remainder))
    }

    /// Three products of half the length, or two if one factor is short.
    fn karatsuba_product(self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let half = a.bits().max(b.bits()) / 2;
        let (a_high, a_low) = (a >> half, low_bits(a, half));
        let (b_high, b_low) = (b >> half, low_bits(b, half));
        let high = self.product(&a_high, &b_high)?;
        let low = self.product(&a_low, &b_low)?;
        let middle = self.product(&(a_high + a_low), &(b_high + b_low))? - &high - &low;
        Ok((high << (2 * half)) + (middle << half) + low)
    }

    fn transform_product(self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let width = digit_width(a.bits().min(b.bits()));
        let terms = digits::count(a.bits(), width) + digits::count(b.bits(), width);
        let length = terms
            .div_ceil(LANES)
            .next_power_of_two()
            .max(ntt::MIN_LENGTH);
        let ntt = Ntt::new(self.arch, length, self.stop);

        let mut values = spectrum(&ntt, a, width, length)?;
        ntt.multiply_interleaved(&mut values, &spectrum(&ntt, b, width, length)?);
        ntt.inverse(&mut values)?;

        let sums: &[f64] = cast_slice(&values);
        Ok(digits::value(
            sums[..terms].iter().map(|&sum| sum as i64),
            width,
        ))
    }
}

/// The widest digits with which a product is exact, if its shorter factor has so many bits.
fn digit_width(shorter_bits: u64) -> u32 {
    let mut width = ntt::digit_bits(1);
    while ntt::digit_bits(digits::count(shorter_bits, width)) < width {
        width -= 1;
    }
    width
}

/// The transform of a number's digits. Consecutive digits go to consecutive lanes.
fn spectrum(ntt: &Ntt, number: &BigUint, width: u32, length: usize) -> Result<Vec<Lanes>> {
    ntt.stop.check()?;
    let mut sequence = vec![Lanes::ZERO; length];
    let slots: &mut [f64] = cast_slice_mut(&mut sequence);
    for (slot, digit) in slots.iter_mut().zip(digits::of(number, width)) {
        *slot = digit.into();
    }
    let used = digits::count(number.bits(), width).div_ceil(LANES);
    ntt.transform(&mut sequence, used)?;
    Ok(sequence)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::cpu::Cpu;

    fn random(rng: &mut fastrand::Rng, bits: u64) -> BigUint {
        let words = bits.div_ceil(32);
        BigUint::new((0..words).map(|_| rng.u32(..)).collect()) >> (32 * words - bits)
    }

    #[test]
    fn products_of_all_lengths_match_those_of_num_bigint() {
        let mut rng = fastrand::Rng::with_seed(9);
        let stop = Stop::default();
        for cpu in Cpu::levels() {
            let long = cpu.long_arithmetic(&stop);
            for scale in 0..19 {
                let a_bits = rng.u64(1 << scale..2 << scale);
                let b_bits = rng.u64(0..=a_bits);
                let (a, b) = (random(&mut rng, a_bits), random(&mut rng, b_bits));
                assert_eq!(long.transform_product(&a, &b).unwrap(), &a * &b);
                assert_eq!(long.karatsuba_product(&a, &b).unwrap(), &a * &b);
                assert_eq!(long.product(&b, &a).unwrap(), &a * &b);
            }
        }
    }

    #[test]
    fn long_divisions_return_what_the_dividend_was_made_of() {
        let mut rng = fastrand::Rng::with_seed(10);
        let stop = Stop::default();
        let long = Cpu::best().long_arithmetic(&stop);
        let bits = PLAIN_DIVISION_BITS + 10;
        for (quotient_bits, divisor_bits) in [
            (bits, bits),
            (bits, 3 * bits),
            (3 * bits, bits),
            (5 * bits, bits / 4),
        ] {
            let quotient = random(&mut rng, quotient_bits);
            // Rounding up changes a power of 2 the most, and lengthens a divisor that is all ones.
            let power = BigUint::one() << divisor_bits;
            for divisor in [random(&mut rng, divisor_bits), &power - 1u8, power] {
                let multiple = &quotient * &divisor;
                for remainder in [BigUint::ZERO, &divisor - 1u8] {
                    let found = long.divide(&(&multiple + &remainder), &divisor).unwrap();
                    assert!(found == (quotient.clone(), remainder));
                }
                assert!(long.quotient(multiple, divisor).unwrap() == quotient);
            }
        }
    }

    #[test]
    fn powers_match_those_of_num_bigint() {
        let stop = Stop::default();
        let long = Cpu::best().long_arithmetic(&stop);
        for base in [0, 1, 64, 24, u64::MAX - 58].map(BigUint::from) {
            for exponent in [0, 1, 2, 7, 1001] {
                let expected = base.pow(exponent as u32);
                assert_eq!(long.power(&base, exponent).unwrap(), expected);
            }
        }
    }

    /// Digits of the greatest magnitude, as many as their width allows, give the greatest sums.
    #[test]
    fn the_largest_sums_of_digit_products_are_exact() {
        let stop = Stop::default();
        for (width, count) in [(20, 384), (19, 1536), (18, 6144)] {
            assert_eq!(ntt::digit_bits(count), width);
            assert_eq!(ntt::digit_bits(count + 1), width - 1);
            let half = 1i64 << (width - 1);
            let [positive, negative] = [half - 1, -half].map(|digit| {
                let terms = std::iter::repeat_n(digit, count - 1);
                digits::value(terms.chain([1]), width)
            });
            for cpu in Cpu::levels() {
                for other in [&positive, &negative] {
                    let product = cpu
                        .long_arithmetic(&stop)
                        .transform_product(&negative, other);
                    assert_eq!(product.unwrap(), &negative * other);
                }
            }
        }
    }
}
