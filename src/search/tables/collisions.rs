//! Counts the collisions of a code: the pairs of tuples, of one word a user, that have equal sums.
//! The sums are listed a part at a time, so that a large code needs little memory.

use super::packed::pack;
use crate::search::users::{UserWords, volume};

/// About how many sums are held at once.
const PART: u64 = 1 << 16;

/// The sum of every tuple, as packed vectors.
pub fn all_sums(users: &[UserWords]) -> Vec<i64> {
    let mut sums = vec![0];
    for user in users {
        let mut longer = Vec::with_capacity(sums.len() * user.len());
        for &word in user {
            longer.extend(sums.iter().map(|sum| sum + pack(word)));
        }
        sums = longer;
    }
    sums
}

/// The number of pairs of tuples with equal sums.
pub fn colliding_pairs(users: &[UserWords]) -> u64 {
    count_in_parts(users, PART)
}

/// Counts with about `part` sums held at once. Equal sums leave equal remainders modulo a prime, so
/// each remainder is a part that can be compared alone.
fn count_in_parts(users: &[UserWords], part: u64) -> u64 {
    let mut modulus = volume(users).div_ceil(part);
    while modulus > 1 && !machine_prime::is_prime(modulus) {
        modulus += 1;
    }
    let modulus = modulus as i64;

    // Each sum is one of the users before the cut plus one of those after it.
    let mut cut = 0;
    while volume(&users[..cut]) < volume(&users[cut..]) {
        cut += 1;
    }
    let later_sums = all_sums(&users[cut..]);
    let mut earlier_by_remainder = vec![Vec::new(); modulus as usize];
    for sum in all_sums(&users[..cut]) {
        earlier_by_remainder[(sum % modulus) as usize].push(sum);
    }

    let mut pairs = 0;
    let mut sums = Vec::new();
    for remainder in 0..modulus {
        sums.clear();
        for later_sum in &later_sums {
            let missing = (remainder - later_sum).rem_euclid(modulus);
            let earlier_sums = &earlier_by_remainder[missing as usize];
            sums.extend(earlier_sums.iter().map(|sum| sum + later_sum));
        }
        sums.sort_unstable();
        for equal in sums.chunk_by(|a, b| a == b) {
            let count = equal.len() as u64;
            pairs += count * (count - 1) / 2;
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_of_any_size_agree_with_comparing_every_pair() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..6 {
            let users: Vec<UserWords> = (0..count).map(|_| rng.choose_multiple(0..16, 3)).collect();
            let sums = all_sums(&users);
            let mut expected = 0;
            for (k, sum) in sums.iter().enumerate() {
                expected += sums[..k].iter().filter(|&other| other == sum).count() as u64;
            }
            for part in [1, 10, PART] {
                assert_eq!(count_in_parts(&users, part), expected);
            }
        }
    }
}
