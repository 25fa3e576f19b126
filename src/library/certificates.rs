//! What a certificate says, and the certificates that come with the library.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use crate::certificate::{Certificate, records};
use crate::error::{Error, Result};
use crate::glue::Method;

/// The best certificate known for each number of users, from 2 up, that a method can reach.
///
/// [`Method::PerWord`] gives the best of all, and [`Method::Weighted`] the best of version 1. No
/// records are kept for the paper's method. Later releases may return better ones.
pub fn records(method: Method) -> Result<Vec<Certificate>> {
    match method {
        Method::PerWord => records::all(),
        Method::Weighted => records::weighted(),
        Method::Paper => Err(Error::input(
            "records are kept for the weighted and the per-word method, not for the paper's",
        )),
    }
}

impl Certificate {
    /// The claimed number of words of each user, as integers.
    pub fn exact_sizes(&self) -> &[BigUint] {
        &self.sizes
    }

    /// The number of blocks in a word of the glued code.
    pub fn n(&self) -> usize {
        self.gluing.n
    }

    /// The user that has two halves, numbered from 1.
    pub fn glued_user(&self) -> usize {
        self.gluing.glued.wrapping_add(1)
    }

    /// The greatest score that the glued user keeps in its low half.
    pub fn low_max(&self) -> i64 {
        self.gluing.low_max
    }

    /// The least score that the glued user keeps in its high half.
    pub fn high_min(&self) -> i64 {
        self.gluing.high_min
    }

    /// The scores that each user keeps, and `None` for the glued user.
    pub fn windows(&self) -> Vec<Option<RangeInclusive<i64>>> {
        let mut windows = Vec::new();
        for window in &self.gluing.windows {
            windows.push(window.map(|[least, most]| least..=most));
        }
        windows
    }
}
