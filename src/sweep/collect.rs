//! Reads the results of sweeps back: `summarise` ranks them, and `merge` joins the shards of one sweep.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};

use super::results::{self, ResultLine, Stamp};
use super::shard::Shard;
use crate::certificate::Certificate;
use crate::error::{Error, Result};
use crate::glue;

/// Missing shards that a message lists one by one.
const MOST_LISTED: usize = 100;

/// Visits every result in a file. An error names the file.
fn read(path: &Path, visit: impl FnMut(ResultLine) -> Result<()>) -> Result<()> {
    let file = File::open(path).map_err(|error| Error::input(error).at(path.display()))?;
    results::read_all(file, visit).map_err(|error| error.at(path.display()))?;
    Ok(())
}

/// A certificate, and where it was found.
pub struct Ranked<'a> {
    pub file: &'a Path,
    pub index: usize,
    pub certificate: Certificate,
}

impl Ranked<'_> {
    /// Better results have lesser keys. A conditional result proves no bound, so it comes after every
    /// other. Among equal rates the shorter code comes first.
    fn key(&self) -> impl Ord {
        let certificate = &self.certificate;
        // Decimals compare as text once their whole parts are equally long.
        let whole_digits = certificate.rate.find('.');
        let rate = (whole_digits, certificate.rate.as_str());
        (
            certificate.is_conditional(),
            Reverse(rate),
            certificate.dimension,
            self.index,
        )
    }
}

/// What some files of results hold.
#[derive(Default)]
pub struct Summary<'a> {
    pub seeds: usize,
    pub improved: usize,
    /// Certificates whose search did not cover all n.
    pub capped: usize,
    /// For each number of users, the best results, best first.
    pub best: BTreeMap<usize, Vec<Ranked<'a>>>,
}

impl<'a> Summary<'a> {
    /// Counts a certificate, and keeps it if it is among the `top` for its number of users.
    fn add(&mut self, ranked: Ranked<'a>, top: usize) {
        self.improved += 1;
        if glue::reservation(&ranked.certificate).is_some() {
            self.capped += 1;
        }
        let users = ranked.certificate.sizes.len();
        let best = self.best.entry(users).or_default();
        let place = best.partition_point(|other| other.key() <= ranked.key());
        best.insert(place, ranked);
        best.truncate(top);
    }
}

/// Ranks by the rates that the certificates state, keeping `top` for each number of users.
pub fn summarise(files: &[PathBuf], top: usize) -> Result<Summary<'_>> {
    let mut summary = Summary::default();
    let mut seen = HashSet::new();
    for file in files {
        read(file, |result| {
            // A merged file may be given along with its shards.
            if !seen.insert((result.sweep.input, result.sweep.options, result.index)) {
                return Ok(());
            }
            summary.seeds += 1;
            if let Some(text) = result.certificate {
                let ranked = Ranked {
                    file,
                    index: result.index,
                    certificate: Certificate::parse(text.get())?,
                };
                summary.add(ranked, top);
            }
            Ok(())
        })?;
    }
    Ok(summary)
}

/// What merging gave.
pub enum Merged {
    /// The lines of an unsharded sweep, in order of index.
    Whole(Vec<String>),
    /// Some seeds have no result yet.
    Incomplete {
        seeds: usize,
        shards: usize,
        missing_seeds: usize,
        missing_shards: Vec<usize>,
    },
}

/// Joins shards, to be written to `out`. If that exists, it must hold nothing but results of this sweep.
pub fn merge(files: &[PathBuf], out: &Path) -> Result<Merged> {
    let mut first: Option<Stamp> = None;
    let mut lines = BTreeMap::new();
    for file in files {
        read(file, |mut result| {
            let stamp = first.get_or_insert_with(|| result.sweep.clone());
            stamp.require_same_sweep(&result.sweep)?;
            if result.sweep.shard.count != stamp.shard.count {
                return Err(Error::input(format!(
                    "this is one of {} shards, and the first file one of {}",
                    result.sweep.shard.count, stamp.shard.count
                )));
            }
            result.sweep.shard = Shard::WHOLE;
            match lines.insert(result.index, result.text()) {
                Some(_) => Err(Error::input(format!(
                    "the index {} has come before; is a shard given twice?",
                    result.index
                ))),
                None => Ok(()),
            }
        })?;
    }
    let stamp = first.ok_or_else(|| Error::negative("these files hold no results yet"))?;
    if out.is_file() {
        read(out, |result| stamp.require_same_sweep(&result.sweep)).map_err(results::refusal)?;
    }
    if lines.len() == stamp.seeds {
        return Ok(Merged::Whole(lines.into_values().collect()));
    }
    Ok(Merged::Incomplete {
        seeds: stamp.seeds,
        shards: stamp.shard.count,
        missing_seeds: stamp.seeds - lines.len(),
        missing_shards: incomplete_shards(&stamp, lines.into_keys()),
    })
}

/// The first shards that lack a result, given the indices that have one.
fn incomplete_shards(stamp: &Stamp, indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let shards = stamp.shard.count;
    let mut found = BTreeMap::<usize, usize>::new();
    for index in indices {
        *found.entry(index % shards).or_default() += 1;
    }

    let is_incomplete = |shard: &usize| {
        let expected = (stamp.seeds - shard).div_ceil(shards);
        found.get(shard) != Some(&expected)
    };
    let with_seeds = 0..shards.min(stamp.seeds);
    with_seeds.filter(is_incomplete).take(MOST_LISTED).collect()
}
