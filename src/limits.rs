//! The stated limits, which `docs/limits.md` lists for users.
//!
//! They turn a job that would never end, or would overflow, into an error that names the cause.
//! `checker/check.py` has its own copy of those that a check meets.

use crate::error::{Error, Result};

// Input

/// Bytes in a seed, a certificate or one line of a sweep, each of which is read whole.
pub const FILE_BYTES: u64 = 1 << 28;
/// Levels of brackets in a seed, and of parents in a certificate. Both are read by recursion.
pub const NESTING: usize = 16;
/// Words in a range like `[0 .. 63]`, so that a short text cannot stand for a huge seed.
pub const RANGE_WORDS: u64 = 1 << 10;

// Seeds

/// Users of a seed.
pub const USERS: usize = 256;
/// Dimension of a code given by codewords, each of which is held in a `u128`.
pub const WORD_BITS: usize = 128;
/// Dimension of a concatenation.
pub const PARTS_DIMENSION: usize = 4096;
/// Dimension of a seed given by distributions.
pub const DISTRIBUTIONS_DIMENSION: usize = 65_536;
/// Words of all users that writing out a concatenation may produce.
pub const EXPANDED_WORDS: u32 = 1 << 22;
/// Sums in a check of unique decodability. The check numbers them in a `u32`.
pub const SUMS: u64 = 1 << 30;
/// Sums of the seed of a version 2 certificate, and of that seed with the high code.
pub const PER_WORD_SUMS: u64 = 1 << 24;
/// Sums of a seed that the per-word method searches.
pub const PER_WORD_SEARCH_SUMS: u64 = 1 << 22;

// Scores

/// Magnitude of one entry of a score, or of one word's own score.
///
/// A word scores at most twice this for each coordinate, and has at most `GLUED_DIMENSION` of them.
/// So its score is below 2^53 in magnitude.
pub const SCORE_ENTRY: u64 = 1_000_000;
/// The *span* of one block's scores: the distance from the least to the greatest, divided by the
/// greatest common divisor of their differences. It is the degree of the block's polynomial.
pub const SCORE_SPAN: u64 = 1 << 22;
/// The same for a seed of several parts, whose polynomials are multiplied term by term.
pub const PARTS_SCORE_SPAN: u64 = 1 << 14;

// Glued codes

/// Blocks in a power.
pub const BLOCKS: usize = 1_000_000;
/// Degree of a power of a score polynomial.
pub const DEGREE: u64 = 1 << 27;
/// Dimension of a glued code.
pub const GLUED_DIMENSION: u64 = 1 << 32;
/// Dimension of a glued code that is encoded or decoded, whose words are written out.
pub const CODEC_DIMENSION: u64 = 1 << 26;
/// Length of one size in a certificate.
pub const SIZE_BITS: u64 = 1 << 23;

// Work and memory, as estimated beforehand

/// Operations on machine words that the plain arithmetic may spend on checking one gluing.
pub const CHECK_WORK: f64 = 2e11;
/// Operations that the screen may spend before a first gain: some hours.
pub const SCREEN_WORK: f64 = 1e12;
/// Bytes of the whole distributions that are held to check a parent, to encode or to decode.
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
