//! Products of long integers in nearly linear time, which `num-bigint` does not offer.

pub mod digits;
pub mod ntt;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;

use ntt::{LANES, Lanes, Ntt};

/// With a factor shorter than this, `num-bigint` is about as fast or faster, by timings on AVX-512.
const TRANSFORM_BITS: u64 = 12_000;

/// The product of two numbers of any size, on one thread.
pub fn product(arch: pulp::Arch, a: &BigUint, b: &BigUint) -> BigUint {
    // Without a fused multiply-add in hardware, the transform never pays.
    if a.bits().min(b.bits()) < TRANSFORM_BITS || matches!(arch, pulp::Arch::Scalar) {
        return a * b;
    }
    transform_product(arch, a, b)
}

fn transform_product(arch: pulp::Arch, a: &BigUint, b: &BigUint) -> BigUint {
    let shorter = a.bits().min(b.bits());
    let mut width = ntt::digit_bits(1);
    while ntt::digit_bits(digits::count(shorter, width)) < width {
        width -= 1;
    }
    let terms = digits::count(a.bits(), width) + digits::count(b.bits(), width);
    let length = terms.div_ceil(LANES).next_power_of_two().max(4);
    let ntt = Ntt::new(arch, length);
    let spectrum = |factor: &BigUint| {
        let mut sequence = vec![Lanes::ZERO; length];
        let slots: &mut [f64] = cast_slice_mut(&mut sequence);
        for (slot, digit) in slots.iter_mut().zip(digits::of(factor, width)) {
            *slot = digit.into();
        }
        let used = digits::count(factor.bits(), width).div_ceil(LANES);
        ntt.transform(&mut sequence, used);
        sequence
    };
    let mut values = spectrum(a);
    ntt.multiply_interleaved(&mut values, &spectrum(b));
    ntt.inverse(&mut values);
    let sums: &[f64] = cast_slice(&values);
    digits::value(sums[..terms].iter().map(|&sum| sum as i64), width)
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
        for cpu in Cpu::levels() {
            for scale in 0..19 {
                let a_bits = rng.u64(1 << scale..2 << scale);
                let b_bits = rng.u64(0..=a_bits);
                let (a, b) = (random(&mut rng, a_bits), random(&mut rng, b_bits));
                assert_eq!(transform_product(cpu.arch, &a, &b), &a * &b);
                assert_eq!(product(cpu.arch, &b, &a), &a * &b);
            }
        }
    }

    /// Digits of the greatest magnitude, as many as their width allows, give the greatest sums.
    #[test]
    fn the_largest_sums_of_digit_products_are_exact() {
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
                    let product = transform_product(cpu.arch, &negative, other);
                    assert_eq!(product, &negative * other);
                }
            }
        }
    }
}
