//! What a caller asks of a hunt.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use super::rate::DecimalRate;
use crate::certificate::Certificate;
use crate::code::Code;
use crate::stop::Stop;

/// The dimensions that are searched unless others are asked for.
pub const DIMENSIONS: RangeInclusive<usize> = 2..=10;

/// What to hunt for, where, and until when. With no limit, only `stop` or a failure ends a hunt.
pub struct HuntSettings {
    pub users: usize,
    pub folder: PathBuf,
    pub dimensions: RangeInclusive<usize>,
    pub rng_seed: u64,
    /// Uniquely decodable seeds to search from. Those with as many users as the hunt are glued first.
    pub starts: Vec<Code>,
    /// Certificates to beat. Those with as many users as the hunt are checked, and may be its best.
    pub certificates: Vec<Certificate>,
    pub time: Option<Duration>,
    /// A limit on turns. With it no choice depends on the clock, so one thread is repeatable.
    pub steps: Option<u64>,
    /// A rate that is enough.
    pub until: Option<DecimalRate>,
    pub stop: Stop,
}
