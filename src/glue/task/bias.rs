//! How far a user's mean score lies below the mean over all words, exactly.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::Signed;

use crate::code::Profile;
use crate::engine::ratio;

/// A fraction of integers of any size, whose denominator is positive.
pub type BigRatio = Ratio<BigInt>;

/// By how much the mean score of a user's complement exceeds the user's own.
///
/// The fraction is not reduced. A parent's sizes may have millions of digits, whose gcd is slow.
pub fn twice_bias(profile: &Profile, user: usize) -> BigRatio {
    let user = &profile.users[user];
    let size = BigInt::from(user.size());
    let sum_of_gaps = &size * profile.total - user.score_sum() * 2;
    BigRatio::new_raw(sum_of_gaps, size)
}

/// A fraction in floating point, however long its numerator and denominator are.
pub fn approximate(fraction: &BigRatio) -> f64 {
    let magnitude = ratio(fraction.numer().magnitude(), fraction.denom().magnitude());
    if fraction.is_negative() {
        -magnitude
    } else {
        magnitude
    }
}
