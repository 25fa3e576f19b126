//! Makes uniquely decodable codes from others, for climbs to start from. Each function here keeps
//! unique decodability, so its result needs no check.

use fastrand::Rng;

use crate::search::users::{UserWords, all_ones, varying};

/// A user is dropped as the smallest of this many, drawn at random.
const DROP_DRAWS: usize = 3;

/// Each user sends a word of `left`, which has `length` coordinates, and then one of `right`.
pub fn concatenated(left: &[UserWords], length: usize, right: &[UserWords]) -> Vec<UserWords> {
    let mut users = Vec::new();
    for (left_words, right_words) in left.iter().zip(right) {
        let mut user = UserWords::new();
        for low in left_words {
            user.extend(right_words.iter().map(|high| low | high << length));
        }
        users.push(user);
    }
    users
}

/// The users of two codes, and one more with all 2^`short` words, in `long + short` coordinates.
///
/// The first `short` coordinates are sent twice. There the users of `first` send (x, x), those of
/// `second` (y, 1 - y) and the new one (z, 0). The parity of the two sums together gives z, and then
/// their sum and their difference give the sums of the two codes.
pub fn doubled(
    first: &[UserWords],
    long: usize,
    second: &[UserWords],
    short: usize,
) -> Vec<UserWords> {
    let all = all_ones(short);
    let mut users = Vec::new();
    for (code, negated) in [(first, 0), (second, all)] {
        for user in code {
            let repeated = |word: &u16| {
                let copy = (word & all) ^ negated;
                word | copy << long
            };
            users.push(user.iter().map(repeated).collect());
        }
    }
    users.push((0..=all).collect());
    users
}

/// An equivalent code, with its coordinates in random order.
pub fn shuffled(users: &[UserWords], dimension: usize, rng: &mut Rng) -> Vec<UserWords> {
    let mut order = Vec::from_iter(0..dimension);
    rng.shuffle(&mut order);
    let mut users = users.to_vec();
    for word in users.iter_mut().flatten() {
        let mut moved = 0;
        for (place, source) in order.iter().enumerate() {
            moved |= (*word >> source & 1) << place;
        }
        *word = moved;
    }
    users
}

/// The code with `count` users.
///
/// New users have one word. Where there are too many, two that vary in no common coordinate become
/// one, which loses nothing. Failing that, a user is dropped, most likely a small one.
pub fn with_users(mut users: Vec<UserWords>, count: usize, rng: &mut Rng) -> Vec<UserWords> {
    rng.shuffle(&mut users);
    while users.len() > count {
        if let Some((earlier, later)) = separate_pair(&users) {
            let other = users.swap_remove(later);
            users[earlier] = merged(&users[earlier], &other);
            continue;
        }
        let mut dropped = rng.usize(..users.len());
        for _ in 1..DROP_DRAWS {
            let rival = rng.usize(..users.len());
            if users[rival].len() < users[dropped].len() {
                dropped = rival;
            }
        }
        users.swap_remove(dropped);
    }
    users.resize(count, vec![0]);
    users
}

/// Two users that vary in no common coordinate, the earlier first.
fn separate_pair(users: &[UserWords]) -> Option<(usize, usize)> {
    let varying = Vec::from_iter(users.iter().map(|user| varying(user)));
    for later in 0..users.len() {
        for earlier in 0..later {
            if varying[earlier] & varying[later] == 0 {
                return Some((earlier, later));
            }
        }
    }
    None
}

/// One user whose sums with the rest are those of two separate users, up to a constant.
fn merged(first: &UserWords, second: &UserWords) -> UserWords {
    let of_second = varying(second);
    let mut user = UserWords::new();
    for a in first {
        user.extend(second.iter().map(|b| (a & !of_second) | (b & of_second)));
    }
    user
}

/// The code with up to half of its users cut to one word, or with one coordinate made constant.
pub fn partly_forgotten(
    mut users: Vec<UserWords>,
    dimension: usize,
    rng: &mut Rng,
) -> Vec<UserWords> {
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
    use super::*;
    use crate::search::tables::colliding_pairs;
    use crate::search::users::volume;

    #[test]
    fn every_start_is_uniquely_decodable_and_of_the_expected_size() {
        let two: Vec<UserWords> = vec![vec![1, 2, 3], vec![0, 3]];
        let five: Vec<UserWords> = vec![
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
            let fewer = with_users(shuffled(&code, dimension, &mut rng), users - 1, &mut rng);
            assert_eq!((fewer.len(), colliding_pairs(&fewer)), (users - 1, 0));
            let rest = partly_forgotten(code, dimension, &mut rng);
            assert!(rest.len() == users && volume(&rest) > 0 && colliding_pairs(&rest) == 0);
        }
    }

    #[test]
    fn users_on_separate_coordinates_merge_without_loss() {
        let three: Vec<UserWords> = vec![vec![0, 3], vec![1, 2], vec![0, 1]];
        let mirrored: Vec<UserWords> = vec![vec![0, 3], vec![1, 2], vec![1, 3]];
        let six = with_users(doubled(&three, 2, &mirrored, 2), 6, &mut Rng::with_seed(1));
        assert_eq!(
            (six.len(), volume(&six), colliding_pairs(&six)),
            (6, 256, 0)
        );
    }
}
