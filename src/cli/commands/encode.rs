//! `cosidon encode`

use std::path::PathBuf;

use num_bigint::BigUint;
use serde_json::json;

use crate::certificate::Codebook;
use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::options::user_index;
use crate::error::Result;
use crate::report::join;

#[derive(clap::Args)]
pub struct Args {
    /// A certificate that rests on codewords
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The user, from 1
    #[arg(long, value_name = "I")]
    user: usize,
    /// From 0 to the user's size less 1
    #[arg(long, value_name = "M")]
    message: BigUint,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let certificate = files::certificate(&args.certificate)?;
    let user = user_index(args.user, certificate.seed().users())?;
    let watch = context.watch();
    let word = Codebook::new(&certificate, &watch)?.encode(user, args.message, &watch)?;
    context.answer(&json!({"word": word}), || join(&word, ",") + "\n")
}
