//! Any polynomial on the device: evaluate, raise pointwise, and interpolate only the sums.
//!
//! Let A = P^n have N coefficients with sum S, and let F(k) be the sum of those below k. Take the L
//! roots x of x^L = C, for some C other than 1. If k <= L and N - k <= L, then
//!
//! ```text
//! (1/L) * sum over x of A(x) x^(1-k) / (1 - x) = F(k) + C S / (1 - C),
//! ```
//!
//! as follows from writing 1/(1 - x) as (1 + x + ... + x^(L-1)) / (1 - C). So central cuts need only
//! half as many points as there are coefficients.
//!
//! The roots fall into leaves x^16 = c. Write k - 1 = 16 q - t, with the offset t from 0 to 15, and
//! let s_j be the sum of A(x) x^j over a leaf. That leaf's part of the sum is
//!
//! ```text
//! c^(-q) * ((s_0 + ... + s_15) / (1 - c) - (s_0 + ... + s_(t-1))).
//! ```
//!
//! Leaves are grouped into cosets x^M = c, on each of which one transform evaluates P. If P has more
//! than M coefficients it is first folded, that is, reduced modulo x^M - c. A workgroup holds one
//! tile of 1024 points at a time, and works through a piece of several tiles.
//!
//! The roots exist if L divides p - 1, which few primes below 2^30 do for any one long L. But L
//! need only be large enough, so each prime has its own: the next multiple of the coset size M is
//! taken when the primes for one run out.

mod passes;

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigUint;

pub use self::passes::run;
use super::estimate::{GpuAlgorithm, GpuEstimate};
use super::fraction::ModularFraction;
use crate::engine::gpu::kernels::{LEAF, RADIX_BITS, TILE};
use crate::engine::gpu::mirrors::{Cut, Lane, VECTOR};
use crate::engine::modular::{self, Modulus, power_products};
use crate::engine::{Query, log2};
use crate::error::{Error, Result};
use crate::stop::Stop;

/// The sizes M of a coset that the shader takes.
const COSET_SIZES: [usize; 4] = [LEAF, 4 * LEAF, 16 * LEAF, TILE];
/// Smaller primes would add few to the supply, and cost as much as the others.
const SMALLEST_PRIME: u64 = 1 << 27;
/// Coefficients go to the device in digits of this many bytes, which are below every prime.
const DIGIT_BYTES: usize = 3;
const DIGIT_BITS: usize = 8 * DIGIT_BYTES;
/// Each split of the shader cuts a block into quarters.
const QUARTERS: usize = 4;
/// P may be at most this many times as long as a coset, or one tile would loop too long.
const MOST_FOLDS: usize = 8192;
/// The tiles of a piece: enough to spread its start-up, and few enough to leave many workgroups.
const MOST_TILES: usize = 16;

// Work, in modular products. An access to memory counts as one.
/// For each point: a split through workgroup memory.
const SPLIT_WORK: f64 = 3.0;
/// For each point: the splits and sums within a leaf, and its twiddles.
const LEAF_WORK: f64 = 9.0;
/// For each point: one more block of M coefficients to fold in.
const FOLD_WORK: f64 = 2.0;
/// For each leaf: one offset's sum.
const OFFSET_WORK: f64 = 5.0;
/// For each leaf and cut, in `gather`.
const GATHER_WORK: f64 = 3.0;
/// For each digit of each coefficient, in `reduce`.
const DIGIT_WORK: f64 = 2.0;

/// A polynomial as `reduce` takes it.
pub struct Digits {
    terms: usize,
    /// The coefficients, in vectors of four.
    vectors: usize,
    /// The digits of one coefficient.
    length: usize,
    /// For each digit, from the most significant, that digit of every coefficient.
    words: Vec<u32>,
    /// P(1).
    size: BigUint,
}

/// One prime's points g z^e, and its row of the device's table.
struct Points {
    lane: Lane,
    /// L/M.
    cosets: usize,
    /// g and z.
    shift: u64,
    root: u64,
}

pub struct GpuTransformPlan {
    digits: Arc<Digits>,
    grouping: PointGrouping,
    /// The cuts other than the two ends of the power, whose sums are known.
    cuts: Vec<Cut>,
    /// Bit t is set if some cut has the offset t.
    offsets: u32,
    points: Vec<Points>,
}

/// How the points of a query are grouped.
#[derive(Clone, Copy)]
struct PointGrouping {
    coset_size: usize,
    /// The least L/M that serves all cuts.
    cosets: usize,
    /// The work of `evaluate` for each point.
    point_work: f64,
}

