//! The screen on the device: cuts runs to fit, and turns logarithms back into checked shapes.

use rayon::prelude::*;

use super::convolver::{Convolver, cells};
use super::cross_check;
use super::device::Device;
use crate::engine::cpu::Cpu;
use crate::engine::{Rows, Run, Shape};
use crate::error::Result;

/// Bounds the relative error of one step, in units of 2^-23, for probabilities above 2^-128.
///
/// Logarithms of those have an ulp of 64 units, and one is rounded when a tap is converted, when a
/// term is formed, when the running maximum is subtracted and when the result is stored. WGSL allows
/// `exp2` 3 + 2|x| ulp, so that each tap's rescaling and addition lose at most 6 more units, and the
/// whole climb to the maximum at most 256. Smaller probabilities fall under the absolute bound.
fn rounding(taps: usize) -> f64 {
    (8 * taps + 640) as f64 * f64::from(f32::EPSILON)
}

pub fn advance(device: &Device, convolver: &Convolver, runs: &[Run]) -> Result<Vec<Rows>> {
    let alone = |run: Run| advance(device, convolver, &[run]).map(|mut rows| rows.swap_remove(0));
    let mut done = Vec::new();
    while let Some(run) = runs.get(done.len()) {
        let rest = &runs[done.len()..];
        let mut used = 0;
        let fits = |run: &&Run| {
            used += cells(run);
            used <= device.budget.words
        };
        match rest.iter().take_while(fits).count() {
            0 if run.count > 1 => {
                let Rows { rows, last } = alone(Run {
                    count: run.count / 2,
                    ..*run
                })?;
                let mut later = alone(Run {
                    from: &last,
                    count: run.count - run.count / 2,
                    ..*run
                })?;
                later.rows.splice(..0, rows);
                done.push(later);
            }
            count => {
                let runs = &rest[..count.max(1)];
                let logarithms = convolver.convolve(device, runs)?;
                let rows = runs
                    .par_iter()
                    .zip(logarithms)
                    .map(|(run, logarithms)| checked(run, &logarithms));
                done.extend(rows.collect::<Result<Vec<_>>>()?);
            }
        }
    }
    Ok(done)
}

/// The shapes of a run from the device's rows, once the CPU has checked them.
fn checked(run: &Run, mut logarithms: &[f32]) -> Result<Rows> {
    let (cpu, taps) = (Cpu::best(), run.step.mass.len());
    let mut rows: Vec<Shape> = Vec::new();
    for _ in 0..run.count {
        let before = rows.last().unwrap_or(run.from);
        let (row, later) = logarithms.split_at(before.mass.len() + taps - 1);
        let mass = row
            .iter()
            .map(|&logarithm| f64::from(logarithm).exp2())
            .collect();
        let mut shape = before.product(run.step, mass, rounding(taps));
        shape.absolute += (row.len() * taps) as f64 * (-118f64).exp2();
        rows.push(shape);
        logarithms = later;
    }
    let last = cpu.times(run.from, &cpu.power(run.step, run.count));
    cross_check::approximate(run, &rows, &last)?;
    Ok(Rows {
        rows: rows.into_iter().map(Shape::trimmed).collect(),
        last,
    })
}
