//! Number-theoretic transforms modulo one prime, on eight sequences at once.
//!
//! The data has the same layout at every vector width. A transform splits x^L - 1 again and again:
//! block k of a level is a remainder modulo x^m - r_k^2, and its halves are the remainders modulo
//! x^(m/2) - r_k and x^(m/2) + r_k. So a block needs one root, and nothing is ever permuted.
//!
//! The result of a transform is called a spectrum. Every residue that goes in or comes out is
//! within 2p, and every root within p/2.

use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;

use crate::engine::cpu::field::{PRIME_LIMIT, PrimeField};
use crate::engine::modular::{self, Modulus};
use crate::error::Result;
use crate::stop::Stop;

/// The sequences that are transformed together.
pub const LANES: usize = 8;
/// The most products that [`Ntt::dot`] can add up.
pub const MAX_TERMS: usize = 32;
/// Integers up to this magnitude, which is about 3p/8, come back from [`Ntt::inverse`] unchanged.
const EXACT_LIMIT: u64 = 3 << 45;
/// The prime has roots of unity of this order.
const MAX_LENGTH: u64 = 1 << 32;
/// The shortest transform: one pass of two levels.
pub const MIN_LENGTH: usize = 4;
/// The prime is above this, so that `EXACT_LIMIT` is within 7p/16.
const SMALLEST_PRIME: u64 = PRIME_LIMIT / 16 * 15;
/// A block of this length stays in the first-level cache.
const CACHED_LENGTH: usize = 256;

/// The prime, once for each lane.
static MODULI: LazyLock<[Modulus; LANES]> = LazyLock::new(|| {
    let prime = modular::primes(SMALLEST_PRIME..PRIME_LIMIT, MAX_LENGTH).next();
    [Modulus::new(prime.expect("the range holds hundreds of such primes")); LANES]
});

/// One term of each sequence.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
}

/// The widest balanced digits such that a sum of so many of their products is recovered exactly.
pub fn digit_bits(products: usize) -> u32 {
    (EXACT_LIMIT / products as u64).ilog2() / 2 + 1
}

#[inline(always)]
fn field<S: Simd>(simd: S) -> PrimeField<'static, S> {
    PrimeField::new(simd, &*MODULI)
}

/// The residue of least magnitude.
fn centred(residue: u64) -> f64 {
    let p = MODULI[0].p;
    if residue > p / 2 {
        -((p - residue) as f64)
    } else {
        residue as f64
    }
}

/// The first `count` roots r_k, a power of two of them, from a root of order `MAX_LENGTH`.
fn root_table(generator: u64, count: usize) -> Vec<f64> {
    let modulus = MODULI[0];
    let mut roots = vec![1];
    while roots.len() < count {
        let order = 4 * roots.len() as u64;
        let factor = modulus.scale(modulus.pow(generator, MAX_LENGTH / order));
        for k in 0..roots.len() {
            roots.push(modulus.mul_scaled(roots[k], factor));
        }
    }
    roots.into_iter().map(centred).collect()
}

/// Which lanes of the second factors a pointwise product uses.
#[derive(Clone, Copy)]
pub enum Pairing {
    /// Each lane meets the same lane.
    LaneByLane,
    /// Every lane meets this one.
    WithLane(usize),
}

/// Transforms whose lengths are powers of two, from `MIN_LENGTH` up to a given one.
pub struct Ntt<'a> {
    pub arch: pulp::Arch,
    /// Checked before each block. A transform that is stopped fails, and leaves its values spoilt.
    pub stop: &'a Stop,
    roots: Vec<f64>,
    inverse_roots: Vec<f64>,
}

impl<'a> Ntt<'a> {
    pub fn new(arch: pulp::Arch, longest: usize, stop: &'a Stop) -> Self {
        let modulus = MODULI[0];
        let generator = modulus.root_of_unity(MAX_LENGTH, &[2]);
        Self {
            arch,
            stop,
            roots: root_table(generator, longest / 2),
            inverse_roots: root_table(modulus.invert(generator), longest / 2),
        }
    }

    /// Turns sequences into their spectrum. Their terms from `used` on are taken to be zero.
    pub fn transform(&self, values: &mut [Lanes], used: usize) -> Result<()> {
        let half = values.len() / 2;
        if used <= half {
            // A short sequence is its own remainder in both halves.
            let (low, high) = values.split_at_mut(half);
            low[used..].fill(Lanes::ZERO);
            high.copy_from_slice(low);
            self.split(high, 1)?;
            self.split(low, 0)
        } else {
            values[used..].fill(Lanes::ZERO);
            self.split(values, 0)
        }
    }

