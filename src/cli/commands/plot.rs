//! `cosidon plot`

use std::path::PathBuf;

use serde_json::json;

use crate::certificate::{Base, Certificate, records};
use crate::cli::context::Context;
use crate::cli::files::{self, Destination};
use crate::cli::ignored;
use crate::cli::options::{Gluing, Reading};
use crate::engine::{Event, Shape};
use crate::error::{Error, Result};
use crate::glue::footprint::Jump;
use crate::glue::{self, Method, Options, feasible, theory};
use crate::report::plot::{self, RecordPoint};

/// A point of the curve and of the ceiling, as numbers and in SVG.
const BYTES_A_POINT: f64 = 120.0;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Figure {
    /// Rate against n, with the seed's rate, the one-bit ceiling and the optimum
    Rate,
    /// Each user's distribution of scores, with what it keeps shaded
    Windows,
    /// The records, the paper's bounds and the upper bounds
    Records,
}

#[derive(clap::Args)]
pub struct Args {
    figure: Figure,
    /// A seed, which is improved first, or a certificate
    #[arg(value_name = "SEED|CERT")]
    input: Option<PathBuf>,
    /// The SVG file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// A title above the figure
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    #[command(flatten)]
    gluing: Gluing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let extension = args
        .out
        .as_ref()
        .and_then(|path| path.extension())
        .map(|name| name.to_ascii_lowercase());
    if extension.is_some_and(|name| {
        ["png", "pdf", "jpg", "jpeg", "eps"]
            .iter()
            .any(|other| name == *other)
    }) {
        return Err(Error::input(
            "figures are written as SVG only; name the file .svg, and convert it afterwards",
        ));
    }
    let destination = Destination::new(args.out.as_deref(), args.input.as_slice())?;
    let (title, options) = (args.title.as_deref(), args.gluing.options()?);
    let svg = match (args.figure, &args.input) {
        (Figure::Records, None) => {
            let reason = "the figure of the records takes no seed";
            let unused = [
                ignored::GLUING,
                ignored::READING,
                &["backend", "max_memory"],
            ];
            context.note_ignored(&unused.concat(), reason);
            plot::records(&record_points()?, title)
        }
        (Figure::Records, Some(_)) => {
            return Err(Error::input("the figure of the records takes no seed"));
        }
        (_, None) => return Err(Error::input("this figure needs a seed or a certificate")),
        (figure, Some(path)) => {
            let (base, engine) = (
                files::base(context, path, &args.reading)?,
                context.engine()?,
            );
            if let Base::Parent(certificate) = &base {
                certificate
                    .check_within(&context.watch())
                    .map_err(|error| error.with_verdict("the certificate does not hold"))?;
                note_ignored(context, figure, certificate);
            } else {
                args.gluing.note_ignored(context, Some(&base))?;
            }
            if figure == Figure::Rate {
                let whole = args.gluing.n.is_some();
                let curve = match base {
                    Base::Parent(certificate) if certificate.version() == 2 => {
                        glue::curve_through(&engine, &certificate, &options, whole)?
                    }
                    Base::Parent(certificate) => {
                        let (base, options) = search_behind(*certificate, options);
                        glue::curve(&engine, base, &options, whole)?
                    }
                    seed => glue::curve(&engine, seed, &options, whole)?,
                };
                warn_if_impossible(context, &curve.best);
                engine.require_memory(curve.range.clone().count() as f64 * BYTES_A_POINT)?;
                plot::rate(&curve, &curve.approximate(&engine), title)
            } else {
                let certificate = match base {
                    Base::Parent(certificate) => *certificate,
                    seed => glue::find(&engine, seed, &options)?.certificate,
                };
                warn_if_impossible(context, &certificate);
                let Certificate { base, gluing, .. } = certificate;
                let blocks = gluing.blocks_within(&base, &context.watch())?;
                let pieces = gluing.pieces(&blocks);
                let drawn = pieces.iter().map(|piece| piece.block);
                Jump::new(drawn, gluing.n, Shape::COARSE).admit(&engine)?;
                context.progress.observe(Event::Stage("drawing"));
                let mut powers = Vec::new();
                for piece in &pieces {
                    let block = Shape::new(&piece.block.counts, Shape::COARSE);
                    powers.push(engine.cpu.power(&block, gluing.n));
                }
                plot::windows(gluing.n, &pieces, &powers, title)
            }
        }
    };
    destination.write(&svg)?;
    match &args.out {
        Some(path) => context.answer(&json!({"file": path.to_string_lossy()}), || {
            format!("wrote {}\n", path.display())
        }),
        None => context.answer(&json!({"svg": svg}), || svg.clone()),
    }
}

/// A certificate is drawn as it is, and not improved.
fn note_ignored(context: &Context, figure: Figure, certificate: &Certificate) {
    let unused: &[&str] = match figure {
        Figure::Rate if certificate.version() == 2 => {
            &["method", "as_given", "g", "score", "effort"]
        }
        Figure::Rate if is_by_the_papers_method(certificate) => {
            &["method", "as_given", "score", "effort"]
        }
        Figure::Rate => &["method", "g", "score", "effort"],
        _ => &[ignored::GLUING, &["backend"]].concat(),
    };
    context.note_ignored(unused, "a certificate is drawn with its own choices");
}

fn warn_if_impossible(context: &Context, certificate: &Certificate) {
    if let Some(reason) = feasible::obstacle(certificate) {
        context.warn(&reason);
    }
}

fn is_by_the_papers_method(certificate: &Certificate) -> bool {
    let method = certificate.notes.get("method");
    method.is_some_and(|method| method == Method::Paper.name())
}

/// The search whose curve passes through a certificate.
fn search_behind(certificate: Certificate, options: Options) -> (Base, Options) {
    let is_paper = is_by_the_papers_method(&certificate);
    let Certificate { base, gluing, .. } = certificate;
    if is_paper {
        let as_given = gluing.glued == 0 && gluing.score.iter().all(|&entry| entry == 1);
        return (
            base,
            Options {
                method: Method::Paper,
                as_given,
                score: None,
                ..options
            },
        );
    }
    (
        base,
        Options {
            method: Method::Weighted,
            score: Some(gluing.score),
            g: None,
            ..options
        },
    )
}

fn record_points() -> Result<Vec<RecordPoint>> {
    let number = |text: &str| text.parse::<f64>().map_err(Error::input);
    let point = |record: &Certificate| {
        let users = record.sizes.len();
        let published = records::published(users)
            .map(|(_, rate)| number(rate))
            .transpose()?;
        Ok(RecordPoint {
            users: users as f64,
            rate: number(&record.rate)?,
            published,
            upper: number(&theory::upper_bound(users, 6)?)?,
        })
    };
    records::all()?.iter().map(point).collect()
}
