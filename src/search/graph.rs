//! Large independent sets in a graph on the words: the best user that the others leave room for.

use std::array::from_fn;

use fastrand::Rng;

use super::budget::Meter;
use super::differences::User;
use super::symmetry::Orbits;

/// A set of words below 64 W.
#[derive(Clone, Copy)]
pub struct Set<const W: usize>(pub [u64; W]);

impl<const W: usize> Set<W> {
    const EMPTY: Self = Self([0; W]);

    pub fn contains(&self, word: u16) -> bool {
        self.0[usize::from(word / 64) % W] >> (word % 64) & 1 == 1
    }

    fn insert(&mut self, word: u16) {
        self.0[usize::from(word / 64) % W] |= 1 << (word % 64);
    }

    fn remove(&mut self, word: u16) {
        self.0[usize::from(word / 64) % W] &= !(1 << (word % 64));
    }

    fn or(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] | other.0[k]))
    }

    fn and(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] & other.0[k]))
    }

    pub fn minus(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] & !other.0[k]))
    }

    fn first(&self) -> Option<u16> {
        (0..W)
            .find(|&k| self.0[k] != 0)
            .map(|k| (64 * k) as u16 + self.0[k].trailing_zeros() as u16)
    }

    fn members(mut self) -> impl Iterator<Item = u16> {
        std::iter::from_fn(move || self.first().inspect(|&word| self.remove(word)))
    }

    /// The member that follows a random place: not uniform, but quick.
    pub fn pick(&self, rng: &mut Rng) -> Option<u16> {
        let random = rng.u32(..);
        let limb = (0..W)
            .map(|k| (k + random as usize / 64) % W)
            .find(|&k| self.0[k] != 0)?;
        let bit = (self.0[limb].rotate_right(random % 64).trailing_zeros() + random % 64) % 64;
        Some((64 * limb) as u16 + bit as u16)
    }
}

/// The conflicts between words. Every word is its own neighbour.
pub struct Graph<const W: usize> {
    pub neighbours: Vec<Set<W>>,
    all: Set<W>,
    /// The vertices: all words, or after `fold` the names of the orbits that have no conflict within.
    words: Set<W>,
    /// After `fold`, the number of words that each vertex stands for. Before, empty.
    weights: Vec<usize>,
}

impl<const W: usize> Graph<W> {
    pub fn new(dimension: usize) -> Self {
        let mut words = Set::EMPTY;
        (0..1 << dimension).for_each(|word| words.insert(word));
        Self {
            neighbours: vec![Set::EMPTY; 64 * W],
            all: words,
            words,
            weights: Vec::new(),
        }
    }

    /// Makes every word a vertex again, ready for new neighbours.
    pub fn unfold(&mut self) {
        self.words = self.all;
        self.weights.clear();
    }

    /// Merges each orbit into one vertex. The conflicts must be invariant under the orbits' group.
    pub fn fold(&mut self, orbits: &Orbits) {
        self.words = Set::EMPTY;
        self.weights.resize(self.neighbours.len(), 0);
        for orbit in orbits.iter() {
            let (name, others) = (orbit[0], &orbit[1..]);
            let around = others
                .iter()
                .fold(Set::EMPTY, |around, &word| around.or(self.around(word)));
            if !around.contains(name) {
                self.words.insert(name);
                self.weights[usize::from(name)] = orbit.len();
                self.neighbours[usize::from(name)] = around.or(self.around(name));
            }
        }
    }

    pub fn has(&self, word: u16) -> bool {
        self.words.contains(word)
    }

    /// The number of words that some vertices stand for.
    pub fn weight(&self, vertices: &[u16]) -> usize {
        if self.weights.is_empty() {
            return vertices.len();
        }
        vertices
            .iter()
            .map(|&vertex| self.weights[usize::from(vertex)])
            .sum()
    }

    pub fn around(&self, word: u16) -> Set<W> {
        self.neighbours[usize::from(word)]
    }

    /// The words that could join `user`.
    pub fn free(&self, user: &[u16]) -> Set<W> {
        user.iter()
            .fold(self.words, |free, &word| free.minus(self.around(word)))
    }

    /// False if a greedy cover by cliques proves that no independent set has `size` words.
    pub fn may_hold(&self, size: usize, meter: &mut Meter) -> bool {
        meter.work += 4 * self.neighbours.len() as u64;
        let (mut left, mut bound) = (self.words, 0);
        while bound < size {
            let (mut clique, mut heaviest) = (left, 0);
            while let Some(word) = clique.first() {
                heaviest = heaviest.max(self.weight(&[word]));
                left.remove(word);
                clique = clique.and(self.around(word));
                clique.remove(word);
            }
            if heaviest == 0 {
                return false;
            }
            bound += heaviest;
        }
        true
    }

