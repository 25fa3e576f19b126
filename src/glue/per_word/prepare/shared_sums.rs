//! The shared sums of each high word, listed in one of two ways that give the same list.
//!
//! Where the other users' tuple t with the low word c has the same sum as their tuple t' with the
//! high word h, premise 4 says that score(h) <= score(c) + score(t) - score(t').
//! A user with the same word in t and t' drops out of this, so only the sum in which that is its
//! first word is listed.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::sync::OnceLock;

use super::differences::Differences;
use super::other_users::{OtherUsers, SplitTuple};
use super::sum_keys::{SumIndex, sum_keys, word_key};
use crate::code::{Code, Word};

/// Once this many shared sums are listed, no further word is offered to the high code.
const MOST_SHARED_SUMS: usize = 1 << 19;

/// One shared sum of some high word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SharedSum {
    /// The other users' tuple beside the low word, and theirs beside the high word.
    pub with_low: SplitTuple,
    pub with_high: SplitTuple,
    /// A place in the glued user's own code.
    pub low_word: u32,
}

impl SharedSum {
    fn new(others: &OtherUsers, with_low: u32, with_high: u32, low_word: u32) -> Self {
        Self {
            with_low: others.split(with_low),
            with_high: others.split(with_high),
            low_word,
        }
    }

    /// The most by which the high word may outscore the low one.
    pub fn headroom(&self, part_scores: &[i32]) -> i32 {
        self.with_low.score(part_scores) - self.with_high.score(part_scores)
    }
}

/// The shared sums of as many of the `high_words`, from the first on, as there is room for.
pub fn by_differences(
    high_words: &[Word],
    low_words: &[Word],
    others: &OtherUsers,
    differences: &Differences,
) -> Vec<Vec<SharedSum>> {
    let low_keys: Vec<u64> = low_words.iter().copied().map(word_key).collect();
    // The list begins with the complement and the low code itself, which are always needed.
    let needed = 2 * low_words.len();
    let mut lists = Vec::new();
    let mut listed = 0;
    for &high_word in high_words {
        if listed > MOST_SHARED_SUMS && lists.len() >= needed {
            break;
        }
        let high_key = word_key(high_word);
        let mut list = Vec::new();
        for (low_word, &low_key) in (0..).zip(&low_keys) {
            for pair in differences.between(high_key, low_key) {
                list.push(SharedSum::new(others, pair.first, pair.second, low_word));
            }
        }
        listed += list.len();
        lists.push(list);
    }
    lists
}

/// The shared sums of all `high_words`, found by looking up each sum of the high seed among those
/// of the seed. `index` is filled when it is first needed, and serves every glued user.
pub fn by_lookup(
    high_words: &[Word],
    code: &Code,
    glued: usize,
    others: &OtherUsers,
    index: &OnceLock<SumIndex>,
) -> Vec<Vec<SharedSum>> {
    let low_places: HashMap<Word, u32> = code.users[glued].iter().copied().zip(0..).collect();
    let other_keys = LazyCell::new(|| sum_keys(others.codes()));
    let glued_digit = Digit::of_user(code, glued);
    let mut lists = Vec::new();
    for &high_word in high_words {
        if let Some(&low_word) = low_places.get(&high_word) {
            // The seed is uniquely decodable, so the two tuples are the same.
            lists.push(vec![SharedSum::new(others, 0, 0, low_word)]);
            continue;
        }
        let index = index.get_or_init(|| SumIndex::new(&code.users));
        let high_key = word_key(high_word);
        let mut list = Vec::new();
        for (with_high, others_key) in (0..).zip(&*other_keys) {
            for tuple in index.tuples(others_key.wrapping_add(high_key)) {
                let with_low = glued_digit.removed_from(tuple);
                if others.agree_only_on_first_words(with_low, with_high) {
                    let low_word = glued_digit.value_in(tuple);
                    list.push(SharedSum::new(others, with_low, with_high, low_word));
                }
            }
        }
        lists.push(list);
    }
    lists
}

/// One user's digit in the number of a tuple of all users.
struct Digit {
    place_value: u32,
    radix: u32,
}

impl Digit {
    fn of_user(code: &Code, user: usize) -> Self {
        let sizes = code.sizes();
        Self {
            place_value: sizes[..user].iter().product::<usize>() as u32,
            radix: sizes[user] as u32,
        }
    }

    fn value_in(&self, tuple: u32) -> u32 {
        tuple / self.place_value % self.radix
    }

    /// The number of the tuple of the other users.
    fn removed_from(&self, tuple: u32) -> u32 {
        let later_users = tuple / self.place_value / self.radix;
        let earlier_users = tuple % self.place_value;
        later_users * self.place_value + earlier_users
    }
}
