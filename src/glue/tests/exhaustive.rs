//! The search against trying every window and every threshold, in integers.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::{cpu, options, unless_no};
use crate::certificate::{Base, ExactRate};
use crate::code::{Distribution, Profile, Seed};
use crate::engine::{FloatPoly, reference};
use crate::glue::{Method, find};

/// Random distributions, with gaps and one-word users, and user 1 on the light side.
pub fn random_seed(rng: &mut fastrand::Rng) -> Seed {
    let d = rng.usize(3..7);
    let mut users = Vec::new();
    for user in 0..d % 2 + 2 {
        let heaviest = if user == 0 { d / 2 } else { d };
        let mut counts = vec![0; d + 1];
        for _ in 0..rng.usize(1..5) {
            let weight = rng.usize(..=heaviest);
            counts[weight] = (counts[weight] + 1).min(num_integer::binomial(d, weight));
        }
        users.push(counts);
    }
    Seed::parse(&serde_json::json!({"distributions": users}).to_string()).unwrap()
}

/// The words of a user's n-th power, whose scores lie from 0 to `length`.
struct Power {
    /// Entry s is the number of words that score less than s.
    below: Vec<BigUint>,
}

impl Power {
    fn new(user: &Distribution, n: usize, length: i64) -> Self {
        let mut below = vec![BigUint::ZERO; length as usize + 2];
        for (k, count) in reference::power(&user.counts, n).enumerate() {
            below[user.score(n, k) as usize + 1] = count;
        }
        for score in 1..below.len() {
            below[score] = &below[score] + &below[score - 1];
        }
        Self { below }
    }

    fn up_to(&self, score: i64) -> &BigUint {
        &self.below[(score + 1).clamp(0, self.below.len() as i64 - 1) as usize]
    }

    fn within(&self, lo: i64, hi: i64) -> BigUint {
        self.up_to(hi.max(lo - 1)) - self.up_to(lo - 1)
    }
}

/// A product of sizes, and the width of each window behind it.
type Choice = (BigUint, Reverse<Vec<i64>>);

/// For each total width the best choice, given each user's size at each width.
fn best_by_width(sizes: &[Vec<BigUint>]) -> Vec<Choice> {
    let mut best = vec![(BigUint::from(1u8), Reverse(Vec::new()))];
    for user in sizes {
        let mut next: Vec<Option<Choice>> = vec![None; best.len() + user.len() - 1];
        for (spent, (product, Reverse(widths))) in best.iter().enumerate() {
            for (width, size) in user.iter().enumerate() {
                let widths = [&widths[..], &[width as i64]].concat();
                let choice = Some((product * size, Reverse(widths)));
                if choice > next[spent + width] {
                    next[spent + width] = choice;
                }
            }
        }
        best = next.into_iter().flatten().collect();
    }
    best
}

/// The paper's Step 3 for user 1, from its definition: the greatest volume, and its g.
fn by_the_papers_windows(profile: &Profile, n: usize) -> (BigUint, Vec<i64>) {
    let length = profile.total * n as i64;
    let mut sizes = Vec::new();
    for user in &profile.users[1..] {
        let power = Power::new(user, n, length);
        let size = i64::try_from(user.size()).unwrap();
        let sum = i64::try_from(user.score_sum()).unwrap() * n as i64;
        // The mean is sum / size.
        let (floor, ceiling) = (sum / size, (sum + size - 1) / size);
        let within = |g| power.within(ceiling - g, floor + g);
        sizes.push((0..=length).map(within).collect());
    }
    let glued = Power::new(&profile.users[0], n, length);
    let mut all = Vec::new();
    for (g, (product, widths)) in (0i64..).zip(best_by_width(&sizes)) {
        let low = glued.up_to((length - 2 * g - 2).div_euclid(2));
        let high = glued.up_to((length - 2 * g).div_euclid(2));
        all.push((product * (low + high), Reverse(g), widths));
    }
    let (volume, _, Reverse(widths)) = all.into_iter().max().unwrap();
    (volume, widths)
}

