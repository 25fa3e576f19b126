//! Runs segments on the device, a batch of primes at a time, and reconstructs their sums.

use num_bigint::BigUint;
use rayon::prelude::*;
use wgpu::Buffer;

use super::batch::Batch;
use super::device::{Budget, Device};
use super::kernels::{
    BLOCK, InterpolateParams, Kernel, Prime, StepParams, SumsParams, TransformParams, WeightsParams,
};
use super::segment::{self, Segment};
use super::tables::{self, Tables};
use super::{Cost, cross_check};
use crate::engine::crt::Crt;
use crate::engine::{Job, Sink, Tick, modular};
use crate::error::{Error, Result};

pub fn sums(device: &Device, job: Job, tick: Tick, sink: Sink) -> Result<()> {
    let segments = segment::plan(job, &device.budget);
    let primes_for = |n, supply: &mut dyn Iterator<Item = u64>| {
        modular::enough_for(&job.total(n), supply).ok_or_else(|| {
            Error::device("the counts are too long for the shaders' supply of 31-bit primes")
        })
    };
    let supply = primes_for(job.queries[job.queries.len() - 1].n, &mut tables::primes())?;
    let total = Cost::of_segments(job, &segments).products;
    let mut answer = Vec::new();
    for segment in &segments {
        let primes = primes_for(segment.last_n(), &mut supply.iter().copied())?;
        let share = Cost::of_segments(job, std::slice::from_ref(segment)).products / total;
        let answers = run(device, job.poly, segment, &primes, &|fraction| {
            tick(fraction * share)
        })?;
        cross_check::exact(
            Job {
                queries: &segment.queries,
                ..job
            },
            &answers,
        )?;
        for sums in answers {
            answer.extend(sums);
            if !segment.continued {
                sink(std::mem::take(&mut answer))?;
            }
        }
    }
    Ok(())
}

/// The unchecked answers to a segment's queries.
fn run(
    device: &Device,
    poly: &[BigUint],
    segment: &Segment,
    primes: &[u64],
    tick: Tick,
) -> Result<Vec<Vec<BigUint>>> {
    let budget = &device.budget;
    // A long range is summed in pieces, so that no thread loops for long.
    let (mut pieces, mut pieces_of_sum) = (Vec::new(), Vec::new());
    for range in segment.ranges() {
        let (first, longest) = (pieces.len(), budget.iterations.min(256));
        let starts = (range.start..range.end.max(range.start + 1)).step_by(longest);
        pieces.extend(starts.map(|start| [start as u32, (start + longest).min(range.end) as u32]));
        pieces_of_sum.push(first..pieces.len());
    }
    let cosets = segment
        .cosets
        .min(budget.iterations)
        .min(budget.words / BLOCK.max(segment.rows()));
    let words_per_prime = segment
        .cells()
        .max(pieces.len())
        .max(poly.len())
        .max(segment.cosets)
        .max(cosets * BLOCK.max(segment.rows()));
    let mut residues: Vec<Vec<u64>> = vec![Vec::new(); pieces_of_sum.len()];
    for group in primes.chunks((budget.words / words_per_prime).max(1)) {
        let tables: Vec<Tables> = group
            .par_iter()
            .map(|&p| Tables::new(p, poly, segment.cosets))
            .collect();
        let batch = Batch::new(device);
        let mut work = Work {
            primes: batch.upload(&Vec::from_iter(group.iter().map(|&p| Prime::new(p))))?,
            cells: batch.zeros(segment.cells() * group.len())?,
            batch,
            budget,
            segment,
            tables: &tables,
        };
        work.anchor(cosets)?;
        work.steps()?;
        let sums = work.sums(&pieces)?;
        for (residues, pieces) in residues.iter_mut().zip(&pieces_of_sum) {
            let sum = |(index, p): (usize, &u64)| {
                pieces
                    .clone()
                    .map(|piece| u64::from(sums[piece * group.len() + index]))
                    .sum::<u64>()
                    % p
            };
            residues.extend(group.iter().enumerate().map(sum));
        }
        tick(group.len() as f64 / primes.len() as f64);
    }
    let crt = Crt::new(primes);
    let sums: Vec<BigUint> = residues
        .into_par_iter()
        .map(|residues| crt.solve(residues.into_iter()))
        .collect();
    let mut sums = sums.into_iter();
    Ok(segment
        .queries
        .iter()
        .map(|query| sums.by_ref().take(query.cuts.len() - 1).collect())
        .collect())
}

/// One segment for one group of primes. The cells stay on the device from first to last.
struct Work<'a> {
    batch: Batch<'a>,
    budget: &'a Budget,
    segment: &'a Segment,
    tables: &'a [Tables],
    primes: Buffer,
    cells: Buffer,
}

impl<'a> Work<'a> {
    /// Uploads a part of each prime's tables, one prime after another.
    fn gather<T: bytemuck::Pod, I: IntoIterator<Item = &'a T>>(
        &self,
        part: impl Fn(&'a Tables) -> I,
    ) -> Result<Buffer> {
        self.batch
            .upload(&Vec::from_iter(self.tables.iter().flat_map(part).copied()))
    }

