//! The four ways to change a code.
//!
//! - A `climb` changes two users at a time, to raise the product of the sizes.
//! - `anneal` redraws the small users, to leave room for one large user.
//! - `lean` keeps the sizes, and looks for words that glue better.
//! - A `walk` keeps the sizes of a code that has collisions, and tries to remove those.
//!
//! The first three keep the code uniquely decodable at every step, and share one set of `SearchTables`. A walk
//! must count collisions, where they only ask whether there is one, so it has a table of counts instead.

mod anneal;
mod change;
mod climb;
mod heat_bath;
mod lean;
mod walk;

use fastrand::Rng;

pub use self::anneal::Annealing;
pub use self::climb::ClimbRules;
pub use self::walk::{CollisionWalk, MAX_WALK_SUMS};
use super::budget::{Meter, Metered};
use super::tables::SearchTables;
use super::users::UserWords;

/// The moves that work in one dimension's `SearchTables`. The trait hides the width of those tables.
pub trait Moves {
    /// One leg of a climb: a number of moves on two of the users that are not frozen. The code stays
    /// within the rules. Returns the largest code on the way.
    fn climb(
        &mut self,
        users: &mut [UserWords],
        rules: &ClimbRules,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Metered<Vec<UserWords>>;

    /// The largest code met in an annealing, or before the meter ran out. Its users are those of
    /// the core, the small ones, and the large one.
    fn anneal(&mut self, annealing: &Annealing, rng: &mut Rng, meter: &mut Meter)
    -> Vec<UserWords>;

    /// Changes the words of at least two users, so that under some score the first is far from the
    /// middle and the others vary little.
    fn lean(&mut self, users: &mut [UserWords], rng: &mut Rng, meter: &mut Meter) -> Metered<()>;
}

impl<const W: usize> Moves for SearchTables<W> {
    fn climb(
        &mut self,
        users: &mut [UserWords],
        rules: &ClimbRules,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Metered<Vec<UserWords>> {
        climb::leg(self, users, rules, rng, meter)
    }

    fn anneal(
        &mut self,
        annealing: &Annealing,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Vec<UserWords> {
        anneal::run(self, annealing, rng, meter)
    }

    fn lean(&mut self, users: &mut [UserWords], rng: &mut Rng, meter: &mut Meter) -> Metered<()> {
        lean::run(self, users, rng, meter)
    }
}

/// New tables, just wide enough for the dimension.
pub fn in_dimension(dimension: usize) -> Box<dyn Moves> {
    match dimension {
        ..=6 => Box::new(SearchTables::<1>::new(dimension)),
        7 => Box::new(SearchTables::<2>::new(dimension)),
        8 => Box::new(SearchTables::<4>::new(dimension)),
        9 => Box::new(SearchTables::<8>::new(dimension)),
        _ => Box::new(SearchTables::<16>::new(dimension)),
    }
}
