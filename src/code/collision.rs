//! Finds two tuples of a code that have the same sum, in bounded memory.
//!
//! A code may have too many sums to hold them all. So the sums are dealt into *classes* of a size
//! that fits the cache, in such a way that equal sums share a class. Each class is searched alone,
//! with a hash table.
//!
//! Both the class of a sum and its *key* in that table are random linear functions of the sum. The
//! users are split into a left and a right group, and a sum of the code is a sum of the left group
//! plus one of the right. So a class can be listed without going through the others: each left sum
//! is joined to the right sums whose class makes up the difference.
//!
//! Keys only find suspects. Two tuples are reported only if their integer sums are equal.

use std::cmp::Reverse;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rayon::prelude::*;

use super::words::{Code, Word, ones};
use crate::error::{Error, Result};
use crate::limits;

/// Two different tuples that have the same sum.
pub type TuplePair = [Vec<Word>; 2];

/// A tuple, given by the place of each user's word in that user's list.
pub type Places = Vec<usize>;

/// Says of two tuples, given by their places, whether they are to be reported if their sums are equal.
type Wanted<'a> = &'a (dyn Fn(&[usize], &[usize]) -> bool + Sync);

/// Is told of each further fraction of the search that is done. Its error ends the search.
pub type Advance<'a> = &'a (dyn Fn(f64) -> Result<()> + Sync);

/// Sums in a class, chosen so that its table stays in the second-level cache.
const CLASS_SIZE: u64 = 1 << 14;
/// The left group is walked once for each class, so it gets about so many times fewer sums.
const RIGHT_TO_LEFT_RATIO: u64 = 256;
/// Bytes for a sum of a group: its hash, and its entry in a class's list, which may be half empty.
const GROUP_SUM_BYTES: f64 = 48.0;
/// Bytes for a sum in the table of a class.
const TABLE_ENTRY_BYTES: f64 = 64.0;

/// Finds two different tuples with one sum, or `None` if the code is uniquely decodable.
pub fn find_collision(code: &Code) -> Result<Option<TuplePair>> {
    find_collision_watched(code, &|_| Ok(()))
}

/// As `find_collision`, telling `advance` of each fraction of the work that is done.
pub fn find_collision_watched(code: &Code, advance: Advance) -> Result<Option<TuplePair>> {
    let Some([first, second]) = find_equal_sums(code, &|_, _| true, advance)? else {
        return Ok(None);
    };
    Ok(Some([code.tuple(&first), code.tuple(&second)]))
}

/// Finds two different tuples that have the same sum and are `wanted`, if there are any.
///
/// `wanted` must not depend on the order of the two. A user may list a word twice here, and then
/// two tuples differ if their places do.
pub fn find_equal_sums(
    code: &Code,
    wanted: Wanted,
    advance: Advance,
) -> Result<Option<[Places; 2]>> {
    Classes::new(code, CLASS_SIZE)?.find(wanted, advance)
}

/// The number of tuples of a code. It is an error if a search may not visit so many.
pub fn count_sums(code: &Code) -> Result<u64> {
    let mut sums: u64 = 1;
    let mut bits = 0.0;
    for words in &code.users {
        sums = sums.saturating_mul(words.len() as u64);
        bits += (words.len() as f64).log2();
    }
    if sums > limits::SUMS {
        return Err(Error::limit(format!(
            "the code has 2^{bits:.1} sums, past the limit of 2^{} on a check of unique \
             decodability; give a concatenation by its parts, or give weight distributions",
            limits::SUMS.ilog2()
        )));
    }
    Ok(sums)
}

/// An estimate of the bytes that `find_equal_sums` needs.
pub fn collision_memory(code: &Code) -> f64 {
    let sums_of = |group: &[usize]| -> f64 {
        let sizes = group.iter().map(|&user| code.users[user].len() as f64);
        sizes.product()
    };
    let groups = Groups::of(code);
    let left_sums = sums_of(&groups.left);
    let right_sums = sums_of(&groups.right);
    // Each thread has the table of one class.
    let room_in_tables = CLASS_SIZE as f64 * rayon::current_num_threads() as f64;
    let in_tables = room_in_tables.min(left_sums * right_sums);
    (left_sums + right_sums) * GROUP_SUM_BYTES + in_tables * TABLE_ENTRY_BYTES
}

