//! Each user's distribution of scores, with the words that it keeps shaded.
//!
//! A user has a panel with one histogram. The glued user's panel has two, one for each half.

use std::ops::RangeInclusive;

use super::axes::{Axis, Panel};
use super::legend::Legend;
use super::page::{Anchor, Mark, Page};
use super::{BLUE, Colour, FONT, GREEN, GREY, MARGIN, ORANGE, SMALL_FONT, WIDTH, Xy};
use crate::certificate::Piece;
use crate::engine::FloatPoly;

const PANEL_HEIGHT: f64 = 84.0;
const LEAST_COLUMN_WIDTH: f64 = 300.0;
/// The space to the right of a panel, which its last label reaches into.
const GUTTER: f64 = 1.5 * MARGIN;
/// Up to this many users stand in one column.
const MOST_IN_ONE_COLUMN: usize = 5;
/// With no more rows of panels than this for each column, a figure has the shape of a page.
const ROWS_A_COLUMN: f64 = 3.0;

/// A panel spans at least this many scores, so that a single bar does not fill it.
const LEAST_SPAN: f64 = 4.0;
/// A panel is this much wider than the widest histogram, which then touches no edge.
const SIDE_ROOM: f64 = 1.06;
/// A panel is this much higher than its highest bar.
const HEAD_ROOM: f64 = 1.1;
/// The most intervals between the ticks of a panel's upright axis.
const SHARE_INTERVALS: f64 = 3.5;

/// Bars lower than this share of the highest are too thin to see.
const VISIBLE: f64 = 2e-4;
/// More bars than this in one histogram are too narrow to see, so neighbours are averaged.
const MOST_BARS: usize = 120;

const ALL_SCORES: RangeInclusive<f64> = f64::MIN..=f64::MAX;

#[derive(Clone, Copy)]
struct Bar {
    score: f64,
    /// The share of the words that have this score.
    share: f64,
}

struct Histogram {
    bars: Vec<Bar>,
    bar_width: f64,
    /// From the left edge of the first score that is kept to the right edge of the last.
    shaded: RangeInclusive<f64>,
    label: String,
    colour: Colour,
}

impl Histogram {
    /// `power` is the distribution of scores over n blocks of the piece, as shares of its words.
    fn new(n: usize, piece: &Piece, power: &FloatPoly, is_glued: bool) -> Self {
        let [lo, hi] = piece.window;
        let (label, colour) = if piece.is_high_half {
            (format!("high half, from {lo}"), ORANGE)
        } else if is_glued {
            (format!("low half, up to {hi}"), BLUE)
        } else {
            (format!("window {lo} to {hi}"), GREEN)
        };
        let bars = visible_bars(n, piece, power);
        let stride = piece.block.stride as f64;
        let together = bars.len().div_ceil(MOST_BARS);
        Self {
            shaded: edges_within(&bars, stride, lo as f64..=hi as f64),
            bars: averaged(&bars, stride, together),
            bar_width: stride * together as f64,
            label,
            colour,
        }
    }

    /// The outline of the bars within some scores, from the axis up and down to it again.
    fn outline(&self, scores: &RangeInclusive<f64>) -> Vec<Xy> {
        let mut corners = Vec::new();
        for bar in &self.bars {
            let left = (bar.score - self.bar_width / 2.0).max(*scores.start());
            let right = (bar.score + self.bar_width / 2.0).min(*scores.end());
            if left < right {
                corners.push((left, bar.share));
                corners.push((right, bar.share));
            }
        }
        if let [(left, _), .., (right, _)] = corners[..] {
            corners.insert(0, (left, 0.0));
            corners.push((right, 0.0));
        }
        corners
    }

    fn draw(&self, page: &mut Page, panel: &Panel) {
        let kept = self.outline(&self.shaded);
        panel.draw(page, Mark::Area(self.colour), &kept);
        panel.draw(page, Mark::Hairline(GREY), &self.outline(&ALL_SCORES));
        // A bar may be too thin to show its filling, so the outline has the colour too.
        panel.draw(page, Mark::Hairline(self.colour), &kept);
    }
}

/// A bar for each score, without the two tails that are too thin to see.
fn visible_bars(n: usize, piece: &Piece, power: &FloatPoly) -> Vec<Bar> {
    let highest = power.mass.iter().copied().fold(0.0, f64::max);
    let is_visible = |&share: &f64| share >= VISIBLE * highest;
    let first = power.mass.iter().position(is_visible).unwrap_or(0);
    let last = power.mass.iter().rposition(is_visible).unwrap_or(0);
    let mut bars = Vec::new();
    for index in first..=last {
        bars.push(Bar {
            score: piece.block.score(n, power.first + index) as f64,
            share: power.mass[index],
        });
    }
    bars
}

/// The outer edges of the bars whose scores are in the window. Bars lie one `stride` apart.
fn edges_within(bars: &[Bar], stride: f64, window: RangeInclusive<f64>) -> RangeInclusive<f64> {
    let is_kept = |bar: &&Bar| window.contains(&bar.score);
    match (bars.iter().find(is_kept), bars.iter().rfind(is_kept)) {
        (Some(first), Some(last)) => first.score - stride / 2.0..=last.score + stride / 2.0,
        _ => 0.0..=0.0,
    }
}

