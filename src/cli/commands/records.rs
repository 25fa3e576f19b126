//! `cosidon records` lists the best certificates that come with the program.

use std::path::PathBuf;

use crate::answers::record_table::{self, RecordRow};
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::options::one_of;
use crate::error::Result;
use crate::glue::Method;
use crate::library;
use crate::report::{Cell, join};

const METHODS: &[(&str, Method)] = &[
    ("weighted", Method::Weighted),
    ("per-word", Method::PerWord),
];
const HEADERS: [&str; 7] = [
    "T",
    "rate",
    "Balogh et al.",
    "upper bound",
    "dimension",
    "seed d",
    "seed sizes",
];
const REMARK: &str =
    "Where the paper has no bound, the rate is the best found, and no more is claimed.";

#[derive(clap::Args)]
pub struct Args {
    /// Show only the record for this number of users
    #[arg(long, value_name = "T")]
    users: Option<usize>,
    /// Show the best that this method reaches; per-word includes weighted
    #[arg(long, default_value = "per-word", value_parser = one_of(METHODS))]
    method: Method,
    /// Save that record's certificate
    #[arg(short, long, value_name = "FILE", requires = "users")]
    out: Option<PathBuf>,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(args.out.as_deref(), &[])?;
    let table = record_table::rows(library::records(args.method)?, args.users)?;

    // A file is given only together with a number of users, which leaves one row.
    destination.write_json(&table[0])?;
    let rows: Vec<_> = table.iter().map(cells).collect();
    context.table(&table, &HEADERS, &rows, REMARK)
}

fn cells(row: &RecordRow) -> Vec<Cell> {
    let certificate = &row.certificate;
    let seed = certificate.seed();
    vec![
        Cell::number(seed.users()),
        Cell::number(certificate.rate()),
        Cell::optional(row.published),
        Cell::number(&row.upper_bound),
        Cell::number(certificate.dimension()),
        Cell::number(seed.dimension()),
        Cell::text(join(seed.sizes(), ",")),
    ]
}
