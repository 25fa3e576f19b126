//! Makes *cores*: the small users of a code, which stay frozen while a run looks for the rest.
//!
//! Write a word with −1 for 0, so that a word and its complement are one *row* and its negative. The
//! sums of the small users spread most evenly, and so leave most room, when their rows are as near
//! to orthogonal as can be. In a dimension that 4 divides, these are rows of a Hadamard matrix.

use fastrand::Rng;

use crate::search::users::{UserWords, all_ones};

/// How often each row is chosen again. Few passes leave more variety.
const PASSES: std::ops::Range<usize> = 2..6;
/// The weight that a user's rows share. It is a multiple of the usual numbers of rows, so that the
/// weight of one row is a whole number.
const WHOLE_USER: usize = 120;
/// The most by which chance scales a user's size, when a core is taken from a code.
const SIZE_NOISE: f64 = 2.5;

/// A complementary pair of words, and the user that holds it.
struct CoreRow {
    word: u16,
    user: usize,
}

/// Users with these numbers of nearly orthogonal complementary pairs. They may well collide.
pub fn orthogonal(pairs: &[usize], dimension: usize, rng: &mut Rng) -> Vec<UserWords> {
    let all = all_ones(dimension);
    let mut rows = Vec::new();
    for (user, &count) in pairs.iter().enumerate() {
        for _ in 0..count {
            let word = rng.u16(..=all / 2);
            rows.push(CoreRow { word, user });
        }
    }
    for _ in 0..rng.usize(PASSES) * rows.len() {
        let mut row = rows.remove(0);
        row.word = most_orthogonal(&rows, pairs, dimension, rng);
        rows.push(row);
    }

    let mut users = vec![UserWords::new(); pairs.len()];
    for row in rows {
        users[row.user].extend([row.word, row.word ^ all]);
    }
    users
}

/// The word that overlaps least with the rows. Ties are broken at random.
fn most_orthogonal(rows: &[CoreRow], pairs: &[usize], dimension: usize, rng: &mut Rng) -> u16 {
    let mut best = 0;
    let mut least = (usize::MAX, 0);
    for word in 0..=all_ones(dimension) / 2 {
        let overlap_and_lot = (overlap(word, rows, pairs, dimension), rng.u32(..));
        if overlap_and_lot < least {
            least = overlap_and_lot;
            best = word;
        }
    }
    best
}

/// The sum of a word's squared inner products with the rows, each weighted by how often it is sent.
fn overlap(word: u16, rows: &[CoreRow], pairs: &[usize], dimension: usize) -> usize {
    let mut total = 0;
    for row in rows {
        let distance = (word ^ row.word).count_ones() as usize;
        let inner_product = dimension.abs_diff(2 * distance);
        total += inner_product.pow(2) * WHOLE_USER / pairs[row.user];
    }
    total
}

/// Some `count` users of a code, most likely the smallest.
pub fn taken_from(users: &[UserWords], count: usize, rng: &mut Rng) -> Vec<UserWords> {
    let mut ranked = Vec::new();
    for user in users {
        let noise = 1.0 + (SIZE_NOISE - 1.0) * rng.f64();
        ranked.push((noise * user.len() as f64, user));
    }
    ranked.sort_by(|(size, _), (other_size, _)| size.total_cmp(other_size));
    let mut core = Vec::from_iter(ranked[..count].iter().map(|&(_, user)| user.clone()));
    core.sort_by_key(Vec::len);
    core
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eight_rows_of_length_eight_come_out_as_a_hadamard_matrix() {
        let mut rng = Rng::with_seed(1);
        let is_hadamard = |users: &[UserWords]| {
            let apart = |a: usize, b: usize| (users[a][0] ^ users[b][0]).count_ones() == 4;
            (0..8).all(|a| (0..a).all(|b| apart(a, b)))
        };
        let found = (0..20).filter(|_| is_hadamard(&orthogonal(&[1; 8], 8, &mut rng)));
        assert!(found.count() >= 5);
    }
}
