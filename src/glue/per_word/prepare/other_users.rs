//! The users that are not glued, and their tuples.
//!
//! A tuple is numbered in mixed radix, the first user's word fastest. The search needs the scores of
//! many tuples after every change, and a table of all would be too slow to refill. So the users are
//! split in two, and a tuple is a *head* and a *tail*. A table of the scores of all heads and tails
//! has about twice the square root as many entries, and gives a tuple's score by one addition.

use std::ops::Range;

use crate::code::{Code, Word};

/// A tuple, as the places of its head and its tail in the table of `OtherUsers::score_parts`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SplitTuple {
    head: u32,
    tail: u32,
}

impl SplitTuple {
    pub fn score(self, part_scores: &[i32]) -> i32 {
        part_scores[self.head as usize] + part_scores[self.tail as usize]
    }
}

/// One user's words in two tuples, as places in `OtherUsers::words`.
#[derive(Clone, Copy)]
pub struct WordPair {
    pub with_low: usize,
    pub with_high: usize,
}

pub struct OtherUsers {
    /// Their words, one user after another.
    pub words: Vec<Word>,
    /// For each user, the places of its words.
    pub users: Vec<Range<usize>>,
    /// The number of users in a head, and the number of different heads.
    head_users: usize,
    heads: u32,
}

impl OtherUsers {
    pub fn new(code: &Code, glued: usize) -> Self {
        let mut others = Self {
            words: Vec::new(),
            users: Vec::new(),
            head_users: 0,
            heads: 1,
        };
        for (user, words) in code.users.iter().enumerate() {
            if user != glued {
                let start = others.words.len();
                others.words.extend(words);
                others.users.push(start..others.words.len());
            }
        }
        others.choose_split();
        others
    }

    /// Splits the users where heads and tails are fewest together.
    fn choose_split(&mut self) {
        let tuples = self.tuple_count();
        let parts_with = |heads: usize| heads + tuples / heads;
        let mut heads = 1;
        for (user, places) in self.users.iter().enumerate() {
            heads *= places.len();
            if parts_with(heads) < parts_with(self.heads as usize) {
                self.head_users = user + 1;
                self.heads = heads as u32;
            }
        }
    }

    pub fn tuple_count(&self) -> usize {
        self.users.iter().map(Range::len).product()
    }

    /// Each user's code.
    pub fn codes(&self) -> Vec<&[Word]> {
        let users = self.users.iter();
        users.map(|places| &self.words[places.clone()]).collect()
    }

    pub fn split(&self, tuple: u32) -> SplitTuple {
        SplitTuple {
            head: tuple % self.heads,
            // In the table, the tails come after the heads.
            tail: self.heads + tuple / self.heads,
        }
    }

    /// The places in `words` of a tuple's words.
    fn words_of(&self, tuple: SplitTuple) -> impl Iterator<Item = usize> {
        let mut digits = tuple.head + (tuple.tail - self.heads) * self.heads;
        self.users.iter().map(move |places| {
            let size = places.len() as u32;
            let place = places.start + (digits % size) as usize;
            digits /= size;
            place
        })
    }

    /// The words of each user that has different ones in two tuples.
    pub fn differing_words(
        &self,
        with_low: SplitTuple,
        with_high: SplitTuple,
    ) -> impl Iterator<Item = WordPair> {
        let pairs = self.words_of(with_low).zip(self.words_of(with_high));
        pairs.filter_map(|(with_low, with_high)| {
            (with_low != with_high).then_some(WordPair {
                with_low,
                with_high,
            })
        })
    }

    /// Whether every user that has the same word in two tuples has its first word there.
    pub fn agree_only_on_first_words(&self, mut first: u32, mut second: u32) -> bool {
        for places in &self.users {
            let size = places.len() as u32;
            let word = first % size;
            if word == second % size && word != 0 {
                return false;
            }
            first /= size;
            second /= size;
        }
        true
    }

    /// From the scores of `words`, fills `table` with those of every head and then of every tail.
    pub fn score_parts(&self, scores: &[i32], table: &mut Vec<i32>) {
        let (head_users, tail_users) = self.users.split_at(self.head_users);
        table.clear();
        append_tuple_scores(head_users, scores, table);
        append_tuple_scores(tail_users, scores, table);
    }
}

/// Appends the score of every tuple of some users, in the order of the tuples' numbers.
fn append_tuple_scores(users: &[Range<usize>], scores: &[i32], table: &mut Vec<i32>) {
    let Some((first, later)) = users.split_first() else {
        table.push(0);
        return;
    };
    let start = table.len();
    table.extend_from_slice(&scores[first.clone()]);
    for places in later {
        let own = &scores[places.clone()];
        let count = table.len() - start;
        table.resize(start + count * own.len(), 0);
        // The tuples with this user's first word replace the shorter ones, so they are done last.
        let (shorter, rest) = table[start..].split_at_mut(count);
        for (longer, score) in rest.chunks_exact_mut(count).zip(&own[1..]) {
            for (entry, without) in longer.iter_mut().zip(&*shorter) {
                *entry = without + score;
            }
        }
        for entry in shorter {
            *entry += own[0];
        }
    }
}
