//! Where the rows of one stretch lie, how far they can be off, and so what their findings prove.
//!
//! All rows of a stretch have the same number of cells. The mean moves up from row to row, so the
//! cells follow it: the drift is how far they move with each row. The device computes in single
//! precision, and every bound here allows for the worst rounding that WGSL permits.

use crate::engine::gpu::kernels::{DRIFT_UNITS, NOTHING, WORKGROUP};
use crate::engine::gpu::mirrors::{CellProbe, Finding, VECTOR};
use crate::engine::{FloatPoly, ProbedStretch, TailBound, TailProbe, TailSide};

/// The mass that the last row may have beyond each end of the cells. Leaving mass out only makes a
/// tail smaller, so bounds hold whatever this is; it is what the cross-check must tolerate.
const LEFT_OUT: f64 = 1e-10;
/// Cells on each side for rounding the rows' starts to whole vectors.
const MARGIN: f64 = 8.0;
/// A stretch with more taps or cells than these would loop too long, and is left to the host.
const MOST_TAPS: usize = 1 << 14;
const MOST_CELLS: usize = 1 << 20;
/// Relative errors are counted in units of 2^-23.
const UNIT: f64 = f32::EPSILON as f64;
/// The units that a convolution adds whatever its taps, and for each tap. `rounding` derives them.
const CONVOLVING_UNITS: usize = 256;
const UNITS_A_TAP: usize = 2;
/// The units that `tails` adds by exponentiating, and by adding up at most `WORKGROUP` shares.
const SUMMING_UNITS: usize = 256;
/// The units by which `tails` may misjudge which of two counts is better.
const COMPARING_UNITS: f64 = 8.0;

/// A stretch as the shaders take it. Cells and taps are binary logarithms, in vectors of four.
pub struct StretchInput {
    pub taps: Vec<f32>,
    pub cells: Vec<f32>,
    pub rows: usize,
    pub drift: usize,
    pub probes: Vec<CellProbe>,
}

/// The cells of a stretch's rows. Row 0 is its input.
pub struct StretchRows<'a> {
    pub stretch: &'a ProbedStretch<'a>,
    /// The mean of the input, and what each row adds to it.
    pub mean: f64,
    pub step_mean: f64,
    /// The index of the coefficient in the first cell of row 0. It may be negative.
    start: i64,
    pub width: usize,
    drift: usize,
    /// The error of each row's sums, from row 1.
    errors: Vec<RowError>,
}

/// A sum over cells is at most `1 + relative` times the true one, plus `absolute`. It is at least
/// the true one over `1 + relative`, less `absolute` and `left_out`.
#[derive(Clone, Copy)]
pub struct RowError {
    pub relative: f64,
    pub absolute: f64,
    pub left_out: f64,
}

/// Bounds the relative error that one convolution adds to terms above 2^-32.
///
/// In units of 2^-23, their logarithms have an ulp of at most 16. Converting a tap and a cell, forming
/// a term, subtracting the running maximum and storing the result move a logarithm by at most 96
/// with `log2`'s own error, which is 67 relatively. WGSL allows `exp2` 3 + 2|x| ulp: 67 for the term,
/// and 64 for the whole climb of the maximum. Each vector of taps rescales and adds, which is 8.
fn rounding(taps: usize) -> f64 {
    (CONVOLVING_UNITS + UNITS_A_TAP * taps.next_multiple_of(VECTOR)) as f64 * UNIT
}

/// What a term below 2^-32 can be off by beyond that, absolutely. Its error grows only like its
/// logarithm, so 2^-46 would do.
const SMALL_TERM: f64 = 1.0 / (1u64 << 44) as f64;

fn logarithm(mass: f64) -> f32 {
    (mass.log2() as f32).max(NOTHING)
}

/// The least float that is not below a number.
fn rounded_up(value: f64) -> f32 {
    (value as f32).next_up()
}

/// The error of each row of a stretch, from row 1, if the rows have `width` cells.
fn row_errors(stretch: &ProbedStretch, width: usize, left_out: f64) -> Vec<RowError> {
    let ProbedStretch { from, step, .. } = *stretch;
    let per_row = step.relative + rounding(step.mass.len());
    let small_terms = (width * step.mass.len()) as f64 * SMALL_TERM;
    // Each invocation of `tails` also adds up its own share of the row.
    let summing = (SUMMING_UNITS + width / WORKGROUP) as f64 * UNIT;
    let mut relative = (1.0 + from.relative) * (1.0 + summing) - 1.0;
    let mut absolute = from.absolute + small_terms;
    let mut errors = Vec::new();
    for _ in 0..stretch.rows {
        // Twice the square covers the rounding here, and makes the bound hold as a quotient too.
        relative += (1.0 + relative) * (per_row + 2.0 * per_row * per_row);
        absolute += step.absolute + small_terms;
        errors.push(RowError {
            relative,
            absolute: absolute * (1.0 + relative),
            left_out,
        });
    }
    errors
}

