//! `cosidon records`

use std::path::PathBuf;

use crate::certificate::records;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::options::one_of;
use crate::error::{Error, Result};
use crate::glue::{Method, theory};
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

pub fn run(context: &Context, args: Args) -> Result<()> {
    let mut all = match args.method {
        Method::Weighted => records::weighted()?,
        _ => records::all()?,
    };
    let most = all.len() + 1;
    all.retain(|record| args.users.is_none_or(|users| users == record.sizes.len()));
    let first = all
        .first()
        .ok_or_else(|| Error::input(format!("there are records for 2 to {most} users")))?;
    Destination::new(args.out.as_deref(), &[])?.write_json(first)?;
    let mut rows = Vec::new();
    for record in &all {
        let (users, seed) = (record.sizes.len(), record.seed().weights());
        rows.push(vec![
            Cell::number(users),
            Cell::number(&record.rate),
            Cell::optional(records::published(users).map(|(_, rate)| rate)),
            Cell::number(theory::upper_bound(users, 4)?),
            Cell::number(record.dimension),
            Cell::number(seed.dimension),
            Cell::text(join(seed.users.iter().map(|user| user.size()), ",")),
        ]);
    }
    let headers = [
        "T",
        "rate",
        "Balogh et al.",
        "upper bound",
        "dimension",
        "seed d",
        "seed sizes",
    ];
    context.table(
        &all,
        &headers,
        &rows,
        "Where the paper has no bound, the rate is the best found, and no more is claimed.",
    )
}
