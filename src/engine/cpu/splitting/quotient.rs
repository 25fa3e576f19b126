//! Dividing without a remainder, when only the lowest bits of both operands are known.

use num_bigint::BigUint;
use num_traits::One;

use crate::engine::cpu::integer::{LongArithmetic, low_bits};
use crate::error::Result;

/// The lowest bits of a quotient that is an integer.
///
/// The operands need only be right in that many bits above the divisor's power of 2.
pub fn exact_quotient(
    long: LongArithmetic,
    dividend: &BigUint,
    divisor: &BigUint,
    bits: u64,
) -> Result<BigUint> {
    let twos = divisor.trailing_zeros().expect("the scale is not zero");
    let inverse = odd_inverse(long, &(divisor >> twos), bits)?;
    let dividend = low_bits(&(dividend >> twos), bits);
    Ok(low_bits(&long.product(&dividend, &inverse)?, bits))
}

/// The inverse of an odd number modulo 2^bits, by Newton's iteration.
fn odd_inverse(long: LongArithmetic, odd: &BigUint, bits: u64) -> Result<BigUint> {
    if bits == 1 {
        return Ok(BigUint::one());
    }
    let odd = low_bits(odd, bits);
    let known = bits.div_ceil(2);
    let inverse = odd_inverse(long, &odd, known)?;

    // If a x = 1 + 2^k e, then x - 2^k e x is right in twice as many bits.
    let error = low_bits(&long.product(&odd, &inverse)?, bits) >> known;
    let correction = low_bits(&long.product(&error, &inverse)?, bits - known) << known;
    let corrected = (BigUint::one() << bits) + inverse - correction;
    Ok(low_bits(&corrected, bits))
}
