//! Mean scores, exactly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::distribution::Distribution;

impl Distribution {
    /// The sum of the scores of all words; over `size`, it is the mean.
    pub fn score_sum(&self) -> BigInt {
        let mut sum = BigInt::ZERO;
        for (score, count) in self.pairs() {
            sum += BigInt::from(count.clone()) * score;
        }
        sum
    }

    /// The floor and the ceiling of the mean score of n blocks.
    pub fn mean_bracket(&self, n: usize) -> [i64; 2] {
        let size = BigInt::from(self.size());
        let (floor, rest) = (self.score_sum() * n).div_mod_floor(&size);
        let floor = i64::try_from(floor).expect("a mean lies between two scores");
        let ceiling = if rest.is_zero() { floor } else { floor + 1 };
        [floor, ceiling]
    }

    /// The window of the scores within `g` of the mean of n blocks.
    pub fn around_mean(&self, n: usize, g: i64) -> [i64; 2] {
        let [floor, ceiling] = self.mean_bracket(n);
        [ceiling.saturating_sub(g), floor.saturating_add(g)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_around_the_mean_is_rounded_inwards() {
        let user = Distribution::new([(5, 2u8), (-1, 2), (8, 1)]);
        assert_eq!(user.around_mean(1, 0), [4, 3], "the mean is 16/5");
        assert_eq!(user.reflected(0).around_mean(5, 2), [-18, -14]);
    }
}
