//! The best certificates known to this project, and the published bounds that they are set against.

use super::claim::Certificate;
use crate::code::PAPER_USERS;
use crate::error::Result;

/// The best of any version, for 2 to 12 users.
const RECORDS: [&str; 11] = [
    include_str!("../../records/t2.json"),
    include_str!("../../records/t3.json"),
    include_str!("../../records/t4.json"),
    include_str!("../../records/t5.json"),
    include_str!("../../records/t6.json"),
    include_str!("../../records/t7.json"),
    include_str!("../../records/t8.json"),
    include_str!("../../records/t9.json"),
    include_str!("../../records/t10.json"),
    include_str!("../../records/t11.json"),
    include_str!("../../records/t12.json"),
];

/// The best of version 1, whose scores are linear.
const WEIGHTED_RECORDS: [&str; 11] = [
    include_str!("../../records/weighted/t2.json"),
    include_str!("../../records/weighted/t3.json"),
    include_str!("../../records/weighted/t4.json"),
    include_str!("../../records/weighted/t5.json"),
    include_str!("../../records/weighted/t6.json"),
    include_str!("../../records/weighted/t7.json"),
    include_str!("../../records/weighted/t8.json"),
    include_str!("../../records/weighted/t9.json"),
    include_str!("../../records/weighted/t10.json"),
    include_str!("../../records/weighted/t11.json"),
    include_str!("../../records/weighted/t12.json"),
];

/// The dimensions in Table 1 of Balogh et al., and the rates in their Section 3, for 2 to 8 users.
const PUBLISHED: [(u64, &str); 7] = [
    (852, "1.318446971"),
    (432, "1.539572454"),
    (980, "1.750590009"),
    (896, "1.897008675"),
    (104, "2.005264438"),
    (128, "2.077479836"),
    (384, "2.168328140"),
];

/// The best certificate for each number of users, from 2 up, whatever its version.
pub fn all() -> Result<Vec<Certificate>> {
    parse_all(&RECORDS)
}

/// The best certificate of version 1 for each number of users, from 2 up.
pub fn weighted() -> Result<Vec<Certificate>> {
    parse_all(&WEIGHTED_RECORDS)
}

fn parse_all(texts: &[&str]) -> Result<Vec<Certificate>> {
    texts.iter().map(|text| Certificate::parse(text)).collect()
}

/// The dimension and the rate that the paper prints.
pub fn published(users: usize) -> Option<(u64, &'static str)> {
    let row = users.checked_sub(*PAPER_USERS.start())?;
    PUBLISHED.get(row).copied()
}
