//! Which seeds the per-word method takes.

use num_bigint::BigUint;

use crate::advice;
use crate::certificate::Base;
use crate::code::Code;
use crate::error::{Advice, Error, Result};
use crate::limits::{self, at_most};

/// The seed's codewords, or the reason why the method does not apply to it.
pub fn admit(base: &Base) -> Result<&Code> {
    let Base::Seed(seed) = base else {
        let reason = "a certificate's code has too many to list";
        return Err(refusal(reason, advice::TAKE_THE_SEED));
    };
    let Some(parts) = seed.parts() else {
        let reason = "this seed has only weight distributions";
        return Err(refusal(reason, advice::USE_WEIGHTED));
    };
    let [code] = parts else {
        return Err(refusal("this seed is given by parts", advice::EXPAND_PARTS));
    };
    let sums: BigUint = code.sizes().into_iter().map(BigUint::from).product();
    let what = "for the per-word method, the number of the seed's sums";
    at_most(what, sums, limits::PER_WORD_SEARCH_SUMS.into())?;
    Ok(code)
}

fn refusal(reason: &str, advice: Advice) -> Error {
    let message = format!("the per-word method gives each codeword a score, and {reason}");
    Error::input(message).advising(advice)
}
