//! What one thread has learnt, which it keeps from one stretch of a search to the next.

use std::collections::HashMap;

use fastrand::Rng;

use super::race::Race;
use super::schedule::{Purpose, Schedule};
use super::shelf::Shelf;
use crate::search::options::{MAX_SUMS, MAX_USERS, Options};
use crate::search::starts::combine::{concatenated, with_users};
use crate::search::users::{Channel, User};

/// What is known of one channel.
pub struct Knowledge {
    pub shelf: Shelf,
    pub schedule: Schedule,
    /// The cores tried, by their number of users.
    cores: HashMap<usize, Race<Vec<User>>>,
    /// The sizes annealed, as the small users' numbers of pairs.
    pub annealed: Race<Vec<usize>>,
}

impl Knowledge {
    /// The race among cores of this many users.
    pub fn cores(&mut self, users: usize) -> &mut Race<Vec<User>> {
        self.cores.entry(users).or_default()
    }
}

pub struct Memory {
    pub target: Channel,
    /// The sizes asked for, in ascending order.
    sizes: Option<Vec<usize>>,
    pub rng: Rng,
    /// The work of earlier stretches.
    pub work: u64,
    /// The estimated work of reporting seeds, which is no part of that.
    pub reporting_work: u64,
    /// The fewest colliding pairs in any walk.
    pub fewest_collisions: u64,
    channels: HashMap<Channel, Knowledge>,
}

impl Memory {
    pub fn new(options: &Options, rng: Rng) -> Self {
        let target = Channel {
            users: options.users,
            dimension: options.dimension,
        };
        let mut sizes = options.sizes.clone();
        if let Some(sizes) = &mut sizes {
            sizes.sort_unstable();
        }
        let mut memory = Self {
            target,
            sizes,
            rng,
            work: 0,
            reporting_work: 0,
            fewest_collisions: u64::MAX,
            channels: HashMap::new(),
        };
        memory.of(target);
        memory
    }

    /// What is known of a channel. At first that is the code in which one user has every word.
    pub fn of(&mut self, channel: Channel) -> &mut Knowledge {
        let known = match self.channels.remove(&channel) {
            Some(known) => known,
            None => Knowledge {
                shelf: Shelf::new(self.fitted(channel, channel.full_code())),
                schedule: Schedule::new(channel, self.purpose(channel)),
                cores: HashMap::new(),
                annealed: Race::default(),
            },
        };
        self.channels.entry(channel).or_insert(known)
    }

    fn purpose(&self, channel: Channel) -> Purpose {
        match self.sizes(channel) {
            Some(sizes) => Purpose::Sizes {
                sums: sizes.iter().product::<usize>() as u64,
            },
            None if channel == self.target => Purpose::Largest,
            None => Purpose::Ingredient,
        }
    }

    /// The largest code met for the target, within the sizes asked for.
    pub fn largest(&self) -> &[User] {
        self.channels[&self.target].shelf.largest()
    }

    /// The sizes asked for in ascending order, if any were and this is the target.
    pub fn sizes(&self, channel: Channel) -> Option<&[usize]> {
        self.sizes.as_deref().filter(|_| channel == self.target)
    }

    /// The most words that each user may have, in ascending order.
    pub fn caps(&self, channel: Channel) -> Vec<usize> {
        match self.sizes(channel) {
            Some(sizes) => sizes.to_vec(),
            None => vec![1 << channel.dimension; channel.users],
        }
    }

    /// The code with its users in ascending order of size, and cut to their caps and to the most sums.
    pub fn fitted(&self, channel: Channel, mut users: Vec<User>) -> Vec<User> {
        users.sort_by_key(Vec::len);
        let mut room = MAX_SUMS as usize;
        for (user, cap) in users.iter_mut().zip(self.caps(channel)) {
            user.truncate(cap.min(room));
            room /= user.len();
        }
        users.sort_by_key(Vec::len);
        users
    }

    /// Shelves a uniquely decodable code: as it is, with the target's number of users, and if it is
    /// shorter than the target, lengthened by giving one user every word in the new coordinates.
    pub fn add_start(&mut self, users: &[User]) {
        // A list of numbers may have been read in a greater dimension than it uses.
        let greatest = users
            .iter()
            .flatten()
            .fold(1, |greatest, &word| word.max(greatest));
        let dimension = greatest.ilog2() as usize + 1;
        if users.len() <= MAX_USERS {
            self.shelve(users.to_vec(), dimension);
        }
        let mut adapted = with_users(users.to_vec(), self.target.users, &mut self.rng);
        adapted.sort_by_key(Vec::len);
        if users.len() != self.target.users {
            self.shelve(adapted.clone(), dimension);
        }
        if dimension < self.target.dimension {
            let rest = Channel {
                dimension: self.target.dimension - dimension,
                ..self.target
            };
            let lengthened = concatenated(&adapted, dimension, &rest.full_code());
            self.shelve(lengthened, self.target.dimension);
        }
    }

    fn shelve(&mut self, users: Vec<User>, dimension: usize) {
        let channel = Channel {
            users: users.len(),
            dimension,
        };
        let users = self.fitted(channel, users);
        self.of(channel).shelf.add(users);
    }
}
