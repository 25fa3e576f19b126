//! The screen on the device: bounds on the tails of many consecutive powers.
//!
//! Each power of a [stretch](ProbedStretch) is a row, and a row is made of cells: the binary
//! logarithms of its masses. The taps are those of the polynomial that leads from one row to the
//! next. One dispatch convolves the next row of every stretch, and another reduces it to a finding,
//! a few numbers, for each probe. The rows themselves never come back.

mod check;
mod rows;

use rayon::prelude::*;

use self::rows::{StretchInput, StretchRows};
use super::Gpu;
use super::batch::{Batch, Launch, Round};
use super::kernels::{Kernel, WORKGROUP};
use super::mirrors::{CellProbe, Finding, StretchTask, VECTOR, words_in};
use crate::engine::{ProbedStretch, TailBound};
use crate::error::Result;
use crate::stop::Stop;

// Work, in modular products.
/// One term of a convolution.
const TERM_WORK: f64 = 1.5;
/// One cell under one probe.
const CELL_WORK: f64 = 5.0;
/// What an invocation of either kernel does whatever its row.
const START_WORK: f64 = 100.0;

pub(super) type ScreenQueue = super::queue::DeviceQueue<StretchInput, Vec<Finding>>;

/// For each stretch, the bound of each of its probes.
pub fn bounds(
    gpu: &Gpu,
    stretches: &[ProbedStretch],
    stop: &Stop,
) -> Result<Vec<Vec<Option<TailBound>>>> {
    let rows: Vec<Option<StretchRows>> = stretches.par_iter().map(StretchRows::new).collect();
    let inputs: Vec<StretchInput> = rows.par_iter().flatten().map(StretchRows::input).collect();
    let serve = |inputs: &[&StretchInput]| gpu.timed(&|_| stop.check(), |batch| run(batch, inputs));
    let mut found = gpu.screens.ask(inputs, stop, serve)?.into_iter();

    // A stretch that is too wide for the shaders has no rows, and so no findings.
    let mut findings: Vec<Vec<Finding>> = Vec::new();
    for rows in &rows {
        findings.push(match rows {
            Some(_) => found.next().unwrap_or_default(),
            None => Vec::new(),
        });
    }
    let checked_bounds = |index: usize| {
        let Some(rows) = &rows[index] else {
            return Ok(vec![None; stretches[index].probes.len()]);
        };
        check::findings(rows, &findings[index])?;
        Ok(rows.bounds(&findings[index]))
    };
    (0..stretches.len())
        .into_par_iter()
        .map(checked_bounds)
        .collect()
}

/// The work of one invocation of `log_convolve`, which makes a vector of cells.
fn convolving_work(taps: f64) -> f64 {
    START_WORK + VECTOR as f64 * taps * TERM_WORK
}

/// The work of one invocation of `tails`, whose workgroup shares the cells of a row.
fn probing_work(cells: f64) -> f64 {
    START_WORK + cells * CELL_WORK / WORKGROUP as f64
}

/// The work of one row, if it has so many cells, taps and probes.
pub fn row_work(cells: f64, taps: f64, probes: f64) -> f64 {
    let convolving_groups = (cells / (VECTOR * WORKGROUP) as f64).ceil();
    WORKGROUP as f64 * (convolving_groups * convolving_work(taps) + probes * probing_work(cells))
}

/// The part of that work that one invocation of each kernel does.
pub fn row_depth(cells: f64, taps: f64) -> f64 {
    convolving_work(taps) + probing_work(cells)
}

/// What the shaders read, for stretches that run together.
#[derive(Default)]
struct ScreenTables {
    stretches: Vec<StretchTask>,
    taps: Vec<f32>,
    cells: Vec<f32>,
    probes: Vec<CellProbe>,
}

impl ScreenTables {
    fn push(&mut self, input: &StretchInput) {
        let vectors = |words: &[f32]| (words.len() / VECTOR) as u32;
        self.stretches.push(StretchTask {
            first_tap: vectors(&self.taps),
            tap_vectors: vectors(&input.taps),
            first_vector: vectors(&self.cells),
            vectors: vectors(&input.cells),
            rows: input.rows as u32,
            drift: input.drift as u32,
            first_probe: self.probes.len() as u32,
            probes: (input.probes.len() / input.rows) as u32,
        });
        self.taps.extend(&input.taps);
        self.probes.extend(&input.probes);
        // Two rows take turns, and the first starts as the input.
        self.cells.extend(&input.cells);
        self.cells.resize(self.cells.len() + input.cells.len(), 0.0);
    }
}

/// The words that a stretch takes: for its two rows and its taps, or for its findings.
fn words_of(input: &StretchInput) -> usize {
    let finding_words = input.probes.len() * words_in::<Finding>();
    (2 * input.cells.len() + input.taps.len()).max(finding_words)
}

fn run(batch: &mut Batch, inputs: &[&StretchInput]) -> Result<Vec<Vec<Finding>>> {
    let words = inputs.iter().map(|input| words_of(input));
    let mut findings = Vec::new();
    for load in batch.device.limits.buffer_loads(words) {
        findings.extend(run_together(batch, &inputs[load])?);
    }
    Ok(findings)
}

fn run_together(batch: &mut Batch, inputs: &[&StretchInput]) -> Result<Vec<Vec<Finding>>> {
    let mut tables = ScreenTables::default();
    let mut convolving = Vec::new();
    let mut probing = Vec::new();
    for (task, input) in inputs.iter().enumerate() {
        tables.push(input);
        convolving.push(Launch {
            task,
            items: input.cells.len() / VECTOR,
            work: convolving_work(input.taps.len() as f64),
        });
        probing.push(Launch {
            task,
            items: input.probes.len() / input.rows * WORKGROUP,
            work: probing_work(input.cells.len() as f64),
        });
    }
    let convolving = batch.grid(convolving)?;
    let probing = batch.grid(probing)?;
    let finding_words = tables.probes.len() * words_in::<Finding>();
    let findings = batch.zeros(finding_words)?;
    let stretches = batch.upload(&tables.stretches)?;
    let taps = batch.upload(&tables.taps)?;
    let cells = batch.upload(&tables.cells)?;
    let probes = batch.upload(&tables.probes)?;

    let longest = inputs.iter().map(|input| input.rows).max().unwrap_or(0);
    for row in Round::covering(longest, 1) {
        let buffers = [&stretches, &taps, &cells];
        batch.dispatch(Kernel::LogConvolve, &convolving, row, &buffers)?;
        let buffers = [&stretches, &cells, &probes, &findings];
        batch.dispatch(Kernel::Tails, &probing, row, &buffers)?;
    }

    let words = batch.read(&findings, finding_words)?;
    let findings: &[Finding] = bytemuck::cast_slice(&words);
    check::seals(findings)?;
    let mut by_stretch = Vec::new();
    for (input, stretch) in inputs.iter().zip(&tables.stretches) {
        let first = stretch.first_probe as usize;
        by_stretch.push(findings[first..][..input.probes.len()].to_vec());
    }
    Ok(by_stretch)
}
