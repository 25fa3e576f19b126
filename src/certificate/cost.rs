//! Declines work that is past a limit or over the memory budget, before any of it is done.
//!
//! Nothing here is a premise. The floats are estimates, and can only end a check without a verdict.
//! The limits on scores also keep every sum of scores within 64 bits.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::claim::Gluing;
use super::construction::{Blocks, SeedPair};
use super::count::{CountsByScore, Expansion, expansions};
use super::watch::Watch;
use crate::code::{
    Code, Distribution, Seed, collision_memory, count_sums, score_of, with_own_scores,
};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};
use crate::power;

/// Bytes of a coefficient that is 0. A distribution has a place for every score on its lattice.
const PLACE_BYTES: f64 = size_of::<BigUint>() as f64;
/// Bytes of a coefficient in a table, apart from its digits.
const ENTRY_BYTES: f64 = 48.0;

/// How far some scores reach, and the step that they keep to.
#[derive(Clone, Copy, Default)]
struct Lattice {
    width: u64,
    stride: u64,
}

impl Lattice {
    fn of(scores: impl Iterator<Item = i64> + Clone) -> Self {
        let least = scores.clone().min().unwrap_or(0);
        let mut lattice = Self::default();
        for score in scores {
            lattice.width = lattice.width.max(score.abs_diff(least));
            lattice.stride = lattice.stride.gcd(&score.abs_diff(least));
        }
        lattice
    }

    /// The lattice of the sums of one score from each.
    fn plus(self, other: Self) -> Self {
        Self {
            width: self.width + other.width,
            stride: self.stride.gcd(&other.stride),
        }
    }

    /// The degree of the scores' polynomial. A common factor adds nothing to it.
    fn degree(self) -> u64 {
        self.width / self.stride.max(1)
    }

    fn bytes(self) -> f64 {
        (self.degree() + 1) as f64 * PLACE_BYTES
    }
}

/// Admits scoring the words of a seed, and going through its sums.
pub fn admit_seed(seed: &Seed, gluing: &Gluing, watch: &Watch) -> Result<()> {
    if let Some(per_word) = &gluing.per_word {
        admit_entries("the largest entry of the score", &gluing.score)?;
        for entries in &per_word.word_scores {
            admit_entries("the largest word score", entries)?;
        }
        admit_entries("the largest word score", &per_word.high_word_scores)?;
    }
    if let Some(seeds) = gluing.seeds(seed) {
        return admit_listed_scores(&seeds, watch);
    }
    admit_linear_score(seed, &gluing.score, watch)?;
    for part in seed.parts().unwrap_or_default() {
        count_sums(part)?;
        watch.require_memory(collision_memory(part))?;
    }
    Ok(())
}

fn admit_entries(what: &str, entries: &[i64]) -> Result<()> {
    let largest = entries.iter().map(|entry| entry.unsigned_abs()).max();
    at_most(what, largest.unwrap_or(0), limits::SCORE_ENTRY)
}

/// Admits counting the words of a seed by a linear score.
pub fn admit_linear_score(seed: &Seed, score: &[i64], watch: &Watch) -> Result<()> {
    let Some(parts) = seed.parts() else {
        return Ok(());
    };
    admit_entries("the largest entry of the score", score)?;
    let mut all_words = Lattice::default();
    for &entry in score {
        all_words = all_words.plus(Lattice::of([0, entry].into_iter()));
    }
    // The distributions of parts are multiplied out, which is quadratic in the span.
    let limit = match parts {
        [_] => limits::SCORE_SPAN,
        _ => limits::PARTS_SCORE_SPAN,
    };
    at_most("the span of the score", all_words.degree(), limit)?;

    let mut users = Vec::new();
    for user in 0..seed.users() {
        let mut lattice = Lattice::default();
        let mut bits = 0.0;
        for (part, own_score) in with_own_scores(parts, score) {
            let words = &part.users[user];
            lattice = lattice.plus(Lattice::of(
                words.iter().map(|&word| score_of(word, own_score)),
            ));
            bits += (words.len() as f64).log2();
        }
        let entries = bits.exp2().min(lattice.degree() as f64 + 1.0);
        users.push(lattice.bytes() + entries * (bits / 8.0 + ENTRY_BYTES));
    }
    watch.require_memory(held_bytes(&users))
}

fn admit_listed_scores(seeds: &SeedPair, watch: &Watch) -> Result<()> {
    admit_shared_sums("the seed", &seeds.low.code)?;
    admit_shared_sums("the seed with the high code", &seeds.high.code)?;
    let high_scores = &seeds.high.scores[seeds.glued];
    let mut users = Vec::new();
    for scores in seeds.low.scores.iter().chain([high_scores]) {
        let lattice = Lattice::of(scores.iter().copied());
        at_most(
            "the span of a user's scores",
            lattice.degree(),
            limits::SCORE_SPAN,
        )?;
        users.push(lattice.bytes() + scores.len() as f64 * ENTRY_BYTES);
    }
    let sums = collision_memory(&seeds.low.code) + collision_memory(&seeds.high.code);
    watch.require_memory(held_bytes(&users).max(sums))
}

