//! Legends. They stand above their panels, where no data can be.

use super::Xy;
use super::page::{Anchor, Mark, Page, text_width};

const SAMPLE_WIDTH: f64 = 22.0;
const SAMPLE_HEIGHT: f64 = 11.0;
/// The space between a sample and its label.
const SPACE: f64 = 6.0;
/// The space between two entries.
const GAP: f64 = 14.0;
/// The height of a line, in sizes of the font.
const LEADING: f64 = 1.4;

pub struct Legend {
    font: f64,
    width: f64,
    entries: Vec<LegendEntry>,
    /// Where the next entry goes, from the top left corner.
    next_x: f64,
    next_y: f64,
}

struct LegendEntry {
    mark: Option<Mark>,
    label: String,
    x: f64,
    y: f64,
}

impl Legend {
    pub fn new(width: f64, font: f64) -> Self {
        Self {
            font,
            width,
            entries: Vec::new(),
            next_x: 0.0,
            next_y: 0.0,
        }
    }

    /// Adds an entry, on a new line if it must be. One without a mark is a heading.
    pub fn add(&mut self, mark: Option<Mark>, label: &str) {
        let sample = mark.map_or(0.0, |_| SAMPLE_WIDTH + SPACE);
        let width = sample + text_width(label, self.font);
        if self.next_x > 0.0 && self.next_x + width > self.width {
            self.next_x = 0.0;
            self.next_y = self.height();
        }
        self.entries.push(LegendEntry {
            mark,
            label: label.into(),
            x: self.next_x,
            y: self.next_y,
        });
        self.next_x += width + GAP;
    }

    pub fn height(&self) -> f64 {
        self.next_y + LEADING * self.font
    }

    pub fn draw(&self, page: &mut Page, (left, top): Xy) {
        for entry in &self.entries {
            let mut x = left + entry.x;
            let y = top + entry.y + self.font / 2.0;
            if let Some(mark) = entry.mark {
                page.draw(mark, &sample(mark, (x, y)));
                x += SAMPLE_WIDTH + SPACE;
            }
            page.text(&entry.label, (x, y), self.font, Anchor::Start);
        }
    }
}

/// The points of the small sample of a mark that stands before its label.
fn sample(mark: Mark, (left, y): Xy) -> Vec<Xy> {
    let right = left + SAMPLE_WIDTH;
    let (top, bottom) = (y - SAMPLE_HEIGHT / 2.0, y + SAMPLE_HEIGHT / 2.0);
    match mark {
        Mark::Line(_) | Mark::Hairline(_) | Mark::Dashes(_) => vec![(left, y), (right, y)],
        Mark::Area(_) => vec![(left, top), (right, top), (right, bottom), (left, bottom)],
        Mark::Dots(_) | Mark::Crosses(_) => vec![(left.midpoint(right), y)],
    }
}
