//! A walk among the coefficients of the powers of P: up and down one power, and on to the next.
//!
//! Let P have degree d, and let c_k be the coefficients of P^n. For every k, Miller's identity holds:
//!
//! ```text
//! sum over i from 0 to d of p_i ((n + 1) i - k) c_(k-i) = 0.
//! ```
//!
//! So d neighbouring coefficients determine the next one in either direction. A walk stands at a cut,
//! and holds only the band of coefficients just below it and the sum of all those below it. Moving
//! on to the next n takes about 2 d^2 products, however long the power is.
//!
//! The CPU walks in integers. The check on a GPU's answers walks modulo primes.

use std::collections::VecDeque;
use std::ops::Range;

use crate::error::Result;
use crate::stop::Stop;

/// The numbers that a walk computes in. An operation fails only if it is long, and is stopped.
pub trait Arithmetic {
    /// Its default is zero.
    type Number: Clone + Default;

    /// The coefficients of P, whose degree is positive.
    fn poly(&self) -> &[Self::Number];

    /// How much of the band to keep before a step upwards: at least d coefficients.
    fn kept_band(&self) -> usize;

    fn add(&self, sum: &mut Self::Number, term: &Self::Number);

    fn subtract(&self, sum: &mut Self::Number, term: &Self::Number);

    fn add_product(&self, sum: &mut Self::Number, a: &Self::Number, b: &Self::Number)
    -> Result<()>;

    /// c_0, which is p_0^n.
    fn first_coefficient(&self, n: usize) -> Result<Self::Number>;

    /// The coefficient in the unknown term of the identity. An arithmetic that does not divide may
    /// rescale all that is known instead.
    fn solve(
        &mut self,
        identity: &Identity,
        known: &mut Known<Self::Number>,
    ) -> Result<Self::Number>;
}

/// Miller's identity for one n and one k, with all its coefficients known but the first or the last.
pub struct Identity {
    pub n: usize,
    pub k: usize,
    /// The i of the unknown term: 0 or d.
    pub unknown_term: usize,
    /// The i of the other terms.
    pub known_terms: Range<usize>,
    /// The place in the band from which on their coefficients stand.
    pub first_place: usize,
}

/// What a walk knows of the power at its cut.
#[derive(Clone)]
pub struct Known<Number> {
    /// At least d coefficients, from the cut downwards. Those of negative index are 0.
    pub band: VecDeque<Number>,
    /// The sum of all coefficients below the cut.
    pub below: Number,
}

#[derive(Clone)]
pub struct PowerWalk<A: Arithmetic> {
    pub arithmetic: A,
    n: usize,
    cut: usize,
    known: Known<A::Number>,
}

impl<A: Arithmetic> PowerWalk<A> {
    /// A walk that stands at the bottom of the n-th power.
    pub fn new(arithmetic: A, n: usize) -> Self {
        let degree = arithmetic.poly().len() - 1;
        Self {
            arithmetic,
            n,
            cut: 0,
            known: Known {
                band: vec![A::Number::default(); degree].into(),
                below: A::Number::default(),
            },
        }
    }

    pub fn n(&self) -> usize {
        self.n
    }

    pub fn cut(&self) -> usize {
        self.cut
    }

    pub fn degree(&self) -> usize {
        self.arithmetic.poly().len() - 1
    }

    /// The sum of all coefficients below the cut.
    pub fn below(&self) -> &A::Number {
        &self.known.below
    }

    /// Takes `below`, which then counts from the present cut. The walk must stay in this power.
    pub fn take_sum(&mut self) -> A::Number {
        std::mem::take(&mut self.known.below)
    }

    /// Moves to another cut of the same power.
    pub fn seek(&mut self, cut: usize, stop: &Stop) -> Result<()> {
        while self.cut < cut {
            self.step_up(stop)?;
        }
        while self.cut > cut {
            self.step_down(stop)?;
        }
        Ok(())
    }

    /// Moves to the same cut of the next power.
    pub fn next_power(&mut self, stop: &Stop) -> Result<()> {
        let degree = self.degree();
        self.extend_band(2 * degree, stop)?;
        let arithmetic = &self.arithmetic;
        let poly = arithmetic.poly();

        let mut band = Vec::with_capacity(degree);
        for place in 0..degree {
            stop.check()?;
            let mut coefficient = A::Number::default();
            for (p, c) in poly.iter().zip(self.known.band.range(place..)) {
                arithmetic.add_product(&mut coefficient, c, p)?;
            }
            band.push(coefficient);
        }

        // The term p_i x^i brings p_i times the sum below the cut that is i lower.
        let mut below = A::Number::default();
        for (p, c) in poly.iter().zip(&self.known.band) {
            arithmetic.add_product(&mut below, &self.known.below, p)?;
            arithmetic.subtract(&mut self.known.below, c);
        }

        self.known = Known {
            band: band.into(),
            below,
        };
        self.n += 1;
        Ok(())
    }

    /// Moves past the next coefficient.
    pub fn step_up(&mut self, stop: &Stop) -> Result<()> {
        stop.check()?;
        self.known.band.truncate(self.arithmetic.kept_band());
        let next = if self.cut == 0 {
            self.arithmetic.first_coefficient(self.n)?
        } else {
            let identity = Identity {
                n: self.n,
                k: self.cut,
                unknown_term: 0,
                known_terms: 1..self.degree() + 1,
                first_place: 0,
            };
            self.arithmetic.solve(&identity, &mut self.known)?
        };
        self.arithmetic.add(&mut self.known.below, &next);
        self.known.band.push_front(next);
        self.cut += 1;
        Ok(())
    }

    fn step_down(&mut self, stop: &Stop) -> Result<()> {
        self.extend_band(self.degree() + 1, stop)?;
        let top = self.known.band.pop_front().unwrap_or_default();
        self.arithmetic.subtract(&mut self.known.below, &top);
        self.cut -= 1;
        Ok(())
    }

    /// Lengthens the band at its low end, until it has `length` coefficients.
    fn extend_band(&mut self, length: usize, stop: &Stop) -> Result<()> {
        let degree = self.degree();
        while self.known.band.len() < length {
            stop.check()?;
            let held = self.known.band.len();
            let next = match self.cut.checked_sub(held + 1) {
                None => A::Number::default(),
                Some(index) => {
                    let identity = Identity {
                        n: self.n,
                        k: index + degree,
                        unknown_term: degree,
                        known_terms: 0..degree,
                        first_place: held - degree,
                    };
                    self.arithmetic.solve(&identity, &mut self.known)?
                }
            };
            self.known.band.push_back(next);
        }
        Ok(())
    }
}
