//! The shipped records, each beside the paper's rate and the upper bound.

use serde::Serialize;

use super::paper_table::TABLE_DECIMALS;
use crate::certificate::{Certificate, records};
use crate::error::{Error, Result};
use crate::glue::theory;

/// The row for one number of users. Its JSON is the certificate alone.
#[derive(Serialize)]
#[serde(transparent)]
pub struct RecordRow {
    pub certificate: Certificate,
    /// The rate in Balogh et al., who go up to eight users.
    #[serde(skip)]
    pub published: Option<&'static str>,
    /// The entropy bound, rounded up.
    #[serde(skip)]
    pub upper_bound: String,
}

/// A row for each record, or only for that of `only_users`. There is at least one.
///
/// `shipped` has a certificate for each number of users, from 2 up.
pub fn rows(shipped: Vec<Certificate>, only_users: Option<usize>) -> Result<Vec<RecordRow>> {
    let most_users = shipped.len() + 1;
    let mut rows = Vec::new();
    for certificate in shipped {
        let users = certificate.sizes.len();
        if only_users.is_some_and(|only| only != users) {
            continue;
        }
        rows.push(RecordRow {
            certificate,
            published: records::published(users).map(|(_, rate)| rate),
            upper_bound: theory::upper_bound(users, TABLE_DECIMALS)?,
        });
    }
    if rows.is_empty() {
        return Err(Error::input(format!(
            "there are records for 2 to {most_users} users"
        )));
    }
    Ok(rows)
}
