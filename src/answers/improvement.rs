//! What a finished search for a gluing amounts to: whether it has a result, and what to try next.

use crate::error::Advice;
use crate::glue::{Found, Options, per_word};

pub struct Improvement {
    pub found: Found,
    /// Whether the certificate is worth saving. If it is not, the answer is no.
    pub is_result: bool,
    pub hint: Option<Hint>,
}

/// What to try next for a higher rate.
pub enum Hint {
    /// Another method, which the caller names in its own words.
    Method(Advice),
    /// A sentence on how the seed could be made larger.
    LargerSeed(String),
}

impl Improvement {
    /// `options` are those of the search.
    pub fn new(found: Found, options: &Options) -> Self {
        let certificate = &found.certificate;
        let hint = match per_word::advice(&certificate.base, options) {
            Some(advice) => Some(Hint::Method(advice)),
            None => per_word::larger_seed(certificate).map(Hint::LargerSeed),
        };
        Self {
            // Given n and g, there is no search, and that one gluing is the result whatever it gains.
            is_result: found.gains || options.is_one_choice(),
            hint,
            found,
        }
    }
}
