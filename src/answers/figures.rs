//! The figures, from a seed or a certificate to SVG.
//!
//! This file finds the numbers that a figure shows, and `report::plot` draws them. A certificate is
//! checked before it is drawn, since the figure of a false one would mislead.

use crate::certificate::{Base, Blocks, Certificate, records};
use crate::engine::{Engine, Event, FloatPoly};
use crate::error::{Error, Result};
use crate::glue::Jump;
use crate::glue::{self, Curve, Method, Options, feasible, theory};
use crate::report::plot::{self, RecordPoint};

/// The memory for one n of the curve and of the ceiling, as numbers and in SVG.
const BYTES_A_POINT: f64 = 120.0;
/// The decimals of an upper bound that is drawn. A pixel is far coarser.
const DRAWN_DECIMALS: usize = 6;

/// Each user's distribution of scores, with the words that it keeps shaded.
///
/// A seed is glued first, with the options. The drawing itself is light, and is done on the CPU.
pub fn windows_of(
    engine: &Engine,
    input: Base,
    options: &Options,
    title: Option<&str>,
) -> Result<String> {
    if let Base::Parent(certificate) = input {
        let blocks = check(engine, &certificate)?;
        return draw_windows(engine, &certificate, &blocks, title);
    }
    let best = glue::find(engine, input, options)?.certificate;
    let blocks = best.gluing.blocks_within(&best.base, &engine.watch())?;
    draw_windows(engine, &best, &blocks, title)
}

/// As `windows_of`, for a certificate that is known to be true, and its blocks.
pub fn draw_windows(
    engine: &Engine,
    certificate: &Certificate,
    blocks: &Blocks,
    title: Option<&str>,
) -> Result<String> {
    warn_if_impossible(engine, certificate);
    let n = certificate.gluing.n;
    let pieces = certificate.gluing.pieces(blocks);
    Jump::new(pieces.iter().map(|piece| piece.block), n, FloatPoly::COARSE).admit(engine)?;

    engine.report(Event::Stage("drawing"));
    let mut powers = Vec::new();
    for piece in &pieces {
        let block = FloatPoly::new(&piece.block.counts, FloatPoly::COARSE);
        powers.push(engine.cpu.try_power(&block, n, &engine.stop)?);
    }
    Ok(plot::windows(n, &pieces, &powers, title))
}

/// The best rate against n, for the best scores of a seed or for a certificate's own.
///
/// The curve ends where no larger n can win, unless `whole_range` asks for all of the options' n.
pub fn rate_of(
    engine: &Engine,
    input: Base,
    options: &Options,
    whole_range: bool,
    title: Option<&str>,
) -> Result<String> {
    let curve = match input {
        Base::Seed(_) => glue::curve(engine, input, options, whole_range)?,
        Base::Parent(certificate) => own_curve(engine, &certificate, options, whole_range)?,
    };
    draw_rate(engine, &curve, title)
}

/// As `rate_of`, for a certificate and the default range of n.
pub fn rate(engine: &Engine, certificate: &Certificate, title: Option<&str>) -> Result<String> {
    let curve = own_curve(engine, certificate, &Options::default(), false)?;
    draw_rate(engine, &curve, title)
}

/// Checks a certificate, and gives the curve of its own method and scores.
fn own_curve(
    engine: &Engine,
    certificate: &Certificate,
    options: &Options,
    whole_range: bool,
) -> Result<Curve> {
    check(engine, certificate)?;
    if certificate.version() == 2 {
        return glue::curve_through(engine, certificate, options, whole_range);
    }
    let options = options_that_reach(certificate, options);
    glue::curve(engine, certificate.base.clone(), &options, whole_range)
}

fn draw_rate(engine: &Engine, curve: &Curve, title: Option<&str>) -> Result<String> {
    warn_if_impossible(engine, &curve.best);
    engine.require_memory(curve.range.clone().count() as f64 * BYTES_A_POINT)?;
    Ok(plot::rate(curve, &curve.approximate(engine)?, title))
}

/// Whether a certificate says that the paper's method found it.
pub fn is_by_the_papers_method(certificate: &Certificate) -> bool {
    let method = certificate.notes.get("method");
    method.is_some_and(|method| method == Method::Paper.name())
}

/// The options of a search that has a version 1 certificate's gluing among its candidates.
fn options_that_reach(certificate: &Certificate, given: &Options) -> Options {
    let gluing = &certificate.gluing;
    let mut options = given.clone();
    if is_by_the_papers_method(certificate) {
        let negates_nothing = gluing.score.iter().all(|&entry| entry == 1);
        options.method = Method::Paper;
        options.as_given = gluing.glued == 0 && negates_nothing;
        options.score = None;
    } else {
        options.method = Method::Weighted;
        options.score = Some(gluing.score.clone());
        options.g = None;
    }
    options
}

/// The shipped records, beside the paper's bounds and the upper bounds.
pub fn records(title: Option<&str>) -> Result<String> {
    let number = |text: &str| text.parse::<f64>().map_err(Error::input);
    let mut points = Vec::new();
    for record in records::all()? {
        let users = record.sizes.len();
        let published = match records::published(users) {
            Some((_, rate)) => Some(number(rate)?),
            None => None,
        };
        points.push(RecordPoint {
            users: users as f64,
            rate: number(&record.rate)?,
            published,
            upper: number(&theory::upper_bound(users, DRAWN_DECIMALS)?)?,
        });
    }
    Ok(plot::records(&points, title))
}

fn check(engine: &Engine, certificate: &Certificate) -> Result<Blocks> {
    let verdict = certificate.check_within(&engine.watch());
    verdict.map_err(|error| error.with_verdict("the certificate does not hold"))
}

fn warn_if_impossible(engine: &Engine, certificate: &Certificate) {
    if let Some(reason) = feasible::obstacle(certificate) {
        engine.report(Event::Warning(&reason));
    }
}
