//! Legends. They stand above their panels, where no data can be.

use super::Point;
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
    entries: Vec<Entry>,
    /// Where the next entry goes, from the top left corner.
    next: Point,
}

struct Entry {
    mark: Option<Mark>,
    label: String,
    offset: Point,
}

impl Legend {
    pub fn new(width: f64, font: f64) -> Self {
        Self {
            font,
            width,
            entries: Vec::new(),
            next: (0.0, 0.0),
        }
    }

    /// Adds an entry, on a new line if it must be. One without a mark is a heading.
    pub fn add(&mut self, mark: Option<Mark>, label: &str) {
        let sample = mark.map_or(0.0, |_| SAMPLE_WIDTH + SPACE);
        let width = sample + text_width(label, self.font);
        if self.next.0 > 0.0 && self.next.0 + width > self.width {
            self.next = (0.0, self.height());
        }
        self.entries.push(Entry {
            mark,
            label: label.into(),
            offset: self.next,
        });
        self.next.0 += width + GAP;
    }

    pub fn height(&self) -> f64 {
        self.next.1 + LEADING * self.font
    }

    pub fn draw(&self, page: &mut Page, (left, top): Point) {
        for entry in &self.entries {
            let mut x = left + entry.offset.0;
            let y = top + entry.offset.1 + self.font / 2.0;
            if let Some(mark) = entry.mark {
                page.draw(mark, &sample(mark, (x, y)));
                x += SAMPLE_WIDTH + SPACE;
            }
            page.text(&entry.label, (x, y), self.font, Anchor::Start);
        }
    }
}

fn sample(mark: Mark, (left, y): Point) -> Vec<Point> {
    let right = left + SAMPLE_WIDTH;
    let (top, bottom) = (y - SAMPLE_HEIGHT / 2.0, y + SAMPLE_HEIGHT / 2.0);
    match mark {
        Mark::Line(_) | Mark::Hairline(_) | Mark::Dashes(_) => vec![(left, y), (right, y)],
        Mark::Area(_) => vec![(left, top), (right, top), (right, bottom), (left, bottom)],
        Mark::Dots(_) | Mark::Crosses(_) => vec![(left.midpoint(right), y)],
    }
}
