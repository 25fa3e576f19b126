//! The moments of a user's scores, exactly.

use num_bigint::{BigInt, BigUint};

use crate::code::Distribution;
use crate::engine::ratio;
use crate::glue::task::{BigRatio, approximate};

/// The most characters of a fraction that is easier to read than its value.
const MOST_BRIEF: usize = 16;

/// A fraction in lowest terms, and its value.
pub struct Fraction {
    pub text: String,
    pub value: f64,
}

impl Fraction {
    fn new(numerator: BigInt, denominator: BigUint) -> Self {
        let fraction = BigRatio::new_raw(numerator, denominator.into());
        Self {
            text: fraction.reduced().to_string(),
            value: approximate(&fraction),
        }
    }

    /// The fraction if it is short, and otherwise its value.
    pub fn brief(&self) -> String {
        if self.text.len() <= MOST_BRIEF {
            self.text.clone()
        } else {
            format!("{:.6}", self.value)
        }
    }
}

pub struct Moments {
    pub mean: Fraction,
    pub variance: Fraction,
    /// The third absolute central moment over the cube of the deviation, if that is not 0.
    pub third: Option<f64>,
}

impl Moments {
    pub fn of(user: &Distribution) -> Self {
        let size = user.size();
        let squares = scaled_distances(user, 2);
        // The square of the third moment is a fraction, though the moment itself is not.
        let third = (squares != BigUint::ZERO).then(|| {
            let cubes = scaled_distances(user, 3);
            ratio(&(cubes.pow(2) * &size), &squares.pow(3)).sqrt()
        });
        Self {
            mean: mean(user),
            variance: Fraction::new(squares.into(), size.pow(3)),
            third,
        }
    }
}

pub fn mean(user: &Distribution) -> Fraction {
    Fraction::new(user.score_sum(), user.size())
}

/// The sum of a power of each word's distance from the mean. Each distance is multiplied by the
/// number of words, which makes it an integer.
fn scaled_distances(user: &Distribution, power: u32) -> BigUint {
    let size = BigInt::from(user.size());
    let score_sum = user.score_sum();
    let mut sum = BigUint::ZERO;
    for (score, count) in user.pairs() {
        let distance = &size * score - &score_sum;
        sum += distance.magnitude().pow(power) * count;
    }
    sum
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;
    use crate::code::Seed;

    #[test]
    fn moments_match_a_sum_done_by_hand() {
        // Weights 0, 1 and 3 deviate by 4/3, 1/3 and 5/3.
        let Moments {
            mean,
            variance,
            third,
        } = Moments::of(&Seed::paper(5).unwrap().weights().users[0]);
        assert_eq!((&*mean.text, &*variance.text), ("4/3", "14/9"));
        assert_relative_eq!(
            third.unwrap(),
            190.0 / 81.0 / (14.0f64 / 9.0).powf(1.5),
            max_relative = 1e-14
        );
    }
}
