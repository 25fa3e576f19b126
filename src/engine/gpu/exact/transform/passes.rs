//! Cuts the points of many counts into pieces, and runs as many pieces at a time as a buffer holds.

use std::sync::Arc;

use wgpu::Buffer;

use super::{DIGIT_WORK, Digits, GATHER_WORK, MOST_TILES, Plan, on_device};
use crate::engine::cpu::power_products;
use crate::engine::gpu::batch::{Batch, Launch, ReadBack, Round};
use crate::engine::gpu::exact::count::Count;
use crate::engine::gpu::kernels::{Kernel, LEAF, TILE, WORKGROUP};
use crate::engine::gpu::mirrors::{CosetPiece, Cut, Lane, PowerTask};
use crate::engine::modular::Modulus;
use crate::error::Result;

/// The passes through loops that one tile takes, apart from folding.
const TILE_ITERATIONS: usize = 64;
/// The products with which an invocation of `evaluate` or `gather` starts.
const START_WORK: f64 = 100.0;

/// A count that this algorithm is to run, and where its results go: a word for each prime and cut.
pub struct Assignment<'a> {
    pub count: &'a Count,
    pub plan: &'a Plan,
    pub words: &'a mut Vec<u32>,
}

/// Whose work a piece is.
#[derive(Clone, Copy, PartialEq)]
struct Owner {
    task: usize,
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
    unread: Option<(ReadBack, Vec<Owner>)>,
}

pub fn run(batch: &mut Batch, mut tasks: Vec<Assignment>) -> Result<()> {
    let budget = batch.gpu.budget;
    let mut runner = Runner::default();
    let mut pass = PassTables::default();
    for task in 0..tasks.len() {
        let Assignment { count, plan, .. } = tasks[task];
        *tasks[task].words = vec![0; plan.points.len() * plan.cuts.len()];
        if plan.cuts.is_empty() {
            continue;
        }
        let folding = 4 * plan.digits.terms.div_ceil(plan.layout.coset_size);
        let tiles = (budget.iterations / (folding + TILE_ITERATIONS)).clamp(1, MOST_TILES);
        for lane in 0..plan.points.len() {
            for piece in pieces_of(plan, lane, tiles) {
                if !pass.has_room_for(plan, &piece, budget.words) {
                    runner.run(batch, std::mem::take(&mut pass), &mut tasks)?;
                }
                pass.push(count.query.n, plan, Owner { task, lane }, piece);
            }
        }
    }
    if !pass.pieces.is_empty() {
        runner.run(batch, pass, &mut tasks)?;
    }
    runner.collect(batch, &mut tasks)
}