impl<'a> StretchRows<'a> {
    /// `None` if the stretch is too wide for the shaders.
    pub fn new(stretch: &'a ProbedStretch<'a>) -> Option<Self> {
        let ProbedStretch { from, step, to, .. } = *stretch;
        let (mean, _) = from.moments();
        let (step_mean, step_variance) = step.moments();

        // The steps that remain after any row stay within one deviation on a given side at least half
        // of the time. So by Ottaviani's inequality all rows together lose at most twice what the
        // last has beyond its own ends.
        let kept = FloatPoly {
            floor: LEFT_OUT,
            ..to.clone()
        };
        let kept = kept.trimmed();
        let last_mean = mean + stretch.rows as f64 * step_mean;
        let slack = (stretch.rows as f64 * step_variance).sqrt() + MARGIN;
        let below = last_mean - kept.first as f64 + slack;
        let above = (kept.first + kept.mass.len()) as f64 - last_mean + slack;
        let width = ((below + above) as usize).next_multiple_of(VECTOR);
        if width > MOST_CELLS || step.mass.len() > MOST_TAPS {
            return None;
        }

        let vectors_a_row = (step_mean - step.first as f64) / VECTOR as f64;
        Some(Self {
            stretch,
            mean,
            step_mean,
            start: (mean - below).floor() as i64,
            width,
            drift: (vectors_a_row * DRIFT_UNITS as f64).round() as usize,
            errors: row_errors(stretch, width, 4.0 * kept.absolute),
        })
    }

    /// The row of a probe, by its place among the stretch's.
    pub fn row_of(&self, probe: usize) -> usize {
        probe / self.stretch.probes_a_row() + 1
    }

    pub fn error(&self, row: usize) -> RowError {
        self.errors[row - 1]
    }

    /// The [position](TailSide::position) of the outermost cell at one end of a row.
    pub fn edge(&self, row: usize, end: TailSide) -> i64 {
        let moved = row * self.stretch.step.first + VECTOR * (row * self.drift / DRIFT_UNITS);
        let start = self.start + moved as i64;
        match end {
            TailSide::Bottom => end.position(start),
            TailSide::Top => end.position(start + self.width as i64 - 1),
        }
    }

    /// A probe with its price and its cap raised by the error of the row.
    fn on_device(&self, number: usize, probe: &TailProbe) -> CellProbe {
        let error = self.error(self.row_of(number));
        CellProbe {
            price: rounded_up(probe.price * (1.0 + error.relative)).max(f32::MIN_POSITIVE),
            cap: rounded_up(probe.cap * (1.0 + error.relative) + error.absolute),
            from_top: u32::from(probe.end == TailSide::Top),
        }
    }

    pub fn input(&self) -> StretchInput {
        let ProbedStretch { from, step, .. } = *self.stretch;
        let mut taps: Vec<f32> = step.mass.iter().copied().map(logarithm).collect();
        taps.resize(taps.len().next_multiple_of(VECTOR), NOTHING);
        let cell = |index: i64| usize::try_from(index).map_or(0.0, |index| from.at(index));
        let indices = self.start..self.start + self.width as i64;
        let probes = self.stretch.probes.iter().enumerate();
        StretchInput {
            taps,
            cells: indices.map(cell).map(logarithm).collect(),
            rows: self.stretch.rows,
            drift: self.drift,
            probes: probes
                .map(|(number, probe)| self.on_device(number, probe))
                .collect(),
        }
    }

    /// What the finding of one probe proves; `None` if its cap let it give up the whole row.
    pub fn bound(&self, number: usize, finding: &Finding) -> Option<TailBound> {
        let probe = &self.stretch.probes[number];
        let row = self.row_of(number);
        let error = self.error(row);
        let edge = self.edge(row, probe.end);
        let price = f64::from(self.on_device(number, probe).price);
        let value = f64::from(finding.tail) - price * f64::from(finding.count);
        // A count that competes has a tail below its earnings, so those bound the rounding of both.
        let comparing = COMPARING_UNITS * UNIT * price * f64::from(finding.reach);
        let least = (value - comparing - error.absolute) / (1.0 + error.relative);
        ((finding.reach as usize) < self.width).then_some(TailBound {
            least: least + probe.price * edge as f64,
            innermost: edge - i64::from(finding.reach),
        })
    }

    pub fn bounds(&self, findings: &[Finding]) -> Vec<Option<TailBound>> {
        let numbered = findings.iter().enumerate();
        numbered
            .map(|(number, finding)| self.bound(number, finding))
            .collect()
    }
}
