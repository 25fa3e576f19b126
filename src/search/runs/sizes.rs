//! Which sizes to try, where none are asked for. Small users mostly have 2, 4, 8 or 16 words.

use fastrand::Rng;

use crate::search::users::{User, sizes, volume};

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
pub fn for_annealing(code: &[User], dimension: usize, rng: &mut Rng) -> Vec<usize> {
    let small = code.len() - 1;
    let mut pairs = in_pairs(&sizes(&code[..small]));
    if rng.bool() {
        let count = &mut pairs[rng.usize(..small)];
        let choices = [*count, *count + 1, *count * 2, *count / 2];
        *count = choices[rng.usize(..choices.len())].max(1);
        pairs.sort_unstable();
        return pairs;
    }
    // Every user gets one pair, and some of them share the bits that the large one leaves.
    let large_bits = rng.usize(dimension / 2..dimension);
    let spare_bits = (volume(code).ilog2() as usize + 1).saturating_sub(large_bits + small);
    let fewest = spare_bits.div_ceil(MOST_SPARE_BITS).clamp(1, small);
    let sharing = rng.usize(fewest..=spare_bits.clamp(1, small));
    pairs = vec![1; small - sharing];
    pairs.extend(dealt(spare_bits, sharing).iter().map(|bits| 1 << bits));
    pairs
}
