//! The rate of a certificate, and a certificate for a seed that is not glued.

use super::rate::DecimalRate;
use crate::certificate::{Base, Certificate, Gluing, rate};
use crate::code::Code;
use crate::error::{Error, Result};

/// The rate of a certificate's code, to all decimals even if it states fewer.
pub fn rate_of(certificate: &Certificate) -> Result<DecimalRate> {
    let text = rate::rounded_down(&certificate.volume(), certificate.dimension, rate::DECIMALS);
    text.parse().map_err(Error::limit)
}

/// The seed itself as a certificate: one block, with every word kept and an empty high half.
pub fn unglued(code: &Code) -> Certificate {
    let heaviest = code.dimension as i64;
    let mut windows = vec![Some([0, heaviest]); code.users.len()];
    windows[0] = None;
    let gluing = Gluing {
        n: 1,
        score: vec![1; code.dimension],
        glued: 0,
        low_max: heaviest,
        high_min: heaviest * code.users.len() as i64 + 1,
        windows,
        per_word: None,
    };
    let sizes = code.sizes().into_iter().map(Into::into).collect();
    Certificate::new(Base::Seed(code.clone().into()), gluing, sizes)
}
