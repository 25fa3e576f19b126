//! `cosidon seed` gives the seed that a certificate rests on.

use std::path::PathBuf;

use crate::certificate::Base;
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::files;
use crate::cli::options::ReadingArgs;
use crate::error::Result;
use crate::report::{latex, seed_text};

#[derive(clap::Args)]
pub struct Args {
    /// A certificate's file, or - for standard input. A seed is given back as it is read
    #[arg(value_name = "CERT")]
    input: PathBuf,
    /// Save the seed as JSON
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let destination = Destination::new(args.out.as_deref(), std::slice::from_ref(&args.input))?;
    let base = files::base(context, &args.input, &args.reading)?;
    if let Base::Parent(certificate) = &base
        && certificate.depth() > 1
    {
        context.note(&format!(
            "the certificate is a chain of {} gluings, and this is the seed of the first",
            certificate.depth()
        ));
    }
    let seed = base.seed();
    destination.write_json(seed)?;
    if context.wants_latex() {
        return context.print(&latex::seed(seed));
    }
    context.answer(seed, || seed_text(seed))
}
