//! The CPU's verdict on the screen's findings.
//!
//! Every finding must carry its checksum, and the mass and the mean that its row must have. The last
//! row of each stretch depends on all the others, and its bounds must hold for the CPU's own row.

use super::rows::{RowError, StretchRows};
use crate::engine::TailSide;
use crate::engine::gpu::kernels::SEAL_FACTOR;
use crate::engine::gpu::mirrors::Finding;
use crate::error::{Error, Result};

/// Room for the rounding of the check's own sums.
const SLACK: f64 = 1e-9;

fn mismatch(what: &str) -> Error {
    Error::device(format!(
        "the GPU failed the cross-check: {what} differs from the CPU's"
    ))
}

/// Catches a finding that was never written, was written in the wrong place, or was damaged since.
pub fn seals(findings: &[Finding]) -> Result<()> {
    for (number, finding) in (1u32..).zip(findings) {
        let words = [
            finding.count,
            finding.tail.to_bits(),
            finding.reach,
            finding.mass.to_bits(),
            finding.moment.to_bits(),
        ];
        let mut seal = number;
        for word in words {
            seal = seal.wrapping_mul(SEAL_FACTOR).wrapping_add(word);
        }
        if seal != finding.seal {
            return Err(mismatch("the checksum of a bound"));
        }
    }
    Ok(())
}

/// Whether two numbers are within a distance. It is false for a NaN.
fn is_near(found: f32, expected: f64, distance: f64) -> bool {
    (f64::from(found) - expected).abs() <= distance
}

/// Checks the findings of one stretch, which are in the order of its probes.
pub fn findings(rows: &StretchRows, findings: &[Finding]) -> Result<()> {
    for (number, finding) in findings.iter().enumerate() {
        if !has_true_mass_and_mean(rows, number, finding) {
            return Err(mismatch("the mass or mean of a distribution"));
        }
        let is_in_last_row = rows.row_of(number) == rows.stretch.rows;
        if is_in_last_row && !holds_for_last_row(rows, number, finding) {
            return Err(mismatch("a bound on a tail"));
        }
    }
    Ok(())
}

/// How far a sum over a row's cells may be from the CPU's, beside its relative error.
fn absolute_tolerance(error: RowError) -> f64 {
    error.absolute + error.left_out + SLACK
}

fn has_true_mass_and_mean(rows: &StretchRows, number: usize, finding: &Finding) -> bool {
    let end = rows.stretch.probes[number].end;
    let row = rows.row_of(number);
    let error = rows.error(row);
    let absolute = absolute_tolerance(error);

    // The moment is the mean distance from the probe's end of the row.
    let edge = rows.edge(row, end) as f64;
    let mean = rows.mean + row as f64 * rows.step_mean;
    let moment = match end {
        TailSide::Top => edge - mean,
        TailSide::Bottom => edge + mean,
    };
    let moment_error = 2.0 * error.relative * moment + absolute * rows.width as f64;
    is_near(finding.mass, 1.0, error.relative + absolute)
        && is_near(finding.moment, moment, moment_error)
}

/// Whether the finding's tail is that of the CPU's own last row, and its bound holds there.
fn holds_for_last_row(rows: &StretchRows, number: usize, finding: &Finding) -> bool {
    let stretch = rows.stretch;
    let probe = &stretch.probes[number];
    let error = rows.error(stretch.rows);
    let edge = rows.edge(stretch.rows, probe.end);

    let tail = probe.end.tail(stretch.to, edge - i64::from(finding.count));
    let tail_error = 2.0 * error.relative * tail + absolute_tolerance(error);
    if !is_near(finding.tail, tail, tail_error) {
        return false;
    }

    let Some(found) = rows.bound(number, finding) else {
        return true;
    };
    let Some(own) = probe.solve(stretch.to) else {
        return false;
    };
    let rounding = SLACK * (1.0 + own.least.abs());
    found.least <= own.least + rounding && found.innermost <= own.innermost
}
