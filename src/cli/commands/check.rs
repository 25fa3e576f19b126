//! `cosidon check`

use std::path::PathBuf;

use serde_json::json;

use crate::certificate::Certificate;
use crate::cli::context::Context;
use crate::cli::files;
use crate::error::{Error, ErrorKind, Result};
use crate::glue::feasible;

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
    let impossible = verdict.as_ref().ok().and_then(feasible::obstacle);
    let mut json = json!({
        "valid": verdict.is_ok(),
        "rate": verdict.as_ref().ok().map(Certificate::rate),
        "reason": verdict.as_ref().err().map(Error::to_string),
        "conditional": conditional,
        "backend": "reference",
    });
    if let Some(reason) = &impossible {
        json["impossible"] = reason.as_str().into();
    }
    context.answer(&json, || match &verdict {
        Ok(certificate) => {
            let but = impossible.map_or(String::new(), |reason| format!("but {reason}\n"));
            format!("valid: {}\n{but}", theorem(certificate))
        }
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
