//! The records, against the paper's bounds and the upper bounds.

use plotters::prelude::*;

use super::{Axis, BLUE, GREY, ORANGE, chart, figure, legend, line};
use crate::error::Result;

pub struct RecordPoint {
    pub users: f64,
    pub rate: f64,
    pub published: Option<f64>,
    pub upper: f64,
}

/// The lower panel has the gains, which are too small to see in the upper one.
pub fn records(points: &[RecordPoint], title: Option<&str>) -> Result<String> {
    let most = |of: &dyn Fn(&RecordPoint) -> f64| points.iter().map(of).fold(0.0, f64::max);
    let users = 1.5..most(&|point| point.users) + 0.5;
    let gains: Vec<(f64, f64)> = points
        .iter()
        .filter_map(|point| Some((point.users, point.rate - point.published?)))
        .collect();
    figure(600, title, |area| {
        let (upper, lower) = area.split_vertically(370);
        let mut rates = chart(
            &upper,
            Axis(users.clone(), "", 12),
            Axis(
                1.2..most(&|point| point.upper) + 0.05,
                "sum rate (bits)",
                10,
            ),
        )?;
        line(
            &mut rates,
            "entropy upper bound",
            GREY,
            true,
            points
                .iter()
                .map(|point| (point.users, point.upper))
                .collect(),
        )?;
        line(
            &mut rates,
            "best certificate",
            BLUE,
            false,
            points
                .iter()
                .map(|point| (point.users, point.rate))
                .collect(),
        )?;
        rates.draw_series(
            points
                .iter()
                .map(|point| Circle::new((point.users, point.rate), 3, BLUE.filled())),
        )?;
        let crosses = points.iter().filter_map(|point| {
            Some(Cross::new(
                (point.users, point.published?),
                5,
                ORANGE.stroke_width(2),
            ))
        });
        rates
            .draw_series(crosses)?
            .label("Balogh et al.")
            .legend(|(x, y)| Cross::new((x + 10, y), 5, ORANGE.stroke_width(2)));
        legend(&mut rates, SeriesLabelPosition::LowerRight)?;

        let top = 1.25 * gains.iter().fold(1e-6, |top: f64, gain| top.max(gain.1));
        let mut bars = chart(
            &lower,
            Axis(users, "number of users T", 12),
            Axis(0.0..top, "gain over Balogh et al.", 5),
        )?;
        bars.draw_series(gains.iter().map(|&(users, gain)| {
            Rectangle::new([(users - 0.3, 0.0), (users + 0.3, gain)], BLUE.filled())
        }))?;
        let label = |&(users, gain): &(f64, f64)| {
            EmptyElement::at((users, gain))
                + Text::new(format!("{gain:.4}"), (-21, -16), ("serif", 15))
        };
        bars.draw_series(gains.iter().map(label)).map(drop)
    })
}
