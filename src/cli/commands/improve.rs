//! `cosidon improve` finds the best gluing of a seed, or of a certificate's code.

use std::path::{Path, PathBuf};

use crate::answers::improvement::{Hint, Improvement};
use crate::certificate::{Base, Certificate};
use crate::cli::advice::{explain, with_flags};
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::files;
use crate::cli::gluing_args::GluingArgs;
use crate::cli::interrupt::{self, Ending};
use crate::cli::interrupted_result;
use crate::cli::json_once::JsonOnce;
use crate::cli::options::ReadingArgs;
use crate::error::Result;
use crate::glue::{self, feasible};
use crate::report::{self, Standing, latex};

#[derive(clap::Args)]
pub struct Args {
    /// A seed's file, - for standard input, or one of paper-2 to paper-8. A certificate's code is
    /// glued again, unless --method per-word made it; then its seed is glued afresh
    #[arg(value_name = "SEED|CERT")]
    input: PathBuf,
    /// Save the certificate
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    gluing: GluingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let input = files::base(context, &args.input, &args.reading)?;
    let (base, options) = args.gluing.resolve(context, input)?;
    let protected = match base {
        Base::Seed(_) => vec![args.input],
        // A certificate may be replaced by its child, which contains it.
        Base::Parent(_) => Vec::new(),
    };
    let destination = Destination::new(args.out.as_deref(), &protected)?;

    match interrupt::find(context, base, &options)? {
        Ending::Finished(found) => {
            conclude(context, &Improvement::new(*found, &options), &destination)
        }
        Ending::Interrupted(best) => conclude_interrupted(context, &best, args.out.as_deref()),
    }
}

fn conclude(context: &Context, improvement: &Improvement, destination: &Destination) -> Result<()> {
    let found = &improvement.found;
    let json = JsonOnce::new(&found.certificate);
    let saved = if improvement.is_result {
        destination.write_json(&json)
    } else {
        Ok(())
    };
    // The result is printed before a failure to save it is reported, so that it is not lost.
    print(context, &json, &found.coverage.label())?;
    saved?;

    if context.is_for_a_person()
        && let Some(hint) = &improvement.hint
    {
        let text = match hint {
            Hint::Method(advice) => with_flags(*advice),
            Hint::LargerSeed(text) => text,
        };
        context.print(&format!("\nHint: {text}.\n"))?;
    }
    if let Err(error) = found.checkable() {
        context.note(&format!(
            "`check` will refuse this certificate: {}; a smaller --n avoids that",
            explain(&error)
        ));
    }
    if !improvement.is_result {
        return Err(found.no_gain());
    }
    if !found.gains {
        context.note(&explain(&found.no_gain()));
    }
    Ok(())
}

fn conclude_interrupted(context: &Context, best: &Certificate, out: Option<&Path>) -> Result<()> {
    let json = JsonOnce::new(best);
    let saved = interrupted_result::save(context, out, &json);
    print(context, &json, glue::INTERRUPTED)?;
    saved
}

/// `optimal` says what the search proved about the result's being the best.
fn print(context: &Context, json: &JsonOnce, optimal: &str) -> Result<()> {
    let certificate = json.certificate;
    context.progress.clear();
    let standing = Standing::of(certificate)?;
    if context.is_for_a_person() {
        context.print(&(report::describe(certificate, optimal, &standing) + "\n"))?;
    } else {
        // What is printed will be kept while the records move on, so the standing is only a note.
        context.note(&standing.to_string());
        if let Some(reason) = feasible::obstacle(certificate) {
            context.warn(&reason);
        }
    }

    if context.global.json {
        return context.print_json(json);
    }
    if context.wants_latex() {
        return context.print(&latex::theorem(certificate, context.global.full));
    }
    let rows = report::user_rows(certificate, |size| context.integer(size));
    context.table(json, &["user", "scores kept", "size"], &rows, "")
}
