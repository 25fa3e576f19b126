//! Flags that several commands share, and the parsers that turn their text into typed values.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::size;
use crate::code::read::{Hints, Notation};
use crate::engine::Backend;
use crate::report::Format;

const FORMATS: &[(&str, Format)] = &[
    ("text", Format::Text),
    ("csv", Format::Csv),
    ("markdown", Format::Markdown),
    ("latex", Format::Latex),
];
const BACKENDS: &[(&str, Backend)] = &[
    ("auto", Backend::Auto),
    ("cpu", Backend::Cpu),
    ("gpu", Backend::Gpu),
    ("reference", Backend::Reference),
];
const NOTATIONS: &[(&str, Notation)] = &[("decimal", Notation::Decimal), ("bits", Notation::Bits)];
/// A larger `--threads` is taken for a slip of the keyboard.
const MOST_THREADS: i64 = 1024;
/// A time limit is below this many seconds: some thirty years, which every clock can add.
const ENDLESS: f64 = 1e9;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Print one JSON value and nothing else
    #[arg(long, global = true)]
    pub json: bool,
    /// Print the command's table in this format
    #[arg(long, global = true, default_value = "text", value_parser = one_of(FORMATS))]
    pub format: Format,
    /// Print every digit of huge integers
    #[arg(long, global = true)]
    pub full: bool,
    /// Where the arithmetic runs; reference is a slow, plain version to compare with
    #[arg(long, global = true, default_value = "auto", value_parser = one_of(BACKENDS))]
    pub backend: Backend,
    /// The GPU to use: its number in `cosidon devices`, or a part of its name [env: WGPU_ADAPTER_NAME]
    #[arg(long, global = true, value_name = "NUMBER|NAME")]
    pub adapter: Option<String>,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    pub threads: Option<u16>,
    /// Refuse a job that needs more memory than this, like 512M or 4G [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size::bytes)]
    pub max_memory: Option<u64>,
    /// Show no progress and no notes
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

/// The flags that say how to read a seed.
#[derive(clap::Args)]
pub struct ReadingArgs {
    /// The seed's dimension d, the length of its words, whatever its file says
    #[arg(long, value_name = "D")]
    dimension: Option<usize>,
    /// How the seed's codewords are written [default: judged from the file]
    #[arg(long, value_parser = one_of(NOTATIONS))]
    words: Option<Notation>,
}

impl ReadingArgs {
    pub fn hints(&self) -> Hints {
        Hints {
            dimension: self.dimension,
            notation: self.words,
        }
    }
}

#[derive(clap::Args)]
pub struct SeedFile {
    /// A seed's or a certificate's file, - for standard input, or one of paper-2 to paper-8
    pub seed: PathBuf,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

/// A parser for one of some named values.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = values.iter().map(|&(name, _)| name);
    PossibleValuesParser::new(names).try_map(move |given: String| {
        for &(name, value) in values {
            if name == given {
                return Ok(value);
            }
        }
        Err("unknown value")
    })
}

/// `N`, or `A..B` with both ends included. Neither is 0.
pub fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let number = |text: &str| {
        text.trim()
            .parse::<usize>()
            .map_err(|error| format!("{error}; expected a number or a range like 1..100"))
    };
    let (start, end) = text.split_once("..").unwrap_or((text, text));
    let range = number(start)?..=number(end)?;
    if *range.start() == 0 {
        return Err("it must be at least 1".into());
    }
    if range.is_empty() {
        return Err("the range is empty".into());
    }
    Ok(range)
}

/// A time limit.
pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds) if seconds > 0.0 && seconds < ENDLESS => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(format!(
            "expected a number of seconds above 0 and below {ENDLESS:e}"
        )),
    }
}
