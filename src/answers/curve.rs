//! The exact rate at each n, for the scores and the glued user that are best over all n.

use serde::Serialize;

use crate::certificate::{Base, Certificate};
use crate::engine::Engine;
use crate::error::Result;
use crate::glue::{self, Options};

/// The memory for one n: its point here, and its row as cells and as text.
const BYTES_A_ROW: f64 = 1500.0;

pub struct ExactCurve {
    pub points: Vec<RateAtN>,
    /// The gluing whose scores and glued user the curve keeps.
    pub best: Certificate,
}

#[derive(Serialize)]
pub struct RateAtN {
    pub n: usize,
    pub dimension: u64,
    /// Rounded down. Where gluing gains nothing, it is the rate of the code that was to be glued.
    pub rate: String,
    pub gains: bool,
    /// Whether the seed is given by its weight distributions only.
    pub conditional: bool,
}

/// The curve ends where no larger n can win, unless `whole_range` asks for all of the options' n.
pub fn exact(
    engine: &Engine,
    base: Base,
    options: &Options,
    whole_range: bool,
) -> Result<ExactCurve> {
    let base_dimension = base.dimension();
    let base_rate = base.rate();
    let curve = glue::curve(engine, base, options, whole_range)?;
    engine.require_memory(curve.range.clone().count() as f64 * BYTES_A_ROW)?;

    let mut points = Vec::new();
    for (n, glued_rate) in curve.exact(engine)? {
        points.push(RateAtN {
            n,
            dimension: base_dimension * n as u64,
            gains: glued_rate.is_some(),
            rate: glued_rate.unwrap_or_else(|| base_rate.clone()),
            conditional: curve.best.is_conditional(),
        });
    }
    Ok(ExactCurve {
        points,
        best: curve.best,
    })
}
