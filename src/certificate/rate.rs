//! Rates in integer arithmetic, rounded in a known direction.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

/// The decimals of a certificate's rate.
pub const DECIMALS: usize = 12;

/// Integers with `low <= 2^bits * log2(value) < high`, for a positive value.
///
/// Squaring a mantissa yields the next bit of its logarithm. Rounding every step down can only
/// lower the result, and rounding every step up can only raise it.
pub fn log2_bracket(value: &BigUint, bits: u64) -> [BigUint; 2] {
    let precision = bits + 8;
    [false, true].map(|up| {
        let shift = |x: BigUint, by: u64| {
            let inexact = x.trailing_zeros().is_some_and(|zeros| zeros < by);
            (x >> by) + u8::from(up && inexact)
        };
        let mut logarithm = BigUint::from(value.bits() - 1);
        let mut mantissa = shift(value << precision, value.bits() - 1);
        for _ in 0..bits {
            mantissa = shift(&mantissa * &mantissa, precision);
            let bit = u64::from(mantissa.bits() > precision + 1);
            (logarithm, mantissa) = (logarithm * 2u8 + bit, shift(mantissa, bit));
        }
        // The mantissa is at most 2, so less than 2 is left.
        if up { logarithm + 2u8 } else { logarithm }
    })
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

/// `log2(volume) / dimension`, rounded down. Every digit is right.
pub fn rounded_down(volume: &BigUint, dimension: u64, decimals: usize) -> String {
    let scale = BigUint::from(10u8).pow(decimals as u32);
    // A logarithm is an integer or irrational, so enough precision always settles the last digit.
    let mut bits = 64 + 4 * decimals as u64;
    loop {
        let [low, high] = log2_bracket(volume, bits);
        // A volume just below a power of two would otherwise need as many bits as it has.
        let high = high.min(BigUint::from(volume.bits()) << bits);
        let unit = BigUint::from(dimension) << bits;
        let (floor, most) = (low * &scale / &unit, (high * &scale - 1u8) / &unit);
        if floor == most {
            return decimal(&floor, decimals);
        }
        bits *= 2;
    }
}

/// Compares `log2(a) / m` with `log2(b) / n` exactly.
pub fn compare((a, m): (&BigUint, u64), (b, n): (&BigUint, u64)) -> Ordering {
    let (m, n) = (m / m.gcd(&n), n / m.gcd(&n));
    if m.is_one() && n.is_one() {
        return a.cmp(b);
    }
    let ([a_low, a_high], [b_low, b_high]) = (log2_bracket(a, 192), log2_bracket(b, 192));
    if a_high * n <= b_low * m {
        Ordering::Less
    } else if b_high * m <= a_low * n {
        Ordering::Greater
    } else {
        let power = |base: &BigUint, exponent: u64| num_traits::Pow::pow(base, exponent);
        power(a, n).cmp(&power(b, m))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_agree_with_comparing_powers() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..200 {
            let (volume, dimension) = (BigUint::from(rng.u32(1..5000)), rng.u64(1..9));
            let units: u64 = rounded_down(&volume, dimension, 3)
                .replace('.', "")
                .parse()
                .unwrap();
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

    #[test]
    fn rates_too_close_for_floats_are_ordered() {
        let (a, b) = (BigUint::from(7u8).pow(200), BigUint::from(7u8).pow(300));
        assert_eq!(compare((&a, 4), (&b, 6)), Ordering::Equal);
        assert_eq!(compare((&a, 4), (&(&b + 1u8), 6)), Ordering::Less);
        assert_eq!(compare((&a, 4), (&(&b - 1u8), 6)), Ordering::Greater);
        assert_eq!(compare((&a, 4), (&b, 7)), Ordering::Greater);
    }
}
