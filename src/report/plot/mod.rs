//! SVG figures. The colours are Okabe and Ito's, which survive colour blindness and grey print.

mod rate;
mod records;
mod windows;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

pub use rate::rate;
pub use records::{RecordPoint, records};
pub use windows::windows;

use crate::error::{Error, Result};

const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 158, 115);
const GREY: RGBColor = RGBColor(110, 110, 110);
const FONT: (&str, u32) = ("serif", 18);
const WIDTH: u32 = 760;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Draws on a white page, under the title if there is one.
fn figure(height: u32, title: Option<&str>, draw: impl FnOnce(&Area) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let page = SVGBackend::with_string(
        &mut svg,
        (WIDTH, height + if title.is_some() { 34 } else { 0 }),
    )
    .into_drawing_area();
    let drawn = page.fill(&WHITE).and_then(|()| match title {
        // XML has no way to write these characters at all. The rest is escaped by the back end.
        Some(title) => draw(&page.margin(8, 0, 0, 0).titled(
            &title.replace(
                |c: char| c.is_control() || "\u{fffe}\u{ffff}".contains(c),
                " ",
            ),
            // A long title is set smaller, so that it fits the page.
            (
                "serif",
                (2 * WIDTH / title.chars().count().max(1) as u32).clamp(6, 22),
            ),
        )?),
        None => draw(&page),
    });
    drawn
        .and_then(|()| page.present())
        .map_err(|error| Error::input(format!("the plot could not be drawn: {error}")))?;
    drop(page);
    Ok(svg)
}

/// The range, the title and the most ticks of an axis.
struct Axis<'a>(std::ops::Range<f64>, &'a str, usize);

/// Draws axes. The horizontal one counts in integers.
fn chart<'a, 'b>(area: &'a Area<'b>, x: Axis, y: Axis) -> Drawn<Chart<'a, 'b>> {
    let decimals = (-((y.0.end - y.0.start) / y.2 as f64).log10())
        .ceil()
        .clamp(0.0, 14.0) as usize;
    let ticks = x.2.min((x.0.end - x.0.start) as usize + 1);
    let mut builder = ChartBuilder::on(area);
    builder
        .margin(10)
        .margin_right(24)
        .x_label_area_size(if x.1.is_empty() { 24 } else { 48 })
        .y_label_area_size(52 + 8 * decimals.max(4) as u32);
    let mut chart = builder.build_cartesian_2d(x.0, y.0)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style(FONT)
        .x_desc(x.1)
        .y_desc(y.1)
        .x_labels(ticks)
        .y_labels(y.2)
        .x_label_formatter(&|x| format!("{:.0}", x + 0.0))
        .y_label_formatter(&|y| format!("{y:.decimals$}"))
        .draw()?;
    Ok(chart)
}

/// Draws a line, solid or dashed, and enters it in the legend.
fn line<'a, 'b: 'a>(
    chart: &mut Chart<'a, 'b>,
    label: &str,
    colour: RGBColor,
    dashed: bool,
    points: Vec<(f64, f64)>,
) -> Drawn {
    let style = colour.stroke_width(if dashed { 1 } else { 2 });
    let series = if dashed {
        chart.draw_series(DashedLineSeries::new(points, 6, 4, style))?
    } else {
        chart.draw_series(LineSeries::new(points, style))?
    };
    let dash = if dashed { 7 } else { 10 };
    series.label(label).legend(move |at| {
        EmptyElement::at(at)
            + PathElement::new([(0, 0), (dash, 0)], style)
            + PathElement::new([(20 - dash, 0), (20, 0)], style)
    });
    Ok(())
}

fn legend<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>, position: SeriesLabelPosition) -> Drawn {
    chart
        .configure_series_labels()
        .position(position)
        .label_font(FONT)
        .background_style(WHITE.mix(0.85))
        .draw()
}
