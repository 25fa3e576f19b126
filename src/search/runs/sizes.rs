//! Draws the sizes that a run tries, where none were asked for.
//!
//! The small users of good seeds mostly have 2, 4, 8 or 16 words, so sizes are reckoned in *bits*, which are
//! their logarithms to base 2. Those users are mirrored, so some sizes are given in *pairs* of words.

use fastrand::Rng;

use crate::search::users::{UserWords, sizes, volume};

/// A free user's cap is this many bits below the mean of the free users, give or take `CAP_SPREAD`.
const CAP_BELOW_MEAN: f64 = 0.5;
const CAP_SPREAD: f64 = 1.0;
/// The bits that an annealed user gets beyond its first, while others can take the rest.
const MOST_SPARE_BITS: usize = 3;

/// `total` dealt out to `count` users as evenly as can be, in ascending order.
fn dealt(total: usize, count: usize) -> Vec<usize> {
    (0..count).map(|user| (total + user) / count).collect()
}

/// The numbers of pairs for a core of `users` users. There are from d/2 to d + 1 in all, since no
/// more than d rows can be orthogonal.
pub fn for_core(users: usize, dimension: usize, rng: &mut Rng) -> Vec<usize> {
    let least = users.max(dimension / 2);
    let most = least.max(dimension + 1);
    let mut pairs = dealt(rng.usize(least..=most), users);
    if rng.bool() {
        for count in &mut pairs {
            *count = count.next_power_of_two();
        }
    }
    pairs
}

/// Caps for all but one of `free` users, whose sizes should multiply to about `product`. Left alone,
/// a climb drifts to one huge user and stays there.
pub fn caps_for_free_users(free: usize, product: f64, rng: &mut Rng) -> Vec<usize> {
    let mean = product.log2() / free as f64;
    let mut caps = Vec::new();
    for _ in 1..free {
        let bits = mean - CAP_BELOW_MEAN + CAP_SPREAD * (2.0 * rng.f64() - 1.0);
        caps.push(1 << bits.round().max(1.0) as u32);
    }
    caps
}

/// The complementary pairs that fit in each of some sizes.
pub fn in_pairs(sizes: &[usize]) -> Vec<usize> {
    sizes.iter().map(|size| size / 2).collect()
}

/// The small users' numbers of pairs for an annealing, given a good code in ascending order of size.
pub fn for_annealing(code: &[UserWords], dimension: usize, rng: &mut Rng) -> Vec<usize> {
    if rng.bool() {
        with_one_size_changed(code, rng)
    } else {
        for_a_greater_product(code, dimension, rng)
    }
}

/// The pairs of the code's small users, with one number kept, raised by 1, doubled or halved.
fn with_one_size_changed(code: &[UserWords], rng: &mut Rng) -> Vec<usize> {
    let small = code.len() - 1;
    let mut pairs = in_pairs(&sizes(&code[..small]));
    let count = &mut pairs[rng.usize(..small)];
    let choices = [*count, *count + 1, *count * 2, *count / 2];
    *count = choices[rng.usize(..choices.len())].max(1);
    pairs.sort_unstable();
    pairs
}

/// Powers of two that, with a large user of random size, would just beat the code's product.
///
/// Every small user gets one pair, and some of them share the bits that are then still missing.
fn for_a_greater_product(code: &[UserWords], dimension: usize, rng: &mut Rng) -> Vec<usize> {
    let small = code.len() - 1;
    let wanted_bits = volume(code).ilog2() as usize + 1;
    let large_bits = rng.usize(dimension / 2..dimension);
    let spare_bits = wanted_bits.saturating_sub(large_bits + small);

    let fewest = spare_bits.div_ceil(MOST_SPARE_BITS).clamp(1, small);
    let sharing = rng.usize(fewest..=spare_bits.clamp(1, small));
    let mut pairs = vec![1; small - sharing];
    for bits in dealt(spare_bits, sharing) {
        pairs.push(1 << bits);
    }
    pairs
}
