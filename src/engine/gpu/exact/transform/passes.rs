//! Cuts the points of many counts into pieces, and runs as many pieces at a time as a buffer holds.
//!
//! A lane is one count modulo one prime, and a piece is some consecutive cosets of one lane. The
//! pieces that run together are a pass. Each pass takes three kernels: `reduce` finds P modulo each
//! prime, `evaluate` the sums over the leaves, and `gather` each piece's share of each cut.

use std::sync::Arc;

use wgpu::Buffer;

use super::{DIGIT_WORK, Digits, GATHER_WORK, GpuTransformPlan, MOST_TILES, QUARTERS, on_device};
use crate::engine::gpu::batch::{Batch, Launch, ReadBack, Round};
use crate::engine::gpu::exact::assignment::Assignment;
use crate::engine::gpu::kernels::{Kernel, LEAF, TILE, WORKGROUP};
use crate::engine::gpu::mirrors::{CosetPiece, Cut, Lane, PowerTask, VECTOR, WORD_BYTES, words_in};
use crate::engine::modular::{Modulus, power_products};
use crate::error::Result;

/// The passes through loops that one tile takes, apart from folding.
const TILE_ITERATIONS: usize = 64;
/// The products with which an invocation of `evaluate` or `gather` starts.
const START_WORK: f64 = 100.0;
/// A buffer that is kept for later passes is larger than asked for by one part in this many.
const SPARE_PARTS: usize = 8;

/// Whose work a piece is.
#[derive(Clone, Copy, PartialEq)]
struct Owner {
    assignment: usize,
    lane: usize,
}

/// The tables of pieces that run together.
#[derive(Default)]
struct PassTables {
    powers: Vec<PowerTask>,
    /// For each power, the work of `evaluate` on one point.
    point_work: Vec<f64>,
    lanes: Vec<Lane>,
    pieces: Vec<CosetPiece>,
    owners: Vec<Owner>,
    cuts: Vec<Cut>,
    digits: Vec<u32>,
    /// The polynomial that `digits` ends with.
    last_digits: Option<Arc<Digits>>,
    residue_words: usize,
    sum_words: usize,
    result_words: usize,
}

/// A buffer that one pass leaves to the next, since a new one would have to be cleared.
#[derive(Default)]
struct Scratch(Option<Buffer>);

/// Runs passes, and collects each one's results only once the next is under way.
#[derive(Default)]
struct Runner {
    residues: Scratch,
    sums: Scratch,
    unread: Option<UnreadPass>,
}

/// The results of a pass on their way back, and whose each piece is.
struct UnreadPass {
    results: ReadBack,
    owners: Vec<Owner>,
}

pub fn run(batch: &mut Batch, mut assignments: Vec<Assignment<GpuTransformPlan>>) -> Result<()> {
    let limits = batch.device.limits;
    let mut runner = Runner::default();
    let mut pass = PassTables::default();
    for assignment in 0..assignments.len() {
        let Assignment { n, plan, .. } = assignments[assignment];
        *assignments[assignment].words = vec![0; plan.points.len() * plan.cuts.len()];
        if plan.cuts.is_empty() {
            continue;
        }
        let folding = QUARTERS * plan.digits.terms.div_ceil(plan.grouping.coset_size);
        let tiles = (limits.iterations / (folding + TILE_ITERATIONS)).clamp(1, MOST_TILES);
        for lane in 0..plan.points.len() {
            for piece in pieces_of(plan, lane, tiles) {
                if !pass.has_room_for(plan, &piece, limits.words) {
                    runner.run(batch, std::mem::take(&mut pass), &mut assignments)?;
                }
                pass.push(n, plan, Owner { assignment, lane }, piece);
            }
        }
    }
    if !pass.pieces.is_empty() {
        runner.run(batch, pass, &mut assignments)?;
    }
    runner.collect(batch, &mut assignments)
}

