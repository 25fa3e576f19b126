//! `cosidon summary`

use std::num::NonZero;
use std::path::PathBuf;

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files::Destination;
use crate::error::{Error, Result};
use crate::report::{Cell, join};
use crate::sweep;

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
        let best = match Vec::from_iter(summary.best.values())[..] {
            [] => {
                return Err(Error::negative(
                    "no seed was improved, so there is no certificate to save",
                ));
            }
            [ranked] => &ranked[0].certificate,
            _ => {
                return Err(Error::input(
                    "the results are for several numbers of users, so no one certificate is the best",
                ));
            }
        };
        best.check()
            .map_err(|error| error.at("the best certificate does not hold"))?;
        destination.write_json(best)?;
    }
    let (mut rows, mut best) = (Vec::new(), Vec::new());
    for (users, ranked) in summary
        .best
        .iter()
        .flat_map(|(users, all)| all.iter().map(move |ranked| (users, ranked)))
    {
        let (certificate, seed) = (&ranked.certificate, ranked.certificate.seed().weights());
        best.push(
            json!({"file": ranked.file.to_string_lossy(), "index": ranked.index, "certificate": certificate}),
        );
        rows.push(vec![
            Cell::number(users),
            Cell::text(format!(
                "{}{}",
                certificate.rate,
                if certificate.is_conditional() {
                    " (conditional)"
                } else {
                    ""
                }
            )),
            Cell::number(certificate.gluing.n),
            Cell::number(seed.dimension),
            Cell::text(join(
                seed.users.iter().map(|user| context.integer(&user.size())),
                ",",
            )),
            Cell::number(ranked.index),
            Cell::text(ranked.file.display()),
        ]);
    }
    let json = json!({"seeds": summary.seeds, "improved": summary.improved, "best": best});
    let remarks = format!(
        "{} of {} seeds have a certificate.",
        summary.improved, summary.seeds
    );
    context.table(
        &json,
        &["T", "rate", "n", "seed d", "seed sizes", "index", "file"],
        &rows,
        &remarks,
    )
}
