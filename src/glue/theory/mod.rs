//! What Balogh et al. prove without a computer: the entropy bound, Lemma 1 and Theorem 2.

pub mod feasible;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::certificate::rate;
use crate::code::{Distribution, Seed};
use crate::engine::{log2, ratio};
use crate::error::{Error, Result};
use crate::glue::scores::ties;
use crate::glue::task::Rule;
use crate::limits::at_most;

/// The most users for which the entropy bound is computed.
const MOST_USERS: usize = 100_000;
/// Korolev and Shevtsova's constant in the Berry-Esseen theorem, as the paper uses it.
const BERRY_ESSEEN: f64 = 0.345;

/// The entropy of the sum of T fair bits, rounded up. No code has a higher sum rate.
pub fn upper_bound(users: usize, decimals: usize) -> Result<String> {
    const BITS: u64 = 80;
    if users == 0 {
        return Err(Error::input("there must be at least one user"));
    }
    at_most("the number of users", users, MOST_USERS)?;
    // The entropy is T less the mean of log2 C(T, k), so lower bounds on those give an upper bound.
    let (mut binomial, mut mean) = (BigUint::from(1u8), BigUint::ZERO);
    for k in 0..=users / 2 {
        if binomial.bits() + 2 * BITS > users as u64 {
            let [logarithm, _] = rate::log2_bracket(&binomial, BITS);
            mean += logarithm * &binomial * if 2 * k == users { 1u8 } else { 2 };
        }
        binomial = binomial * (users - k) / (k + 1);
    }
    let unit = BigUint::from(1u8) << (BITS + users as u64);
    Ok(rate::decimal(
        &((&unit * users - mean) * BigUint::from(10u8).pow(decimals as u32)).div_ceil(&unit),
        decimals,
    ))
}

/// A fraction in lowest terms, and its value.
pub struct Fraction {
    pub text: String,
    pub value: f64,
}

impl Fraction {
    /// The fraction if it is short, and otherwise its value.
    pub fn brief(&self) -> String {
        if self.text.len() <= 16 {
            self.text.clone()
        } else {
            format!("{:.6}", self.value)
        }
    }