/// The users, split in two.
///
/// The tuples of a group are *numbered* as an odometer counts, with the last user fastest.
struct Groups {
    left: Vec<usize>,
    right: Vec<usize>,
}

impl Groups {
    /// Gives each user, from the largest down, to the group that is short of sums.
    fn of(code: &Code) -> Self {
        let mut users = Vec::from_iter(0..code.users.len());
        users.sort_by_key(|&user| Reverse(code.users[user].len()));

        let mut left = Vec::new();
        let mut right = Vec::new();
        let mut left_load = RIGHT_TO_LEFT_RATIO;
        let mut right_load = 1;
        for user in users {
            let size = code.users[user].len() as u64;
            if left_load < right_load {
                left.push(user);
                left_load = left_load.saturating_mul(size);
            } else {
                right.push(user);
                right_load = right_load.saturating_mul(size);
            }
        }
        Self { left, right }
    }
}

/// The key and the class of a sum. Those of a sum of sums are found by adding.
#[derive(Clone, Copy, Default)]
struct SumHash {
    key: u64,
    class: u64,
}

/// The two linear functions that give a sum its key and its class.
struct SumHasher {
    classes: u64,
    /// The hash of each word that has a single 1.
    of_coordinates: Vec<SumHash>,
}

impl SumHasher {
    /// Random functions, which are the same in every run.
    fn new(dimension: usize, sums: u64, class_size: u64) -> Self {
        // A prime, so that small multiples of a coordinate still spread over all classes.
        let mut classes = sums.div_ceil(class_size);
        while classes > 1 && !machine_prime::is_prime(classes) {
            classes += 1;
        }
        let mut rng = fastrand::Rng::with_seed(sums);
        let mut of_coordinates = Vec::new();
        for _ in 0..dimension {
            of_coordinates.push(SumHash {
                key: rng.u64(..),
                class: rng.u64(..classes),
            });
        }
        Self {
            classes,
            of_coordinates,
        }
    }

    fn add(&self, a: SumHash, b: SumHash) -> SumHash {
        SumHash {
            key: a.key.wrapping_add(b.key),
            class: (a.class + b.class) % self.classes,
        }
    }

    fn hash_word(&self, word: Word) -> SumHash {
        let mut hash = SumHash::default();
        for j in ones(word) {
            hash = self.add(hash, self.of_coordinates[j]);
        }
        hash
    }

    /// The hash of the sum of each tuple of a group, in the order of the tuples' numbers.
    fn hash_group(&self, code: &Code, group: &[usize]) -> Vec<SumHash> {
        let mut sums = vec![SumHash::default()];
        for &user in group {
            let words = Vec::from_iter(code.users[user].iter().map(|&word| self.hash_word(word)));
            let mut longer = Vec::with_capacity(sums.len() * words.len());
            for sum in sums {
                longer.extend(words.iter().map(|&word| self.add(sum, word)));
            }
            sums = longer;
        }
        sums
    }
}

/// A tuple of the right group, with the key of its sum.
#[derive(Clone, Copy)]
struct RightTuple {
    key: u64,
    number: u32,
}

/// A tuple of the whole code, with the key of its sum.
#[derive(Clone, Copy)]
struct KeyedTuple {
    key: u64,
    left_number: u32,
    right_number: u32,
}

/// All that is needed to list the tuples of a code class by class.
struct Classes<'a> {
    code: &'a Code,
    groups: Groups,
    /// The hash of each tuple of the left group, by its number.
    left: Vec<SumHash>,
    /// For each class, the tuples of the right group whose sums are in it.
    right_by_class: Vec<Vec<RightTuple>>,
}

impl<'a> Classes<'a> {
    fn new(code: &'a Code, class_size: u64) -> Result<Self> {
        let hasher = SumHasher::new(code.dimension, count_sums(code)?, class_size);
        let groups = Groups::of(code);
        let left = hasher.hash_group(code, &groups.left);
        let right = hasher.hash_group(code, &groups.right);

        let mut right_by_class = vec![Vec::new(); hasher.classes as usize];
        for (number, hash) in right.iter().enumerate() {
            right_by_class[hash.class as usize].push(RightTuple {
                key: hash.key,
                number: number as u32,
            });
        }
        Ok(Self {
            code,
            groups,
            left,
            right_by_class,
        })
    }

