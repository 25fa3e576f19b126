//! One thread of a search: which runs to make, from where, and for how long.

use fastrand::Rng;

use super::budget::Meter;
use super::climb::{Climber, Rules};
use super::differences::{User, volume};
use super::finds::Finds;
use super::options::{MAX_SUMS, Options};
use super::symmetry::Orbits;
use super::walk::{MAX_WALK_SUMS, Walk};

/// The typical temperature of a climb. Each draws its own, from half this to twice this.
const TEMPERATURE: f64 = 0.028;
/// Rounds without a gain, for each user, that end the shortest climb.
const PATIENCE: u64 = 8;
/// The fraction of the best product from which a symmetric code is climbed further without symmetry.
const WORTH_LIFTING: f64 = 0.85;
/// The work of the shortest walk.
const WALK_WORK: u64 = 2_000_000;
/// The chance that a user of a walk is closed under complement. One user always goes free.
const MIRRORED: f64 = 0.9;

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

struct Worker<'a, const W: usize> {
    options: &'a Options,
    finds: &'a Finds<'a>,
    rng: Rng,
    meter: Meter<'a>,
    /// The tables for each dimension from 1, made when first needed.
    climbers: Vec<Option<Climber<W>>>,
    /// For each dimension from 1, the latest of the largest codes met.
    largest: Vec<Vec<User>>,
    fewest: u64,
}

/// The kinds of run.
enum Run {
    /// A climb from nothing.
    Fresh,
    /// A climb under a random symmetry, which is then lifted.
    Symmetric,
    /// A climb from the concatenation of two shorter codes.
    Product,
    /// A climb from the largest code, with part of it forgotten.
    Kick,
    /// A walk at fixed sizes.
    Walk,
}

impl<'a, const W: usize> Worker<'a, W> {
    fn new(options: &'a Options, finds: &'a Finds, rng: Rng, meter: Meter<'a>) -> Self {
        let climbers = (0..options.dimension).map(|_| None).collect();
        let largest = vec![vec![vec![0]; options.users]; options.dimension];
        Self { options, finds, rng, meter, climbers, largest, fewest: u64::MAX }
    }

    fn run(mut self) -> Effort {
        self.alternate();
        Effort {
            steps: self.meter.steps,
            fewest: self.fewest,
            largest: self.largest.pop().unwrap_or_default(),
        }
    }

    /// Always makes the kind of run that is furthest behind its share of the work.
    fn alternate(&mut self) -> Option<()> {
        let mut accounts: Vec<_> =
            shares(self.options).into_iter().map(|(run, share)| (run, share, 0, 0)).collect();
        loop {
            let (run, share, work, count) = accounts.iter_mut().min_by_key(|account| account.2)?;
            let before = self.meter.work;
            self.meter.step(1000)?;
            *count += 1;
            let length = luby(*count);
            match run {
                Run::Fresh => self.fresh(self.options.dimension, length).map(drop),
                Run::Symmetric => self.symmetric(length),
                Run::Product => self.product(length),
                Run::Kick => self.kick(length),
                Run::Walk => self.walk(length),
            }?;
            *work += (self.meter.work - before) / *share;
        }
    }

    fn fresh(&mut self, dimension: usize, length: u64) -> Option<Vec<User>> {
        let mut users = vec![vec![0]; self.options.users];
        if self.options.sizes.is_none() && volume(&self.largest[dimension - 1]) > 1 && self.rng.bool() {
            let rules = self.even_rules(dimension);
            users = self.climb(dimension, users, &rules, length)?;
        }
        self.free_climb(dimension, users, length)
    }

    fn symmetric(&mut self, length: u64) -> Option<()> {
        let Options { users, dimension, .. } = *self.options;
        let mut rules = self.rules(dimension);
        rules.orbits = Orbits::random(users, dimension, &mut self.rng);
        let top = self.climb(dimension, vec![vec![0]; users], &rules, length)?;
        if (volume(&top) as f64) < WORTH_LIFTING * volume(&self.largest[dimension - 1]) as f64 {
            return Some(());
        }
        self.free_climb(dimension, top, 1).map(drop)
    }

    fn product(&mut self, length: u64) -> Option<()> {
        let dimension = self.options.dimension;
        let low = self.rng.usize(1..=dimension / 2);
        let mut part = |dimension: usize| {
            let fresh = self.fresh(dimension, 1)?;
            let mut users = if self.rng.bool() { fresh } else { self.largest[dimension - 1].clone() };
            self.rng.shuffle(&mut users);
            Some(users)
        };
        let (left, right) = (part(low)?, part(dimension - low)?);
        let joined =
            |(a, b): (&User, &User)| a.iter().flat_map(|a| b.iter().map(move |b| a | b << low)).collect();
        self.free_climb(dimension, left.iter().zip(&right).map(joined).collect(), length).map(drop)
    }

    fn kick(&mut self, length: u64) -> Option<()> {
        let dimension = self.options.dimension;
        let mut users = self.largest[dimension - 1].clone();
        if self.rng.bool() {
            for _ in 0..self.rng.usize(..=users.len() / 2) {
                users[self.rng.usize(..self.options.users)].truncate(1);
            }
        } else {
            // Frees one coordinate: each user keeps the words that agree there with one of them.
            let bit = 1 << self.rng.usize(..dimension);
            for user in &mut users {
                let kept = user[self.rng.usize(..user.len())] & bit;
                user.retain(|word| word & bit == kept);
            }
        }
        self.free_climb(dimension, users, length).map(drop)
    }

