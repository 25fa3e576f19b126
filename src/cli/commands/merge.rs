//! `cosidon merge` joins the shards of a sweep.

use std::path::PathBuf;

use serde::Serialize;

use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::error::{Error, Result};
use crate::report::join;
use crate::sweep::{self, Merged};

#[derive(clap::Args)]
pub struct Args {
    /// The files that `sweep --shard` wrote
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The file to write, in the order of the seeds, if no seed is missing
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,
}

#[derive(Serialize)]
struct MergeJson<'a> {
    seeds: usize,
    missing_seeds: usize,
    missing_shards: &'a [usize],
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(Some(&args.out), &args.shards)?;
    match sweep::merge(&args.shards, &args.out)? {
        Merged::Whole(lines) => {
            destination.write(&lines.concat())?;
            let seeds = lines.len();
            let json = MergeJson {
                seeds,
                missing_seeds: 0,
                missing_shards: &[],
            };
            let out = args.out.display();
            context.answer(&json, || {
                format!("merged the results of all {seeds} seeds into {out}\n")
            })
        }
        Merged::Incomplete {
            seeds,
            shards,
            missing_seeds,
            missing_shards,
        } => {
            let json = MergeJson {
                seeds,
                missing_seeds,
                missing_shards: &missing_shards,
            };
            context.answer(&json, String::new)?;
            let name = |shard| format!("{shard}/{shards}");
            Err(Error::negative(format!(
                "{missing_seeds} of {seeds} seeds have no result, so nothing was written; \
                 missing or unfinished shards: {}",
                join(missing_shards.iter().map(name), ", ")
            )))
        }
    }
}
