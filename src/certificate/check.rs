//! The check of a certificate: the premises in the order of the proof, each after its limits.
//!
//! `premise` says what must be true. `cost` may decline the work, and decides nothing else.

use super::claim::{Base, Certificate};
use super::construction::Blocks;
use super::parse::NO_PARENT;
use super::watch::Watch;
use super::{cost, count, premise};
use crate::code::{Distribution, Profile};
use crate::error::{Error, Result};

impl Certificate {
    /// Checks the certificate, and returns the blocks of its code.
    pub(crate) fn check_within(&self, watch: &Watch) -> Result<Blocks> {
        let (base, gluing) = (&self.base, &self.gluing);
        premise::choices_fit_the_base(base, gluing)?;
        let blocks = match base {
            Base::Parent(parent) => {
                let profile = parent.checked_profile(watch)?;
                Blocks::linear(profile.signed(gluing.score[0]), gluing.glued)
            }
            Base::Seed(seed) => {
                cost::admit_seed(seed, gluing, watch)?;
                premise::seed_is_uniquely_decodable(seed, watch)?;
                match gluing.seeds(seed) {
                    Some(seeds) => {
                        premise::high_seed_is_uniquely_decodable(&seeds, watch)?;
                        premise::high_tuples_score_no_more(&seeds, watch)?;
                        Blocks::listed(&seeds)
                    }
                    // The complement under a linear score always meets those two premises.
                    None => Blocks::linear(seed.profile(&gluing.score), gluing.glued),
                }
            }
        };
        premise::halves_are_separated(gluing)?;

        cost::admit_counting(gluing, &blocks, watch)?;
        let counted = count::sizes(gluing, &blocks, watch)?;
        premise::sizes_are_the_counts(&self.sizes, &counted)?;
        premise::dimension_is_right(self)?;
        premise::rate_is_right(self)?;
        Ok(blocks)
    }

    /// Checks a parent, and returns its glued code as its score sees it.
    pub(super) fn checked_profile(&self, watch: &Watch) -> Result<Profile> {
        if self.version() != 1 {
            return Err(Error::input(NO_PARENT));
        }
        let profile = self.glued_profile(watch);
        profile.map_err(|error| error.at("in the parent"))
    }

    fn glued_profile(&self, watch: &Watch) -> Result<Profile> {
        let blocks = self.check_within(watch)?;
        cost::admit_parent(&self.gluing, &blocks, watch)?;
        let counts = count::by_score(&self.gluing, &blocks, watch)?;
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

    /// The linear score of the glued code's all-ones word.
    pub(super) fn score_of_ones(&self) -> i64 {
        let score = &self.gluing.score;
        let one_block = match &self.base {
            Base::Seed(seed) if seed.parts().is_some() => score.iter().sum(),
            Base::Seed(seed) => score[0] * seed.dimension() as i64,
            Base::Parent(parent) => score[0] * parent.score_of_ones(),
        };
        one_block * self.gluing.n as i64
    }
}
