//! A gluing under a linear score, in the form that the per-word method gives all its results.

use super::admit::admit;
use super::prepare::complement;
use crate::certificate::{Certificate, PerWord};
use crate::code::Code;

/// What version 2 adds to say that scores are linear and that the high code is the complement.
pub fn linear_as_per_word(code: &Code, glued: usize) -> PerWord {
    let low_words = &code.users[glued];
    PerWord {
        word_scores: code
            .users
            .iter()
            .map(|words| vec![0; words.len()])
            .collect(),
        high_code: complement(low_words, code.dimension),
        high_word_scores: vec![0; low_words.len()],
    }
}

/// Restates a certificate of the weighted method in version 2, if the method applies to its seed.
pub fn restate(certificate: &mut Certificate) {
    let gluing = &mut certificate.gluing;
    if gluing.per_word.is_none()
        && let Ok(code) = admit(&certificate.base)
    {
        gluing.per_word = Some(linear_as_per_word(code, gluing.glued));
    }
}
