//! The changes that a climb proposes for one user.
//!
//! A change drops some of the user's words and keeps the rest. A *completion* is then one choice of words
//! to add. Several completions are tried for the same kept words, since the conflict table can hold
//! those. Most users of good seeds are mirrored, so a change usually works on *pairs* of a word and its
//! complement.

use fastrand::Rng;

use crate::search::tables::{ConflictGraph, Orbits, WordBits};
use crate::search::users::{UserWords, all_ones};

/// The chance that a user closed under complement is changed in complementary pairs.
const STAY_MIRRORED: f64 = 0.95;
/// The same chance for any other user, which then loses its unpaired words.
const TURN_MIRRORED: f64 = 0.6;
/// The chance that a user grows, by a word or a pair.
const GROW: f64 = 0.25;
/// The chance that it shrinks by as much.
const SHRINK: f64 = 0.125;
/// The chance that two words or pairs are replaced at once.
const REPLACE_TWO: f64 = 0.25;
/// Words that are drawn in vain, since their complements do not fit, before one comes alone.
const MOST_MISSES: usize = 8;
/// The numbers of orbits that a change may drop, each as likely as it is frequent here.
const ORBITS_DROPPED: [usize; 4] = [0, 1, 1, 2];
/// Likewise, the numbers that it may add.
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
    pub kept: UserWords,
    addition: Addition<'a>,
    graph: &'a ConflictGraph<W>,
    /// The vertices that could join the words kept.
    free: WordBits<W>,
    /// Those of them with which no completion has begun yet.
    untried: WordBits<W>,
}

impl<'a, const W: usize> Change<'a, W> {
    fn new(
        kept: UserWords,
        addition: Addition<'a>,
        graph: &'a ConflictGraph<W>,
        free: WordBits<W>,
    ) -> Self {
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
        old: &UserWords,
        cap: usize,
        dimension: usize,
        graph: &'a ConflictGraph<W>,
        rng: &mut Rng,
    ) -> Self {
        let all = all_ones(dimension);
        let mut members = WordBits::<W>::EMPTY;
        for &word in old {
            members.insert(word);
        }
        let is_paired = |word: &u16| members.contains(word ^ all);
        // A user of odd size cannot pair all its words, so one may be left over.
        let is_mirrored = old.iter().filter(|word| !is_paired(word)).count() <= 1;
        let chance_of_pairs = if is_mirrored {
            STAY_MIRRORED
        } else {
            TURN_MIRRORED
        };
        let in_pairs = rng.f64() < chance_of_pairs;

        let unit = if in_pairs { 2 } else { 1 };
        let size = draw_size(old.len(), unit, rng).clamp(1, cap);
        let new_words = draw_new_words(old.len(), size, unit, rng);

        let mut kept = old.clone();
        if in_pairs && !is_mirrored {
            kept.retain(is_paired);
        }
        while kept.len() > size.saturating_sub(new_words) {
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
    pub fn of_orbits(
        old: &UserWords,
        orbits: &'a Orbits,
        graph: &'a ConflictGraph<W>,
        rng: &mut Rng,
    ) -> Self {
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
    pub fn complete(&mut self, added: &mut UserWords, rng: &mut Rng) -> bool {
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
        // A user must have a word, and any single word fits.
        if self.kept.is_empty() && added.is_empty() {
            added.push(0);
        }
        has_more
    }

    /// A vertex among `free`. The first of each completion is a new one.
    fn draw(&mut self, free: WordBits<W>, added: &UserWords, rng: &mut Rng) -> Option<u16> {
        if !added.is_empty() {
            return free.pick(rng);
        }
        let vertex = self.untried.pick(rng)?;
        self.untried.remove(vertex);
        Some(vertex)
    }

    /// Adds up to `count` vertices that conflict neither with the kept words nor with each other.
    fn add_vertices(&mut self, count: usize, added: &mut UserWords, rng: &mut Rng) {
        let mut free = self.free;
        while added.len() < count
            && let Some(vertex) = self.draw(free, added, rng)
        {
            added.push(vertex);
            free = free.minus(self.graph.around(vertex));
        }
    }

    /// Adds up to `count` words, each with its complement where that fits too.
    fn add_pairs(&mut self, count: usize, all: u16, added: &mut UserWords, rng: &mut Rng) {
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

/// The size of a user after a change. `unit` is 2 for a change in pairs, and otherwise 1.
fn draw_size(old_size: usize, unit: usize, rng: &mut Rng) -> usize {
    let draw = rng.f64();
    if draw < GROW {
        old_size + unit
    } else if draw < GROW + SHRINK {
        old_size.saturating_sub(unit)
    } else {
        old_size
    }
}

/// How many of a user's `size` words are new after a change. Half of the changes of size only add or
/// only drop.
fn draw_new_words(old_size: usize, size: usize, unit: usize, rng: &mut Rng) -> usize {
    if size != old_size && rng.bool() {
        size.saturating_sub(old_size)
    } else if rng.f64() < REPLACE_TWO {
        2 * unit
    } else {
        unit
    }
}
