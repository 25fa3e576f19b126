//! Premise 4 for one glued user: the words of a scoring, and the inequalities among their scores.

use std::sync::OnceLock;

use fastrand::Rng;

use super::conflict_graph::HighCodeGraph;
use super::differences::Differences;
use super::high_codes::{HighCodes, complement, words_for_graph};
use super::other_users::OtherUsers;
use super::shared_sums::{self, SharedSum};
use super::sum_keys::SumIndex;
use super::word_set::WordSet;
use crate::code::{Code, Word};
use crate::error::Result;
use crate::limits;
use crate::memory::MemoryBudget;

pub struct Premise {
    pub glued: usize,
    pub dimension: usize,
    pub low_words: Vec<Word>,
    pub others: OtherUsers,
    pub high: HighCodes,
    /// For each of `high.words`, its shared sums.
    pub shared_sums: Vec<Vec<SharedSum>>,
}

impl Premise {
    /// Where the allowance does not suffice for the conflict graph, the only high code is the
    /// complement. Its sums are then looked up in `index`, which is filled if it is still empty.
    pub fn new(
        code: &Code,
        glued: usize,
        index: &OnceLock<SumIndex>,
        allowance: u64,
        memory: MemoryBudget,
        rng: &mut Rng,
    ) -> Result<Self> {
        let low_words = &code.users[glued];
        let others = OtherUsers::new(code, glued);
        // A graph must hold the low code and its complement.
        let fits_in_graph = 2 * low_words.len() <= WordSet::CAPACITY;

        let high;
        let shared_sums;
        if fits_in_graph
            && let Some(differences) = Differences::new(&others.codes(), allowance, memory)?
        {
            let mut words = words_for_graph(low_words, code.dimension, rng);
            shared_sums = shared_sums::by_differences(&words, low_words, &others, &differences);
            words.truncate(shared_sums.len());
            let most_size = limits::PER_WORD_SUMS as usize / others.tuple_count();
            let graph = HighCodeGraph::new(&words, &differences, most_size);
            high = HighCodes::with_graph(words, graph, low_words);
        } else {
            let sums = others.tuple_count() * low_words.len();
            let bytes_per_sum = SumIndex::BYTES_PER_SUM + size_of::<SharedSum>() as f64;
            memory.require(bytes_per_sum * sums as f64)?;
            let words = complement(low_words, code.dimension);
            shared_sums = shared_sums::by_lookup(&words, code, glued, &others, index);
            high = HighCodes::only(words);
        }
        Ok(Self {
            glued,
            dimension: code.dimension,
            low_words: low_words.clone(),
            others,
            high,
            shared_sums,
        })
    }

    /// Adds to the known high codes.
    pub fn find_high_codes(&mut self, allowance: u64, rng: &mut Rng) {
        let high = &mut self.high;
        high.find_more(&self.low_words, self.dimension, allowance, rng);
    }

    /// Whether the only known high code is the low code, which cannot outscore itself.
    /// Then only a smaller high code can gain, and only with few blocks.
    pub fn is_rigid(&self) -> bool {
        let mut words = self.high.known.iter().flatten();
        words.all(|&word| self.is_also_low(word))
    }

    /// Whether a high word is in the low code too. Just then it shares a sum beside equal tuples.
    fn is_also_low(&self, high_word: usize) -> bool {
        let mut sums = self.shared_sums[high_word].iter();
        sums.any(|sum| sum.with_low == sum.with_high)
    }
}