    fn new(numerator: BigInt, denominator: BigUint) -> Self {
        let gcd = numerator.magnitude().gcd(&denominator);
        let sign = if numerator < BigInt::ZERO { -1.0 } else { 1.0 };
        let value = sign * ratio(numerator.magnitude(), &denominator);
        let (numerator, denominator) = (numerator / BigInt::from(gcd.clone()), denominator / gcd);
        Self {
            text: if denominator == 1u8.into() {
                numerator.to_string()
            } else {
                format!("{numerator}/{denominator}")
            },
            value,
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
        let (size, sum) = (user.size(), user.score_sum());
        // Deviations are scaled by the size, which makes them integers.
        let central = |power: u32| {
            user.pairs()
                .map(|(score, count)| {
                    (BigInt::from(size.clone()) * score - &sum)
                        .magnitude()
                        .pow(power)
                        * count
                })
                .sum::<BigUint>()
        };
        let second = central(2);
        let third = (second != BigUint::ZERO)
            .then(|| ratio(&(central(3).pow(2) * &size), &second.pow(3)).sqrt());
        Self {
            variance: Fraction::new(second.into(), size.pow(3)),
            mean: Fraction::new(sum.clone(), size.clone()),
            third,
        }
    }
}

pub fn mean(user: &Distribution) -> Fraction {
    Fraction::new(user.score_sum(), user.size())
}

/// Lemma 1's bound on the share of the words of C^n that lie more than `z` deviations to one side of
/// the mean, where a deviation is σ sqrt(n). Both sides together get twice this.
pub fn one_sided_loss(z: f64, third: f64, n: f64) -> f64 {
    (-z * z / 2.0).exp() / 2.0 + BERRY_ESSEEN * (1.0 + third) / n.sqrt()
}

/// What Theorem 2 guarantees. These are floating-point estimates, and no certificate rests on them.
pub struct Guarantee {
    /// Counted from 0.
    pub glued: usize,
    /// Whether coordinates had to be negated first, because no mean weight differed from d/2.
    pub negated: bool,
    /// The least n with a gain, and the rate there.
    pub first: (u64, f64),
    /// The n with the greatest gain, and the rate there.
    pub best: (u64, f64),
}

/// `None` if the seed is balanced, or so nearly that n would pass 2^52.
pub fn guarantee(seed: &Seed) -> Option<Guarantee> {
    let as_given = ties::of_profile(&seed.weights(), &Rule::Symmetric)
        .tasks
        .into_iter()
        .next();
    let negated = as_given.is_none();
    let task = as_given.or_else(|| {
        ties::of_codewords(seed.parts()?, &Rule::Symmetric)
            .tasks
            .into_iter()
            .next()
    })?;
    let (profile, (twice_bias, size)) = (&task.profile, task.profile.bias(task.glued));
    let bias = ratio(twice_bias.magnitude(), size.magnitude()) / 2.0;
    let moments: Vec<Moments> = profile.users.iter().map(Moments::of).collect();
    let third = moments
        .iter()
        .filter_map(|user| user.third)
        .fold(0.0, f64::max);
    let mut deviations: Vec<f64> = moments
        .iter()
        .map(|user| user.variance.value.sqrt())
        .collect();
    let own = deviations.remove(task.glued);
    let gained_bits = |n: u64| {
        let side = |deviation: f64| {
            if deviation > 0.0 {
                one_sided_loss(
                    bias * (n as f64).sqrt() / (2.0 * deviation),
                    third,
                    n as f64,
                )
            } else {
                0.0
            }
        };
        let theta = side(own).max(2.0 * side(deviations.iter().sum())).min(1.0);
        1.0 + moments.len() as f64 * (1.0 - theta).log2()
    };
    let first = least(1, |n| gained_bits(n) > 0.0)?;
    let best = least(first, |n| {
        gained_bits(n + 1) / (n + 1) as f64 <= gained_bits(n) / n as f64
    })?;
    let point = |n: u64| {
        (
            n,
            (log2(&profile.volume()) + gained_bits(n) / n as f64) / profile.dimension as f64,
        )
    };
    Some(Guarantee {
        glued: task.glued,
        negated,
        first: point(first),
        best: point(best),
    })
}

/// The least n from `low` on at which a condition holds that then goes on holding.
fn least(mut low: u64, holds: impl Fn(u64) -> bool) -> Option<u64> {
    let mut high = std::iter::successors(Some(low), |n| Some(2 * n))
        .take_while(|&n| n < 1 << 52)
        .find(|&n| holds(n))?;
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) {
            high = middle
        } else {
            low = middle + 1
        }
    }
    Some(low)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;
    use crate::engine::{Query, reference};

    #[test]
    fn the_entropy_bound_is_the_papers_column() {
        let column: Vec<String> = (1..=8)
            .map(|users| upper_bound(users, 4).unwrap())
            .collect();
        assert_eq!(
            column,
            [
                "1.0000", "1.5000", "1.8113", "2.0307", "2.1982", "2.3334", "2.4467", "2.5442"
            ]
        );
        let normal = (std::f64::consts::PI * std::f64::consts::E * 5000.0 / 2.0).log2() / 2.0;
        assert_relative_eq!(
            upper_bound(5000, 12).unwrap().parse::<f64>().unwrap(),
            normal,
            epsilon = 1e-7
        );
    }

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

    /// The one-sided sets are taken about n times the mean, where the paper prints the mean itself.
    #[test]
    fn lemma_1_holds_for_exact_counts_and_fails_as_printed() {
        let (mut informative, mut printed_fails) = (0, false);
        for user in [2, 5, 7]
            .iter()
            .flat_map(|&users| Seed::paper(users).unwrap().weights().users)
        {
            let Moments {
                mean,
                variance,
                third: Some(third),
            } = Moments::of(&user)
            else {
                continue;
            };
            for (n, z) in [1, 9, 60, 250]
                .into_iter()
                .flat_map(|n| [0.5, 1.5, 3.0].map(|z| (n, z)))
            {
                let share = |lo: f64, hi: f64| {
                    let query =
                        Query::range(n, user.indices(n, [lo.ceil() as i64, hi.floor() as i64]));
                    ratio(
                        &reference::sums(&user.counts, &query)[0],
                        &user.size().pow(n as u32),
                    )
                };
                let (centre, t, loss) = (
                    n as f64 * mean.value,
                    z * (n as f64 * variance.value).sqrt(),
                    one_sided_loss(z, third, n as f64),
                );
                assert!(share(centre - t, centre + t) >= 1.0 - 2.0 * loss);
                assert!(share(centre - t, 1e9).min(share(-1e9, centre + t)) >= 1.0 - loss);
                informative += usize::from(loss < 0.25);
                printed_fails |= share(-1e9, mean.value + t) < 1.0 - loss;
            }
        }
        assert!(informative > 20 && printed_fails);
    }

    #[test]
    fn theorem_2_promises_less_than_the_exact_optimum() {
        // For six users: bias 1, own deviation sqrt(1/2), the others' 1 + 2, and a greatest third moment of sqrt 2.
        let theta = |n: f64| (-n / 72.0).exp() + 0.69 * (1.0 + 2f64.sqrt()) / n.sqrt();
        let first = (1..)
            .find(|&n| theta(n as f64) < 1.0 - 0.5f64.powf(1.0 / 6.0))
            .unwrap();
        let found = guarantee(&Seed::paper(6).unwrap()).unwrap();
        assert_eq!(found.first.0, first);
        assert!(2.0 < found.first.1 && found.first.1 < found.best.1 && found.best.1 < 2.005264438);
        assert!(guarantee(&Seed::parse("[[0,3],[1,2]]").unwrap()).is_none());
    }
}
