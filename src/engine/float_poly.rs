//! Polynomials in floating point, each with a proven bound on its error.
//!
//! The coefficients are divided by their sum, so they are the probabilities, or masses, of a
//! distribution over the indices. A high power has nearly all its mass near its mean. The far tails
//! are dropped, and the error bound accounts for them. These polynomials only shortlist: no size in
//! a certificate comes from one.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::error::Result;

/// Scaling a double by 2 to this power takes it past either end of the range of doubles.
const PAST_ALL_EXPONENTS: i64 = 4000;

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

/// Asks for the powers `from * step`, `from * step^2`, ..., `count` of them.
#[derive(Clone, Copy)]
pub struct PowerRun<'a> {
    pub from: &'a FloatPoly,
    pub step: &'a FloatPoly,
    pub count: usize,
}

/// The powers that a run asked for.
pub struct RunPowers {
    pub rows: Vec<FloatPoly>,
    /// The last power again, or `from` if the run was empty. The next run starts from it.
    pub last: FloatPoly,
}

/// A routine that multiplies two polynomials in double precision, unless it is stopped.
pub type Convolve<'a> = &'a dyn Fn(&[f64], &[f64]) -> Result<Vec<f64>>;

/// The leading 64 bits of a number, and how many follow them.
fn leading(value: &BigUint) -> (f64, i64) {
    let shift = value.bits().saturating_sub(u64::BITS.into());
    ((value >> shift).to_f64().unwrap_or(f64::NAN), shift as i64)
}

/// The binary logarithm of a number of any size, to about double precision.
pub fn log2(value: &BigUint) -> f64 {
    let (head, shift) = leading(value);
    head.log2() + shift as f64
}

/// The quotient of two numbers of any size, with a relative error below 2 `EPSILON`.
pub fn ratio(a: &BigUint, b: &BigUint) -> f64 {
    let (a_head, a_shift) = leading(a);
    let (b_head, b_shift) = leading(b);
    let exponent = (a_shift - b_shift).clamp(-PAST_ALL_EXPONENTS, PAST_ALL_EXPONENTS);
    libm::scalbn(a_head / b_head, exponent as i32)
}

/// The relative error of a product whose factors have these, with room for this formula's rounding.
fn compound(a: f64, b: f64) -> f64 {
    (a + b + a * b) * (1.0 + 4.0 * f64::EPSILON)
}

/// How many of the first masses add up to no more than `floor`.
fn droppable<'a>(masses: impl Iterator<Item = &'a f64>, floor: f64) -> usize {
    let mut sum = 0.0;
    let mut count = 0;
    for mass in masses {
        sum += mass;
        if sum > floor {
            break;
        }
        count += 1;
    }
    count
}

impl FloatPoly {
    /// The floor for scanning many n: about 8.5 standard deviations are kept on each side.
    pub const COARSE: f64 = 1e-17;
    /// The floor for telling the last candidates apart. Its square is still a normal double.
    pub const FINE: f64 = 1e-140;

    pub fn new(poly: &[BigUint], floor: f64) -> Self {
        let size = poly.iter().sum();
        let whole = Self {
            first: 0,
            mass: poly.iter().map(|count| ratio(count, &size)).collect(),
            relative: 2.0 * f64::EPSILON,
            absolute: 0.0,
            floor,
        };
        whole.trimmed()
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

    pub(super) fn times(&self, other: &Self, convolve: Convolve) -> Result<Self> {
        // All terms are non-negative, so each rounding adds at most half an `EPSILON`, relatively.
        let terms = self.mass.len().min(other.mass.len());
        let rounding = (terms + 2) as f64 * f64::EPSILON;
        let inherited = self.absolute * (1.0 + other.relative)
            + other.absolute * (1.0 + self.relative + self.absolute);
        let product = Self {
            first: self.first + other.first,
            mass: convolve(&self.mass, &other.mass)?,
            relative: compound(compound(self.relative, other.relative), rounding),
            absolute: inherited * (1.0 + rounding),
            floor: self.floor,
        };
        Ok(product.trimmed())
    }

    /// Drops the tails that the floor allows.
    pub fn trimmed(mut self) -> Self {
        let end = self.mass.len() - droppable(self.mass.iter().rev(), self.floor);
        let start = droppable(self.mass[..end].iter(), self.floor);
        self.mass.truncate(end);
        self.mass.drain(..start);
        self.first += start;
        // One floor for each end. A third covers underflow, and the rounding of this bound itself.
        self.absolute += 3.0 * self.floor;
        self
    }

    /// The n-th power, by repeated squaring.
    pub(super) fn power(&self, n: usize, convolve: Convolve) -> Result<Self> {
        if n == 0 {
            return Ok(Self::one(self.floor));
        }
        if n == 1 {
            return Ok(self.clone());
        }
        let half = self.power(n / 2, convolve)?;
        let square = half.times(&half, convolve)?;
        if n % 2 == 1 {
            square.times(self, convolve)
        } else {
            Ok(square)
        }
    }

    /// The mass at an index, which is 0 in the dropped tails.
    pub fn at(&self, index: usize) -> f64 {
        let Some(offset) = index.checked_sub(self.first) else {
            return 0.0;
        };
        self.mass.get(offset).copied().unwrap_or(0.0)
    }

    /// The mean and the variance of the index.
    pub fn moments(&self) -> (f64, f64) {
        let mut mean = 0.0;
        for (offset, mass) in self.mass.iter().enumerate() {
            mean += mass * offset as f64;
        }
        let mut variance = 0.0;
        for (offset, mass) in self.mass.iter().enumerate() {
            variance += mass * (offset as f64 - mean).powi(2);
        }
        (mean + self.first as f64, variance)
    }
}

impl PowerRun<'_> {
    /// Carries out the run, one factor at a time.
    pub(super) fn compute(&self, convolve: Convolve) -> Result<RunPowers> {
        let mut rows: Vec<FloatPoly> = Vec::with_capacity(self.count);
        for _ in 0..self.count {
            let previous = rows.last().unwrap_or(self.from);
            rows.push(previous.times(self.step, convolve)?);
        }
        Ok(RunPowers {
            last: rows.last().unwrap_or(self.from).clone(),
            rows,
        })
    }
}
