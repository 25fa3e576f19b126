//! A *walk* holds a code of fixed sizes that is not yet uniquely decodable, and replaces words until no
//! two sums collide. This file keeps the count of collisions, and `strategies` chooses the moves.
//!
//! One user at a time is in *focus*. A table counts the pairs of the other users' sums at each difference
//! in {−1,0,1}^d. Two words of the user in focus cause as many collisions as the table shows at their
//! difference, so one table prices all that user's moves.
//!
//! A move *lifts* a `Slot`, which takes its words out of the count, and then *fills* it with others.

mod strategies;

use std::ops::Range;

use fastrand::Rng;

use crate::search::budget::{Meter, Metered};
use crate::search::tables::Convolver;
use crate::search::tables::packed::{index, pack, word_offsets};
use crate::search::users::{UserWords, all_but, all_ones, pad};

/// The most sums that a walk takes on. It keeps every count within 32 bits.
pub const MAX_WALK_SUMS: u64 = 1 << 15;
/// The price of a word that the user already holds: more than any number of collisions.
const TAKEN: u32 = 1 << 31;
/// The entries of the table that one unit of work sets to zero.
const ENTRIES_CLEARED_AT_ONCE: usize = 8;

/// A code of fixed sizes, on its way to having no collisions.
pub struct CollisionWalk {
    pub users: Vec<UserWords>,
    /// The fewest colliding pairs so far. At 0 the walk has ended, and `users` is the seed.
    pub fewest_collisions: u64,
    /// For each user, how many of its first words are complementary pairs, which move together.
    paired: Vec<usize>,
    /// The word of all ones.
    all: u16,
    /// Each word, read in base 3.
    offsets: Vec<usize>,
    /// The table of the user in focus.
    table: Vec<u32>,
    /// The collisions that each word has, or would have, with the words of the user in focus.
    costs: Vec<i64>,
    /// The colliding pairs of the code, without the words of a lifted slot.
    collisions: i64,
    convolver: Convolver,
}

/// What one move replaces: a word, or a word and its complement in the next place.
#[derive(Clone, Copy)]
struct Slot {
    user: usize,
    place: usize,
    is_pair: bool,
}

impl Slot {
    fn places(self) -> Range<usize> {
        let words = if self.is_pair { 2 } else { 1 };
        self.place..self.place + words
    }
}

impl CollisionWalk {
    /// A random code. Users that are `mirrored` stay closed under complement, but for one odd word.
    pub fn new(dimension: usize, sizes: &[usize], mirrored: &[bool], rng: &mut Rng) -> Self {
        let all = all_ones(dimension);
        let mut users = Vec::new();
        let mut paired = Vec::new();
        for (&size, &is_mirrored) in sizes.iter().zip(mirrored) {
            let pairs = if is_mirrored { size / 2 } else { 0 };
            let mut user = UserWords::new();
            for word in rng.choose_multiple(0..=all / 2, pairs) {
                user.extend([word, word ^ all]);
            }
            paired.push(user.len());
            pad(&mut user, size, dimension, rng);
            users.push(user);
        }
        Self {
            users,
            fewest_collisions: u64::MAX,
            paired,
            all,
            offsets: word_offsets(dimension, 3),
            table: vec![0; 3usize.pow(dimension as u32)],
            costs: vec![0; 1 << dimension],
            collisions: 0,
            convolver: Convolver::default(),
        }
    }

    /// Computes the table and the costs of `user`, and the collisions of the code.
    fn focus(&mut self, user: usize, meter: &mut Meter) -> Metered<()> {
        let table = &mut self.table[..];
        table.fill(0);
        let last = table.len() - 1;
        let ones = pack(self.all);
        let count = |difference: i64, pairs: u32| {
            let place = index(difference + ones, 3);
            table[place] += pairs;
            table[last - place] += pairs;
        };
        let others = all_but(&self.users, &[user]);
        self.convolver.convolve(others, 1, meter, count)?;

        // A collision among the others, which was counted twice, recurs with every word of this user.
        let size = self.users[user].len();
        let zero = last / 2;
        self.collisions = i64::from(table[zero] / 2) * size as i64;
        table[zero] = TAKEN;
        self.costs.fill(0);
        for place in 0..size {
            self.add(self.users[user][place]);
        }
        self.fewest_collisions = self.fewest_collisions.min(self.collisions as u64);
        meter.spend((size * self.costs.len() + last / ENTRIES_CLEARED_AT_ONCE) as u64)
    }

