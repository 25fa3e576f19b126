//! What each kind of run does.

use super::anneal::Annealer;
use super::differences::{User, volume};
use super::lean::Leaner;
use super::schedule::Run;
use super::sizes::{self, small_pairs};
use super::starts;
use super::symmetry::Orbits;
use super::walk::{MAX_WALK_SUMS, Walk};
use super::worker::{Channel, Worker};

/// The fraction of the best product from which a symmetric or annealed code is worth a free climb.
const WORTH_CLIMBING: f64 = 0.85;
/// The chance that an annealed code gets that climb, which takes several times as long as it did.
const CLIMB_AFTER_ANNEALING: f64 = 0.15;
/// Sweeps in the shortest annealing.
const SWEEPS: u64 = 10;
/// The longest annealing, as a multiple of the shortest. Longer ones end in the same few codes.
const LONGEST_ANNEALING: u64 = 8;
/// The most users beyond those asked for that a code may have on the way.
const MOST_SURPLUS: usize = 4;
/// Orders of the coordinates that a doubling tries, to find one that lets users merge.
const MERGING_TRIES: usize = 8;
/// The work of the shortest walk.
const WALK_WORK: u64 = 2_000_000;
/// The chance that a user of a walk is closed under complement. One user always goes free.
const MIRRORED: f64 = 0.9;

