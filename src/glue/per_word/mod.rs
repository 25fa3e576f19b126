//! The per-word method: a search for a high code and for a score for every word.
//!
//! `premise` lists what the scores must meet, from `differences` or `sums`, and `high_codes` the
//! codes to choose from. `explore` plans runs. A `run` starts from real scores (`relax`,
//! `rounding`), from nothing or from an earlier `find`, and `anneal`s with `moves` that it
//! `tighten`s, judging by `promise` or by `gain`. All that only proposes scores: the best become
//! tasks, which are screened and counted as any others are.

mod anneal;
mod differences;
mod draw;
mod explore;
mod find;
mod gain;
mod high_codes;
mod moves;
mod premise;
mod promise;
mod prospect;
mod relax;
mod rounding;
mod run;
mod scoring;
mod substitutes;
mod sums;
mod survey;
mod table;
mod tighten;
mod word_set;

#[cfg(test)]
mod tests;

use num_bigint::BigUint;

pub use substitutes::substitutes;
pub(super) use survey::{survey, survey_of};

use super::options::{Method, Options};
use crate::advice;
use crate::certificate::{Base, Certificate, PerWord};
use crate::code::Code;
use crate::error::{Advice, Error, Result};
use crate::limits::{self, at_most};

/// The seed's codewords, or the reason why the method does not apply to it.
fn admit(base: &Base) -> Result<&Code> {
    let refuse = |why: &str, advice: Advice| {
        let message = format!("the per-word method gives each codeword a score, and {why}");
        Err(Error::input(message).advising(advice))
    };
    let Base::Seed(seed) = base else {
        return refuse(
            "a certificate's code has too many to list",
            advice::TAKE_THE_SEED,
        );
    };
    let code = match seed.parts() {
        Some([code]) => code,
        Some(_) => return refuse("this seed is given by parts", advice::EXPAND_PARTS),
        None => {
            return refuse(
                "this seed has only weight distributions",
                advice::USE_WEIGHTED,
            );
        }
    };
    let sums: BigUint = code.sizes().into_iter().map(BigUint::from).product();
    let what = "for the per-word method, the number of the seed's sums";
    at_most(what, sums, limits::PER_WORD_SEARCH_SUMS.into())?;
    Ok(code)
}

/// A pointer to this method, after a run of the default one on a seed that it applies to.
pub fn advice(base: &Base, options: &Options) -> Option<Advice> {
    (options.method == Method::Weighted && admit(base).is_ok()).then_some(advice::TRY_PER_WORD)
}

/// A remark on a certificate whose high code shows that the seed could be larger.
pub fn larger_seed(certificate: &Certificate) -> Option<String> {
    let gluing = &certificate.gluing;
    let per_word = gluing.per_word.as_ref()?;
    let (own, high) = (
        per_word.word_scores[gluing.glued].len(),
        per_word.high_code.len(),
    );
    let user = gluing.glued + 1;
    (high > own).then(|| {
        format!("the high code has {high} words and user {user} only {own}; the seed with the high code in their place may gain more")
    })
}

/// What version 2 adds to say that scores are linear and that the high code is the complement.
fn linear_scores(code: &Code, glued: usize) -> PerWord {
    let zeros = |words: &Vec<_>| vec![0; words.len()];
    PerWord {
        word_scores: code.users.iter().map(zeros).collect(),
        high_code: high_codes::complement(&code.users[glued], code.dimension),
        high_word_scores: zeros(&code.users[glued]),
    }
}

/// Restates a certificate of the weighted method in version 2, if the method applies to its seed.
pub(super) fn restate(certificate: &mut Certificate) {
    let gluing = &mut certificate.gluing;
    if let (Ok(code), None) = (admit(&certificate.base), &gluing.per_word) {
        gluing.per_word = Some(linear_scores(code, gluing.glued));
    }
}
