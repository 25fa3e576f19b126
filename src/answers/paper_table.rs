//! Table 1 of Balogh et al., computed afresh from their seven seeds.

use rayon::prelude::*;
use serde::Serialize;

use crate::certificate::{Certificate, SearchClaim, rate, records};
use crate::code::{PAPER_USERS, Seed};
use crate::engine::Engine;
use crate::error::Result;
use crate::glue::{self, Method, Options, theory};

/// The decimals that the paper's table gives a seed's rate and an upper bound.
pub(super) const TABLE_DECIMALS: usize = 4;
/// The decimals that the paper's Section 3 gives a glued code's rate.
const GLUED_DECIMALS: usize = 9;

/// The row for one number of users. Its JSON is the certificate alone.
#[derive(Serialize)]
#[serde(transparent)]
pub struct PaperRow {
    pub certificate: Certificate,
}

/// The whole table, from 2 users to 8.
pub fn rows(engine: &Engine) -> Result<Vec<PaperRow>> {
    PAPER_USERS
        .into_par_iter()
        .map(|users| row(engine, users))
        .collect()
}

/// Applies the paper's method to one of its seeds, as the paper gives it.
pub fn row(engine: &Engine, users: usize) -> Result<PaperRow> {
    let options = Options {
        method: Method::Paper,
        as_given: true,
        ..Options::default()
    };
    let certificate = glue::improve(engine, &Seed::paper(users)?, &options)?;
    Ok(PaperRow { certificate })
}

impl PaperRow {
    pub fn users(&self) -> usize {
        self.certificate.sizes.len()
    }

    /// The seed's rate, rounded down.
    pub fn seed_rate(&self) -> String {
        let seed = &self.certificate.base;
        rate::rounded_down(&seed.volume(), seed.dimension(), TABLE_DECIMALS)
    }

    /// The glued code's rate, rounded down.
    pub fn glued_rate(&self) -> String {
        let glued = &self.certificate;
        rate::rounded_down(&glued.volume(), glued.dimension, GLUED_DECIMALS)
    }

    /// The entropy bound, rounded up.
    pub fn upper_bound(&self) -> Result<String> {
        theory::upper_bound(self.users(), TABLE_DECIMALS)
    }

    /// The paper's g: the half-width of the window of each user that is not glued.
    pub fn half_widths(&self) -> Vec<i64> {
        let entries = self.certificate.notes["g"].as_array().into_iter().flatten();
        entries.filter_map(|entry| entry.as_i64()).collect()
    }

    /// Whether the search proved that no other n and g do better.
    pub fn is_optimal(&self) -> bool {
        self.certificate.claims(SearchClaim::NOptimal)
    }

    /// Whether the rate has every digit that the paper prints.
    pub fn has_the_published_rate(&self) -> bool {
        records::published(self.users()).is_some_and(|(_, rate)| self.glued_rate() == rate)
    }

    /// The dimension that the paper prints, if that is not the true one.
    pub fn misprinted_dimension(&self) -> Option<u64> {
        let (printed, _) = records::published(self.users())?;
        (printed != self.certificate.dimension).then_some(printed)
    }
}
