//! Codes as the search holds them: a list of users, each a list of short words in any order.

use fastrand::Rng;

use crate::code::{Code, Word};

/// The words of one user.
pub type User = Vec<u16>;

/// The number of users and the dimension of a code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Channel {
    pub users: usize,
    pub dimension: usize,
}

impl Channel {
    /// The code in which every user has one word.
    pub fn trivial_code(self) -> Vec<User> {
        vec![vec![0]; self.users]
    }

    /// The code in which the last user has every word, and the others one.
    pub fn full_code(self) -> Vec<User> {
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
pub fn volume(users: &[User]) -> u64 {
    users.iter().map(|user| user.len() as u64).product()
}

pub fn sizes(users: &[User]) -> Vec<usize> {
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
pub fn all_but<'a>(users: &'a [User], left_out: &[usize]) -> Vec<&'a User> {
    (0..users.len())
        .filter(|place| !left_out.contains(place))
        .map(|place| &users[place])
        .collect()
}

/// Brings `user` up to `size` words with random ones.
pub fn pad(user: &mut User, size: usize, dimension: usize, rng: &mut Rng) {
    let unused = (0..=all_ones(dimension)).filter(|word| !user.contains(word));
    let added = rng.choose_multiple(unused, size - user.len());
    user.extend(added);
}

/// The users of a code whose dimension is at most 16.
pub fn from_code(code: &Code) -> Vec<User> {
    let shortened = |user: &Vec<Word>| user.iter().map(|&word| word as u16).collect();
    code.users.iter().map(shortened).collect()
}

pub fn to_code(users: &[User], dimension: usize) -> Code {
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
