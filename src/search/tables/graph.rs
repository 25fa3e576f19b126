//! The conflict graph of one user, and a local search for large independent sets in it. Such a set is
//! as good a user as the others leave room for.
//!
//! To *fold* the graph is to merge each orbit of a symmetry into one vertex. The *weight* of a vertex is
//! the number of words that it stands for, which is 1 unless the graph is folded.

use fastrand::Rng;

use super::orbits::Orbits;
use super::word_bits::WordBits;
use crate::search::budget::Meter;
use crate::search::users::{UserWords, all_ones};

/// The work of folding, for each word.
const FOLDING_WORK: u64 = 3;
/// The work of covering the graph by cliques, for each word.
const CLIQUE_WORK: u64 = 5;
/// The work of one swap in the local search, besides that for each vertex in the set.
const SWAP_WORK: usize = 40;

/// The conflicts between words. Every word is its own neighbour.
pub struct ConflictGraph<const W: usize> {
    neighbours: Vec<WordBits<W>>,
    /// All words of the dimension.
    words: WordBits<W>,
    /// All words, or after `fold` the names of the orbits that have no conflict within.
    vertices: WordBits<W>,
    /// The number of words that each vertex stands for.
    weights: Vec<u16>,
}

/// The neighbours of an independent set.
struct Neighbourhood<const W: usize> {
    /// The words with at least one neighbour in the set.
    once: WordBits<W>,
    /// Those with at least two.
    twice: WordBits<W>,
}

impl<const W: usize> Neighbourhood<W> {
    const EMPTY: Self = Self {
        once: WordBits::EMPTY,
        twice: WordBits::EMPTY,
    };

    fn add(&mut self, neighbours: WordBits<W>) {
        self.twice = self.twice.or(self.once.and(neighbours));
        self.once = self.once.or(neighbours);
    }
}

impl<const W: usize> ConflictGraph<W> {
    pub fn new(dimension: usize) -> Self {
        let mut words = WordBits::EMPTY;
        for word in 0..=all_ones(dimension) {
            words.insert(word);
        }
        Self {
            neighbours: vec![WordBits::EMPTY; 64 * W],
            words,
            vertices: words,
            weights: vec![1; 64 * W],
        }
    }

    /// Makes every word a vertex again, and hands out their neighbours to be written.
    pub fn reset(&mut self) -> &mut [WordBits<W>] {
        self.vertices = self.words;
        self.weights.fill(1);
        &mut self.neighbours
    }

    /// Merges each orbit into one vertex. The conflicts must be invariant under the orbits' group.
    pub fn fold(&mut self, orbits: &Orbits, meter: &mut Meter) {
        self.vertices = WordBits::EMPTY;
        for orbit in orbits.iter() {
            let name = orbit[0];
            let mut around_others = WordBits::EMPTY;
            for &word in &orbit[1..] {
                around_others = around_others.or(self.around(word));
            }
            if !around_others.contains(name) {
                self.vertices.insert(name);
                self.weights[usize::from(name)] = orbit.len() as u16;
                self.neighbours[usize::from(name)] = around_others.or(self.around(name));
            }
        }
        meter.work += FOLDING_WORK * self.neighbours.len() as u64;
    }

    /// Whether a word is a vertex.
    pub fn has(&self, word: u16) -> bool {
        self.vertices.contains(word)
    }

    /// The number of words that some vertices stand for.
    pub fn weight(&self, vertices: &[u16]) -> usize {
        let weight = |&vertex: &u16| usize::from(self.weights[usize::from(vertex)]);
        vertices.iter().map(weight).sum()
    }

    /// The neighbours of a word, itself among them.
    pub fn around(&self, word: u16) -> WordBits<W> {
        self.neighbours[usize::from(word)]
    }

    /// The vertices that could join `user`.
    pub fn free(&self, user: &[u16]) -> WordBits<W> {
        let mut free = self.vertices;
        for &word in user {
            free = free.minus(self.around(word));
        }
        free
    }

    /// Whether an independent set might have `size` words. It is a quick test that spares most searches.
    ///
    /// The graph is covered greedily by cliques. An independent set has at most one vertex of each, so
    /// the sum of their greatest weights bounds it.
    pub fn may_hold(&self, size: usize, meter: &mut Meter) -> bool {
        meter.work += CLIQUE_WORK * self.neighbours.len() as u64;
        let mut uncovered = self.vertices;
        let mut bound = 0;
        while bound < size && !uncovered.is_empty() {
            bound += self.take_clique(&mut uncovered);
        }
        bound >= size
    }

