//! Hashes that equivalent codes share.

use crate::search::users::User;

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
pub fn fingerprint(users: &[User], dimension: usize) -> u64 {
    // Each word is coloured by its distances to the words of each user.
    let mut colours = Vec::new();
    for user in users {
        colours.push(Vec::from_iter(user.iter().map(|&word| colour(word, users))));
    }
    // Each pair of coordinates is described by the colours that agree and disagree in it. Negating a
    // coordinate exchanges the two, so both ways are taken.
    let of_pair = |i: usize, j: usize| {
        digest([0, 1].map(|negated| {
            let mut of_users = Vec::new();
            for (user, colours) in users.iter().zip(&colours) {
                let marked = |(word, colour): (&u16, &u64)| {
                    colour ^ u64::from((word >> i ^ word >> j ^ negated) & 1)
                };
                of_users.push(digest(user.iter().zip(colours).map(marked)));
            }
            digest(of_users)
        }))
    };
    let of_coordinate = |i: usize| digest((0..dimension).map(|j| of_pair(i, j)));
    digest((0..dimension).map(of_coordinate))
}

fn colour(word: u16, users: &[User]) -> u64 {
    let distance = |other: &u16| u64::from((word ^ other).count_ones());
    digest(users.iter().map(|user| digest(user.iter().map(distance))))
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
