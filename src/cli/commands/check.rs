//! `cosidon check`

use std::path::PathBuf;

use serde_json::json;

use crate::certificate::Certificate;
use crate::cli::context::Context;
use crate::cli::files;
use crate::error::{Error, ErrorKind, Result};
use crate::glue::feasible;
use crate::report::{Format, Standing, latex};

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
        "record": null,
        "beats_record": false,
        "standing": null,
    });
    if let Some(reason) = &impossible {
        json["impossible"] = reason.as_str().into();
    }
    let is_latex = context.global.format == Format::Latex && !context.global.json;
    if !is_latex {
        context.note_ignored(&["full"], "only --format latex prints the sizes");
    }
    let certificate = match verdict {
        Ok(certificate) => certificate,
        Err(reason) => {
            if is_latex {
                context.print(&format!("% not valid: {reason}\n"))?;
            } else {
                context.answer(&json, || format!("not valid: {reason}\n"))?;
            }
            return Err(Error::negative("the certificate is false"));
        }
    };
    let standing = Standing::of(&certificate)?;
    if is_latex {
        // A theorem stays true when the records move on, so it leaves them out.
        context.note(&standing.to_string());
        return context.print(&latex::theorem(&certificate, context.global.full));
    }
    standing.add_to(&mut json);
    context.answer(&json, || {
        let but = impossible.map_or(String::new(), |reason| format!("but {reason}\n"));
        let theorem = theorem(&certificate);
        format!("valid: {theorem}\n{but}standing: {standing}\n")
    })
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
