//! The records, against the paper's bounds and the upper bounds.

use std::ops::Range;

use super::axes::{Axis, Panel};
use super::legend::Legend;
use super::page::{Anchor, Mark, Page};
use super::{BLUE, FONT, GREY, MARGIN, ORANGE, Point, SMALL_FONT, WIDTH};

const ACROSS: Range<f64> = 92.0..WIDTH - 2.0 * MARGIN;
const RATES_HEIGHT: f64 = 320.0;
const GAINS_HEIGHT: f64 = 170.0;
const LOWEST_RATE: f64 = 1.2;
const HALF_BAR: f64 = 0.3;

pub struct RecordPoint {
    pub users: f64,
    pub rate: f64,
    pub published: Option<f64>,
    pub upper: f64,
}

/// The lower panel has the gains, which are too small to see in the upper one.
pub fn records(points: &[RecordPoint], title: Option<&str>) -> String {
    let (mut rates, mut uppers) = (Vec::new(), Vec::new());
    let (mut published, mut gains) = (Vec::new(), Vec::new());
    for point in points {
        rates.push((point.users, point.rate));
        uppers.push((point.users, point.upper));
        if let Some(bound) = point.published {
            published.push((point.users, bound));
            gains.push((point.users, point.rate - bound));
        }
    }
    let most_users = points.iter().map(|point| point.users).fold(2.0, f64::max);
    let width = ACROSS.end - ACROSS.start;
    let users = || Axis::integer(1.5..most_users + 0.5, width, FONT);

    let mut page = Page::new(WIDTH, title);
    let mut legend = Legend::new(width, FONT);
    legend.add(Some(Mark::Dashes(GREY)), "entropy upper bound");
    legend.add(Some(Mark::Line(BLUE)), "best certificate");
    legend.add(Some(Mark::Crosses(ORANGE)), "Balogh et al.");
    let corner = (ACROSS.start, page.top);
    legend.draw(&mut page, corner);

    let top = page.top + legend.height() + MARGIN;
    let upper = Panel {
        across: ACROSS,
        down: top..top + RATES_HEIGHT,
        x: users(),
        y: Axis::real(LOWEST_RATE..highest(&uppers) + 0.05, 10.0),
    };
    upper.draw_axes(&mut page, FONT);
    upper.name_y(&mut page, "sum rate (bits)", FONT);
    upper.draw(&mut page, Mark::Dashes(GREY), &uppers);
    upper.draw(&mut page, Mark::Line(BLUE), &rates);
    upper.draw(&mut page, Mark::Dots(BLUE), &rates);
    upper.draw(&mut page, Mark::Crosses(ORANGE), &published);

    let top = upper.down.end + Axis::label_height(FONT) + 2.0 * MARGIN;
    let lower = Panel {
        across: ACROSS,
        down: top..top + GAINS_HEIGHT,
        x: users(),
        y: Axis::real(0.0..1.25 * highest(&gains), 6.0),
    };
    lower.draw_axes(&mut page, FONT);
    lower.name_y(&mut page, "gain over Balogh et al.", FONT);
    for (users, gain) in gains {
        let (left, right) = (users - HALF_BAR, users + HALF_BAR);
        let bar = [(left, 0.0), (left, gain), (right, gain), (right, 0.0)];
        lower.draw(&mut page, Mark::Area(BLUE), &bar);
        lower.draw(&mut page, Mark::Hairline(BLUE), &bar);
        let (x, y) = lower.place((users, gain));
        let above = (x, y - 0.8 * SMALL_FONT);
        page.text(&format!("{gain:.4}"), above, SMALL_FONT, Anchor::Middle);
    }
    let bottom = lower.name_x(&mut page, "number of users T", FONT);
    page.finish(bottom)
}

fn highest(points: &[Point]) -> f64 {
    points.iter().map(|point| point.1).fold(1e-6, f64::max)
}