impl<const W: usize> Worker<'_, W> {
    /// Makes one run, and returns the best code on its way. Only the target is annealed, walked or leaned.
    pub fn make(&mut self, run: Run, channel: Channel, length: u64) -> Option<Vec<User>> {
        let start = match run {
            Run::Anneal => return self.anneal(length),
            Run::Symmetric => return self.symmetric(channel, length),
            Run::Walk => return self.walk(length),
            Run::Lean => return self.lean(),
            Run::Fresh => self.fresh(channel, length)?,
            Run::Product => self.product(channel)?,
            Run::Doubling => self.doubling(channel)?,
            Run::Descent => self.descent(channel)?,
            Run::Kick => {
                starts::partly_forgotten(self.good_code(channel), channel.dimension, &mut self.rng)
            }
        };
        self.free_climb(channel, start, length)
    }

    fn is_worth_climbing(&mut self, channel: Channel, users: &[User]) -> bool {
        volume(users) as f64 >= WORTH_CLIMBING * volume(self.largest(channel)) as f64
    }

    fn anneal(&mut self, length: u64) -> Option<Vec<User>> {
        let target = self.target;
        let of_largest = small_pairs(self.largest(target).iter().map(Vec::len));
        let mut pairs = match &self.options.sizes {
            Some(sizes) => small_pairs(sizes.iter().copied()),
            None => self.experience.draw(of_largest, &mut self.rng),
        };
        self.rng.shuffle(&mut pairs);
        let annealer = self
            .annealer
            .get_or_insert_with(|| Annealer::new(target.dimension));
        let top = annealer.run(
            &pairs,
            SWEEPS * length.min(LONGEST_ANNEALING),
            &mut self.rng,
            &mut self.meter,
        );
        let top = self.within_target(top);
        self.note(target, &top);
        self.experience.note(pairs, volume(&top));
        match self.is_worth_climbing(target, &top) && self.rng.f64() < CLIMB_AFTER_ANNEALING {
            true => self.free_climb(target, top, 1),
            false => Some(top),
        }
    }

    fn lean(&mut self) -> Option<Vec<User>> {
        let (target, mut users) = (self.target, self.good_code(self.target));
        // The larger of two users, since it has the wider choice.
        let drawn = [(); 2].map(|()| self.rng.usize(..target.users));
        let biased = drawn.into_iter().max_by_key(|&user| users[user].len())?;
        users.swap(0, biased);
        let leaner = self
            .leaner
            .get_or_insert_with(|| Leaner::new(target.dimension));
        leaner.run(&mut users, &mut self.rng, &mut self.meter)?;
        let users = self.within_target(users);
        self.note(target, &users);
        Some(users)
    }

    fn symmetric(&mut self, channel: Channel, length: u64) -> Option<Vec<User>> {
        let mut rules = self.rules(channel);
        rules.orbits = Orbits::random(channel.users, channel.dimension, &mut self.rng);
        let top = self.climb(channel, channel.trivial_code(), &rules, length)?;
        if self.is_worth_climbing(channel, &top) {
            self.free_climb(channel, top, 1)
        } else {
            Some(top)
        }
    }

    fn walk(&mut self, length: u64) -> Option<Vec<User>> {
        let (target, work) = (self.target, length * WALK_WORK);
        let largest = self.largest(target).clone();
        let sizes = self
            .options
            .sizes
            .clone()
            .unwrap_or_else(|| sizes::near(&largest, target.dimension, &mut self.rng));
        if sizes.iter().map(|&size| size as u64).product::<u64>() > MAX_WALK_SUMS {
            // Charged in full, so that the other runs get their turn.
            return self.meter.spend(work).map(|()| largest);
        }
        let mut mirrored: Vec<bool> = sizes.iter().map(|_| self.rng.f64() < MIRRORED).collect();
        mirrored[self.rng.usize(..sizes.len())] = false;
        let mut walk = Walk::new(target.dimension, &sizes, &mirrored, &mut self.rng);
        let ended = walk.run(self.options.strategy, work, &mut self.rng, &mut self.meter);
        self.fewest = self.fewest.min(walk.fewest);
        if walk.fewest > 0 {
            return ended.map(|()| largest);
        }
        self.note(target, &walk.users);
        ended.map(|()| walk.users)
    }

    /// Nothing, or a code whose sizes were capped near their mean. Left alone, a climb drifts to one
    /// huge user and stays there.
    fn fresh(&mut self, channel: Channel, length: u64) -> Option<Vec<User>> {
        let largest = volume(self.largest(channel));
        if self.options.sizes.is_some() || largest == 1 || self.rng.bool() {
            return Some(channel.trivial_code());
        }
        let (mut rules, mean) = (
            self.rules(channel),
            (largest as f64).powf(1. / channel.users as f64),
        );
        rules
            .caps
            .fill(2 * (mean * (0.6 + self.rng.f64())).ceil() as usize);
        self.climb(channel, channel.trivial_code(), &rules, length)
    }

    /// A good code to build on, with its users in random order: a new one, or the largest so far.
    fn ingredient(&mut self, run: Run, channel: Channel) -> Option<Vec<User>> {
        if channel.users == 1 {
            return Some(vec![(0..1 << channel.dimension).collect()]);
        }
        let new = self.make(run, channel, 1)?;
        let mut users = if self.rng.bool() {
            new
        } else {
            self.largest(channel).clone()
        };
        self.rng.shuffle(&mut users);
        Some(users)
    }

    fn product(&mut self, channel: Channel) -> Option<Vec<User>> {
        let low = self.rng.usize(1..=channel.dimension / 2);
        let left = self.ingredient(
            Run::Fresh,
            Channel {
                dimension: low,
                ..channel
            },
        )?;
        let right = self.ingredient(
            Run::Fresh,
            Channel {
                dimension: channel.dimension - low,
                ..channel
            },
        )?;
        Some(starts::concatenated(&left, low, &right))
    }

    fn doubling(&mut self, Channel { users, dimension }: Channel) -> Option<Vec<User>> {
        let (long, short) = (dimension.div_ceil(2), dimension / 2);
        let both = users - 1 + self.rng.usize(..=(users / 2).min(MOST_SURPLUS));
        let fewer = (both / 2 - usize::from(self.rng.u8(..4) == 0)).max(1);
        let mut half = |channel: Channel| match channel.users > 2
            && channel.dimension > 1
            && self.rng.bool()
        {
            // Without a climb, a doubled code keeps the constant coordinates that let its users merge.
            true => self.doubling(channel),
            false => self.ingredient(Run::Fresh, channel),
        };
        let first = half(Channel {
            users: both - fewer,
            dimension: long,
        })?;
        let second = half(Channel {
            users: fewer,
            dimension: short,
        })?;
        let attempt = |_| {
            let first = starts::shuffled(&first, long, &mut self.rng);
            starts::with_fewer_users(
                starts::doubled(&first, long, &second, short),
                users,
                &mut self.rng,
            )
        };
        (0..MERGING_TRIES)
            .map(attempt)
            .max_by_key(|code| volume(code))
    }

    fn descent(&mut self, channel: Channel) -> Option<Vec<User>> {
        let above = Channel {
            users: channel.users + 1,
            ..channel
        };
        let run = match self.rng.u8(..6) {
            0 => Run::Kick,
            1 => Run::Product,
            2 | 3 if above.users < self.target.users + MOST_SURPLUS => Run::Descent,
            _ => Run::Doubling,
        };
        let users = self.ingredient(run, above)?;
        Some(starts::with_fewer_users(
            users,
            channel.users,
            &mut self.rng,
        ))
    }
}
