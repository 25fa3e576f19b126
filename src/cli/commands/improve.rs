//! `cosidon improve`

use std::path::PathBuf;

use crate::certificate::Base;
use crate::cli::context::Context;
use crate::cli::files::{self, Destination};
use crate::cli::options::{Gluing, Reading};
use crate::error::Result;
use crate::{glue, report};

#[derive(clap::Args)]
pub struct Args {
    /// A file, - for standard input, or one of paper-2 to paper-8
    #[arg(value_name = "SEED|CERT")]
    input: PathBuf,
    /// Save the certificate
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    gluing: Gluing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let (options, base) = (
        args.gluing.options()?,
        files::base(context, &args.input, &args.reading)?,
    );
    // A certificate may be replaced by its child, which contains it.
    let protected = if matches!(base, Base::Seed(_)) {
        vec![args.input]
    } else {
        Vec::new()
    };
    let destination = Destination::new(args.out.as_deref(), &protected)?;
    let found = glue::find(&context.engine()?, base, &options)?;
    // One choice is only evaluated. A search that gains nothing is a no, and saves nothing.
    let succeeded = found.gains || options.is_one_choice();
    if succeeded {
        destination.write_json(&found.certificate)?;
    }
    if context.is_for_a_person() {
        context.print(&(report::describe(&found.certificate, &options) + "\n"))?;
    }
    let rows = report::user_rows(&found.certificate, |size| context.integer(size));
    context.table(
        &found.certificate,
        &["user", "scores kept", "size"],
        &rows,
        "",
    )?;
    if let Err(error) = found.checkable() {
        context.note(&format!(
            "`check` will refuse this certificate: {error}; a smaller --n avoids that"
        ));
    }
    if succeeded && !found.gains {
        context.note(&found.no_gain().to_string());
    }
    if succeeded {
        Ok(())
    } else {
        Err(found.no_gain())
    }
}
