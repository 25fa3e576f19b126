//! The ways to change a code. All but walks keep it uniquely decodable at every step.

mod anneal;
mod change;
mod climb;
mod lean;
mod walk;

use fastrand::Rng;

pub use self::anneal::Annealing;
pub use self::climb::Rules;
pub use self::walk::{MAX_WALK_SUMS, Walk};
use super::budget::{Meter, Metered};
use super::tables::Tables;
use super::users::User;

/// The moves that work in one dimension's `Tables`. The trait hides the width of those tables.
pub trait Moves {
    /// Tries a number of moves on two of the users that are not frozen. The code stays within the
    /// rules. Returns the largest code on the way.
    fn climb(
        &mut self,
        users: &mut [User],
        rules: &Rules,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Metered<Vec<User>>;

    /// The largest code met in an annealing, or before the meter ran out. Its users are those of
    /// the core, the small ones, and the large one.
    fn anneal(&mut self, annealing: &Annealing, rng: &mut Rng, meter: &mut Meter) -> Vec<User>;

    /// Gives the first of at least two users a bias under some score, and narrows the others.
    fn lean(&mut self, users: &mut [User], rng: &mut Rng, meter: &mut Meter) -> Metered<()>;
}

impl<const W: usize> Moves for Tables<W> {
    fn climb(
        &mut self,
        users: &mut [User],
        rules: &Rules,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Metered<Vec<User>> {
        climb::round(self, users, rules, rng, meter)
    }

    fn anneal(&mut self, annealing: &Annealing, rng: &mut Rng, meter: &mut Meter) -> Vec<User> {
        anneal::run(self, annealing, rng, meter)
    }

    fn lean(&mut self, users: &mut [User], rng: &mut Rng, meter: &mut Meter) -> Metered<()> {
        lean::run(self, users, rng, meter)
    }
}

/// New tables, just wide enough for the dimension.
pub fn in_dimension(dimension: usize) -> Box<dyn Moves> {
    match dimension {
        ..=6 => Box::new(Tables::<1>::new(dimension)),
        7 => Box::new(Tables::<2>::new(dimension)),
        8 => Box::new(Tables::<4>::new(dimension)),
        9 => Box::new(Tables::<8>::new(dimension)),
        _ => Box::new(Tables::<16>::new(dimension)),
    }
}

/// Draws words by the heat-bath rule: each is less likely by a factor e for every `temperature` by
/// which its price exceeds the least.
#[derive(Default)]
struct HeatBath {
    words: Vec<u16>,
    prices: Vec<f64>,
}

impl HeatBath {
    /// Words that are this many temperatures dearer than the cheapest are never drawn.
    const HOPELESS: f64 = 10.0;

    fn add(&mut self, word: u16, price: f64) {
        self.words.push(word);
        self.prices.push(price);
    }

    fn least_price(&self) -> f64 {
        self.prices.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// Draws one of the words added, if there is any, and forgets them all.
    fn draw(&mut self, temperature: f64, rng: &mut Rng) -> Option<u16> {
        let least = self.least_price();
        // Each price is replaced by the total weight up to its word.
        let mut total = 0.0;
        for price in &mut self.prices {
            if *price - least < Self::HOPELESS * temperature {
                total += ((least - *price) / temperature).exp();
            }
            *price = total;
        }
        let draw = rng.f64() * total;
        let place = self.prices.partition_point(|&weight| weight <= draw);
        let word = self.words.get(place).or(self.words.last()).copied();
        self.words.clear();
        self.prices.clear();
        word
    }
}
