//! The CPU's verdict on the screen's findings.
//!
//! Every finding must carry its checksum, and the mass and the mean that its row must have. The last
//! row of each stretch depends on all the others, and its bounds must hold for the CPU's own row.

use super::rows::StretchRows;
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
        let mix = |seal: u32, word: u32| seal.wrapping_mul(SEAL_FACTOR).wrapping_add(word);
        if words.into_iter().fold(number, mix) != finding.seal {
            return Err(mismatch("the checksum of a bound"));
        }
    }
    Ok(())
}

/// Whether two numbers are within a distance. It is false for a NaN.
fn is_near(found: f32, expected: f64, distance: f64) -> bool {
    (f64::from(found) - expected).abs() <= distance
}

pub fn findings(rows: &StretchRows, findings: &[Finding]) -> Result<()> {
    let stretch = rows.stretch;
    for (number, (probe, finding)) in stretch.probes.iter().zip(findings).enumerate() {
        let row = rows.row_of(number);
        let (error, edge) = (rows.error(row), rows.edge(row, probe.end));
        let absolute = error.absolute + error.left_out + SLACK;
        let mean = rows.mean + row as f64 * rows.step_mean;
        let moment = match probe.end {
            TailSide::Top => edge as f64 - mean,
            TailSide::Bottom => edge as f64 + mean,
        };
        let moment_error = 2.0 * error.relative * moment + absolute * rows.width as f64;
        if !is_near(finding.mass, 1.0, error.relative + absolute)
            || !is_near(finding.moment, moment, moment_error)
        {
            return Err(mismatch("the mass or mean of a distribution"));
        }
        if row < stretch.rows {
            continue;
        }
        let tail = probe.end.tail(stretch.to, edge - i64::from(finding.count));
        let tail_error = 2.0 * error.relative * tail + absolute;
        let holds = match (rows.bound(number, finding), probe.solve(stretch.to)) {
            (Some(found), Some(own)) => {
                let rounding = SLACK * (1.0 + own.least.abs());
                found.least <= own.least + rounding && found.innermost <= own.innermost
            }
            (found, _) => found.is_none(),
        };
        if !holds || !is_near(finding.tail, tail, tail_error) {
            return Err(mismatch("a bound on a tail"));
        }
    }
    Ok(())
}
