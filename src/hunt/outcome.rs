//! What a hunt tells its caller when a run ends.

use super::class::Family;
use super::rate::DecimalRate;
use crate::certificate::Certificate;
use crate::error::Error;

/// Where a hunt stands when a run of it ends.
pub struct HuntOutcome {
    /// The best certificate, which has been checked.
    pub best: Option<Certificate>,
    /// The shipped record for as many users.
    pub record: Option<Certificate>,
    /// The classes that the folder holds, glued or waiting.
    pub seeds: usize,
    /// The classes that this run was the first to glue.
    pub glued: u64,
    pub dimensions: Vec<DimensionHolding>,
    /// What ended the run early, such as a full disk. `best` may then be better than the folder's.
    pub failure: Option<Error>,
}

/// What the folder holds of one dimension.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DimensionHolding {
    pub dimension: usize,
    /// The classes that have been glued and are still remembered.
    pub glued: usize,
    /// The classes that have not had their first gluing.
    pub waiting: usize,
    /// The greatest product of sizes.
    pub volume: u64,
    /// The best rate of a class that has been glued.
    pub rate: Option<DecimalRate>,
}

impl DimensionHolding {
    /// The best rate that is known of its seeds, whether they are glued yet or not.
    pub(super) fn best_rate(&self) -> f64 {
        let largest = Family {
            dimension: self.dimension,
            volume: self.volume,
        };
        largest.rate().max(self.rate.map_or(0.0, DecimalRate::bits))
    }
}
