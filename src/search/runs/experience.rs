//! What one thread has learnt, which it keeps from one round of a search to the next.
//!
//! A search that has not met the best seed early tends to settle on poorer ones. So a thread's time is
//! cut into *epochs*, and each begins by forgetting what is known of the target. The few codes that are
//! handed on from one epoch to later ones are the *heirlooms*.

use std::collections::HashMap;

use fastrand::Rng;

use super::race::Race;
use super::schedule::{Purpose, Schedule, luby};
use super::shelf::Shelf;
use crate::search::settings::{MAX_SUMS, MAX_USERS, SearchSettings};
use crate::search::starts::combine::{concatenated, with_users};
use crate::search::users::{Channel, UserWords, volume};

/// The work of the shortest epoch, for each word of the target's dimension. At d = 7 and 8, a search
/// that has not met the best seed by then has usually settled on another family.
const EPOCH_WORK: u64 = 3 << 23;

/// What is known of one channel.
pub struct ChannelKnowledge {
    pub shelf: Shelf,
    pub schedule: Schedule,
    /// The cores tried, by their number of users.
    cores: HashMap<usize, Race<Vec<UserWords>>>,
    /// The sizes annealed, as the small users' numbers of pairs.
    pub annealed_sizes: Race<Vec<usize>>,
}

impl ChannelKnowledge {
    /// The race among cores of this many users.
    pub fn cores(&mut self, users: usize) -> &mut Race<Vec<UserWords>> {
        self.cores.entry(users).or_default()
    }
}

/// One thread's state between rounds.
pub struct Experience {
    /// The channel that was asked for.
    pub target: Channel,
    /// The sizes asked for, in ascending order.
    sizes: Option<Vec<usize>>,
    pub rng: Rng,
    /// The work of earlier rounds.
    pub work: u64,
    /// The estimated work of reporting seeds, which is no part of that.
    pub reporting_work: u64,
    /// The fewest colliding pairs in any walk.
    pub fewest_collisions: u64,
    channels: HashMap<Channel, ChannelKnowledge>,
    /// The epoch, counted from 1. Each begins by forgetting what is known of the target.
    epoch: u64,
    /// The work at which it ends.
    end_of_epoch: u64,
    /// What outlasts an epoch: the starts that were given, and the largest code of each epoch.
    heirlooms: Shelf,
}

impl Experience {
    pub fn new(settings: &SearchSettings, rng: Rng) -> Self {
        let target = Channel {
            users: settings.users,
            dimension: settings.dimension,
        };
        let mut sizes = settings.sizes.clone();
        if let Some(sizes) = &mut sizes {
            sizes.sort_unstable();
        }
        let mut experience = Self {
            target,
            sizes,
            rng,
            work: 0,
            reporting_work: 0,
            fewest_collisions: u64::MAX,
            channels: HashMap::new(),
            epoch: 1,
            end_of_epoch: EPOCH_WORK << target.dimension,
            heirlooms: Shelf::new(target.trivial_code()),
        };
        experience.knowledge_of(target);
        experience
    }

    /// Begins the next epoch, if this one has had its work. The shortest epochs begin from nothing,
    /// and the longer ones from the heirlooms.
    pub fn restart_if_due(&mut self, work: u64) {
        if work < self.end_of_epoch {
            return;
        }
        if let Some(known) = self.channels.remove(&self.target) {
            self.heirlooms.add(known.shelf.largest().to_vec());
        }
        self.epoch += 1;
        let length = luby(self.epoch);
        self.end_of_epoch = work + length * (EPOCH_WORK << self.target.dimension);
        if length > 1 {
            self.knowledge_of(self.target).shelf = self.heirlooms.clone();
        }
    }

    /// What is known of a channel. At first that is the code in which one user has every word.
    pub fn knowledge_of(&mut self, channel: Channel) -> &mut ChannelKnowledge {
        if !self.channels.contains_key(&channel) {
            let first = ChannelKnowledge {
                shelf: Shelf::new(self.fitted(channel, channel.full_code())),
                schedule: Schedule::new(channel, self.purpose(channel)),
                cores: HashMap::new(),
                annealed_sizes: Race::default(),
            };
            self.channels.insert(channel, first);
        }
        self.channels.get_mut(&channel).expect("it is there now")
    }

    fn purpose(&self, channel: Channel) -> Purpose {
        match self.asked_sizes(channel) {
            Some(sizes) => Purpose::Sizes {
                sums: sizes.iter().product::<usize>() as u64,
            },
            None if channel == self.target => Purpose::Largest,
            None => Purpose::Ingredient,
        }
    }

    /// The largest code met for the target, within the sizes asked for.
    pub fn largest(&self) -> &[UserWords] {
        let earlier = self.heirlooms.largest();
        match self.channels.get(&self.target) {
            Some(known) if volume(known.shelf.largest()) >= volume(earlier) => {
                known.shelf.largest()
            }
            _ => earlier,
        }
    }

    /// The sizes asked for in ascending order, if any were and this is the target.
    pub fn asked_sizes(&self, channel: Channel) -> Option<&[usize]> {
        self.sizes.as_deref().filter(|_| channel == self.target)
    }

    /// The most words that each user may have, in ascending order.
    pub fn caps(&self, channel: Channel) -> Vec<usize> {
        match self.asked_sizes(channel) {
            Some(sizes) => sizes.to_vec(),
            None => vec![1 << channel.dimension; channel.users],
        }
    }

    /// The code with its users in ascending order of size, and cut to their caps and to the most sums.
    pub fn fitted(&self, channel: Channel, mut users: Vec<UserWords>) -> Vec<UserWords> {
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
    pub fn add_start(&mut self, users: &[UserWords]) {
        // A list of numbers may have been read in a greater dimension than it uses.
        let greatest_word = users.iter().flatten().copied().fold(1, u16::max);
        let dimension = greatest_word.ilog2() as usize + 1;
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

    fn shelve(&mut self, users: Vec<UserWords>, dimension: usize) {
        let channel = Channel {
            users: users.len(),
            dimension,
        };
        let users = self.fitted(channel, users);
        if channel == self.target {
            self.heirlooms.add(users.clone());
        }
        self.knowledge_of(channel).shelf.add(users);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_epochs_forget_the_best_code_and_long_ones_begin_from_it() {
        let mut experience = Experience::new(&SearchSettings::new(2, 2), Rng::with_seed(1));
        let target = experience.target;
        experience
            .knowledge_of(target)
            .shelf
            .add(vec![vec![0, 3], vec![1, 2, 3]]);
        let mut on_the_shelf = Vec::new();
        for _ in 0..4 {
            experience.restart_if_due(experience.end_of_epoch - 1);
            on_the_shelf.push(volume(experience.knowledge_of(target).shelf.largest()));
            experience.restart_if_due(experience.end_of_epoch);
            assert_eq!(volume(experience.largest()), 6);
        }
        assert_eq!(on_the_shelf, [6, 4, 6, 4]);
    }
}
