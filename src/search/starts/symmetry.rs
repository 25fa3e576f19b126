//! Draws symmetries to impose on a climb, which then has far fewer codes to choose among.
//!
//! A *symmetry* permutes the coordinates and negates some of them. Suppose that every user is closed
//! under it, or under it followed by the complement. Then the conflicts are invariant too, and users can
//! be built from whole orbits. The frozen users of a core need not be closed: it is enough that the
//! symmetry permutes them.

use fastrand::Rng;

use super::invariants::digest;
use crate::search::tables::Orbits;
use crate::search::users::{UserWords, all_ones};

/// The chance that a user is also closed under the complement alone.
const MIRRORED: f64 = 0.7;
/// The longest of the short cycles, which are drawn half of the time.
const SHORT_CYCLE: usize = 3;
/// The choices that the search for a core's symmetry may try.
const MOST_CHOICES: usize = 2000;

/// A signed permutation: coordinate j of an image is `sources[j]` of the word, negated by bit j of
/// `negated`. While it has fewer sources than the dimension, it gives the image's first coordinates.
#[derive(Default)]
pub struct Symmetry {
    sources: Vec<usize>,
    negated: u16,
}

impl Symmetry {
    /// A symmetry whose cycles all have one length. It has at least half as many as there is room for.
    pub fn random(dimension: usize, rng: &mut Rng) -> Self {
        let longest = if rng.bool() { SHORT_CYCLE } else { dimension };
        let length = rng.usize(1..=longest).min(dimension);
        let most_cycles = dimension / length;
        let moved = length * rng.usize(most_cycles.div_ceil(2)..=most_cycles);
        let mut sources = Vec::from_iter(0..dimension);
        for cycle in sources[..moved].chunks_mut(length) {
            cycle.rotate_left(1);
        }
        let negated = if rng.bool() {
            0
        } else {
            rng.u16(..=all_ones(dimension))
        };
        Self { sources, negated }
    }

    /// A random one that permutes the users of a core, or `None` if the search for one takes too long.
    pub fn of_core(core: &[UserWords], dimension: usize, rng: &mut Rng) -> Option<Self> {
        let mut identity = Self::default();
        let mut expected = Vec::new();
        for coordinate in 0..dimension {
            identity.sources.push(coordinate);
            expected.push(identity.digest_of_image(core));
        }
        let mut symmetry = Self::default();
        let mut choices_left = MOST_CHOICES;
        let found = symmetry.complete(core, &expected, &mut choices_left, rng);
        found.then_some(symmetry)
    }

    /// Chooses the remaining sources and signs by backtracking, and says whether that succeeded.
    ///
    /// `expected[j]` is the digest of the core cut to its first j + 1 coordinates. The image must agree
    /// with it, so a wrong choice shows as soon as it is made.
    fn complete(
        &mut self,
        core: &[UserWords],
        expected: &[u64],
        choices_left: &mut usize,
        rng: &mut Rng,
    ) -> bool {
        let place = self.sources.len();
        if place == expected.len() {
            return true;
        }
        let mut choices = Vec::new();
        for source in (0..expected.len()).filter(|source| !self.sources.contains(source)) {
            choices.extend([(source, 0), (source, 1)]);
        }
        rng.shuffle(&mut choices);
        for (source, sign) in choices {
            if *choices_left == 0 {
                break;
            }
            *choices_left -= 1;
            self.sources.push(source);
            self.negated = (self.negated & all_ones(place)) | (sign << place);
            if self.digest_of_image(core) == expected[place]
                && self.complete(core, expected, choices_left, rng)
            {
                return true;
            }
            self.sources.pop();
        }
        false
    }

    fn digest_of_image(&self, users: &[UserWords]) -> u64 {
        let of_user = |user: &UserWords| digest(user.iter().map(|&word| self.image(word).into()));
        digest(users.iter().map(of_user))
    }

    fn image(&self, word: u16) -> u16 {
        let mut image = self.negated;
        for (place, source) in self.sources.iter().enumerate() {
            image ^= (word >> source & 1) << place;
        }
        image
    }

    /// The orbits for each of some users, under this symmetry applied `times` times.
    pub fn orbits(&self, users: usize, times: usize, rng: &mut Rng) -> Vec<Orbits> {
        let dimension = self.sources.len();
        let mut images = Vec::from_iter(0..=all_ones(dimension));
        for _ in 0..times {
            for image in &mut images {
                *image = self.image(*image);
            }
        }
        let mut orbits = Vec::new();
        for _ in 0..users {
            let flip = if rng.bool() { all_ones(dimension) } else { 0 };
            let permutation = |word: u16| images[usize::from(word)] ^ flip;
            orbits.push(Orbits::new(dimension, permutation, rng.f64() < MIRRORED));
        }
        orbits
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn orbits_partition_the_words() {
        let mut rng = Rng::with_seed(1);
        for dimension in (1..=8).cycle().take(80) {
            for orbits in Symmetry::random(dimension, &mut rng).orbits(2, 1, &mut rng) {
                let mut words: UserWords = orbits.iter().map(|orbit| orbit[0]).collect();
                orbits.expand(&mut words);
                words.sort_unstable();
                assert_eq!(words, Vec::from_iter(0..1 << dimension));
            }
        }
    }

    #[test]
    fn the_symmetries_of_a_core_permute_its_users() {
        let core: Vec<UserWords> = vec![vec![0, 15], vec![3, 12], vec![5, 10]];
        let as_sets = |map: &dyn Fn(u16) -> u16| {
            let mapped = |user: &UserWords| BTreeSet::from_iter(user.iter().map(|&word| map(word)));
            BTreeSet::from_iter(core.iter().map(mapped))
        };
        let mut rng = Rng::with_seed(1);
        let mut different = BTreeSet::new();
        for _ in 0..1000 {
            let symmetry = Symmetry::of_core(&core, 4, &mut rng).unwrap();
            assert_eq!(as_sets(&|word| symmetry.image(word)), as_sets(&|word| word));
            different.insert((symmetry.sources, symmetry.negated));
        }
        // The stabiliser of the missing Hadamard row, which has 8 images up to sign: 384 / 8.
        assert_eq!(different.len(), 48);
    }
}
