//! The trusted path's view of a code, for the search and the reports. `check` uses none of this.

use super::construction::Blocks;
use super::count::expansions;
use super::{Base, Gluing, Watch, cost, premise};
use crate::code::{Collision, Profile, Seed, collision_memory, count_sums};
use crate::error::Result;

impl Seed {
    /// A collision in the first part that has one. `None` also if there are only distributions.
    pub(crate) fn collision(&self, watch: &Watch) -> Result<Option<Collision>> {
        self.begin_verifying(watch)?;
        self.first_collision(&|done| watch.advance(done))
    }

    /// As `refuse_collision`, within a budget and with reports.
    pub(crate) fn refuse_collision_within(&self, watch: &Watch) -> Result<()> {
        self.begin_verifying(watch)?;
        self.refuse_collision_watched(&|done| watch.advance(done))
    }

    /// Admits a check of unique decodability, and announces it.
    fn begin_verifying(&self, watch: &Watch) -> Result<()> {
        for part in self.parts().unwrap_or_default() {
            count_sums(part)?;
            watch.require_memory(collision_memory(part))?;
        }
        watch.begin("checking the seed")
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
            Self::Parent(parent) => Ok(parent.checked_profile(watch)?.signed(score[0])),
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
        cost::admit_work(self.n, &expansions(self, blocks))
    }
}