/// The pieces of one lane, of about equal size, each of at most `most_tiles` tiles.
fn pieces_of(
    plan: &GpuTransformPlan,
    lane: usize,
    most_tiles: usize,
) -> impl Iterator<Item = CosetPiece> {
    let points = &plan.points[lane];
    let modulus = Modulus::new(points.lane.p.into());
    let cosets_a_tile = TILE / plan.grouping.coset_size;
    let all_tiles = points.cosets.div_ceil(cosets_a_tile);
    let stride = cosets_a_tile * all_tiles.div_ceil(all_tiles.div_ceil(most_tiles));
    // The weight of a point x is x^(-LEAF).
    let weight_of = |point| modulus.pow(point, modulus.p - 1 - LEAF as u64);
    let next_point = modulus.pow(points.root, stride as u64);
    let next_weight = weight_of(next_point);
    let mut point = points.shift;
    let mut weight = weight_of(point);
    (0..points.cosets).step_by(stride).map(move |first| {
        let cosets = stride.min(points.cosets - first);
        let piece = CosetPiece {
            power: 0,
            lane: 0,
            cosets: cosets as u32,
            tiles: cosets.div_ceil(cosets_a_tile) as u32,
            point: on_device(point, modulus),
            weight: on_device(weight, modulus),
            first_sum: 0,
        };
        point = modulus.mul(point, next_point);
        weight = modulus.mul(weight, next_weight);
        piece
    })
}

/// The words that `evaluate` writes for a piece: a sum for each leaf and offset.
fn sum_words(plan: &GpuTransformPlan, piece: &CosetPiece) -> usize {
    (plan.offsets.count_ones() * piece.tiles) as usize * WORKGROUP
}

impl PassTables {
    /// An empty pass has room for anything.
    fn has_room_for(&self, plan: &GpuTransformPlan, piece: &CosetPiece, room: usize) -> bool {
        let new_digits = if self.ends_with(&plan.digits) {
            0
        } else {
            self.digits.len() + plan.digits.words.len()
        };
        let needs = [
            self.residue_words + VECTOR * plan.digits.vectors,
            self.sum_words + sum_words(plan, piece),
            self.result_words + plan.cuts.len(),
            (self.lanes.len() + 1) * words_in::<Lane>(),
            new_digits,
        ];
        self.pieces.is_empty() || needs.iter().all(|&words| words <= room)
    }

    fn ends_with(&self, digits: &Arc<Digits>) -> bool {
        self.last_digits
            .as_ref()
            .is_some_and(|last| Arc::ptr_eq(last, digits))
    }

    fn push(&mut self, n: usize, plan: &GpuTransformPlan, owner: Owner, piece: CosetPiece) {
        let last_owner = self.owners.last().copied();
        if last_owner.is_none_or(|last| last.assignment != owner.assignment) {
            self.push_power(n, plan);
        }
        let power = self.powers.len() - 1;
        if last_owner != Some(owner) {
            self.lanes.push(Lane {
                first_residue: (self.residue_words / VECTOR) as u32,
                ..plan.points[owner.lane].lane
            });
            self.residue_words += VECTOR * plan.digits.vectors;
            self.powers[power].lanes += 1;
        }
        self.pieces.push(CosetPiece {
            power: power as u32,
            lane: self.lanes.len() as u32 - 1,
            first_sum: self.sum_words as u32,
            ..piece
        });
        self.owners.push(owner);
        self.powers[power].pieces += 1;
        self.sum_words += sum_words(plan, &piece);
        self.result_words += plan.cuts.len();
    }

    fn push_power(&mut self, n: usize, plan: &GpuTransformPlan) {
        let digits = &plan.digits;
        if !self.ends_with(digits) {
            self.digits.extend(&digits.words);
            self.last_digits = Some(digits.clone());
        }
        self.powers.push(PowerTask {
            n: n as u32,
            products: power_products(n) as u32,
            coset_size: plan.grouping.coset_size as u32,
            vectors: digits.vectors as u32,
            digits: digits.length as u32,
            first_digit: ((self.digits.len() - digits.words.len()) / VECTOR) as u32,
            offsets: plan.offsets,
            first_cut: self.cuts.len() as u32,
            cuts: plan.cuts.len() as u32,
            first_lane: self.lanes.len() as u32,
            lanes: 0,
            first_piece: self.pieces.len() as u32,
            pieces: 0,
            first_result: self.result_words as u32,
        });
        self.point_work.push(plan.grouping.point_work);
        self.cuts.extend(&plan.cuts);
    }
}

