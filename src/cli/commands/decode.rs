//! `cosidon decode` gives every user's message, from the sum of their codewords.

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
    /// A certificate whose seed is given by its codewords
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The received sum, one integer a coordinate, or - to read it from standard input
    #[arg(long, value_name = "S1,S2,..", allow_hyphen_values = true)]
    sum: String,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let sum = read_sum(&args.sum)?;
    let certificate = files::certificate(&args.certificate)?;
    let engine = context.cpu_engine()?;
    let decoded = Codec::new(&engine, &certificate)?.decode(&engine, &sum)?;

    let messages = context.integers(&decoded);
    let mut rows = Vec::new();
    for (user, message) in (1..).zip(&messages) {
        rows.push(vec![Cell::number(user), Cell::number(message)]);
    }
    let json = json!({"messages": messages});
    context.table(&json, &["user", "message"], &rows, "")
}

fn read_sum(argument: &str) -> Result<Vec<i64>> {
    if argument != "-" {
        return entries(argument);
    }
    files::parse(Path::new(argument), |bytes| {
        entries(&encoding::decode(bytes)?)
    })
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
