//! `cosidon curve`

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::options::{Gluing, SeedFile};
use crate::error::Result;
use crate::glue;
use crate::report::{Cell, join};

/// A row as cells, as JSON and as text.
const BYTES_A_ROW: f64 = 1500.0;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    seed: SeedFile,
    #[command(flatten)]
    gluing: Gluing,
}

pub fn run(context: &Context, mut args: Args) -> Result<()> {
    let input = files::base(context, &args.seed.seed, &args.seed.reading)?;
    let base = args.gluing.base_to_glue(context, input);
    let options = args.gluing.options()?;
    args.gluing.note_ignored(context, Some(&base))?;
    let (engine, block, base_rate) = (context.engine()?, base.dimension(), base.rate());
    let curve = glue::curve(&engine, base, &options, args.gluing.n.is_some())?;
    engine.require_memory(curve.range.clone().count() as f64 * BYTES_A_ROW)?;
    let (mut rows, mut json, conditional) = (Vec::new(), Vec::new(), curve.best.is_conditional());
    for (n, glued) in curve.exact(&engine)? {
        let (dimension, rate) = (block * n as u64, glued.as_ref().unwrap_or(&base_rate));
        json.push(json!({"n": n, "dimension": dimension, "rate": rate, "gains": glued.is_some(), "conditional": conditional}));
        rows.push(vec![
            Cell::number(n),
            Cell::number(dimension),
            Cell::number(rate),
            Cell::text(if glued.is_some() { "yes" } else { "no" }),
        ]);
    }
    if let Some(reason) = glue::feasible::obstacle(&curve.best) {
        context.warn(&reason);
    }
    let best = &curve.best.gluing;
    let remarks = format!(
        "The best is n = {}{}, with {} and user {} glued. Without a gain, the rate is the plain power's.{}\nBack end: {}",
        best.n,
        glue::reservation(&curve.best).map_or(String::new(), |why| format!(" ({why})")),
        match best.per_word {
            Some(_) => "a score for each word".into(),
            None => format!("score {}", join(&best.score, ",")),
        },
        best.glued + 1,
        if conditional {
            "\nAll rates are conditional on a uniquely decodable code having these distributions."
        } else {
            ""
        },
        engine.name()
    );
    context.table(&json, &["n", "dimension", "rate", "gains"], &rows, &remarks)
}
