//! `cosidon encode` gives the codeword of one user's message.

use std::path::PathBuf;

use num_bigint::BigUint;
use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files;
use crate::error::Result;
use crate::library::Codec;
use crate::report::join;

#[derive(clap::Args)]
pub struct Args {
    /// A certificate whose seed is given by its codewords
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The user, counted from 1
    #[arg(long, value_name = "I")]
    user: usize,
    /// The number of the message, from 0
    #[arg(long, value_name = "M")]
    message: BigUint,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let certificate = files::certificate(&args.certificate)?;
    let engine = context.cpu_engine()?;
    let codec = Codec::new(&engine, &certificate)?;
    let word = codec.encode(&engine, args.user, &args.message)?;
    context.answer(&json!({"word": word}), || join(&word, ",") + "\n")
}
