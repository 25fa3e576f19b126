//! The public face of the crate, beyond `improve`. The command line and the Python module are built on it.
//!
//! Everything here takes what a caller has, refuses what is wrong with it, and returns a typed
//! result. Users are numbered from 1, as in certificates and messages. Whatever is public stays
//! so in every later release, so add to it sparingly.

mod certificates;
mod checked;
mod codec;
mod counting;
mod search;
mod seeds;
mod verification;

pub use certificates::records;
pub use checked::{Checked, check};
pub use codec::Codec;
pub use counting::{Counting, count, counts, power, weights, weights_in_turn};
pub use search::{PreparedSearch, SearchOptions, SearchResult, search};
pub use verification::{Verification, verify};

use crate::error::{Error, Result};

/// The index from 0 of a user that is numbered from 1.
fn user_index(number: usize, users: usize) -> Result<usize> {
    if !(1..=users).contains(&number) {
        return Err(Error::input(format!(
            "there is no user {number}: users are numbered from 1 to {users}"
        )));
    }
    Ok(number - 1)
}
