//! The entropy bound on the sum rate, in integer arithmetic.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::certificate::rate;
use crate::error::{Error, Result};
use crate::limits::at_most;

/// The most users for which the bound is computed. Its time is quadratic in their number.
const MOST_USERS: usize = 100_000;
/// The binary places of each logarithm: twice what the decimals of a rate need.
const BITS: u64 = 80;

/// The entropy of the sum of T fair bits, rounded up. No code has a higher sum rate.
pub fn upper_bound(users: usize, decimals: usize) -> Result<String> {
    if users == 0 {
        return Err(Error::input("there must be at least one user"));
    }
    at_most("the number of users", users, MOST_USERS)?;
    // The entropy is T less the mean of log2 C(T, k), so a lower bound on that gives an upper bound.
    let unit = BigUint::from(1u8) << (BITS + users as u64);
    let entropy = &unit * users - least_mean_logarithm(users);
    let scaled = entropy * BigUint::from(10u8).pow(decimals as u32);
    Ok(rate::decimal(&scaled.div_ceil(&unit), decimals))
}

/// A lower bound on the sum of C(T, k) log2 C(T, k) over k, in units of 2^-`BITS`.
fn least_mean_logarithm(users: usize) -> BigUint {
    let mut sum = BigUint::ZERO;
    let mut binomial = BigUint::from(1u8);
    for k in 0..=users / 2 {
        // No term is negative, so leaving out those that cannot show keeps it a lower bound.
        let is_negligible = binomial.bits() + 2 * BITS <= users as u64;
        if !is_negligible {
            let [logarithm, _] = rate::log2_bracket(&binomial, BITS);
            // The term of T - k is the same.
            let copies = if 2 * k == users { 1u8 } else { 2 };
            sum += logarithm * &binomial * copies;
        }
        binomial = binomial * (users - k) / (k + 1);
    }
    sum
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn the_entropy_bound_is_the_papers_column() {
        let column: Vec<String> = (1..=8)
            .map(|users| upper_bound(users, 4).unwrap())
            .collect();
        assert_eq!(
            column,
            [
                "1.0000", "1.5000", "1.8113", "2.0307", "2.1982", "2.3334", "2.4467", "2.5442"
            ]
        );
        let normal = (std::f64::consts::PI * std::f64::consts::E * 5000.0 / 2.0).log2() / 2.0;
        assert_relative_eq!(
            upper_bound(5000, 12).unwrap().parse::<f64>().unwrap(),
            normal,
            epsilon = 1e-7
        );
    }
}
