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
//! The roots exist if L divides p - 1, which few primes below 2^30 do for any one long L. But L
//! need only be large enough, so each prime has its own: the next multiple of the coset size M is
//! taken when the primes for one run out.

mod passes;

use std::collections::HashSet;
use std::sync::Arc;

use num_bigint::BigUint;

pub use self::passes::{Assignment, run};
use super::count::{Algorithm, Estimate, ModularFraction};
use crate::engine::cpu::power_products;
use crate::engine::gpu::kernels::{LEAF, RADIX_BITS, TILE};
use crate::engine::gpu::mirrors::{Cut, Lane};
use crate::engine::modular::{self, Modulus};
use crate::engine::{Query, log2};
use crate::error::{Error, Result};

/// The sizes M of a coset that the shader takes.
const COSET_SIZES: [usize; 4] = [LEAF, 4 * LEAF, 16 * LEAF, TILE];
/// Smaller primes would add few to the supply, and cost as much as the others.
const SMALLEST_PRIME: u64 = 1 << 27;
/// Coefficients go to the device in digits of this many bytes, which are below every prime.
const DIGIT_BYTES: usize = 3;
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

pub struct Plan {
    digits: Arc<Digits>,
    layout: PointGrouping,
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
        let vectors = poly.len().div_ceil(4);
        let bits = poly.iter().map(BigUint::bits).max().unwrap_or(1) as usize;
        let length = bits.div_ceil(8 * DIGIT_BYTES);
        let mut words = vec![0; length * 4 * vectors];
        for (term, coefficient) in poly.iter().enumerate() {
            for (index, byte) in coefficient.to_bytes_le().into_iter().enumerate() {
                let digit = length - 1 - index / DIGIT_BYTES;
                words[digit * 4 * vectors + term] |= u32::from(byte) << (8 * (index % DIGIT_BYTES));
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

fn inner_cuts(terms: usize, query: &Query) -> impl Iterator<Item = usize> + Clone {
    let inner = 1..query.n * (terms - 1) + 1;
    (query.cuts.iter().copied()).filter(move |cut| inner.contains(cut))
}

impl PointGrouping {
    /// The layouts that the shader can take, the cheapest first. The largest is always among them.
    fn choices(terms: usize, query: &Query) -> Vec<Self> {
        let coefficients = query.n * (terms - 1) + 1;
        let cuts = inner_cuts(terms, query);
        let offsets = cuts.clone().count().min(LEAF) as f64;
        let points = cuts.map(|cut| cut.max(coefficients - cut)).max();
        let mut layouts = Vec::new();
        for coset_size in COSET_SIZES {
            let splits = f64::from((coset_size / LEAF).ilog(4));
            // The shader folds a quarter of a coset at a time.
            let folds = (terms.div_ceil(coset_size / 4) as f64 / 4.0).max(1.0);
            if folds <= MOST_FOLDS as f64 || coset_size == TILE {
                layouts.push(Self {
                    coset_size,
                    cosets: points.unwrap_or(1).div_ceil(coset_size),
                    point_work: folds * FOLD_WORK
                        + splits * SPLIT_WORK
                        + LEAF_WORK
                        + power_products(query.n)
                        + offsets * OFFSET_WORK / LEAF as f64,
                });
            }
        }
        layouts.sort_by(|a, b| a.point_work.total_cmp(&b.point_work));
        layouts
    }

    fn points(&self) -> f64 {
        (self.cosets * self.coset_size).next_multiple_of(TILE) as f64
    }
}

pub fn estimate(poly: &[BigUint], query: &Query, primes: f64) -> Estimate {
    let layout = PointGrouping::choices(poly.len(), query)[0];
    let cuts = inner_cuts(poly.len(), query).count() as f64;
    let digits = log2(&poly[poly.len() / 2].clone().max(1u8.into())) / (8 * DIGIT_BYTES) as f64;
    let reducing = poly.len() as f64 * (digits + 1.0) * DIGIT_WORK;
    let gathering = cuts * GATHER_WORK / LEAF as f64;
    let piece = layout.points().min((MOST_TILES * TILE) as f64);
    Estimate {
        algorithm: Algorithm::Transform,
        primes,
        work: reducing + layout.points() * (layout.point_work + gathering),
        depth: piece * (layout.point_work * LEAF as f64 / TILE as f64 + GATHER_WORK / LEAF as f64),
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
            digit_base: on_device(1 << (8 * DIGIT_BYTES), modulus),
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
    fn enough_for(bound: &BigUint, layout: PointGrouping) -> Option<Vec<Self>> {
        let mut points = Vec::new();
        let mut taken = HashSet::new();
        let mut factors = (0, Vec::new());
        let primes_for = |cosets: usize| {
            let order = (layout.coset_size * cosets) as u64;
            let range = SMALLEST_PRIME.max(order + 2)..1 << RADIX_BITS;
            modular::primes(range, order).map(move |p| (p, cosets))
        };
        let candidates = (layout.cosets..=2 * layout.cosets).flat_map(primes_for);
        let supply = candidates.filter(|&(p, _)| taken.insert(p));
        let recorded = supply.map(|(p, cosets)| {
            if factors.0 != cosets {
                let order = (layout.coset_size * cosets) as u64;
                factors = (cosets, modular::prime_factors(order));
            }
            points.push(Self::new(p, layout.coset_size, cosets, &factors.1));
            p
        });
        modular::enough_for(bound, recorded)?;
        Some(points)
    }
}

impl Plan {
    /// The cheapest plan with primes whose product exceeds `bound`, and those primes.
    pub fn new(digits: Arc<Digits>, query: &Query, bound: &BigUint) -> Result<(Self, Vec<u64>)> {
        let mut layouts = PointGrouping::choices(digits.terms, query).into_iter();
        let with_points = |layout| Some((layout, Points::enough_for(bound, layout)?));
        let (layout, points) = layouts.find_map(with_points).ok_or_else(|| {
            let bits = bound.bits();
            Error::device(format!(
                "the GPU's primes do not suffice for a count of {bits} bits"
            ))
        })?;
        let q_of = |cut: usize| (cut - 1).div_ceil(LEAF);
        let offset_of = |cut: usize| LEAF * q_of(cut) - (cut - 1);
        let inner = inner_cuts(digits.terms, query);
        let offsets = (inner.clone()).fold(0u32, |bits, cut| bits | 1 << offset_of(cut));
        let cuts = inner.map(|cut| Cut {
            q: q_of(cut) as u32,
            offset_number: (offsets & ((1 << offset_of(cut)) - 1)).count_ones(),
        });
        let primes = points.iter().map(|one| one.lane.p.into()).collect();
        let plan = Self {
            cuts: cuts.collect(),
            digits,
            layout,
            offsets,
            points,
        };
        Ok((plan, primes))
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
        let order = (self.layout.coset_size * points.cosets) as u64;
        let total = modulus.pow(modulus.reduce(&self.digits.size), query.n as u64);
        let c = modulus.pow(points.shift, order);
        let one_less_c = modulus.sub(1, c);
        // The device's sums carry the radix, and are not divided by L.
        let scale = u64::from(on_device(order, modulus));
        let wrapped = modulus.mul(modulus.mul(c, total), scale);
        let whole = |numerator| ModularFraction {
            numerator,
            denominator: 1,
        };
        let mut sums = Vec::new();
        if query.first() == 0 {
            sums.push(whole(0));
        }
        for &word in words {
            sums.push(ModularFraction {
                numerator: modulus.sub(modulus.mul(word.into(), one_less_c), wrapped),
                denominator: modulus.mul(one_less_c, scale),
            });
        }
        sums.resize(query.cuts.len(), whole(total));
        sums
    }
}
