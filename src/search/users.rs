//! Codes as the search holds them: a list of users, each a list of words in any order.
//!
//! A word is a `u16` here, since the dimension is at most 10 and short words index tables directly.
//! A user is *mirrored* if it holds the complement of each of its words.

use fastrand::Rng;

use crate::code::{Code, Word};

/// The words of one user.
pub type UserWords = Vec<u16>;

/// The number of users and the dimension of a code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Channel {
    pub users: usize,
    pub dimension: usize,
}

impl Channel {
    /// The code in which every user has one word.
    pub fn trivial_code(self) -> Vec<UserWords> {
        vec![vec![0]; self.users]
    }

    /// The code in which the last user has every word, and the others one.
    pub fn full_code(self) -> Vec<UserWords> {
        let mut users = self.trivial_code();
        users[self.users - 1] = (0..=all_ones(self.dimension)).collect();
        users
    }
}

/// The greatest word of a dimension. The complement of a word is `word ^ all_ones(dimension)`.
pub fn all_ones(dimension: usize) -> u16 {
    (1 << dimension) - 1
}

/// The product of the sizes.
pub fn volume(users: &[UserWords]) -> u64 {
    users.iter().map(|user| user.len() as u64).product()
}

pub fn sizes(users: &[UserWords]) -> Vec<usize> {
    users.iter().map(Vec::len).collect()
}

/// The coordinates in which a user's words are not all alike.
pub fn varying(user: &[u16]) -> u16 {
    let mut coordinates = 0;
    for word in user {
        coordinates |= word ^ user[0];
    }
    coordinates
}

/// The users whose places are not among `left_out`.
pub fn all_but<'a>(users: &'a [UserWords], left_out: &[usize]) -> Vec<&'a UserWords> {
    let mut rest = Vec::with_capacity(users.len());
    for (place, user) in users.iter().enumerate() {
        if !left_out.contains(&place) {
            rest.push(user);
        }
    }
    rest
}

/// Brings `user` up to `size` words with random ones.
pub fn pad(user: &mut UserWords, size: usize, dimension: usize, rng: &mut Rng) {
    let unused = (0..=all_ones(dimension)).filter(|word| !user.contains(word));
    let added = rng.choose_multiple(unused, size - user.len());
    user.extend(added);
}

/// The users of a code whose dimension is at most 16.
pub fn from_code(code: &Code) -> Vec<UserWords> {
    let shortened = |user: &Vec<Word>| user.iter().map(|&word| word as u16).collect();
    code.users.iter().map(shortened).collect()
}

/// The code in the form that the rest of the crate uses, with the words of each user sorted.
pub fn to_code(users: &[UserWords], dimension: usize) -> Code {
    let mut code = Code {
        dimension,
        users: Vec::new(),
    };
    for user in users {
        let mut words: Vec<Word> = user.iter().map(|&word| Word::from(word)).collect();
        words.sort_unstable();
        code.users.push(words);
    }
    code
}
