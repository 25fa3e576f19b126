//! A *shelf* holds good codes of one channel, for later runs to start from. It favours variety, since
//! runs from codes that are alike tend to end alike.

use fastrand::Rng;

use crate::search::users::{UserWords, volume};

/// The most codes on a shelf.
const CAPACITY: usize = 64;
/// The most codes with the same sizes. Without this, one family would soon fill the shelf.
const MOST_ALIKE: usize = 3;
/// A code is kept while it has this fraction of the greatest product.
const WORTH_KEEPING: f64 = 0.7;

/// At least one code, from the greatest product down. Each has its users in ascending order of size.
#[derive(Clone)]
pub struct Shelf {
    codes: Vec<Vec<UserWords>>,
}

impl Shelf {
    pub fn new(first: Vec<UserWords>) -> Self {
        Self { codes: vec![first] }
    }

    /// The latest code with the greatest product.
    pub fn largest(&self) -> &[UserWords] {
        &self.codes[0]
    }

    /// Adds a code if it is good enough. The oldest with its sizes may have to go.
    pub fn add(&mut self, code: Vec<UserWords>) {
        let has_its_sizes = |other: &Vec<UserWords>| have_equal_sizes(other, &code);
        let alike = self.codes.iter().filter(|other| has_its_sizes(other));
        if alike.count() == MOST_ALIKE
            && let Some(oldest) = self.codes.iter().rposition(has_its_sizes)
        {
            self.codes.remove(oldest);
        }
        let place = self.count_above(volume(&code));
        self.codes.insert(place, code);
        let least = WORTH_KEEPING * volume(self.largest()) as f64;
        let kept = self.count_above(least as u64).min(CAPACITY);
        self.codes.truncate(kept);
    }

    /// A random code, most likely a large one.
    pub fn draw(&self, rng: &mut Rng) -> &[UserWords] {
        // Squaring a uniform number favours the front of the shelf.
        let place = rng.f64().powi(2) * self.codes.len() as f64;
        &self.codes[place as usize]
    }

    /// A random code with a product of at least `floor`, or else the largest.
    pub fn draw_from(&self, floor: u64, rng: &mut Rng) -> &[UserWords] {
        let count = self.count_above(floor.saturating_sub(1)).max(1);
        &self.codes[rng.usize(..count)]
    }

    fn count_above(&self, product: u64) -> usize {
        self.codes.partition_point(|code| volume(code) > product)
    }
}

fn have_equal_sizes(a: &[UserWords], b: &[UserWords]) -> bool {
    a.iter().map(Vec::len).eq(b.iter().map(Vec::len))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_latest_few_of_each_sizes_and_drops_poor_codes() {
        let mut shelf = Shelf::new(vec![vec![0], vec![0, 1]]);
        for word in 1..=9 {
            shelf.add(vec![vec![0, word], vec![0, 1, 2, 3]]);
        }
        shelf.add(vec![vec![0, 1], vec![0, 1, 2]]);
        let marks = Vec::from_iter(shelf.codes.iter().map(|code| (volume(code), code[0][1])));
        assert_eq!(marks, [(8, 9), (8, 8), (8, 7), (6, 1)]);
    }
}
