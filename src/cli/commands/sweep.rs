//! `cosidon sweep`

use std::path::PathBuf;

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::files;
use crate::cli::options::{Gluing, Reading};
use crate::code::read;
use crate::engine::Event;
use crate::error::Result;
use crate::report::fields;
use crate::sweep::{Shard, Sweep};

#[derive(clap::Args)]
pub struct Args {
    /// A file with one seed a line or a JSON array of seeds, or - for standard input
    seeds: PathBuf,
    /// The file of results, one line a seed; if it exists, the sweep resumes
    #[arg(short, long, value_name = "FILE")]
    out: PathBuf,
    /// Take only the seeds whose index is K modulo N
    #[arg(long, value_name = "K/N", default_value = "0/1")]
    shard: Shard,
    #[command(flatten)]
    gluing: Gluing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let (options, text) = (
        args.gluing.options()?,
        files::parse(&args.seeds, read::transcode)?,
    );
    let sweep = Sweep::new(&text, &args.out, args.reading.hints(), &options, args.shard)
        .map_err(|error| error.at(args.seeds.display()))?;
    args.gluing.note_ignored(context, None)?;
    let engine = context.silent_engine(context.global.backend)?;
    context.progress.observe(Event::Stage("sweeping"));
    let tally = sweep.run(&engine, &args.out, &|share| {
        context.progress.observe(Event::Advanced(share))
    })?;
    if tally.inferred_dimensions > 0 {
        context.note(&format!(
            "no dimension is stated for {} of the seeds, so it was inferred from the words; --dimension sets it",
            tally.inferred_dimensions
        ));
    }
    let mut json = json!(tally);
    json["backend"] = engine.name().into();
    let counts = [
        ("improved", tally.improved),
        ("no certificate", tally.without_certificate),
        ("done before", tally.resumed),
        ("seeds", tally.seeds),
    ];
    let lines = counts
        .into_iter()
        .map(|(name, count)| (name, count.to_string()))
        .chain([("back end", engine.name().into())]);
    context.answer(&json, || fields(&Vec::from_iter(lines)))
}