    /// Fills the first band, taking at most `most` cosets at a time.
    fn anchor(&mut self, most: usize) -> Result<()> {
        let (count, rows, n, terms) = (
            self.tables.len(),
            self.segment.rows(),
            self.segment.anchor(),
            self.tables[0].coefficients.len(),
        );
        let (coefficients, roots) = (
            self.gather(|tables| &tables.coefficients)?,
            self.gather(|tables| &tables.roots)?,
        );
        let remainders = self.batch.zeros(count * most * BLOCK)?;
        for first in (0..self.segment.cosets).step_by(most) {
            let cosets = most.min(self.segment.cosets - first);
            let shifts = self.gather(|tables| &tables.shifts[first..][..cosets])?;
            let params = TransformParams {
                n: n as u32,
                top_bit: n.ilog2(),
                terms: terms as u32,
                cosets: cosets as u32,
            };
            let buffers = [&self.primes, &coefficients, &roots, &shifts, &remainders];
            let work = BLOCK as f64 * segment::products_per_point(terms, n);
            self.batch
                .dispatch(Kernel::Transform, params, &buffers, [cosets, count], work)?;

            let weights = self.weights(first, cosets)?;
            let params = InterpolateParams {
                primes: count as u32,
                rows: rows as u32,
                cosets: cosets as u32,
            };
            let buffers = [&self.primes, &remainders, &weights, &self.cells];
            self.batch.dispatch(
                Kernel::Interpolate,
                params,
                &buffers,
                [rows, count],
                (BLOCK * cosets) as f64,
            )?;
        }
        Ok(())
    }

    /// The weights of some cosets in every row.
    fn weights(&mut self, first: usize, cosets: usize) -> Result<Buffer> {
        let (count, rows, blocks, marks) = (
            self.tables.len(),
            self.segment.rows(),
            self.segment.cosets,
            &self.segment.marks,
        );
        let row = |block| {
            marks
                .partition_point(|&mark| mark <= block)
                .checked_sub(1)
                .unwrap_or(rows) as u32
        };
        let row_of_step: Vec<u32> = (marks[0]..blocks).rev().map(row).collect();
        let (vanishing, nodes) = (
            self.gather(|tables| &tables.vanishing)?,
            self.gather(|tables| &tables.nodes[first..][..cosets])?,
        );
        let (uploaded, weights) = (
            self.batch.upload(&row_of_step)?,
            self.batch.zeros(count * rows * cosets)?,
        );
        for first_step in (0..row_of_step.len()).step_by(self.budget.iterations) {
            let end_step = row_of_step.len().min(first_step + self.budget.iterations);
            let params = WeightsParams {
                rows: rows as u32,
                cosets: cosets as u32,
                blocks: blocks as u32,
                first_step: first_step as u32,
                end_step: end_step as u32,
            };
            let buffers = [&self.primes, &vanishing, &uploaded, &nodes, &weights];
            let work = (2 * cosets.min(64) * (end_step - first_step)) as f64;
            self.batch.dispatch(
                Kernel::Weights,
                params,
                &buffers,
                [cosets.div_ceil(64), count],
                work,
            )?;
        }
        Ok(weights)
    }

    /// Fills each later band from the one before.
    fn steps(&mut self) -> Result<()> {
        if self.segment.bands.len() == 1 {
            return Ok(());
        }
        let (count, terms) = (self.tables.len(), self.tables[0].coefficients.len());
        let taps = (0..terms).flat_map(|term| {
            self.tables
                .iter()
                .map(move |tables| tables.coefficients[term])
        });
        let taps = self.batch.upload(&Vec::from_iter(taps))?;
        for (source, destination) in self.segment.bands.iter().zip(&self.segment.bands[1..]) {
            for first_tap in (0..terms).step_by(self.budget.iterations) {
                let end_tap = terms.min(first_tap + self.budget.iterations);
                let params = StepParams {
                    primes: count as u32,
                    source: source.cell as u32,
                    source_length: source.length as u32,
                    destination: destination.cell as u32,
                    destination_length: destination.length as u32,
                    shift: destination.first.wrapping_sub(source.first) as u32,
                    first_tap: first_tap as u32,
                    end_tap: end_tap as u32,
                };
                let grid = [count.div_ceil(32), destination.length.div_ceil(16)];
                let work = (count * destination.length * (end_tap - first_tap)) as f64
                    / (grid[0] * grid[1]) as f64;
                self.batch.dispatch(
                    Kernel::Step,
                    params,
                    &[&self.primes, &taps, &self.cells],
                    grid,
                    work,
                )?;
            }
        }
        Ok(())
    }

    /// Sums ranges of cells and reads the sums back: for each range, one residue a prime.
    fn sums(mut self, ranges: &[[u32; 2]]) -> Result<Vec<u32>> {
        let count = self.tables.len();
        let (uploaded, sums) = (
            self.batch.upload(ranges)?,
            self.batch.zeros(ranges.len() * count)?,
        );
        let params = SumsParams {
            primes: count as u32,
            ranges: ranges.len() as u32,
        };
        let grid = [count.div_ceil(32), ranges.len().div_ceil(4)];
        let cells: f64 = ranges
            .iter()
            .map(|[start, end]| f64::from(end - start).max(1.0))
            .sum();
        let work = cells * count as f64 / (grid[0] * grid[1]) as f64;
        self.batch.dispatch(
            Kernel::Sums,
            params,
            &[&self.primes, &uploaded, &self.cells, &sums],
            grid,
            work,
        )?;
        self.batch.read(&sums, ranges.len() * count)
    }
}