    /// A user's slots: first its pairs, and then its single words.
    fn slots(&self, user: usize) -> impl Iterator<Item = Slot> + use<> {
        let paired = self.paired[user];
        let places = (0..paired).step_by(2).chain(paired..self.users[user].len());
        places.map(move |place| Slot {
            user,
            place,
            is_pair: place < paired,
        })
    }

    /// The words that a slot can take. A pair is named by its lesser word.
    fn candidates(&self, slot: Slot) -> Range<u16> {
        let words = self.all + 1;
        if slot.is_pair { 0..words / 2 } else { 0..words }
    }

    /// The collisions that a word would add by filling a lifted slot.
    fn price(&self, slot: Slot, word: u16) -> i64 {
        let mut price = self.costs[usize::from(word)];
        if slot.is_pair {
            // A word less its complement is 2 × word − 1 in each coordinate, or 2 × word as a digit.
            let within_pair = self.table[2 * self.offsets[usize::from(word)]];
            price += self.costs[usize::from(word ^ self.all)] + i64::from(within_pair);
        }
        price
    }

    /// Takes the words of a slot out of the costs and the collisions.
    fn lift(&mut self, slot: Slot) {
        for place in slot.places() {
            self.remove(self.users[slot.user][place]);
        }
    }

    /// Fills a lifted slot.
    fn fill(&mut self, slot: Slot, word: u16) {
        self.write(slot, word);
        for place in slot.places() {
            self.add(self.users[slot.user][place]);
        }
        self.fewest_collisions = self.fewest_collisions.min(self.collisions as u64);
    }

    /// Changes the words of a slot, but not the costs.
    fn write(&mut self, slot: Slot, word: u16) {
        self.users[slot.user][slot.place] = word;
        if slot.is_pair {
            self.users[slot.user][slot.place + 1] = word ^ self.all;
        }
    }

    /// Counts a word of the user in focus into the collisions and the costs.
    fn add(&mut self, word: u16) {
        self.collisions += self.costs[usize::from(word)];
        let row = &self.table[self.table.len() / 2 - self.offsets[usize::from(word)]..];
        for (cost, &offset) in self.costs.iter_mut().zip(&self.offsets) {
            *cost += i64::from(row[offset]);
        }
    }

    /// Undoes `add`.
    fn remove(&mut self, word: u16) {
        let row = &self.table[self.table.len() / 2 - self.offsets[usize::from(word)]..];
        for (cost, &offset) in self.costs.iter_mut().zip(&self.offsets) {
            *cost -= i64::from(row[offset]);
        }
        self.collisions -= self.costs[usize::from(word)];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::budget::RoundBudget;
    use crate::search::tables::colliding_pairs;

    #[test]
    fn incremental_costs_match_a_recount() {
        let mut rng = Rng::with_seed(1);
        let budget = RoundBudget::unlimited();
        let mut walk = CollisionWalk::new(4, &[5, 4, 3, 1], &[true, false, true, true], &mut rng);
        for user in (0..4).cycle().take(40) {
            walk.focus(user, &mut budget.meter()).unwrap();
            for slot in walk.slots(user) {
                walk.lift(slot);
                let is_open = |&word: &u16| walk.price(slot, word) < i64::from(TAKEN);
                let open: Vec<u16> = walk.candidates(slot).filter(is_open).collect();
                let word = rng.choice(open).unwrap();
                let expected = walk.collisions + walk.price(slot, word);
                walk.fill(slot, word);
                assert_eq!(walk.collisions, expected);
                assert_eq!(colliding_pairs(&walk.users) as i64, expected);
            }
        }
    }
}
