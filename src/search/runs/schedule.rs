//! Decides which kind of run a thread makes next, and how long it is.
//!
//! No kind is best everywhere, so each has a share of the work, and the one that is furthest behind its
//! share goes next. Nor is the best length known, so the lengths follow Luby's sequence.

use crate::search::moves::MAX_WALK_SUMS;
use crate::search::users::Channel;

/// The length of the shortest run of any kind.
pub const SHORTEST_RUN: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunKind {
    /// A climb from nothing.
    Fresh,
    /// A search for the last `free` users, with a core of the others frozen.
    Core { free: usize },
    /// Annealing of the small users, so that they leave room for a large one.
    Anneal,
    /// A climb from two codes of half the length and about half the users.
    Doubling,
    /// A climb from the concatenation of two shorter codes.
    Product,
    /// A climb from a good code, with part of it forgotten.
    Kick,
    /// A climb under a random symmetry, which is then lifted.
    Symmetric,
    /// A walk at the sizes asked for.
    Walk,
    /// A change of words that keeps the sizes of a good code, and makes it glue better.
    Lean,
}

/// The most users for which a climb on all of them does as well as one with a core frozen.
const FEW_USERS: usize = 4;
/// With more users than this, tables are so slow that doubling gives the best codes.
const SOME_USERS: usize = 12;
/// Up to this dimension codes are so small that climbs from nothing find the best for any users.
const SHORT: usize = 5;

impl RunKind {
    /// Every kind, in the order of their first turns.
    const ALL: [Self; 11] = [
        Self::Fresh,
        Self::Doubling,
        Self::Anneal,
        Self::Core { free: 3 },
        Self::Core { free: 2 },
        Self::Core { free: 4 },
        Self::Walk,
        Self::Product,
        Self::Kick,
        Self::Symmetric,
        Self::Lean,
    ];

    /// Its share of the work in a channel. The shares follow the products that each kind reached
    /// with equal work, for T = 2 to 12 at d = 7 to 9.
    fn share(self, channel: Channel) -> u64 {
        // The columns are for few users, for some, and for many.
        let [few, some, many] = match self {
            Self::Fresh if channel.dimension <= SHORT => [3, 3, 3],
            Self::Fresh | Self::Symmetric => [3, 0, 0],
            Self::Doubling => [1, 2, 12],
            Self::Anneal => [3, 3, 1],
            Self::Core { free: 2 } => [3, 6, 3],
            Self::Core { free: 3 } => [2, 12, 3],
            Self::Core { .. } => [0, 2, 0],
            Self::Walk => [5, 1, 1],
            Self::Product => [2, 2, 1],
            Self::Kick => [3, 2, 1],
            Self::Lean => [1, 1, 1],
        };
        match channel.users {
            users if users <= FEW_USERS => few,
            users if users <= SOME_USERS => some,
            _ => many,
        }
    }

    /// Whether this kind of run is possible in a channel, and serves its purpose.
    fn suits(self, channel: Channel, purpose: Purpose) -> bool {
        let Channel { users, dimension } = channel;
        match self {
            Self::Fresh | Self::Anneal | Self::Kick | Self::Symmetric => users >= 2,
            Self::Core { free } => users > free,
            Self::Doubling => users >= 3 && dimension >= 2,
            Self::Product => users >= 2 && dimension >= 2,
            Self::Walk => matches!(purpose, Purpose::Sizes { sums } if sums <= MAX_WALK_SUMS),
            Self::Lean => users >= 2 && purpose != Purpose::Ingredient,
        }
    }
}

/// What a channel is searched for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Seeds with the greatest product of sizes.
    Largest,
    /// Seeds of given sizes, whose product is `sums`.
    Sizes { sums: u64 },
    /// Large codes to build starts from.
    Ingredient,
}

#[derive(Clone, Copy)]
pub struct ScheduledRun {
    pub kind: RunKind,
    /// A multiple of the shortest run of its kind.
    pub length: u64,
}

/// What one kind of run is due, and what it has had.
struct KindAccount {
    kind: RunKind,
    share: u64,
    work: u64,
    runs: u64,
}

pub struct Schedule {
    accounts: Vec<KindAccount>,
}

impl Schedule {
    pub fn new(channel: Channel, purpose: Purpose) -> Self {
        let mut accounts = Vec::new();
        for kind in RunKind::ALL {
            let share = kind.share(channel);
            if share > 0 && kind.suits(channel, purpose) {
                accounts.push(KindAccount {
                    kind,
                    share,
                    work: 0,
                    runs: 0,
                });
            }
        }
        Self { accounts }
    }

    /// Whether there is nothing to search for, as with one user who may have every word.
    pub fn is_empty(&self) -> bool {
        self.accounts.is_empty()
    }

    /// A run of the kind that is furthest behind its share.
    pub fn next_run(&mut self) -> Option<ScheduledRun> {
        let accounts = self.accounts.iter_mut();
        let account = accounts.min_by_key(|account| account.work / account.share)?;
        account.runs += 1;
        Some(ScheduledRun {
            kind: account.kind,
            length: luby(account.runs),
        })
    }

    /// Counts the work of a finished run against its kind.
    pub fn charge(&mut self, kind: RunKind, work: u64) {
        for account in &mut self.accounts {
            if account.kind == kind {
                account.work += work;
            }
        }
    }
}

/// Term `n` ≥ 1 of 1, 1, 2, 1, 1, 2, 4, …, which spends equally on runs of every length.
pub fn luby(mut n: u64) -> u64 {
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
