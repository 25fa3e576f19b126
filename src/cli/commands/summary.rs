//! `cosidon summary`

use std::num::NonZero;
use std::path::PathBuf;

use serde_json::json;

use crate::certificate::Certificate;
use crate::cli::context::Context;
use crate::cli::files::Destination;
use crate::error::{Error, Result};
use crate::glue::{self, feasible};
use crate::report::{Cell, join};
use crate::sweep::{self, Ranked, Summary};

const HEADERS: [&str; 8] = [
    "T",
    "rate",
    "n",
    "seed d",
    "seed sizes",
    "index",
    "file",
    "searched",
];

#[derive(clap::Args)]
pub struct Args {
    /// Files that `sweep` or `merge` wrote
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// How many results to show for each number of users
    #[arg(long, value_name = "K", default_value = "10")]
    top: NonZero<usize>,
    /// Check the best certificate, and save it
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(args.out.as_deref(), &args.results)?;
    let summary = sweep::summarise(&args.results, args.top.get())?;
    if args.out.is_some() {
        let best = only_best(&summary)?;
        best.check_within(&context.watch())
            .map_err(|error| error.with_verdict("the best certificate does not hold"))?;
        destination.write_json(best)?;
    }
    let (mut rows, mut best) = (Vec::new(), Vec::new());
    for ranked in summary.best.values().flatten() {
        let certificate = &ranked.certificate;
        best.push(json!({
            "file": ranked.file.to_string_lossy(),
            "index": ranked.index,
            "certificate": certificate,
            "capped": glue::reservation(certificate).is_some(),
            "impossible": feasible::obstacle(certificate),
        }));
        rows.push(row(context, ranked));
    }
    let json = json!({
        "seeds": summary.seeds,
        "improved": summary.improved,
        "capped": summary.capped,
        "best": best,
    });
    let mut remarks = format!(
        "{} of {} seeds have a certificate.",
        summary.improved, summary.seeds
    );
    if summary.capped > 0 {
        remarks += &format!(
            " For {} of them the range of n was capped, so another n may give more.",
            summary.capped
        );
    }
    context.table(&json, &HEADERS, &rows, &remarks)
}

fn only_best<'a>(summary: &'a Summary) -> Result<&'a Certificate> {
    match Vec::from_iter(summary.best.values())[..] {
        [] => Err(Error::negative(
            "no seed was improved, so there is no certificate to save",
        )),
        [ranked] => Ok(&ranked[0].certificate),
        _ => Err(Error::input(
            "the results are for several numbers of users, so no one certificate is the best",
        )),
    }
}

fn row(context: &Context, ranked: &Ranked) -> Vec<Cell> {
    let certificate = &ranked.certificate;
    let seed = certificate.seed().weights();
    let condition = if feasible::obstacle(certificate).is_some() {
        " (impossible: no code has these distributions)"
    } else if certificate.is_conditional() {
        " (conditional)"
    } else {
        ""
    };
    let sizes = seed.users.iter().map(|user| context.integer(&user.size()));
    vec![
        Cell::number(certificate.sizes.len()),
        Cell::text(format!("{}{condition}", certificate.rate)),
        Cell::number(certificate.gluing.n),
        Cell::number(seed.dimension),
        Cell::text(join(sizes, ",")),
        Cell::number(ranked.index),
        Cell::text(ranked.file.display()),
        Cell::text(glue::reservation(certificate).unwrap_or("all n".into())),
    ]
}
