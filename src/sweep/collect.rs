//! Reads sweep files back: to rank their results, and to merge shards.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};

use super::record::{self, Record, Shard, Stamp};
use crate::certificate::Certificate;
use crate::error::{Error, Result};
use crate::glue;

/// Missing shards that a message lists one by one.
const MOST_LISTED: usize = 100;

fn read(path: &Path, visit: impl FnMut(Record) -> Result<()>) -> Result<()> {
    File::open(path)
        .map_err(Error::input)
        .and_then(|file| record::read_all(file, visit))
        .map(drop)
        .map_err(|error| error.at(path.display()))
}

pub struct Ranked<'a> {
    pub file: &'a Path,
    pub index: usize,
    pub certificate: Certificate,
}

#[derive(Default)]
pub struct Summary<'a> {
    pub seeds: usize,
    pub improved: usize,
    /// Certificates whose search did not cover all n.
    pub capped: usize,
    /// For each number of users, the best results, best first.
    pub best: BTreeMap<usize, Vec<Ranked<'a>>>,
}

/// Ranks by the rates that the certificates state, keeping `top` for each number of users.
///
/// A conditional result proves no bound, so it comes after every other.
pub fn summarise(files: &[PathBuf], top: usize) -> Result<Summary<'_>> {
    let (mut summary, mut seen) = (Summary::default(), HashSet::new());
    for file in files {
        read(file, |record| {
            // A merged file may be given along with its shards.
            if !seen.insert((record.sweep.input, record.sweep.options, record.index)) {
                return Ok(());
            }
            summary.seeds += 1;
            let Some(text) = record.certificate else {
                return Ok(());
            };
            summary.improved += 1;
            let ranked = Ranked {
                file,
                index: record.index,
                certificate: Certificate::parse(text.get())?,
            };
            summary.capped += usize::from(glue::reservation(&ranked.certificate).is_some());
            let key = |ranked: &Ranked| {
                let rate = &ranked.certificate.rate;
                (
                    ranked.certificate.is_conditional(),
                    Reverse((rate.find('.'), rate.clone())),
                    ranked.certificate.dimension,
                    ranked.index,
                )
            };
            let best = summary
                .best
                .entry(ranked.certificate.sizes.len())
                .or_default();
            best.insert(
                best.partition_point(|other| key(other) <= key(&ranked)),
                ranked,
            );
            best.truncate(top);
            Ok(())
        })?;
    }
    Ok(summary)
}

pub enum Merged {
    /// The lines of an unsharded sweep, in order of index.
    Whole(Vec<String>),
    Incomplete {
        seeds: usize,
        shards: usize,
        missing_seeds: usize,
        missing_shards: Vec<usize>,
    },
}

/// Joins shards, to be written to `out`. If that exists, it must hold nothing but results of this sweep.
pub fn merge(files: &[PathBuf], out: &Path) -> Result<Merged> {
    let (mut first, mut lines): (Option<Stamp>, _) = (None, BTreeMap::new());
    for file in files {
        read(file, |mut record| {
            let stamp = first.get_or_insert_with(|| record.sweep.clone());
            stamp.require_same_sweep(&record.sweep)?;
            if record.sweep.shard.count != stamp.shard.count {
                return Err(Error::input(format!(
                    "this is one of {} shards, and the first file one of {}",
                    record.sweep.shard.count, stamp.shard.count
                )));
            }
            record.sweep.shard = Shard::WHOLE;
            match lines.insert(record.index, record.line()) {
                Some(_) => Err(Error::input(format!(
                    "the index {} has come before; is a shard given twice?",
                    record.index
                ))),
                None => Ok(()),
            }
        })?;
    }
    let stamp = first.ok_or_else(|| Error::negative("these files hold no results yet"))?;
    if out.is_file() {
        read(out, |record| stamp.require_same_sweep(&record.sweep)).map_err(record::refusal)?;
    }
    let (seeds, shards) = (stamp.seeds, stamp.shard.count);
    if lines.len() == seeds {
        return Ok(Merged::Whole(lines.into_values().collect()));
    }
    let mut found = BTreeMap::<usize, usize>::new();
    lines
        .keys()
        .for_each(|index| *found.entry(index % shards).or_default() += 1);
    let complete: BTreeSet<usize> = found
        .into_iter()
        .filter(|&(shard, count)| count == (seeds - shard).div_ceil(shards))
        .map(|(shard, _)| shard)
        .collect();
    let missing_shards = (0..shards.min(seeds))
        .filter(|shard| !complete.contains(shard))
        .take(MOST_LISTED)
        .collect();
    Ok(Merged::Incomplete {
        seeds,
        shards,
        missing_seeds: seeds - lines.len(),
        missing_shards,
    })
}
