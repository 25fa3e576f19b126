//! All linear scores whose entries are small, and what makes a score small.

use num_integer::Integer;

/// The scores with entries from `-bound` to `bound`, numbered like the readings of an odometer.
#[derive(Clone, Copy)]
pub struct SmallScores {
    pub dimension: usize,
    pub bound: i64,
}

impl SmallScores {
    /// The largest set that is affordable, with a bound from 1 to `most`.
    pub fn largest(
        dimension: usize,
        most: i64,
        is_affordable: impl Fn(&Self) -> bool,
    ) -> Option<Self> {
        let all = (1..=most).map(|bound| Self { dimension, bound });
        all.take_while(is_affordable).last()
    }

    /// Their number, which may be too large for an integer.
    pub fn rough_count(self) -> f64 {
        (self.base() as f64).powi(self.dimension as i32)
    }

    /// Their number, if they are few enough to go through.
    pub fn count(self) -> usize {
        self.base().pow(self.dimension as u32)
    }

    /// The entries of a score. The second half of the numbers are the negatives of the first.
    pub fn entries(self, number: usize) -> impl Iterator<Item = i64> {
        let mut rest = number;
        (0..self.dimension).map(move |_| {
            let digit = rest % self.base();
            rest /= self.base();
            digit as i64 - self.bound
        })
    }

    fn base(self) -> usize {
        2 * self.bound as usize + 1
    }
}

/// The gcd of a score's entries, or 1 if all are 0.
pub fn common_factor(score: &[i64]) -> i64 {
    let gcd = score.iter().fold(0, |gcd: i64, entry| gcd.gcd(entry));
    gcd.max(1)
}

/// Divides a score by its `common_factor`, which changes no gluing.
pub fn in_lowest_terms(mut score: Vec<i64>) -> Vec<i64> {
    let factor = common_factor(&score);
    for entry in &mut score {
        *entry /= factor;
    }
    score
}
