//! Each user's distribution of scores, with the words that it keeps shaded.

use plotters::prelude::*;

use super::{Axis, BLUE, Chart, Drawn, GREEN, GREY, ORANGE, chart, figure, legend};
use crate::certificate::Piece;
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

/// The bars of a piece, whose block's n-th power has this shape.
fn piece_bars(n: usize, piece: &Piece, power: &Shape, is_glued: bool) -> Bars {
    let highest = power.mass.iter().copied().fold(0.0, f64::max);
    let mut bars = Vec::new();
    for (k, &mass) in (power.first..).zip(&power.mass) {
        bars.push((piece.block.score(n, k) as f64, mass));
    }
    for _ in 0..2 {
        while bars.pop_if(|bar| bar.1 < VISIBLE * highest).is_some() {}
        bars.reverse();
    }
    let [lo, hi] = piece.window;
    let (label, colour) = if piece.is_high_half {
        (format!("high half, from {lo}"), ORANGE)
    } else if is_glued {
        (format!("low half, up to {hi}"), BLUE)
    } else {
        (format!("window {lo} to {hi}"), GREEN)
    };
    let stride = piece.block.stride as f64;
    Bars::new(&bars, stride, [lo as f64, hi as f64], label, colour)
}

/// `powers` are the shapes of the n-th powers of the pieces' blocks.
pub fn windows(
    n: usize,
    pieces: &[Piece],
    powers: &[Shape],
    title: Option<&str>,
) -> Result<String> {
    let high_half = pieces.iter().find(|piece| piece.is_high_half);
    let glued = high_half.map(|piece| piece.user);
    let mut users: Vec<Vec<Bars>> = Vec::new();
    for (piece, power) in pieces.iter().zip(powers) {
        users.resize_with(piece.user + 1, Vec::new);
        users[piece.user].push(piece_bars(n, piece, power, glued == Some(piece.user)));
    }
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
