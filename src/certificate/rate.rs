//! Sum rates in integer arithmetic, rounded in a known direction.

use num_bigint::BigUint;

/// The decimals of a certificate's rate.
pub const DECIMALS: usize = 12;

/// Bits that a mantissa keeps beyond those asked of its logarithm. Fewer would only widen a bracket.
const GUARD_BITS: u64 = 8;
/// A decimal digit is worth fewer bits than this.
const BITS_OF_A_DECIMAL: u64 = 4;
/// Bits that a first try takes beyond those of the decimals, so that a second is seldom needed.
const SPARE_BITS: u64 = 64;

#[derive(Clone, Copy, PartialEq)]
enum Rounding {
    Down,
    Up,
}

impl Rounding {
    /// Divides by `2^bits`.
    fn shift(self, value: BigUint, bits: u64) -> BigUint {
        let drops_a_one = value.trailing_zeros().is_some_and(|zeros| zeros < bits);
        let floor = value >> bits;
        if self == Self::Up && drops_a_one {
            floor + 1u8
        } else {
            floor
        }
    }
}

/// Integers `[low, high]` with `low <= 2^bits * log2(value) < high`, for a positive value.
pub fn log2_bracket(value: &BigUint, bits: u64) -> [BigUint; 2] {
    let low = log2_bits(value, bits, Rounding::Down);
    // The last mantissa is at most 2, so what is left of the logarithm is less than 2 units.
    let high = log2_bits(value, bits, Rounding::Up) + 2u8;
    [low, high]
}

/// `log2(value)` in units of `2^-bits`, without what is left in the last mantissa.
///
/// Write the value as 2^e times a *mantissa* from 1 to 2. Squaring the mantissa doubles its
/// logarithm, so the next bit of that logarithm is 1 if the square reaches 2. Rounding every step
/// down can only lower the result, and rounding every step up can only raise it.
fn log2_bits(value: &BigUint, bits: u64, rounding: Rounding) -> BigUint {
    // The mantissa is held in units of 2^-precision.
    let precision = bits + GUARD_BITS;
    let exponent = value.bits() - 1;
    let mut mantissa = rounding.shift(value << precision, exponent);
    let mut logarithm = BigUint::from(exponent);
    for _ in 0..bits {
        mantissa = rounding.shift(&mantissa * &mantissa, precision);
        logarithm *= 2u8;
        let reaches_2 = mantissa.bits() > precision + 1;
        if reaches_2 {
            mantissa = rounding.shift(mantissa, 1);
            logarithm += 1u8;
        }
    }
    logarithm
}

/// `units / 10^decimals` as a decimal.
pub fn decimal(units: &BigUint, decimals: usize) -> String {
    let digits = format!("{units:0>width$}", width = decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    if decimals == 0 {
        digits
    } else {
        format!("{whole}.{fraction}")
    }
}

/// The sum rate `log2(volume) / dimension`, rounded down. Every digit is right.
///
/// The *volume* of a code is the product of its users' sizes.
pub fn rounded_down(volume: &BigUint, dimension: u64, decimals: usize) -> String {
    let scale = BigUint::from(10u8).pow(decimals as u32);
    // A logarithm is an integer or irrational, so enough precision always settles the last digit.
    let mut bits = SPARE_BITS + BITS_OF_A_DECIMAL * decimals as u64;
    loop {
        let [low, high] = log2_bracket(volume, bits);
        // A volume just below a power of two would otherwise need as many bits as it has.
        let high = high.min(BigUint::from(volume.bits()) << bits);
        let unit = BigUint::from(dimension) << bits;
        // In units of the last decimal, the rate rounds down to one of `least..=greatest`.
        let least = low * &scale / &unit;
        let greatest = (high * &scale - 1u8) / &unit;
        if least == greatest {
            return decimal(&least, decimals);
        }
        bits *= 2;
    }
}

#[cfg(test)]
mod tests {
    use num_traits::One;

    use super::*;

    #[test]
    fn digits_agree_with_comparing_powers() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..200 {
            let volume = BigUint::from(rng.u32(1..5000));
            let dimension = rng.u64(1..9);
            let rate = rounded_down(&volume, dimension, 3);
            let units: u64 = rate.replace('.', "").parse().unwrap();
            assert_eq!(units, (volume.pow(1000).bits() - 1) / dimension, "{volume}");
        }
    }

    #[test]
    fn a_hair_below_a_boundary_is_not_rounded_up() {
        let power = BigUint::one() << 60_000u32;
        assert_eq!(rounded_down(&(&power - 1u8), 30_000, 12), "1.999999999999");
        assert_eq!(rounded_down(&power, 30_000, 12), "2.000000000000");
        assert_eq!(rounded_down(&(&power + 1u8), 30_000, 12), "2.000000000000");
        // The integers on either side of 2^300.5.
        let root = (BigUint::one() << 601u32).sqrt();
        assert_eq!(rounded_down(&root, 1, 12), "300.499999999999");
        assert_eq!(rounded_down(&(root + 1u8), 1, 12), "300.500000000000");
        assert_eq!(rounded_down(&BigUint::one(), 3, 2), "0.00");
    }
}
