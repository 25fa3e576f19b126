//! The figures, from a seed or a certificate to SVG.
//!
//! This file finds the numbers that a figure shows, and `report::plot` draws them. A certificate is
//! checked before it is drawn, since the figure of a false one would mislead.

use crate::certificate::{Base, Blocks, Certificate, records};
use crate::code::Seed;
use crate::engine::{Engine, Event, Shape};
use crate::error::{Error, Result};
use crate::glue::Jump;
use crate::glue::{self, Curve, Method, Options, feasible, theory};
use crate::report::plot::{self, RecordPoint};

/// The memory for one n of the curve and of the ceiling, as numbers and in SVG.
const BYTES_A_POINT: f64 = 120.0;
/// The decimals of an upper bound that is drawn. A pixel is far coarser.
const DRAWN_DECIMALS: usize = 6;

/// Each user's distribution of scores, with the words that the certificate keeps shaded.
///
/// The work is light, and is done on the CPU whatever the engine's back end.
pub fn windows(engine: &Engine, certificate: &Certificate, title: Option<&str>) -> Result<String> {
    let blocks = check(engine, certificate)?;
    draw_windows(engine, certificate, &blocks, title)
}

/// As `windows`, for the best gluing of a seed.
pub fn windows_of_seed(
    engine: &Engine,
    seed: Seed,
    options: &Options,
    title: Option<&str>,
) -> Result<String> {
    let best = glue::find(engine, Base::Seed(seed), options)?.certificate;
    let blocks = best.gluing.blocks_within(&best.base, &engine.watch())?;
    draw_windows(engine, &best, &blocks, title)
}

/// As `windows`, for a certificate that is known to be true, and its blocks.
pub fn draw_windows(
    engine: &Engine,
    certificate: &Certificate,
    blocks: &Blocks,
    title: Option<&str>,
) -> Result<String> {
    warn_if_impossible(engine, certificate);
    let n = certificate.gluing.n;
    let pieces = certificate.gluing.pieces(blocks);
    Jump::new(pieces.iter().map(|piece| piece.block), n, Shape::COARSE).admit(engine)?;

    engine.report(Event::Stage("drawing"));
    let mut powers = Vec::new();
    for piece in &pieces {
        let block = Shape::new(&piece.block.counts, Shape::COARSE);
        powers.push(engine.cpu.power(&block, n));
    }
    Ok(plot::windows(n, &pieces, &powers, title))
}

/// The best rate against n, for the scores of a certificate.
pub fn rate(engine: &Engine, certificate: &Certificate, title: Option<&str>) -> Result<String> {
    rate_of_certificate(engine, certificate, &Options::default(), false, title)
}

/// As `rate`, within the options' range of n. The certificate's own method and scores are kept.
///
/// The curve ends where no larger n can win, unless `whole_range` is set.
pub fn rate_of_certificate(
    engine: &Engine,
    certificate: &Certificate,
    options: &Options,
    whole_range: bool,
    title: Option<&str>,
) -> Result<String> {
    check(engine, certificate)?;
    let curve = if certificate.version() == 2 {
        glue::curve_through(engine, certificate, options, whole_range)?
    } else {
        let options = options_that_reach(certificate, options);
        glue::curve(engine, certificate.base.clone(), &options, whole_range)?
    };
    draw_rate(engine, &curve, title)
}

/// As `rate_of_certificate`, for the best gluing of a seed.
pub fn rate_of_seed(
    engine: &Engine,
    seed: Seed,
    options: &Options,
    whole_range: bool,
    title: Option<&str>,
) -> Result<String> {
    let curve = glue::curve(engine, Base::Seed(seed), options, whole_range)?;
    draw_rate(engine, &curve, title)
}

fn draw_rate(engine: &Engine, curve: &Curve, title: Option<&str>) -> Result<String> {
    warn_if_impossible(engine, &curve.best);
    engine.require_memory(curve.range.clone().count() as f64 * BYTES_A_POINT)?;
    Ok(plot::rate(curve, &curve.approximate(engine), title))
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
