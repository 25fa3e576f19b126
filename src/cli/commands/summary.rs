//! `cosidon summary` ranks the results of sweeps.

use std::num::NonZero;
use std::path::PathBuf;

use crate::answers::summary::{Leaderboard, RankedResult};
use crate::cli::advice::explain;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::error::Result;
use crate::glue;
use crate::report::{Cell, join};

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
    let board = Leaderboard::read(&args.results, args.top.get(), &context.watch())?;
    if args.out.is_some() {
        destination.write_json(board.checked_winner(&context.watch())?)?;
    }

    let mut rows = Vec::new();
    for result in &board.best {
        if let Err(error) = &result.standing {
            context.warn(&format!(
                "{}: result {} claims to beat the record, but did not pass the check: {}",
                result.file,
                result.index,
                explain(error)
            ));
        }
        rows.push(cells(context, result));
    }

    let mut remarks = counts(&board);
    for first in board.firsts() {
        let Ok(standing) = &first.standing else {
            continue;
        };
        remarks += &format!("\nStanding of the best: {standing}.");
        // An exported table has no remarks.
        if context.is_exported() {
            context.note(&standing.to_string());
        }
    }
    context.table(&board, &HEADERS, &rows, &remarks)
}

fn counts(board: &Leaderboard) -> String {
    let mut text = format!(
        "{} of {} seeds have a certificate.",
        board.improved, board.seeds
    );
    if board.capped > 0 {
        text += &format!(
            " For {} of them the range of n was capped, so another n may give more.",
            board.capped
        );
    }
    text
}

fn cells(context: &Context, result: &RankedResult) -> Vec<Cell> {
    let certificate = &result.certificate;
    let seed = certificate.seed().weights();
    let condition = if result.impossible.is_some() {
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
        Cell::number(result.index),
        Cell::text(&result.file),
        Cell::text(glue::reservation(certificate).unwrap_or("all n".into())),
    ]
}
