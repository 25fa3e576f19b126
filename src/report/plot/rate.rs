//! The best rate against n.
//!
//! Gluing at most doubles the glued user's words. The *ceiling* is the rate that this one whole bit
//! would give, and it falls as n grows. Once it is under the best rate, no larger n can win.

use std::ops::Range;

use super::axes::{Axis, Panel};
use super::legend::Legend;
use super::page::{Mark, Page};
use super::{BLACK, BLUE, FONT, GREY, MARGIN, ORANGE, WIDTH, Xy};
use crate::certificate::{Certificate, SearchClaim};
use crate::glue::Curve;

const PANEL_HEIGHT: f64 = 350.0;
/// The room at the left for the name of the upright axis.
const NAME_ROOM: f64 = 2.0 * FONT;
/// The room at the right, which the last label of the level axis reaches into.
const RIGHT_ROOM: f64 = 3.0 * MARGIN;
/// Up to this many values of n, each gets a dot.
const MOST_DOTS: usize = 40;
/// Rates closer than this differ by rounding alone.
const LEAST_SPAN: f64 = 1e-11;
/// The room above and below a curve that is far from the seed's rate, as a share of its span.
const PADDING: f64 = 0.1;
/// Otherwise, the room under the seed's rate, as a share of the best gain.
const FOOT_ROOM: f64 = 0.06;
/// The axis then reaches this many times the best gain, to show the ceiling coming down.
const HEAD_ROOM: f64 = 1.6;
/// The most intervals between the ticks of the axis of rates.
const RATE_INTERVALS: f64 = 8.0;

const CURVE: Mark = Mark::Line(BLUE);
const PEAK: Mark = Mark::Dots(BLACK);
const CEILING: Mark = Mark::Dashes(ORANGE);
const SEED: Mark = Mark::Dashes(GREY);

/// The rates that the upright axis spans: those of the curve, and the seed's if it is near.
fn rates_shown(curve: &Curve, points: &[Xy]) -> Range<f64> {
    let rates = || points.iter().map(|&(_, rate)| rate);
    let lowest = rates().fold(f64::MAX, f64::min);
    let highest = rates().fold(f64::MIN, f64::max);
    let base = curve.base_rate;
    let span = highest - lowest;
    if span > LEAST_SPAN && lowest - base > span {
        return lowest - PADDING * span..highest + PADDING * span;
    }
    let gain = if highest - base > LEAST_SPAN {
        highest - base
    } else {
        curve.ceiling(*curve.range.end()) - base
    };
    base - FOOT_ROOM * gain..base + HEAD_ROOM * gain
}

/// The part of the falling ceiling that lies under `top`.
fn ceiling_under(curve: &Curve, top: f64) -> Vec<Xy> {
    let mut points = Vec::new();
    let mut last_above = None;
    for n in curve.range.clone() {
        let rate = curve.ceiling(n);
        let n = n as f64;
        if rate > top {
            last_above = Some(rate);
            continue;
        }
        if let Some(above) = last_above.take() {
            // The line enters the panel between this n and the one before.
            points.push((n - (top - rate) / (above - rate), top));
        }
        points.push((n, rate));
    }
    points
}

/// The parts of the figure that a range of n may leave out.
struct Extras {
    /// The curve's point at the best n.
    peak: Option<Xy>,
    ceiling: Option<Vec<Xy>>,
    shows_seed: bool,
}

fn legend(best: &Certificate, extras: &Extras, width: f64) -> Legend {
    let mut legend = Legend::new(width, FONT);
    let label = if best.is_conditional() {
        "best rate at n, if the seed exists"
    } else {
        "best rate at n"
    };
    legend.add(Some(CURVE), label);
    if extras.peak.is_some() {
        let is_proved = best.claims(SearchClaim::NOptimal);
        let name = if is_proved { "optimum" } else { "best here" };
        let label = format!("{name}, {} at n = {}", best.rate, best.gluing.n);
        legend.add(Some(PEAK), &label);
    }
    if extras.ceiling.is_some() {
        legend.add(Some(CEILING), "one-bit ceiling");
    }
    let seed = format!("seed, {}", best.base.rate());
    if extras.shows_seed {
        legend.add(Some(SEED), &seed);
    } else {
        legend.add(None, &format!("{seed}, is below the scale"));
    }
    legend
}

/// `points` are the curve's approximate rates.
pub fn rate(curve: &Curve, points: &[(usize, f64)], title: Option<&str>) -> String {
    let points: Vec<Xy> = points.iter().map(|&(n, rate)| (n as f64, rate)).collect();
    let rates = rates_shown(curve, &points);
    let ceiling = ceiling_under(curve, rates.end);
    let best_n = curve.best.gluing.n as f64;
    let extras = Extras {
        peak: points.iter().copied().find(|&(n, _)| n == best_n),
        ceiling: (ceiling.len() > 1).then_some(ceiling),
        shows_seed: rates.contains(&curve.base_rate),
    };

    let y = Axis::real(rates, RATE_INTERVALS);
    let across = NAME_ROOM + y.label_width(FONT)..WIDTH - RIGHT_ROOM;
    let mut page = Page::new(WIDTH, title);
    let legend = legend(&curve.best, &extras, WIDTH - MARGIN - across.start);
    let corner = (across.start, page.top);
    legend.draw(&mut page, corner);

    let first = *curve.range.start() as f64 - 1.0;
    let last = *curve.range.end() as f64 + 1.0;
    let top = page.top + legend.height() + MARGIN;
    let panel = Panel {
        x: Axis::integer(first..last, across.end - across.start, FONT),
        y,
        across,
        down: top..top + PANEL_HEIGHT,
    };
    panel.draw_axes(&mut page, FONT);

    if extras.shows_seed {
        let ends = [(first, curve.base_rate), (last, curve.base_rate)];
        panel.draw(&mut page, SEED, &ends);
    }
    if let Some(ceiling) = &extras.ceiling {
        panel.draw(&mut page, CEILING, ceiling);
    }
    panel.draw(&mut page, CURVE, &points);
    if points.len() <= MOST_DOTS {
        panel.draw(&mut page, Mark::Dots(BLUE), &points);
    }
    panel.draw(&mut page, PEAK, extras.peak.as_slice());

    panel.name_y(&mut page, "sum rate (bits)", FONT);
    let bottom = panel.name_x(&mut page, "number of blocks n", FONT);
    page.finish(bottom)
}