fn admit_shared_sums(what: &str, code: &Code) -> Result<()> {
    let sums: BigUint = code.sizes().into_iter().product();
    if sums > limits::PER_WORD_SUMS.into() {
        return Err(Error::limit(format!(
            "{what} has 2^{:.1} sums, past the limit of 2^{} for version 2, \
             whose premise is checked sum by sum",
            log2(&sums),
            limits::PER_WORD_SUMS.ilog2()
        )));
    }
    Ok(())
}

/// Bytes for distributions of these sizes, with one more of the largest for the high half.
fn held_bytes(users: &[f64]) -> f64 {
    users.iter().sum::<f64>() + users.iter().copied().fold(0.0, f64::max)
}

/// Admits counting the sizes.
pub fn admit_counting(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<()> {
    let expansions = expansions(gluing, blocks);
    admit_work(gluing.n, &expansions)?;
    watch.require_memory(counting_bytes(gluing.n, &expansions))
}

/// Refuses more work than the plain arithmetic can finish.
pub fn admit_work(n: usize, expansions: &[Expansion]) -> Result<()> {
    // A user is charged for the dearer of its pieces, since two halves run side by side.
    let mut by_user = [0.0f64; limits::USERS];
    for counted in expansions.iter().flat_map(|expansion| &expansion.pieces) {
        let (user, block) = (counted.piece.user, counted.piece.block);
        let bits = log2(&block.size());
        at_most(
            "the length of a size in bits",
            (bits * n as f64) as u64,
            limits::SIZE_BITS,
        )?;
        let terms = block.counts.iter().filter(|count| !count.is_zero()).count();
        by_user[user] = by_user[user].max(power::work(bits, terms, n, counted.range.end));
    }
    at_most(
        "the estimated number of word operations in a check",
        by_user.iter().sum::<f64>().ceil(),
        limits::CHECK_WORK,
    )
}

/// Bytes of the blocks and the expansions, and of the coefficients that the running expansions look back on.
fn counting_bytes(n: usize, expansions: &[Expansion]) -> f64 {
    // Big integers that one step of the recurrence has in hand.
    const SCRATCH: usize = 8;
    let mut held = 0.0;
    let mut running = Vec::new();
    for expansion in expansions {
        let block = expansion.pieces[0].piece.block;
        let digits: u64 = expansion
            .poly
            .iter()
            .map(|(_, count)| count.bits() / 8)
            .sum();
        let terms = expansion.poly.len() as f64 * ENTRY_BYTES + digits as f64;
        let places = block.counts.len() as f64 * PLACE_BYTES;
        held += (places + terms) * expansion.pieces.len() as f64 + terms;
        let looked_back_on = block.counts.len().min(expansion.length()) + SCRATCH;
        running.push(terms + looked_back_on as f64 * coefficient_bytes(n, block));
    }
    running.sort_by(|a, b| b.total_cmp(a));
    running.truncate(rayon::current_num_threads());
    held + running.iter().sum::<f64>()
}

/// Bytes of every coefficient of every user's power, if that is within the limit.
pub fn admit_tables(n: usize, blocks: &Blocks) -> Result<f64> {
    let bytes: f64 = blocks.users.iter().map(|user| table_bytes(n, user)).sum();
    at_most(
        "the size of the code's tables in bytes",
        bytes.ceil(),
        limits::TABLE_BYTES,
    )?;
    Ok(bytes)
}

/// Bytes of every coefficient of a block's n-th power.
pub fn table_bytes(n: usize, block: &Distribution) -> f64 {
    (n * block.degree() + 1) as f64 * coefficient_bytes(n, block)
}

fn coefficient_bytes(n: usize, block: &Distribution) -> f64 {
    n as f64 * log2(&block.size()) / 8.0 + ENTRY_BYTES
}

/// Admits counting a parent's words by score.
pub fn admit_parent(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<()> {
    admit_tables(gluing.n, blocks)?;
    let expansions = expansions(gluing, blocks);
    let mut kept = 0.0;
    for counted in expansions.iter().flat_map(|expansion| &expansion.pieces) {
        // A coefficient stands in a list with its score, and the list may be half empty.
        let bytes = coefficient_bytes(gluing.n, counted.piece.block) + ENTRY_BYTES;
        kept += counted.range.len() as f64 * bytes;
    }
    watch.require_memory(counting_bytes(gluing.n, &expansions) + kept)
}

/// Admits turning a parent's counts by score into distributions.
pub fn admit_glued_scores(users: &[CountsByScore], watch: &Watch) -> Result<()> {
    let mut bytes = Vec::new();
    for pairs in users {
        let lattice = Lattice::of(pairs.iter().map(|&(score, _)| score));
        at_most(
            "the span of the glued code's scores",
            lattice.degree(),
            limits::SCORE_SPAN,
        )?;
        let digits: u64 = pairs.iter().map(|(_, count)| count.bits() / 8).sum();
        bytes.push(lattice.bytes() + digits as f64 + pairs.len() as f64 * ENTRY_BYTES);
    }
    // They are copied once more, to be given the child's sign.
    watch.require_memory(bytes.iter().sum::<f64>() + held_bytes(&bytes))
}

/// The binary logarithm of a positive number, from its leading word.
fn log2(value: &BigUint) -> f64 {
    let dropped = value.bits().saturating_sub(u64::BITS.into());
    let leading = (value >> dropped).to_f64().unwrap_or(f64::INFINITY);
    leading.log2() + dropped as f64
}
