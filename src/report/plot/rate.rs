//! Rate against n.

use std::ops::Range;

use super::axes::{Axis, Panel};
use super::legend::Legend;
use super::page::{Mark, Page};
use super::{BLACK, BLUE, FONT, GREY, MARGIN, ORANGE, Point, WIDTH};
use crate::glue::Curve;

const PANEL_HEIGHT: f64 = 350.0;
/// Up to this many values of n, each gets a dot.
const MOST_DOTS: usize = 40;
/// Rates closer than this differ by rounding alone.
const LEAST_SPAN: f64 = 1e-11;

/// The rates that the upright axis spans: those of the curve, and the seed's if it is near.
fn rates_shown(curve: &Curve, points: &[Point]) -> Range<f64> {
    let rates = || points.iter().map(|point| point.1);
    let lowest = rates().fold(f64::MAX, f64::min);
    let highest = rates().fold(f64::MIN, f64::max);
    let (base, span) = (curve.base_rate, highest - lowest);
    if span > LEAST_SPAN && lowest - base > span {
        return lowest - 0.1 * span..highest + 0.1 * span;
    }
    let gain = if highest - base > LEAST_SPAN {
        highest - base
    } else {
        curve.ceiling(*curve.range.end()) - base
    };
    // The room above the curve shows the ceiling coming down to it.
    base - 0.06 * gain..base + 1.6 * gain
}

/// The part of the falling ceiling that lies under `top`.
fn ceiling_under(curve: &Curve, top: f64) -> Vec<Point> {
    let mut points = Vec::new();
    let mut last_above = None;
    for n in curve.range.clone() {
        let (n, rate) = (n as f64, curve.ceiling(n));
        if rate > top {
            last_above = Some(rate);
            continue;
        }
        if let Some(above) = last_above.take() {
            points.push((n - (top - rate) / (above - rate), top));
        }
        points.push((n, rate));
    }
    points
}

/// `points` are the curve's approximate rates.
pub fn rate(curve: &Curve, points: &[(usize, f64)], title: Option<&str>) -> String {
    let points: Vec<Point> = points.iter().map(|&(n, rate)| (n as f64, rate)).collect();
    let (best, base) = (&curve.best, curve.base_rate);
    let first = *curve.range.start() as f64 - 1.0;
    let last = *curve.range.end() as f64 + 1.0;
    let rates = rates_shown(curve, &points);
    let ceiling = ceiling_under(curve, rates.end);
    let shows_seed = rates.contains(&base);
    let peak = points.iter().find(|point| point.0 == best.gluing.n as f64);

    let y = Axis::real(rates, 8.0);
    let across = 2.0 * FONT + y.label_width(FONT)..WIDTH - 3.0 * MARGIN;
    let mut legend = Legend::new(WIDTH - MARGIN - across.start, FONT);
    let label = if best.is_conditional() {
        "best rate at n, if the seed exists"
    } else {
        "best rate at n"
    };
    legend.add(Some(Mark::Line(BLUE)), label);
    if peak.is_some() {
        let is_proved = best.claims("n_optimal");
        let name = if is_proved { "optimum" } else { "best here" };
        let label = format!("{name}, {} at n = {}", best.rate, best.gluing.n);
        legend.add(Some(Mark::Dots(BLACK)), &label);
    }
    if ceiling.len() > 1 {
        legend.add(Some(Mark::Dashes(ORANGE)), "one-bit ceiling");
    }
    let seed = format!("seed, {}", best.base.rate());
    if shows_seed {
        legend.add(Some(Mark::Dashes(GREY)), &seed);
    } else {
        legend.add(None, &format!("{seed}, is below the scale"));
    }

    let mut page = Page::new(WIDTH, title);
    let corner = (across.start, page.top);
    legend.draw(&mut page, corner);
    let top = page.top + legend.height() + MARGIN;
    let panel = Panel {
        x: Axis::integer(first..last, across.end - across.start, FONT),
        y,
        across,
        down: top..top + PANEL_HEIGHT,
    };
    panel.draw_axes(&mut page, FONT);
    if shows_seed {
        let ends = [(first, base), (last, base)];
        panel.draw(&mut page, Mark::Dashes(GREY), &ends);
    }
    if ceiling.len() > 1 {
        panel.draw(&mut page, Mark::Dashes(ORANGE), &ceiling);
    }
    panel.draw(&mut page, Mark::Line(BLUE), &points);
    if points.len() <= MOST_DOTS {
        panel.draw(&mut page, Mark::Dots(BLUE), &points);
    }
    panel.draw(&mut page, Mark::Dots(BLACK), peak.copied().as_slice());
    panel.name_y(&mut page, "sum rate (bits)", FONT);
    let bottom = panel.name_x(&mut page, "number of blocks n", FONT);
    page.finish(bottom)
}
