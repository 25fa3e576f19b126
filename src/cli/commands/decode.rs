//! `cosidon decode`

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files;
use crate::encoding;
use crate::error::{Error, Result};
use crate::library::Codec;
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

/// The integers of a sum, between commas, spaces or brackets.
fn entries(text: &str) -> Result<Vec<i64>> {
    let is_separator = |c: char| c.is_whitespace() || ",[]".contains(c);
    let mut entries = Vec::new();
    for entry in text.split(is_separator).filter(|entry| !entry.is_empty()) {
        let Ok(integer) = entry.parse() else {
            let place = entries.len() + 1;
            return Err(Error::input(format!(
                "entry {place} of the sum is not an integer"
            )));
        };
        entries.push(integer);
    }
    Ok(entries)
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let sum = match args.sum.as_str() {
        "-" => files::parse(Path::new("-"), |bytes| entries(&encoding::decode(bytes)?))?,
        text => entries(text)?,
    };
    let certificate = files::certificate(&args.certificate)?;
    let engine = context.cpu_engine()?;
    let decoded = Codec::new(&engine, &certificate)?.decode(&engine, &sum)?;

    let messages = Vec::from_iter(decoded.iter().map(|message| context.integer(message)));
    let mut rows = Vec::new();
    for (user, message) in (1..).zip(&messages) {
        rows.push(vec![Cell::number(user), Cell::number(message)]);
    }
    let json = json!({"messages": messages});
    context.table(&json, &["user", "message"], &rows, "")
}
