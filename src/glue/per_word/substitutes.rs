//! The other codes that one user of a seed could have.

use std::sync::OnceLock;

use fastrand::Rng;

use super::admit;
use super::premise::Premise;
use crate::certificate::Base;
use crate::code::{Code, Word};
use crate::error::Result;
use crate::memory::MemoryBudget;

/// The work, in units of about a nanosecond, for the conflict graph and for the walk in it.
const LISTING_WORK: u64 = 300_000_000;
const WALKING_WORK: u64 = 20_000_000;

/// Codes no smaller than the user's own that keep a uniquely decodable seed so: the complement,
/// and then larger codes and those whose mean word is farther from the user's own first.
pub fn substitutes(
    code: &Code,
    user: usize,
    memory: MemoryBudget,
    rng: &mut Rng,
) -> Result<Vec<Vec<Word>>> {
    admit(&Base::Seed(code.clone().into()))?;
    let mut high = Premise::new(code, user, &OnceLock::new(), LISTING_WORK, memory, rng)?.high;
    high.find_codes(&code.users[user], code.dimension, WALKING_WORK, rng);
    let mut codes = Vec::new();
    for places in &high.codes {
        codes.push(places.iter().map(|&place| high.words[place]).collect());
    }
    Ok(codes)
}