/// Replaces each run of `together` bars by one of their mean height, in their middle.
fn averaged(bars: &[Bar], stride: f64, together: usize) -> Vec<Bar> {
    let mut wide_bars = Vec::new();
    for run in bars.chunks(together) {
        wide_bars.push(Bar {
            score: run[0].score + stride * (together - 1) as f64 / 2.0,
            share: run.iter().map(|bar| bar.share).sum::<f64>() / together as f64,
        });
    }
    wide_bars
}

/// What one user's panel shows, and how far that reaches.
struct UserChart {
    /// Counted from 1.
    number: usize,
    histograms: Vec<Histogram>,
    least_score: f64,
    greatest_score: f64,
    greatest_share: f64,
}

impl UserChart {
    fn new(number: usize) -> Self {
        Self {
            number,
            histograms: Vec::new(),
            least_score: f64::MAX,
            greatest_score: f64::MIN,
            greatest_share: f64::MIN_POSITIVE,
        }
    }

    fn add(&mut self, histogram: Histogram) {
        for (score, share) in histogram.outline(&ALL_SCORES) {
            self.least_score = self.least_score.min(score);
            self.greatest_score = self.greatest_score.max(score);
            self.greatest_share = self.greatest_share.max(share);
        }
        self.histograms.push(histogram);
    }

    fn share_axis(&self) -> Axis {
        Axis::real(0.0..HEAD_ROOM * self.greatest_share, SHARE_INTERVALS)
    }

    fn legend(&self, grid: &PanelGrid) -> Legend {
        let mut legend = Legend::new(grid.panel_width, SMALL_FONT);
        legend.add(None, &format!("user {}", self.number));
        for histogram in &self.histograms {
            legend.add(Some(Mark::Area(histogram.colour)), &histogram.label);
        }
        legend
    }

    /// Draws the panel from `top` down, and its legend above that.
    fn draw(&self, page: &mut Page, grid: &PanelGrid, column: usize, top: f64) {
        let left = MARGIN + column as f64 * grid.column_width + grid.indent;
        let start = self.least_score.midpoint(self.greatest_score) - grid.span / 2.0;
        let panel = Panel {
            across: left..left + grid.panel_width,
            down: top..top + PANEL_HEIGHT,
            x: Axis::integer(start..start + grid.span, grid.panel_width, SMALL_FONT),
            y: self.share_axis(),
        };
        let legend = self.legend(grid);
        legend.draw(page, (left, top - legend.height()));
        for histogram in &self.histograms {
            histogram.draw(page, &panel);
        }
        panel.draw_axes(page, SMALL_FONT);
    }
}

fn charts(n: usize, pieces: &[Piece], powers: &[FloatPoly]) -> Vec<UserChart> {
    let high_half = pieces.iter().find(|piece| piece.is_high_half);
    let glued = high_half.map(|piece| piece.user);
    let mut charts = Vec::new();
    for (piece, power) in pieces.iter().zip(powers) {
        if piece.user == charts.len() {
            charts.push(UserChart::new(piece.user + 1));
        }
        charts[piece.user].add(Histogram::new(n, piece, power, glued == Some(piece.user)));
    }
    charts
}

/// How the panels are arranged on the page. Widths are in pixels.
struct PanelGrid {
    columns: usize,
    page_width: f64,
    column_width: f64,
    /// The room to the left of a panel, for its labels.
    indent: f64,
    panel_width: f64,
    /// The scores across a panel. All have one scale, so that windows can be compared with the gap
    /// between the halves.
    span: f64,
}

impl PanelGrid {
    fn new(charts: &[UserChart]) -> Self {
        let columns = if charts.len() <= MOST_IN_ONE_COLUMN {
            1.0
        } else {
            (charts.len() as f64 / ROWS_A_COLUMN).sqrt().ceil()
        };
        let mut span = LEAST_SPAN;
        let mut indent = 0.0f64;
        for chart in charts {
            span = span.max(SIDE_ROOM * (chart.greatest_score - chart.least_score));
            indent = indent.max(chart.share_axis().label_width(SMALL_FONT));
        }
        let page_width = WIDTH.max(columns * LEAST_COLUMN_WIDTH);
        let column_width = (page_width - 2.0 * MARGIN) / columns;
        Self {
            columns: columns as usize,
            page_width,
            column_width,
            indent,
            panel_width: column_width - indent - GUTTER,
            span,
        }
    }
}

/// `powers` has each piece's distribution of scores over n blocks, as shares of its words.
pub fn windows(n: usize, pieces: &[Piece], powers: &[FloatPoly], title: Option<&str>) -> String {
    let charts = charts(n, pieces, powers);
    let grid = PanelGrid::new(&charts);

    let mut page = Page::new(grid.page_width, title);
    let mut top = page.top;
    for row in charts.chunks(grid.columns) {
        let legend_heights = row.iter().map(|chart| chart.legend(&grid).height());
        top += legend_heights.fold(0.0, f64::max);
        for (column, chart) in row.iter().enumerate() {
            chart.draw(&mut page, &grid, column, top);
        }
        top += PANEL_HEIGHT + Axis::label_height(SMALL_FONT) + MARGIN;
    }

    let name = "score (height: share of the user's words)";
    let middle = (grid.page_width / 2.0, top + FONT / 2.0);
    page.text(name, middle, FONT, Anchor::Middle);
    page.finish(top + FONT)
}
