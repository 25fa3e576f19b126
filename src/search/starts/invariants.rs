//! Hashes that equivalent codes share, by which the search recognises a core that it has tried.
//!
//! They are built only from hashes of multisets, so no order of words, users or coordinates matters.

use crate::search::users::UserWords;

/// A hash of a multiset.
pub fn digest(values: impl IntoIterator<Item = u64>) -> u64 {
    let mut total = 0u64;
    for value in values {
        // A generator's first output is a well mixed function of its seed.
        total = total.wrapping_add(fastrand::Rng::with_seed(value).u64(..));
    }
    total
}

/// A hash that is the same for equivalent codes, and seldom for others.
///
/// The canonical form would tell all classes apart, but is slowest on the most symmetric codes,
/// which are the ones that the search wants to recognise.
pub fn fingerprint(users: &[UserWords], dimension: usize) -> u64 {
    let mut colours = Vec::new();
    for user in users {
        colours.push(Vec::from_iter(user.iter().map(|&word| colour(word, users))));
    }

    let mut of_coordinates = Vec::with_capacity(dimension);
    for i in 0..dimension {
        let of_pairs = (0..dimension).map(|j| digest_of_pair(users, &colours, i, j));
        of_coordinates.push(digest(of_pairs));
    }
    digest(of_coordinates)
}

/// The *colour* of a word: a hash of its Hamming distances to the words of each user.
fn colour(word: u16, users: &[UserWords]) -> u64 {
    let distance = |other: &u16| u64::from((word ^ other).count_ones());
    let of_user = |user: &UserWords| digest(user.iter().map(distance));
    digest(users.iter().map(of_user))
}

/// A hash of the colours of the words in which coordinates `i` and `j` agree, and of those in which
/// they differ. Negating a coordinate exchanges the two, so both ways round are taken.
fn digest_of_pair(users: &[UserWords], colours: &[Vec<u64>], i: usize, j: usize) -> u64 {
    let mut both_ways = [0; 2];
    for negated in [0, 1] {
        let marked = |(word, colour): (&u16, &u64)| {
            let differs = (word >> i ^ word >> j ^ negated) & 1;
            colour ^ u64::from(differs)
        };
        let mut of_users = Vec::new();
        for (user, colours) in users.iter().zip(colours) {
            of_users.push(digest(user.iter().zip(colours).map(marked)));
        }
        both_ways[usize::from(negated)] = digest(of_users);
    }
    digest(both_ways)
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;
    use crate::code::canonical_form;
    use crate::search::users::to_code;

    #[test]
    fn is_constant_on_each_class_and_tells_most_apart() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut by_class = BTreeMap::new();
        for _ in 0..500 {
            let users = [2, 3].map(|size| rng.choose_multiple(0..16, size));
            let class = canonical_form(&to_code(&users, 4));
            let fingerprint = fingerprint(&users, 4);
            assert_eq!(*by_class.entry(class).or_insert(fingerprint), fingerprint);
        }
        assert!((50..400).contains(&by_class.len()));
        let different = BTreeSet::from_iter(by_class.values());
        assert!(10 * different.len() >= 9 * by_class.len());
    }
}
