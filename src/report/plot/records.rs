//! The records, against the paper's bounds and the upper bounds.

use std::ops::Range;

use super::axes::{Axis, Panel};
use super::legend::Legend;
use super::page::{Anchor, Mark, Page};
use super::{BLUE, FONT, GREY, MARGIN, ORANGE, SMALL_FONT, WIDTH, Xy};

/// The left and the right edge of both panels. The margin on the left holds a label such as 0.05.
const ACROSS: Range<f64> = 92.0..WIDTH - 2.0 * MARGIN;
const RATES_HEIGHT: f64 = 320.0;
const GAINS_HEIGHT: f64 = 170.0;
/// The foot of the axis of rates, a little under the rate for two users.
const LOWEST_RATE: f64 = 1.2;
/// The bits that the axis of rates goes on above the highest upper bound.
const RATES_HEAD_ROOM: f64 = 0.05;
/// The axis of gains is this much higher than the highest bar, to hold the number above it.
const GAINS_HEAD_ROOM: f64 = 1.25;
/// The most intervals between the ticks of the two upright axes.
const RATE_INTERVALS: f64 = 10.0;
const GAIN_INTERVALS: f64 = 6.0;
/// Half the width of a bar, in users.
const HALF_BAR: f64 = 0.3;
/// From the top of a bar to the middle of its number.
const NUMBER_LIFT: f64 = 0.8 * SMALL_FONT;
/// Keeps an axis from having no length, if nothing is gained.
const LEAST_HEIGHT: f64 = 1e-6;

pub struct RecordPoint {
    pub users: f64,
    pub rate: f64,
    pub published: Option<f64>,
    pub upper: f64,
}

/// Draws the rates, and under them the gains over the paper, which are too small to see there.
pub fn records(points: &[RecordPoint], title: Option<&str>) -> String {
    let mut page = Page::new(WIDTH, title);
    let mut legend = Legend::new(ACROSS.end - ACROSS.start, FONT);
    legend.add(Some(Mark::Dashes(GREY)), "entropy upper bound");
    legend.add(Some(Mark::Line(BLUE)), "best certificate");
    legend.add(Some(Mark::Crosses(ORANGE)), "Balogh et al.");
    let corner = (ACROSS.start, page.top);
    legend.draw(&mut page, corner);

    let top = page.top + legend.height() + MARGIN;
    let rates = draw_rates(&mut page, points, top);
    let top = rates.down.end + Axis::label_height(FONT) + 2.0 * MARGIN;
    let gains = draw_gains(&mut page, points, top);
    let bottom = gains.name_x(&mut page, "number of users T", FONT);
    page.finish(bottom)
}

fn draw_rates(page: &mut Page, points: &[RecordPoint], top: f64) -> Panel {
    let rates = series(points, |point| Some(point.rate));
    let uppers = series(points, |point| Some(point.upper));
    let published = series(points, |point| point.published);
    let shown = LOWEST_RATE..highest(&uppers) + RATES_HEAD_ROOM;
    let panel = Panel {
        across: ACROSS,
        down: top..top + RATES_HEIGHT,
        x: users_axis(points),
        y: Axis::real(shown, RATE_INTERVALS),
    };
    panel.draw_axes(page, FONT);
    panel.name_y(page, "sum rate (bits)", FONT);
    panel.draw(page, Mark::Dashes(GREY), &uppers);
    panel.draw(page, Mark::Line(BLUE), &rates);
    panel.draw(page, Mark::Dots(BLUE), &rates);
    panel.draw(page, Mark::Crosses(ORANGE), &published);
    panel
}

fn draw_gains(page: &mut Page, points: &[RecordPoint], top: f64) -> Panel {
    let gains = series(points, |point| Some(point.rate - point.published?));
    let panel = Panel {
        across: ACROSS,
        down: top..top + GAINS_HEIGHT,
        x: users_axis(points),
        y: Axis::real(0.0..GAINS_HEAD_ROOM * highest(&gains), GAIN_INTERVALS),
    };
    panel.draw_axes(page, FONT);
    panel.name_y(page, "gain over Balogh et al.", FONT);
    for (users, gain) in gains {
        let left = users - HALF_BAR;
        let right = users + HALF_BAR;
        let bar = [(left, 0.0), (left, gain), (right, gain), (right, 0.0)];
        panel.draw(page, Mark::Area(BLUE), &bar);
        panel.draw(page, Mark::Hairline(BLUE), &bar);
        let (x, y) = panel.place((users, gain));
        let above = (x, y - NUMBER_LIFT);
        page.text(&format!("{gain:.4}"), above, SMALL_FONT, Anchor::Middle);
    }
    panel
}

/// A value against the number of users, for the records that have one.
fn series(points: &[RecordPoint], value: fn(&RecordPoint) -> Option<f64>) -> Vec<Xy> {
    let with_users = |point: &RecordPoint| Some((point.users, value(point)?));
    points.iter().filter_map(with_users).collect()
}

/// From two users to the most, with half a user to spare at each end.
fn users_axis(points: &[RecordPoint]) -> Axis {
    const FEWEST: f64 = 2.0;
    const SPARE: f64 = 0.5;
    let most = points
        .iter()
        .map(|point| point.users)
        .fold(FEWEST, f64::max);
    Axis::integer(
        FEWEST - SPARE..most + SPARE,
        ACROSS.end - ACROSS.start,
        FONT,
    )
}

fn highest(series: &[Xy]) -> f64 {
    series.iter().map(|&(_, y)| y).fold(LEAST_HEIGHT, f64::max)
}