impl Digits {
    pub fn new(poly: &[BigUint]) -> Self {
        let vectors = poly.len().div_ceil(VECTOR);
        let bits = poly.iter().map(BigUint::bits).max().unwrap_or(1) as usize;
        let length = bits.div_ceil(DIGIT_BITS);
        let mut words = vec![0; length * VECTOR * vectors];
        for (term, coefficient) in poly.iter().enumerate() {
            for (index, byte) in coefficient.to_bytes_le().into_iter().enumerate() {
                let digit = length - 1 - index / DIGIT_BYTES;
                let shift = u8::BITS as usize * (index % DIGIT_BYTES);
                words[digit * VECTOR * vectors + term] |= u32::from(byte) << shift;
            }
        }
        Self {
            terms: poly.len(),
            vectors,
            length,
            words,
            size: poly.iter().sum(),
        }
    }
}

impl PointGrouping {
    /// The groupings that the shader can take, the cheapest first. The largest is always among them.
    fn choices(terms: usize, query: &Query) -> Vec<Self> {
        let offsets = query.inner_cuts(terms - 1).len().min(LEAF) as f64;
        let points = query.longest_side(terms - 1);
        let mut groupings = Vec::new();
        for coset_size in COSET_SIZES {
            let splits = f64::from((coset_size / LEAF).ilog(QUARTERS));
            // The shader folds a quarter of a coset at a time.
            let folds = (terms.div_ceil(coset_size / QUARTERS) as f64 / QUARTERS as f64).max(1.0);
            if folds <= MOST_FOLDS as f64 || coset_size == TILE {
                groupings.push(Self {
                    coset_size,
                    cosets: points.div_ceil(coset_size),
                    point_work: folds * FOLD_WORK
                        + splits * SPLIT_WORK
                        + LEAF_WORK
                        + power_products(query.n)
                        + offsets * OFFSET_WORK / LEAF as f64,
                });
            }
        }
        groupings.sort_by(|a, b| a.point_work.total_cmp(&b.point_work));
        groupings
    }

    /// The points that the device works on, which fill whole tiles.
    fn points(&self) -> f64 {
        (self.cosets * self.coset_size).next_multiple_of(TILE) as f64
    }
}

pub fn estimate(poly: &[BigUint], query: &Query, primes: f64) -> GpuEstimate {
    let grouping = PointGrouping::choices(poly.len(), query)[0];
    let cuts = query.inner_cuts(poly.len() - 1).len() as f64;
    let typical_coefficient = poly[poly.len() / 2].clone().max(1u8.into());
    let digits = log2(&typical_coefficient) / DIGIT_BITS as f64;
    let reducing = poly.len() as f64 * (digits + 1.0) * DIGIT_WORK;
    let gathering = cuts * GATHER_WORK / LEAF as f64;
    let piece = grouping.points().min((MOST_TILES * TILE) as f64);
    GpuEstimate {
        algorithm: GpuAlgorithm::Transform,
        primes,
        work: reducing + grouping.points() * (grouping.point_work + gathering),
        depth: piece
            * (grouping.point_work * LEAF as f64 / TILE as f64 + GATHER_WORK / LEAF as f64),
    }
}

/// A residue as the shaders hold it.
fn on_device(residue: u64, modulus: Modulus) -> u32 {
    ((residue << RADIX_BITS) % modulus.p) as u32
}

impl Points {
    fn new(p: u64, coset_size: usize, cosets: usize, factors: &[u64]) -> Self {
        let modulus = Modulus::new(p);
        let order = (coset_size * cosets) as u64;
        let root = modulus.root_of_unity(order, factors);
        let inverse_root = modulus.pow(root, order - 1);
        // L is below p - 1, so some unit is no root of x^L = 1.
        let shift = (2..p).find(|&g| modulus.pow(g, order) != 1).unwrap_or(1);
        let power = |base, exponent: usize| on_device(modulus.pow(base, exponent as u64), modulus);
        let lane = Lane {
            p: p as u32,
            one: on_device(1, modulus),
            radix: on_device(1 << RADIX_BITS, modulus),
            digit_base: on_device(1 << DIGIT_BITS, modulus),
            root: on_device(root, modulus),
            coset_root: power(root, cosets),
            leaf_root: power(root, cosets * coset_size / LEAF),
            next_tile: power(root, TILE / coset_size),
            previous_tile: power(inverse_root, TILE / coset_size),
            root_weight: power(inverse_root, LEAF),
            coset_weight: power(inverse_root, LEAF * cosets),
            first_residue: 0,
        };
        Self {
            lane,
            cosets,
            shift,
            root,
        }
    }

