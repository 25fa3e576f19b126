//! `cosidon check` verifies a certificate.

use std::path::PathBuf;

use crate::answers::verdict::{Proved, Verdict};
use crate::certificate::Certificate;
use crate::cli::advice::explain;
use crate::cli::context::Context;
use crate::cli::files;
use crate::error::{Error, Result};
use crate::report::latex;

#[derive(clap::Args)]
pub struct Args {
    /// A certificate's file, or - for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let path = &args.certificate;
    let parsed = files::parse(path, |bytes| Ok(Certificate::from_bytes(bytes)))?;
    let verdict = Verdict::of(parsed, &context.watch());
    let verdict = verdict.map_err(|error| error.at(files::name(path)))?;

    if context.wants_latex() {
        print_latex(context, &verdict)?;
    } else {
        context.note_ignored(&["full"], "only --format latex prints the sizes");
        context.answer(&verdict.json(explain), || match &verdict {
            Verdict::True(proved) => what_is_proved(proved),
            Verdict::False { reason, .. } => format!("not valid: {}\n", explain(reason)),
        })?;
    }
    match verdict {
        Verdict::True(_) => Ok(()),
        Verdict::False { .. } => Err(Error::negative("the certificate is false")),
    }
}

fn print_latex(context: &Context, verdict: &Verdict) -> Result<()> {
    match verdict {
        Verdict::True(proved) => {
            // A theorem stays true when the records move on, so it leaves them out.
            context.note(&proved.standing.to_string());
            context.print(&latex::theorem(&proved.certificate, context.global.full))
        }
        Verdict::False { reason, .. } => {
            context.print(&format!("% not valid: {}\n", explain(reason)))
        }
    }
}

fn what_is_proved(proved: &Proved) -> String {
    let certificate = &proved.certificate;
    let mut text = String::from("valid: ");
    if certificate.is_conditional() {
        text += "if a uniquely decodable code has the seed's distributions, then ";
    }
    text += &format!(
        "there is a uniquely decodable code with {} users, dimension {} and sum rate at least {}\n",
        certificate.sizes.len(),
        certificate.dimension,
        certificate.rate
    );
    if let Some(reason) = &proved.impossible {
        text += &format!("but {reason}\n");
    }
    text + &format!("standing: {}\n", proved.standing)
}
