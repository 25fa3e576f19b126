//! Uniquely decodable codes made from others, for climbs to start from.

use fastrand::Rng;

use super::differences::{User, varying};

/// Each user sends a word of `left`, which has `length` coordinates, and then one of `right`.
pub fn concatenated(left: &[User], length: usize, right: &[User]) -> Vec<User> {
    let joined = |(a, b): (&User, &User)| {
        a.iter()
            .flat_map(|a| b.iter().map(move |b| a | b << length))
            .collect()
    };
    left.iter().zip(right).map(joined).collect()
}

/// The users of two codes, and one more with all 2^`short` words, in `long + short` coordinates.
///
/// The first `short` coordinates are sent twice. There the users of `first` send (x, x), those of
/// `second` (y, 1 - y) and the new one (z, 0). The parity of the two sums together gives z, and then
/// their sum and their difference give the sums of the two codes.
pub fn doubled(first: &[User], long: usize, second: &[User], short: usize) -> Vec<User> {
    let all = (1 << short) - 1;
    let repeated = |user: &User, flip: u16| {
        user.iter()
            .map(|word| word | (word & all ^ flip) << long)
            .collect()
    };
    let first = first.iter().map(|user| repeated(user, 0));
    let second = second.iter().map(|user| repeated(user, all));
    first.chain(second).chain([(0..=all).collect()]).collect()
}

/// An equivalent code, with its coordinates in random order.
pub fn shuffled(users: &[User], dimension: usize, rng: &mut Rng) -> Vec<User> {
    let mut order: Vec<usize> = (0..dimension).collect();
    rng.shuffle(&mut order);
    let moved = |word: &u16| order.iter().fold(0, |new, &j| new << 1 | word >> j & 1);
    users
        .iter()
        .map(|user| user.iter().map(moved).collect())
        .collect()
}

/// The code cut down to `count` users.
///
/// Two users that vary in no common coordinate become one, which loses nothing. Failing that, a user
/// is dropped, most likely a small one.
pub fn with_fewer_users(mut users: Vec<User>, count: usize, rng: &mut Rng) -> Vec<User> {
    rng.shuffle(&mut users);
    while users.len() > count {
        let mut pairs =
            (0..users.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        match pairs.find(|&(a, b)| varying(&users[a]) & varying(&users[b]) == 0) {
            Some((kept, merged)) => {
                let merged = users.swap_remove(merged);
                let mask = varying(&merged);
                let spliced =
                    |word: u16| merged.iter().map(move |other| word & !mask | other & mask);
                users[kept] = users[kept].iter().copied().flat_map(spliced).collect();
            }
            None => {
                let drawn = [(); 3].map(|()| rng.usize(..users.len()));
                users.swap_remove(
                    drawn
                        .into_iter()
                        .min_by_key(|&user| users[user].len())
                        .unwrap_or(0),
                );
            }
        }
    }
    users
}

/// The code with up to half of its users cut to one word, or with one coordinate made constant.
pub fn partly_forgotten(mut users: Vec<User>, dimension: usize, rng: &mut Rng) -> Vec<User> {
    let count = users.len();
    if rng.bool() {
        for _ in 0..rng.usize(..=count / 2) {
            users[rng.usize(..count)].truncate(1);
        }
    } else {
        let bit = 1 << rng.usize(..dimension);
        for user in &mut users {
            let kept = user[rng.usize(..user.len())] & bit;
            user.retain(|word| word & bit == kept);
        }
    }
    users
}

#[cfg(test)]
mod tests {
    use super::super::differences::{colliding_pairs, volume};
    use super::*;

    #[test]
    fn every_start_is_uniquely_decodable_and_of_the_expected_size() {
        let two: Vec<User> = vec![vec![1, 2, 3], vec![0, 3]];
        let five: Vec<User> = vec![
            vec![0, 4, 11],
            vec![0, 3, 5, 6, 9, 10, 12, 15],
            vec![1, 14],
            vec![2, 13],
            vec![7, 8],
        ];
        let cases = [
            (concatenated(&two, 2, &two), 4, 2, 36),
            (doubled(&two, 2, &two, 2), 4, 5, 6 * 6 * 4),
            (doubled(&five, 4, &two, 2), 6, 8, 192 * 6 * 4),
            (doubled(&five, 4, &five, 4), 8, 11, 192 * 192 * 16),
        ];
        let mut rng = Rng::with_seed(1);
        for (code, dimension, users, size) in cases {
            assert_eq!(
                (code.len(), volume(&code), colliding_pairs(&code)),
                (users, size, 0)
            );
            assert!(code.iter().flatten().all(|word| word >> dimension == 0));
            let fewer = with_fewer_users(shuffled(&code, dimension, &mut rng), users - 1, &mut rng);
            assert_eq!((fewer.len(), colliding_pairs(&fewer)), (users - 1, 0));
            let rest = partly_forgotten(code, dimension, &mut rng);
            assert!(rest.len() == users && volume(&rest) > 0 && colliding_pairs(&rest) == 0);
        }
    }

    #[test]
    fn users_on_separate_coordinates_merge_without_loss() {
        let three: Vec<User> = vec![vec![0, 3], vec![1, 2], vec![0, 1]];
        let mirrored: Vec<User> = vec![vec![0, 3], vec![1, 2], vec![1, 3]];
        let six = with_fewer_users(doubled(&three, 2, &mirrored, 2), 6, &mut Rng::with_seed(1));
        assert_eq!(
            (six.len(), volume(&six), colliding_pairs(&six)),
            (6, 256, 0)
        );
    }
}
