//! Single stages of a check, for the code that has no whole certificate yet, or needs only one stage.
//!
//! They are made of the functions of the trusted path, so they score words and meet limits exactly
//! as a check does. The check itself calls none of them.

use super::claim::{Base, Gluing};
use super::construction::Blocks;
use super::count::expansions;
use super::watch::Watch;
use super::{cost, premise};
use crate::code::{Collision, Profile, Seed};
use crate::error::Result;

impl Seed {
    /// A collision in the first part that has one. `None` also if there are only distributions.
    pub(crate) fn collision(&self, watch: &Watch) -> Result<Option<Collision>> {
        cost::admit_sums(self, watch)?;
        watch.begin("checking the seed")?;
        self.first_collision(&|done| watch.advance(done))
    }

    /// As `refuse_collision`, within a budget and with reports.
    pub(crate) fn refuse_collision_within(&self, watch: &Watch) -> Result<()> {
        cost::admit_sums(self, watch)?;
        premise::seed_is_uniquely_decodable(self, watch)
    }
}

impl Base {
    /// The code under a linear score. A parent is checked on the way; a seed is not.
    pub fn scored_within(&self, score: &[i64], watch: &Watch) -> Result<Profile> {
        premise::score_fits_the_base(self, score)?;
        match self {
            Self::Seed(seed) => {
                cost::admit_linear_score(seed, score, watch)?;
                Ok(seed.profile(score))
            }
            Self::Parent(parent) => {
                let profile = parent.checked_profile(watch)?;
                Ok(profile.signed(score[0]))
            }
        }
    }

    /// As `scored_within`, with the memory that is available and no reports.
    #[cfg(test)]
    pub fn scored(&self, score: &[i64]) -> Result<Profile> {
        self.scored_within(score, &Watch::default())
    }
}

impl Gluing {
    /// The distributions of one block. A parent is checked on the way; nothing else is.
    pub fn blocks_within(&self, base: &Base, watch: &Watch) -> Result<Blocks> {
        if let Base::Seed(seed) = base
            && self.per_word.is_some()
        {
            cost::admit_seed(seed, self, watch)?;
            if let Some(seeds) = self.seeds(seed) {
                return Ok(Blocks::listed(&seeds));
            }
        }
        let profile = base.scored_within(&self.score, watch)?;
        Ok(Blocks::linear(profile, self.glued))
    }

    /// Fails if counting the sizes is more work than `check` takes on.
    pub fn admit(&self, blocks: &Blocks) -> Result<()> {
        cost::admit_work(&expansions(self, blocks))
    }
}
