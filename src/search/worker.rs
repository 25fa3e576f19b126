//! One thread of a search: its tables, the largest codes that it has met, and its climbs.

use std::collections::HashMap;

use fastrand::Rng;

use super::anneal::Annealer;
use super::budget::Meter;
use super::climb::{Climber, Rules};
use super::differences::{User, volume};
use super::finds::Finds;
use super::lean::Leaner;
use super::options::{MAX_SUMS, Options};
use super::schedule::Schedule;
use super::sizes::Experience;
use super::starts;
use crate::code::Code;

/// The typical temperature of a climb. Each draws its own, from half this to twice this.
const TEMPERATURE: f64 = 0.028;
/// Rounds without a gain, for each user, that end the shortest climb.
const PATIENCE: u64 = 8;

/// Results of runs that a thread keeps to start from.
const RECENT: usize = 64;

/// What a thread did, apart from its finds.
pub struct Effort {
    pub steps: u64,
    /// The fewest colliding pairs in any walk.
    pub fewest: u64,
    /// The largest uniquely decodable code met.
    pub largest: Vec<User>,
}

/// Searches until the meter runs out.
pub fn run(options: &Options, finds: &Finds, rng: Rng, meter: Meter) -> Effort {
    match options.dimension {
        ..=6 => Worker::<1>::new(options, finds, rng, meter).run(),
        7 => Worker::<2>::new(options, finds, rng, meter).run(),
        8 => Worker::<4>::new(options, finds, rng, meter).run(),
        9 => Worker::<8>::new(options, finds, rng, meter).run(),
        _ => Worker::<16>::new(options, finds, rng, meter).run(),
    }
}

/// The number of users and the dimension of a code. A search also makes codes for other channels
/// than the one asked for, to build its starts from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Channel {
    pub users: usize,
    pub dimension: usize,
}

impl Channel {
    pub fn trivial_code(self) -> Vec<User> {
        vec![vec![0]; self.users]
    }
}

/// Words are below 64 W. Methods return `None` once the search must end.
pub struct Worker<'a, const W: usize> {
    pub options: &'a Options,
    pub target: Channel,
    pub rng: Rng,
    pub meter: Meter<'a>,
    /// These two are made when first needed.
    pub annealer: Option<Annealer<W>>,
    pub leaner: Option<Leaner<W>>,
    pub experience: Experience,
    pub fewest: u64,
    finds: &'a Finds<'a>,
    /// The tables for each dimension from 1, made when first needed.
    climbers: Vec<Option<Climber<W>>>,
    /// For each channel, the latest of the largest codes met.
    largest: HashMap<Channel, Vec<User>>,
    /// Some results of runs that were good enough to be reported.
    recent: Vec<Vec<User>>,
}

impl<'a, const W: usize> Worker<'a, W> {
    fn new(options: &'a Options, finds: &'a Finds, rng: Rng, meter: Meter<'a>) -> Self {
        Self {
            options,
            target: Channel {
                users: options.users,
                dimension: options.dimension,
            },
            rng,
            meter,
            annealer: None,
            leaner: None,
            recent: Vec::new(),
            experience: Experience::default(),
            fewest: u64::MAX,
            finds,
            climbers: (0..options.dimension).map(|_| None).collect(),
            largest: HashMap::new(),
        }
    }

    fn run(mut self) -> Effort {
        let starts = self.options.starts.iter().map(|start| self.adapted(start));
        if let Some(largest) = starts.max_by_key(|start| volume(start)) {
            self.note(self.target, &largest);
        }
        let mut schedule = Schedule::new(self.target);
        let mut make = |run, length| {
            let before = self.meter.work;
            self.meter.step(1000)?;
            let result = self.make(run, self.target, length)?;
            self.keep_if_good(result);
            Some(self.meter.work - before)
        };
        while schedule.advance(&mut make).is_some() {}
        Effort {
            steps: self.meter.steps,
            fewest: self.fewest,
            largest: self.largest(self.target).clone(),
        }
    }

    pub fn largest(&mut self, channel: Channel) -> &mut Vec<User> {
        self.largest
            .entry(channel)
            .or_insert_with(|| channel.trivial_code())
    }