/// The pieces of one lane, of about equal size, each of at most `most_tiles` tiles.
fn pieces_of(plan: &Plan, lane: usize, most_tiles: usize) -> impl Iterator<Item = CosetPiece> {
    let points = &plan.points[lane];
    let modulus = Modulus::new(points.lane.p.into());
    let cosets_a_tile = TILE / plan.layout.coset_size;
    let all_tiles = points.cosets.div_ceil(cosets_a_tile);
    let stride = cosets_a_tile * all_tiles.div_ceil(all_tiles.div_ceil(most_tiles));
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

fn sum_words(plan: &Plan, piece: &CosetPiece) -> usize {
    (plan.offsets.count_ones() * piece.tiles) as usize * WORKGROUP
}

impl PassTables {
    /// An empty pass has room for anything.
    fn has_room_for(&self, plan: &Plan, piece: &CosetPiece, room: usize) -> bool {
        let new_digits = match self.ends_with(&plan.digits) {
            true => 0,
            false => self.digits.len() + plan.digits.words.len(),
        };
        let needs = [
            self.residue_words + 4 * plan.digits.vectors,
            self.sum_words + sum_words(plan, piece),
            self.result_words + plan.cuts.len(),
            (self.lanes.len() + 1) * size_of::<Lane>() / 4,
            new_digits,
        ];
        self.pieces.is_empty() || needs.iter().all(|&words| words <= room)
    }

    fn ends_with(&self, digits: &Arc<Digits>) -> bool {
        (self.last_digits.as_ref()).is_some_and(|last| Arc::ptr_eq(last, digits))
    }

    fn push(&mut self, n: usize, plan: &Plan, owner: Owner, piece: CosetPiece) {
        let last_owner = self.owners.last().copied();
        if last_owner.is_none_or(|last| last.task != owner.task) {
            self.push_power(n, plan);
        }
        let power = self.powers.len() - 1;
        if last_owner != Some(owner) {
            self.lanes.push(Lane {
                first_residue: self.residue_words as u32 / 4,
                ..plan.points[owner.lane].lane
            });
            self.residue_words += 4 * plan.digits.vectors;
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

    fn push_power(&mut self, n: usize, plan: &Plan) {
        let digits = &plan.digits;
        if !self.ends_with(digits) {
            self.digits.extend(&digits.words);
            self.last_digits = Some(digits.clone());
        }
        self.powers.push(PowerTask {
            n: n as u32,
            products: power_products(n) as u32,
            coset_size: plan.layout.coset_size as u32,
            vectors: digits.vectors as u32,
            digits: digits.length as u32,
            first_digit: (self.digits.len() - digits.words.len()) as u32 / 4,
            offsets: plan.offsets,
            first_cut: self.cuts.len() as u32,
            cuts: plan.cuts.len() as u32,
            first_lane: self.lanes.len() as u32,
            lanes: 0,
            first_piece: self.pieces.len() as u32,
            pieces: 0,
            first_result: self.result_words as u32,
        });
        self.point_work.push(plan.layout.point_work);
        self.cuts.extend(&plan.cuts);
    }
}

impl Scratch {
    fn at_least(&mut self, batch: &Batch, words: usize) -> Result<Buffer> {
        let old = self.0.take().filter(|old| old.size() >= 4 * words as u64);
        // A little more, since the next pass is likely to be about as large.
        let roomy = (words + words / 8).min(batch.gpu.budget.words).max(words);
        let buffer = old.map_or_else(|| batch.zeros(roomy), Ok)?;
        Ok(self.0.insert(buffer).clone())
    }
}

impl Runner {
    fn run(&mut self, batch: &mut Batch, pass: PassTables, tasks: &mut [Assignment]) -> Result<()> {
        let powers = batch.upload(&pass.powers)?;
        let lanes = batch.upload(&pass.lanes)?;
        let pieces = batch.upload(&pass.pieces)?;
        let digits = batch.upload(&pass.digits)?;
        let cuts = batch.upload(&pass.cuts)?;
        let residues = self.residues.at_least(batch, pass.residue_words)?;
        let sums = self.sums.at_least(batch, pass.sum_words)?;
        let results = batch.zeros(pass.result_words)?;

        let longest = pass.powers.iter().map(|power| power.digits as usize).max();
        for round in Round::covering(longest.unwrap_or(0), batch.gpu.budget.iterations) {
            let grid = batch.grid(pass.powers.iter().enumerate().map(|(task, power)| Launch {
                task,
                items: (power.lanes * power.vectors) as usize,
                work: 4.0 * DIGIT_WORK * round.share_of(power.digits as usize) as f64,
            }))?;
            let buffers = [&powers, &lanes, &digits, &residues];
            batch.dispatch(Kernel::Reduce, &grid, round, &buffers)?;
        }

        let grid = batch.grid(pass.pieces.iter().enumerate().map(|(task, piece)| {
            let points = f64::from(piece.tiles) * LEAF as f64;
            Launch {
                task,
                items: WORKGROUP,
                work: START_WORK + points * pass.point_work[piece.power as usize],
            }
        }))?;
        let buffers = [&powers, &lanes, &pieces, &residues, &sums];
        batch.dispatch(Kernel::Evaluate, &grid, Round::ONLY, &buffers)?;

        let grid = batch.grid(pass.powers.iter().enumerate().map(|(task, power)| {
            let tiles = pass.pieces[power.first_piece as usize].tiles;
            Launch {
                task,
                items: (power.pieces * power.cuts) as usize,
                work: START_WORK + f64::from(tiles) * WORKGROUP as f64 * GATHER_WORK,
            }
        }))?;
        let buffers = [&powers, &lanes, &pieces, &cuts, &sums, &results];
        batch.dispatch(Kernel::Gather, &grid, Round::ONLY, &buffers)?;

        let reading = batch.request(&results, pass.result_words)?;
        self.collect(batch, tasks)?;
        self.unread = Some((reading, pass.owners));
        Ok(())
    }

    /// Adds the results of the last pass's pieces to their lanes' sums.
    fn collect(&mut self, batch: &Batch, tasks: &mut [Assignment]) -> Result<()> {
        let Some((reading, owners)) = self.unread.take() else {
            return Ok(());
        };
        let mut results = batch.collect(reading)?.into_iter();
        for Owner { task, lane } in owners {
            let Assignment { count, plan, words } = &mut tasks[task];
            let sums = &mut words[lane * plan.cuts.len()..][..plan.cuts.len()];
            for (sum, result) in sums.iter_mut().zip(&mut results) {
                *sum = ((u64::from(*sum) + u64::from(result)) % count.primes[lane]) as u32;
            }
        }
        Ok(())
    }
}