    /// Searches the classes side by side. The first class that has a wanted pair gives the answer.
    fn find(&self, wanted: Wanted, advance: Advance) -> Result<Option<[Places; 2]>> {
        let classes = self.right_by_class.len();
        let search = |seen: &mut HashTable<KeyedTuple>, class| {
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

    /// Compares each tuple of a class with all earlier ones that have its key.
    fn find_in_class(
        &self,
        class: usize,
        seen: &mut HashTable<KeyedTuple>,
        wanted: Wanted,
    ) -> Option<[Places; 2]> {
        seen.clear();
        let classes = self.right_by_class.len();
        for (left_number, left) in self.left.iter().enumerate() {
            // The two classes must add up to `class`, modulo the number of classes.
            let right_class = match class.checked_sub(left.class as usize) {
                Some(difference) => difference,
                None => class + classes - left.class as usize,
            };
            for right in &self.right_by_class[right_class] {
                let new = KeyedTuple {
                    key: left.key.wrapping_add(right.key),
                    left_number: left_number as u32,
                    right_number: right.number,
                };
                let is_match =
                    |old: &KeyedTuple| old.key == new.key && self.is_match(*old, new, wanted);
                match seen.entry(new.key, is_match, |old| old.key) {
                    Entry::Occupied(old) => {
                        return Some([self.places(*old.get()), self.places(new)]);
                    }
                    Entry::Vacant(slot) => {
                        slot.insert(new);
                    }
                }
            }
        }
        None
    }

    /// Whether two tuples are wanted, and have the same sum in integers.
    fn is_match(&self, a: KeyedTuple, b: KeyedTuple, wanted: Wanted) -> bool {
        let a = self.places(a);
        let b = self.places(b);
        wanted(&a, &b) && self.sum(&a) == self.sum(&b)
    }

    fn sum(&self, places: &[usize]) -> Vec<u32> {
        self.code.sum(&self.code.tuple(places))
    }

    fn places(&self, tuple: KeyedTuple) -> Places {
        let mut places = vec![0; self.code.users.len()];
        self.set_places(&mut places, &self.groups.left, tuple.left_number);
        self.set_places(&mut places, &self.groups.right, tuple.right_number);
        places
    }

    /// Sets the places of a group's users to those of its tuple with this number.
    fn set_places(&self, places: &mut [usize], group: &[usize], number: u32) {
        let mut rest = number as usize;
        for &user in group.iter().rev() {
            let size = self.code.users[user].len();
            places[user] = rest % size;
            rest /= size;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::code::tuples;

    fn small_random_code(rng: &mut fastrand::Rng) -> Code {
        let dimension = rng.usize(1..7);
        let mut users = Vec::new();
        for _ in 0..rng.usize(1..5) {
            let mut words = BTreeSet::new();
            for _ in 0..rng.usize(1..7) {
                words.insert(rng.u128(..1 << dimension));
            }
            users.push(Vec::from_iter(words));
        }
        Code { dimension, users }
    }

    #[test]
    fn agrees_with_listing_every_sum() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut decodable = 0;
        for _ in 0..600 {
            let code = small_random_code(&mut rng);
            let tuples = tuples(&code.users);
            let sums = BTreeSet::from_iter(tuples.iter().map(|tuple| code.sum(tuple)));
            let is_decodable = sums.len() == tuples.len();
            decodable += usize::from(is_decodable);

            for class_size in [3, CLASS_SIZE] {
                let classes = Classes::new(&code, class_size).unwrap();
                let found = classes.find(&|_, _| true, &|_| Ok(())).unwrap();
                assert_eq!(found.is_none(), is_decodable, "{code:?}");
                if let Some([a, b]) = found {
                    assert_ne!(a, b);
                    assert_eq!(code.sum(&code.tuple(&a)), code.sum(&code.tuple(&b)));
                }
            }
        }
        assert!((51..550).contains(&decodable), "{decodable}");
    }

    #[test]
    fn finds_one_collision_among_many_sums_of_long_words() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut code = Code {
            dimension: 128,
            users: Vec::new(),
        };
        for _ in 0..3 {
            code.users.push((0..60).map(|_| rng.u128(..)).collect());
        }
        assert_eq!(find_collision(&code).unwrap(), None);

        // Two users that share two words can swap them.
        let shared = [code.users[0][7], code.users[0][31]];
        code.users[2].extend(shared);
        assert!(find_collision(&code).unwrap().is_some());
    }
}
