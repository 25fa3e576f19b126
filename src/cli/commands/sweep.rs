//! `cosidon sweep` improves many seeds.

use std::path::PathBuf;

use serde::Serialize;

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::gluing_args::GluingArgs;
use crate::cli::options::ReadingArgs;
use crate::encoding;
use crate::engine::Event;
use crate::error::Result;
use crate::report::fields;
use crate::sweep::{Shard, Sweep, SweepCounts};

#[derive(clap::Args)]
pub struct Args {
    /// A file with one seed a line or a JSON array of seeds, or - for standard input
    seeds: PathBuf,
    /// The file of results, one line a seed; if it exists, the sweep resumes
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,
    /// Take only one of N shares: the seeds whose place in the file, from 0, is K modulo N
    #[arg(long, value_name = "K/N", default_value = "0/1")]
    shard: Shard,
    #[command(flatten)]
    gluing: GluingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

#[derive(Serialize)]
struct SweepJson<'a> {
    #[serde(flatten)]
    tally: &'a SweepCounts,
    backend: &'a str,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let options = args.gluing.options()?;
    let text = files::parse(&args.seeds, encoding::transcode)?;
    let sweep = Sweep::new(&text, &args.out, args.reading.hints(), &options, args.shard)
        .map_err(|error| error.at(files::name(&args.seeds)))?;
    args.gluing.note_unused_effort(context, None)?;

    let engine = context.silent_engine(context.global.backend)?;
    context.progress.observe(Event::Stage("sweeping"));
    let tick = |share| context.progress.observe(Event::Advanced(share));
    let tally = sweep.run(&engine, &args.out, &tick)?;
    print(context, &tally, engine.name())
}

fn print(context: &Context, tally: &SweepCounts, backend: &str) -> Result<()> {
    if tally.inferred_dimensions > 0 {
        context.note(&format!(
            "no dimension is stated for {} of the seeds, so it was inferred from the words; \
             --dimension sets it",
            tally.inferred_dimensions
        ));
    }
    let lines = [
        ("improved", tally.improved.to_string()),
        ("no certificate", tally.without_certificate.to_string()),
        ("done before", tally.resumed.to_string()),
        ("seeds", tally.seeds.to_string()),
        ("back end", backend.into()),
    ];
    context.answer(&SweepJson { tally, backend }, || fields(&lines))
}
