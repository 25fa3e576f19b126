//! What a hunt starts from, and where it stands when a run of it ends.
//!
//! A class is a set of equivalent seeds, of which a hunt keeps one.

use serde::Serialize;

use crate::certificate::{Certificate, Watch, rate, records};
use crate::code::{Code, Seed};
use crate::error::{Error, Result};
use crate::hunt::{DecimalRate, DimensionHolding, HuntOutcome, HuntSettings};
use crate::report::{Standing, StandingFields};

/// Adds seeds to start from and certificates to beat. It refuses any that is false.
pub fn add_checked_starts(
    settings: &mut HuntSettings,
    codes: Vec<Code>,
    certificates: Vec<Certificate>,
    watch: &Watch,
) -> Result<()> {
    for (number, code) in (1..).zip(codes) {
        let verdict = Seed::from(code.clone()).verify();
        verdict.map_err(|error| error.at(format_args!("seed {number} to start from")))?;
        settings.starts.push(code);
    }
    for certificate in certificates {
        certificate.check_within(watch)?;
        settings.certificates.push(certificate);
    }
    Ok(())
}

/// Adds the shipped record for the hunt's number of users, and those for one user more or fewer,
/// whose seeds a search soon makes fit.
pub fn add_records(settings: &mut HuntSettings) -> Result<()> {
    for record in records::all()? {
        if record.sizes.len().abs_diff(settings.users) <= 1 {
            settings.starts.push(record.seed().expanded()?);
            settings.certificates.push(record);
        }
    }
    Ok(())
}

#[derive(Serialize)]
pub struct HuntResult {
    /// The best certificate, which has been checked.
    pub best: Option<Certificate>,
    /// The number of classes that the hunt's folder holds.
    pub seeds: usize,
    #[serde(flatten)]
    standing_fields: StandingFields,
    /// The number of classes that this run was the first to glue.
    pub glued: u64,
    pub dimensions: Vec<DimensionRow>,
    pub rng_seed: u64,
    pub interrupted: bool,
    /// The standing of `best`.
    #[serde(skip)]
    pub standing: Option<Standing>,
    /// What ended the run early, such as a full disk.
    #[serde(skip)]
    pub failure: Option<Error>,
}

/// The classes of one dimension.
#[derive(Serialize)]
pub struct DimensionRow {
    pub dimension: usize,
    pub glued: usize,
    pub waiting: usize,
    /// The best rate before gluing.
    pub seed_rate: String,
    /// The best rate after gluing.
    pub rate: Option<DecimalRate>,
}

impl HuntResult {
    pub fn new(settings: &HuntSettings, outcome: HuntOutcome) -> Result<Self> {
        let standing = outcome.best.as_ref().map(Standing::of).transpose()?;
        let standing_fields = StandingFields {
            // The record is stated even if the hunt has nothing to set against it yet.
            record: outcome.record.map(|record| record.rate),
            ..standing.as_ref().map(Standing::fields).unwrap_or_default()
        };
        Ok(Self {
            best: outcome.best,
            seeds: outcome.seeds,
            standing_fields,
            glued: outcome.glued,
            dimensions: outcome.dimensions.iter().map(DimensionRow::of).collect(),
            rng_seed: settings.rng_seed,
            interrupted: settings.stop.is_requested(),
            standing,
            failure: outcome.failure,
        })
    }
}

impl DimensionRow {
    fn of(holding: &DimensionHolding) -> Self {
        let volume = holding.volume.into();
        Self {
            dimension: holding.dimension,
            glued: holding.glued,
            waiting: holding.waiting,
            seed_rate: rate::rounded_down(&volume, holding.dimension as u64, rate::DECIMALS),
            rate: holding.rate,
        }
    }
}
