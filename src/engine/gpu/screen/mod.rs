//! The screen on the device. It convolves many stretches in the log domain, a row a dispatch, and
//! reduces each row to a few numbers. The rows themselves never come back.

mod check;
mod rows;

use rayon::prelude::*;

use self::rows::{StretchInput, StretchRows};
use super::Gpu;
use super::batch::{Batch, Launch, Round};
use super::kernels::{Kernel, WORKGROUP};
use super::mirrors::{self, Finding};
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

pub(super) type Pool = super::pool::Pool<StretchInput, Vec<Finding>>;

/// For each stretch, the bound of each of its probes.
pub fn bounds(
    gpu: &Gpu,
    stretches: &[ProbedStretch],
    stop: &Stop,
) -> Result<Vec<Vec<Option<TailBound>>>> {
    let rows: Vec<Option<StretchRows>> = stretches.par_iter().map(StretchRows::new).collect();
    let inputs: Vec<StretchInput> = rows.par_iter().flatten().map(StretchRows::input).collect();
    let serve = |inputs: &[&StretchInput]| gpu.timed(&|_| stop.check(), |batch| run(batch, inputs));
    let mut findings = gpu.screens.ask(inputs, serve)?.into_iter();
    let findings: Vec<Vec<Finding>> = (rows.iter())
        .map(|rows| {
            rows.as_ref()
                .and_then(|_| findings.next())
                .unwrap_or_default()
        })
        .collect();
    let checked =
        |(stretch, rows, findings): (&ProbedStretch, &Option<StretchRows>, &Vec<Finding>)| {
            let Some(rows) = rows else {
                return Ok(vec![None; stretch.probes.len()]);
            };
            check::findings(rows, findings)?;
            Ok(rows.bounds(findings))
        };
    let all = (stretches, &rows, &findings).into_par_iter();
    all.map(checked).collect()
}

/// The work of one row, if it has so many cells, taps and probes.
pub fn row_work(cells: f64, taps: f64, probes: f64) -> f64 {
    let invocations = (cells / 4.0 / WORKGROUP as f64).ceil() * WORKGROUP as f64;
    let convolving = invocations * (START_WORK + 4.0 * taps * TERM_WORK);
    convolving + probes * (WORKGROUP as f64 * START_WORK + cells * CELL_WORK)
}

/// The part of that work that one invocation of each kernel does.
pub fn row_depth(cells: f64, taps: f64) -> f64 {
    2.0 * START_WORK + 4.0 * taps * TERM_WORK + cells * CELL_WORK / WORKGROUP as f64
}

fn run(batch: &mut Batch, inputs: &[&StretchInput]) -> Result<Vec<Vec<Finding>>> {
    // One stretch is never split, so a buffer may exceed the budget by one stretch's words.
    let mut findings = Vec::new();
    let mut words = 0;
    for (index, input) in inputs.iter().enumerate() {
        let finding_words = input.probes.len() * size_of::<Finding>() / 4;
        words += (2 * input.cells.len() + input.taps.len()).max(finding_words);
        if words >= batch.gpu.budget.words || index + 1 == inputs.len() {
            findings.extend(run_together(batch, &inputs[findings.len()..=index])?);
            words = 0;
        }
    }
    Ok(findings)
}

fn run_together(batch: &mut Batch, inputs: &[&StretchInput]) -> Result<Vec<Vec<Finding>>> {
    let mut stretches = Vec::new();
    let mut taps: Vec<f32> = Vec::new();
    let mut cells: Vec<f32> = Vec::new();
    let mut probes: Vec<mirrors::CellProbe> = Vec::new();
    for input in inputs {
        stretches.push(mirrors::StretchTask {
            first_tap: taps.len() as u32 / 4,
            tap_vectors: input.taps.len() as u32 / 4,
            first_vector: cells.len() as u32 / 4,
            vectors: input.cells.len() as u32 / 4,
            rows: input.rows as u32,
            drift: input.drift as u32,
            first_probe: probes.len() as u32,
            probes: (input.probes.len() / input.rows) as u32,
        });
        taps.extend(&input.taps);
        cells.extend(&input.cells);
        cells.resize(cells.len() + input.cells.len(), 0.0);
        probes.extend(&input.probes);
    }
    let convolving = batch.grid(inputs.iter().enumerate().map(|(task, input)| Launch {
        task,
        items: input.cells.len() / 4,
        work: START_WORK + 4.0 * input.taps.len() as f64 * TERM_WORK,
    }))?;
    let probing = batch.grid(stretches.iter().enumerate().map(|(task, stretch)| Launch {
        task,
        items: stretch.probes as usize * WORKGROUP,
        work: START_WORK + 4.0 * f64::from(stretch.vectors) * CELL_WORK / WORKGROUP as f64,
    }))?;
    let finding_words = probes.len() * size_of::<Finding>() / 4;
    let findings = batch.zeros(finding_words)?;
    let table = batch.upload(&stretches)?;
    let (taps, cells) = (batch.upload(&taps)?, batch.upload(&cells)?);
    let probes = batch.upload(&probes)?;

    let longest = inputs.iter().map(|input| input.rows).max().unwrap_or(0);
    for row in Round::covering(longest, 1) {
        let buffers = [&table, &taps, &cells];
        batch.dispatch(Kernel::LogConvolve, &convolving, row, &buffers)?;
        let buffers = [&table, &cells, &probes, &findings];
        batch.dispatch(Kernel::Tails, &probing, row, &buffers)?;
    }

    let words = batch.read(&findings, finding_words)?;
    let findings: &[Finding] = bytemuck::cast_slice(&words);
    check::seals(findings)?;
    let own = |(input, stretch): (&&StretchInput, &mirrors::StretchTask)| {
        findings[stretch.first_probe as usize..][..input.probes.len()].to_vec()
    };
    Ok(inputs.iter().zip(&stretches).map(own).collect())
}
