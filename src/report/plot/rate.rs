//! Rate against n.

use plotters::prelude::*;

use super::{Axis, BLUE, GREY, ORANGE, chart, figure, legend, line};
use crate::error::Result;
use crate::glue::Curve;

/// `points` are the curve's approximate rates.
pub fn rate(curve: &Curve, points: &[(usize, f64)], title: Option<&str>) -> Result<String> {
    let (base, best_n) = (curve.base_rate, curve.best.gluing.n);
    let best = points.iter().fold(base, |best, point| point.1.max(best));
    let gain = if best > base {
        (best - base).max(1e-12)
    } else {
        curve.ceiling(*curve.range.end()) - base
    };
    let (first, last, top) = (
        *curve.range.start() as f64 - 1.0,
        *curve.range.end() as f64 + 1.0,
        base + 1.9 * gain,
    );
    figure(440, title, |area| {
        let mut chart = chart(
            area,
            Axis(first..last, "number of blocks n", 10),
            Axis(base - 0.06 * gain..top, "sum rate (bits)", 8),
        )?;
        let ceiling = curve
            .range
            .clone()
            .map(|n| (n as f64, curve.ceiling(n)))
            .filter(|point| point.1 <= top);
        line(
            &mut chart,
            if curve.best.is_conditional() {
                "best rate at n, if the seed exists"
            } else {
                "best rate at n"
            },
            BLUE,
            false,
            points.iter().map(|&(n, rate)| (n as f64, rate)).collect(),
        )?;
        line(
            &mut chart,
            "one-bit ceiling",
            ORANGE,
            true,
            ceiling.collect(),
        )?;
        line(
            &mut chart,
            &format!("seed, {}", curve.best.base.rate()),
            GREY,
            true,
            vec![(first, base), (last, base)],
        )?;
        if curve.range.contains(&best_n) {
            let is_proved = curve.best.claims("n_optimal");
            chart
                .draw_series([Circle::new((best_n as f64, best), 4, BLACK.filled())])?
                .label(format!(
                    "{}, {} at n = {best_n}",
                    if is_proved { "optimum" } else { "best here" },
                    curve.best.rate
                ))
                .legend(|(x, y)| Circle::new((x + 10, y), 4, BLACK.filled()));
        }
        legend(&mut chart, SeriesLabelPosition::UpperLeft)
    })
}
