//! A page of SVG. Coordinates keep their fractions, since a curve on whole pixels wobbles.

use super::{BLACK, Colour, MARGIN, Xy};

const TITLE_FONT: f64 = 22.0;
const TITLE_HEIGHT: f64 = 34.0;
/// From the middle of lower-case letters down to their baseline, in sizes of the font.
const BASELINE_DROP: f64 = 0.32;
const DOT_RADIUS: f64 = 3.0;
/// The radius of a black dot, which marks one point among many, and the arm of a cross.
const LARGE_RADIUS: f64 = 4.5;

/// How a series is drawn, in a panel and in the legend.
#[derive(Clone, Copy)]
pub enum Mark {
    Line(Colour),
    Hairline(Colour),
    Dashes(Colour),
    Area(Colour),
    Dots(Colour),
    Crosses(Colour),
}

/// The point of a text that is placed.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// The width of a text in pixels. It is a generous guess, since the viewer chooses the font.
pub fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        ' ' | ',' | '.' | 'i' | 'l' | 'f' | 't' | '(' | ')' | '-' => 0.38,
        'a'..='z' | '0'..='9' if c != 'm' && c != 'w' => 0.64,
        _ => 1.0,
    };
    size * text.chars().map(ems).sum::<f64>()
}

pub struct Page {
    width: f64,
    body: String,
    /// Where the room under the title begins.
    pub top: f64,
}

impl Page {
    pub fn new(width: f64, title: Option<&str>) -> Self {
        let mut page = Self {
            width,
            body: String::new(),
            top: MARGIN,
        };
        if let Some(title) = title {
            // A long title is set smaller, so that it fits the page.
            let size = TITLE_FONT.min((width - 2.0 * MARGIN) / text_width(title, 1.0));
            let middle = (width / 2.0, MARGIN + TITLE_FONT / 2.0);
            page.text(title, middle, size, Anchor::Middle);
            page.top += TITLE_HEIGHT;
        }
        page
    }

    /// Sets a text, whose lower-case letters are centred on the height of the point.
    pub fn text(&mut self, text: &str, (x, y): Xy, size: f64, anchor: Anchor) {
        let placing = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.into(),
            Anchor::End => r#" text-anchor="end""#.into(),
            Anchor::Upright => {
                format!(r#" text-anchor="middle" transform="rotate(-90 {x:.2} {y:.2})""#)
            }
        };
        let baseline = y + BASELINE_DROP * size;
        self.element(format!(
            r#"<text x="{x:.2}" y="{baseline:.2}" font-size="{size:.1}"{placing}>{}</text>"#,
            escape(text)
        ));
    }

    pub fn draw(&mut self, mark: Mark, points: &[Xy]) {
        match mark {
            Mark::Line(colour) => self.stroke(points, colour, r#"stroke-width="2""#),
            Mark::Hairline(colour) => self.stroke(points, colour, r#"stroke-width="1""#),
            Mark::Dashes(colour) => self.stroke(points, colour, r#"stroke-dasharray="6 4""#),
            Mark::Area(colour) => self.element(format!(
                r#"<polygon fill="{colour}" fill-opacity="0.5" points="{}"/>"#,
                coordinates(points)
            )),
            Mark::Dots(colour) => {
                let radius = if colour == BLACK {
                    LARGE_RADIUS
                } else {
                    DOT_RADIUS
                };
                for (x, y) in points {
                    self.element(format!(
                        r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}" fill="{colour}"/>"#
                    ));
                }
            }
            Mark::Crosses(colour) => {
                const ARM: f64 = LARGE_RADIUS;
                for &(x, y) in points {
                    for rise in [ARM, -ARM] {
                        let ends = [(x - ARM, y - rise), (x + ARM, y + rise)];
                        self.draw(Mark::Line(colour), &ends);
                    }
                }
            }
        }
    }

    fn stroke(&mut self, points: &[Xy], colour: Colour, style: &str) {
        self.element(format!(
            r#"<polyline fill="none" stroke="{colour}" {style} points="{}"/>"#,
            coordinates(points)
        ));
    }

    fn element(&mut self, element: String) {
        self.body += &element;
        self.body.push('\n');
    }

    /// The document, cut off a margin below `bottom`.
    pub fn finish(self, bottom: f64) -> String {
        let (width, height) = (self.width, (bottom + MARGIN).ceil());
        format!(
            "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             xmlns=\"http://www.w3.org/2000/svg\" font-family=\"serif\" stroke-linejoin=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{}</svg>\n",
            self.body
        )
    }
}

fn coordinates(points: &[Xy]) -> String {
    let mut text = String::new();
    for (x, y) in points {
        text += &format!("{x:.2},{y:.2} ");
    }
    text.pop();
    text
}

fn escape(text: &str) -> String {
    // XML has no way to write these characters at all.
    let is_unwritable = |c: char| c.is_control() || "\u{fffe}\u{ffff}".contains(c);
    text.replace(is_unwritable, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
