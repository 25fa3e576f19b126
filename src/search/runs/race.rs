//! Shares tries among many candidates, of which few are good, when one try says little.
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

struct Entry<C> {
    candidate: C,
    /// Equal for candidates that are as good as the same.
    key: u64,
    tries: u64,
    sum_of_powers: f64,
}

impl<C> Entry<C> {
    fn merit(&self) -> f64 {
        self.sum_of_powers / self.tries as f64
    }
}

pub struct Race<C> {
    /// From the greatest merit down.
    entries: Vec<Entry<C>>,
    tries: u64,
}

impl<C> Default for Race<C> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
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
        let entry = self
            .entries
            .iter()
            .find(|entry| (entry.tries as f64) < limit)?;
        Some(entry.candidate.clone())
    }

    /// How often the candidate with this key has been tried, as far as is remembered.
    pub fn tries(&self, key: u64) -> u64 {
        let entry = self.entries.iter().find(|entry| entry.key == key);
        entry.map_or(0, |entry| entry.tries)
    }

    /// Takes note of the product of sizes that a try led to.
    pub fn record(&mut self, key: u64, candidate: C, volume: u64) {
        let mut entry = match self.entries.iter().position(|entry| entry.key == key) {
            Some(place) => self.entries.remove(place),
            None => Entry {
                candidate,
                key,
                tries: 0,
                sum_of_powers: 0.0,
            },
        };
        self.tries += 1;
        entry.tries += 1;
        entry.sum_of_powers += (volume as f64).powi(POWER);
        let merit = entry.merit();
        let place = self.entries.partition_point(|other| other.merit() > merit);
        self.entries.insert(place, entry);
        self.entries.truncate(CAPACITY);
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
