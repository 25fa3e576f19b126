//! The check of a certificate: the premises in the order of the proof, each after its limits.
//!
//! `premise` says what must be true. `cost` may decline the work, and decides nothing else.

use super::claim::{Base, Certificate, Gluing};
use super::construction::Blocks;
use super::parse::NO_PARENT;
use super::watch::Watch;
use super::{cost, count, premise};
use crate::code::{Distribution, Profile, Seed};
use crate::error::{Error, Result};

impl Certificate {
    /// Checks the certificate, and returns the blocks of its code.
    pub(crate) fn check_within(&self, watch: &Watch) -> Result<Blocks> {
        let gluing = &self.gluing;
        premise::choices_fit_the_base(&self.base, gluing)?;
        let blocks = match &self.base {
            Base::Seed(seed) => check_seed(seed, gluing, watch)?,
            Base::Parent(parent) => check_parent(parent, gluing, watch)?,
        };
        premise::halves_are_separated(gluing)?;

        cost::admit_counting(gluing, &blocks, watch)?;
        let counted = count::sizes(gluing, &blocks, watch)?;
        premise::sizes_are_the_counts(&self.sizes, &counted)?;
        premise::dimension_is_right(self)?;
        premise::rate_is_right(self)?;
        Ok(blocks)
    }

    /// Checks a certificate that is a parent, and counts the words of its glued code by score.
    pub(super) fn checked_profile(&self, watch: &Watch) -> Result<Profile> {
        if self.version() != 1 {
            return Err(Error::input(NO_PARENT));
        }
        let profile = self.check_and_count_by_score(watch);
        profile.map_err(|error| error.at("in the parent"))
    }

    fn check_and_count_by_score(&self, watch: &Watch) -> Result<Profile> {
        let blocks = self.check_within(watch)?;
        cost::admit_parent(&self.gluing, &blocks, watch)?;
        let counts = count::by_score(&self.gluing, &blocks, watch)?;
        // The next estimate of memory counts on this.
        drop(blocks);
        cost::admit_glued_scores(&counts, watch)?;

        let mut users = Vec::new();
        for counts_of_user in counts {
            watch.ask_to_go_on()?;
            users.push(Distribution::new(counts_of_user));
        }
        Ok(Profile {
            dimension: self.dimension,
            total: self.score_of_ones(),
            users,
        })
    }
}

/// Premises 2 to 4 for a seed. Returns the blocks.
fn check_seed(seed: &Seed, gluing: &Gluing, watch: &Watch) -> Result<Blocks> {
    cost::admit_seed(seed, gluing, watch)?;
    premise::seed_is_uniquely_decodable(seed, watch)?;

    let Some(seeds) = gluing.seeds(seed) else {
        // This is version 1, and the complement under a linear score always meets 3 and 4.
        let profile = seed.profile(&gluing.score);
        return Ok(Blocks::linear(profile, gluing.glued));
    };
    premise::high_seed_is_uniquely_decodable(&seeds, watch)?;
    premise::high_tuples_score_no_more(&seeds, watch)?;
    Ok(Blocks::listed(&seeds))
}

/// Premises 2 to 4 for a parent. Returns the blocks.
///
/// Premise 2 is that the parent is true. Only version 1 has parents, so 3 and 4 always hold.
fn check_parent(parent: &Certificate, gluing: &Gluing, watch: &Watch) -> Result<Blocks> {
    let sign = gluing.score[0];
    let profile = parent.checked_profile(watch)?.signed(sign);
    Ok(Blocks::linear(profile, gluing.glued))
}
