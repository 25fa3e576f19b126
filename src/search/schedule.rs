//! Which kind of run a thread makes next, and for how long.

use super::worker::Channel;

#[derive(Clone, Copy)]
pub enum Run {
    /// Annealing of the small users, so that they leave room for a large one.
    Anneal,
    /// A climb from two codes of half the length and about half the users.
    Doubling,
    /// A climb from nothing.
    Fresh,
    /// A climb from the concatenation of two shorter codes.
    Product,
    /// A climb from a good code, with part of it forgotten.
    Kick,
    /// A climb from a code with one user more.
    Descent,
    /// A climb under a random symmetry, which is then lifted.
    Symmetric,
    /// A walk at fixed sizes.
    Walk,
    /// A change of words that keeps the sizes of a good code, and makes it glue better.
    Lean,
}

/// Each kind of run: the fewest users and the least dimension that it needs, and its share of the
/// work with up to three users and with more.
///
/// Walks and symmetries pay where users are few and large. Small users freeze in a walk, and few of
/// them have any one symmetry.
const SHARES: [(Run, usize, usize, [u64; 2]); 9] = [
    (Run::Anneal, 2, 4, [4, 14]),
    (Run::Doubling, 3, 2, [1, 4]),
    (Run::Fresh, 2, 1, [2, 3]),
    (Run::Product, 2, 2, [6, 3]),
    (Run::Kick, 2, 1, [4, 4]),
    (Run::Descent, 2, 2, [1, 2]),
    (Run::Symmetric, 2, 1, [4, 1]),
    (Run::Walk, 1, 1, [5, 1]),
    (Run::Lean, 2, 1, [2, 3]),
];

struct Account {
    run: Run,
    share: u64,
    /// The work done, over the share.
    used: u64,
    runs: u64,
}

pub struct Schedule(Vec<Account>);

impl Schedule {
    pub fn new(channel: Channel) -> Self {
        let account = |(run, users, dimension, shares): (Run, usize, usize, [u64; 2])| {
            let share = shares[usize::from(channel.users > 3)];
            (channel.users >= users && channel.dimension >= dimension).then_some(Account {
                run,
                share,
                used: 0,
                runs: 0,
            })
        };
        Self(SHARES.into_iter().filter_map(account).collect())
    }

    /// Has the kind of run that is furthest behind its share made. `make` gets it and its length, and
    /// returns the work that it took.
    pub fn advance(&mut self, make: impl FnOnce(Run, u64) -> Option<u64>) -> Option<()> {
        let account = self.0.iter_mut().min_by_key(|account| account.used)?;
        account.runs += 1;
        account.used += make(account.run, luby(account.runs))? / account.share;
        Some(())
    }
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
        assert_eq!(
            Vec::from_iter((1..16).map(super::luby)),
            [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
        );
    }
}