/// The greatest volume from gluing user 1, over all windows and both thresholds.
pub fn by_any_windows(profile: &Profile, n: usize) -> BigUint {
    let length = profile.total * n as i64;
    let mut sizes = Vec::new();
    for user in &profile.users[1..] {
        let power = Power::new(user, n, length);
        let most = |width| {
            (0..=length - width)
                .map(|lo| power.within(lo, lo + width))
                .max()
        };
        sizes.push((0..=length).filter_map(most).collect());
    }
    let glued = Power::new(&profile.users[0], n, length);
    let mut best = BigUint::ZERO;
    for (width, (product, _)) in (0i64..).zip(best_by_width(&sizes)) {
        let halves = |low_max| {
            let high_min = low_max + width + 1;
            glued.up_to(low_max) + glued.up_to(length - high_min)
        };
        best = best.max(product * (-1..=length).map(halves).max().unwrap());
    }
    best
}

/// Requires both methods to find the best code of a range of n. Returns how many of them gained.
fn compare(seed: &Seed, range: RangeInclusive<usize>) -> usize {
    let (engine, profile) = (cpu(), seed.weights());
    let mut gains = 0;
    for method in [Method::Paper, Method::Weighted] {
        let options = options(method, range.clone());
        let mut best: Option<(BigUint, usize, Option<Vec<i64>>)> = None;
        for n in range.clone() {
            let (volume, g) = if method == Method::Paper {
                let (volume, g) = by_the_papers_windows(&profile, n);
                (volume, Some(g))
            } else {
                (by_any_windows(&profile, n), None)
            };
            let to_beat = match &best {
                Some((volume, n, _)) => ExactRate::new(volume.clone(), *n as u64),
                None => ExactRate::new(profile.volume(), 1),
            };
            let is_better =
                volume > BigUint::ZERO && ExactRate::new(volume.clone(), n as u64) > to_beat;
            gains += usize::from(is_better && best.is_none());
            if is_better || (options.allows_loss() && volume > BigUint::ZERO) {
                best = Some((volume, n, g));
            }
        }
        let found = unless_no(find(&engine, Base::Seed(seed.clone()), &options)).map(|found| {
            let certificate = found.certificate;
            let g = certificate.notes.get("g").cloned();
            let g = g.map(|g| serde_json::from_value(g).unwrap());
            (certificate.volume(), certificate.gluing.n, g)
        });
        assert_eq!(found, best, "{seed:?} by {method:?} at {range:?}");
    }
    gains
}

#[test]
fn each_small_n_matches() {
    let (mut rng, mut gains) = (fastrand::Rng::with_seed(9), 0);
    for _ in 0..400 {
        let (seed, n) = (random_seed(&mut rng), rng.usize(1..10));
        gains += compare(&seed, n..=n);
    }
    assert!(gains > 200, "{gains}");
}

/// Whether the n-th power of every user loses some of its tails to this floor.
fn is_trimmed(seed: &Seed, n: usize, floor: f64) -> bool {
    seed.weights().users.iter().all(|user| {
        let power = cpu().cpu.power(&FloatPoly::new(&user.counts, floor), n);
        power.mass.len() < n * user.degree() + 1
    })
}

#[test]
fn ranges_match_where_tails_are_trimmed() {
    // A range is scanned with the coarse floor, and its survivors are refined with the fine one.
    for (distributions, range, floor) in [
        ("[[1,3,1,0],[1,0,0,1]]", 98..=101, FloatPoly::COARSE),
        (
            "[[1,3,1,0],[1,1,2,0],[0,1,3,1]]",
            60..=62,
            FloatPoly::COARSE,
        ),
        ("[[1,4,6,1,0],[0,1,6,4,1]]", 150..=151, FloatPoly::FINE),
        ("[[1,5,9,1,1,0],[0,1,8,10,1,0]]", 130..=132, FloatPoly::FINE),
    ] {
        let seed = Seed::parse(&format!("{{\"distributions\": {distributions}}}")).unwrap();
        assert!(is_trimmed(&seed, *range.start(), floor), "{distributions}");
        assert_eq!(compare(&seed, range), 2, "{distributions}");
    }
}
