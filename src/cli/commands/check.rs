//! `cosidon check`

use std::path::PathBuf;

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files;
use crate::error::{ErrorKind, Result};

#[derive(clap::Args)]
pub struct Args {
    /// A certificate's file, or - for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let certificate = files::certificate(&args.certificate)?;
    let (verdict, conditional) = (certificate.check(), certificate.is_conditional());
    let reason = match &verdict {
        Err(error) if error.kind() != ErrorKind::Negative => {
            return verdict.map_err(|error| error.at(args.certificate.display()));
        }
        _ => verdict.as_ref().err().map(ToString::to_string),
    };
    let rate = verdict.is_ok().then_some(&certificate.rate);
    let json = json!({"valid": verdict.is_ok(), "rate": rate, "reason": reason, "conditional": conditional, "backend": "reference"});
    context.answer(&json, || match &reason {
        Some(reason) => format!("not valid: {reason}\n"),
        None => format!(
            "valid: {}there is a uniquely decodable code with {} users, dimension {} and sum rate at least {}\n",
            if conditional { "if a uniquely decodable code has the seed's distributions, then " } else { "" },
            certificate.sizes.len(),
            certificate.dimension,
            certificate.rate
        ),
    })?;
    verdict.map_err(|_| crate::Error::negative("the certificate is false"))
}
