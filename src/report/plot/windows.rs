//! Each user's distribution of scores, with the words that it keeps shaded.

use plotters::prelude::*;

use super::{Axis, BLUE, Chart, Drawn, GREEN, GREY, ORANGE, chart, figure, legend};
use crate::certificate::Gluing;
use crate::code::Profile;
use crate::engine::Shape;
use crate::error::Result;

/// Bars lower than this share of the highest are too thin to see.
const VISIBLE: f64 = 2e-4;

/// More bars than this in one distribution are too narrow to see, so neighbours are averaged.
const MOST_BARS: usize = 120;

/// A distribution as bars (score, probability), of which those in `kept` are shaded.
struct Bars {
    bars: Vec<(f64, f64)>,
    width: f64,
    kept: [f64; 2],
    label: String,
    colour: RGBColor,
}

const EVERYWHERE: [f64; 2] = [f64::MIN, f64::MAX];

impl Bars {
    /// `bars` lie one `stride` apart, and those in the window `[lo, hi]` are kept.
    fn new(
        bars: &[(f64, f64)],
        stride: f64,
        [lo, hi]: [f64; 2],
        label: String,
        colour: RGBColor,
    ) -> Self {
        let mut inside = bars
            .iter()
            .map(|bar| bar.0)
            .filter(|score| (lo..=hi).contains(score));
        let kept = inside.next().map_or([0.0; 2], |first| {
            [
                first - stride / 2.0,
                inside.next_back().unwrap_or(first) + stride / 2.0,
            ]
        });
        let together = bars.len().div_ceil(MOST_BARS);
        let averaged = |bars: &[(f64, f64)]| {
            let height = bars.iter().map(|bar| bar.1).sum::<f64>() / together as f64;
            (bars[0].0 + stride * (together - 1) as f64 / 2.0, height)
        };
        Self {
            bars: bars.chunks(together).map(averaged).collect(),
            width: stride * together as f64,
            kept,
            label,
            colour,
        }
    }

    /// The outline of the bars, cut off at two scores.
    fn outline(&self, [left, right]: [f64; 2]) -> Vec<(f64, f64)> {
        let corners = |&(score, height): &(f64, f64)| {
            let [start, end] = [
                (score - self.width / 2.0).max(left),
                (score + self.width / 2.0).min(right),
            ];
            (start < end).then_some([(start, height), (end, height)])
        };
        let top: Vec<(f64, f64)> = self.bars.iter().filter_map(corners).flatten().collect();
        let foot = |corner: Option<&(f64, f64)>| corner.map(|corner| (corner.0, 0.0));
        foot(top.first())
            .into_iter()
            .chain(top.iter().copied())
            .chain(foot(top.last()))
            .collect()
    }

    fn draw(&self, chart: &mut Chart) -> Drawn {
        let fill = self.colour.mix(0.5).filled();
        let shaded = chart.draw_series([Polygon::new(self.outline(self.kept), fill)])?;
        shaded
            .label(&self.label)
            .legend(move |(x, y)| Rectangle::new([(x, y - 6), (x + 18, y + 6)], fill));
        // A bar may be too thin to show its filling, so the outline has the colour too.
        let outlines = [(EVERYWHERE, GREY), (self.kept, self.colour)];
        chart
            .draw_series(
                outlines.map(|(range, colour)| PathElement::new(self.outline(range), colour)),
            )
            .map(drop)
    }
}

/// `powers` are the shapes of the users' n-th powers.
pub fn windows(
    profile: &Profile,
    gluing: &Gluing,
    powers: &[Shape],
    title: Option<&str>,
) -> Result<String> {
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
        let mirrored: Vec<_> = bars
            .iter()
            .rev()
            .map(|&(score, mass)| (total - score, mass))
            .collect();
        let (
            stride,
            Gluing {
                low_max, high_min, ..
            },
        ) = (block.stride as f64, gluing);
        match gluing.windows[user] {
            Some([lo, hi]) => {
                vec![Bars::new(
                    &bars,
                    stride,
                    [lo as f64, hi as f64],
                    format!("window {lo} to {hi}"),
                    GREEN,
                )]
            }
            None => vec![
                Bars::new(
                    &bars,
                    stride,
                    [f64::MIN, *low_max as f64],
                    format!("low half, up to {low_max}"),
                    BLUE,
                ),
                Bars::new(
                    &mirrored,
                    stride,
                    [*high_min as f64, f64::MAX],
                    format!("high half, from {high_min}"),
                    ORANGE,
                ),
            ],
        }
    };
    let users: Vec<Vec<Bars>> = (0..powers.len()).map(series).collect();
    let extent = |series: &[Bars]| {
        series
            .iter()
            .flat_map(|bars| bars.outline(EVERYWHERE))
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
        for (user, (panel, series)) in (1..).zip(
            area.split_by_breakpoints([0u32; 0], breaks)
                .iter()
                .zip(&users),
        ) {
            let [left, right, top] = extent(series);
            let (start, name) = (left.midpoint(right) - 0.52 * span, format!("user {user}"));
            let x_title = if user == users.len() {
                "score (height: share of the user's words)"
            } else {
                ""
            };
            let mut chart = chart(
                panel,
                Axis(start..start + 1.4 * span, x_title, 10),
                Axis(0.0..1.1 * top, &name, 3),
            )?;
            series.iter().try_for_each(|bars| bars.draw(&mut chart))?;
            legend(&mut chart, SeriesLabelPosition::UpperRight)?;
        }
        Ok(())
    })
}
