//! A power of a polynomial as probabilities in floating point, with a bound on their error.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{PowerRun, RunPowers};

/// The coefficients of a polynomial over their sum, without the far tails.
///
/// For any set of indices, the exact sum of `mass` over it differs from the true probability t of
/// that set by at most `relative * t + absolute`.
#[derive(Clone, Debug)]
pub struct FloatPoly {
    /// The index of the coefficient that `mass[0]` stands for.
    pub first: usize,
    pub mass: Vec<f64>,
    pub relative: f64,
    pub absolute: f64,
    /// The mass that one operation may drop from each end.
    pub floor: f64,
}

/// The leading 64 bits of a number, and how many follow them.
fn leading(value: &BigUint) -> (f64, i64) {
    let shift = value.bits().saturating_sub(64);
    ((value >> shift).to_f64().unwrap_or(f64::NAN), shift as i64)
}

/// The binary logarithm of a number of any size, to about double precision.
pub fn log2(value: &BigUint) -> f64 {
    let (head, shift) = leading(value);
    head.log2() + shift as f64
}

/// The quotient of two numbers of any size, with a relative error below 2 `EPSILON`.
pub fn ratio(a: &BigUint, b: &BigUint) -> f64 {
    let ((a, a_shift), (b, b_shift)) = (leading(a), leading(b));
    libm::scalbn(a / b, (a_shift - b_shift).clamp(-4000, 4000) as i32)
}

impl FloatPoly {
    /// The floor for scanning many n: about 8.5 standard deviations are kept on each side.
    pub const COARSE: f64 = 1e-17;
    /// The floor for telling the last candidates apart. Its square is still a normal double.
    pub const FINE: f64 = 1e-140;

    pub fn new(poly: &[BigUint], floor: f64) -> Self {
        let size = poly.iter().sum();
        let mass = poly.iter().map(|count| ratio(count, &size)).collect();
        Self {
            first: 0,
            mass,
            relative: 2.0 * f64::EPSILON,
            absolute: 0.0,
            floor,
        }
        .trimmed()
    }

    /// The zeroth power.
    pub fn one(floor: f64) -> Self {
        Self {
            first: 0,
            mass: vec![1.0],
            relative: 0.0,
            absolute: 0.0,
            floor,
        }
    }

    /// The product, given a routine that convolves in double precision.
    pub fn times(&self, other: &Self, convolve: impl Fn(&[f64], &[f64]) -> Vec<f64>) -> Self {
        // All terms are non-negative, so each rounding adds at most half an `EPSILON`, relatively.
        let terms = self.mass.len().min(other.mass.len());
        self.product(
            other,
            convolve(&self.mass, &other.mass),
            (terms + 2) as f64 * f64::EPSILON,
        )
        .trimmed()
    }

    /// The product whose masses were computed with a relative error of at most `rounding`.
    pub fn product(&self, other: &Self, mass: Vec<f64>, rounding: f64) -> Self {
        let compound = |a: f64, b: f64| (a + b + a * b) * (1.0 + 4.0 * f64::EPSILON);
        let relative = compound(compound(self.relative, other.relative), rounding);
        let absolute = (self.absolute * (1.0 + other.relative)
            + other.absolute * (1.0 + self.relative + self.absolute))
            * (1.0 + rounding);
        Self {
            first: self.first + other.first,
            mass,
            relative,
            absolute,
            floor: self.floor,
        }
    }

    /// Drops the tails that the floor allows.
    pub fn trimmed(mut self) -> Self {
        let droppable = |tail: &mut dyn Iterator<Item = &f64>| {
            let mut sum = 0.0;
            tail.take_while(|&mass| {
                sum += mass;
                sum <= self.floor
            })
            .count()
        };
        let end = self.mass.len() - droppable(&mut self.mass.iter().rev());
        let start = droppable(&mut self.mass[..end].iter());
        self.mass.truncate(end);
        self.mass.drain(..start);
        self.first += start;
        // A third share covers underflow, and the rounding of this bound itself.
        self.absolute += 3.0 * self.floor;
        self
    }

    /// The n-th power, by repeated squaring.
    pub fn power(&self, n: usize, convolve: impl Fn(&[f64], &[f64]) -> Vec<f64> + Copy) -> Self {
        match n {
            0 => Self::one(self.floor),
            1 => self.clone(),
            _ => {
                let half = self.power(n / 2, convolve);
                let square = half.times(&half, convolve);
                if n % 2 == 1 {
                    square.times(self, convolve)
                } else {
                    square
                }
            }
        }
    }

    /// Carries out a run, one factor at a time.
    pub fn run(run: &PowerRun, convolve: impl Fn(&[f64], &[f64]) -> Vec<f64> + Copy) -> RunPowers {
        let mut rows: Vec<Self> = Vec::with_capacity(run.count);
        for _ in 0..run.count {
            rows.push(rows.last().unwrap_or(run.from).times(run.step, convolve));
        }
        RunPowers {
            last: rows.last().unwrap_or(run.from).clone(),
            rows,
        }
    }

    /// The mass at an index, which is 0 in the dropped tails.
    pub fn at(&self, index: usize) -> f64 {
        index
            .checked_sub(self.first)
            .and_then(|offset| self.mass.get(offset))
            .copied()
            .unwrap_or(0.0)
    }

    /// The mean and the variance of the index.
    pub fn moments(&self) -> (f64, f64) {
        let weighted = |f: &dyn Fn(f64) -> f64| {
            self.mass
                .iter()
                .enumerate()
                .map(|(k, mass)| mass * f(k as f64))
                .sum::<f64>()
        };
        let mean = weighted(&|k| k);
        (mean + self.first as f64, weighted(&|k| (k - mean).powi(2)))
    }
}
