//! The best results of some sweeps, each with its standing against the shipped record.
//!
//! A sweep's file may have been damaged or edited. So a result is checked before it is saved, and
//! before it is said to beat a record.

use std::path::PathBuf;

use serde::{Serialize, Serializer};

use crate::certificate::{Certificate, Watch};
use crate::error::{Error, Result};
use crate::glue::{self, feasible};
use crate::report::{Standing, StandingFields};
use crate::sweep::{self, Ranked};

#[derive(Serialize)]
pub struct Leaderboard {
    pub seeds: usize,
    /// The seeds that have a certificate.
    pub improved: usize,
    /// The certificates whose search did not cover all n.
    pub capped: usize,
    /// In ascending order of the number of users, and then from the best down.
    pub best: Vec<RankedResult>,
}

#[derive(Serialize)]
pub struct RankedResult {
    pub file: String,
    /// The seed's place in the sweep's input.
    pub index: usize,
    pub certificate: Certificate,
    /// Whether the search did not cover all n.
    pub capped: bool,
    /// If it rests on weight distributions, why no uniquely decodable code has them.
    pub impossible: Option<String>,
    /// If it claims to beat the record but fails the check, the reason for that.
    #[serde(flatten, serialize_with = "standing_fields")]
    pub standing: Result<Standing>,
    /// Whether it is the best for its number of users.
    #[serde(skip)]
    pub is_first: bool,
}

impl Leaderboard {
    /// Reads the files, and keeps the `top` best results for each number of users.
    pub fn read(files: &[PathBuf], top: usize, watch: &Watch) -> Result<Self> {
        let summary = sweep::summarise(files, top)?;
        let mut best = Vec::new();
        for results in summary.best.into_values() {
            for (place, ranked) in results.into_iter().enumerate() {
                best.push(RankedResult::new(ranked, place == 0, watch)?);
            }
        }
        Ok(Self {
            seeds: summary.seeds,
            improved: summary.improved,
            capped: summary.capped,
            best,
        })
    }

    /// The best result for each number of users.
    pub fn firsts(&self) -> impl Iterator<Item = &RankedResult> {
        self.best.iter().filter(|result| result.is_first)
    }

    /// The one best certificate, once it has passed the check.
    pub fn checked_winner(&self, watch: &Watch) -> Result<&Certificate> {
        let mut firsts = self.firsts();
        let Some(winner) = firsts.next() else {
            return Err(Error::negative(
                "no seed was improved, so there is no certificate to save",
            ));
        };
        if firsts.next().is_some() {
            return Err(Error::input(
                "the results are for several numbers of users, so no one certificate is the best",
            ));
        }
        let verdict = winner.certificate.check_within(watch);
        verdict.map_err(|error| error.with_verdict("the best certificate does not hold"))?;
        Ok(&winner.certificate)
    }
}

impl RankedResult {
    fn new(ranked: Ranked, is_first: bool, watch: &Watch) -> Result<Self> {
        let certificate = ranked.certificate;
        let claimed = Standing::of(&certificate)?;
        let standing = if claimed.beats_record() {
            certificate.check_within(watch).map(|_| claimed)
        } else {
            Ok(claimed)
        };
        Ok(Self {
            file: ranked.file.to_string_lossy().into(),
            index: ranked.index,
            capped: glue::reservation(&certificate).is_some(),
            impossible: feasible::obstacle(&certificate),
            certificate,
            standing,
            is_first,
        })
    }
}

fn standing_fields<S: Serializer>(
    standing: &Result<Standing>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    match standing {
        Ok(standing) => standing.fields().serialize(serializer),
        Err(_) => StandingFields::default().serialize(serializer),
    }
}
