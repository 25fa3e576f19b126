//! Each user's distribution of scores, with the words that it keeps shaded.

use super::axes::{Axis, Panel};
use super::legend::Legend;
use super::page::{Anchor, Mark, Page};
use super::{BLUE, Colour, FONT, GREEN, GREY, MARGIN, ORANGE, SMALL_FONT, WIDTH};
use crate::certificate::Piece;
use crate::engine::Shape;

const PANEL_HEIGHT: f64 = 84.0;
const LEAST_COLUMN_WIDTH: f64 = 300.0;
/// Up to this many users stand in one column.
const MOST_IN_ONE_COLUMN: usize = 5;
/// With no more rows of panels than this for each column, a figure has the shape of a page.
const ROWS_A_COLUMN: f64 = 3.0;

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
    colour: Colour,
}

const EVERYWHERE: [f64; 2] = [f64::MIN, f64::MAX];

impl Bars {
    /// `bars` lie one `stride` apart, and those in the window `[lo, hi]` are kept.
    fn new(
        bars: &[(f64, f64)],
        stride: f64,
        [lo, hi]: [f64; 2],
        label: String,
        colour: Colour,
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

    fn draw(&self, page: &mut Page, panel: &Panel) {
        let kept = self.outline(self.kept);
        panel.draw(page, Mark::Area(self.colour), &kept);
        panel.draw(page, Mark::Hairline(GREY), &self.outline(EVERYWHERE));
        // A bar may be too thin to show its filling, so the outline has the colour too.
        panel.draw(page, Mark::Hairline(self.colour), &kept);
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

/// What one panel shows.
struct User {
    series: Vec<Bars>,
    left: f64,
    right: f64,
    top: f64,
}

impl User {
    fn new(series: Vec<Bars>) -> Self {
        let (mut left, mut right, mut top) = (f64::MAX, f64::MIN, f64::MIN_POSITIVE);
        for (score, share) in series.iter().flat_map(|bars| bars.outline(EVERYWHERE)) {
            left = left.min(score);
            right = right.max(score);
            top = top.max(share);
        }
        Self {
            series,
            left,
            right,
            top,
        }
    }

    fn shares(&self) -> Axis {
        Axis::real(0.0..1.1 * self.top, 3.5)
    }

    fn legend(&self, number: usize, width: f64) -> Legend {
        let mut legend = Legend::new(width, SMALL_FONT);
        legend.add(None, &format!("user {number}"));
        for bars in &self.series {
            legend.add(Some(Mark::Area(bars.colour)), &bars.label);
        }
        legend
    }
}

fn users(n: usize, pieces: &[Piece], powers: &[Shape]) -> Vec<User> {
    let high_half = pieces.iter().find(|piece| piece.is_high_half);
    let glued = high_half.map(|piece| piece.user);
    let mut series: Vec<Vec<Bars>> = Vec::new();
    for (piece, power) in pieces.iter().zip(powers) {
        series.resize_with(piece.user + 1, Vec::new);
        series[piece.user].push(piece_bars(n, piece, power, glued == Some(piece.user)));
    }
    series.into_iter().map(User::new).collect()
}

/// `powers` are the shapes of the n-th powers of the pieces' blocks.
pub fn windows(n: usize, pieces: &[Piece], powers: &[Shape], title: Option<&str>) -> String {
    let users = users(n, pieces, powers);
    let columns = match users.len() {
        ..=MOST_IN_ONE_COLUMN => 1.0,
        count => (count as f64 / ROWS_A_COLUMN).sqrt().ceil(),
    };
    let width = WIDTH.max(columns * LEAST_COLUMN_WIDTH);
    let column_width = (width - 2.0 * MARGIN) / columns;
    // All panels have one scale, so that the windows' widths can be compared with the gap.
    let (mut span, mut indent) = (4.0f64, 0.0f64);
    for user in &users {
        span = span.max(1.06 * (user.right - user.left));
        indent = indent.max(user.shares().label_width(SMALL_FONT));
    }
    let panel_width = column_width - indent - 1.5 * MARGIN;

    let mut page = Page::new(width, title);
    let mut top = page.top;
    let numbered: Vec<(usize, &User)> = (1..).zip(&users).collect();
    for row in numbered.chunks(columns as usize) {
        let mut legends = Vec::new();
        for (number, user) in row {
            legends.push(user.legend(*number, panel_width));
        }
        top += legends.iter().map(Legend::height).fold(0.0, f64::max);
        for (column, ((_, user), legend)) in row.iter().zip(&legends).enumerate() {
            let left = MARGIN + column as f64 * column_width + indent;
            let start = user.left.midpoint(user.right) - span / 2.0;
            let panel = Panel {
                across: left..left + panel_width,
                down: top..top + PANEL_HEIGHT,
                x: Axis::integer(start..start + span, panel_width, SMALL_FONT),
                y: user.shares(),
            };
            legend.draw(&mut page, (left, top - legend.height()));
            for bars in &user.series {
                bars.draw(&mut page, &panel);
            }
            panel.draw_axes(&mut page, SMALL_FONT);
        }
        top += PANEL_HEIGHT + Axis::label_height(SMALL_FONT) + MARGIN;
    }
    let name = "score (height: share of the user's words)";
    page.text(name, (width / 2.0, top + FONT / 2.0), FONT, Anchor::Middle);
    page.finish(top + FONT)
}