    /// Turns a spectrum back into sequences of integers.
    pub fn inverse(&self, values: &mut [Lanes]) -> Result<()> {
        self.merge(values, 0)?;
        // The length divides p - 1, and -(p - 1) is 1.
        let factor = -(((MODULI[0].p - 1) / values.len() as u64) as f64);
        self.arch.dispatch(Scale { values, factor });
        Ok(())
    }

    /// Writes the sums of the pointwise products of pairs of spectra.
    pub fn dot(&self, sums: &mut [Lanes], terms: &[[&[Lanes]; 2]], pairing: Pairing) {
        assert!(terms.len() <= MAX_TERMS);
        self.arch.dispatch(Dot {
            sums,
            terms,
            pairing,
        });
    }

    /// The pointwise product, where the lanes are consecutive terms of one long sequence.
    pub fn multiply_interleaved(&self, values: &mut [Lanes], other: &[Lanes]) {
        self.arch.dispatch(Interleaved {
            values,
            other,
            roots: &self.roots,
        });
    }

    /// Goes depth first, so that all but the first passes work in a cache.
    fn split(&self, values: &mut [Lanes], block: usize) -> Result<()> {
        self.stop.check()?;
        let length = values.len();
        let is_cached = length <= CACHED_LENGTH;
        self.arch.dispatch(Split(Passes {
            values,
            block,
            shortest: if is_cached { 2 } else { length },
            roots: &self.roots,
        }));
        if !is_cached {
            for (index, quarter) in values.chunks_exact_mut(length / 4).enumerate() {
                self.split(quarter, 4 * block + index)?;
            }
        }
        Ok(())
    }

    /// Undoes `split`, from the smallest blocks up.
    fn merge(&self, values: &mut [Lanes], block: usize) -> Result<()> {
        let length = values.len();
        let is_cached = length <= CACHED_LENGTH;
        if !is_cached {
            for (index, quarter) in values.chunks_exact_mut(length / 4).enumerate() {
                self.merge(quarter, 4 * block + index)?;
            }
        }
        self.stop.check()?;
        let shortest = if !is_cached {
            length
        } else if length.ilog2().is_multiple_of(2) {
            4
        } else {
            2
        };
        self.arch.dispatch(Merge(Passes {
            values,
            block,
            shortest,
            roots: &self.inverse_roots,
        }));
        Ok(())
    }
}

/// The passes over one block, and over its parts down to the length `shortest`.
///
/// A pass does two levels, except that on parts of length 2.
struct Passes<'a> {
    values: &'a mut [Lanes],
    block: usize,
    shortest: usize,
    roots: &'a [f64],
}

/// The vectors of a block, in N equal parts.
#[inline(always)]
fn parts<S: Simd, const N: usize>(block: &mut [Lanes]) -> [&mut [S::f64s]; N] {
    let mut rest: &mut [S::f64s] = cast_slice_mut(block);
    let length = rest.len() / N;
    std::array::from_fn(|_| {
        let part;
        (part, rest) = std::mem::take(&mut rest).split_at_mut(length);
        part
    })
}

/// Takes each remainder to the remainders of its four quarters.
struct Split<'a>(Passes<'a>);

impl pulp::WithSimd for Split<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let field = field(simd);
        let Passes {
            values,
            block,
            shortest,
            roots,
        } = self.0;
        let mut length = values.len();
        let mut first = block;
        while length >= shortest.max(4) {
            for (k, block) in (first..).zip(values.chunks_exact_mut(length)) {
                let outer = field.splat(roots[k]);
                let (left, right) = (field.splat(roots[2 * k]), field.splat(roots[2 * k + 1]));
                let [a, b, c, d] = parts::<S, 4>(block);
                // Each result is a reduced residue and two products, so within 1.7p.
                for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
                    let reduced = field.reduce(*a);
                    let (turned_c, turned_d) = (field.mul(*c, outer), field.mul(*d, outer));
                    let (low, high) = (field.add(reduced, turned_c), field.sub(reduced, turned_c));
                    let far_low = field.mul(field.add(*b, turned_d), left);
                    let far_high = field.mul(field.sub(*b, turned_d), right);
                    (*a, *b) = (field.add(low, far_low), field.sub(low, far_low));
                    (*c, *d) = (field.add(high, far_high), field.sub(high, far_high));
                }
            }
            length /= 4;
            first *= 4;
        }
        if length == 2 {
            for (&root, block) in roots[first..].iter().zip(values.chunks_exact_mut(2)) {
                let [a, b] = parts::<S, 2>(block);
                for (a, b) in a.iter_mut().zip(b) {
                    let (reduced, turned) = (field.reduce(*a), field.mul(*b, field.splat(root)));
                    (*a, *b) = (field.add(reduced, turned), field.sub(reduced, turned));
                }
            }
        }
    }
}

/// Undoes [`Split`], but for a factor 2 a level.
struct Merge<'a>(Passes<'a>);

