//! The orbits of the words under a symmetry. A user that must keep the symmetry is a union of orbits,
//! so its conflict graph needs only one vertex for each.

use crate::search::users::{UserWords, all_ones};

/// A partition of the words into orbits. An orbit's least word is its *name*.
pub struct Orbits {
    /// For each name its orbit, in ascending order, and for every other word nothing.
    by_name: Vec<UserWords>,
}

impl Orbits {
    /// The orbits under a permutation of the words, and under the complement too if `mirrored`. The
    /// permutation commutes with the complement.
    pub fn new(dimension: usize, permutation: impl Fn(u16) -> u16, mirrored: bool) -> Self {
        let all = all_ones(dimension);
        let mut by_name = vec![UserWords::new(); 1 << dimension];
        let mut placed = vec![false; 1 << dimension];
        for name in 0..=all {
            let orbit = &mut by_name[usize::from(name)];
            let mut word = name;
            while !placed[usize::from(word)] {
                placed[usize::from(word)] = true;
                orbit.push(word);
                if mirrored {
                    placed[usize::from(word ^ all)] = true;
                    orbit.push(word ^ all);
                }
                word = permutation(word);
            }
            orbit.sort_unstable();
        }
        Self { by_name }
    }

    /// Each orbit, with its name first.
    pub fn iter(&self) -> impl Iterator<Item = &UserWords> {
        self.by_name.iter().filter(|orbit| !orbit.is_empty())
    }

    /// Replaces names of orbits by their words.
    pub fn expand(&self, user: &mut UserWords) {
        for k in 0..user.len() {
            let orbit = &self.by_name[usize::from(user[k])];
            user.extend_from_slice(&orbit[1..]);
        }
    }
}