    /// Takes a maximal clique out of `vertices`, and returns the greatest weight in it.
    fn take_clique(&self, vertices: &mut WordBits<W>) -> usize {
        let mut candidates = *vertices;
        let mut heaviest = 0;
        for limb in 0..W {
            let mut bits = candidates.limbs[limb];
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                let vertex = 64 * limb + bit;
                let around = self.neighbours[vertex];
                heaviest = heaviest.max(self.weights[vertex]);
                vertices.limbs[limb] ^= 1 << bit;
                candidates = candidates.and(around);
                bits &= (bits - 1) & around.limbs[limb];
            }
        }
        heaviest.into()
    }

    /// Replaces `user` by the heaviest independent set, of at most `cap` vertices, met in a local search
    /// that starts from it and ends after `patience` swaps without a gain.
    pub fn enlarge(
        &self,
        user: &mut UserWords,
        cap: usize,
        patience: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let mut held = self.independent_part(user);
        held.truncate(cap);
        user.clone_from(&held);
        let mut record = self.weight(user);
        // The vertices that have been in the set since the last forced entry.
        let mut barred = WordBits::EMPTY;
        let mut idle = 0;
        while idle < patience && user.len() < cap {
            let work_per_vertex = 2 + W / 2;
            meter.work += (SWAP_WORK + work_per_vertex * held.len()) as u64;

            let neighbourhood = self.fill(&mut held, cap, rng);
            idle += 1;
            let weight = self.weight(&held);
            if weight > record {
                user.clone_from(&held);
                record = weight;
                idle = 0;
            }

            // A vertex with one neighbour in the set takes its place. Failing that, any forces its way in.
            for &word in &held {
                barred.insert(word);
            }
            let mut entrants = self.vertices.minus(neighbourhood.twice).minus(barred);
            if entrants.is_empty() {
                entrants = self.vertices;
                barred = WordBits::EMPTY;
            }
            let Some(entrant) = entrants.pick(rng) else {
                break;
            };
            let around = self.around(entrant);
            held.retain(|&word| !around.contains(word));
            held.push(entrant);
        }
    }

    /// Adds random vertices to an independent set, until none fits or it has `cap` of them.
    fn fill(&self, set: &mut UserWords, cap: usize, rng: &mut Rng) -> Neighbourhood<W> {
        let mut neighbourhood = Neighbourhood::EMPTY;
        for &word in set.iter() {
            neighbourhood.add(self.around(word));
        }
        while set.len() < cap
            && let Some(word) = self.vertices.minus(neighbourhood.once).pick(rng)
        {
            set.push(word);
            neighbourhood.add(self.around(word));
        }
        neighbourhood
    }

    /// The words of `user` that are vertices, and conflict with none kept before them.
    fn independent_part(&self, user: &[u16]) -> UserWords {
        let mut part = UserWords::with_capacity(2 * user.len());
        let mut free = self.vertices;
        for &word in user {
            if free.contains(word) {
                part.push(word);
                free = free.minus(self.around(word));
            }
        }
        part
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::budget::RoundBudget;

    #[test]
    fn finds_and_bounds_the_largest_independent_set() {
        let mut rng = Rng::with_seed(1);
        let budget = RoundBudget::unlimited();
        for _ in 0..30 {
            let mut graph = ConflictGraph::<1>::new(4);
            let neighbours = graph.reset();
            for a in 0..16 {
                for b in 0..=a {
                    if a == b || rng.u8(..3) == 0 {
                        neighbours[usize::from(a)].insert(b);
                        neighbours[usize::from(b)].insert(a);
                    }
                }
            }
            let independent = |set: &u64| {
                (0..16).all(|a| set >> a & 1 == 0 || graph.around(a).limbs[0] & set == 1 << a)
            };
            let sizes = (0..1 << 16).filter(independent).map(u64::count_ones);
            let largest = sizes.max().unwrap() as usize;
            let mut user = vec![0, 1, 2];
            graph.enlarge(&mut user, 16, 200, &mut rng, &mut budget.meter());
            assert_eq!(user.len(), largest);
            assert!(independent(&user.iter().map(|word| 1 << word).sum()));
            assert!(graph.may_hold(largest, &mut budget.meter()));
            assert!(!graph.may_hold(16, &mut budget.meter()));
        }
    }
}
