//! Seeds that are made from other seeds.

use crate::certificate::Watch;
use crate::code::{Seed, canonical_form};
use crate::engine::log2;
use crate::error::{Error, Result};
use crate::limits::EXPANDED_WORDS;

/// The memory for a word that is written out: the word itself, its value in JSON and its text.
const BYTES_A_WORD: f64 = 160.0;

/// Puts uniquely decodable seeds side by side.
///
/// The result lists its parts, unless `expand` asks for every one of its words.
pub fn concatenation(parts: &[Seed], expand: bool, watch: &Watch) -> Result<Seed> {
    let seed = Seed::concatenate(parts)?;
    seed.refuse_collision_within(watch)?;
    if !expand {
        return Ok(seed);
    }
    let users = seed.weights().users;
    let words: f64 = users.iter().map(|user| log2(&user.size()).exp2()).sum();
    // A seed with more words than the limit is refused for that, which is the clearer reason.
    watch.require_memory(words.min(EXPANDED_WORDS.into()) * BYTES_A_WORD)?;
    Ok(seed.expanded()?.into())
}

/// The one seed that stands for all that are equivalent to this one.
pub fn canonical(seed: &Seed) -> Result<Seed> {
    let code = seed.expanded()?;
    match canonical_form(&code) {
        Some(form) => Ok(form.into()),
        None => Err(Error::limit(format!(
            "the dimension {} is past the limit of canonical forms",
            code.dimension
        ))),
    }
}
