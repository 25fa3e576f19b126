//! `cosidon merge`

use std::path::PathBuf;

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files::Destination;
use crate::error::{Error, Result};
use crate::report::join;
use crate::sweep::{self, Merged};

#[derive(clap::Args)]
pub struct Args {
    /// The shards' files
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The file to write, in order of index, if no seed is missing
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(Some(&args.out), &args.shards)?;
    match sweep::merge(&args.shards, &args.out)? {
        Merged::Whole(lines) => {
            destination.write(&lines.concat())?;
            let json = json!({"seeds": lines.len(), "missing_seeds": 0, "missing_shards": []});
            context.answer(&json, || {
                format!(
                    "merged the results of all {} seeds into {}\n",
                    lines.len(),
                    args.out.display()
                )
            })
        }
        Merged::Incomplete {
            seeds,
            shards,
            missing_seeds,
            missing_shards,
        } => {
            context.answer(
                &json!({"seeds": seeds, "missing_seeds": missing_seeds, "missing_shards": missing_shards}),
                String::new,
            )?;
            let names = join(
                missing_shards
                    .iter()
                    .map(|shard| format!("{shard}/{shards}")),
                ", ",
            );
            Err(Error::negative(format!(
                "{missing_seeds} of {seeds} seeds have no result, so nothing was written; missing or unfinished shards: {names}"
            )))
        }
    }
}
