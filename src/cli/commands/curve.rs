//! `cosidon curve` lists the best exact rate at each n.

use crate::answers::curve::{self, RateAtN};
use crate::certificate::Certificate;
use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::gluing_args::GluingArgs;
use crate::cli::options::SeedFile;
use crate::error::Result;
use crate::glue::{self, feasible};
use crate::report::{CONDITION, Cell, join};

const HEADERS: [&str; 4] = ["n", "dimension", "rate", "gains"];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    seed: SeedFile,
    #[command(flatten)]
    gluing: GluingArgs,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let input = files::base(context, &args.seed.seed, &args.seed.reading)?;
    let whole_range = args.gluing.gives_n();
    let (base, options) = args.gluing.resolve(context, input)?;
    let engine = context.engine()?;
    let curve = curve::exact(&engine, base, &options, whole_range)?;

    if let Some(reason) = feasible::obstacle(&curve.best) {
        context.warn(&reason);
    }
    let rows: Vec<_> = curve.points.iter().map(cells).collect();
    let remarks = remarks(&curve.best, engine.name());
    context.table(&curve.points, &HEADERS, &rows, &remarks)
}

fn cells(point: &RateAtN) -> Vec<Cell> {
    vec![
        Cell::number(point.n),
        Cell::number(point.dimension),
        Cell::number(&point.rate),
        Cell::text(if point.gains { "yes" } else { "no" }),
    ]
}

fn remarks(best: &Certificate, backend: &str) -> String {
    let gluing = &best.gluing;
    let mut text = format!("The best is n = {}", gluing.n);
    if let Some(reservation) = glue::reservation(best) {
        text += &format!(" ({reservation})");
    }
    let scores = match gluing.per_word {
        Some(_) => "a score for each word".into(),
        None => format!("score {}", join(&gluing.score, ",")),
    };
    text += &format!(", with {scores} and user {} glued.", gluing.glued + 1);
    text += " Without a gain, the rate is the plain power's.\n";
    if best.is_conditional() {
        text += &format!("All rates are conditional {CONDITION}.\n");
    }
    text + "Back end: " + backend
}
