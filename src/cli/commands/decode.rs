//! `cosidon decode`

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::certificate::Codebook;
use crate::cli::context::Context;
use crate::cli::files;
use crate::code::read;
use crate::error::{Error, Result};
use crate::report::Cell;

#[derive(clap::Args)]
pub struct Args {
    /// A certificate that rests on codewords
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The received sum, one integer a coordinate, or - to read it from standard input
    #[arg(long, value_name = "S1,S2,..", allow_hyphen_values = true)]
    sum: String,
}

fn entries(text: &str) -> Result<Vec<i64>> {
    let entries = text
        .split(|c: char| c.is_whitespace() || ",[]".contains(c))
        .filter(|entry| !entry.is_empty());
    (1..)
        .zip(entries)
        .map(|(place, entry)| {
            entry
                .parse()
                .map_err(|_| Error::input(format!("entry {place} of the sum is not an integer")))
        })
        .collect()
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let sum = match args.sum.as_str() {
        "-" => files::parse(Path::new("-"), |bytes| entries(&read::decode(bytes)?))?,
        text => entries(text)?,
    };
    let certificate = files::certificate(&args.certificate)?;
    let watch = context.watch();
    let messages: Vec<String> = Codebook::new(&certificate, &watch)?
        .decode(&sum, &watch)?
        .iter()
        .map(|message| context.integer(message))
        .collect();
    let rows: Vec<_> = (1..)
        .zip(&messages)
        .map(|(user, message)| vec![Cell::number(user), Cell::number(message)])
        .collect();
    context.table(
        &json!({"messages": messages}),
        &["user", "message"],
        &rows,
        "",
    )
}