    /// Lowers the total cost of an independent set of words, and keeps its size.
    pub fn cheapen(&self, user: &mut User, costs: &[f64], meter: &mut Meter) {
        let cost = |word: &u16| costs[usize::from(*word)];
        let cheapest = |words: Set<W>| words.members().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        // A greedy set may lie beyond the reach of swaps.
        let (mut greedy, mut free) = (User::new(), self.words);
        while let Some(word) = cheapest(free).filter(|_| greedy.len() < user.len()) {
            greedy.push(word);
            free = free.minus(self.around(word));
        }
        if greedy.len() == user.len()
            && greedy.iter().map(cost).sum::<f64>() < user.iter().map(cost).sum()
        {
            *user = greedy;
        }
        let (mut slot, mut idle) = (0, 0);
        while idle < user.len() {
            let free = self.free(&user[..slot]).and(self.free(&user[slot + 1..]));
            match cheapest(free).filter(|word| cost(word) < cost(&user[slot])) {
                Some(word) => (user[slot], idle) = (word, 0),
                None => idle += 1,
            }
            slot = (slot + 1) % user.len();
            meter.work += (W * user.len() + costs.len()) as u64;
        }
    }

    /// Replaces `user` by the heaviest independent set, of at most `cap` vertices, met in a local search
    /// that starts from it and ends after `patience` swaps without a gain.
    pub fn enlarge(
        &self,
        user: &mut User,
        cap: usize,
        patience: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let mut held = Vec::with_capacity(user.len() + 8);
        let mut free = self.words;
        for &word in user.iter() {
            if free.contains(word) {
                held.push(word);
                free = free.minus(self.around(word));
            }
        }
        user.clone_from(&held);
        let (mut barred, mut idle, mut record) = (Set::EMPTY, 0, self.weight(user));
        while idle < patience && user.len() < cap {
            let (mut once, mut twice) = (Set::EMPTY, Set::EMPTY);
            for &word in &held {
                twice = twice.or(once.and(self.around(word)));
                once = once.or(self.around(word));
                barred.insert(word);
            }
            meter.work += (30 + (2 + W) * held.len()) as u64;
            let mut free = self.words.minus(once);
            while let Some(word) = free.pick(rng).filter(|_| held.len() < cap) {
                held.push(word);
                barred.insert(word);
                twice = twice.or(once.and(self.around(word)));
                once = once.or(self.around(word));
                free = free.minus(once);
            }
            idle += 1;
            if self.weight(&held) > record {
                user.clone_from(&held);
                (idle, record) = (0, self.weight(user));
            }
            // A word enters once on each plateau. When none is left, any word forces its way in.
            let mut entrants = self.words.minus(twice).minus(barred);
            if entrants.first().is_none() {
                (entrants, barred) = (self.words, Set::EMPTY);
            }
            let Some(word) = entrants.pick(rng) else {
                break;
            };
            let around = self.around(word);
            held.retain(|&other| !around.contains(other));
            held.push(word);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::budget::Budget;
    use super::*;

    #[test]
    fn finds_and_bounds_the_largest_independent_set() {
        let mut rng = Rng::with_seed(1);
        let budget = Budget::new(None, None);
        for _ in 0..30 {
            let mut graph = Graph::<1>::new(4);
            for (a, b) in (0..16).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                if a == b || rng.u8(..3) == 0 {
                    graph.neighbours[usize::from(a)].insert(b);
                    graph.neighbours[usize::from(b)].insert(a);
                }
            }
            let independent = |set: &u64| {
                (0..16).all(|a| set >> a & 1 == 0 || graph.around(a).0[0] & set == 1 << a)
            };
            let largest = (0..1 << 16)
                .filter(independent)
                .map(u64::count_ones)
                .max()
                .unwrap() as usize;
            let mut user = vec![0, 1, 2];
            graph.enlarge(&mut user, 16, 200, &mut rng, &mut budget.meter());
            assert_eq!(user.len(), largest);
            assert!(independent(&user.iter().map(|word| 1 << word).sum()));
            assert!(graph.may_hold(largest, &mut budget.meter()));
            assert!(!graph.may_hold(16, &mut budget.meter()));
        }
    }
}
