//! The [walk](crate::engine::walk) modulo one prime, by which the CPU checks a device's sums.
//!
//! Inverting a residue is slow, so nothing is divided. All values of a walk share one denominator,
//! which takes up each divisor.

use num_bigint::BigUint;

use super::fraction::ModularFraction;
use crate::engine::Query;
use crate::engine::modular::Modulus;
use crate::engine::walk::{Arithmetic, Identity, Known, PowerWalk};
use crate::error::Result;
use crate::stop::Stop;

/// Multiplying by P takes as long as about this many steps for each unit of its degree.
const STEPS_A_POWER: f64 = 3.0;
/// The products of a step: three for each coefficient of the band, and some more.
const PRODUCTS_A_COEFFICIENT: usize = 3;
const OTHER_PRODUCTS: usize = 6;

/// Residues over a common denominator. All carry the factor 2^64 of `Modulus::mul_scaled`.
#[derive(Clone)]
struct Numerators {
    modulus: Modulus,
    /// p_i, and i p_i.
    poly: Vec<u64>,
    derivative: Vec<u64>,
    denominator: u64,
}

impl Numerators {
    /// (n + 1) `weighted` - k `plain`: how each term of the identity is made from i p_i and p_i.
    fn term(&self, identity: &Identity, weighted: u64, plain: u64) -> u64 {
        let modulus = self.modulus;
        let positive = modulus.mul(identity.n as u64 + 1, weighted);
        modulus.sub(positive, modulus.mul(identity.k as u64, plain))
    }
}

impl Arithmetic for Numerators {
    type Number = u64;

    fn poly(&self) -> &[u64] {
        &self.poly
    }

    /// No more than a step needs, since each step rescales the whole band.
    fn kept_band(&self) -> usize {
        self.poly.len() - 1
    }

    fn add(&self, sum: &mut u64, term: &u64) {
        *sum = self.modulus.add(*sum, *term);
    }

    fn subtract(&self, sum: &mut u64, term: &u64) {
        *sum = self.modulus.sub(*sum, *term);
    }

    fn add_product(&self, sum: &mut u64, a: &u64, b: &u64) -> Result<()> {
        *sum = self.modulus.add(*sum, self.modulus.mul_scaled(*a, *b));
        Ok(())
    }

    fn first_coefficient(&self, n: usize) -> Result<u64> {
        let plain_p0 = self.modulus.mul_scaled(self.poly[0], 1);
        let power = self.modulus.pow(plain_p0, n as u64);
        Ok(self.modulus.mul(power, self.denominator))
    }

    fn solve(&mut self, identity: &Identity, known: &mut Known<u64>) -> Result<u64> {
        let modulus = self.modulus;
        let coefficients = known.band.range(identity.first_place..);
        let mut weighted = 0;
        let mut plain = 0;
        for (i, coefficient) in identity.known_terms.clone().zip(coefficients) {
            self.add_product(&mut weighted, &self.derivative[i], coefficient)?;
            self.add_product(&mut plain, &self.poly[i], coefficient)?;
        }

        let i = identity.unknown_term;
        let divisor = self.term(identity, self.derivative[i], self.poly[i]);
        for coefficient in &mut known.band {
            *coefficient = modulus.mul_scaled(*coefficient, divisor);
        }
        known.below = modulus.mul_scaled(known.below, divisor);
        self.denominator = modulus.mul_scaled(self.denominator, divisor);
        Ok(modulus.sub(0, self.term(identity, weighted, plain)))
    }
}

/// The quicker way to the first cut of a query.
struct Route {
    /// Whether that is from the bottom of its power, and not from the previous query.
    starts_afresh: bool,
    steps: f64,
}

impl Route {
    fn new(degree: usize, previous: Option<&Query>, query: &Query) -> Self {
        let afresh = query.first() as f64;
        let mut carried = f64::INFINITY;
        if let Some(previous) = previous {
            let multiplying = (query.n - previous.n) as f64 * STEPS_A_POWER * degree as f64;
            carried = multiplying + previous.first().abs_diff(query.first()) as f64;
        }
        Self {
            starts_afresh: afresh <= carried,
            steps: afresh.min(carried),
        }
    }
}

/// The modular products that one walk through some queries takes.
pub fn products(degree: usize, queries: &[Query]) -> f64 {
    let mut previous = None;
    let mut steps = 0.0;
    for query in queries {
        let across = (query.last() - query.first()) as f64;
        steps += Route::new(degree, previous, query).steps + across;
        previous = Some(query);
    }
    steps * (PRODUCTS_A_COEFFICIENT * degree + OTHER_PRODUCTS) as f64
}

/// Answers the queries of a job in turn, modulo one prime.
pub struct ModularWalk(PowerWalk<Numerators>);

impl ModularWalk {
    /// `None` if the prime divides the first or the last coefficient.
    pub fn new(poly: &[BigUint], modulus: Modulus) -> Option<Self> {
        let mut numerators = Numerators {
            modulus,
            poly: Vec::new(),
            derivative: Vec::new(),
            denominator: modulus.scale(1),
        };
        for (i, coefficient) in (0..).zip(poly) {
            let residue = modulus.scale(modulus.reduce(coefficient));
            numerators.poly.push(residue);
            numerators.derivative.push(modulus.mul(i, residue));
        }
        if numerators.poly[0] == 0 || numerators.poly[poly.len() - 1] == 0 {
            return None;
        }
        Some(Self(PowerWalk::new(numerators, 0)))
    }

    pub fn modulus(&self) -> Modulus {
        self.0.arithmetic.modulus
    }

    /// The sums between the cuts of a query, given the one that this walk answered last.
    pub fn sums(
        &mut self,
        previous: Option<&Query>,
        query: &Query,
        stop: &Stop,
    ) -> Result<Vec<ModularFraction>> {
        let Self(walk) = self;
        if Route::new(walk.degree(), previous, query).starts_afresh {
            *walk = PowerWalk::new(walk.arithmetic.clone(), query.n);
        }
        while walk.n() < query.n {
            walk.next_power(stop)?;
        }
        walk.seek(query.first(), stop)?;

        // A copy crosses the ranges, so that the walk itself waits near the next query's first cut.
        let mut onward = walk.clone();
        onward.take_sum();
        let mut sums = Vec::new();
        for &cut in &query.cuts[1..] {
            onward.seek(cut, stop)?;
            sums.push(ModularFraction {
                numerator: onward.take_sum(),
                denominator: onward.arithmetic.denominator,
            });
        }
        Ok(sums)
    }
}
