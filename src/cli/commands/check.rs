//! `cosidon check`

use std::path::PathBuf;

use serde_json::json;

use crate::certificate::Certificate;
use crate::cli::context::Context;
use crate::cli::files;
use crate::error::{Error, ErrorKind, Result};

#[derive(clap::Args)]
pub struct Args {
    /// A certificate's file, or - for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    // A file can be read and yet be refuted by the parser, for claiming a size of 0.
    let parsed = files::parse(&args.certificate, |bytes| {
        Ok(Certificate::from_bytes(bytes))
    })?;
    let conditional = parsed.as_ref().ok().map(Certificate::is_conditional);
    let verdict = parsed.and_then(|certificate| {
        certificate.check_within(&context.watch())?;
        Ok(certificate)
    });
    if let Err(error) = &verdict
        && error.kind() != ErrorKind::Negative
    {
        return Err(error.clone().at(files::name(&args.certificate)));
    }
    let json = json!({
        "valid": verdict.is_ok(),
        "rate": verdict.as_ref().ok().map(Certificate::rate),
        "reason": verdict.as_ref().err().map(Error::to_string),
        "conditional": conditional,
        "backend": "reference",
    });
    context.answer(&json, || match &verdict {
        Ok(certificate) => format!("valid: {}\n", theorem(certificate)),
        Err(reason) => format!("not valid: {reason}\n"),
    })?;
    match verdict {
        Ok(_) => Ok(()),
        Err(_) => Err(Error::negative("the certificate is false")),
    }
}

/// What a true certificate proves.
fn theorem(certificate: &Certificate) -> String {
    let condition = if certificate.is_conditional() {
        "if a uniquely decodable code has the seed's distributions, then "
    } else {
        ""
    };
    format!(
        "{condition}there is a uniquely decodable code with {} users, dimension {} \
         and sum rate at least {}",
        certificate.sizes.len(),
        certificate.dimension,
        certificate.rate
    )
}
