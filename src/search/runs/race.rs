//! A *race* shares tries among many candidates, of which few are good, when one try says little. The
//! candidates are cores, or the sizes for annealings.
//!
//! Each draw sets a random limit, and takes the best candidate that has had fewer tries than that.
//! The limit's logarithm is uniform, so about equal work goes to trying many candidates once, fewer
//! of them twice, fewer still four times, and so on.

use fastrand::Rng;

/// The chance that a draw calls for a new candidate.
const NEW_CANDIDATE: f64 = 0.25;
/// The most candidates remembered.
const CAPACITY: usize = 2048;
/// A candidate is ranked by the mean of this power of its products. It is high, since a rare good
/// result is worth more than steady fair ones.
const POWER: i32 = 16;

struct Contestant<C> {
    candidate: C,
    /// Equal for candidates that are as good as the same.
    key: u64,
    tries: u64,
    /// The sum over its tries of the product reached, to the power `POWER`.
    sum_of_powers: f64,
}

impl<C> Contestant<C> {
    fn merit(&self) -> f64 {
        self.sum_of_powers / self.tries as f64
    }
}

pub struct Race<C> {
    /// From the greatest merit down.
    contestants: Vec<Contestant<C>>,
    tries: u64,
}

impl<C> Default for Race<C> {
    fn default() -> Self {
        Self {
            contestants: Vec::new(),
            tries: 0,
        }
    }
}

impl<C: Clone> Race<C> {
    /// A candidate to try again, or `None` if it is the turn of a new one.
    pub fn draw(&self, rng: &mut Rng) -> Option<C> {
        if rng.f64() < NEW_CANDIDATE {
            return None;
        }
        let limit = (self.tries as f64).powf(rng.f64());
        let contestant = self
            .contestants
            .iter()
            .find(|contestant| (contestant.tries as f64) < limit)?;
        Some(contestant.candidate.clone())
    }

    /// How often the candidate with this key has been tried, as far as is remembered.
    pub fn tries(&self, key: u64) -> u64 {
        match self.place_of(key) {
            Some(place) => self.contestants[place].tries,
            None => 0,
        }
    }

    fn place_of(&self, key: u64) -> Option<usize> {
        self.contestants.iter().position(|each| each.key == key)
    }

    /// Takes note of the product of sizes that a try led to.
    pub fn record(&mut self, key: u64, candidate: C, volume: u64) {
        let mut contestant = match self.place_of(key) {
            Some(place) => self.contestants.remove(place),
            None => Contestant {
                candidate,
                key,
                tries: 0,
                sum_of_powers: 0.0,
            },
        };
        self.tries += 1;
        contestant.tries += 1;
        contestant.sum_of_powers += (volume as f64).powi(POWER);
        let merit = contestant.merit();
        let place = self
            .contestants
            .partition_point(|other| other.merit() > merit);
        self.contestants.insert(place, contestant);
        self.contestants.truncate(CAPACITY);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_candidate_that_is_sometimes_best_gets_the_most_tries() {
        let mut rng = Rng::with_seed(1);
        let mut race = Race::default();
        let mut tries = [0; 50];
        for _ in 0..5000 {
            let candidate = race.draw(&mut rng).unwrap_or_else(|| rng.usize(..50));
            tries[candidate] += 1;
            let volume = match candidate {
                7 if rng.u8(..5) == 0 => 130,
                7 => 80,
                _ => rng.u64(90..=100),
            };
            race.record(candidate as u64, candidate, volume);
        }
        assert_eq!(tries.iter().max(), Some(&tries[7]));
        assert!(tries.iter().all(|&count| count > 0));
    }
}