    /// A start, with users dropped or added at need and within the sizes asked for.
    fn adapted(&mut self, start: &Code) -> Vec<User> {
        let users = start
            .users
            .iter()
            .map(|user| user.iter().map(|&word| word as u16).collect())
            .collect();
        let mut users = starts::with_fewer_users(users, self.target.users, &mut self.rng);
        users.resize(self.target.users, vec![0]);
        self.within_target(users)
    }

    /// As much of a code as the sizes asked for allow, with its users in their order.
    pub fn within_target(&mut self, users: Vec<User>) -> Vec<User> {
        fitted(users, &self.rules(self.target).caps)
    }

    fn keep_if_good(&mut self, code: Vec<User>) {
        if volume(&code) >= self.finds.floor() {
            if self.recent.len() == RECENT {
                self.recent.swap_remove(self.rng.usize(..RECENT));
            }
            self.recent.push(code);
        }
    }

    /// The largest code of a channel, or for the target perhaps a recent one or a start, most likely a large one.
    pub fn good_code(&mut self, channel: Channel) -> Vec<User> {
        let starts = &self.options.starts;
        let mut draw = |_| match self.rng.bool() {
            true => self.rng.choice(starts).map(|start| self.adapted(start)),
            false => self.rng.choice(&self.recent).cloned(),
        };
        let drawn = (0..3).filter_map(&mut draw).max_by_key(|code| volume(code));
        drawn
            .filter(|_| channel == self.target && self.rng.u8(..3) > 0)
            .unwrap_or_else(|| self.largest(channel).clone())
    }

    /// No symmetry, and no caps but the sizes asked for.
    pub fn rules(&mut self, Channel { users, dimension }: Channel) -> Rules {
        let asked = self
            .options
            .sizes
            .clone()
            .filter(|sizes| sizes.len() == users);
        let temperature = TEMPERATURE * (2. * self.rng.f64() - 1.).exp2();
        Rules {
            caps: asked.unwrap_or_else(|| vec![1 << dimension; users]),
            orbits: Vec::new(),
            temperature,
        }
    }

    /// Climbs with no symmetry, from as much of `users` as the sizes asked for allow.
    pub fn free_climb(
        &mut self,
        channel: Channel,
        users: Vec<User>,
        length: u64,
    ) -> Option<Vec<User>> {
        let rules = self.rules(channel);
        self.climb(channel, fitted(users, &rules.caps), &rules, length)
    }

    /// Climbs until the product has long stopped growing, and returns the largest code on the way.
    pub fn climb(
        &mut self,
        channel: Channel,
        mut users: Vec<User>,
        rules: &Rules,
        length: u64,
    ) -> Option<Vec<User>> {
        let (mut top, mut idle, dimension) = (users.clone(), 0, channel.dimension);
        self.note(channel, &users);
        let patience = length
            * users.len() as u64
            * if rules.orbits.is_empty() {
                PATIENCE
            } else {
                PATIENCE / 2
            };
        while idle < patience {
            let climber =
                self.climbers[dimension - 1].get_or_insert_with(|| Climber::new(dimension));
            let peak = climber.round(&mut users, rules, &mut self.rng, &mut self.meter)?;
            self.note(channel, &peak);
            idle = if volume(&peak) > volume(&top) {
                0
            } else {
                idle + 1
            };
            if volume(&peak) >= volume(&top) {
                top = peak;
            }
        }
        Some(top)
    }

    /// Takes note of a uniquely decodable code that is within the sizes asked for.
    pub fn note(&mut self, channel: Channel, users: &[User]) {
        let complete = |sizes: &Vec<usize>| users.iter().map(Vec::len).eq(sizes.iter().copied());
        if channel == self.target && self.options.sizes.as_ref().is_none_or(complete) {
            self.finds.offer(users);
        }

        let largest = self.largest(channel);
        if volume(users) >= volume(largest) {
            largest.clone_from_slice(users);
        }
    }
}

/// The code with its users in the order of size of the caps, and cut to them and to the most sums.
fn fitted(mut users: Vec<User>, caps: &[usize]) -> Vec<User> {
    let mut order: Vec<usize> = (0..users.len()).collect();
    order.sort_by_key(|&user| caps[user]);
    users.sort_by_key(Vec::len);
    let (mut fitted, mut room) = (vec![User::new(); users.len()], MAX_SUMS as usize);
    for (place, mut user) in order.into_iter().zip(users) {
        user.truncate(caps[place].min(room));
        room /= user.len();
        fitted[place] = user;
    }
    fitted
}
