//! `cosidon improve`

use std::path::PathBuf;

use serde_json::json;

use crate::certificate::{Base, Certificate};
use crate::cli::advice::with_flags;
use crate::cli::context::Context;
use crate::cli::files::{self, Destination};
use crate::cli::interrupt::{self, Outcome};
use crate::cli::options::{Gluing, Reading};
use crate::error::Result;
use crate::glue::{self, feasible};
use crate::report::{self, Format, Standing, latex};

#[derive(clap::Args)]
pub struct Args {
    /// A file, - for standard input, or one of paper-2 to paper-8. A certificate of version 1 is
    /// glued again, and one of version 2 stands for its seed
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

pub fn run(context: &Context, mut args: Args) -> Result<()> {
    let input = files::base(context, &args.input, &args.reading)?;
    let base = args.gluing.base_to_glue(context, input);
    let options = args.gluing.options()?;
    args.gluing.note_ignored(context, Some(&base))?;
    // A certificate may be replaced by its child, which contains it.
    let protected = if matches!(base, Base::Seed(_)) {
        vec![args.input]
    } else {
        Vec::new()
    };
    let destination = Destination::new(args.out.as_deref(), &protected)?;
    let found = match interrupt::find(context, base, &options)? {
        Outcome::Finished(found) => found,
        Outcome::Interrupted(best) => {
            let saved = interrupt::save(context, args.out.as_deref(), &json!(best));
            print(context, &best, glue::INTERRUPTED)?;
            return saved;
        }
    };
    // One choice is only evaluated. A search that gains nothing is a no, and saves nothing.
    let succeeded = found.gains || options.is_one_choice();
    let mut saved = Ok(());
    if succeeded {
        saved = destination.write_json(&found.certificate);
    }
    // Even if the disk is full, the result is not lost.
    print(context, &found.certificate, &found.coverage.label())?;
    saved?;
    let remark = glue::per_word::advice(&found.certificate.base, &options)
        .map(with_flags)
        .map(String::from);
    if let Some(remark) = remark.or_else(|| glue::per_word::larger_seed(&found.certificate))
        && context.is_for_a_person()
    {
        context.print(&format!("\nHint: {remark}.\n"))?;
    }
    if let Err(error) = found.checkable() {
        context.note(&format!(
            "`check` will refuse this certificate: {error}; a smaller --n avoids that"
        ));
    }
    if !succeeded {
        return Err(found.no_gain());
    }
    if !found.gains {
        context.note(&found.no_gain().to_string());
    }
    Ok(())
}

fn print(context: &Context, certificate: &Certificate, optimal: &str) -> Result<()> {
    context.progress.clear();
    let standing = Standing::of(certificate)?;
    if context.is_for_a_person() {
        context.print(&(report::describe(certificate, optimal, &standing) + "\n"))?;
    } else {
        // What is printed will be kept, and the records move on.
        context.note(&standing.to_string());
        if let Some(reason) = feasible::obstacle(certificate) {
            context.warn(&reason);
        }
    }
    if context.global.format == Format::Latex {
        let theorem = || latex::theorem(certificate, context.global.full);
        return context.json_or(certificate, theorem);
    }
    let rows = report::user_rows(certificate, |size| context.integer(size));
    context.table(certificate, &["user", "scores kept", "size"], &rows, "")
}
