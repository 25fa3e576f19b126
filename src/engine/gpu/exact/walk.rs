//! Sums of coefficients modulo one prime, carried from each n to the next. The cross-check uses it.
//!
//! For every k, the sum over i of p_i ((n + 1) i - k) c_(k-i) is 0. So d neighbouring coefficients
//! of P^n determine the next one in either direction. Nothing is divided: all values share one
//! denominator, which takes up each divisor.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::count::ModularFraction;
use crate::engine::Query;
use crate::engine::modular::Modulus;

/// All residues here carry the factor 2^64 of `Modulus::mul_scaled`.
#[derive(Clone)]
pub struct Walk {
    modulus: Modulus,
    /// p_i, and i p_i.
    poly: Vec<u64>,
    derivative: Vec<u64>,
    n: usize,
    /// The walk stands just before this coefficient.
    position: usize,
    /// At least d coefficients, from `position - 1` downwards.
    band: VecDeque<u64>,
    /// The sum of all coefficients before `position`.
    below: u64,
    denominator: u64,
}

/// The steps that answering `query` takes after `previous`, and whether it starts afresh.
fn steps(degree: usize, previous: Option<&Query>, query: &Query) -> (f64, bool) {
    let afresh = query.first() as f64;
    let carried = previous.map_or(f64::INFINITY, |previous| {
        let powers = (query.n - previous.n) as f64;
        powers * 3.0 * degree as f64 + previous.first().abs_diff(query.first()) as f64
    });
    let across = (query.last() - query.first()) as f64;
    (afresh.min(carried) + across, afresh <= carried)
}

/// The modular products that one walk through some queries takes.
pub fn products(degree: usize, queries: &[Query]) -> f64 {
    let mut previous = None;
    let mut total = 0.0;
    for query in queries {
        total += steps(degree, previous.replace(query), query).0;
    }
    total * (3 * degree + 6) as f64
}

impl Walk {
    /// `None` if the prime divides the first or the last coefficient.
    pub fn new(poly: &[BigUint], modulus: Modulus) -> Option<Self> {
        let residue = |coefficient| modulus.scale(modulus.reduce(coefficient));
        let poly: Vec<u64> = poly.iter().map(residue).collect();
        let derivative = (0..).zip(&poly).map(|(i, &p)| modulus.mul(i, p)).collect();
        (poly[0] != 0 && poly[poly.len() - 1] != 0).then(|| Self {
            modulus,
            band: vec![0; poly.len() - 1].into(),
            poly,
            derivative,
            n: 0,
            position: 0,
            below: 0,
            denominator: modulus.scale(1),
        })
    }

    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    fn degree(&self) -> usize {
        self.poly.len() - 1
    }

    fn times(&self, a: u64, b: u64) -> u64 {
        self.modulus.mul_scaled(a, b)
    }

    /// (n + 1) `weighted` - k `plain`: how each term of the identity for k is made.
    fn term(&self, k: i64, weighted: u64, plain: u64) -> u64 {
        let modulus = self.modulus;
        let k = if k < 0 { k + modulus.p as i64 } else { k };
        let positive = modulus.mul(self.n as u64 + 1, weighted);
        modulus.sub(positive, modulus.mul(k as u64, plain))
    }

    /// Solves the identity for k for its term `unknown`, which is 0 or d. The other terms start at
    /// place `start` of the band. Returns that coefficient, over the new denominator.
    fn solve(&mut self, k: i64, unknown: usize, start: usize) -> u64 {
        let modulus = self.modulus;
        let first = usize::from(unknown == 0);
        let (mut weighted, mut plain) = (0, 0);
        for (i, &c) in (first..first + self.degree()).zip(self.band.range(start..)) {
            weighted = modulus.add(weighted, self.times(self.derivative[i], c));
            plain = modulus.add(plain, self.times(self.poly[i], c));
        }
        let divisor = self.term(k, self.derivative[unknown], self.poly[unknown]);
        for value in (self.band.iter_mut()).chain([&mut self.below, &mut self.denominator]) {
            *value = modulus.mul_scaled(*value, divisor);
        }
        modulus.sub(0, self.term(k, weighted, plain))
    }

    fn step_up(&mut self) {
        self.band.truncate(self.degree());
        let next = if self.position == 0 {
            let p0 = self.times(self.poly[0], 1);
            let c0 = self.modulus.pow(p0, self.n as u64);
            self.modulus.mul(c0, self.denominator)
        } else {
            self.solve(self.position as i64, 0, 0)
        };
        self.below = self.modulus.add(self.below, next);
        self.band.push_front(next);
        self.position += 1;
    }

    /// Lengthens the band at its low end, to `length`.
    fn extend_down(&mut self, length: usize) {
        while self.band.len() < length {
            let start = self.band.len() - self.degree();
            let k = self.position as i64 - 1 - start as i64;
            let next = self.solve(k, self.degree(), start);
            self.band.push_back(next);
        }
    }

    fn seek(&mut self, position: usize) {
        while self.position < position {
            self.step_up();
        }
        while self.position > position {
            self.extend_down(self.degree() + 1);
            let top = self.band.pop_front().unwrap_or(0);
            self.below = self.modulus.sub(self.below, top);
            self.position -= 1;
        }
    }

    /// Multiplies by P, staying at the same position.
    fn next_power(&mut self) {
        let (modulus, degree) = (self.modulus, self.degree());
        self.extend_down(2 * degree);
        let mut below = 0;
        let mut band = vec![0; degree];
        for (i, &p) in self.poly.iter().enumerate() {
            below = modulus.add(below, self.times(p, self.below));
            self.below = modulus.sub(self.below, self.band[i]);
            for (sum, &c) in band.iter_mut().zip(self.band.range(i..)) {
                *sum = modulus.add(*sum, modulus.mul_scaled(p, c));
            }
        }
        self.band = band.into();
        self.below = below;
        self.n += 1;
    }

    /// The sums between the cuts of a query whose n is no less than that of the one before.
    pub fn sums(&mut self, previous: Option<&Query>, query: &Query) -> Vec<ModularFraction> {
        let (_, afresh) = steps(self.degree(), previous, query);
        if afresh {
            self.band.iter_mut().for_each(|c| *c = 0);
            (self.n, self.position, self.below) = (query.n, 0, 0);
        }
        while self.n < query.n {
            self.next_power();
        }
        self.seek(query.first());
        let mut onward = self.clone();
        let mut sums = Vec::new();
        for &cut in &query.cuts[1..] {
            onward.below = 0;
            onward.seek(cut);
            sums.push(ModularFraction {
                numerator: onward.below,
                denominator: onward.denominator,
            });
        }
        sums
    }
}
