//! Random symmetries to impose on a climb.
//!
//! If every user is closed under one signed permutation of the coordinates, or under that followed by
//! the complement, then all conflicts are invariant too, and users can be built from whole orbits.

use fastrand::Rng;

use super::differences::User;

/// The chance that a user is also closed under the complement alone.
const MIRRORED: f64 = 0.7;

/// A partition of the words into orbits, each named by its least word.
pub struct Orbits(Vec<User>);

impl Orbits {
    /// The orbits for each of `users` users under one random signed permutation.
    pub fn random(users: usize, dimension: usize, rng: &mut Rng) -> Vec<Self> {
        let cycle = if rng.bool() {
            rng.usize(1..=3)
        } else {
            rng.usize(1..=dimension)
        }
        .min(dimension);
        let most = dimension / cycle;
        let moved = cycle * rng.usize(most.div_ceil(2)..=most);
        let target = |j: usize| {
            if j < moved {
                j / cycle * cycle + (j + 1) % cycle
            } else {
                j
            }
        };
        let all = (1 << dimension) - 1;
        let negated = if rng.bool() { 0 } else { rng.u16(..=all) };
        let for_user = |_| {
            let mask = negated ^ if rng.bool() { all } else { 0 };
            let map = |word: u16| {
                (0..dimension).fold(mask, |image, j| image ^ (word >> j & 1) << target(j))
            };
            Self::new(all, map, rng.f64() < MIRRORED)
        };
        (0..users).map(for_user).collect()
    }

    /// The orbits of the words up to `all` under `map`, and under the complement if `mirrored`.
    fn new(all: u16, map: impl Fn(u16) -> u16, mirrored: bool) -> Self {
        let orbit = |word: u16| {
            let cycle = std::iter::successors(Some(word), |&last| {
                Some(map(last)).filter(|&next| next != word)
            });
            let mut orbit: User = cycle
                .flat_map(|word| [word, if mirrored { word ^ all } else { word }])
                .collect();
            orbit.sort_unstable();
            orbit.dedup();
            if orbit[0] == word { orbit } else { User::new() }
        };
        Self((0..=all).map(orbit).collect())
    }

    /// Each orbit, in ascending order of its words.
    pub fn iter(&self) -> impl Iterator<Item = &User> {
        self.0.iter().filter(|orbit| !orbit.is_empty())
    }

    /// Replaces names of orbits by their words.
    pub fn expand(&self, user: &mut User) {
        for k in 0..user.len() {
            user.extend_from_slice(&self.0[usize::from(user[k])][1..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orbits_partition_the_words() {
        let mut rng = Rng::with_seed(1);
        for dimension in (1..=8).cycle().take(80) {
            for orbits in Orbits::random(2, dimension, &mut rng) {
                let mut words: User = orbits.iter().map(|orbit| orbit[0]).collect();
                orbits.expand(&mut words);
                words.sort_unstable();
                assert_eq!(words, Vec::from_iter(0..1 << dimension));
            }
        }
    }
}
