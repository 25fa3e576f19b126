//! What `improve` may add to a result about the per-word method.

use super::admit::admit;
use crate::advice;
use crate::certificate::{Base, Certificate};
use crate::error::Advice;
use crate::glue::options::{Method, Options};

/// A pointer to this method, after a run of the default one on a seed that it applies to.
pub fn advice(base: &Base, options: &Options) -> Option<Advice> {
    let applies = options.method == Method::Weighted && admit(base).is_ok();
    applies.then_some(advice::TRY_PER_WORD)
}

/// A remark on a certificate whose high code shows that the seed could be larger.
pub fn larger_seed(certificate: &Certificate) -> Option<String> {
    let gluing = &certificate.gluing;
    let per_word = gluing.per_word.as_ref()?;
    let low_size = per_word.word_scores[gluing.glued].len();
    let high_size = per_word.high_code.len();
    if high_size <= low_size {
        return None;
    }
    let user = gluing.glued + 1;
    Some(format!(
        "the high code has {high_size} words and user {user} only {low_size}; \
         the seed with the high code in their place may gain more"
    ))
}