impl Scratch {
    fn at_least(&mut self, batch: &Batch, words: usize) -> Result<Buffer> {
        if let Some(old) = &self.0
            && old.size() >= (WORD_BYTES * words) as u64
        {
            return Ok(old.clone());
        }
        // The old buffer is freed first. The new one has some spare room, since the next pass is
        // likely to be about as large.
        self.0 = None;
        let roomy = (words + words / SPARE_PARTS).min(batch.device.limits.words);
        let buffer = batch.zeros(roomy.max(words))?;
        Ok(self.0.insert(buffer).clone())
    }
}

/// What each task of the three kernels asks for.
impl PassTables {
    fn reducing(&self, round: Round) -> impl Iterator<Item = Launch> {
        self.powers
            .iter()
            .enumerate()
            .map(move |(task, power)| Launch {
                task,
                items: (power.lanes * power.vectors) as usize,
                work: (VECTOR * round.share_of(power.digits as usize)) as f64 * DIGIT_WORK,
            })
    }

    fn evaluating(&self) -> impl Iterator<Item = Launch> {
        self.pieces.iter().enumerate().map(|(task, piece)| {
            let points = f64::from(piece.tiles) * LEAF as f64;
            Launch {
                task,
                items: WORKGROUP,
                work: START_WORK + points * self.point_work[piece.power as usize],
            }
        })
    }

    fn gathering(&self) -> impl Iterator<Item = Launch> {
        self.powers.iter().enumerate().map(|(task, power)| {
            let tiles = self.pieces[power.first_piece as usize].tiles;
            Launch {
                task,
                items: (power.pieces * power.cuts) as usize,
                work: START_WORK + f64::from(tiles) * WORKGROUP as f64 * GATHER_WORK,
            }
        })
    }
}

impl Runner {
    fn run(
        &mut self,
        batch: &mut Batch,
        pass: PassTables,
        assignments: &mut [Assignment<GpuTransformPlan>],
    ) -> Result<()> {
        let powers = batch.upload(&pass.powers)?;
        let lanes = batch.upload(&pass.lanes)?;
        let pieces = batch.upload(&pass.pieces)?;
        let digits = batch.upload(&pass.digits)?;
        let cuts = batch.upload(&pass.cuts)?;
        let residues = self.residues.at_least(batch, pass.residue_words)?;
        let sums = self.sums.at_least(batch, pass.sum_words)?;
        let results = batch.zeros(pass.result_words)?;

        let longest = pass.powers.iter().map(|power| power.digits as usize).max();
        for round in Round::covering(longest.unwrap_or(0), batch.device.limits.iterations) {
            let grid = batch.grid(pass.reducing(round))?;
            let buffers = [&powers, &lanes, &digits, &residues];
            batch.dispatch(Kernel::Reduce, &grid, round, &buffers)?;
        }

        let grid = batch.grid(pass.evaluating())?;
        let buffers = [&powers, &lanes, &pieces, &residues, &sums];
        batch.dispatch(Kernel::Evaluate, &grid, Round::ONLY, &buffers)?;

        let grid = batch.grid(pass.gathering())?;
        let buffers = [&powers, &lanes, &pieces, &cuts, &sums, &results];
        batch.dispatch(Kernel::Gather, &grid, Round::ONLY, &buffers)?;

        let results = batch.request(&results, pass.result_words)?;
        self.collect(batch, assignments)?;
        self.unread = Some(UnreadPass {
            results,
            owners: pass.owners,
        });
        Ok(())
    }

    /// Adds the results of the last pass's pieces to their lanes' sums.
    fn collect(
        &mut self,
        batch: &Batch,
        assignments: &mut [Assignment<GpuTransformPlan>],
    ) -> Result<()> {
        let Some(UnreadPass { results, owners }) = self.unread.take() else {
            return Ok(());
        };
        let mut results = batch.collect(results)?.into_iter();
        for Owner { assignment, lane } in owners {
            let Assignment {
                primes,
                plan,
                words,
                ..
            } = &mut assignments[assignment];
            let sums = &mut words[lane * plan.cuts.len()..][..plan.cuts.len()];
            for (sum, result) in sums.iter_mut().zip(&mut results) {
                *sum = ((u64::from(*sum) + u64::from(result)) % primes[lane]) as u32;
            }
        }
        Ok(())
    }
}
