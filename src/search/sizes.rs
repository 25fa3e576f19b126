//! Which sizes to try, where none are asked for.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::differences::{User, volume};

/// How much better than their best so far sizes are hoped to do after one try. It fades with more.
const HOPE: f64 = 0.3;
/// The chance of trying sizes that are as equal as powers of two can be.
const EVEN: f64 = 0.15;
/// The chance of changing one of the sizes drawn, and then of changing another.
const VARY: f64 = 0.3;

#[derive(Default)]
struct Results {
    best: u64,
    tries: u32,
}

/// What annealing has led to, for each ascending list of the small users' numbers of pairs.
#[derive(Default)]
pub struct Experience(BTreeMap<Vec<usize>, Results>);

/// Sizes for a walk: near those of a code, with a product that just matches or just beats its own.
pub fn near(code: &[User], dimension: usize, rng: &mut Rng) -> Vec<usize> {
    let (mut sizes, words): (Vec<usize>, usize) =
        (code.iter().map(Vec::len).collect(), 1 << dimension);
    rng.shuffle(&mut sizes);
    let Some((last, [first, ..])) = sizes.split_last_mut() else {
        return vec![words];
    };
    (*first, *last) = (rng.usize(first.div_ceil(2)..=words.min(2 * *first)), 1);
    let target = volume(code) as usize + rng.usize(..2);
    sizes[code.len() - 1] = target.div_ceil(sizes.iter().product()).min(words);
    sizes
}

/// The sizes of all users but the largest, in pairs.
pub fn small_pairs(sizes: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut pairs: Vec<usize> = sizes.map(|size| (size / 2).max(1)).collect();
    pairs.sort_unstable();
    pairs.pop();
    pairs
}

impl Experience {
    /// Sizes to try next, given those of the small users of the largest code met.
    pub fn draw(&self, of_largest: Vec<usize>, rng: &mut Rng) -> Vec<usize> {
        let hope =
            |results: &Results| results.best as f64 * (1. + HOPE / f64::from(results.tries).sqrt());
        let hopeful = self
            .0
            .iter()
            .max_by(|a, b| hope(a.1).total_cmp(&hope(b.1)))
            .map(|(pairs, _)| pairs.clone());
        let mut pairs = hopeful
            .filter(|_| self.0.contains_key(&of_largest))
            .unwrap_or(of_largest);
        let users = pairs.len();
        if rng.f64() < EVEN {
            let bits = (pairs
                .iter()
                .map(|pairs| pairs.ilog2() as usize)
                .sum::<usize>()
                + rng.usize(..=4))
            .saturating_sub(2);
            return (0..users)
                .map(|user| 1 << ((bits + user) / users))
                .collect();
        }
        while rng.f64() < VARY {
            let size = &mut pairs[rng.usize(..users)];
            *size = [*size + 1, *size - 1, *size * 2, *size / 2][rng.usize(..4)].max(1);
        }
        pairs
    }

    /// Takes note of the product of sizes that a try led to.
    pub fn note(&mut self, mut pairs: Vec<usize>, volume: u64) {
        pairs.sort_unstable();
        let results = self.0.entry(pairs).or_default();
        *results = Results {
            best: results.best.max(volume),
            tries: results.tries + 1,
        };
    }
}
