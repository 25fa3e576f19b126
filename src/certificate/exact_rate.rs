//! Sum rates that compare exactly, however close they are.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Pow;

use super::claim::Certificate;
use super::rate::log2_bracket;

/// Bits to which logarithms are compared, before whole powers are.
const COMPARED_BITS: u64 = 192;

/// The sum rate `log2(volume) / dimension`. Two are equal if they are the same real number.
#[derive(Clone, Debug)]
pub struct ExactRate {
    volume: BigUint,
    dimension: u64,
}

impl ExactRate {
    /// The volume is the product of a code's sizes. Both numbers must be positive.
    pub fn new(volume: BigUint, dimension: u64) -> Self {
        Self { volume, dimension }
    }
}

impl Certificate {
    /// The rate that follows from the claimed sizes and dimension.
    pub(crate) fn exact_rate(&self) -> ExactRate {
        ExactRate::new(self.volume(), self.dimension)
    }

    /// Whether its code has a higher rate than another's, exactly.
    pub(crate) fn beats(&self, other: &Self) -> bool {
        self.exact_rate() > other.exact_rate()
    }
}

impl Ord for ExactRate {
    /// `log2(a) / m` compares with `log2(b) / n` as `a^n` does with `b^m`.
    fn cmp(&self, other: &Self) -> Ordering {
        let a = &self.volume;
        let b = &other.volume;
        let common = self.dimension.gcd(&other.dimension);
        let m = self.dimension / common;
        let n = other.dimension / common;
        if m == n {
            return a.cmp(b);
        }

        // Those powers may be huge, so the logarithms are tried first.
        let [a_low, a_high] = log2_bracket(a, COMPARED_BITS);
        let [b_low, b_high] = log2_bracket(b, COMPARED_BITS);
        if a_high * n <= b_low * m {
            Ordering::Less
        } else if b_high * m <= a_low * n {
            Ordering::Greater
        } else {
            Pow::pow(a, n).cmp(&Pow::pow(b, m))
        }
    }
}

impl PartialOrd for ExactRate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ExactRate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ExactRate {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_too_close_for_floats_are_ordered() {
        let rate = ExactRate::new(BigUint::from(7u8).pow(200u32), 4);
        let volume = BigUint::from(7u8).pow(300u32);
        assert_eq!(rate, ExactRate::new(volume.clone(), 6));
        assert!(rate < ExactRate::new(&volume + 1u8, 6));
        assert!(rate > ExactRate::new(&volume - 1u8, 6));
        assert!(rate > ExactRate::new(volume, 7));
    }
}