    /// Points for primes whose product exceeds `bound`, unless L would have to double.
    fn enough_for(
        bound: &BigUint,
        grouping: PointGrouping,
        stop: &Stop,
    ) -> Result<Option<Vec<Self>>> {
        let order_of = |cosets: usize| (grouping.coset_size * cosets) as u64;

        // Each prime goes with the least number of cosets that it has the roots for.
        let mut cosets_of = HashMap::new();
        let candidates = (grouping.cosets..=2 * grouping.cosets).flat_map(|cosets| {
            let order = order_of(cosets);
            let range = SMALLEST_PRIME.max(order + 2)..1 << RADIX_BITS;
            modular::primes(range, order).map(move |p| (p, cosets))
        });
        let supply = candidates.filter_map(|(p, cosets)| {
            let least = *cosets_of.entry(p).or_insert(cosets);
            (least == cosets).then_some(p)
        });
        let Some(primes) = modular::enough_for(bound, supply, stop)? else {
            return Ok(None);
        };

        let mut points = Vec::with_capacity(primes.len());
        for alike in primes.chunk_by(|p, q| cosets_of[p] == cosets_of[q]) {
            let cosets = cosets_of[&alike[0]];
            let factors = modular::prime_factors(order_of(cosets));
            for &p in alike {
                stop.check()?;
                points.push(Self::new(p, grouping.coset_size, cosets, &factors));
            }
        }
        Ok(Some(points))
    }
}

/// The q of a cut k, where k - 1 = 16 q - t.
fn q_of(cut: usize) -> usize {
    (cut - 1).div_ceil(LEAF)
}

/// Its t.
fn offset_of(cut: usize) -> usize {
    LEAF * q_of(cut) - (cut - 1)
}

impl GpuTransformPlan {
    /// The cheapest plan with primes whose product exceeds `bound`.
    pub fn new(digits: Arc<Digits>, query: &Query, bound: &BigUint, stop: &Stop) -> Result<Self> {
        for grouping in PointGrouping::choices(digits.terms, query) {
            if let Some(points) = Points::enough_for(bound, grouping, stop)? {
                return Ok(Self::with_points(digits, query, grouping, points));
            }
        }
        let bits = bound.bits();
        Err(Error::device(format!(
            "the GPU's primes do not suffice for a count of {bits} bits"
        )))
    }

    fn with_points(
        digits: Arc<Digits>,
        query: &Query,
        grouping: PointGrouping,
        points: Vec<Points>,
    ) -> Self {
        let inner = query.inner_cuts(digits.terms - 1);
        let mut offsets = 0u32;
        for &cut in inner {
            offsets |= 1 << offset_of(cut);
        }
        let mut cuts = Vec::with_capacity(inner.len());
        for &cut in inner {
            let smaller_offsets = offsets & ((1 << offset_of(cut)) - 1);
            cuts.push(Cut {
                q: q_of(cut) as u32,
                offset_number: smaller_offsets.count_ones(),
            });
        }
        Self {
            digits,
            grouping,
            cuts,
            offsets,
            points,
        }
    }

    pub fn primes(&self) -> Vec<u64> {
        self.points.iter().map(|one| one.lane.p.into()).collect()
    }

    /// For each cut, F modulo one prime, from the device's sums over the points.
    pub fn prefix_sums(
        &self,
        query: &Query,
        lane: usize,
        words: &[u32],
        modulus: Modulus,
    ) -> Vec<ModularFraction> {
        let points = &self.points[lane];
        let order = (self.grouping.coset_size * points.cosets) as u64;
        let total = modulus.pow(modulus.reduce(&self.digits.size), query.n as u64);
        let c = modulus.pow(points.shift, order);
        let one_less_c = modulus.sub(1, c);
        // The device's sums carry the radix, and are not divided by L.
        let scale = u64::from(on_device(order, modulus));
        let wrapped = modulus.mul(modulus.mul(c, total), scale);

        let mut sums = Vec::new();
        if query.first() == 0 {
            sums.push(ModularFraction::whole(0));
        }
        for &word in words {
            sums.push(ModularFraction {
                numerator: modulus.sub(modulus.mul(word.into(), one_less_c), wrapped),
                denominator: modulus.mul(one_less_c, scale),
            });
        }
        sums.resize(query.cuts.len(), ModularFraction::whole(total));
        sums
    }
}
