//! Bounds on the tails of many consecutive powers, for ruling them out without seeing them.
//!
//! Each power in floating point is a row, and some consecutive rows are a stretch. A probe is a
//! question about one tail of one row. A GPU answers the probes of a stretch with bounds, and never
//! sends the rows back.

use super::FloatPoly;
use super::cpu::Cpu;

/// One end of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TailSide {
    Bottom,
    Top,
}

/// Asks where best to cut one end off a distribution.
///
/// The outermost coefficient that is kept has a [position](TailSide::position), and the mass beyond
/// it is the tail. Over all cuts whose tail is at most `cap`, the probe asks for the least of
/// `tail + price * position`.
#[derive(Clone, Copy, Debug)]
pub struct TailProbe {
    pub end: TailSide,
    pub price: f64,
    pub cap: f64,
}

/// What is proved of all the cuts that a probe allows.
#[derive(Clone, Copy, Debug)]
pub struct TailBound {
    /// None has a lower `tail + price * position`.
    pub least: f64,
    /// None has a lower position.
    pub innermost: i64,
}

/// Probes of the rows `from * step`, `from * step^2`, ..., `rows` of them.
pub struct ProbedStretch<'a> {
    pub from: &'a FloatPoly,
    pub step: &'a FloatPoly,
    /// The last row, as the CPU has computed it.
    pub to: &'a FloatPoly,
    pub rows: usize,
    /// Equally many for each row, and at least one, row after row.
    pub probes: Vec<TailProbe>,
}

/// The size of a screen that is about to run, for choosing where it does.
pub struct ScreenSize {
    /// The values of n, and the most of them in one stretch.
    pub rows: usize,
    pub stretch: usize,
    pub distributions: Vec<RowSize>,
    /// The candidates that those belong to. On the CPU, each has one thread.
    pub candidates: usize,
}

/// The size of one distribution in the middle of a screen.
pub struct RowSize {
    /// The masses that a row keeps.
    pub cells: f64,
    /// Those of the polynomial that leads from one row to the next.
    pub taps: f64,
}

impl ScreenSize {
    /// A window has two ends.
    pub const PROBES_A_ROW: f64 = 2.0;

    /// The seconds that the CPU takes to compute every row and to bound the loss from it.
    pub fn cpu_seconds(&self, cpu: &Cpu) -> f64 {
        // From `cosidon bench`: a vector of terms, the passes over one cell, and the rest of a row.
        const TERMS: f64 = 0.65e-9;
        const CELL: f64 = 8e-9;
        const ROW: f64 = 2e-6;
        let term = TERMS / cpu.lanes() as f64;
        let of_row = |one: &RowSize| ROW + one.cells * (CELL + one.taps * term);
        let threads = rayon::current_num_threads().min(self.candidates);
        self.rows as f64 * self.distributions.iter().map(of_row).sum::<f64>() / threads as f64
    }
}

impl TailSide {
    /// A coefficient's index, signed so that it grows towards this end.
    pub fn position(self, index: i64) -> i64 {
        match self {
            Self::Bottom => -index,
            Self::Top => index,
        }
    }

    /// The positions and masses of a row's coefficients, from this end inwards.
    fn inwards(self, row: &FloatPoly) -> impl Iterator<Item = (i64, f64)> {
        let length = row.mass.len();
        (0..length).map(move |count| {
            let offset = match self {
                Self::Bottom => count,
                Self::Top => length - 1 - count,
            };
            let position = self.position((row.first + offset) as i64);
            (position, row.mass[offset])
        })
    }

    /// The mass beyond a position.
    pub fn tail(self, row: &FloatPoly, position: i64) -> f64 {
        let beyond = self.inwards(row).take_while(|&(at, _)| at > position);
        beyond.map(|(_, mass)| mass).sum()
    }
}

impl TailProbe {
    /// The answer for a row, taken as exact; `None` if the cap allows cutting all of it off.
    pub fn solve(&self, row: &FloatPoly) -> Option<TailBound> {
        let mut least = f64::INFINITY;
        let mut tail = 0.0;
        for (position, mass) in self.end.inwards(row) {
            least = least.min(tail + self.price * position as f64);
            tail += mass;
            if tail > self.cap {
                let innermost = position;
                return Some(TailBound { least, innermost });
            }
        }
        None
    }
}

impl ProbedStretch<'_> {
    pub fn probes_a_row(&self) -> usize {
        self.probes.len() / self.rows
    }
}