impl pulp::WithSimd for Merge<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let field = field(simd);
        let Passes {
            values,
            block,
            shortest,
            roots,
        } = self.0;
        let mut length = shortest;
        let mut first = block * (values.len() / length);
        if length == 2 {
            for (&root, block) in roots[first..].iter().zip(values.chunks_exact_mut(2)) {
                let [a, b] = parts::<S, 2>(block);
                for (a, b) in a.iter_mut().zip(b) {
                    let (sum, difference) = (field.add(*a, *b), field.sub(*a, *b));
                    (*a, *b) = (field.reduce(sum), field.mul(difference, field.splat(root)));
                }
            }
            length = 8;
            first /= 4;
        }
        while length <= values.len() {
            for (k, block) in (first..).zip(values.chunks_exact_mut(length)) {
                let outer = field.splat(roots[k]);
                let (left, right) = (field.splat(roots[2 * k]), field.splat(roots[2 * k + 1]));
                let [a, b, c, d] = parts::<S, 4>(block);
                // No factor exceeds 8p, and no result 1.3p.
                for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
                    let (low, high) = (field.add(*a, *b), field.add(*c, *d));
                    let far_low = field.mul(field.sub(*a, *b), left);
                    let far_high = field.mul(field.sub(*c, *d), right);
                    *a = field.reduce(field.add(low, high));
                    *b = field.add(far_low, far_high);
                    *c = field.mul(field.sub(low, high), outer);
                    *d = field.mul(field.sub(far_low, far_high), outer);
                }
            }
            length *= 4;
            first /= 4;
        }
    }
}

/// Multiplies by a factor within p/2. The results are within 9p/16, and so are the only
/// representatives of any integers within 7p/16.
struct Scale<'a> {
    values: &'a mut [Lanes],
    factor: f64,
}

impl pulp::WithSimd for Scale<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let field = field(simd);
        for value in cast_slice_mut::<_, S::f64s>(self.values) {
            *value = field.mul(*value, field.splat(self.factor));
        }
    }
}

/// The kernel of [`Ntt::dot`].
struct Dot<'a> {
    sums: &'a mut [Lanes],
    terms: &'a [[&'a [Lanes]; 2]],
    pairing: Pairing,
}

impl pulp::WithSimd for Dot<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        /// Vectors that are summed side by side, in registers.
        const GROUP: usize = 4;
        let field = field(simd);
        let vectors: &mut [S::f64s] = cast_slice_mut(self.sums);
        let (groups, _) = vectors.as_chunks_mut::<GROUP>();
        for (index, group) in groups.iter_mut().enumerate() {
            let start = index * GROUP;
            let mut sums = [field.splat(0.0); GROUP];
            // Each product is within 3p/4, so `MAX_TERMS` of them stay below 2^53.
            for [a, b] in self.terms {
                let firsts: &[S::f64s] = &cast_slice(a)[start..][..GROUP];
                let seconds: &[S::f64s] = &cast_slice(b)[start..][..GROUP];
                for i in 0..GROUP {
                    let second = match self.pairing {
                        Pairing::LaneByLane => seconds[i],
                        Pairing::WithLane(lane) => {
                            field.splat(b[(start + i) * S::F64_LANES / LANES].0[lane])
                        }
                    };
                    sums[i] = field.add(sums[i], field.mul(firsts[i], second));
                }
            }
            for i in 0..GROUP {
                group[i] = field.reduce(sums[i]);
            }
        }
    }
}

/// Points 2k and 2k + 1 are polynomials modulo x^8 - r_k and x^8 + r_k. This multiplies them.
struct Interleaved<'a> {
    values: &'a mut [Lanes],
    other: &'a [Lanes],
    roots: &'a [f64],
}

impl pulp::WithSimd for Interleaved<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let field = field(simd);
        for (point, (value, other)) in self.values.iter_mut().zip(self.other).enumerate() {
            let sign = if point % 2 == 0 { 1.0 } else { -1.0 };
            let root = field.splat(sign * self.roots[point / 2]);
            // Eight consecutive terms of this are `other` times a power of x.
            let mut wrapped = [*other; 2];
            for term in cast_slice_mut::<_, S::f64s>(&mut wrapped[..1]) {
                *term = field.mul(*term, root);
            }
            let wrapped: &[f64] = cast_slice(&wrapped);
            let factors = value.0;
            for (part, product) in cast_slice_mut(&mut value.0).iter_mut().enumerate() {
                let mut sum = field.splat(0.0);
                for (power, &factor) in factors.iter().enumerate() {
                    let shifted = cast_slice(&wrapped[LANES - power..][..LANES])[part];
                    sum = field.add(sum, field.mul(shifted, field.splat(factor)));
                }
                *product = field.reduce(sum);
            }
        }
    }
}
