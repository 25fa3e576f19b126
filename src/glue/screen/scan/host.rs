//! The scan on the host, which computes the powers at every n and solves each.

use rayon::prelude::*;

use super::state::{Scan, Survivor};
use crate::engine::{Engine, PowerRun, RunPowers};
use crate::error::Result;
use crate::glue::windows::Powers;

/// A power's vector may have room for twice what trimming leaves in it.
const BYTES_A_COEFFICIENT: f64 = 2.0 * size_of::<f64>() as f64;

/// Solves the next `count` n of each member, and moves its `powers` on to the last.
pub fn solve_each(scan: &mut Scan, powers: &mut [Powers], count: usize) -> Result<()> {
    let runs = next_powers(scan.engine, powers, count)?;
    let members = powers.par_iter_mut().zip(runs).enumerate();
    let found: Vec<Survivor> = members
        .flat_map_iter(|(member, (powers, runs))| solve_member(scan, member, powers, runs))
        .collect();
    scan.keep(found);
    Ok(())
}

/// For each member and each of its polynomials, the next `count` powers.
fn next_powers(engine: &Engine, powers: &[Powers], count: usize) -> Result<Vec<Vec<RunPowers>>> {
    let mut runs = Vec::new();
    let mut coefficients = 0;
    for member in powers {
        for (from, step) in member.powers.iter().zip(&member.polys) {
            runs.push(PowerRun { from, step, count });
            let mean_length = from.mass.len() + count * step.mass.len() / 2;
            coefficients += count * mean_length;
        }
    }
    engine.require_memory(coefficients as f64 * BYTES_A_COEFFICIENT)?;
    let mut results = engine.advance(&runs)?.into_iter();
    let of_member = |member: &Powers| results.by_ref().take(member.polys.len()).collect();
    Ok(powers.iter().map(of_member).collect())
}

fn solve_member(
    scan: &Scan,
    member: usize,
    powers: &mut Powers,
    runs: Vec<RunPowers>,
) -> Vec<Survivor> {
    let task = &scan.tasks()[member];
    let count = runs[0].rows.len();
    let mut to_beat = scan.to_beat;
    let mut found = Vec::new();
    // While the gain is still rising, the last n prunes those before it.
    for row in (0..count).rev() {
        let n = powers.n + row + 1;
        let power = |poly: usize| &runs[poly].rows[row];
        if let Some(optimum) = powers.solve_with(task, n, power, to_beat) {
            to_beat = to_beat.max(optimum.least_gain());
            found.push(scan.survivor(member, &optimum));
        }
    }
    powers.powers = runs.into_iter().map(|run| run.last).collect();
    powers.n += count;
    found
}
