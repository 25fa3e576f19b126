//! The other codes that one user of a seed could have. A hunt makes new seeds of them.

use std::sync::OnceLock;

use fastrand::Rng;

use super::admit::admit;
use super::prepare::Premise;
use crate::certificate::Base;
use crate::code::{Code, Word};
use crate::error::Result;
use crate::memory::MemoryBudget;

/// The allowances for making the conflict graph, and for the walk in it.
const LISTING_WORK: u64 = 300_000_000;
const WALKING_WORK: u64 = 20_000_000;

/// Codes no smaller than the user's own that keep a uniquely decodable seed so. The complement
/// comes first, then larger codes, and then those whose mean word is farther from the user's own.
pub fn substitutes(
    code: &Code,
    user: usize,
    memory: MemoryBudget,
    rng: &mut Rng,
) -> Result<Vec<Vec<Word>>> {
    admit(&Base::Seed(code.clone().into()))?;
    let mut premise = Premise::new(code, user, &OnceLock::new(), LISTING_WORK, memory, rng)?;
    premise.find_high_codes(WALKING_WORK, rng);
    let mut codes = Vec::new();
    for high_code in &premise.high.known {
        codes.push(premise.high.words_of(high_code).collect());
    }
    Ok(codes)
}
