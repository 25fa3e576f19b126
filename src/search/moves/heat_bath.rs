//! Draws words at random by the heat-bath rule, which annealings and walks both use.
//!
//! Each word has a price. It is less likely than the cheapest word by a factor e for every
//! *temperature* by which it is dearer. So a high temperature explores, and a low one is greedy.

use fastrand::Rng;

/// The words that are on offer for one draw, with their prices.
#[derive(Default)]
pub struct HeatBath {
    words: Vec<u16>,
    prices: Vec<f64>,
}

impl HeatBath {
    /// Words that are this many temperatures dearer than the cheapest are never drawn.
    const HOPELESS: f64 = 10.0;

    pub fn add(&mut self, word: u16, price: f64) {
        self.words.push(word);
        self.prices.push(price);
    }

    pub fn least_price(&self) -> f64 {
        self.prices.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// Draws one of the words added, if there is any, and forgets them all.
    pub fn draw(&mut self, temperature: f64, rng: &mut Rng) -> Option<u16> {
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
