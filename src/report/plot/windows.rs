//! Each user's distribution of scores, with the words that it keeps shaded.

use plotters::prelude::*;

use super::{Axis, BLUE, Chart, Drawn, GREEN, GREY, ORANGE, chart, figure, legend};
use crate::certificate::Gluing;
use crate::code::Profile;
use crate::engine::Shape;
use crate::error::Result;

/// Bars lower than this share of the highest are too thin to see.
const VISIBLE: f64 = 2e-4;

/// A distribution as bars (score, probability), of which those in `kept` are shaded.
struct Bars {
    bars: Vec<(f64, f64)>,
    width: f64,
    kept: std::ops::RangeInclusive<f64>,
    label: String,
    colour: RGBColor,
}

impl Bars {
    fn outline(&self, keep: impl Fn(f64) -> bool) -> Vec<(f64, f64)> {
        let corners = |&(score, height): &(f64, f64)| {
            [(score - self.width / 2.0, height), (score + self.width / 2.0, height)]
        };
        let top: Vec<(f64, f64)> = self.bars.iter().filter(|bar| keep(bar.0)).flat_map(corners).collect();
        let foot = |corner: Option<&(f64, f64)>| corner.map(|corner| (corner.0, 0.0));
        foot(top.first()).into_iter().chain(top.iter().copied()).chain(foot(top.last())).collect()
    }

    fn draw(&self, chart: &mut Chart) -> Drawn {
        let fill = self.colour.mix(0.5).filled();
        let shaded =
            chart.draw_series([Polygon::new(self.outline(|score| self.kept.contains(&score)), fill)])?;
        shaded.label(&self.label).legend(move |(x, y)| Rectangle::new([(x, y - 6), (x + 18, y + 6)], fill));
        chart.draw_series([PathElement::new(self.outline(|_| true), GREY)]).map(drop)
    }
}

/// `powers` are the shapes of the users' n-th powers.
pub fn windows(profile: &Profile, gluing: &Gluing, powers: &[Shape], title: Option<&str>) -> Result<String> {
    let series = |user: usize| {
        let (block, shape) = (&profile.users[user], &powers[user]);
        let highest = shape.mass.iter().copied().fold(0.0, f64::max);
        let mut bars: Vec<(f64, f64)> = (shape.first..)
            .zip(&shape.mass)
            .map(|(k, &mass)| (block.score(gluing.n, k) as f64, mass))
            .collect();
        for _ in 0..2 {
            while bars.pop_if(|bar| bar.1 < VISIBLE * highest).is_some() {}
            bars.reverse();
        }
        let total = (profile.total * gluing.n as i64) as f64;
        let mirrored = bars.iter().rev().map(|&(score, mass)| (total - score, mass)).collect();
        let new = |bars, kept, label, colour| Bars { bars, width: block.stride as f64, kept, label, colour };
        match gluing.windows[user] {
            Some([lo, hi]) => vec![new(bars, lo as f64..=hi as f64, format!("window {lo} to {hi}"), GREEN)],
            None => vec![
                new(
                    bars,
                    f64::MIN..=gluing.low_max as f64,
                    format!("low half, up to {}", gluing.low_max),
                    BLUE,
                ),
                new(
                    mirrored,
                    gluing.high_min as f64..=f64::MAX,
                    format!("high half, from {}", gluing.high_min),
                    ORANGE,
                ),
            ],
        }
    };
    let users: Vec<Vec<Bars>> = (0..powers.len()).map(series).collect();
    let extent = |series: &[Bars]| {
        series
            .iter()
            .flat_map(|bars| bars.outline(|_| true))
            .fold([f64::MAX, f64::MIN, 0.0], |[left, right, top], (x, y)| {
                [left.min(x), right.max(x), y.max(top)]
            })
    };
    // All panels have one scale, so that the windows' widths can be compared with the gap.
    let span = users
        .iter()
        .map(|series| extent(series))
        .fold(4.0, |span: f64, [left, right, _]| span.max(right - left));
    figure(150 * users.len() as u32 + 24, title, |area| {
        let breaks: Vec<u32> = (1..users.len() as u32).map(|panel| 150 * panel).collect();
        for (user, (panel, series)) in
            (1..).zip(area.split_by_breakpoints([0u32; 0], breaks).iter().zip(&users))
        {
            let [left, right, top] = extent(series);
            let (start, name) = (left.midpoint(right) - 0.52 * span, format!("user {user}"));
            let x_title = if user == users.len() { "score (height: share of the user's words)" } else { "" };
            let mut chart =
                chart(panel, Axis(start..start + 1.4 * span, x_title, 10), Axis(0.0..1.1 * top, &name, 3))?;
            series.iter().try_for_each(|bars| bars.draw(&mut chart))?;
            legend(&mut chart, SeriesLabelPosition::UpperRight)?;
        }
        Ok(())
    })
}
