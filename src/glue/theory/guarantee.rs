//! The gain that the paper's Theorem 2 guarantees, by its Lemma 1.
//!
//! These are floating-point estimates, and no certificate rests on them.
//!
//! The theorem may promise more than the paper's method finds. Its low half has every weight below
//! dn/2 - κn, where that of Step 3 ends at dn/2 - g - 1. If dn is odd, Step 3 thus always drops the
//! weight (dn - 1)/2, which at n = 1 may be that of every word.

use super::moments::Moments;
use crate::code::Seed;
use crate::engine::log2;
use crate::glue::scores::ties;
use crate::glue::task::{Rule, Task, approximate, twice_bias};

/// Korolev and Shevtsova's constant in the Berry-Esseen theorem, as the paper uses it.
const BERRY_ESSEEN: f64 = 0.345;
/// No n is looked at from here on, so that a double tells each from the next.
const TOO_MANY_BLOCKS: u64 = 1 << 52;

/// What Theorem 2 guarantees for a seed.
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
    let mut tasks = ties::of_profile(&seed.weights(), &Rule::Symmetric).tasks;
    let negated = tasks.is_empty();
    if negated {
        tasks = ties::of_codewords(seed.parts()?, &Rule::Symmetric).tasks;
    }
    let task = tasks.first()?;
    let moments = TaskMoments::of(task);
    let bits_a_block = |n: u64| moments.gained_bits(n) / n as f64;
    let first = least_from(1, |n| moments.gained_bits(n) > 0.0)?;
    let best = least_from(first, |n| bits_a_block(n + 1) <= bits_a_block(n))?;

    let seed_bits = log2(&task.profile.volume());
    let rate = |n| (seed_bits + bits_a_block(n)) / task.profile.dimension as f64;
    Some(Guarantee {
        glued: task.glued,
        negated,
        first: (first, rate(first)),
        best: (best, rate(best)),
    })
}

/// All that the proof of the theorem needs to know of a task.
struct TaskMoments {
    users: usize,
    bias: f64,
    glued_deviation: f64,
    /// The sum of the standard deviations of the users that are not glued.
    other_deviations: f64,
    /// The greatest third moment of any user.
    third: f64,
}

impl TaskMoments {
    fn of(task: &Task) -> Self {
        let moments: Vec<Moments> = task.profile.users.iter().map(Moments::of).collect();
        let deviation = |user: usize| moments[user].variance.value.sqrt();
        let thirds = moments.iter().filter_map(|user| user.third);
        Self {
            users: task.users(),
            bias: approximate(&twice_bias(&task.profile, task.glued)) / 2.0,
            glued_deviation: deviation(task.glued),
            other_deviations: task.window_users().map(deviation).sum(),
            third: thirds.fold(0.0, f64::max),
        }
    }

    /// log2(2 (1 - θ)^T), where no user loses more than the share θ of its words.
    fn gained_bits(&self, n: u64) -> f64 {
        let of_a_half = self.tail(self.glued_deviation, n as f64);
        let of_a_window = 2.0 * self.tail(self.other_deviations, n as f64);
        let theta = of_a_half.max(of_a_window).min(1.0);
        1.0 + self.users as f64 * (1.0 - theta).log2()
    }

    /// The share that lies more than half of n times the bias to one side of its mean.
    fn tail(&self, deviation: f64, n: f64) -> f64 {
        if deviation > 0.0 {
            let z = self.bias * n.sqrt() / (2.0 * deviation);
            one_sided_tail(z, self.third, n)
        } else {
            0.0
        }
    }
}

/// Lemma 1's bound on the share of the words of C^n that lie more than `z` deviations to one side of
/// the mean, where a deviation is σ sqrt(n). Both sides together get twice this.
fn one_sided_tail(z: f64, third: f64, n: f64) -> f64 {
    (-z * z / 2.0).exp() / 2.0 + BERRY_ESSEEN * (1.0 + third) / n.sqrt()
}

/// The least n from `low` on at which a condition holds that then goes on holding.
fn least_from(mut low: u64, holds: impl Fn(u64) -> bool) -> Option<u64> {
    let doublings = std::iter::successors(Some(low), |n| Some(2 * n));
    let mut high = doublings
        .take_while(|&n| n < TOO_MANY_BLOCKS)
        .find(|&n| holds(n))?;
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Some(low)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::certificate::tests::confirm;
    use crate::code::Distribution;
    use crate::engine::{Backend, Engine, Query, ratio, reference};
    use crate::glue::{Method, Options, improve};

    /// Beyond every score.
    const FAR: f64 = 1e9;

    /// The share of a user's n-th power that scores from `lo` to `hi`.
    fn share(user: &Distribution, n: usize, lo: f64, hi: f64) -> f64 {
        let window = [lo.ceil() as i64, hi.floor() as i64];
        let query = Query::range(n, user.indices(n, window));
        let words = &reference::sums(&user.counts, &query)[0];
        ratio(words, &user.size().pow(n as u32))
    }

    /// The one-sided sets are taken about n times the mean, where the paper prints the mean itself.
    #[test]
    fn lemma_1_holds_for_exact_counts_and_fails_as_printed() {
        let mut informative = 0;
        let mut printed_fails = false;
        let seeds = [2, 5, 7].map(|users| Seed::paper(users).unwrap());
        for user in seeds.iter().flat_map(|seed| seed.weights().users) {
            let moments = Moments::of(&user);
            let Some(third) = moments.third else {
                continue;
            };
            for n in [1, 9, 60, 250] {
                let centre = n as f64 * moments.mean.value;
                for z in [0.5, 1.5, 3.0] {
                    let t = z * (n as f64 * moments.variance.value).sqrt();
                    let tail = one_sided_tail(z, third, n as f64);
                    assert!(share(&user, n, centre - t, centre + t) >= 1.0 - 2.0 * tail);
                    assert!(share(&user, n, centre - t, FAR) >= 1.0 - tail);
                    assert!(share(&user, n, -FAR, centre + t) >= 1.0 - tail);
                    informative += usize::from(tail < 0.25);
                    printed_fails |= share(&user, n, -FAR, moments.mean.value + t) < 1.0 - tail;
                }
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

    /// Where no weight varies, the theorem keeps both halves whole at n = 1. Step 3 may not.
    #[test]
    fn theorem_2_can_promise_more_than_step_3_gives_and_the_promise_is_kept() {
        let engine = Engine::new(Backend::Cpu).unwrap();
        for (text, rate, by_step_3) in [
            (r#"{"dimension": 1, "codes": [[0], [1]]}"#, 1.0, 0.5),
            (
                r#"{"dimension": 3, "codes": [[1, 2, 4]]}"#,
                6f64.log2() / 3.0,
                18f64.log2() / 6.0,
            ),
        ] {
            let seed = Seed::parse(text).unwrap();
            let (n, promised) = guarantee(&seed).unwrap().best;
            assert_eq!(n, 1);
            assert_abs_diff_eq!(promised, rate, epsilon = 1e-12);
            for (method, expected) in [(Method::Weighted, rate), (Method::Paper, by_step_3)] {
                let options = Options {
                    method,
                    ..Options::default()
                };
                let certificate = improve(&engine, &seed, &options).unwrap();
                confirm(&certificate);
                let found: f64 = certificate.rate.parse().unwrap();
                assert_abs_diff_eq!(found, expected, epsilon = 1e-11);
            }
        }
    }
}
