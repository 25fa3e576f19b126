//! Where a trial begins.

use crate::glue::per_word::estimate::Candidate;
use crate::glue::per_word::prepare::HighCode;

pub enum Start {
    /// Scores of 0.
    Zero(HighCode),
    /// The best real scores, rounded.
    Relaxed {
        high_code: HighCode,
        weights: Weights,
    },
    /// Either of those, aimed at one small n, where the high code may be smaller than the low.
    SmallN(HighCode),
    /// An earlier candidate.
    Earlier(Candidate),
    /// An earlier candidate, combined with a like one and rounded at other scales.
    Blended {
        candidate: Candidate,
        partner: Candidate,
    },
}

/// What each code's standard deviation counts for in a relaxation.
#[derive(Clone, Copy)]
pub enum Weights {
    Equal,
    /// These lead to other scores from the same high code.
    Random,
}
