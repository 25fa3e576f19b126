//! Miller's recurrence in exact integers: the arithmetic of the CPU's [walks](crate::engine::walk).

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::integer::LongArithmetic;
use crate::engine::walk::{Arithmetic, Identity, Known};
use crate::error::Result;

/// Exact integers. Each division in the identity leaves no remainder.
#[derive(Clone)]
pub struct Integers<'a> {
    long: LongArithmetic<'a>,
    poly: Vec<BigInt>,
    /// The i whose p_i is not 0. A polynomial with wide gaps has few.
    support: Vec<usize>,
    kept_band: usize,
}

impl<'a> Integers<'a> {
    /// For a walk that only climbs one power.
    pub fn within_a_power(poly: &[BigUint], long: LongArithmetic<'a>) -> Self {
        Self {
            long,
            poly: poly.iter().cloned().map(BigInt::from).collect(),
            support: (0..poly.len()).filter(|&i| !poly[i].is_zero()).collect(),
            kept_band: poly.len() - 1,
        }
    }

    /// For a walk that goes on to higher powers. After a step it has the 2d coefficients for that.
    pub fn across_powers(poly: &[BigUint], long: LongArithmetic<'a>) -> Self {
        Self {
            kept_band: 2 * (poly.len() - 1) - 1,
            ..Self::within_a_power(poly, long)
        }
    }

    /// The factor of c_(k-i) in the identity.
    fn factor(&self, identity: &Identity, i: usize) -> BigInt {
        &self.poly[i] * (((identity.n + 1) * i) as i64 - identity.k as i64)
    }
}

impl Arithmetic for Integers<'_> {
    type Number = BigInt;

    fn poly(&self) -> &[BigInt] {
        &self.poly
    }

    fn kept_band(&self) -> usize {
        self.kept_band
    }

    fn add(&self, sum: &mut BigInt, term: &BigInt) {
        *sum += term;
    }

    fn subtract(&self, sum: &mut BigInt, term: &BigInt) {
        *sum -= term;
    }

    fn add_product(&self, sum: &mut BigInt, a: &BigInt, b: &BigInt) -> Result<()> {
        let magnitude = self.long.product(a.magnitude(), b.magnitude())?;
        // Adding by value reuses the longer operand's digits.
        *sum = std::mem::take(sum) + BigInt::from_biguint(a.sign() * b.sign(), magnitude);
        Ok(())
    }

    fn first_coefficient(&self, n: usize) -> Result<BigInt> {
        Ok(self.long.power(self.poly[0].magnitude(), n)?.into())
    }

    fn solve(&mut self, identity: &Identity, known: &mut Known<BigInt>) -> Result<BigInt> {
        let mut sum = BigInt::ZERO;
        for &i in &self.support {
            if i == identity.unknown_term {
                continue;
            }
            let coefficient = &known.band[identity.first_place + i - identity.known_terms.start];
            if !coefficient.is_zero() {
                self.add_product(&mut sum, coefficient, &self.factor(identity, i))?;
            }
        }
        // No coefficient is negative, so the signs cancel.
        let (_, dividend) = sum.into_parts();
        let (_, divisor) = self.factor(identity, identity.unknown_term).into_parts();
        Ok(self.long.quotient(dividend, divisor)?.into())
    }
}
