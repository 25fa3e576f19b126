//! Axes, and the panel in which they place data.

use std::ops::Range;

use super::page::{Anchor, Mark, Page, text_width};
use super::{BLACK, Xy};

const TICK_LENGTH: f64 = 5.0;
/// From an axis to the labels of its ticks.
const LABEL_DISTANCE: f64 = 8.0;
/// The least space between two labels of a level axis, in sizes of the font.
const LABEL_GAP: f64 = 1.5;
/// Keeps a step such as 0.1, which a float does not hold exactly, from getting one more decimal.
const ROUNDING_SLACK: f64 = 1e-9;

pub struct Axis {
    range: Range<f64>,
    /// Values, each with its label.
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis with ticks at round numbers, and at most `intervals` between them.
    pub fn real(range: Range<f64>, intervals: f64) -> Self {
        let step = round_step((range.end - range.start) / intervals);
        Self::with_step(range, step)
    }

    /// An axis with ticks at integers, whose labels have room in this many pixels.
    pub fn integer(range: Range<f64>, pixels: f64, font: f64) -> Self {
        let label = |value: f64| text_width(&format!("{value:.0}"), font);
        let room = label(range.start).max(label(range.end)) + LABEL_GAP * font;
        let step = round_step((range.end - range.start) * room / pixels);
        Self::with_step(range, step.max(1.0))
    }

    fn with_step(range: Range<f64>, step: f64) -> Self {
        let decimals = (-step.log10() - ROUNDING_SLACK).ceil().max(0.0) as usize;
        let first = (range.start / step).ceil() as i64;
        let last = (range.end / step).floor() as i64;
        let mut ticks = Vec::new();
        for multiple in first..=last {
            let value = multiple as f64 * step;
            ticks.push((value, format!("{value:.decimals$}")));
        }
        Self { range, ticks }
    }

    /// The room that the labels need beside an upright axis.
    pub fn label_width(&self, font: f64) -> f64 {
        let widths = self.ticks.iter().map(|(_, label)| text_width(label, font));
        widths.fold(0.0, f64::max) + LABEL_DISTANCE
    }

    /// The room that labels need under a level axis.
    pub fn label_height(font: f64) -> f64 {
        font + LABEL_DISTANCE
    }

    fn fraction(&self, value: f64) -> f64 {
        (value - self.range.start) / (self.range.end - self.range.start)
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// A rectangle of the page, and the data that it spans.
pub struct Panel {
    pub across: Range<f64>,
    pub down: Range<f64>,
    pub x: Axis,
    pub y: Axis,
}

impl Panel {
    /// Where a point of the data lies on the page.
    pub fn place(&self, (x, y): Xy) -> Xy {
        let Self { across, down, .. } = self;
        (
            across.start + self.x.fraction(x) * (across.end - across.start),
            down.end - self.y.fraction(y) * (down.end - down.start),
        )
    }

    pub fn draw(&self, page: &mut Page, mark: Mark, data: &[Xy]) {
        let points: Vec<Xy> = data.iter().map(|&point| self.place(point)).collect();
        page.draw(mark, &points);
    }

    pub fn draw_axes(&self, page: &mut Page, font: f64) {
        let line = Mark::Hairline(BLACK);
        let (left, bottom) = (self.across.start, self.down.end);
        let corner = (left, bottom);
        page.draw(
            line,
            &[(left, self.down.start), corner, (self.across.end, bottom)],
        );
        for (value, label) in &self.x.ticks {
            let (x, _) = self.place((*value, 0.0));
            page.draw(line, &[(x, bottom), (x, bottom + TICK_LENGTH)]);
            let middle = (x, bottom + LABEL_DISTANCE + font / 2.0);
            page.text(label, middle, font, Anchor::Middle);
        }
        for (value, label) in &self.y.ticks {
            let (_, y) = self.place((0.0, *value));
            page.draw(line, &[(left - TICK_LENGTH, y), (left, y)]);
            page.text(label, (left - LABEL_DISTANCE, y), font, Anchor::End);
        }
    }

    /// Names the level axis, and returns the bottom of the name.
    pub fn name_x(&self, page: &mut Page, name: &str, font: f64) -> f64 {
        let x = self.across.start.midpoint(self.across.end);
        let y = self.down.end + Axis::label_height(font) + font;
        page.text(name, (x, y), font, Anchor::Middle);
        y + font / 2.0
    }

    /// Names the upright axis, in the page's left margin.
    pub fn name_y(&self, page: &mut Page, name: &str, font: f64) {
        let y = self.down.start.midpoint(self.down.end);
        page.text(name, (font, y), font, Anchor::Upright);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        let narrow = Axis::real(1.318_641..1.318_648_5, 4.0);
        assert_eq!(
            labels(narrow),
            ["1.318642", "1.318644", "1.318646", "1.318648"]
        );
        assert_eq!(labels(Axis::real(0.0..0.25, 3.0)), ["0.0", "0.1", "0.2"]);
        let integers = Axis::integer(-1.5..1.5, 600.0, 17.0);
        assert_eq!(labels(integers), ["-1", "0", "1"]);
    }
}
