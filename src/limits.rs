//! The stated limits. `docs/limits.md` lists them for users.

use crate::error::{Error, Result};

/// Bytes in a seed, a certificate or one line of a sweep.
pub const FILE_BYTES: u64 = 1 << 28;
/// Levels of brackets in a seed, and of parents in a certificate.
pub const NESTING: usize = 16;
/// Dimension of a code given by codewords.
pub const WORD_BITS: usize = 128;
/// Words in a range like `[0 .. 63]`.
pub const RANGE_WORDS: u64 = 1 << 10;
/// Dimension of a concatenation.
pub const PARTS_DIMENSION: usize = 4096;
/// Words of all users that writing out a concatenation may produce.
pub const EXPANDED_WORDS: u32 = 1 << 22;
/// Dimension of a seed given by distributions.
pub const DIMENSION: usize = 65_536;
/// Users of a seed.
pub const USERS: usize = 256;
/// Blocks in a power.
pub const BLOCKS: usize = 1_000_000;
/// Sums in a check of unique decodability.
pub const SUMS: u64 = 1 << 30;
/// Sums of the seed of a version 2 certificate, and of that seed with the high code.
pub const PER_WORD_SUMS: u64 = 1 << 24;
/// Sums of a seed that the per-word method searches.
pub const PER_WORD_SEARCH_SUMS: u64 = 1 << 22;
/// Magnitude of one entry of a score, or of one word's own score.
pub const SCORE_ENTRY: u64 = 1_000_000;
/// Distance from the least to the greatest score of one block.
pub const SCORE_SPAN: u64 = 1 << 22;
/// The same for a seed of several parts.
pub const PARTS_SCORE_SPAN: u64 = 1 << 14;
/// Degree of a power of a score polynomial.
pub const DEGREE: u64 = 1 << 27;
/// Dimension of a glued code.
pub const GLUED_DIMENSION: u64 = 1 << 32;
/// Length of one size in a certificate.
pub const SIZE_BITS: u64 = 1 << 23;
/// Word operations, as estimated beforehand, that the reference arithmetic may spend on a certificate.
pub const CHECK_WORK: f64 = 2e11;
/// Operations, as estimated beforehand, that the screen may spend before a first gain: some hours.
pub const SCREEN_WORK: f64 = 1e12;
/// Bytes of whole distributions that checking a parent, or ranking a code, may hold.
pub const TABLE_BYTES: f64 = 2e9;

/// Refuses a `value` above `limit`.
pub fn at_most<T: PartialOrd + std::fmt::Display>(what: &str, value: T, limit: T) -> Result<()> {
    if value > limit {
        return Err(Error::limit(format!(
            "{what} is {value}, past the limit of {limit}"
        )));
    }
    Ok(())
}
