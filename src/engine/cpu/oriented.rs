//! Counting from the nearer end. The coefficients of a power, read from the top, are those of the
//! same power of the reversed polynomial.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::engine::Query;

/// A query as seen from the end of the power that is nearer to its cuts.
pub struct Oriented<'a> {
    pub poly: Cow<'a, [BigUint]>,
    pub query: Cow<'a, Query>,
    /// Whether that is the top, so that the sums come in reverse order.
    pub is_mirrored: bool,
}

impl<'a> Oriented<'a> {
    pub fn new(poly: &'a [BigUint], query: &'a Query) -> Self {
        let degree = poly.len() - 1;
        if query.is_nearer_the_top(degree) {
            return Self {
                poly: poly.iter().rev().cloned().collect(),
                query: Cow::Owned(query.mirrored(degree)),
                is_mirrored: true,
            };
        }
        Self {
            poly: Cow::Borrowed(poly),
            query: Cow::Borrowed(query),
            is_mirrored: false,
        }
    }
}
