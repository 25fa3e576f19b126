//! `cosidon plot` draws a figure in SVG.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::answers::figures;
use crate::certificate::{Base, Certificate};
use crate::cli::context::Context;
use crate::cli::destination::Destination;
use crate::cli::gluing_args::GluingArgs;
use crate::cli::options::ReadingArgs;
use crate::cli::{files, ignored};
use crate::error::{Error, Result};

/// Extensions that promise a format other than SVG.
const OTHER_FORMATS: [&str; 5] = ["png", "pdf", "jpg", "jpeg", "eps"];
const TAKES_NO_SEED: &str = "the figure of the records takes no seed";
const OWN_CHOICES: &str = "a certificate is drawn with its own choices";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Figure {
    /// The best rate against n, under the ceiling that a gain of one whole bit would reach
    Rate,
    /// Each user's distribution of scores, with the words that it keeps shaded
    Windows,
    /// The shipped records, the paper's rates and the upper bounds
    Records,
}

#[derive(clap::Args)]
pub struct Args {
    /// The figure to draw
    figure: Figure,
    /// A seed, which is improved first, or a certificate
    #[arg(value_name = "SEED|CERT")]
    input: Option<PathBuf>,
    /// The SVG file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// A title above the figure
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    #[command(flatten)]
    gluing: GluingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    if args.out.as_deref().is_some_and(promises_another_format) {
        return Err(Error::input(
            "figures are written as SVG only; name the file .svg, and convert it afterwards",
        ));
    }
    let destination = Destination::new(args.out.as_deref(), args.input.as_slice())?;
    let svg = draw(context, &args)?;

    destination.write(&svg)?;
    match &args.out {
        Some(path) => context.answer(&json!({"file": path.to_string_lossy()}), || {
            format!("wrote {}\n", path.display())
        }),
        None => context.answer(&json!({"svg": svg}), || svg.clone()),
    }
}

fn promises_another_format(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    OTHER_FORMATS
        .iter()
        .any(|format| extension.eq_ignore_ascii_case(format))
}

fn draw(context: &Context, args: &Args) -> Result<String> {
    let title = args.title.as_deref();
    let options = args.gluing.options()?;
    match args.figure {
        Figure::Rate => {
            let input = read_input(context, args)?;
            let whole_range = args.gluing.gives_n();
            figures::rate_of(&context.engine()?, input, &options, whole_range, title)
        }
        Figure::Windows => {
            let input = read_input(context, args)?;
            let engine = match input {
                Base::Seed(_) => context.engine()?,
                Base::Parent(_) => context.cpu_engine()?,
            };
            figures::windows_of(&engine, input, &options, title)
        }
        Figure::Records => {
            if args.input.is_some() {
                return Err(Error::input(TAKES_NO_SEED));
            }
            let unused = [ignored::GLUING, ignored::READING, ignored::RESOURCES];
            context.note_ignored(&unused.concat(), TAKES_NO_SEED);
            figures::records(title)
        }
    }
}

/// Reads the seed or the certificate, and notes the options that do not apply to it.
fn read_input(context: &Context, args: &Args) -> Result<Base> {
    let Some(path) = &args.input else {
        return Err(Error::input("this figure needs a seed or a certificate"));
    };
    let input = files::base(context, path, &args.reading)?;
    match &input {
        Base::Seed(_) => args.gluing.note_unused_effort(context, Some(&input))?,
        Base::Parent(certificate) => {
            context.note_ignored(&unused_options(args.figure, certificate), OWN_CHOICES);
        }
    }
    Ok(input)
}

/// The options that change nothing, since a certificate is drawn as it is and not improved.
fn unused_options(figure: Figure, certificate: &Certificate) -> Vec<&'static str> {
    if figure == Figure::Windows {
        [ignored::GLUING, ignored::BACKEND].concat()
    } else if certificate.version() == 2 {
        vec!["method", "as_given", "g", "score", "effort"]
    } else if figures::is_by_the_papers_method(certificate) {
        vec!["method", "as_given", "score", "effort"]
    } else {
        vec!["method", "g", "score", "effort"]
    }
}
