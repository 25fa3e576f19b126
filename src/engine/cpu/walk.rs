//! One range for each of many n: follow its two ends from each power to the next.
//!
//! Miller's recurrence runs in both directions, so d neighbouring coefficients of P^n determine the
//! rest. An end keeps just those and the sum below them. Moving to the next n takes about 2 d^2
//! products, however long the power is, and needs no primes.

use std::collections::VecDeque;

use num_bigint::{BigInt, BigUint};

use crate::engine::{Job, Sink, Tick};
use crate::error::Result;

/// Queries answered between two deliveries.
pub const CHUNK: usize = 128;

struct End<'a> {
    p: &'a [BigInt],
    n: usize,
    /// The end lies just before this coefficient.
    position: usize,
    /// At least d coefficients of P^n, from `position - 1` downwards; 0 at negative indices.
    band: VecDeque<BigInt>,
    /// The sum of all coefficients before `position`.
    below: BigInt,
}

impl<'a> End<'a> {
    fn new(p: &'a [BigInt], n: usize) -> Self {
        Self {
            p,
            n,
            position: 0,
            band: vec![BigInt::ZERO; p.len() - 1].into(),
            below: BigInt::ZERO,
        }
    }

    fn degree(&self) -> usize {
        self.p.len() - 1
    }

    /// The factor of c_(k-i) in the identity: the sum over i of p_i (n i - (k - i)) c_(k-i) is 0.
    fn factor(&self, k: i64, i: usize) -> BigInt {
        &self.p[i] * (((self.n + 1) * i) as i64 - k)
    }

    fn step_up(&mut self) {
        let k = self.position as i64;
        let next = match k {
            0 => self.p[0].pow(self.n as u32),
            _ => {
                -(1..=self.degree())
                    .map(|i| &self.band[i - 1] * self.factor(k, i))
                    .sum::<BigInt>()
                    / self.factor(k, 0)
            }
        };
        self.below += &next;
        self.band.push_front(next);
        self.position += 1;
    }

    /// Lengthens the band at its low end.
    fn extend_down(&mut self) {
        let (d, start) = (self.degree(), self.band.len() - self.degree());
        let k = self.position as i64 - 1 - start as i64;
        let next = if k < d as i64 {
            BigInt::ZERO
        } else {
            -(0..d)
                .map(|i| &self.band[start + i] * self.factor(k, i))
                .sum::<BigInt>()
                / self.factor(k, d)
        };
        self.band.push_back(next);
    }

    fn seek(&mut self, position: usize) {
        while self.position < position {
            self.step_up();
            self.band.truncate(2 * self.degree());
        }
        while self.position > position {
            if self.band.len() == self.degree() {
                self.extend_down();
            }
            self.below -= self.band.pop_front().unwrap_or_default();
            self.position -= 1;
        }
    }

    /// Multiplies by P, staying at the same position.
    fn next_power(&mut self) {
        let d = self.degree();
        while self.band.len() < 2 * d {
            self.extend_down();
        }
        let mut below = BigInt::ZERO;
        for (p, c) in self.p.iter().zip(&self.band) {
            below += &self.below * p;
            self.below -= c;
        }
        let coefficient = |j| {
            self.p
                .iter()
                .zip(self.band.range(j..))
                .map(|(p, c)| c * p)
                .sum()
        };
        self.band = (0..d).map(coefficient).collect();
        (self.n, self.below) = (self.n + 1, below);
    }

    /// The sum of the coefficients of the n-th power before `position`.
    fn visit(&mut self, n: usize, position: usize) -> BigInt {
        while self.n < n {
            // Moving first fills half of the band that the product needs.
            self.seek(
                position
                    .min(self.position + self.degree())
                    .min(self.n * self.degree() + 1),
            );
            self.next_power();
        }
        self.seek(position);
        self.below.clone()
    }
}

/// Answers queries that have two cuts each.
pub fn sums(job: Job, tick: Tick, sink: Sink) -> Result<()> {
    let p: Vec<BigInt> = job.poly.iter().cloned().map(BigInt::from).collect();
    let [mut lower, mut upper] = [(); 2].map(|()| End::new(&p, job.queries[0].n));
    let total: f64 = job.queries.iter().map(|query| query.n as f64).sum();
    for queries in job.queries.chunks(CHUNK) {
        let follow = |end: &mut End, side: usize| {
            queries
                .iter()
                .map(|query| end.visit(query.n, query.cuts[side]))
                .collect::<Vec<_>>()
        };
        let (lows, highs) = rayon::join(|| follow(&mut lower, 0), || follow(&mut upper, 1));
        tick(queries.iter().map(|query| query.n as f64).sum::<f64>() / total);
        for (low, high) in lows.into_iter().zip(highs) {
            let sum: BigUint = (high - low).into_parts().1;
            sink(vec![sum])?;
        }
    }
    Ok(())
}
