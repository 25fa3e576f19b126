//! Runs of log-domain convolution on the device, many runs and many n a submission.

use rayon::prelude::*;

use super::cross_check;
use super::device::Device;
use super::kernels::{Kernel, LogParams, LogRun};
use crate::engine::cpu::Cpu;
use crate::engine::{Rows, Run, Shape};
use crate::error::Result;

/// The shader's stand-in for the logarithm of 0.
const NOTHING: f32 = -1000.0;

/// Bounds the relative error of one step, in units of 2^-23, for probabilities above 2^-128.
///
/// Logarithms of those have an ulp of 64 units, and one is rounded when a tap is converted, when a
/// term is formed, when the running maximum is subtracted and when the result is stored. WGSL allows
/// `exp2` 3 + 2|x| ulp, so that each tap's rescaling and addition lose at most 6 more units, and the
/// whole climb to the maximum at most 256. Smaller probabilities fall under the absolute bound.
fn rounding(taps: usize) -> f64 {
    (8 * taps + 640) as f64 * f64::from(f32::EPSILON)
}

/// The cells that a run takes for its taps, its input and `count` rows.
fn cells(run: &Run, count: usize) -> usize {
    let taps = run.step.mass.len();
    taps + (count + 1) * run.from.mass.len() + (taps - 1) * count * (count + 1) / 2
}

pub fn advance(device: &Device, runs: &[Run]) -> Result<Vec<Rows>> {
    let room = device.budget.words;
    let mut done = Vec::new();
    while let Some(run) = runs.get(done.len()) {
        let mut used = 0;
        let fits = |run: &&Run| {
            used += cells(run, run.count) + size_of::<LogRun>() / 4;
            used <= room
        };
        let rest = &runs[done.len()..];
        match rest.iter().take_while(fits).count() {
            0 if run.count > 1 => {
                let Rows { rows, last } =
                    advance(device, &[Run { count: run.count / 2, ..*run }])?.swap_remove(0);
                let mut later =
                    advance(device, &[Run { from: &last, count: run.count - run.count / 2, ..*run }])?
                        .swap_remove(0);
                later.rows.splice(..0, rows);
                done.push(later);
            }
            count => done.extend(together(device, &rest[..count.max(1)])?),
        }
    }
    Ok(done)
}

/// Carries out runs that fit in one buffer.
fn together(device: &Device, runs: &[Run]) -> Result<Vec<Rows>> {
    let mut batch = device.batch();
    let total = runs.iter().map(|run| cells(run, run.count)).sum();
    let buffer = batch.zeros(total)?;
    let (mut places, mut start) = (Vec::new(), 0);
    for run in runs {
        let (taps, length) = (run.step.mass.len(), run.from.mass.len());
        let logarithms =
            run.step.mass.iter().chain(&run.from.mass).map(|mass| (mass.log2() as f32).max(NOTHING));
        batch.write(&buffer, start, &Vec::from_iter(logarithms));
        places.push(LogRun {
            first_tap: start as u32,
            taps: taps as u32,
            first_cell: (start + taps) as u32,
            first_length: length as u32,
            rows: run.count as u32,
        });
        start += cells(run, run.count);
    }
    let uploaded = batch.upload(&places)?;
    let most = |of: &dyn Fn(&Run) -> usize| runs.iter().map(of).max().unwrap_or(0);
    let (taps, stride) = (most(&|run| run.step.mass.len()), device.budget.iterations.next_multiple_of(64));
    for row in 1..=most(&|run| run.count) {
        let width = most(&|run| run.from.mass.len() + row.min(run.count) * (run.step.mass.len() - 1));
        for first_tap in (0..taps).step_by(stride) {
            let end_tap = taps.min(first_tap + stride);
            let params = LogParams { row: row as u32, first_tap: first_tap as u32, end_tap: end_tap as u32 };
            let grid = [width.div_ceil(64), runs.len()];
            batch.dispatch(
                Kernel::LogConvolve,
                params,
                &[&uploaded, &buffer],
                grid,
                (64 * (end_tap - first_tap)) as f64,
            )?;
        }
    }
    let words = batch.read(&buffer, total)?;
    let (cpu, logarithms): (Cpu, &[f32]) = (Cpu::best(), bytemuck::cast_slice(&words));
    let collect = |(run, place): (&Run, &LogRun)| {
        let mut rest = &logarithms[(place.first_cell + place.first_length) as usize..];
        let mut rows: Vec<Shape> = Vec::new();
        for _ in 0..run.count {
            let before = rows.last().unwrap_or(run.from);
            let (row, later) = rest.split_at(before.mass.len() + run.step.mass.len() - 1);
            let mass = row.iter().map(|&logarithm| f64::from(logarithm).exp2()).collect();
            let mut shape = before.product(run.step, mass, rounding(run.step.mass.len()));
            shape.absolute += (row.len() * run.step.mass.len()) as f64 * (-118f64).exp2();
            rows.push(shape);
            rest = later;
        }
        let last = cpu.times(run.from, &cpu.power(run.step, run.count));
        cross_check::approximate(run, &rows, &last)?;
        Ok(Rows { rows: rows.into_iter().map(Shape::trimmed).collect(), last })
    };
    runs.par_iter().zip(&places).map(collect).collect()
}