    /// Climbs with no symmetry, from as much of `users` as the sizes asked for allow.
    fn free_climb(&mut self, dimension: usize, mut users: Vec<User>, length: u64) -> Option<Vec<User>> {
        let rules = self.rules(dimension);
        let mut order: Vec<usize> = (0..users.len()).collect();
        order.sort_by_key(|&user| rules.caps[user]);
        users.sort_by_key(Vec::len);
        let mut fitted = vec![User::new(); users.len()];
        let mut room = MAX_SUMS as usize;
        for (place, mut user) in order.into_iter().zip(users) {
            user.truncate(rules.caps[place].min(room));
            room /= user.len();
            fitted[place] = user;
        }
        self.climb(dimension, fitted, &rules, length)
    }

    fn rules(&mut self, dimension: usize) -> Rules {
        let caps = self.options.sizes.clone().unwrap_or_else(|| vec![1 << dimension; self.options.users]);
        let temperature = TEMPERATURE * (2. * self.rng.f64() - 1.).exp2();
        Rules { caps, orbits: Vec::new(), temperature }
    }

    /// Caps near the mean size. Left alone, a climb drifts to one huge user and stays there.
    fn even_rules(&mut self, dimension: usize) -> Rules {
        let mut rules = self.rules(dimension);
        let mean = (volume(&self.largest[dimension - 1]) as f64).powf(1. / self.options.users as f64);
        rules.caps.fill(2 * (mean * (0.6 + self.rng.f64())).ceil() as usize);
        rules
    }

    /// Climbs until the product has long stopped growing, and returns the largest code on the way.
    fn climb(
        &mut self,
        dimension: usize,
        mut users: Vec<User>,
        rules: &Rules,
        length: u64,
    ) -> Option<Vec<User>> {
        let (mut top, mut idle) = (users.clone(), 0);
        let patience =
            length * users.len() as u64 * if rules.orbits.is_empty() { PATIENCE } else { PATIENCE / 2 };
        while idle < patience {
            let climber = self.climbers[dimension - 1].get_or_insert_with(|| Climber::new(dimension));
            let peak = climber.round(&mut users, rules, &mut self.rng, &mut self.meter)?;
            self.note(dimension, &peak);
            idle = if volume(&peak) > volume(&top) { 0 } else { idle + 1 };
            if volume(&peak) >= volume(&top) {
                top = peak;
            }
        }
        Some(top)
    }

    fn walk(&mut self, length: u64) -> Option<()> {
        let Options { dimension, strategy, .. } = *self.options;
        let sizes = self.options.sizes.clone().unwrap_or_else(|| self.next_sizes());
        let work = length * WALK_WORK;
        if sizes.iter().map(|&size| size as u64).product::<u64>() > MAX_WALK_SUMS {
            // Charged in full, so that the other runs get their turn.
            return self.meter.spend(work);
        }
        let mut mirrored: Vec<bool> = sizes.iter().map(|_| self.rng.f64() < MIRRORED).collect();
        mirrored[self.rng.usize(..sizes.len())] = false;
        let mut walk = Walk::new(dimension, &sizes, &mirrored, &mut self.rng);
        let ended = walk.run(strategy, work, &mut self.rng, &mut self.meter);
        self.fewest = self.fewest.min(walk.fewest);
        if walk.fewest == 0 {
            self.note(dimension, &walk.users);
        }
        ended
    }

    /// Sizes near those of the largest code, whose product just matches or just beats it.
    fn next_sizes(&mut self) -> Vec<usize> {
        let (largest, words) = (&self.largest[self.options.dimension - 1], 1 << self.options.dimension);
        let mut sizes: Vec<usize> = largest.iter().map(Vec::len).collect();
        self.rng.shuffle(&mut sizes);
        let Some((last, [first, ..])) = sizes.split_last_mut() else { return vec![words] };
        (*first, *last) = (self.rng.usize(first.div_ceil(2)..=words.min(2 * *first)), 1);
        let target = volume(largest) as usize + self.rng.usize(..2);
        let last = target.div_ceil(sizes.iter().product()).min(words);
        sizes[self.options.users - 1] = last;
        sizes
    }

    /// Takes note of a uniquely decodable code.
    fn note(&mut self, dimension: usize, users: &[User]) {
        let complete = |sizes: &Vec<usize>| users.iter().map(Vec::len).eq(sizes.iter().copied());
        if dimension == self.options.dimension && self.options.sizes.as_ref().is_none_or(complete) {
            self.finds.offer(users);
        }
        if volume(users) >= volume(&self.largest[dimension - 1]) {
            self.largest[dimension - 1].clone_from_slice(users);
        }
    }
}

/// The kinds of run that apply, each with its share of the work.
fn shares(options: &Options) -> Vec<(Run, u64)> {
    // Walks and symmetries pay where users are few and large. Small users freeze in a walk, and few
    // of them have any one symmetry.
    let mut shares = match options.users {
        1 => return vec![(Run::Walk, 1)],
        2 | 3 => vec![(Run::Fresh, 2), (Run::Walk, 5), (Run::Symmetric, 4), (Run::Kick, 4)],
        _ => vec![(Run::Fresh, 5), (Run::Walk, 1), (Run::Symmetric, 1), (Run::Kick, 5)],
    };
    if options.dimension > 1 {
        shares.push((Run::Product, 6));
    }
    shares
}

/// Term `n` ≥ 1 of 1, 1, 2, 1, 1, 2, 4, …, which spends equally on runs of every length.
fn luby(mut n: u64) -> u64 {
    while !(n + 1).is_power_of_two() {
        n -= (1 << n.ilog2()) - 1;
    }
    n.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn run_lengths_follow_the_luby_sequence() {
        assert_eq!(Vec::from_iter((1..16).map(super::luby)), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
