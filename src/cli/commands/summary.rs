//! `cosidon summary`

use std::num::NonZero;
use std::path::PathBuf;

use serde_json::json;

use crate::certificate::Certificate;
use crate::cli::context::Context;
use crate::cli::files::Destination;
use crate::error::{Error, Result};
use crate::glue::{self, feasible};
use crate::report::{Cell, Standing, join};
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
    let mut standings = Vec::new();
    let places = summary
        .best
        .values()
        .flat_map(|list| list.iter().enumerate());
    for (place, ranked) in places {
        let certificate = &ranked.certificate;
        let standing = checked_standing(context, ranked)?;
        let mut entry = json!({
            "file": ranked.file.to_string_lossy(),
            "index": ranked.index,
            "certificate": certificate,
            "capped": glue::reservation(certificate).is_some(),
            "impossible": feasible::obstacle(certificate),
            "record": null,
            "beats_record": false,
            "standing": null,
        });
        if let Some(standing) = &standing {
            standing.add_to(&mut entry);
            if place == 0 {
                standings.push(standing.to_string());
            }
        }
        best.push(entry);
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
    for standing in standings {
        remarks += &format!("\nStanding of the best: {standing}.");
        if !context.is_for_a_person() && !context.global.json {
            context.note(&standing);
        }
    }
    context.table(&json, &HEADERS, &rows, &remarks)
}

/// A result is checked before it is said to beat the record. One that fails has no standing.
fn checked_standing(context: &Context, ranked: &Ranked) -> Result<Option<Standing>> {
    let standing = Standing::of(&ranked.certificate)?;
    if standing.beats_record()
        && let Err(error) = ranked.certificate.check_within(&context.watch())
    {
        context.warn(&format!(
            "{}: result {} claims to beat the record, but did not pass the check: {error}",
            ranked.file.display(),
            ranked.index
        ));
        return Ok(None);
    }
    Ok(Some(standing))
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
