//! Draws the figures, in SVG.
//!
//! A figure has its own white background, and no ids and no style sheet, so that several can stand
//! inline on any page. The colours are Okabe and Ito's, which survive colour blindness and grey print.

mod axes;
mod legend;
mod page;
mod rate;
mod records;
mod windows;

pub use rate::rate;
pub use records::{RecordPoint, records};
pub use windows::windows;

type Colour = &'static str;

const BLACK: Colour = "#000000";
const BLUE: Colour = "#0072B2";
const ORANGE: Colour = "#D55E00";
const GREEN: Colour = "#009E73";
const GREY: Colour = "#6E6E6E";

/// The width of a figure, in pixels.
const WIDTH: f64 = 760.0;
const MARGIN: f64 = 12.0;
const FONT: f64 = 17.0;
const SMALL_FONT: f64 = 14.0;

/// An x and a y: of the data, or on the page, where y runs downwards.
type Xy = (f64, f64);
