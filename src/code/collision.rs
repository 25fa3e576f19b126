//! Decides unique decodability in bounded memory.
//!
//! The users are split into two groups, and every sum is a sum from the left group plus one from
//! the right. Equal sums agree under every linear map, so one such map deals the sums into classes
//! that fit in the cache, and another keys a hash table within a class. Hashes only find suspects:
//! a collision is reported when the integer sums are equal.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rayon::prelude::*;

use super::words::{Code, Word, ones};
use crate::error::{Error, Result};
use crate::limits;

/// Two different choices of one word a user that have the same sum.
pub type Collision = [Vec<Word>; 2];

/// Sums in a class, chosen so that its table stays in the second-level cache.
const CLASS_SIZE: u64 = 1 << 14;

/// The images of a sum under the two linear maps.
#[derive(Clone, Copy, Default)]
struct Image {
    key: u64,
    class: u64,
}

impl Image {
    fn plus(self, other: Self, classes: u64) -> Self {
        Self {
            key: self.key.wrapping_add(other.key),
            class: (self.class + other.class) % classes,
        }
    }
}

/// Refuses a code with more sums than a check may visit; otherwise counts them.
pub fn count_sums(code: &Code) -> Result<u64> {
    let sums = code
        .users
        .iter()
        .try_fold(1u64, |v, user| v.checked_mul(user.len() as u64));
    sums.filter(|&sums| sums <= limits::SUMS).ok_or_else(|| {
        let bits: f64 = code
            .users
            .iter()
            .map(|user| (user.len() as f64).log2())
            .sum();
        Error::limit(format!(
            "the code has 2^{bits:.1} sums, past the limit of 2^{} on a check of unique \
             decodability; give a concatenation by its parts, or give weight distributions",
            limits::SUMS.ilog2()
        ))
    })
}

/// Finds a collision, or `None` if the code is uniquely decodable.
pub fn find_collision(code: &Code) -> Result<Option<Collision>> {
    find_with_class_size(code, CLASS_SIZE)
}

fn find_with_class_size(code: &Code, class_size: u64) -> Result<Option<Collision>> {
    let sums = count_sums(code)?;
    // A prime, so that small multiples of a coordinate still spread over all classes.
    let classes = (sums.div_ceil(class_size)..)
        .find(|&c| c == 1 || machine_prime::is_prime(c))
        .unwrap_or(1);
    let mut rng = fastrand::Rng::with_seed(sums);
    let axes: Vec<Image> = (0..code.dimension)
        .map(|_| Image {
            key: rng.u64(..),
            class: rng.u64(..classes),
        })
        .collect();
    let groups = split(code);
    let [left, right] = [0, 1].map(|side| images(code, &groups[side], &axes, classes));
    let mut right_by_class = vec![Vec::new(); classes as usize];
    for (index, image) in right.iter().enumerate() {
        right_by_class[image.class as usize].push((image.key, index as u32));
    }
    let tuple = |indices: [u32; 2]| {
        let mut words = vec![0; code.users.len()];
        for (group, index) in groups.iter().zip(indices) {
            let mut index = index as usize;
            for &user in group.iter().rev() {
                words[user] = code.users[user][index % code.users[user].len()];
                index /= code.users[user].len();
            }
        }
        words
    };
    let search = |seen: &mut HashTable<(u64, [u32; 2])>, class: u64| {
        seen.clear();
        for (a, image) in left.iter().enumerate() {
            let wanted = class + if class < image.class { classes } else { 0 } - image.class;
            for &(key, b) in &right_by_class[wanted as usize] {
                let (key, indices) = (key.wrapping_add(image.key), [a as u32, b]);
                let same = |old: &(u64, [u32; 2])| {
                    old.0 == key && code.sum(&tuple(old.1)) == code.sum(&tuple(indices))
                };
                match seen.entry(key, same, |old| old.0) {
                    Entry::Occupied(old) => return Some([tuple(old.get().1), tuple(indices)]),
                    Entry::Vacant(slot) => drop(slot.insert((key, indices))),
                }
            }
        }
        None
    };
    if classes == 1 {
        return Ok(search(&mut HashTable::new(), 0));
    }
    Ok((0..classes as usize)
        .into_par_iter()
        .map_init(HashTable::new, |seen, class| search(seen, class as u64))
        .find_map_first(|found| found))
}

/// Splits the users so that the left group, which is walked once a class, has few sums.
fn split(code: &Code) -> [Vec<usize>; 2] {
    let mut order: Vec<usize> = (0..code.users.len()).collect();
    order.sort_by_key(|&user| std::cmp::Reverse(code.users[user].len()));
    // The left group starts handicapped, which leaves the right one some 256 times larger.
    let mut loads = [256u64, 1];
    let mut groups = [Vec::new(), Vec::new()];
    for user in order {
        let side = usize::from(loads[1] <= loads[0]);
        loads[side] *= code.users[user].len() as u64;
        groups[side].push(user);
    }
    groups
}

/// The images of all sums of a group, in mixed-radix order with the last user fastest.
fn images(code: &Code, group: &[usize], axes: &[Image], classes: u64) -> Vec<Image> {
    let of_word =
        |&word: &Word| ones(word).fold(Image::default(), |sum, j| sum.plus(axes[j], classes));
    group.iter().fold(vec![Image::default()], |sums, &user| {
        let words: Vec<Image> = code.users[user].iter().map(of_word).collect();
        sums.iter()
            .flat_map(|sum| words.iter().map(|&word| sum.plus(word, classes)))
            .collect()
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_listing_every_sum() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut verdicts = [0, 0];
        for _ in 0..600 {
            let dimension = rng.usize(1..7);
            let users = (0..rng.usize(1..5)).map(|_| {
                let words: BTreeSet<Word> = (0..rng.usize(1..7))
                    .map(|_| rng.u128(..1 << dimension))
                    .collect();
                Vec::from_iter(words)
            });
            let code = Code {
                dimension,
                users: users.collect(),
            };
            let tuples = code
                .users
                .iter()
                .fold(vec![vec![]], |tuples: Vec<Vec<Word>>, user| {
                    tuples
                        .iter()
                        .flat_map(|tuple| user.iter().map(|&word| [&tuple[..], &[word]].concat()))
                        .collect()
                });
            let distinct: BTreeSet<_> = tuples.iter().map(|tuple| code.sum(tuple)).collect();
            for class_size in [3, CLASS_SIZE] {
                let found = find_with_class_size(&code, class_size).unwrap();
                assert_eq!(found.is_none(), distinct.len() == tuples.len(), "{code:?}");
                verdicts[usize::from(found.is_some())] += 1;
                if let Some([a, b]) = found {
                    assert!(a != b && tuples.contains(&a) && tuples.contains(&b));
                    assert_eq!(code.sum(&a), code.sum(&b));
                }
            }
        }
        assert!(verdicts.iter().all(|&count| count > 100));
    }

    #[test]
    fn finds_one_collision_among_many_sums_of_long_words() {
        let mut rng = fastrand::Rng::with_seed(2);
        let users = (0..3)
            .map(|_| (0..60).map(|_| rng.u128(..)).collect())
            .collect();
        let mut code = Code {
            dimension: 128,
            users,
        };
        assert_eq!(find_collision(&code).unwrap(), None);
        let (a, b) = (code.users[0][7], code.users[0][31]);
        code.users[2].extend([a, b]);
        assert!(find_collision(&code).unwrap().is_some());
    }
}
