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
pub type TuplePair = [Vec<Word>; 2];

/// For each user, the place of one of its words.
pub type Choice = Vec<usize>;

type Wanted<'a> = &'a (dyn Fn(&[usize], &[usize]) -> bool + Sync);

/// Is told of each further fraction of the search that is done. Its error ends the search.
pub type Advance<'a> = &'a (dyn Fn(f64) -> Result<()> + Sync);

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
pub fn find_collision(code: &Code) -> Result<Option<TuplePair>> {
    find_collision_watched(code, &|_| Ok(()))
}

/// As `find_collision`, telling `advance` of each fraction of the work that is done.
pub fn find_collision_watched(code: &Code, advance: Advance) -> Result<Option<TuplePair>> {
    let found = find_equal_sums(code, &|_, _| true, advance)?;
    Ok(found.map(|choices| choices.map(|choice| code.words(&choice))))
}

/// Finds two different choices that have the same sum and are `wanted`, if there are any.
///
/// `wanted` must not depend on the order of the two. A user may list a word twice here.
pub fn find_equal_sums(
    code: &Code,
    wanted: Wanted,
    advance: Advance,
) -> Result<Option<[Choice; 2]>> {
    Classes::new(code, CLASS_SIZE)?.find(wanted, advance)
}

/// An estimate of the bytes that `find_equal_sums` needs.
pub fn collision_memory(code: &Code) -> f64 {
    // An image, and its entry in a class's list, which may be half empty.
    const BYTES_A_SUM: f64 = 48.0;
    const BYTES_A_TABLE_ENTRY: f64 = 64.0;
    let sums = |group: &Vec<usize>| -> f64 {
        let sizes = group.iter().map(|&user| code.users[user].len() as f64);
        sizes.product()
    };
    let [left, right] = split(code).each_ref().map(sums);
    let tables = (left * right).min(CLASS_SIZE as f64 * rayon::current_num_threads() as f64);
    (left + right) * BYTES_A_SUM + tables * BYTES_A_TABLE_ENTRY
}

/// A sum of the code: its key, and its places among the left group's sums and the right group's.
#[derive(Clone, Copy)]
struct Sum {
    key: u64,
    places: [u32; 2],
}

/// All sums of a code, dealt into classes.
struct Classes<'a> {
    code: &'a Code,
    groups: [Vec<usize>; 2],
    left: Vec<Image>,
    /// For each class, the keys and the places of the right group's sums in it.
    right: Vec<Vec<(u64, u32)>>,
}

impl Code {
    /// The words that a choice stands for.
    pub fn words(&self, choice: &[usize]) -> Vec<Word> {
        let users = self.users.iter().zip(choice);
        users.map(|(words, &place)| words[place]).collect()
    }
}

impl<'a> Classes<'a> {
    fn new(code: &'a Code, class_size: u64) -> Result<Self> {
        let sums = count_sums(code)?;
        // A prime, so that small multiples of a coordinate still spread over all classes.
        let mut classes = sums.div_ceil(class_size);
        while classes > 1 && !machine_prime::is_prime(classes) {
            classes += 1;
        }
        let mut rng = fastrand::Rng::with_seed(sums);
        let mut axes = Vec::new();
        for _ in 0..code.dimension {
            axes.push(Image {
                key: rng.u64(..),
                class: rng.u64(..classes),
            });
        }
        let groups = split(code);
        let left = images(code, &groups[0], &axes, classes);
        let mut right = vec![Vec::new(); classes as usize];
        for (place, image) in images(code, &groups[1], &axes, classes).iter().enumerate() {
            right[image.class as usize].push((image.key, place as u32));
        }
        Ok(Self {
            code,
            groups,
            left,
            right,
        })
    }

    fn find(&self, wanted: Wanted, advance: Advance) -> Result<Option<[Choice; 2]>> {
        let classes = self.right.len();
        let search = |seen: &mut HashTable<Sum>, class| {
            let found = self.find_in_class(class, seen, wanted);
            advance(1.0 / classes as f64)?;
            Ok(found)
        };
        if classes == 1 {
            return search(&mut HashTable::new(), 0);
        }
        // The answer is "none" only if every class was searched, and none of them gave an error.
        (0..classes)
            .into_par_iter()
            .map_init(HashTable::new, search)
            .find_first(|outcome| !matches!(outcome, Ok(None)))
            .unwrap_or(Ok(None))
    }

    /// Compares each sum of a class with all earlier ones that have its key.
    fn find_in_class(
        &self,
        class: usize,
        seen: &mut HashTable<Sum>,
        wanted: Wanted,
    ) -> Option<[Choice; 2]> {
        seen.clear();
        for (left_place, left) in self.left.iter().enumerate() {
            let right_class = match class.checked_sub(left.class as usize) {
                Some(difference) => difference,
                None => class + self.right.len() - left.class as usize,
            };
            for &(right_key, right_place) in &self.right[right_class] {
                let new = Sum {
                    key: left.key.wrapping_add(right_key),
                    places: [left_place as u32, right_place],
                };
                let is_match = |old: &Sum| old.key == new.key && self.is_match(*old, new, wanted);
                match seen.entry(new.key, is_match, |old| old.key) {
                    Entry::Occupied(old) => {
                        return Some([self.choice(*old.get()), self.choice(new)]);
                    }
                    Entry::Vacant(slot) => drop(slot.insert(new)),
                }
            }
        }
        None
    }

    fn is_match(&self, a: Sum, b: Sum, wanted: Wanted) -> bool {
        let (a, b) = (self.choice(a), self.choice(b));
        let sum = |choice| self.code.sum(&self.code.words(choice));
        wanted(&a, &b) && sum(&a) == sum(&b)
    }

    /// Undoes the numbering of `images`.
    fn choice(&self, sum: Sum) -> Choice {
        let mut choice = vec![0; self.code.users.len()];
        for (group, place) in self.groups.iter().zip(sum.places) {
            let mut place = place as usize;
            for &user in group.iter().rev() {
                let size = self.code.users[user].len();
                choice[user] = place % size;
                place /= size;
            }
        }
        choice
    }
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
        loads[side] = loads[side].saturating_mul(code.users[user].len() as u64);
        groups[side].push(user);
    }
    groups
}

/// The images of all sums of a group, in mixed-radix order with the last user fastest.
fn images(code: &Code, group: &[usize], axes: &[Image], classes: u64) -> Vec<Image> {
    let of_word =
        |&word: &Word| ones(word).fold(Image::default(), |sum, j| sum.plus(axes[j], classes));
    let mut sums = vec![Image::default()];
    for &user in group {
        let words: Vec<Image> = code.users[user].iter().map(of_word).collect();
        let mut longer = Vec::with_capacity(sums.len() * words.len());
        for sum in sums {
            longer.extend(words.iter().map(|&word| sum.plus(word, classes)));
        }
        sums = longer;
    }
    sums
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
                let classes = Classes::new(&code, class_size).unwrap();
                let found = classes.find(&|_, _| true, &|_| Ok(())).unwrap();
                let found = found.map(|choices| choices.map(|choice| code.words(&choice)));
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
