//! The changes that a climb proposes for one user: some words are dropped, and others take their place.

use fastrand::Rng;

use crate::search::tables::{Graph, Orbits, WordSet};
use crate::search::users::{User, all_ones};

/// The chance that a user closed under complement is changed in complementary pairs.
const STAY_MIRRORED: f64 = 0.95;
/// The same chance for any other user, which then loses its unpaired words.
const TURN_MIRRORED: f64 = 0.6;
/// The chances that a user grows and that it shrinks, by a word or a pair.
const GROW: f64 = 0.25;
const SHRINK: f64 = 0.125;
/// The chance that two words or pairs are replaced at once.
const REPLACE_TWO: f64 = 0.25;
/// Words that are drawn in vain, since their complements do not fit, before one comes alone.
const MOST_MISSES: usize = 8;
/// The orbits that a change drops and adds, each as likely as it is frequent here.
const ORBITS_DROPPED: [usize; 4] = [0, 1, 1, 2];
const ORBITS_ADDED: [usize; 6] = [0, 1, 1, 1, 2, 2];

/// What is added to the words kept.
enum Addition<'a> {
    Words {
        count: usize,
    },
    /// Words with their complements, as far as they fit, to `count` words in all.
    Pairs {
        count: usize,
        all: u16,
    },
    Orbits {
        count: usize,
        orbits: &'a Orbits,
    },
}

/// The words that a user keeps, and a supply of different ways to complete them. They are all
/// independent in the graph of that user's conflicts.
pub struct Change<'a, const W: usize> {
    pub kept: User,
    addition: Addition<'a>,
    graph: &'a Graph<W>,
    /// The vertices that could join the words kept.
    free: WordSet<W>,
    /// Those of them with which no completion has begun yet.
    untried: WordSet<W>,
}

impl<'a, const W: usize> Change<'a, W> {
    fn new(kept: User, addition: Addition<'a>, graph: &'a Graph<W>, free: WordSet<W>) -> Self {
        Self {
            kept,
            addition,
            graph,
            free,
            untried: free,
        }
    }

    /// A change of a word or two, or of a pair or two, that leaves at most `cap` words.
    pub fn of_words(
        old: &User,
        cap: usize,
        dimension: usize,
        graph: &'a Graph<W>,
        rng: &mut Rng,
    ) -> Self {
        let all = all_ones(dimension);
        let mut members = WordSet::<W>::EMPTY;
        for &word in old {
            members.insert(word);
        }
        let is_paired = |word: &u16| members.contains(word ^ all);
        let is_mirrored = old.iter().filter(|word| !is_paired(word)).count() <= 1;
        let in_pairs = rng.f64()
            < if is_mirrored {
                STAY_MIRRORED
            } else {
                TURN_MIRRORED
            };
        let unit = if in_pairs { 2 } else { 1 };

        let size = match rng.f64() {
            draw if draw < GROW => old.len() + unit,
            draw if draw < GROW + SHRINK => old.len().saturating_sub(unit),
            _ => old.len(),
        };
        let size = size.clamp(1, cap);
        let replaced = if size != old.len() && rng.bool() {
            size.saturating_sub(old.len())
        } else if rng.f64() < REPLACE_TWO {
            2 * unit
        } else {
            unit
        };

        let mut kept = old.clone();
        if in_pairs && !is_mirrored {
            kept.retain(is_paired);
        }
        while kept.len() > size.saturating_sub(replaced) {
            let word = kept.swap_remove(rng.usize(..kept.len()));
            if in_pairs {
                kept.retain(|&other| other != word ^ all);
            }
        }
        let count = size - kept.len();
        let addition = if in_pairs {
            Addition::Pairs { count, all }
        } else {
            Addition::Words { count }
        };
        let free = graph.free(&kept);
        Self::new(kept, addition, graph, free)
    }

    /// A change of up to two orbits. The graph is folded by them.
    pub fn of_orbits(old: &User, orbits: &'a Orbits, graph: &'a Graph<W>, rng: &mut Rng) -> Self {
        let mut kept = old.clone();
        kept.retain(|&word| graph.has(word));
        let dropped = ORBITS_DROPPED[rng.usize(..ORBITS_DROPPED.len())];
        for _ in 0..dropped.min(kept.len()) {
            kept.swap_remove(rng.usize(..kept.len()));
        }
        let free = graph.free(&kept);
        orbits.expand(&mut kept);
        let count = ORBITS_ADDED[rng.usize(..ORBITS_ADDED.len())];
        Self::new(kept, Addition::Orbits { count, orbits }, graph, free)
    }

    /// Sets `added` to the next completion, and says whether there may be more after it.
    pub fn complete(&mut self, added: &mut User, rng: &mut Rng) -> bool {
        added.clear();
        match self.addition {
            Addition::Words { count } => self.add_vertices(count, added, rng),
            Addition::Pairs { count, all } => self.add_pairs(count, all, added, rng),
            Addition::Orbits { count, orbits } => {
                self.add_vertices(count, added, rng);
                orbits.expand(added);
            }
        }
        let has_more = !added.is_empty() && !self.untried.is_empty();
        if self.kept.is_empty() && added.is_empty() {
            added.push(0);
        }
        has_more
    }

    /// A vertex among `free`. The first of each completion is a new one.
    fn draw(&mut self, free: WordSet<W>, added: &User, rng: &mut Rng) -> Option<u16> {
        if !added.is_empty() {
            return free.pick(rng);
        }
        let vertex = self.untried.pick(rng)?;
        self.untried.remove(vertex);
        Some(vertex)
    }

    fn add_vertices(&mut self, count: usize, added: &mut User, rng: &mut Rng) {
        let mut free = self.free;
        while added.len() < count
            && let Some(vertex) = self.draw(free, added, rng)
        {
            added.push(vertex);
            free = free.minus(self.graph.around(vertex));
        }
    }

    fn add_pairs(&mut self, count: usize, all: u16, added: &mut User, rng: &mut Rng) {
        let mut free = self.free;
        let mut misses = 0;
        while added.len() < count
            && let Some(word) = self.draw(free, added, rng)
        {
            let complement = word ^ all;
            let mut after = free.minus(self.graph.around(word));
            let wants_pair = added.len() + 2 <= count;
            if wants_pair && after.contains(complement) {
                if added.is_empty() {
                    self.untried.remove(complement);
                }
                added.push(complement);
                after = after.minus(self.graph.around(complement));
            } else if wants_pair && misses < MOST_MISSES {
                misses += 1;
                continue;
            }
            added.push(word);
            free = after;
        }
    }
}
