//! `cosidon records`

use std::path::PathBuf;

use crate::certificate::{Certificate, records};
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::options::one_of;
use crate::error::{Error, Result};
use crate::glue::{Method, theory};
use crate::library;
use crate::report::{Cell, join};

#[derive(clap::Args)]
pub struct Args {
    /// Show only the record for this number of users
    #[arg(long, value_name = "T")]
    users: Option<usize>,
    /// Show the best that this method reaches; per-word includes weighted
    #[arg(long, default_value = "per-word", value_parser = one_of(&[("weighted", Method::Weighted), ("per-word", Method::PerWord)]))]
    method: Method,
    /// Save that record's certificate
    #[arg(short, long, value_name = "FILE", requires = "users")]
    out: Option<PathBuf>,
}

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
/// As in the paper's table.
const UPPER_BOUND_DECIMALS: usize = 4;

pub fn run(context: &Context, args: Args) -> Result<()> {
    let mut shown = library::records(args.method)?;
    let most_users = shown.len() + 1;
    if let Some(users) = args.users {
        shown.retain(|record| record.seed().users() == users);
    }
    let Some(first) = shown.first() else {
        return Err(Error::input(format!(
            "there are records for 2 to {most_users} users"
        )));
    };
    Destination::new(args.out.as_deref(), &[])?.write_json(first)?;
    let rows = shown.iter().map(row).collect::<Result<Vec<_>>>()?;
    context.table(&shown, &HEADERS, &rows, REMARK)
}

fn row(record: &Certificate) -> Result<Vec<Cell>> {
    let seed = record.seed();
    let users = seed.users();
    Ok(vec![
        Cell::number(users),
        Cell::number(record.rate()),
        Cell::optional(records::published(users).map(|(_, rate)| rate)),
        Cell::number(theory::upper_bound(users, UPPER_BOUND_DECIMALS)?),
        Cell::number(record.dimension()),
        Cell::number(seed.dimension()),
        Cell::text(join(seed.sizes(), ",")),
    ])
}
