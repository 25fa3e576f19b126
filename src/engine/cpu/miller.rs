//! Miller's recurrence in exact integers: the arithmetic of the CPU's [walks](crate::engine::walk).

use num_bigint::BigUint;
use num_traits::Zero;

use super::integer::LongArithmetic;
use crate::engine::walk::{Arithmetic, Identity, Known};
use crate::error::Result;

/// Exact integers. Each division in the identity leaves no remainder.
#[derive(Clone)]
pub struct Integers<'a> {
    long: LongArithmetic<'a>,
    poly: &'a [BigUint],
    /// The i whose p_i is not 0. A polynomial with wide gaps has few.
    support: Vec<usize>,
    kept_band: usize,
}

impl<'a> Integers<'a> {
    /// For a walk that only climbs one power.
    pub fn within_a_power(poly: &'a [BigUint], long: LongArithmetic<'a>) -> Self {
        Self {
            long,
            poly,
            support: (0..poly.len()).filter(|&i| !poly[i].is_zero()).collect(),
            kept_band: poly.len() - 1,
        }
    }

    /// For a walk that goes on to higher powers. After a step it has the 2d coefficients for that.
    pub fn across_powers(poly: &'a [BigUint], long: LongArithmetic<'a>) -> Self {
        Self {
            kept_band: 2 * (poly.len() - 1) - 1,
            ..Self::within_a_power(poly, long)
        }
    }

    /// The magnitude of the factor of c_(k-i) in the identity.
    fn factor(&self, identity: &Identity, i: usize) -> BigUint {
        &self.poly[i] * ((identity.n + 1) * i).abs_diff(identity.k)
    }
}

impl Arithmetic for Integers<'_> {
    type Number = BigUint;

    fn poly(&self) -> &[BigUint] {
        self.poly
    }

    fn kept_band(&self) -> usize {
        self.kept_band
    }

    fn add(&self, sum: &mut BigUint, term: &BigUint) {
        *sum += term;
    }

    fn subtract(&self, sum: &mut BigUint, term: &BigUint) {
        *sum -= term;
    }

    #[inline]
    fn add_product(&self, sum: &mut BigUint, a: &BigUint, b: &BigUint) -> Result<()> {
        // Adding by value reuses the longer operand's digits.
        *sum = std::mem::take(sum) + self.long.product(a, b)?;
        Ok(())
    }

    fn first_coefficient(&self, n: usize) -> Result<BigUint> {
        self.long.power(&self.poly[0], n)
    }

    fn solve(&mut self, identity: &Identity, known: &mut Known<BigUint>) -> Result<BigUint> {
        let mut positive = BigUint::ZERO;
        let mut negative = BigUint::ZERO;
        for &i in &self.support {
            if i == identity.unknown_term {
                continue;
            }
            let coefficient = &known.band[identity.first_place + i - identity.known_terms.start];
            if coefficient.is_zero() {
                continue;
            }
            let is_positive = (identity.n + 1) * i > identity.k;
            let sum = if is_positive {
                &mut positive
            } else {
                &mut negative
            };
            self.add_product(sum, coefficient, &self.factor(identity, i))?;
        }
        // The unknown term makes up the difference, and its coefficient is not negative.
        let difference = if positive > negative {
            positive - negative
        } else {
            negative - positive
        };
        self.long
            .quotient(difference, self.factor(identity, identity.unknown_term))
    }
}
