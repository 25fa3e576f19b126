//! The seeds that Balogh et al. list.

use super::seed::Seed;
use super::seed_json::read_seed;
use crate::error::{Error, Result};
use crate::json::Json;

/// The numbers of users for which Balogh et al. give a seed.
pub const PAPER_USERS: std::ops::RangeInclusive<usize> = 2..=8;

const PAPER_SEEDS: [&str; 7] = [
    include_str!("../../seeds/t2.json"),
    include_str!("../../seeds/t3.json"),
    include_str!("../../seeds/t4.json"),
    include_str!("../../seeds/t5.json"),
    include_str!("../../seeds/t6.json"),
    include_str!("../../seeds/t7.json"),
    include_str!("../../seeds/t8.json"),
];

impl Seed {
    /// The seed that Balogh et al. give for 2 to 8 users.
    pub fn paper(users: usize) -> Result<Self> {
        if !PAPER_USERS.contains(&users) {
            return Err(Error::input(format!(
                "the paper has seeds for 2 to 8 users, not {users}"
            )));
        }
        let text = PAPER_SEEDS[users - PAPER_USERS.start()];
        read_seed(Json::parse(text)?)
    }
}
